"""Grace (1993): three estimates of salvage and subrogation, from triangles or from two valuations."""

from workbooks.source.kit import (
    GENERAL,
    PLAIN,
    WHOLE,
    Calc,
    Divider,
    Entry,
    Input,
    Sheet,
    Spill,
    Template,
    above,
    at_least,
    decimals,
    line,
    percent,
    whole,
)

NAME = "1993-grace-salvage-subrogation"
SIZE = 15
YEARS = 30
RATIO, FACTOR = decimals(3), decimals(4)
TRIANGLES = {
    "recovery": ("Recoveries", "recovery_triangle"),
    "gross": ("Gross paid", "gross_paid_triangle"),
    "net": ("Net paid", "exhibit_1_net_triangle"),
}
METHODS = ("Method 1", "Method 2", "Method 3")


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
            "8. Fill the part for which you have data, oldest year first, and leave the other as it is.",
        ],
        caveats=[
            'The paper calls gross losses "excluding recoveries", and net losses "including recoveries".',
            "XX marks a factor with nothing to divide by, and what rests on it. Method 2 can give a negative reserve.",
            "Exhibit 7 rounds the unreported shares to whole percentages. The result without rounding is beside it.",
            "A factor from two valuations rests on one observation. The paper's two cover different sets of companies.",
        ],
    )
    _inputs(book)
    _exhibit_1(book)
    _exhibits_2_and_3(book)
    _exhibit_4(book)
    _exhibits_5_and_6(book)
    _exhibits_7_and_8(book)
    return book


def _amount(name: str, label: str, formula: str = "", note: str = "", strong: bool = False) -> Calc:
    return Calc(name, label, WHOLE, formula, note=note, total="sum", strong=strong)


