"""Grace (1993): three estimates of salvage and subrogation, from triangles or from two valuations."""

from workbooks.source.kit import (
    GENERAL,
    PLAIN,
    WHOLE,
    Calc,
    Divider,
    Entry,
    Input,
    Template,
    above,
    at_least,
    percent,
    whole,
)
from workbooks.source.papers.grace_1993_valuations import (
    FACTOR,
    RATIO,
    YEARS,
    accident_year,
    add_exhibits_5_and_6,
    add_exhibits_7_and_8,
    amount,
    amount_or_xx,
)
from workbooks.source.papers.triangle_shape import check_diagonal, latest_age

NAME = "1993-grace-salvage-subrogation"
SIZE = 15
TRIANGLES = {
    "recovery": ("Recoveries", "recovery_triangle"),
    "gross": ("Gross paid", "gross_paid_triangle"),
    "net": ("Net paid", "exhibit_1_net_triangle"),
}


def build() -> Template:
    book = Template(
        NAME,
        title="Salvage and subrogation",
        job="Estimate the recoveries still to come by three methods, from triangles or from just two valuations",
        topic="Reserving",
        method=[
            "Method 1 develops the recoveries. Method 2 develops paid losses gross and net of recoveries, and takes "
            "the difference. Method 3 reserves the unreported share of ultimate losses times a recovery ratio, which "
            "it estimates as Cape Cod does. So it also serves a year that has no recoveries yet.",
            "With two valuations in place of a triangle, each accident year gives one age-to-age factor. The tail is 1 "
            "plus the year's amount on all earlier accident years, over the previous total of the newest of them.",
        ],
        use=[
            "The workbook has two separate parts. Triangles feeds Exhibits 1 to 4, and Valuations feeds Exhibits 5 to "
            "8. Fill the part for which you have data, oldest year first, and leave the sample in the other.",
        ],
        caveats=[
            'The paper calls gross losses "excluding recoveries", and net losses "including recoveries".',
            "XX marks a factor with nothing to divide by, and what rests on it. Method 2 can give a negative reserve.",
            "Exhibit 7 rounds the unreported shares to whole percentages. The result without rounding is beside it. "
            "For your own data, clear the rounding on Inputs.",
            "A factor from two valuations rests on one observation. The paper's two cover different sets of companies.",
        ],
    )
    _inputs(book)
    _exhibit_1(book)
    _exhibits_2_and_3(book)
    _exhibit_4(book)
    add_exhibits_5_and_6(book)
    add_exhibits_7_and_8(book)
    return book


def _ages(name: str) -> Calc:
    return Calc(name, "From age", PLAIN, "{age}")


