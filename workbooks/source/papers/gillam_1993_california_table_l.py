"""Gillam (1993): the expected premium of a retrospective plan that is out of balance."""

from workbooks.source.kit import (
    ANY_TEXT,
    FRACTION,
    GENERAL,
    PLAIN,
    TEXT,
    WHOLE,
    Calc,
    Input,
    Template,
    above,
    at_least,
    decimals,
    percent,
    whole,
)
from workbooks.source.papers.gillam_1993_tables_m_and_l import add_tables_m_and_l

NAME = "1993-gillam-california-table-l"
ENTRY_RATIOS, PLANS, GROUPS = 1001, 12, 10
RATIO, FACTOR = decimals(2), decimals(3)
RANGE = '{premium_range}&""'
TABLE = "table_m_entry_ratios,table_m_charges"


def build() -> Template:
    book = Template(
        NAME,
        title="Retrospective plans in and out of balance",
        job="Find a retrospective plan's expected premium, balance it, and build Tables M and L",
        topic="Credibility and experience rating",
        method=[
            "The premium is T (B + c losses), held between a minimum H and a maximum G. Expected ratable losses are "
            "E (1 - the charge at G + the savings at H), whether or not the plan is in balance.",
            "So a plan that was balanced on one column of Table M can be valued on another. The difference is the "
            "premium lost by rating with stale size ranges.",
        ],
        use=[
            "Put a column of charges on Table M and a plan on Inputs. One plan gives its expected premium.",
            "For a change of size ranges, put typical plans on Plans and their Table M values on Readings. Those "
            "values do not follow a change in a plan: read them again. Impact gives the result, and says beside it "
            "whether the readings still balance each plan. It cannot tell that only a maximum has changed.",
            "With no table to hand, give a claim count and a severity on Inputs. Built tables has Tables M and L, "
            "and Balance has the basic premium that balances a plan on each.",
        ],
        caveats=[
            "Example 1 reads the nearest row of the table, and Exhibit 1 rounds each step. The interpolated and the "
            "unrounded results are shown beside them.",
            "The paper prints no answer to Example 1b, and builds no table. The count, the severity, the accident "
            "limit and the plan to be balanced are invented.",
        ],
    )
    _inputs(book)
    _one_plan(book)
    _plans(book)
    _impact(book)
    _size_groups(book)
    add_tables_m_and_l(book, book.sheets[0], TABLE)
    return book


def _inputs(book: Template) -> None:
    sheet = book.sheet("Inputs", subtitle="Factors and ratios are to standard premium.")
    sheet.fields(
        "One plan, on your Table M",
        [
            Input("pool_basic_factor", "Basic premium, B", FACTOR),
            Input("pool_conversion_factor", "Loss conversion factor, c", FACTOR, above(0)),
            Input("pool_tax_multiplier", "Tax multiplier, T", FACTOR, at_least(1), value=1),
            Input("pool_minimum", "Minimum premium, H", FACTOR, at_least(0)),
            Input("pool_maximum", "Maximum premium, G", FACTOR, above(0)),
            Input("pool_loss_ratio", "Expected loss ratio, E", FACTOR, above(0)),
            Input("pool_expense_ratio", "Expenses needed, e", FACTOR, at_least(0), value=0.28, note="Before tax"),
        ],
    )
    book.check(
        "Inputs: the maximum is above the minimum and the basic premium",
        "pool_maximum>=MAX(pool_minimum,pool_tax_multiplier*pool_basic_factor)",
        "Inputs: the maximum is below the minimum, or below the basic premium with tax",
    )
    sheet.fields(
        "A change of size ranges",
        [
            Input("rounding_decimals", "Decimal places at each step", PLAIN, whole(1, 12), keep=True),
            Input(
                "balance_tolerance",
                "Tolerance of the readings",
                FACTOR,
                at_least(0),
                value=0.01,
                keep=True,
                note="In XH - XG",
            ),
        ],
    )
    savings = "{table_m_charges}+{table_m_entry_ratios}-1"
    book.sheet("Table M", "Your table of charges", "One size group's column, in rising order of entry ratio.").table(
        "Charges and savings",
        ENTRY_RATIOS,
        [
            Input("table_m_entry_ratios", "Entry ratio", RATIO, at_least(0), rising=True),
            Input("table_m_charges", "Charge", decimals(4), FRACTION),
            Calc("table_m_savings", "Savings", decimals(4), f"ROUND({savings},12)"),
        ],
        key="table_m_charges",
        room=True,
    )