def _year(name: str, source: str) -> Calc:
    return Calc(name, "Accident year", PLAIN, f"{{{source}}}")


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
                note="15 turns the rounding off",
                keep=True,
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
    sheet.table("Recoveries", SIZE, [_year("recovery_year", "year"), recoveries], key="year", room=True)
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
            Input("recoveries_previous", "Recoveries", WHOLE, above(0), note="previous", optional=True),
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
    sheet.table("Paid losses net of recoveries", SIZE, [_year("net_year", "year"), net], key="year")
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
        total = f'IF(COUNTIF({name},"XX")>0,"XX",SUM({name}))'
        return Calc(name, label, WHOLE, undefined_or(formula), note=note, total=total)

    def share(kind: str) -> Calc:
        formula = f"TRI_SHARE_REPORTED({TRIANGLES[kind][1]},{kind}_selection,{kind}_tail)"
        return Calc(f"{kind}_share", f"{TRIANGLES[kind][0]}: share to date", percent(1), formula, spill=True)

    sheet = book.sheet("Exhibits 2-3", "Methods 1 and 2, from triangles", "On the factors of Exhibit 1.")
    sheet.table(
        "Exhibit 2. Method 1: develop the recoveries",
        SIZE,
        [
            _year("exhibit_2_year", "year"),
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
            _year("exhibit_3_year", "year"),
            Calc("gross_paid", "Gross paid", WHOLE, "TRI_LATEST(gross_paid_triangle)", spill=True, total="sum"),
            share("gross"),
            _amount("net_paid", "Net paid", "{gross_paid}-{received}"),
            share("net"),
            _amount("exhibit_3_gross_ultimate", "Gross ultimate", "{gross_paid}/{gross_share}"),
            _amount("exhibit_3_net_ultimate", "Net ultimate", "{net_paid}/{net_share}"),
            _amount(
                "exhibit_3_ultimate",
                "Ultimate recoveries",
                "{exhibit_3_gross_ultimate}-{exhibit_3_net_ultimate}",
                "gross - net",
            ),
            _amount("exhibit_3_reserve", "Reserve", "{exhibit_3_ultimate}-{received}", "less received", strong=True),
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
        _year("exhibit_4_year", "year"),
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
            _amount(f"{name}_base", label, f"{{{base}}}"),
            _amount(
                f"{name}_reserve",
                "Reserve",
                f"{{exhibit_4_unreported}}*{{{name}_base}}*{name}_expected_ratio",
                strong=True,
            ),
            _amount(f"{name}_ultimate", "Ultimate recoveries", f"{{received}}+{{{name}_reserve}}"),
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


def _developed(sheet: Sheet, title: str, name: str, previous: str, latest: str, more: list[Calc]) -> None:
    """One table of amounts developed on factors from the two valuations."""
    factors = [
        Calc(f"{name}_factor", "(3) Factor", FACTOR, note="(2) / (1)"),
        Calc(f"{name}_to_ultimate", "(4) To ultimate", FACTOR),
    ]
    sheet.table(
        title,
        YEARS,
        [
            _year(f"{name}_year", "valued_year"),
            Calc(f"{name}_previous", "(1) Previous", WHOLE, previous, key="recoveries_previous"),
            _amount(f"{name}_paid_latest", "(2) Latest", latest),
            Spill(f"TRI_DIAGONAL_FACTORS({name}_previous,{name}_paid_latest,{name}_tail)", factors),
            Calc(
                f"{name}_age_to_age",
                "Next factor",
                FACTOR,
                f"{{{name}_factor[-1]}}",
                first=f"{name}_tail",
                note="(3) above",
            ),
            _amount(f"{name}_ultimate", "(5) Ultimate", f"{{{name}_paid_latest}}*{{{name}_to_ultimate}}", "(2) x (4)"),
            *more,
        ],
        key="valued_year",
    )


def _exhibits_5_and_6(book: Template) -> None:
    def sheet(name: str, title: str, exhibit: str, tail: str) -> Sheet:
        made = book.sheet(name, title, "Each factor to ultimate is the product of the next factors down to its row.")
        made.fields(
            "Tail", [Calc(f"{exhibit}_tail", "Tail factor", FACTOR, tail, note="From the earlier years on Inputs")]
        )
        return made

    recoveries = sheet(
        "Exhibit 5", "Method 1, from two valuations", "exhibit_5", "1+recoveries_prior_years/recoveries_oldest_year"
    )
    reserve = _amount(
        "exhibit_5_reserve", "Reserve", "{exhibit_5_ultimate}-{recoveries_latest}", "(5) - (2)", strong=True
    )
    _developed(recoveries, "Recoveries", "exhibit_5", "{recoveries_previous}", "{recoveries_latest}", [reserve])

    net = sheet(
        "Exhibit 6 net",
        "Method 2, from two valuations: net losses",
        "exhibit_6_net",
        "1+net_paid_prior_years/net_paid_oldest_year",
    )
    _developed(net, "Paid losses net of recoveries", "exhibit_6_net", "{net_paid_previous}", "{net_paid_latest}", [])

    tail = "1+(net_paid_prior_years+recoveries_prior_years)/(net_paid_oldest_year+recoveries_oldest_year)"
    gross = sheet(
        "Exhibit 6 gross", "Method 2, from two valuations: gross losses and the reserve", "exhibit_6_gross", tail
    )
    difference = [
        _amount(
            "exhibit_6_ultimate",
            "Ultimate recoveries",
            "{exhibit_6_gross_ultimate}-{exhibit_6_net_ultimate}",
            "gross - net",
        ),
        _amount(
            "exhibit_6_reserve", "Reserve", "{exhibit_6_ultimate}-{recoveries_latest}", "less received", strong=True
        ),
    ]
    amounts = "{net_paid_previous}+{recoveries_previous}", "{net_paid_latest}+{recoveries_latest}"
    _developed(gross, "Paid losses before recoveries", "exhibit_6_gross", *amounts, difference)


def _exhibits_7_and_8(book: Template) -> None:
    sheet = book.sheet("Exhibit 7", "Method 3, from two valuations", "On the statement's ultimate losses.")
    ratio = "INDEX(RESERVE_CAPE_COD(recoveries_latest,statement_ultimate_losses,{}),1,3)".format
    sheet.fields(
        "Expected recovery ratio",
        [
            Calc(
                "exhibit_7_expected_ratio",
                "On rounded shares",
                decimals(5),
                ratio('IF(valued_year="","",1-exhibit_7_unreported)'),
            ),
            Calc("unrounded_ratio", "Without rounding", decimals(5), ratio("exhibit_7_share")),
        ],
    )
    sheet.table(
        "Reserve: ultimate losses x share unreported x expected ratio",
        YEARS,
        [
            _year("exhibit_7_year", "valued_year"),
            _amount("exhibit_7_base", "Ultimate losses", "{statement_ultimate_losses}"),
            Calc("exhibit_7_share", "Share received", percent(2), "1/{exhibit_5_to_ultimate}"),
            Calc(
                "exhibit_7_unreported",
                "Share unreported",
                percent(2),
                "ROUND(1-{exhibit_7_share},unreported_decimals)",
                note="rounded",
            ),
            _amount(
                "exhibit_7_reserve",
                "Reserve",
                "{exhibit_7_base}*{exhibit_7_unreported}*exhibit_7_expected_ratio",
                strong=True,
            ),
            _amount("exhibit_7_ultimate", "Ultimate recoveries", "{recoveries_latest}+{exhibit_7_reserve}"),
            _amount(
                "unrounded_reserve", "Reserve", "{exhibit_7_base}*(1-{exhibit_7_share})*unrounded_ratio", "not rounded"
            ),
        ],
        key="valued_year",
    )

    exhibits = dict(zip((5, 6, 7), METHODS, strict=True))
    columns: list[Entry] = [_year("exhibit_8_year", "valued_year")]
    for what in ("ultimate", "reserve"):
        columns += [
            _amount(f"compared_{what}_{n}", method, f"{{exhibit_{n}_{what}}}", what) for n, method in exhibits.items()
        ]
        book.define(f"exhibit_8_total_{what}", f"compared_{what}_5_total", f"compared_{what}_7_total")
    for n, method in exhibits.items():
        total = f"exhibit_{n}_ultimate_total/exhibit_7_base_total"
        columns.append(
            Calc(
                f"compared_ratio_{n}",
                method,
                RATIO,
                f"{{exhibit_{n}_ultimate}}/{{exhibit_7_base}}",
                note="ratio",
                total=total,
            )
        )
    book.define("exhibit_8_recovery_ratio", "compared_ratio_5", "compared_ratio_7")
    sheet = book.sheet(
        "Exhibit 8",
        "The three methods compared",
        "A ratio is of ultimate recoveries to the statement's ultimate losses.",
    )
    sheet.table("Recoveries", YEARS, columns, key="valued_year")
    series = [line(f"compared_ratio_{n}", method) for n, method in exhibits.items()]
    sheet.chart("Ultimate recovery ratios", "valued_year", series, "Accident year", "Recoveries over losses")
