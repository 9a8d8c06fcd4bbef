"""The experience in Latimer's study: the census, and the first year's cost."""

from workbooks.source.kit import (
    PLAIN,
    TEXT,
    WHOLE,
    Calc,
    Input,
    Labels,
    Template,
    above,
    at_least,
    decimals,
    percent,
    whole,
)

AGES, CENSUS_ROWS = 121, 60
MONEY, RATE = decimals(2), percent(2)
LIVES, KINDS = ["Pensioner", "Spouse"], ["Retired", "Disabled"]
OLDEST_GROUP = 80


def census(book: Template) -> None:
    def by_kind(name: str, label: str, formula: str, first: str = "") -> Calc:
        return Calc(
            name, label, WHOLE, formula, first_across=first, width=2, headers=KINDS, total="sum", key="pensioner_age"
        )

    def at_age(column: str) -> str:
        return f"{{pensioner_count}}*SUMIF(table_age,{{pensioner_age}},{column})"

    married = "*SUMIF(table_age,{pensioner_age},married_share)"
    middle = f"MIN(5*INT({{pensioner_age}}/5),{OLDEST_GROUP})+2"
    book.sheet("Census", "The study's pensioners", "The days are each row's total, from the table on Days.").table(
        "Pensioners by age and kind of pension",
        CENSUS_ROWS,
        [
            Input("pensioner_age", "Age", PLAIN, whole(), optional=True),
            Input(
                "pensioner_count",
                "Pensioners",
                WHOLE,
                at_least(0),
                width=2,
                headers=KINDS,
                total="sum",
                total_name="pensioner_total",
                optional=True,
            ),
            by_kind("own_days", "Their days", at_age("disabled_pensioner_days"), at_age("age_pensioner_days")),
            by_kind(
                "spouse_days",
                "Spouses' days",
                at_age("disabled_spouse_days") + married,
                at_age("age_spouse_days") + married,
            ),
            by_kind("spouses", "Spouses", "{pensioner_count}" + married),
            Calc("group_middle", "Group's age", PLAIN, middle, key="pensioner_age"),
            by_kind(
                "group_spouses",
                "Spouses, at that age",
                "{pensioner_count}*SUMIF(table_age,{group_middle},married_share)",
            ),
        ],
        room=True,
    )
    book.check(
        "Census: every pensioner's age is on Days",
        'SUMPRODUCT((pensioner_count>0)*ISNUMBER(own_days)*(own_days<>0))=COUNTIF(pensioner_count,">0")',
        "Census: a row has no age, or Days has no days for that age and kind of pension",
    )
    book.check(
        "Census: the middle age of every group is on Days",
        'COUNTIF(spouses,">0")<=COUNTIF(group_spouses,">0")',
        "Census: Days has no share married at the middle age of a five-year group",
    )

    sheet = book.sheet("Employees", "The study's employees", "Table 2 and the active census.")
    hired = ["Under 20", *(f"{age}-{age + 4}" for age in range(20, 60, 5))]
    service = ["0", "1", "2", "3", "4", "5-9", "10-14"]
    sheet.table(
        "Under 15 years of service",
        len(hired),
        [
            Labels("hired_at", "Age at hire", TEXT, hired),
            Input(
                "employee_census",
                "Years of service",
                WHOLE,
                at_least(0),
                width=len(service),
                headers=service,
                total="sum",
                total_name="census_by_service",
                keep=True,
            ),
            Calc("under_five", "Under 5", WHOLE, "SUM({employee_census[0,$1:$5]})", total="sum"),
            Calc("under_fifteen", "Under 15", WHOLE, "SUM({employee_census[0,:]})", total="sum"),
        ],
    )
    book.define("census_by_entry_age", "under_five", "under_fifteen")
    wed = "{active_count}*SUMIF(table_age,{active_age},married_share)"
    attained = [f"{age}-{age + 4}" for age in range(32, 77, 5)]
    long_service = Input("long_service_employees", "Employees", WHOLE, at_least(0), keep=True)
    sheet.lines("15 years or more, by present age", len(attained), [long_service], header=attained)
    sheet.fields(
        "All service", [Calc("employee_total", "Employees", WHOLE, "SUM(employee_census,long_service_employees)")]
    )
    sheet.table(
        "Spouses of employees",
        20,
        [
            Input("active_age", "Middle age", PLAIN, whole(), keep=True),
            Input("active_count", "Employees", WHOLE, at_least(0), keep=True),
            Calc(
                "active_spouses",
                "Spouses",
                WHOLE,
                f'IF(COUNTIF(table_age,{{active_age}})=0,"not on Days",{wed})',
                key="active_age",
            ),
        ],
        room=True,
    )


