"""Ollodart (1997): the fitted curves, their statistics, and the best curve of each power."""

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
    percent,
)

POWERS = [1 / 7, 1 / 5, 1 / 3, 3 / 7, 5 / 9, 3 / 5, 5 / 7, 7 / 9]
YEAR, POWER = "0.000", decimals(4)
# The first year of each book's data, and of its fit statistics.
BOOKS = {"asbestos": (1978, 1981), "pollution": (1983, 1984)}


def when(flag: str, formula: str) -> str:
    return f'IF({flag}="yes",{formula},"")'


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
        Calc(f"{name}_{curve}_{key}", label, decimals(5), when(flag, formula), note=note)
        for key, (label, formula, note) in formulas.items()
    ]


def _fit(name: str, powers: str, earliest: str, latest: str) -> str:
    return f"DEV_S_CURVE_FIT({name}_year,{name}_paid,{name}_first_year,{powers},{earliest},{latest})"


def add_power_fits(book: Template, sheet: Sheet, name: str) -> None:
    flag = f"{name}_given"

    def row(suffix: str, label: str, format: str, formula: str, first: str = "", strong: bool = False) -> Calc:
        first = first and when(flag, first)
        return Calc(f"{name}_{suffix}", label, format, when(flag, formula), first=first, strong=strong)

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
    book.check(
        f"Summary: the {name} power curve follows the data",
        f'OR({flag}="no",{name}_power_r_three<=allowed_miss)',
        f"Summary: the {name} power curve is far from the data. The amounts must be cumulative. If they are, try "
        "another power or first year",
    )


def gamma_share(year: str) -> str:
    return f"GAMMA.DIST({year}-asbestos_first_year+1,gamma_shape_used,gamma_scale_used,TRUE)"


def add_gamma_fit(book: Template, sheet: Sheet) -> None:
    def field(name: str, label: str, format: str, formula: str, note: str = "", strong: bool = False) -> Calc:
        return Calc(name, label, format, when("gamma_wanted", formula), note=note, strong=strong)

    in_curve = "ISNUMBER(asbestos_year)*(asbestos_year>=asbestos_first_year)"
    held = 'IF(gamma_shape="","",gamma_shape),IF(gamma_rate="","",1/gamma_rate),IF(gamma_amount="","",gamma_amount)'
    fit = f'DEV_CURVE_FIT(IF({in_curve},asbestos_year-asbestos_first_year+1,""),asbestos_paid,"gamma",,{held})'
    misses = f'IF({in_curve},asbestos_paid-gamma_amount_used*{gamma_share("asbestos_year")},"")'
    sheet.fields(
        "Asbestos, gamma curve",
        [
            field("gamma_amount_used", "Amount", WHOLE, f"INDEX({fit},1,2)"),
            field("gamma_shape_used", "Shape", POWER, f"INDEX({fit},1,3)"),
            field("gamma_scale_used", "Scale", POWER, f"INDEX({fit},1,4)", "Years; 1 over the rate"),
            field("gamma_constant", "Constant, c", WHOLE, f"AVERAGE({misses})", "The mean of actual less curve"),
            field("gamma_ultimate", "Ultimate", WHOLE, f"gamma_amount_used*{gamma_share('last_year')}+gamma_constant"),
            field("gamma_reserve", "Ultimate less paid", WHOLE, "gamma_ultimate-asbestos_to_date", strong=True),
            *_statistics("asbestos", "gamma", "gamma_wanted"),
        ],
    )
    book.check(
        "Summary: the gamma curve has a fit",
        'OR(gamma_wanted="no",ISNUMBER(gamma_amount_used))',
        "Summary: no gamma curve is best for this data. On Inputs, give its rate or turn it off",
    )
    book.check(
        "Summary: the gamma curve follows the data",
        'OR(gamma_wanted="no",asbestos_gamma_r_three<=allowed_miss)',
        "Summary: the gamma curve is far from the data. On Inputs, clear or change its parameters",
    )


def add_powers(book: Template) -> None:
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
                    when(flag, _fit(name, "trial_powers", low, high)),
                    [
                        Calc(f"{scan}_inflection", "Inflection", YEAR),
                        Calc(f"{scan}_scale", "Scale", WHOLE),
                        Calc(f"{scan}_constant", "Constant", WHOLE),
                        Calc(f"{scan}_error", "Squared error", "0.000E+00"),
                    ],
                ),
                Calc(f"{scan}_rank", "Rank", PLAIN, when(flag, f"RANK({{{scan}_error}},{scan}_error,1)")),
                Calc(f"{scan}_ultimate", "Ultimate", WHOLE, when(flag, ultimate), spill=True),
                Calc(
                    f"{scan}_reserve",
                    "Less paid",
                    WHOLE,
                    when(flag, f"{{{scan}_ultimate}}-{name}_to_date"),
                    strong=True,
                ),
                Calc(f"{scan}_held", "The peak is", TEXT, when(flag, f'IF({inside},{seen},"at a bound")')),
            ],
        )
