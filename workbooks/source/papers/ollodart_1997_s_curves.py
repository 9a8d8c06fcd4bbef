"""Ollodart (1997): the run-off of latent claims, by S-curves through calendar year totals."""

from workbooks.source.kit import (
    PLAIN,
    TEXT,
    WHOLE,
    Calc,
    Divider,
    Entry,
    Input,
    Sheet,
    Spill,
    Template,
    above,
    decimals,
    line,
    one_of,
    percent,
    points,
    whole,
)

NAME = "1997-ollodart-s-curves"
DATA_YEARS, SHOWN_YEARS = 60, 120
POWERS = [1 / 7, 1 / 5, 1 / 3, 3 / 7, 5 / 9, 3 / 5, 5 / 7, 7 / 9]
YEAR, POWER = "0.000", decimals(4)
# The first year of each book's data, and of its fit statistics.
BOOKS = {"asbestos": (1978, 1981), "pollution": (1983, 1984)}


def build() -> Template:
    book = Template(
        NAME,
        title="S-curves for mass torts",
        job="Project asbestos, pollution or other latent claims from calendar year totals alone",
        topic="Reserving",
        method=[
            "Cumulative payments follow s sign(x - b) |x - b|^p + c in calendar year x. The power p is chosen. The "
            "inflection b and scale s are fitted by least squares, and c makes the curve zero before its first year.",
            "The curve has no limit, so the ultimate is its value in a chosen last year. Other powers give a range. A "
            "gamma curve is a second opinion on the first book.",
        ],
        use=[
            "Put cumulative paid or reported amounts on Data, and each book's years and power on Inputs. The books "
            "keep the paper's names, whatever they hold. With one book, clear the pollution data.",
            "Clear the paper's inflection ranges and gamma parameters: they suit only its data. Read Powers, select a "
            "power, and then read Summary.",
        ],
        caveats=[
            "Neither printed power curve is the least squares best. Each is a local minimum, which the narrow "
            "inflection ranges on Inputs pick out. Summary shows the best curve beside it.",
            "The ultimate depends heavily on the last year. Summary shows the payment still being made in that year.",
            "The scan has lost the printed fit statistics, so ours are not compared with them.",
        ],
    )
    _inputs(book)
    _data(book)
    summary = book.sheet("Summary", "Curves and reserves", "Sheet 2 of Exhibits I to III.")
    for name in BOOKS:
        _power_fits(book, summary, name)
    _gamma_fit(book, summary)
    _powers(book)
    _exhibits(book)
    return book


def _when(flag: str, formula: str) -> str:
    return f'IF({flag}="yes",{formula},"")'


def _inputs(book: Template) -> None:
    sheet = book.sheet("Inputs", subtitle="The amounts are on Data.")
    sheet.fields(
        "Projection",
        [
            Input("first_year_shown", "First year shown", PLAIN, whole(1), value=1973),
            Input("last_year", "Last year of the run-off", PLAIN, whole(1), value=2027, note="It sets the ultimate"),
            Input("least_rise", "Least years to the inflection", PLAIN, value=4, note="From the first year", keep=True),
            Input("most_wait", "Most years to the inflection", PLAIN, value=10, note="From the latest data", keep=True),
        ],
    )
    for name, (start, tested_from) in BOOKS.items():
        second = name == "pollution"
        sheet.fields(
            name.title(),
            [
                Input(f"{name}_data_start", "Year of the first amount", PLAIN, whole(1), value=start, optional=second),
                Input(f"{name}_first_year", "First year of the curve", PLAIN, whole(1), optional=second),
                Input(
                    f"{name}_tested_from",
                    "First year in the statistics",
                    PLAIN,
                    whole(1),
                    value=tested_from,
                    optional=second,
                ),
                Input(f"{name}_power", "Power, p", POWER, above(0, 0.99), optional=second),
            ],
        )
    sheet.lines(
        "Inflection ranges. Leave them blank for the best fit",
        2,
        [Input(f"{name}_inflection_range", name.title(), "0.00", optional=True) for name in BOOKS],
        header=["Earliest", "Latest"],
    )
    sheet.fields(
        "Gamma curve for asbestos. A blank parameter is fitted",
        [
            Input("gamma_wanted", "Show the gamma curve", TEXT, one_of("yes", "no"), value="yes", keep=True),
            Input("gamma_amount", "Amount", WHOLE, above(0), optional=True),
            Input("gamma_shape", "Shape", POWER, above(0), optional=True),
            Input("gamma_rate", "Rate", POWER, above(0), note="Give one unless payments are slowing", optional=True),
            Input("gamma_allowed", "Largest R3 allowed", decimals(2), above(0), value=0.2, keep=True),
        ],
    )
    book.check(
        "Inputs: the years shown cover the data and fit the room",
        "AND(first_year_shown<MIN(asbestos_first_year,pollution_first_year),last_year>=MAX(asbestos_year,pollution_year),"
        "last_year-first_year_shown<ROWS(calendar_year))",
        f"Inputs: show at most {SHOWN_YEARS} years, from before the curves start to the latest data or later",
    )
    book.check(
        "Inputs: pollution has its settings if it has data",
        'OR(pollution_given="no",COUNT(pollution_data_start,pollution_first_year,pollution_tested_from,pollution_power)=4)',
        "Inputs: fill in the pollution settings, or clear its data",
    )