def _over(amount: str, lives: str) -> str:
    """The census may be left empty."""
    return f'IF({lives}=0,"",{amount}/{lives})'


def first_year(book: Template) -> None:
    def average(name: str, label: str, kinds: str) -> Calc:
        own, spouse = (
            _over(f"SUM({{{days}_total[{kinds}]}})", f"SUM({{{lives}_total[{kinds}]}})")
            for days, lives in (("own_days", "pensioner"), ("spouse_days", "spouses"))
        )
        return Calc(name, label, decimals(3), spouse, first=own)

    def weighted(premiums: str) -> str:
        single, couple, everyone = f"{{{premiums}[$1]}}", f"{{{premiums}[$2]}}", "SUM(pensioner_total)"
        return _over(f"({single}*{everyone}+({couple}-{single})*married_pensioners)", everyone)

    sheet = book.sheet("First year", "The study's first-year cost", "From the text of the paper.")
    sheet.lines(
        "Days a year",
        2,
        [
            average("age_pensioner_average_days", "Average, age pensions", "$1"),
            average("average_days", "Average, all pensions", ":"),
            Input("study_days", "In the industry's study", decimals(3), above(0), keep=True),
            Input("selected_days", "Selected, age pensions", decimals(3), above(0), keep=True),
            Calc("utilization_scale_up", "Selected above the study", RATE, "{selected_days}/{study_days}-1"),
            Input("premium_days", "Used in the premium", decimals(3), above(0), keep=True),
            Calc(
                "monthly_cost",
                "Monthly cost, with expenses",
                decimals(3),
                "{premium_days}*{per_diem}*(1+expense_load)/12",
            ),
        ],
        header=LIVES,
    )
    sheet.fields(
        "The company's experience",
        [
            Input("day_cost_1959", "Last year's payment for a day", MONEY, above(0), keep=True),
            Input(
                "married_pensioners",
                "Pensioners with a spouse",
                WHOLE,
                at_least(0),
                note="Of those on Census",
                keep=True,
            ),
            Input("active_premium", "Monthly premium, in service", decimals(3), above(0), keep=True),
            Input("maternity_child_share", "Maternity and children in it", RATE, at_least(0, 0.99), keep=True),
        ],
    )
    book.check(
        "First year: those with a spouse are among the pensioners on Census",
        "OR(SUM(pensioner_total)=0,married_pensioners<=SUM(pensioner_total))",
        "First year: more pensioners have a spouse than there are on Census",
    )
    factors = Input("day_cost_factors", "Factor", decimals(4), above(0), keep=True)
    step = "IF({j}<=2,ROUND({day_cost_steps[-1]}*{day_cost_factors},2),{day_cost_steps[-1]}*{day_cost_factors})"
    steps = Calc(
        "day_cost_steps",
        "Cost; the first two to the cent",
        decimals(3),
        step,
        first="ROUND(day_cost_1959*{day_cost_factors},2)",
        last="{day_cost_steps[-2]}*{day_cost_factors}",
    )
    sheet.lines("Cost of a day", 5, [factors, steps], header=["No maternity", "Adults", "Over 65", "Men", "Women"])
    monthly = Calc(
        "monthly_premium",
        "Monthly premium",
        decimals(3),
        "SUM(monthly_cost)",
        first="{monthly_cost[$1]}",
        last=weighted("monthly_premium"),
    )
    sheet.lines("Self-insured", 3, [monthly], header=["Single", "Couple", "Weighted"])
    quoted = Input("quoted_premium", "Monthly premium", decimals(3), above(0), keep=True)
    sheet.lines("As quoted", 2, [quoted], header=["Single", "Couple"])
    sheet.fields(
        "Against those in service",
        [
            Calc("quoted_composite_premium", "Quotation, weighted", decimals(3), weighted("quoted_premium")),
            Calc(
                "active_adult_premium",
                "In service, adults only",
                decimals(3),
                "active_premium*(1-maternity_child_share)",
            ),
            Calc(
                "pensioner_to_active_ratio",
                "Ratio",
                MONEY,
                "quoted_composite_premium/active_adult_premium",
                key="quoted_composite_premium",
            ),
        ],
    )
    starts = [0, *range(50, OLDEST_GROUP + 1, 5)]
    older = 'SUMIF(pensioner_age,">="&{group_start},{group_spouses[:,0]})'
    within = older + '-SUMIF(pensioner_age,">="&{group_start[1]},{group_spouses[:,0]})'
    spouses = Calc(
        "pensioner_spouses", "Spouses of the", WHOLE, f"ROUND({within},6)", last=older, width=2, headers=KINDS
    )
    sheet.table("Pensioners' spouses", len(starts), [Labels("group_start", "From age", PLAIN, starts), spouses])
