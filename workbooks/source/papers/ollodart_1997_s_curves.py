"""Ollodart (1997): the run-off of latent claims, by S-curves through calendar year totals."""

from workbooks.source.kit import (
    PLAIN,
    TEXT,
    WHOLE,
    Calc,
    Input,
    Template,
    above,
    decimals,
    line,
    one_of,
    points,
    whole,
)
from workbooks.source.papers.ollodart_1997_fits import (
    BOOKS,
    POWER,
    add_gamma_fit,
    add_power_fits,
    add_powers,
    gamma_share,
    when,
)

NAME = "1997-ollodart-s-curves"
DATA_YEARS, SHOWN_YEARS = 60, 120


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
        add_power_fits(book, summary, name)
    add_gamma_fit(book, summary)
    add_powers(book)
    _exhibits(book)
    return book


def _inputs(book: Template) -> None:
    sheet = book.sheet("Inputs", subtitle="The amounts are on Data.")
    sheet.fields(
        "Projection",
        [
            Input("first_year_shown", "First year shown", PLAIN, whole(1), value=1973),
            Input("last_year", "Last year of the run-off", PLAIN, whole(1), value=2027, note="It sets the ultimate"),
            Input("least_rise", "Least years to the inflection", PLAIN, value=4, note="From the first year", keep=True),
            Input("most_wait", "Most years to the inflection", PLAIN, value=10, note="From the latest data", keep=True),
            Input(
                "allowed_miss",
                "Largest miss allowed",
                decimals(2),
                above(0),
                value=0.2,
                note="R3, on Summary",
                keep=True,
            ),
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


def _exhibits(book: Template) -> None:
    def power_curve(name: str) -> str:
        return (
            f"DEV_S_CURVE(calendar_year,{name}_first_year,{name}_power,{{{name}_inflection[$1]}},{{{name}_scale[$1]}})"
        )

    gamma = f"gamma_amount_used*{gamma_share('calendar_year')}+gamma_constant"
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
                Calc(f"{stem}_cumulative", "Fitted cumulative", WHOLE, when(flag, formula), spill=True),
                Calc(f"{stem}_actual", "Actual cumulative", WHOLE, actual(f"{name}_paid")),
                Calc(
                    f"{stem}_incremental",
                    "Fitted incremental",
                    WHOLE,
                    when(flag, change),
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