def _inputs(book: Template) -> None:
    book.sheet("Inputs", subtitle="The data is on Triangles and Valuations.").fields(
        "Single values",
        [
            Input("latest_year", "Latest accident year", PLAIN, whole(), value=1990),
            Divider("Tails for the triangles"),
            *(
                Input(f"{kind}_tail", label, FACTOR, above(0), value=1, keep=True)
                for kind, (label, _) in TRIANGLES.items()
            ),
            Divider("Tails for the two valuations: the years before the table"),
            Input(
                "recoveries_oldest_year",
                "Recoveries on the newest of them",
                WHOLE,
                above(0),
                note="To the previous valuation",
            ),
            Input("recoveries_prior_years", "Recoveries on all of them", WHOLE, note="Between the two valuations"),
            Input(
                "net_paid_oldest_year",
                "Net paid on the newest of them",
                WHOLE,
                above(0),
                note="To the previous valuation",
            ),
            Input("net_paid_prior_years", "Net paid on all of them", WHOLE, note="Between the two valuations"),
            Divider("Exhibit 7"),
            Input(
                "unreported_decimals",
                "Places in the unreported share",
                PLAIN,
                whole(1, 15),
                note="Blank keeps all",
                optional=True,
            ),
        ],
    )
    sheet = book.sheet("Triangles", subtitle="Cumulative amounts, oldest year first. Type 0 for a zero.")
    year = 'IF(COUNT({gross_paid_triangle[0,:]})=0,"",latest_year+{i}-COUNT(gross_paid))'
    ages, more_ages = Calc("age", "", PLAIN, "12*{j}"), _ages("recovery_age")
    gross = Input("gross_paid_triangle", "Age in months", WHOLE, width=SIZE, headers=ages)
    sheet.table(
        "Paid losses before recoveries",
        SIZE,
        [Calc("year", "Accident year", PLAIN, year), gross],
        room=True,
        gaps=False,
    )
    recoveries = Input("recovery_triangle", "Age in months", WHOLE, width=SIZE, headers=more_ages)
    sheet.table("Recoveries", SIZE, [accident_year("recovery_year", "year"), recoveries], key="year", room=True)
    check_diagonal(book, "Triangles")
    book.check(
        "Triangles: both have the same cells filled",
        'SUMPRODUCT(--((gross_paid_triangle="")<>(recovery_triangle="")))=0',
        "Triangles: a cell is filled in one triangle and blank in the other. Type 0 for no recoveries",
    )

    book.sheet(
        "Valuations", subtitle="Cumulative amounts a year apart, as in two Schedule Ps. Oldest year first."
    ).table(
        "Two valuations",
        YEARS,
        [
            Calc(
                "valued_year",
                "Accident year",
                PLAIN,
                "latest_year+1-COUNT({recoveries_latest[0:]})",
                key="recoveries_latest",
            ),
            Input("recoveries_previous", "Recoveries", WHOLE, at_least(0), note="previous", optional=True),
            Input("recoveries_latest", "Recoveries", WHOLE, at_least(0), note="latest"),
            Input("net_paid_previous", "Net paid", WHOLE, above(0), note="previous", optional=True),
            Input("net_paid_latest", "Net paid", WHOLE, at_least(0), note="latest"),
            Input("statement_ultimate_losses", "Ultimate losses", WHOLE, above(0)),
        ],
        room=True,
        gaps=False,
    )
    expected = "(valued_year<latest_year)"
    book.check(
        "Valuations: each year but the latest has its previous amounts",
        f"SUMPRODUCT((ISNUMBER(recoveries_previous)<>{expected})+(ISNUMBER(net_paid_previous)<>{expected}))=0",
        "Valuations: each year but the latest needs its previous amounts, and the latest has none",
    )
    above_it, below_it = "{recoveries_previous[$1:$-2]}", "{recoveries_previous[$2:$-1]}"
    book.check(
        "Valuations: only the newest years had no recoveries",
        f"SUMPRODUCT(({above_it}=0)*ISNUMBER({below_it})*({below_it}>0))=0",
        "Valuations: a year with no previous recoveries lies above one with some, so no factor reaches the later years",
    )


def _exhibit_1(book: Template) -> None:
    sheet = book.sheet("Exhibit 1", "Net losses and development factors", "Averages are weighted by volume.")
    net = Calc(
        "exhibit_1_net_triangle",
        "Age in months",
        WHOLE,
        "{gross_paid_triangle}-{recovery_triangle}",
        width=SIZE,
        headers=_ages("net_age"),
        key="gross_paid_triangle",
    )
    sheet.table("Paid losses net of recoveries", SIZE, [accident_year("net_year", "year"), net], key="year")
    rows: list[Entry] = []
    for kind, (label, triangle) in TRIANGLES.items():
        average, own, used = (f"{kind}_{what}" for what in ("average", "selection", "factor"))
        product = f'IF(COUNTIF({{{used}[0:]}},"XX")>0,"XX",PRODUCT({{{used}[0:]}},{kind}_tail))'
        rows += [
            Divider(label),
            Calc(average, "Average", RATIO, f"TRI_FACTORS({triangle})", spill=True),
            Input(own, "Your selection", RATIO, above(0), value=None, optional=True),
            Calc(
                used, "Age to age", RATIO, f'IF({{{own}}}<>"",{{{own}}},IF(ISNUMBER({{{average}}}),{{{average}}},"XX"))'
            ),
            Calc(f"{kind}_to_ultimate", "To ultimate", RATIO, product, strong=True),
        ]
        book.define(f"exhibit_1_{kind}_factors", used, f"{kind}_to_ultimate")
    from_age = Calc("from_age", "From age", PLAIN, 'IF(COUNT({gross_paid_triangle[:,1:]})>0,{age},"")')
    sheet.lines("Factors", SIZE - 1, rows, header=from_age, key="from_age")
    book.check(
        "Exhibit 1: no selection lies past the triangles",
        'SUMPRODUCT((from_age="")*(recovery_selection&gross_selection&net_selection<>""))=0',
        "Exhibit 1: a selection lies past the triangles' last age. Clear it, or put it in the tail",
    )


