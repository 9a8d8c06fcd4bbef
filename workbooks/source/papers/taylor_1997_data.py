"""Taylor (1997): the claims and the economic series, and the indexes that follow from them."""

from workbooks.source.kit import (
    PLAIN,
    WHOLE,
    Calc,
    Input,
    Sheet,
    Template,
    above,
    at_least,
    decimals,
    percent,
    whole,
)

SIZE = 15
PERIODS = 2 * SIZE - 1
AGES = range(SIZE)
# The experience year of a cell, counted from 1 at the first year of advance.
PERIOD = "({i}+{j}-1)"


def cohorts(name: str) -> Calc:
    return Calc(f"{name}_year", "Year of advance", PLAIN, "first_advance_year+{i}-1", key="loans_advanced")


def triangle(
    sheet: Sheet, name: str, title: str, format: str, formula: str, *, key: str = "claim_counts", total: str = ""
) -> None:
    """A block by year of advance and development year. `total` names its row totals. No key makes it one array."""
    block = Calc(name, "Development year", format, formula, width=SIZE, headers=AGES, key=key, spill=not key)
    totals = [Calc(total, "Total", format, f"SUM({{{name}[0,:]}})", key="loans_advanced", strong=True)] if total else []
    sheet.table(title, SIZE, [cohorts(name), *totals, block])


def add_claims(book: Template) -> None:
    sheet = book.sheet("Claims", "Loans and claims", "Appendix G. Leave a cell blank only if it was not observed.")
    sheet.table(
        "Claims in each year",
        SIZE,
        [
            cohorts("claims"),
            Input("loans_advanced", "Loans advanced", WHOLE, above(0)),
            Input("claim_counts", "Development year", WHOLE, at_least(0), width=SIZE, headers=AGES),
        ],
        room=True,
        gaps=False,
    )
    period = "ROW(claim_counts)-MIN(ROW(claim_counts))+claim_counts_headers+1"
    observed = f'IF(ISNUMBER(claim_counts),{period},"")'
    sheet.fields(
        "Experience years, counted from 1",
        [
            Calc("first_period", "First with data", PLAIN, f"MIN({observed})"),
            Calc("latest_period", "Latest with data", PLAIN, f"MAX({observed})"),
        ],
    )
    within = f"({period}>=first_period)*({period}<=latest_period)*(claim_counts_headers<=oldest_age)"
    blanks = f'SUMPRODUCT({within}*ISNUMBER(loans_advanced)*(claim_counts=""))'
    sheet.fields(
        "Cells within those years",
        [
            Calc("oldest_age", "Last development year", PLAIN, "MAX(ISNUMBER(claim_counts)*claim_counts_headers)"),
            Calc("blank_cells", "Blank cells", PLAIN, blanks),
            Input("unobserved_cells", "Cells not observed", PLAIN, whole(), value=None, optional=True),
        ],
    )
    book.check(
        "Claims: each blank cell was not observed",
        "blank_cells=N(unobserved_cells)",
        "Claims: a past cell is blank. Type 0 if it had no claims, or give the number of cells not observed",
    )
    book.check(
        "Inputs: the forecast runs as far as claims have been seen",
        "SUM(IF(ISNUMBER(claim_counts),claim_counts*(claim_counts_headers>last_age),0))=0",
        "Inputs: there have been claims after the last development year, so the forecast stops too soon",
    )


def add_economy(book: Template) -> None:
    sheet = book.sheet("Economy", "Economic series", "Appendix F and Section 3.3.")
    sheet.table(
        "At each year's end, from two years before the first advance",
        PERIODS + 2,
        [
            Calc("economy_year", "Year", PLAIN, "first_advance_year+{i}-3", key="average_weekly_earnings"),
            Input("average_weekly_earnings", "Average earnings", decimals(2), above(0)),
            Input("consumer_price_index", "Consumer prices", decimals(1), above(0)),
            Input("mortgage_rate", "Mortgage rate", percent(2), above(0, 1), note="effective"),
        ],
        room=True,
        gaps=False,
    )
    sheet.table(
        "From the first advance",
        PERIODS,
        [
            Calc("housing_year", "Year", PLAIN, "first_advance_year+{i}-1", key="housing_price_index"),
            Input("housing_price_index", "House prices", decimals(1), above(0), note="year to 30 June"),
        ],
        room=True,
        gaps=False,
        beside=True,
    )
    book.check(
        "Economy: the series end with the claims",
        "AND(COUNT(housing_price_index)=latest_period,COUNT(mortgage_rate)=latest_period+2)",
        "Economy: each series must run to the latest experience year on Claims, and stop there",
    )

    def indexed(name: str, label: str, base: str, series: str) -> Calc:
        return Calc(name, label, decimals(2), f"{base}*{{{series}}}/INDEX({series},base_row)")

    sheet = book.sheet("Affordability", "Home affordability", "Appendix F and Section 3.2.")
    sheet.fields(
        "The base year",
        [
            Input("budget_base_year", "Year of the budget", PLAIN, whole(1)),
            Input("mortgage_term_years", "Term of a loan, in years", PLAIN, above(0), keep=True),
            Input("payments_per_year", "Repayments a year", PLAIN, whole(1), value=52, keep=True),
            Calc("base_row", "Its row below", PLAIN, "MATCH(budget_base_year,economy_year,0)"),
        ],
    )
    sheet.fields(
        "A household's budget then",
        [
            Input("base_gross_income", "Gross income", decimals(2), above(0)),
            Input("base_tax", "Tax", decimals(2), at_least(0)),
            Input("base_consumer_expenditure", "Consumer spending", decimals(2), at_least(0)),
            Input("base_mortgage_instalment", "Mortgage instalment", decimals(2), at_least(0)),
        ],
        beside=True,
    )
    repayment = "((1+{mortgage_rate})^(1/payments_per_year)-1)/(1-(1+{mortgage_rate})^-mortgage_term_years)"
    sheet.table(
        "The budget at each year's end",
        PERIODS + 2,
        [
            Calc("budget_year", "Year", PLAIN, "{economy_year}"),
            Calc(
                "repayment",
                "Repayment on a loan of a week's pay",
                decimals(4),
                f"{{average_weekly_earnings}}*{repayment}",
            ),
            indexed("income", "Gross income", "base_gross_income", "average_weekly_earnings"),
            indexed("tax", "Tax", "base_tax", "average_weekly_earnings"),
            indexed("spending", "Consumer spending", "base_consumer_expenditure", "consumer_price_index"),
            indexed("instalment", "Mortgage instalment", "base_mortgage_instalment", "repayment"),
            Calc("residual_income", "Residual income", decimals(2), "{income}-{tax}-{spending}-{instalment}"),
            Calc("residual_income_share", "Share of income", percent(3), "{residual_income}/{income}"),
            Calc(
                "affordability",
                "Index at mid-year",
                decimals(1),
                "100*SUM({residual_income_share[-1:0]})/SUM({residual_income_share[$1:$2]})",
                first='""',
                strong=True,
            ),
        ],
        key="economy_year",
    )
    book.define("household_budget", "income", "residual_income")
    book.define("home_affordability_index", "affordability[$2:]")
    book.check(
        "Affordability: the household has income left in every year",
        "MIN(residual_income)>0",
        "Affordability: the residual income is not above 0 in some year, so the index has no meaning",
    )