def _data(book: Template) -> None:
    sheet = book.sheet("Data", "Calendar year amounts", "Cumulative paid loss and expense. The paper's are in $000.")
    for name in BOOKS:
        second, paid = name == "pollution", f"{name}_paid"
        sheet.table(
            name.title(),
            DATA_YEARS,
            [
                Calc(f"{name}_year", "Year", PLAIN, f"{name}_data_start+{{i}}-1"),
                Calc(f"{name}_change", "Change", WHOLE, f"{{{paid}}}-{{{paid}[-1]}}", first='""'),
                Input(paid, "Cumulative", WHOLE, optional=second),
            ],
            key=paid,
            room=True,
            gaps=False,
            beside=second,
        )
        book.define(f"{name}_actual_incremental", f"{name}_change[$2:]")


def _statistics(name: str, curve: str, flag: str) -> list[Entry]:
    """The paper's three measures of fit, over the years that have a value in the exhibit's tested column."""
    actual, fitted = f"{name}_{curve}_tested", f"{name}_{curve}_cumulative"

    def total(term: str) -> str:
        return f"SUM(IF(ISNUMBER({actual}),{term},0))"

    log_spread = f'DEVSQ(IF(ISNUMBER({actual}),LN({actual}),""))'
    formulas = {
        "r_one": ("R1", f"{total(f'({fitted}-{actual})^2')}/{total(f'{fitted}^2')}", "Squared errors; lower is better"),
        "r_two": ("R2", f"1-{total(f'LN({fitted}/{actual})^2')}/{log_spread}", "Logarithms; higher is better"),
        "r_three": ("R3", f"{total(f'ABS({fitted}-{actual})')}/{total(fitted)}", "Absolute errors; lower is better"),
    }
    return [
        Calc(f"{name}_{curve}_{key}", label, decimals(5), _when(flag, formula), note=note)
        for key, (label, formula, note) in formulas.items()
    ]


def _fit(name: str, powers: str, earliest: str, latest: str) -> str:
    return f"DEV_S_CURVE_FIT({name}_year,{name}_paid,{name}_first_year,{powers},{earliest},{latest})"


