"""Fleming (1986): a subsidiary's statements, and its loss triangle, in the parent's currency."""

from collections.abc import Sequence

from workbooks.source.kit import (
    PLAIN,
    Calc,
    Entry,
    Input,
    Sheet,
    Template,
    above,
    decimals,
    line,
    whole,
)
from workbooks.source.papers.fleming_1986_illustrations import AMOUNT, RATE, add_illustrations, amount

NAME = "1986-fleming-foreign-exchange"
YEARS, ORIGINS = 12, 15
METHODS = {"booked": "As booked", "restated": "Restated", "origin": "At each year's rate"}
# Invented, but for the first accident year and the first three years' rates, which are the paper's.
PAID = [[0, 0, 60, 60, 60], [5, 20, 52, 66], [6, 24, 58], [6, 25], [8]]
OUTSTANDING = [[40, 50, 0, 0, 0], [40, 37, 13, 1], [44, 39, 14], [47, 41], [50]]
CLOSING_RATES, AVERAGE_RATES = [0.5, 0.25, 0.5, 0.56, 0.62], [0.75, 0.375, 0.375, 0.53, 0.59]


def build() -> Template:
    book = Template(
        NAME,
        title="Foreign exchange",
        job="Translate a subsidiary's statements, and show loss development apart from exchange movements",
        topic="Finance",
        method=[
            "By the current rate method, assets and liabilities are translated at the closing rate, and income at the "
            "year's average rate. Capital stays at the opening rate. The difference is a translation adjustment, which "
            "goes to equity and not through income.",
            "A loss triangle as booked mixes development with exchange movements. Restating every cell at the latest "
            "rate takes them out. So does one rate for each accident year, but only within that year.",
        ],
        use=[
            "Put the subsidiary's opening balances, rates and yearly amounts on Inputs, and read Statements. Give true "
            "weighted average rates where you have them.",
            "Put a paid and an outstanding triangle, with their rates, on Triangles, and read Development. The two "
            "parts are independent: leave the sample in one that you do not need.",
        ],
        caveats=[
            "The scan has lost Exhibits 11 to 13. The sample triangle is invented, but for its first accident year, "
            "which is the paper's policy.",
            "The statements have no dividends, new capital or investment income, and other assets do not change. The "
            "method is that of FASB 52 as the paper gives it.",
        ],
    )
    _inputs(book)
    _statements(book)
    _triangles(book)
    _development(book)
    add_illustrations(book)
    return book


def _inputs(book: Template) -> None:
    subtitle = "Amounts are in the subsidiary's currency. A rate is the parent's currency for one unit of it."
    sheet = book.sheet("Inputs", subtitle=subtitle)
    sheet.fields("Start", [Input("opening_year", "Year of the opening balances", PLAIN, whole(1), value=1980)])
    sheet.lines(
        "Opening balances",
        4,
        [Input("opening_balances", "At the year's end", AMOUNT)],
        header=["Cash", "Other assets", "Outstanding losses", "Capital"],
    )
    sheet.table(
        "Each later year",
        YEARS,
        [
            Calc("flow_year", "Year", PLAIN, "opening_year+{i}", key="earned_premium"),
            Input("earned_premium", "Premium earned and collected", AMOUNT),
            Input("incurred_losses", "Losses incurred", AMOUNT),
            Input("paid_losses", "Losses paid", AMOUNT),
            Input("average_rates", "Average rate", RATE, above(0), note="optional", value=[], optional=True),
        ],
        room=True,
        gaps=False,
    )
    sheet.table(
        "Rates",
        YEARS + 1,
        [
            Calc("rate_year", "End of year", PLAIN, "opening_year+{i}-1", key="year_end_rates"),
            Input("year_end_rates", "Rate", RATE, above(0)),
        ],
        room=True,
        gaps=False,
        beside=True,
    )
    book.check(
        "Inputs: there is an opening rate, and one for each later year",
        "COUNT(year_end_rates)=COUNT(earned_premium)+1",
        "Inputs: give the opening rate, then one rate for each later year",
    )


