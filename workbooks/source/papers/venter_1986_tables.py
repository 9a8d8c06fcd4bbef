"""The sheets of Venter and Gillam's template that describe the people: dependants, ages, wages and decrements."""

from workbooks.source.kit import (
    ANY_TEXT,
    FRACTION,
    GENERAL,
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

HOUSEHOLDS, AGE_GROUPS, DISABLED_GROUPS, BANDS, AGES, REMARRIAGE_AGES, SELECT_YEARS = 16, 6, 16, 10, 121, 90, 5
COUNT = at_least(0)
# Table 7's rows: spouse, children, parents, and the children's mean ages from Table 3.
_HOUSEHOLDS = {
    "Widow alone": (1, 0, 0, []),
    "Widow, 1 child": (1, 1, 0, [5, 8, 10, 12, 14, 17]),
    "Widow, 2 children": (1, 2, 0, [5, 7, 9, 11, 13, 16]),
    "Widow, 3 children": (1, 3, 0, [6, 7, 9, 12, 13, 15]),
    "1 orphan": (0, 1, 0, [8, 10, 12, 13, 15, 17]),
    "2 orphans": (0, 2, 0, [8, 9, 11, 13, 15, 17]),
    "3 orphans": (0, 3, 0, [5, 7, 9, 11, 14, 16]),
    "4 orphans": (0, 4, 0, [5, 7, 9, 11, 14, 16]),
    "1 parent": (0, 0, 1, []),
    "2 parents": (0, 0, 2, []),
    "Other": (0, 0, 1, []),
    "None": (0, 0, 0, []),
}
# Table 8 leaves its last band open. Ending it at 286% gives it the mean that Table 6 shows above 200%.
_BAND_TOPS = [0.16, 0.321, 0.481, 0.642, 0.802, 0.962, 1.203, 1.604, 2.005, 2.86]
_INVENTED_REMARRIAGE = {16: 0.15, 20: 0.12, 25: 0.08, 30: 0.05, 35: 0.035, 40: 0.02, 50: 0.01, 60: 0.003, 70: 0}
_BY_YEAR_WIDOWED = [0.3, 0.9, 1, 1, 0.9, 0.8]


def age_groups(name: str) -> Calc:
    return Calc(name, "Ages", GENERAL, '{group_youngest}&" to "&{group_oldest}')


def add_tables(book: Template) -> None:
    _dependants(book)
    _wages(book)
    _decrements(book)


def _dependants(book: Template) -> None:
    sheet = book.sheet(
        "Deaths",
        "Who is left after a death",
        "Table 7. The age is the spouse's if there is one, else the worker's.",
    )
    sheet.lines(
        "Age groups",
        AGE_GROUPS,
        [
            Input("group_youngest", "Youngest", PLAIN, whole(0), value=[17, 25, 35, 45, 55, 65], keep=True),
            Input(
                "group_oldest",
                "Oldest, at the last birthday",
                PLAIN,
                whole(0),
                value=[24, 34, 44, 54, 64, 74],
                keep=True,
            ),
        ],
        header=list(range(1, AGE_GROUPS + 1)),
    )
    spouse, children, parents, child_ages = zip(*_HOUSEHOLDS.values(), strict=True)
    sheet.table(
        "Households",
        HOUSEHOLDS,
        [
            Input("household", "Dependants", TEXT, ANY_TEXT, value=list(_HOUSEHOLDS), keep=True),
            Input("household_spouse", "Spouse", PLAIN, whole(0, 1), value=spouse, keep=True),
            Input("household_children", "Children", PLAIN, whole(0, 8), value=children, keep=True),
            Input("household_parents", "Parents", PLAIN, whole(0, 4), value=parents, keep=True),
            Input(
                "dependency_by_age",
                "Cases",
                WHOLE,
                COUNT,
                width=AGE_GROUPS,
                headers=age_groups("case_groups"),
                keep=True,
            ),
        ],
        room=True,
        gaps=False,
    )
    book.sheet("Children", "Ages of the children", "Table 3. The rows and the age groups are those on Deaths.").table(
        "Households with children",
        HOUSEHOLDS,
        [
            Calc("child_household", "Dependants", TEXT, "{household}", key="household"),
            Input(
                "child_ages",
                "Mean age of the children",
                PLAIN,
                above(0),
                width=AGE_GROUPS,
                headers=age_groups("child_groups"),
                value=child_ages,
                keep=True,
                optional=True,
            ),
        ],
        room=True,
    )
    book.check(
        "Deaths: each household has a count for every age group, and its children an age",
        'SUMPRODUCT((household<>"")*((dependency_by_age="")+(household_children>0)*(child_ages="")))=0',
        "Deaths and Children: a count of cases, or a mean age of the children, is missing",
    )
    book.check(
        "Deaths: the age groups rise and do not overlap",
        "SUMPRODUCT(--(group_youngest>group_oldest))+SUMPRODUCT(--({group_youngest[$2:]}<={group_oldest[:$-2]}))=0",
        "Deaths: the age groups must rise and not overlap",
    )

    starts = list(range(15, 90, 5))
    book.sheet(
        "Disabilities", "Ages of permanent total cases", "Table 5. Its first group is printed as under 15."
    ).table(
        "By age at injury",
        DISABLED_GROUPS,
        [
            Input("disabled_youngest", "Youngest", PLAIN, whole(0), value=[14, *starts], keep=True),
            Input("disabled_oldest", "Oldest", PLAIN, whole(0), value=[14, *(age + 4 for age in starts)], keep=True),
            Input("permanent_total_counts", "Cases", WHOLE, COUNT, keep=True, total="sum", total_name="table_5_total"),
        ],
        room=True,
        gaps=False,
    )


def _wages(book: Template) -> None:
    def weights(name: str, label: str) -> Input:
        return Input(name, label, WHOLE, COUNT, width=AGE_GROUPS, headers=age_groups(f"{name}_groups"), keep=True)

    subtitle = "Table 8. The paper leaves the last band open; 286% gives it the mean that Table 6 shows above 200%."
    book.sheet("Wages", "Wages by age", subtitle).lines(
        "Cases in each band of the average wage",
        BANDS,
        [
            Input("wage_band_tops", "Top of the band", percent(1), above(0), value=_BAND_TOPS, keep=True, rising=True),
            weights("widow_wage_by_age", "With a spouse"),
            weights("other_wage_by_age", "All others"),
        ],
        header=list(range(1, BANDS + 1)),
    )
    book.define("wages", "wage_band_tops", "other_wage_by_age")


def _decrements(book: Template) -> None:
    subtitle = "Table 10. All who reach a column's last age die that year. If General is shorter, fill it out with 0."
    book.sheet("Lives", "Life tables", subtitle).table(
        "Numbers living",
        AGES,
        [
            Labels("table_age", "Age", PLAIN, range(AGES)),
            Input("life_table", "General", WHOLE, COUNT, keep=True),
            Input("spouse_lives", "Spouses", WHOLE, COUNT, note="if they differ", value=[], keep=True, optional=True),
            Input(
                "disabled_lives",
                "Disabled workers",
                WHOLE,
                COUNT,
                note="if they differ",
                value=[],
                keep=True,
                optional=True,
            ),
        ],
        room=True,
        gaps=False,
    )
    book.define("lives", "life_table", "disabled_lives")
    book.check(
        "Lives: the numbers living start at age 0 and never rise",
        "SUMPRODUCT(--({lives[$2:,:]}>{lives[:$-2,:]}))=0",
        "Lives: a number living rises with age, or follows a blank",
    )
    columns = ("life_table", "spouse_lives", "disabled_lives")
    book.check(
        "Lives: each table runs until 90% have died",
        f"AND({','.join(f'MIN({lives})<=MAX({lives})/10' for lives in columns)})",
        "Lives: a table stops with over 10% still living, which would cut their pensions short. Extend it",
    )

    rates = [[round(rate * share, 4) for share in _BY_YEAR_WIDOWED] for rate in _INVENTED_REMARRIAGE.values()]
    years = [*range(1, SELECT_YEARS + 1), "Later"]
    subtitle = "Invented rates: Table 9 is lost in the scan. Leave the table empty if a benefit outlasts remarriage."
    sheet = book.sheet("Remarriage", "Rates of remarriage", subtitle)
    sheet.note(
        "A row serves every age from its own to the next row's. The sixth year reads the last column, and each year "
        "after it reads that column one age further down."
    )
    sheet.table(
        "Yearly rates",
        REMARRIAGE_AGES,
        [
            Input(
                "remarriage_ages",
                "Age at the death",
                PLAIN,
                whole(0),
                value=list(_INVENTED_REMARRIAGE),
                optional=True,
                rising=True,
            ),
            Input(
                "remarriage_rates",
                "Year of widowhood",
                percent(2),
                FRACTION,
                width=len(years),
                headers=years,
                value=rates,
                optional=True,
            ),
        ],
        room=True,
    )
    book.define("remarriage", "remarriage_ages", "remarriage_rates")
    book.check(
        "Remarriage: each row is whole",
        'SUMPRODUCT(--((remarriage_ages="")<>(remarriage_rates="")))=0',
        "Remarriage: a row is half filled",
    )


def add_workings(book: Template) -> None:
    """The tables in the form that the simulator reads."""
    disabled = f"{{i}}<={DISABLED_GROUPS}"
    row, group = "{case_household}", "{case_group}"

    def either(if_disabled: str, if_fatal: str) -> str:
        return f"IF({{case_disabled}}=1,{if_disabled},{if_fatal})"

    def of_household(column: str) -> str:
        return either("0", f"INDEX({column},{row})")

    first_fatal = DISABLED_GROUPS + 1
    household = f"INT(({{i}}-{first_fatal})/{AGE_GROUPS})+1"
    middle = f"(INDEX(disabled_youngest,{row})+INDEX(disabled_oldest,{row}))/2"
    age_group = either(f"MAX(1,SUMPRODUCT(--(group_youngest<={middle})))", f"MOD({{i}}-{first_fatal},{AGE_GROUPS})+1")
    name = f'IF({disabled},IF(INDEX(disabled_oldest,{{i}})="","","Permanent total"),INDEX(household,{household})&"")'
    weight = either(
        f"(1-fatal_share)*INDEX(permanent_total_counts,{row})/table_5_total",
        f"fatal_share*INDEX(dependency_by_age,{row},{group})/SUM(dependency_by_age)",
    )
    graded = "MEDIAN(0,1,(AVERAGE({case_youngest},{case_oldest})-offset_young_age)/(offset_old_age-offset_young_age))"
    eligible = either(f"offset_young_share+(offset_old_share-offset_young_share)*{graded}", "offset_spouse_share")
    book.sheet(
        "Cases",
        "The kinds of case",
        "A row for each age group of disabilities, then for each household and age group of deaths.",
    ).table(
        "What the simulator draws from",
        DISABLED_GROUPS + HOUSEHOLDS * AGE_GROUPS,
        [
            Calc("case_number", "Number", PLAIN, "COUNT({case_weight[:0]})"),
            Calc("case_name", "Case", TEXT, name),
            Calc("case_household", "Row of its table", PLAIN, either("{i}", household)),
            Calc("case_group", "Age group", PLAIN, age_group),
            Calc("case_weight", "Weight", percent(3), weight),
            Calc(
                "case_youngest",
                "From age",
                PLAIN,
                either(f"INDEX(disabled_youngest,{row})", f"INDEX(group_youngest,{group})"),
            ),
            Calc(
                "case_oldest",
                "To age",
                PLAIN,
                either(f"INDEX(disabled_oldest,{row})", f"INDEX(group_oldest,{group})") + "+1",
            ),
            Calc("case_disabled", "Disabled", PLAIN, f"IF({disabled},1,0)"),
            Calc("case_spouse", "Spouse", PLAIN, of_household("household_spouse")),
            Calc("case_children", "Children", PLAIN, of_household("household_children")),
            Calc(
                "case_child_age", "Their mean age", PLAIN, f'IF({{case_children}}=0,"",INDEX(child_ages,{row},{group}))'
            ),
            Calc("case_parents", "Parents", PLAIN, of_household("household_parents")),
            Calc("case_wage_row", "Row of wages", PLAIN, f"{group}+{AGE_GROUPS}*(1-{{case_spouse}})"),
            Calc("case_offset_share", "Subject to the offset", percent(1), eligible),
        ],
        key="case_name",
    )
    book.define("cases", "case_weight", "case_offset_share")
    book.define("disabled_cases", f"cases[:${DISABLED_GROUPS},:]")
    book.define("fatal_cases", f"cases[${first_fatal}:,:]")

    def rates(name: str, label: str, lives: str) -> Calc:
        own = f"IF({{{lives}}}>0,1-{{{lives}[1]}}/{{{lives}}},1)"
        formulas = (
            [own, "1"] if lives == "life_table" else [f"IF(COUNT({lives})=0,{{general_rate}},{f})" for f in (own, "1")]
        )
        return Calc(name, label, decimals(5), formulas[0], last=formulas[1])

    book.sheet("Mortality", "Rates of death", "From the numbers living on Lives.").table(
        "One-year rates",
        AGES,
        [
            Calc("mortality_age", "Age", PLAIN, "{table_age}"),
            rates("general_rate", "General", "life_table"),
            rates("spouse_death_rate", "Spouses", "spouse_lives"),
            rates("disabled_death_rate", "Disabled workers", "disabled_lives"),
        ],
        key="life_table",
    )
    book.define("mortality", "mortality_age", "disabled_death_rate")