def _exhibits_2_and_3(book: Template) -> None:
    def undefined_or(formula: str) -> str:
        return f'IF({{recovery_share}}=0,"XX",{formula})'

    def method_1(name: str, label: str, formula: str, note: str) -> Calc:
        return amount_or_xx(name, label, undefined_or(formula), note)

    def share(kind: str) -> Calc:
        formula = f"TRI_SHARE_REPORTED({TRIANGLES[kind][1]},{kind}_selection,{kind}_tail)"
        return Calc(f"{kind}_share", f"{TRIANGLES[kind][0]}: share to date", percent(1), formula, spill=True)

    sheet = book.sheet("Exhibits 2-3", "Methods 1 and 2, from triangles", "On the factors of Exhibit 1.")
    sheet.table(
        "Exhibit 2. Method 1: develop the recoveries",
        SIZE,
        [
            accident_year("exhibit_2_year", "year"),
            latest_age("gross_paid_triangle", "age"),
            Calc("received", "(1) Received", WHOLE, "TRI_LATEST(recovery_triangle)", spill=True, total="sum"),
            share("recovery"),
            Calc("exhibit_2_factor", "(2) Factor to ultimate", RATIO, undefined_or("1/{recovery_share}")),
            method_1("exhibit_2_ultimate", "(3) Ultimate", "{received}*{exhibit_2_factor}", "(1) x (2)"),
            method_1("exhibit_2_reserve", "(4) Reserve", "{exhibit_2_ultimate}-{received}", "(3) - (1)"),
        ],
        key="year",
    )
    sheet.table(
        "Exhibit 3. Method 2: develop gross and net losses",
        SIZE,
        [
            accident_year("exhibit_3_year", "year"),
            Calc("gross_paid", "Gross paid", WHOLE, "TRI_LATEST(gross_paid_triangle)", spill=True, total="sum"),
            share("gross"),
            amount("net_paid", "Net paid", "{gross_paid}-{received}"),
            share("net"),
            amount("exhibit_3_gross_ultimate", "Gross ultimate", "{gross_paid}/{gross_share}"),
            amount("exhibit_3_net_ultimate", "Net ultimate", "{net_paid}/{net_share}"),
            amount(
                "exhibit_3_ultimate",
                "Ultimate recoveries",
                "{exhibit_3_gross_ultimate}-{exhibit_3_net_ultimate}",
                "gross - net",
            ),
            amount("exhibit_3_reserve", "Reserve", "{exhibit_3_ultimate}-{received}", "less received", strong=True),
        ],
        key="year",
    )
    book.define("exhibit_3_totals", "exhibit_3_gross_ultimate_total", "exhibit_3_reserve_total")


def _exhibit_4(book: Template) -> None:
    sheet = book.sheet(
        "Exhibit 4", "Method 3, from triangles", "On the ultimate losses of Exhibit 3, gross and then net."
    )
    expected: list[Entry] = []
    columns: list[Entry] = [
        accident_year("exhibit_4_year", "year"),
        Calc("exhibit_4_unreported", "Share unreported", percent(0), "1-{recovery_share}"),
    ]
    indicated: list[Entry] = [
        Calc(
            "ratio_year",
            "Accident year",
            GENERAL,
            'IF({i}<=COUNT(year),INDEX(year,{i}),IF({i}=COUNT(year)+1,"Total",""))',
        )
    ]
    for kind in ("gross", "net"):
        base, name, label = f"exhibit_3_{kind}_ultimate", f"exhibit_4_{kind}", f"{kind.capitalize()} base"
        ratio = f"INDEX(RESERVE_CAPE_COD(received,{base},recovery_share),1,3)"
        expected.append(Calc(f"{name}_expected_ratio", label, RATIO, ratio))
        columns += [
            amount(f"{name}_base", label, f"{{{base}}}"),
            amount(
                f"{name}_reserve",
                "Reserve",
                f"{{exhibit_4_unreported}}*{{{name}_base}}*{name}_expected_ratio",
                strong=True,
            ),
            amount(f"{name}_ultimate", "Ultimate recoveries", f"{{received}}+{{{name}_reserve}}"),
        ]
        book.define(f"{name}_totals", f"{name}_reserve_total", f"{name}_ultimate_total")
        by_year = f"INDEX({name}_ultimate,{{i}})/INDEX({base},{{i}})"
        indicated.append(
            Calc(
                f"{name}_indicated_ratio",
                label,
                RATIO,
                f'IF({{ratio_year}}="Total",{name}_ultimate_total/{base}_total,{by_year})',
            )
        )
    sheet.fields("Expected recovery ratio", expected)
    sheet.table("Reserve: share unreported x base x expected ratio", SIZE, columns, key="year")
    sheet.table("Ultimate recoveries over the base", SIZE + 1, indicated, key="ratio_year")