def _power_fits(book: Template, sheet: Sheet, name: str) -> None:
    flag = f"{name}_given"

    def row(suffix: str, label: str, format: str, formula: str, first: str = "", strong: bool = False) -> Calc:
        first = first and _when(flag, first)
        return Calc(f"{name}_{suffix}", label, format, _when(flag, formula), first=first, strong=strong)

    def cell(suffix: str) -> str:
        return f"{{{name}_{suffix}}}"

    def bound(suffix: str, label: str, widest: str, end: int) -> Calc:
        given = f"{{{name}_inflection_range[${end}]}}"
        return row(suffix, label, YEAR, widest, f'IF({given}="",{widest},{given})')

    fit = _fit(name, f"{name}_power", cell("earliest"), cell("latest"))
    curve = f"DEV_S_CURVE({{}},{name}_first_year,{name}_power,{cell('inflection')},{cell('scale')})"
    sheet.fields(
        name.title(),
        [
            Calc(flag, "There is data", TEXT, f'IF(COUNT({name}_paid)>0,"yes","no")'),
            row("latest_year", "Latest year", PLAIN, f"MAX({name}_year)"),
            row("to_date", "Paid to date", WHOLE, f"INDEX({name}_paid,COUNT({name}_paid))"),
            Divider("The selected curve's fit"),
            *_statistics(name, "power", flag),
        ],
    )
    sheet.lines(
        f"{name.title()}, power curve",
        2,
        [
            bound("earliest", "Earliest inflection", f"{name}_first_year+least_rise", 1),
            bound("latest", "Latest inflection", f"{name}_latest_year+most_wait", 2),
            row("inflection", "Inflection, b", YEAR, f"INDEX({fit},1,1)"),
            row("scale", "Scale, s", WHOLE, f"INDEX({fit},1,2)"),
            row("constant", "Constant, c", WHOLE, f"INDEX({fit},1,3)"),
            row("error", "Squared error", "0.000E+00", f"INDEX({fit},1,4)"),
            row("ultimate", "Ultimate", WHOLE, curve.replace("{}", "last_year")),
            row("reserve", "Ultimate less paid", WHOLE, f"{cell('ultimate')}-{name}_to_date", strong=True),
            row("shares", "Share paid", percent(1), f"{name}_to_date/{cell('ultimate')}"),
            row("last", "Payment in the last year", WHOLE, f"{cell('ultimate')}-{curve.replace('{}', 'last_year-1')}"),
        ],
        header=["Selected", "Best"],
    )
    book.define(f"{name}_share_paid", f"{name}_shares[$1]")
    found, low, high = (f"{{{name}_{suffix}[$1]}}" for suffix in ("inflection", "earliest", "latest"))
    book.check(
        f"Summary: the {name} inflection lies inside its range",
        f'OR({flag}="no",{low}={high},AND({found}>{low},{found}<{high}))',
        f"Summary: the {name} inflection is held at an end of its range. On Inputs, widen the range, or fix the "
        "inflection by making both ends equal",
    )


def _gamma_share(year: str) -> str:
    return f"GAMMA.DIST({year}-asbestos_first_year+1,gamma_shape_used,gamma_scale_used,TRUE)"


def _gamma_fit(book: Template, sheet: Sheet) -> None:
    def field(name: str, label: str, format: str, formula: str, note: str = "", strong: bool = False) -> Calc:
        return Calc(name, label, format, _when("gamma_wanted", formula), note=note, strong=strong)

    in_curve = "ISNUMBER(asbestos_year)*(asbestos_year>=asbestos_first_year)"
    held = 'IF(gamma_shape="","",gamma_shape),IF(gamma_rate="","",1/gamma_rate),IF(gamma_amount="","",gamma_amount)'
    fit = f'DEV_CURVE_FIT(IF({in_curve},asbestos_year-asbestos_first_year+1,""),asbestos_paid,"gamma",,{held})'
    misses = f'IF({in_curve},asbestos_paid-gamma_amount_used*{_gamma_share("asbestos_year")},"")'
    sheet.fields(
        "Asbestos, gamma curve",
        [
            field("gamma_amount_used", "Amount", WHOLE, f"INDEX({fit},1,2)"),
            field("gamma_shape_used", "Shape", POWER, f"INDEX({fit},1,3)"),
            field("gamma_scale_used", "Scale", POWER, f"INDEX({fit},1,4)", "Years; 1 over the rate"),
            field("gamma_constant", "Constant, c", WHOLE, f"AVERAGE({misses})", "The mean of actual less curve"),
            field("gamma_ultimate", "Ultimate", WHOLE, f"gamma_amount_used*{_gamma_share('last_year')}+gamma_constant"),
            field("gamma_reserve", "Ultimate less paid", WHOLE, "gamma_ultimate-asbestos_to_date", strong=True),
            *_statistics("asbestos", "gamma", "gamma_wanted"),
        ],
    )
    book.check(
        "Summary: the gamma curve follows the data",
        'OR(gamma_wanted="no",asbestos_gamma_r_three<=gamma_allowed)',
        "Summary: the gamma curve is far from the data. On Inputs, clear or change its parameters",
    )


