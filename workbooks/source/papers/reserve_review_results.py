"""The reserve review's two ranges, its figures and its summary."""

from workbooks.source.kit import (
    GENERAL,
    PLAIN,
    TEXT,
    WHOLE,
    Calc,
    Divider,
    Input,
    Labels,
    Sheet,
    Spill,
    Template,
    above,
    bars,
    decimals,
    line,
    percent,
    points,
)

ORIGINS = 40
BARS = 25
FACTOR = decimals(4)
METHODS = {"chain_ladder": "Chain ladder", "bf": "BF", "cape_cod": "Cape Cod"}
ESTIMATES = METHODS | {"selected": "Selected"}
DRAWS = "RESERVE_BOOTSTRAP(triangle,draws,seed,selected_factor,tail)"


def _if_wanted(method: str, formula: str) -> str:
    return f'IF({method}_wanted="yes",{formula},"")'


def add_mack(book: Template) -> None:
    def column(name: str, label: str) -> Calc:
        return Calc(name, label, WHOLE, total=f"{{{name}[$-1]}}", total_name=name.replace("_", "_total_"))

    sigma = 'IF(own_sigma="",last_sigma,own_sigma)'
    variation = 'IF(N({0})>0,{1}/{0},"")'.format
    subtitle = "On the selected factors. CV is the error over the reserve."
    book.sheet("Mack", "Mack's standard errors", subtitle).table(
        "By origin",
        ORIGINS + 1,
        [
            Calc("mack_origin", "Origin", GENERAL, 'IF({origin}="","",{origin})', last='"Total"', key=""),
            Spill(
                _if_wanted("mack", f"RESERVE_MACK(triangle,{sigma},FALSE,selected_factor,tail)"),
                [
                    column("mack_ultimate", "Ultimate"),
                    column("mack_reserve", "Reserve"),
                    column("mack_error", "Standard error"),
                ],
            ),
            Calc(
                "mack_variation",
                "CV",
                percent(1),
                variation("{mack_reserve}", "{mack_error}"),
                total=variation("mack_total_reserve", "mack_total_error"),
                total_name="mack_total_variation",
            ),
        ],
        key="mack_origin",
    )
    book.check(
        "Mack: the method suits the triangle",
        'OR(mack_wanted="no",ISNUMBER(mack_total_error))',
        "Mack: the triangle has a negative amount or too few ratios. On Inputs, type a last sigma or turn Mack off",
    )


def add_range(book: Template) -> None:
    sheet = book.sheet(
        "Range", "The range of the total reserve", "Of the chain ladder, on the selected factors and tail."
    )
    off_centre = "ABS(bootstrap_mean-range_reserve)>allowed_bias*bootstrap_error+1E-9*ABS(latest_total)"
    errors = "bootstrap_error,IF(ISNUMBER(mack_total_error),mack_total_error,bootstrap_error)"
    apart = f"MAX({errors})>allowed_error_ratio*MIN({errors})+1E-9*ABS(latest_total)"
    caution = f'IF({off_centre},"Its mean is off centre",IF({apart},"The errors disagree","None"))'
    sheet.fields(
        "Mean and spread",
        [
            Calc("range_reserve", "Chain ladder reserve", WHOLE, "chain_ladder_reserve_total"),
            Calc("range_error", "Mack's standard error", WHOLE, "mack_total_error", strong=True),
            Divider("Bootstrap"),
            Calc("bootstrap_mean", "Mean", WHOLE, _if_wanted("bootstrap", f"AVERAGE({DRAWS})")),
            Calc("bootstrap_error", "Standard error", WHOLE, _if_wanted("bootstrap", f"STDEV({DRAWS})"), strong=True),
            Calc("bootstrap_caution", "Caution", TEXT, _if_wanted("bootstrap", caution), strong=True),
        ],
    )
    book.check(
        "Range: the bootstrap suits the triangle",
        'OR(bootstrap_wanted="no",ISNUMBER(bootstrap_mean))',
        "Range: the triangle has too little development for the bootstrap. Turn it off on Inputs",
    )
    levels = [0.001, 0.05, 0.5, 0.75, 0.95, 0.995, 0.999]
    lognormal = 'DIST_QUANTILE(level,DIST_FROM_MOMENTS("lognormal",mack_total_reserve,mack_total_variation))'
    simulated = _if_wanted("bootstrap", f"PERCENTILE({DRAWS},level)")
    sheet.lines(
        "Percentiles",
        len(levels),
        [
            Input("level", "Level", percent(1), above(0, 0.9999), value=levels, keep=True),
            Calc("bootstrap_percentile", "Bootstrap", WHOLE, simulated, spill=True),
            Calc(
                "mack_percentile", "Mack, lognormal", WHOLE, f'IF(N(mack_total_variation)>0,{lognormal},"")', spill=True
            ),
        ],
    )
    _histogram(sheet)


