"""Latimer (1961): prefunding hospital benefits for retired employees."""

import math

from workbooks.source.kit import (
    FRACTION,
    PLAIN,
    TEXT,
    WHOLE,
    Calc,
    Input,
    Labels,
    Spill,
    Template,
    above,
    at_least,
    decimals,
    line,
    one_of,
    whole,
)
from workbooks.source.kit.items import Valid
from workbooks.source.papers import latimer_1961_experience as experience
from workbooks.source.papers import latimer_1961_results as results
from workbooks.source.papers import latimer_1961_trends as trends
from workbooks.source.papers.latimer_1961_experience import AGES, LIVES, MONEY, RATE
from workbooks.source.papers.latimer_1961_results import BASES, funding_rates

NAME = "1961-latimer-retiree-hospital-costs"
GROUPS, CHARTED_YEARS = 200, 60
# Age, age at entry, and number.
INVENTED_MEMBERS = [
    (27, 24, 90),
    (35, 26, 140),
    (42, 28, 210),
    (49, 30, 190),
    (56, 31, 120),
    (62, 33, 50),
    (68, 30, 70),
]


def build() -> Template:
    book = Template(
        NAME,
        title="Hospital benefits for retirees",
        job="Value retirees' hospital benefits with a slowing trend, and find the yearly cost of funding them",
        topic="Finance",
        method=[
            "A year's claim cost is the days in hospital at that age, times the cost of a day, for the pensioner and "
            "any spouse. It rises by a trend that may slow. The entry-age normal cost would fund it from hire to "
            "retirement. What that leaves is the past service cost, which is carried at interest, amortized, or paid "
            "off at the fastest rate allowed.",
        ],
        use=[
            "For your own plan, fill Inputs, Days, Life table and Members, and read Valuation.",
            "The sheets from Study inputs on are the paper's study. Results and Trend costs only rescale the valuation "
            "entered there; they do not follow Members. Clear Census if you do not need it.",
        ],
        caveats=[
            "The paper prints neither its service table nor its mortality, so Valuation cannot repeat its figures. "
            "The samples on Life table and Members are invented. Its costs on a rising payroll are not reproduced.",
            "Valuation has one retirement age and no disability pensioners. Costs and contributions fall at mid-year, "
            "and a spouse is covered only while the pensioner lives. It is not an accounting valuation.",
            "The paper's trends are simple, add price to use, and slow without a floor, so costs fall in the end. Its "
            "past service is paid continuously, though its text says monthly.",
        ],
    )
    _inputs(book)
    _tables(book)
    _valuation(book)
    results.inputs(book)
    experience.census(book)
    experience.first_year(book)
    trends.past(book)
    trends.future(book)
    results.level_costs(book)
    results.trend_costs(book)
    return book


def _inputs(book: Template) -> None:
    def setting(name: str, label: str, valid: Valid, value: float, note: str = "") -> Input:
        return Input(name, label, RATE, valid, value=value, note=note, keep=True)

    sheet = book.sheet("Inputs", subtitle="The plan and its basis. Its tables are on Days, Life table and Members.")
    sheet.lines("This year's cost", 2, [Input("per_diem", "A day in hospital", MONEY, above(0))], header=LIVES)
    sheet.fields(
        "Funding",
        [
            Input("average_pay", "Average yearly pay", WHOLE, above(0)),
            Input("expense_load", "Expense load on claims", RATE, FRACTION, keep=True),
            Input("amortization_years", "Years to amortize past service", PLAIN, above(0), keep=True),
            Input("maximum_funding_rate", "Fastest yearly share of it", RATE, above(0, 1), keep=True),
        ],
    )
    sheet.fields(
        "Basis of Valuation",
        [
            Input("retirement_age", "Retirement age", PLAIN, whole(1), value=65, keep=True),
            setting("plan_interest", "Interest rate", above(0, 1), 0.03),
            setting("plan_trend", "First year's rise in cost", FRACTION, 0.08, "Price and use together"),
            setting("plan_slowing", "Yearly slowing", FRACTION, 0.02, "As a share of the first rise"),
            setting("plan_floor", "Rise at which slowing stops", above(-1, 1), 0),
            Input("plan_rises", "The rises are", TEXT, one_of("simple", "compound"), value="simple", keep=True),
            setting(
                "pay_growth", "Yearly rise in the normal cost", above(-1, 1), 0, "That of pay, for a level share of pay"
            ),
        ],
    )


