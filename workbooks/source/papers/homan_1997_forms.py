"""Homan (1997): Exhibits 3 and 4, the load on each form, and the indication."""

from workbooks.source.kit import (
    ANY_TEXT,
    FRACTION,
    TEXT,
    WHOLE,
    Calc,
    Input,
    Template,
    above,
    at_least,
    decimals,
)
from workbooks.source.papers.homan_1997_wind import RATIO

REVIEWED = 10
FORMS = ["Building", "Contents"]


def add_forms(book: Template) -> None:
    book.sheet(
        "Forms", "The states under review", "The contents forms have the rest of the value and the premium."
    ).table(
        "Building forms, and expenses",
        REVIEWED,
        [
            Input("review_states", "State", TEXT, ANY_TEXT),
            Input("building_average_amount", "Average amount", WHOLE, at_least(0)),
            Input("replacement_cost_share", "With replacement cost", RATIO, FRACTION),
            Input("building_value_share", "Share of values", RATIO, FRACTION),
            Input("building_premium_share", "Share of premium", RATIO, above(0, 0.9999)),
            Input("current_expense_ratio", "Expenses and profit", RATIO, FRACTION, width=2, headers=FORMS),
        ],
        room=True,
    )
    book.check(
        "Forms: each state is on States",
        'SUMPRODUCT((review_states<>"")*ISNA(MATCH(review_states,states,0)))=0',
        "Forms: a state is not on States",
    )
    book.check(
        "Forms: each state has both expense ratios",
        "COUNT(current_expense_ratio)=COLUMNS(current_expense_ratio)*COUNT(building_value_share)",
        "Forms: an expense ratio is missing",
    )
    book.check(
        "Inputs: the indication's state is on Forms",
        "COUNTIF(review_states,indicated_state)=1",
        "Inputs: the indication's state must be on Forms, once",
    )


def add_loads(book: Template) -> None:
    def by_form(name: str, label: str, format: str, formula: str, contents: str = "") -> Calc:
        return Calc(name, label, format, formula, last_across=contents, width=2, headers=FORMS)

    def split(name: str, label: str, whole: str, share: str) -> Calc:
        return by_form(name, label, WHOLE, f"{{{whole}}}*{{{share}}}", f"{{{whole}}}*(1-{{{share}}})")

    of_state = "INDEX({},MATCH({{review_states}},states,0))".format
    contents = (
        "{replacement_cost_share}*replacement_cost_contents_ratio+(1-{replacement_cost_share})*basic_contents_ratio"
    )
    sheet = book.sheet("Exhibit 3", "Exhibit 3. The treaty's premium by form", "It is split on exposed value.")
    sheet.table(
        "All forms",
        REVIEWED,
        [
            Calc("reviewed_state", "State", TEXT, "{review_states}"),
            Calc("reviewed_allocation", "Allocation", WHOLE, of_state("exhibit_1_total_allocation")),
            Calc("reviewed_premium", "Premium", WHOLE, of_state("subject_premium")),
            Calc("exhibit_3_state_load", "Load", RATIO, "{reviewed_allocation}/{reviewed_premium}"),
            Calc("exhibit_3_contents_factor", "Contents factor", RATIO, contents, note="for information"),
            Calc(
                "exhibit_3_adjusted_amount",
                "With contents",
                WHOLE,
                "{building_average_amount}*(1+{exhibit_3_contents_factor})",
                note="average amount",
            ),
        ],
        key="review_states",
    )
    sheet.table(
        "By form",
        REVIEWED,
        [
            Calc("form_state", "State", TEXT, "{review_states}"),
            split(
                "exhibit_3_reinsurance_premium", "Reinsurance premium", "reviewed_allocation", "building_value_share"
            ),
            split("exhibit_3_written_premium", "Written premium", "reviewed_premium", "building_premium_share"),
            by_form(
                "exhibit_3_reinsurance_load",
                "Load",
                RATIO,
                "{exhibit_3_reinsurance_premium}/{exhibit_3_written_premium}",
            ),
        ],
        key="review_states",
    )
    book.sheet("Exhibit 4", "Exhibit 4. Variable and fixed load", "PLR is the permissible loss ratio.").table(
        "Expenses for the indication",
        REVIEWED,
        [
            Calc("expense_state", "State", TEXT, "{review_states}"),
            by_form("exhibit_4_current_plr", "Current PLR", RATIO, "1-{current_expense_ratio}"),
            by_form(
                "exhibit_4_variable_load",
                "Variable load",
                RATIO,
                "MIN({exhibit_3_reinsurance_load},corporate_treaty_rate)",
            ),
            by_form(
                "exhibit_4_fixed_load", "Fixed load", RATIO, "{exhibit_3_reinsurance_load}-{exhibit_4_variable_load}"
            ),
            by_form(
                "exhibit_4_proposed_plr", "Proposed PLR", RATIO, "{exhibit_4_current_plr}-{exhibit_4_variable_load}"
            ),
        ],
        key="review_states",
    )


def add_indication(book: Template) -> None:
    of_state = "INDEX({{{}[:,j]}},MATCH(indicated_state,review_states,0))".format
    sheet = book.sheet("Indication", "The rate indication", "All other expenses count as variable.")
    sheet.fields("Basis", [Calc("rated_state", "State", "General", "indicated_state")])
    sheet.lines(
        "Loss ratio method",
        2,
        [
            Calc("base_loss_ratio", "Projected loss ratio", RATIO, "{projected_loss_ratio}"),
            Calc(
                "wind_factor",
                "Excess wind factor",
                decimals(3),
                "1",
                first="exhibit_2_excess_wind_factor",
                note="Exhibit 2 is for the building forms",
            ),
            Calc("loaded_loss_ratio", "Loss ratio with excess wind", RATIO, "{base_loss_ratio}*{wind_factor}"),
            Calc("fixed_load", "Fixed reinsurance load", RATIO, of_state("exhibit_4_fixed_load")),
            Calc(
                "variable_expenses",
                "Variable expenses",
                RATIO,
                "1-" + of_state("exhibit_4_proposed_plr"),
                note="With profit and the variable load",
            ),
            Calc(
                "indicated_change",
                "Indicated change",
                RATIO,
                "RATE_INDICATION(loaded_loss_ratio,fixed_load,variable_expenses)",
                spill=True,
                strong=True,
            ),
        ],
        header=FORMS,
    )
