"""Grace (1993): Exhibits 5 to 8, the three methods from two valuations."""

from workbooks.source.kit import (
    PLAIN,
    WHOLE,
    Calc,
    Entry,
    Sheet,
    Spill,
    Template,
    decimals,
    line,
    percent,
)

YEARS = 30
RATIO, FACTOR = decimals(3), decimals(4)
METHODS = ("Method 1", "Method 2", "Method 3")


def amount(name: str, label: str, formula: str = "", note: str = "", strong: bool = False) -> Calc:
    return Calc(name, label, WHOLE, formula, note=note, total="sum", strong=strong)


def amount_or_xx(name: str, label: str, formula: str, note: str = "", strong: bool = False) -> Calc:
    """An amount that may be undefined, and then so is its total."""
    return Calc(
        name, label, WHOLE, formula, note=note, total=f'IF(COUNTIF({name},"XX")>0,"XX",SUM({name}))', strong=strong
    )


def _if_number(cell: str, formula: str) -> str:
    return f'IF(ISNUMBER({cell}),{formula},"XX")'


def accident_year(name: str, source: str) -> Calc:
    return Calc(name, "Accident year", PLAIN, f"{{{source}}}")


def _developed(sheet: Sheet, title: str, name: str, previous: str, latest: str, more: list[Calc]) -> None:
    """One table of amounts developed on factors from the two valuations."""
    factors = [
        Calc(f"{name}_factor", "(3) Factor", FACTOR, note="(2) / (1)"),
        Calc(f"{name}_to_ultimate", "(4) To ultimate", FACTOR),
    ]
    ultimate = _if_number(f"{{{name}_to_ultimate}}", f"{{{name}_paid_latest}}*{{{name}_to_ultimate}}")
    sheet.table(
        title,
        YEARS,
        [
            accident_year(f"{name}_year", "valued_year"),
            Calc(f"{name}_previous", "(1) Previous", WHOLE, previous, key="recoveries_previous"),
            amount(f"{name}_paid_latest", "(2) Latest", latest),
            Spill(f"TRI_DIAGONAL_FACTORS({name}_previous,{name}_paid_latest,{name}_tail)", factors),
            Calc(
                f"{name}_age_to_age",
                "Next factor",
                FACTOR,
                f"{{{name}_factor[-1]}}",
                first=f"{name}_tail",
                note="(3) above",
            ),
            amount_or_xx(f"{name}_ultimate", "(5) Ultimate", ultimate, "(2) x (4)"),
            *more,
        ],
        key="valued_year",
    )


def add_exhibits_5_and_6(book: Template) -> None:
    def sheet(name: str, title: str, exhibit: str, tail: str) -> Sheet:
        made = book.sheet(name, title, "Each factor to ultimate is the product of the next factors down to its row.")
        made.fields(
            "Tail", [Calc(f"{exhibit}_tail", "Tail factor", FACTOR, tail, note="From the earlier years on Inputs")]
        )
        return made

    recoveries = sheet(
        "Exhibit 5", "Method 1, from two valuations", "exhibit_5", "1+recoveries_prior_years/recoveries_oldest_year"
    )
    to_come = _if_number("{exhibit_5_ultimate}", "{exhibit_5_ultimate}-{recoveries_latest}")
    reserve = amount_or_xx("exhibit_5_reserve", "Reserve", to_come, "(5) - (2)", strong=True)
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
        amount(
            "exhibit_6_ultimate",
            "Ultimate recoveries",
            "{exhibit_6_gross_ultimate}-{exhibit_6_net_ultimate}",
            "gross - net",
        ),
        amount(
            "exhibit_6_reserve", "Reserve", "{exhibit_6_ultimate}-{recoveries_latest}", "less received", strong=True
        ),
    ]
    amounts = "{net_paid_previous}+{recoveries_previous}", "{net_paid_latest}+{recoveries_latest}"
    _developed(gross, "Paid losses before recoveries", "exhibit_6_gross", *amounts, difference)


def add_exhibits_7_and_8(book: Template) -> None:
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
            accident_year("exhibit_7_year", "valued_year"),
            amount("exhibit_7_base", "Ultimate losses", "{statement_ultimate_losses}"),
            Calc(
                "exhibit_7_share",
                "Share received",
                percent(2),
                "IF(ISNUMBER({exhibit_5_to_ultimate}),1/{exhibit_5_to_ultimate},0)",
            ),
            Calc(
                "exhibit_7_unreported",
                "Share unreported",
                percent(2),
                'IF(unreported_decimals="",1-{exhibit_7_share},ROUND(1-{exhibit_7_share},unreported_decimals))',
                note="rounded",
            ),
            amount(
                "exhibit_7_reserve",
                "Reserve",
                "{exhibit_7_base}*{exhibit_7_unreported}*exhibit_7_expected_ratio",
                strong=True,
            ),
            amount("exhibit_7_ultimate", "Ultimate recoveries", "{recoveries_latest}+{exhibit_7_reserve}"),
            amount(
                "unrounded_reserve", "Reserve", "{exhibit_7_base}*(1-{exhibit_7_share})*unrounded_ratio", "not rounded"
            ),
        ],
        key="valued_year",
    )

    exhibits = dict(zip((5, 6, 7), METHODS, strict=True))
    columns: list[Entry] = [accident_year("exhibit_8_year", "valued_year")]
    for what in ("ultimate", "reserve"):
        columns += [
            amount_or_xx(f"compared_{what}_{n}", method, f"{{exhibit_{n}_{what}}}", what)
            for n, method in exhibits.items()
        ]
        book.define(f"exhibit_8_total_{what}", f"compared_{what}_5_total", f"compared_{what}_7_total")
    for n, method in exhibits.items():
        total = _if_number(f"exhibit_{n}_ultimate_total", f"exhibit_{n}_ultimate_total/exhibit_7_base_total")
        columns.append(
            Calc(
                f"compared_ratio_{n}",
                method,
                RATIO,
                _if_number(f"{{exhibit_{n}_ultimate}}", f"{{exhibit_{n}_ultimate}}/{{exhibit_7_base}}"),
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