def _histogram(sheet: Sheet) -> None:
    sheet.chart(
        "Simulated total reserves", "bar_middle", [bars("bar_share", "Share of draws")], "Reserve", "Share of draws"
    )
    low, high = "MIN(bootstrap_percentile)", "MAX(bootstrap_percentile)"
    top = _if_wanted("bootstrap", f"{low}+({high}-{low})*{{bar_number}}/MAX(bar_number)")
    shares = _if_wanted("bootstrap", f"FREQUENCY({DRAWS},{{bar_top[$1:$-2]}})/draws")
    sheet.table(
        "The chart's bars",
        BARS,
        [
            Labels("bar_number", "Bar", PLAIN, range(1, BARS + 1)),
            Calc("bar_middle", "Middle", WHOLE, "{bar_top}-({bar_top[$2]}-{bar_top[$1]})/2", key="bar_top"),
            Calc("bar_top", "Top", WHOLE, top),
            Calc("bar_share", "Share of draws", percent(1), shares, spill=True),
        ],
    )
    sheet.note("The bars span the percentiles above. The first and the last also take all the draws beyond them.")


def add_figures(book: Template) -> None:
    def loss_ratio(method: str, label: str) -> Calc:
        ratio = 'IF({0}>0,{1}/{0},"")'.format
        by_origin, total = (
            ratio("{premium}", f"{{{method}_ultimate}}"),
            ratio("SUM(premium)", f"{method}_ultimate_total"),
        )
        return Calc(f"{method}_loss_ratio", label, percent(1), by_origin, total=total)

    sheet = book.sheet("Figures", subtitle="The selected pattern, and each method's ultimate loss ratios.")
    sheet.chart(
        "Share reported by age", "from_age", [line("pattern", "Selected")], "Age in months", "Share of the ultimate"
    )
    series = [line(f"{method}_loss_ratio", label) for method, label in METHODS.items()]
    sheet.chart(
        "Ultimate loss ratios",
        "position",
        [*series, points("selected_loss_ratio", "Selected")],
        "Origin, from 1 for the oldest",
        "Ultimate over premium",
    )
    sheet.table(
        "Ultimate loss ratios",
        ORIGINS,
        [
            Calc("figure_origin", "Origin", GENERAL, "{origin}"),
            Calc("position", "Number", PLAIN, "{i}"),
            *(loss_ratio(method, label) for method, label in ESTIMATES.items()),
        ],
        key="origin",
    )


def add_summary(book: Template) -> None:
    def by_method(what: str, label: str, format: str) -> Calc:
        totals = ",".join(f"{method}_{what}_total" for method in ESTIMATES)
        return Calc(f"summary_{what}", label, format, f"CHOOSE({{j}},{totals})", strong=what == "reserve")

    sheet = book.sheet("Summary", subtitle="The totals, and the selections on which they rest.")
    sheet.lines(
        "All origins",
        len(ESTIMATES),
        [
            Calc("summary_latest", "Latest", WHOLE, "latest_total"),
            by_method("reserve", "Reserve", WHOLE),
            by_method("ultimate", "Ultimate", WHOLE),
            by_method("loss_ratio", "Ultimate loss ratio", percent(1)),
        ],
        header=list(ESTIMATES.values()),
    )
    sheet.fields(
        "Standard error of the chain ladder reserve",
        [
            Calc("summary_mack", "Mack", WHOLE, "mack_total_error"),
            Calc("summary_bootstrap", "Bootstrap", WHOLE, "bootstrap_error"),
            Calc("summary_caution", "Caution on the bootstrap", TEXT, "bootstrap_caution"),
        ],
    )
    excluded = "SUMPRODUCT(ISNUMBER(include)*(include=0))"
    sheet.fields(
        "Selections",
        [
            Calc("summary_average", "Average", GENERAL, "chosen_average"),
            Calc("summary_excluded", "Ratios left out", PLAIN, excluded, note="On Exclusions"),
            Calc("summary_overruled", "Factors overruled", PLAIN, "COUNT(own_factor)", note="On Factors"),
            Calc("summary_tail", "Tail", FACTOR, "tail"),
            Calc("summary_method", "Usual method", GENERAL, "usual_method"),
            Calc(
                "summary_others",
                "Origins on another method",
                PLAIN,
                'SUMPRODUCT((origin_method<>"")*(origin_method<>usual_method))',
                note="On Origins",
            ),
        ],
    )
