"""Homan (1997): a catastrophe treaty's cost in a homeowners rate indication."""

from workbooks.source.kit import (
    ANY_TEXT,
    FRACTION,
    TEXT,
    WHOLE,
    Calc,
    Input,
    Spill,
    Template,
    above,
    at_least,
    decimals,
    one_of,
)
from workbooks.source.papers.homan_1997_forms import FORMS, add_forms, add_indication, add_loads
from workbooks.source.papers.homan_1997_wind import RATIO, add_history, add_wind

NAME = "1997-homan-reinsurance-costs"
STATES = 60


def build() -> Template:
    book = Template(
        NAME,
        title="Reinsurance costs in a homeowners indication",
        job="Allocate a catastrophe treaty to states and forms, net the excess wind load, and find the rate indication",
        topic="Ratemaking",
        method=[
            "The treaty's premium goes to states first on their loaded expected losses, and the rest on subject "
            "premium. Within a state it goes to forms on exposed value. The load up to the corporate rate is a "
            "variable expense, and the rest is fixed.",
            "The whole premium is then in the rates, so losses must be net of the treaty. Each year's wind is "
            "brought to the projected level and netted before the excess wind factor is found. A modeled rare event "
            "stands for what the history is too short to show.",
        ],
        use=[
            "List every state, or state and line, on States, and those under review on Forms. Put one state's "
            "losses on History, and name that state under Indication on Inputs.",
            "The treaty threshold is your selection. Wind factor suggests one from the corporate attachment.",
        ],
        caveats=[
            "The paper's median of 0.113 is the lower of the two middle ratios, rounded to three places. Inputs can "
            "choose the ordinary median, and Wind factor shows the factor on both.",
            "Each year is netted as one event, which overstates recoveries from a treaty that attaches low.",
            "Four losses are misread in the scan, and are restored from their rows and the totals: wind in 1983 and "
            "1991, and non-wind in 1962 and 1989. State C's share with replacement cost is implied, not printed.",
            "The paper stops at Exhibit 4. The indication follows its text, on loss ratios that are invented.",
        ],
    )
    for add in (_inputs, _states, add_history, add_forms, _allocation, add_wind, add_loads, add_indication):
        add(book)
    return book


def _inputs(book: Template) -> None:
    sheet = book.sheet("Inputs", subtitle="The treaty and the selections. The data is on States, History and Forms.")
    sheet.fields(
        "The treaty",
        [
            Input("treaty_premium", "Premium", WHOLE, at_least(0)),
            Input("reinsurer_load", "Reinsurer's load", RATIO, at_least(0), note="On expected losses"),
            Input("corporate_attachment", "Corporate attachment", WHOLE, at_least(0)),
            Input("line_share_of_treaty", "Line's share of the state's cost", RATIO, FRACTION),
            Input(
                "treaty_threshold", "Threshold for this line", WHOLE, at_least(0), note="Where the treaty starts to pay"
            ),
            Input(
                "treaty_limit",
                "Limit for this line",
                WHOLE,
                above(0),
                value=None,
                optional=True,
                note="Blank: unlimited",
            ),
            Input("copayment", "Copayment", RATIO, FRACTION, note="Kept above the threshold"),
        ],
    )
    sheet.fields(
        "Excess wind",
        [
            Input("annual_trend", "Loss trend", RATIO, above(-1, 1), note="A year"),
            Input(
                "trend_years", "Years of trend", decimals(1), at_least(0), note="From the middle of the latest three"
            ),
            Input(
                "median_multiple",
                "Multiple of the median",
                decimals(2),
                at_least(1),
                note="An excess year is above it",
                keep=True,
            ),
            Input("minimum_excess_ratio", "Least excess ratio", decimals(3), at_least(0), keep=True),
            Input(
                "median_rule",
                "Median",
                "General",
                one_of("paper", "ordinary"),
                value="paper",
                note="paper: the lower middle ratio, rounded",
                keep=True,
            ),
            Input("modeled_event_loss", "Modeled event", WHOLE, above(0), note="Gross, at projected cost"),
            Input("event_return_period", "Its return period", WHOLE, at_least(1), note="Years"),
        ],
    )
    sheet.fields(
        "Contents limit over building limit",
        [
            Input("replacement_cost_contents_ratio", "With replacement cost", RATIO, at_least(0), keep=True),
            Input("basic_contents_ratio", "Without it", RATIO, at_least(0), keep=True),
        ],
    )
    sheet.fields(
        "Indication", [Input("indicated_state", "State", "General", ANY_TEXT, value="A", note="The state on History")]
    )
    sheet.lines(
        "Its projected loss ratios",
        2,
        [
            Input(
                "projected_loss_ratio",
                "Net of the treaty",
                RATIO,
                at_least(0),
                value=[0.58, 0.55],
                note="Invented. Building: without excess wind.",
            )
        ],
        header=FORMS,
    )


def _states(book: Template) -> None:
    book.sheet("States", subtitle="Every state that the treaty covers. Give 0 where there is no modeled loss.").table(
        "Premium and modeled losses",
        STATES,
        [
            Input("states", "State", TEXT, ANY_TEXT),
            Input("subject_premium", "Subject premium", WHOLE, above(0)),
            Input("expected_treaty_loss", "Expected loss to the treaty", WHOLE, at_least(0)),
        ],
        room=True,
    )
    book.check(
        "States: each is listed once",
        'SUMPRODUCT((states<>"")*(COUNTIF(states,states)>1))=0',
        "States: a state is listed twice",
    )


def _allocation(book: Template) -> None:
    sheet = book.sheet(
        "Exhibit 1", "Exhibit 1. The treaty's premium by state", "First on expected losses, then on premium."
    )
    sheet.fields(
        "The treaty",
        [
            Calc(
                "exhibit_1_residual_premium",
                "Premium left after losses",
                WHOLE,
                "treaty_premium-exhibit_1_loss_based_premium_total",
            ),
            Calc(
                "corporate_treaty_rate",
                "Corporate rate",
                RATIO,
                "treaty_premium/state_premium_total",
                note="On subject premium",
            ),
        ],
    )
    sheet.table(
        "Allocation",
        STATES,
        [
            Calc("state", "State", TEXT, "{states}"),
            Calc("state_premium", "Subject premium", WHOLE, "{subject_premium}", total="sum"),
            Calc("state_loss", "Expected loss", WHOLE, "{expected_treaty_loss}", total="sum"),
            Spill(
                "TREATY_ALLOCATION(expected_treaty_loss,subject_premium,treaty_premium,reinsurer_load)",
                [
                    Calc("exhibit_1_loss_based_premium", "On losses", WHOLE, total="sum"),
                    Calc("exhibit_1_residual_allocation", "On premium", WHOLE, total="sum"),
                    Calc("exhibit_1_total_allocation", "Allocation", WHOLE, total="sum", strong=True),
                ],
            ),
        ],
        key="states",
    )
    book.check(
        "Exhibit 1: no state's allocation is negative",
        "ROUND(MIN(exhibit_1_total_allocation),0)>=0",
        "Exhibit 1: loaded losses exceed the treaty's premium, and leave a state a negative share. Lower the load",
    )