def _one_plan(book: Template) -> None:
    def read(name: str, label: str, format: str, end: str, column: int) -> Calc:
        return Calc(
            name, label, format, f"INDEX(RETRO_LOOKUP(MAX({end}_ratio,0),{TABLE},{{lookup_method}}),1,{column})"
        )

    plan = "pool_basic_factor,pool_loss_ratio,pool_conversion_factor,pool_tax_multiplier,pool_minimum"
    at = "(pool_{}/pool_tax_multiplier-pool_basic_factor)/(pool_conversion_factor*pool_loss_ratio)".format
    premium = "pool_tax_multiplier*(pool_basic_factor+pool_conversion_factor*{})".format
    maximum = (
        "IF(AND(needed_premium>pool_minimum,needed_premium<uncapped_premium),"
        f'RETRO_MAXIMUM_PREMIUM(needed_premium,{plan},,{TABLE}),"none")'
    )
    sheet = book.sheet("One plan", "The expected premium of one plan", "Example 1.")
    sheet.fields(
        "Entry ratios",
        [
            Calc("minimum_ratio", "At the minimum", decimals(4), at("minimum"), note="(H / T - B) / (c E)"),
            Calc("maximum_ratio", "At the maximum", decimals(4), at("maximum"), note="(G / T - B) / (c E)"),
        ],
    )
    ratable = "pool_loss_ratio*(1-{charge_read}+{savings_read})"
    sheet.lines(
        "Part a. By the table's nearest row, as in the paper, and interpolated",
        2,
        [
            read("minimum_read", "Entry ratio read, minimum", decimals(4), "minimum", 3),
            read("maximum_read", "Entry ratio read, maximum", decimals(4), "maximum", 3),
            read("savings_read", "Savings at the minimum", decimals(4), "minimum", 2),
            read("charge_read", "Charge at the maximum", decimals(4), "maximum", 1),
            Calc("ratable_losses", "Expected ratable losses", FACTOR, ratable),
            Calc("plan_premium", "Expected premium", FACTOR, premium("{ratable_losses}"), strong=True),
        ],
        header=Calc("lookup_method", "", GENERAL, '"linear"', first='"nearest"'),
    )
    book.define("pool_entry_ratios", "minimum_read[$1]", "maximum_read[$1]")
    book.define("pool_expected_premium", "plan_premium[$1]")
    sheet.fields(
        "Part b. The maximum that makes the plan adequate",
        [
            Calc(
                "needed_premium", "Premium needed", FACTOR, "pool_tax_multiplier*(pool_expense_ratio+pool_loss_ratio)"
            ),
            Calc(
                "uncapped_premium",
                "Expected with no maximum",
                FACTOR,
                premium("pool_loss_ratio*(1+{savings_read[$2]})"),
            ),
            Calc("needed_maximum", "Maximum needed", FACTOR, maximum, note="Interpolated", strong=True),
        ],
    )


def _mean(name: str) -> str:
    return f"SUMPRODUCT(risk_counts,average_premiums,{name})/SUMPRODUCT(risk_counts,average_premiums)"