def _statements(book: Template) -> None:
    sheet = book.sheet("Statements", "The subsidiary's statements", "Exhibits 5 to 10.")

    def balance_sheet(title: str, prefix: str, entries: Sequence[Entry]) -> None:
        header = Calc(f"{prefix}_year", "End of year", PLAIN, "{rate_year}")
        sheet.lines(title, YEARS + 1, entries, header=header, key="rate_year")

    def statement(title: str, prefix: str, entries: Sequence[Entry]) -> None:
        sheet.lines(title, YEARS, entries, header=Calc(f"{prefix}_year", "Year", PLAIN, "{flow_year}"), key="flow_year")

    balance_sheet(
        "Exhibit 5. Balance sheet in its own currency",
        "local",
        [
            amount("other_assets", "Other assets", "{opening_balances[$2]}"),
            amount("cash", "Cash", "{cash[-1]}+{earned_premium[-1]}-{paid_losses[-1]}", "{opening_balances[$1]}"),
            amount("assets", "Total assets", "{other_assets}+{cash}", strong=True),
            amount(
                "outstanding",
                "Outstanding losses",
                "{outstanding[-1]}+{incurred_losses[-1]}-{paid_losses[-1]}",
                "{opening_balances[$3]}",
            ),
            amount("retained", "Retained earnings", "{equity}-{opening_balances[$4]}"),
            amount("equity", "Equity, with capital", "{assets}-{outstanding}", strong=True),
        ],
    )
    average = 'IF({average_rates}="",AVERAGE({year_end_rates},{year_end_rates[1]}),{average_rates})'
    statement(
        "Exhibit 6. Income in the parent's currency",
        "income",
        [
            Calc("exhibit_6_average_rate", "Average rate", RATE, average),
            amount("translated_premium", "Earned premium", "{earned_premium}*{exhibit_6_average_rate}"),
            amount("translated_losses", "Incurred losses", "{incurred_losses}*{exhibit_6_average_rate}"),
            amount("translated_income", "Net income", "{translated_premium}-{translated_losses}", strong=True),
        ],
    )
    statement(
        "Exhibits 7 to 9. Translation adjustment",
        "adjustment",
        [
            amount("income", "Net income, own currency", "{earned_premium}-{incurred_losses}"),
            amount("on_income", "Adjustment on it", "{income}*({year_end_rates[1]}-{exhibit_6_average_rate})"),
            amount("opening_equity", "Opening equity, own currency", "{equity}"),
            amount("on_equity", "Adjustment on it", "{opening_equity}*({year_end_rates[1]}-{year_end_rates})"),
            amount("adjustment", "Total adjustment", "{on_income}+{on_equity}", strong=True),
        ],
    )
    balance_sheet(
        "Exhibit 10. Balance sheet in the parent's currency",
        "translated",
        [
            Calc("closing_rate", "Closing rate", RATE, "{year_end_rates}"),
            amount("translated_cash", "Cash", "{cash}*{closing_rate}"),
            amount("translated_other", "Other assets", "{other_assets}*{closing_rate}"),
            amount("translated_assets", "Total assets", "{translated_cash}+{translated_other}", strong=True),
            amount("translated_outstanding", "Outstanding losses", "{outstanding}*{closing_rate}"),
            amount("translated_capital", "Capital", "{opening_balances[$4]}*{closing_rate[$1]}"),
            amount(
                "translated_retained",
                "Retained earnings",
                "{translated_retained[-1]}+{translated_income[-1]}",
                "{retained}*{closing_rate}",
            ),
            amount("adjustment_to_date", "Adjustment to date", "{adjustment_to_date[-1]}+{adjustment[-1]}", "0"),
            amount(
                "translated_equity",
                "Equity",
                "{translated_capital}+{translated_retained}+{adjustment_to_date}",
                strong=True,
            ),
        ],
    )
    book.define("exhibit_5_balance_sheet", "cash", "equity")
    book.define("exhibit_6_income", "translated_premium", "translated_income")
    book.define("exhibits_7_to_9_adjustment", "on_income", "adjustment")
    book.define("exhibit_10_balance_sheet", "translated_cash", "translated_equity")
    difference = "translated_assets-translated_outstanding-translated_equity"
    book.check(
        "Statements: the translated balance sheets balance",
        f"MAX(IF(ISNUMBER(translated_equity),ABS({difference}),0))<=1E-9*MAX(MAX(translated_assets),1)",
        "Statements: a translated balance sheet does not balance",
    )