def _tables(book: Template) -> None:
    days = [
        Input(f"{kind}_{life.lower()}_days", f"{life}'s days", MONEY, at_least(0, 366), note=note, optional=True)
        for life in LIVES
        for kind, note in (("disabled", "disability"), ("age", "age pension"))
    ]
    sheet = book.sheet(
        "Days",
        "Days in hospital a year",
        "Table 1, by the pensioner's age. Leave the spouses' columns empty if they are not covered.",
    )
    share = Input("married_share", "Share married", RATE, FRACTION)
    sheet.table("By age", AGES, [Input("table_age", "Age", PLAIN, whole()), share, *days], room=True)
    book.check(
        "Days: no age is listed twice",
        "SUMPRODUCT(COUNTIF(table_age,table_age)*ISNUMBER(table_age))=COUNT(table_age)",
        "Days: an age is listed twice",
    )

    ages = range(20, 111)
    mortality = [*(round(1 - math.exp(-0.0007 - 0.00005 * 1.1**age), 5) for age in ages[:-1]), 1]
    withdrawal = [round(max(55 - age, 0) * 0.002, 3) for age in ages]
    pensioner, married, spouse = (
        f"SUMIF(table_age,{{life_age}},{column})"
        for column in ("age_pensioner_days", "married_share", "age_spouse_days")
    )
    cost = f"({{life_age}}>=retirement_age)*({pensioner}*{{per_diem[$1]}}+{married}*{spouse}*{{per_diem[$2]}})"
    sheet = book.sheet("Life table", subtitle="The sample is invented. Give every age, and end with a death rate of 1.")
    sheet.table(
        "Yearly rates",
        AGES,
        [
            Input("life_age", "Age", PLAIN, whole(), value=ages, rising=True),
            Input("life_mortality", "Death", decimals(5), FRACTION, value=mortality),
            Input("life_withdrawal", "Leaving", decimals(5), FRACTION, value=withdrawal),
            Calc("life_cost", "Claim cost", MONEY, cost, note="with spouse", key="life_age"),
        ],
        room=True,
        gaps=False,
    )
    book.check(
        "Life table: it has every age, and closes",
        "AND(MAX(life_age)-MIN(life_age)=COUNT(life_age)-1,MAX(life_mortality)=1)",
        "Life table: give every age, and end with a death rate of 1",
    )
    index = "LIFE_COST_INDEX(index_year,plan_trend,plan_slowing,plan_floor,plan_rises)"
    years = Labels("index_year", "Years ahead", PLAIN, range(AGES))
    sheet = book.sheet("Trend", "Your plan's trend", "The cost level of each year to come.")
    first_years = [line(f"cost_index[:${CHARTED_YEARS + 1}]", "Index")]
    sheet.chart("The trend in cost", f"index_year[:${CHARTED_YEARS + 1}]", first_years, "Years ahead", "Index")
    sheet.table("Cost index", AGES, [years, Calc("cost_index", "Index", decimals(3), index, spill=True)])
    book.check(
        "Days: there is a cost for every age in retirement",
        "SUMPRODUCT(ISNUMBER(life_age)*(life_age>=retirement_age)*(SUMIF(table_age,life_age,age_pensioner_days)=0))=0",
        "Days: give an age pensioner's days for every age of Life table from the retirement age",
    )
    book.check(
        "Days: spouses, if they are covered, have days at every age in retirement",
        'OR(COUNT(age_spouse_days)=0,SUMPRODUCT((table_age>=retirement_age)*(married_share>0)*(age_spouse_days=""))=0)',
        "Days: an age pensioner's spouse has a blank at an age in retirement. Give 0 if there is no cover then",
    )

    age, entry, count = zip(*INVENTED_MEMBERS, strict=True)
    valued = {"value": "Benefit value", "normal": "Normal cost", "annuity": "Annuity", "past": "Past service"}
    sheet = book.sheet("Members", subtitle="The sample is invented. Those at the retirement age or above are retired.")
    funding = (
        "LIFE_ENTRY_AGE_FUNDING(member_age,member_entry_age,retirement_age,life_age,life_mortality,life_cost,"
        "plan_interest,{},life_withdrawal,pay_growth)"
    )
    sheet.table(
        "Employees and pensioners, and the values for one of each",
        GROUPS,
        [
            Input("member_age", "Age", PLAIN, whole(), value=age),
            Input("member_entry_age", "Age at hire", PLAIN, whole(), value=entry),
            Input("member_count", "Number", WHOLE, at_least(0), value=count),
            *(
                Spill(
                    funding.format(index),
                    [Calc(f"{basis}_{n}", label, MONEY, note=note) for n, label in valued.items()],
                )
                for basis, index, note in (("flat", "", "no trend"), ("trended", "cost_index", "with trend"))
            ),
        ],
        room=True,
    )


def _valuation(book: Template) -> None:
    def total(name: str, label: str, column: str) -> Calc:
        trended, flat = (f"SUMPRODUCT(member_count,{basis}_{column})" for basis in ("trended", "flat"))
        return Calc(name, label, WHOLE, trended, first=flat)

    def cost(name: str, label: str, column: int) -> Calc:
        formula = (
            f"(1+expense_load)*({{plan_normal_cost[${column}]}}+{{plan_funding_rate}}*{{plan_past_service[${column}]}})"
        )
        return Calc(name, label, WHOLE, formula, strong=column == 2)

    sheet = book.sheet("Valuation", "Your plan's valuation", "The entry-age normal method, on Members.")
    sheet.lines(
        "Before expenses",
        2,
        [
            total("plan_benefit_value", "Value of benefits", "value"),
            total("plan_past_service", "Past service cost", "past"),
            total("plan_normal_cost", "This year's normal cost", "normal"),
        ],
        header=["No trend", "With trend"],
    )
    active = 'SUMIF(member_age,"<"&retirement_age,member_count)'
    sheet.fields("In service", [Calc("plan_employees", "Employees", WHOLE, active)])
    sheet.lines(
        "This year's cost, with expenses",
        len(BASES),
        [
            funding_rates("plan_funding_rate", "plan_interest"),
            cost("plan_flat_cost", "With no trend", 1),
            cost("plan_cost", "With trend", 2),
            Calc("plan_cost_each", "For each employee", MONEY, 'IF(plan_employees=0,"",{plan_cost}/plan_employees)'),
            Calc("plan_pay_share", "Share of pay", RATE, "{plan_cost_each}/average_pay", key="plan_cost_each"),
        ],
        header=list(BASES.values()),
    )
    days = [line("age_pensioner_days", "Age pensioner"), line("age_spouse_days", "Age pensioner's spouse")]
    days += [
        line("disabled_pensioner_days", "Disability pensioner"),
        line("disabled_spouse_days", "Disability pensioner's spouse"),
    ]
    sheet.chart("Days in hospital", "table_age", days, "Pensioner's age", "Days a year")