def _plans(book: Template) -> None:
    def term(name: str, label: str, symbol: str, least: float = 0.001) -> Input:
        return Input(name, label, FACTOR, at_least(least), note=symbol, total=_mean(name))

    ranges = ["25,001-50,000", "50,001-100,000", "100,001-250,000", "250,001-500,000", "over 500,000"]
    average = "SUMPRODUCT(risk_counts,average_premiums)/total_risks"
    book.sheet("Plans", "Typical plans by size", "Exhibit 1, Part 1. Averages are weighted by premium.").table(
        "Risks and plans",
        PLANS,
        [
            Input("premium_range", "Premium range", TEXT, ANY_TEXT, value=ranges, optional=True),
            Input("risk_counts", "Risks", WHOLE, above(0), total="sum", total_name="total_risks"),
            Input("average_premiums", "Average premium", WHOLE, above(0), total=average),
            term("expected_loss_ratios", "Loss ratio", "E"),
            term("tax_multipliers", "Tax", "T"),
            term("premium_discounts", "Discount", "D", 0),
            term("expense_ratios", "Expenses", "e", 0),
            term("conversion_factors", "Conversion", "c"),
            term("minimum_factors", "Minimum", "H", 0),
            term("maximum_factors", "Maximum", "G"),
        ],
        room=True,
        total_label="All plans",
    )
    book.define("overall_average_premium", "average_premiums_total")
    book.define("average_parameters", "expected_loss_ratios_total", "conversion_factors_total")
    book.define("average_plan_limits", "minimum_factors_total", "maximum_factors_total")

    subtitle = (
        "Exhibit 1, Part 2. These do not follow a change on Plans: read the table again. Read the updated group at "
        "the same entry ratios times E / E'."
    )
    book.sheet("Readings", "Each plan's values from Table M", subtitle).table(
        "As rated, and (marked ') in the updated size group",
        PLANS,
        [
            Calc("readings_range", "Premium range", TEXT, RANGE),
            Input("minimum_entry_ratios", "Entry ratio", RATIO, at_least(0), note="RH"),
            Input("current_charges", "Charge", FACTOR, FRACTION, note="XG"),
            Input("current_savings", "Savings", FACTOR, at_least(0), note="SH"),
            Input("updated_loss_ratios", "Loss ratio", FACTOR, above(0), note="E'"),
            Input("updated_charges", "Charge", FACTOR, FRACTION, note="XG'"),
            Input("updated_savings", "Savings", FACTOR, at_least(0), note="SH'"),
        ],
        room=True,
    )
    book.check(
        "Plans and Readings: the same rows are filled",
        'SUMPRODUCT(--((risk_counts="")<>(current_charges="")))=0',
        "Plans and Readings: a plan has no readings, or readings have no plan",
    )