def _powers(book: Template) -> None:
    sheet = book.sheet(
        "Powers", "The best curve of each power", "A peak after the data is a guess, however good the fit."
    )
    for name in BOOKS:
        flag, scan = f"{name}_given", f"{name}_scan"
        powers = Input("trial_powers", "Power", POWER, above(0, 0.99), value=POWERS, keep=True)
        shown = powers if name == "asbestos" else Calc(f"{scan}_power", "Power", POWER, "{trial_powers}")
        low, high = f"{{{name}_earliest[$2]}}", f"{{{name}_latest[$2]}}"
        ultimate = f"DEV_S_CURVE(last_year,{name}_first_year,trial_powers,{scan}_inflection,{scan}_scale)"
        seen = f'IF({{{scan}_inflection}}>{name}_latest_year,"after the data","in the data")'
        inside = f"AND({{{scan}_inflection}}>{low},{{{scan}_inflection}}<{high})"
        sheet.table(
            name.title(),
            len(POWERS),
            [
                shown,
                Spill(
                    _when(flag, _fit(name, "trial_powers", low, high)),
                    [
                        Calc(f"{scan}_inflection", "Inflection", YEAR),
                        Calc(f"{scan}_scale", "Scale", WHOLE),
                        Calc(f"{scan}_constant", "Constant", WHOLE),
                        Calc(f"{scan}_error", "Squared error", "0.000E+00"),
                    ],
                ),
                Calc(f"{scan}_rank", "Rank", PLAIN, _when(flag, f"RANK({{{scan}_error}},{scan}_error,1)")),
                Calc(f"{scan}_ultimate", "Ultimate", WHOLE, _when(flag, ultimate), spill=True),
                Calc(
                    f"{scan}_reserve",
                    "Less paid",
                    WHOLE,
                    _when(flag, f"{{{scan}_ultimate}}-{name}_to_date"),
                    strong=True,
                ),
                Calc(f"{scan}_held", "The peak is", TEXT, _when(flag, f'IF({inside},{seen},"at a bound")')),
            ],
        )


def _exhibits(book: Template) -> None:
    def power_curve(name: str) -> str:
        return (
            f"DEV_S_CURVE(calendar_year,{name}_first_year,{name}_power,{{{name}_inflection[$1]}},{{{name}_scale[$1]}})"
        )

    gamma = f"gamma_amount_used*{_gamma_share('calendar_year')}+gamma_constant"
    exhibits = [
        ("I", "asbestos", "power", "asbestos_given", power_curve("asbestos")),
        ("II", "pollution", "power", "pollution_given", power_curve("pollution")),
        (
            "III",
            "asbestos",
            "gamma",
            "gamma_wanted",
            f'IF(calendar_year="","",IF(calendar_year<asbestos_first_year,0,{gamma}))',
        ),
    ]
    for number, name, curve, flag, formula in exhibits:
        stem, title = f"{name}_{curve}", f"{name.title()}, {curve} curve"
        year = (
            Calc("calendar_year", "Year", PLAIN, 'IF(first_year_shown+{i}-1<=last_year,first_year_shown+{i}-1,"")')
            if number == "I"
            else Calc(f"{stem}_year", "Year", PLAIN, "{calendar_year}")
        )

        def actual(source: str, name: str = name) -> str:
            return (
                f'IF(COUNTIF({name}_year,{{calendar_year}}),INDEX({source},MATCH({{calendar_year}},{name}_year,0)),"")'
            )

        change = f"{{{stem}_cumulative}}-{{{stem}_cumulative[-1]}}"
        tested = f"AND({{calendar_year}}>={name}_tested_from,MIN({{{stem}_actual}},{{{stem}_cumulative}})>0)"
        book.sheet(f"Exhibit {number}", title, f"Exhibit {number}, Sheet 1.").table(
            "By calendar year",
            SHOWN_YEARS,
            [
                year,
                Calc(f"{stem}_cumulative", "Fitted cumulative", WHOLE, _when(flag, formula), spill=True),
                Calc(f"{stem}_actual", "Actual cumulative", WHOLE, actual(f"{name}_paid")),
                Calc(
                    f"{stem}_incremental",
                    "Fitted incremental",
                    WHOLE,
                    _when(flag, change),
                    first=f"{{{stem}_cumulative}}",
                ),
                Calc(f"{stem}_change", "Actual incremental", WHOLE, actual(f"{name}_change")),
                Calc(f"{stem}_tested", "Actual, in the statistics", WHOLE, f'IF({tested},{{{stem}_actual}},"")'),
            ],
            key="calendar_year",
        )

    sheet = book.sheet("Figures", subtitle="Sheet 3 of Exhibits I to III.")
    for name in BOOKS:
        curves = [curve for _, owner, curve, _, _ in exhibits if owner == name]
        for kind, observed in (("cumulative", "actual"), ("incremental", "change")):
            fitted = [line(f"{name}_{curve}_{kind}", f"{curve.title()} curve") for curve in curves]
            series = [points(f"{name}_power_{observed}", "Actual"), *fitted]
            sheet.chart(f"{name.title()}, {kind}", "calendar_year", series, "Calendar year", "Amount")
