"""The cost of a day in Latimer's study: its past trend, and the trends that he projects."""

from workbooks.source.kit import (
    FRACTION,
    GENERAL,
    PLAIN,
    TEXT,
    Calc,
    Input,
    Labels,
    Sheet,
    Template,
    above,
    decimals,
    line,
    percent,
    whole,
)
from workbooks.source.papers.latimer_1961_experience import LIVES, MONEY, RATE

HISTORY, PERIODS = 40, 12
CURVE_YEARS = range(0, 71, 5)
TRENDS, SLOWINGS = [f"II({case})" for case in "abcdef"], [f"III({case})" for case in "abcd"]


def past(book: Template) -> None:
    sheet = book.sheet(
        "Past trend", "The cost of a day in the past", "As in the paper, a yearly rise is rounded to the cent."
    )
    rise = "ROUND(({trend_periods[0,$2]}-{trend_periods[0,$1]})/{trend_periods[0,$3]},2)"
    key = "trend_periods[0,$1]"
    sheet.table(
        "Chosen periods",
        PERIODS,
        [
            Input(
                "trend_periods",
                "Period",
                [MONEY, MONEY, PLAIN],
                above(0),
                width=3,
                headers=["First cost", "Last cost", "Years"],
                keep=True,
            ),
            Calc("period_increase", "Yearly rise", MONEY, rise, key=key),
            Calc(
                "period_increase_share",
                "As a share of",
                RATE,
                "{period_increase}/{trend_periods}",
                width=2,
                headers=["First cost", "Last cost"],
                key=key,
            ),
        ],
        room=True,
    )
    sheet.chart("National cost of a patient day", "cost_year", [line("national_day_cost", "Cost")], "Year", "Cost")
    sheet.fields("National costs", [Input("first_cost_year", "First year", PLAIN, whole(), value=1946, keep=True)])
    sheet.table(
        "National cost of a patient day",
        HISTORY,
        [
            Calc("cost_year", "Year", PLAIN, "first_cost_year+{i}-1"),
            Input("national_day_cost", "Cost", MONEY, above(0), keep=True),
            Calc("national_rise", "Rise", percent(1), "{national_day_cost}/{national_day_cost[-1]}-1", first='""'),
        ],
        key="national_day_cost",
        room=True,
        gaps=False,
    )
    book.define("national_increase", "national_rise[$2:]")


def future(book: Template) -> None:
    sheet = book.sheet(
        "Future trend", "The study's trends", "Assumptions II and III. Each rise is a share of the first year's cost."
    )
    sheet.table(
        "Steady rises",
        len(TRENDS),
        [
            Labels("trend_case", "Assumption", TEXT, TRENDS),
            Input("price_trend", "In price", percent(1), FRACTION, keep=True),
            Input("utilization_trend", "In use", percent(1), FRACTION, keep=True),
            Calc("case_trend", "Together", percent(1), "{price_trend}+{utilization_trend}"),
            Calc(
                "annual_increase_amount",
                "Yearly amount",
                decimals(5),
                "{case_trend}*{per_diem}",
                width=2,
                headers=LIVES,
            ),
        ],
    )
    slowing = Input("trend_slowing", "Yearly fall in the rise", RATE, FRACTION, keep=True)
    sheet.lines("Slowing", len(SLOWINGS), [slowing], header=SLOWINGS)
    sheet.fields("Base", [Input("valuation_year", "Year", PLAIN, whole(), keep=True)])
    sheet.lines("Years to show", 4, [Input("projection_years", "Year", PLAIN, whole(), keep=True)])

    # The paper's index has no floor, and may even turn negative.
    index = "1+{shown_trend}*{shown_years}*(1-{shown_slowing}*({shown_years}-1)/2)"
    slowings = Calc("shown_slowing", "", RATE, "{trend_slowing[j-1]}", first="0")
    floored = "{per_diem[$1]}*LIFE_COST_INDEX(shown_years,shown_trend,{trend_slowing[$-1]})"
    sheet.table(
        "Cost of a pensioner's day, under II(a) and II(f)",
        8,
        [
            Calc("shown_year", "Year", PLAIN, "INDEX(projection_years,INT(({i}+1)/2))"),
            Calc("shown_years", "Years ahead", PLAIN, "{shown_year}-valuation_year"),
            Calc("shown_trend", "First rise", percent(1), "IF(ISODD({i}),{case_trend[$1]},{case_trend[$-1]})"),
            Calc(
                "projected_day_cost",
                "With a slowing of",
                MONEY,
                f"{{per_diem[$1]}}*({index})",
                width=5,
                headers=slowings,
            ),
            Calc("floored_day_cost", "The last, if it never falls", MONEY, floored, spill=True),
        ],
    )
    example = "LIFE_COST_INDEX(example_year,{case_trend[$-1]},{trend_slowing[$3]})"
    years = Labels("example_year", "Years ahead", GENERAL, range(6))
    sheet.lines(
        "II(f) with III(c)", 6, [Calc("example_cost_index", "Index", decimals(4), example, spill=True)], header=years
    )
    _curves(sheet)


def _curves(sheet: Sheet) -> None:
    cost = "{per_diem[$1]}*(1+{case_trend[$3]}*{curve_years}*(1-{shown_slowing}*({curve_years}-1)/2))"
    cases = ["No slowing", *SLOWINGS]
    series = [line(f"curve_cost[:,${number}]", case) for number, case in enumerate(cases, 1)]
    sheet.chart("Cost of a pensioner's day, under II(c)", "curve_year", series, "Year", "Cost")
    sheet.table(
        "Cost of a pensioner's day, under II(c)",
        len(CURVE_YEARS),
        [
            Labels("curve_years", "Years ahead", PLAIN, CURVE_YEARS),
            Calc("curve_year", "Year", PLAIN, "valuation_year+{curve_years}"),
            Calc("curve_cost", "Assumption", MONEY, cost, width=len(cases), headers=cases),
        ],
    )