def _impact(book: Template) -> None:
    def rounded(name: str, label: str, formula: str, note: str, total: str = "") -> Calc:
        return Calc(name, label, FACTOR, f"ROUND({formula},rounding_decimals)", note=note, total=total)

    def premium(name: str, label: str, losses: str) -> Calc:
        return rounded(name, label, f"{t}*({{exhibit_1_basic_factor}}+{c}*{losses})", "T (B + c L)", _mean(name))

    t, c, loss_ratio = "{tax_multipliers}", "{conversion_factors}", "{expected_loss_ratios}"
    width = f"({{maximum_factors}}-{{minimum_factors}})/({c}*{loss_ratio}*{t})"
    needed = f"({{expense_ratios}}+{loss_ratio}-{{minimum_factors}}/{t})/({c}*{loss_ratio})"
    as_read = "{current_savings}+1-{minimum_entry_ratios}-{current_charges}"
    sheet = book.sheet("Impact", "The premium lost by keeping old size ranges", "Exhibit 1, Part 2, and Example 2.")
    verdict = 'IF(COUNTIF(readings_fit,"NO")=0,"Yes","NO: out of date. Read Table M again")'
    sheet.fields("Readings", [Calc("readings_verdict", "Do they balance the plans?", TEXT, verdict, strong=True)])
    fits = 'IF(ABS({read_difference}-{exhibit_1_charge_difference})<=balance_tolerance,"yes","NO")'
    sheet.table(
        "The plans as rated",
        PLANS,
        [
            Calc("rated_range", "Premium range", TEXT, RANGE),
            Calc("exhibit_1_entry_difference", "RG - RH", RATIO, width),
            Calc("exhibit_1_maximum_entry_ratio", "RG", RATIO, "{minimum_entry_ratios}+{exhibit_1_entry_difference}"),
            Calc("exhibit_1_charge_difference", "XH - XG", FACTOR, needed, note="for balance"),
            Calc("read_difference", "XH - XG", FACTOR, as_read, note="as read"),
            Calc("readings_fit", "In balance?", GENERAL, fits),
            Calc("insurance_charge", "Net charge", FACTOR, f"{loss_ratio}*({{current_charges}}-{{current_savings}})"),
            rounded(
                "exhibit_1_basic_factor",
                "Basic",
                f"{{expense_ratios}}-({c}-1)*{loss_ratio}+{c}*{{insurance_charge}}",
                "B",
            ),
        ],
        key="risk_counts",
    )
    updated = "{updated_loss_ratios}*(1-{updated_charges}+{updated_savings})"
    balanced = f"{{expense_ratios}}+{loss_ratio}"
    exact = f"{c}*({updated}-{loss_ratio}+{{insurance_charge}})/({balanced})"
    exact_mean = (
        "SUMPRODUCT(risk_counts,average_premiums,tax_multipliers,expense_ratios+expected_loss_ratios,exact_change)"
        "/SUMPRODUCT(risk_counts,average_premiums,tax_multipliers,expense_ratios+expected_loss_ratios)"
    )
    sheet.table(
        "The same plans, on the current and the updated charges",
        PLANS,
        [
            Calc("valued_range", "Premium range", TEXT, RANGE),
            rounded("current_losses", "Ratable losses", f"{loss_ratio}-{{insurance_charge}}", "current L"),
            rounded("updated_losses", "Ratable losses", updated, "updated L"),
            premium("exhibit_1_current_premium", "Current premium", "{current_losses}"),
            premium("exhibit_1_updated_premium", "Updated premium", "{updated_losses}"),
            Calc(
                "exhibit_1_change",
                "Change",
                percent(2),
                "{exhibit_1_updated_premium}/{exhibit_1_current_premium}-1",
                total="exhibit_1_updated_premium_total/exhibit_1_current_premium_total-1",
                total_name="overall_change",
            ),
            Calc("exact_change", "Change", percent(2), exact, note="unrounded", total=exact_mean, strong=True),
            Calc("valued_fit", "In balance?", GENERAL, "{readings_fit}"),
        ],
        key="risk_counts",
        total_label="All plans",
    )
    book.define("average_expected_premiums", "exhibit_1_current_premium_total", "exhibit_1_updated_premium_total")
    book.define("example_2_insurance_charge", "insurance_charge[$2]")
    book.define("example_2_ratable_losses", "current_losses[$2]", "updated_losses[$2]")


def _size_groups(book: Template) -> None:
    ends = ["Lowest", "Highest"]
    sheet = book.sheet("Size groups", "Movement between size groups", "The appendix. Both ends of a range count.")
    sheet.lines("The old group", 2, [Input("old_size_range", "Expected losses", WHOLE, whole())], header=ends)
    overlap = "MIN({new_size_ranges[0,$2]},MAX(old_size_range))-MAX({new_size_ranges[0,$1]},MIN(old_size_range))+1"
    chance = f"MAX({overlap},0)/(MAX(old_size_range)-MIN(old_size_range)+1)"
    sheet.table(
        "The new groups",
        GROUPS,
        [
            Input("new_group", "Group", TEXT, ANY_TEXT, value=["ELG 41", "ELG 42"], optional=True),
            Input("new_size_ranges", "Expected losses", WHOLE, whole(), width=2, headers=ends),
            Calc("group_move_probabilities", "Chance", percent(1), chance, total="sum"),
        ],
        key="new_size_ranges[0,$1]",
        room=True,
    )
    rest = "ROUND(1-group_move_probabilities_total,9)"
    sheet.fields("The rest", [Calc("unlisted_chance", "Chance of a group not listed", percent(1), rest)])
    low, high = "{new_size_ranges[:,$1]}", "{new_size_ranges[:,$2]}"
    meet = f'({low}<>"")*TRANSPOSE({low}<>"")*({low}<=TRANSPOSE({high}))*({high}>=TRANSPOSE({low}))'
    book.check(
        "Size groups: each new group has both ends, and none overlap",
        f'AND(SUMPRODUCT(({low}>{high})+(({low}="")<>({high}="")))=0,SUMPRODUCT({meet})=COUNT({low}))',
        "Size groups: the new groups overlap, or one lacks an end or has its ends reversed",
    )