def _triangles(book: Template) -> None:
    sheet = book.sheet("Triangles", "Losses in the subsidiary's currency", "The sample is invented: see About.")
    ages = range(1, ORIGINS + 1)
    sheet.fields("Start", [Input("first_accident_year", "First accident year", PLAIN, whole(1), value=1981)])
    sheet.lines(
        "Rates",
        ORIGINS,
        [
            Input("triangle_closing_rates", "Closing rate", RATE, above(0), value=CLOSING_RATES),
            Input("triangle_average_rates", "Average rate", RATE, above(0), value=AVERAGE_RATES),
        ],
        header=Calc("triangle_rate_year", "Year", PLAIN, "first_accident_year+{j}-1"),
        room=True,
        gaps=False,
    )
    for name, title, values in (("paid", "Cumulative paid", PAID), ("outstanding", "Outstanding", OUTSTANDING)):
        sheet.table(
            title,
            ORIGINS,
            [
                Calc(
                    f"{name}_year",
                    "Accident year",
                    PLAIN,
                    f'IF(COUNT({{{name}_triangle[0,:]}}),first_accident_year+{{i}}-1,"")',
                ),
                Input(f"{name}_triangle", "Year of development", AMOUNT, width=ORIGINS, headers=ages, value=values),
            ],
            room=True,
            gaps=False,
        )


def _triangle(sheet: Sheet, name: str, title: str, formula: str) -> None:
    block = Calc(name, "Year of development", AMOUNT, formula, spill=True, width=ORIGINS, headers=range(1, ORIGINS + 1))
    sheet.table(title, ORIGINS, [Calc(f"{name}_year", "Accident year", PLAIN, "{paid_year}"), block])


def _development(book: Template) -> None:
    sheet = book.sheet("Translated", "Incurred losses in the parent's currency", "The three methods of the paper.")
    for method, title in METHODS.items():
        rates = "triangle_closing_rates,triangle_average_rates"
        _triangle(sheet, method, title, f'TRI_TRANSLATION(paid_triangle,{rates},outstanding_triangle,"{method}")')

    sheet = book.sheet(
        "Development", "Development and exchange movements", "In the parent's currency. Restated is at the latest rate."
    )
    sheet.table(
        "Change in incurred losses since the accident year's end",
        ORIGINS,
        [
            Calc("split_year", "Accident year", PLAIN, "{paid_year}"),
            Calc("first_booked", "First booked", AMOUNT, "{booked[0,$1]}", total="sum"),
            Calc(
                "true_development",
                "Development",
                AMOUNT,
                "INDEX({restated[0,:]},COUNT({restated[0,:]}))-{restated[0,$1]}",
                note="restated",
                total="sum",
                strong=True,
            ),
            Calc(
                "exchange_movement",
                "Exchange movements",
                AMOUNT,
                "{latest_booked}-{first_booked}-{true_development}",
                total="sum",
                strong=True,
            ),
            Calc("latest_booked", "Latest booked", AMOUNT, "TRI_LATEST(booked)", spill=True, total="sum"),
        ],
        key="paid_year",
    )
    sheet.table(
        "Age-to-age factors, by volume",
        ORIGINS - 1,
        [
            Calc("factor_age", "From year", PLAIN, "{i}", key="booked_factors"),
            *(
                Calc(f"{method}_factors", title, decimals(3), f"TRANSPOSE(TRI_FACTORS({method}))", spill=True)
                for method, title in METHODS.items()
            ),
        ],
        beside=True,
    )
    sheet.note("The restated factors are those of the subsidiary's own currency. Project with these.")
    series = [line("true_development", "Development"), line("exchange_movement", "Exchange movements")]
    sheet.chart("Why the booked losses changed", "split_year", series, "Accident year", "Change")
