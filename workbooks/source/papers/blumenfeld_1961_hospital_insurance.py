"""Blumenfeld (1961): the saving from a deductible in days, from a continuance table or a list of stays."""

from workbooks.source.kit import (
    FRACTION,
    PLAIN,
    TEXT,
    WHOLE,
    Calc,
    Input,
    Template,
    at_least,
    decimals,
    line,
    percent,
    whole,
)

NAME = "1961-blumenfeld-hospital-insurance"
DAYS = 366
PLANS = 12
UNKNOWN = '"beyond table"'


def build() -> Template:
    book = Template(
        NAME,
        title="Deductibles in days",
        job="Price waiting periods and benefit limits of a daily benefit from a continuance table or a list of stays",
        topic="Ratemaking",
        method=[
            "A continuance table gives the share of all covered days that are the first day of a stay, the second, "
            "and so on. A deductible of some days removes the running sum of those shares from the cost of a flat "
            "daily benefit.",
            "Every stay has a first day. So the share of stays that reach a day is that day's share over the first "
            "day's, and the mean covered stay is 1 over the first day's share.",
        ],
        use=[
            "On Experience, fill either the day shares or the stays, and clear the other. The shares may stop before "
            "the last covered day: do not rescale them. A plan that needs a later day says so.",
            "The most days covered is the maximum under which the shares were counted, or at which stays are cut. "
            "List the plans to be priced on Inputs, each within it. For disability cover, read weeks for days.",
        ],
        caveats=[
            "The paper prints only the shares and their running sum. The rest follows from them, and the plans on "
            "Inputs are invented.",
            "A deductible in days is not one in money, since charges other than room and board fall early in a stay. "
            "Nor does the table allow for any change in behaviour that a deductible brings.",
        ],
    )
    _inputs(book)
    _plans(book)
    _continuance(book)
    return book


def _inputs(book: Template) -> None:
    sheet = book.sheet("Inputs", subtitle="The cover and the plans to price. The data is on Experience.")
    sheet.fields(
        "The full cover",
        [
            Input(
                "covered_days",
                "Most days covered",
                PLAIN,
                whole(1, DAYS),
                note="For one stay, as in the experience",
                value=18 * 7,
            )
        ],
    )
    sheet.table(
        "Plans",
        PLANS,
        [
            Input("waiting_days", "Deductible", PLAIN, whole(0), note="days", value=[0, 1, 2, 3, 7, 0, 3]),
            Input(
                "benefit_days",
                "Benefit limit",
                PLAIN,
                whole(1),
                note="days, if any",
                value=[*[None] * 5, 7, 5],
                optional=True,
            ),
        ],
        room=True,
    )

    sheet = book.sheet("Experience", subtitle="Fill one of the two tables, and leave the other empty.")
    sheet.table(
        "Day shares",
        DAYS,
        [
            Calc("share_day", "Day of stay", PLAIN, "{i}"),
            Input("day_share", "Share of covered days", percent(1), FRACTION, optional=True),
        ],
        room=True,
        gaps=False,
    )
    sheet.table(
        "Stays",
        DAYS,
        [
            Input("stay_length", "Length, in days", PLAIN, whole(1), value=None, optional=True),
            Input("stay_count", "Number of stays", WHOLE, at_least(0), value=None, optional=True),
        ],
        room=True,
        beside=True,
    )
    book.check(
        "Experience: one of the two tables is filled",
        "(COUNT(day_share)>0)+(COUNT(stay_length)>0)=1",
        "Experience: fill either the day shares or the stays, and clear the other",
    )
    book.check(
        "Experience: each length of stay has its number",
        'SUMPRODUCT(--((stay_length="")<>(stay_count="")))=0',
        "Experience, Stays: a row is half filled",
    )
    book.check(
        "Experience: no day has a larger share than the day before",
        "SUMPRODUCT(--({day_share[$2:$-1]}>{day_share[$1:$-2]}))=0",
        "Experience: a day's share is above the day before's. Give each day's own share, not the running sum",
    )
    book.check(
        "Experience: the day shares can reach 100% within the cover",
        "OR(COUNT(day_share)=0,SUM(day_share)+MIN(day_share)*MAX(covered_days-COUNT(day_share),0)>=0.99)",
        "Inputs: the day shares cannot reach 100% within the most days covered. For a shorter benefit, limit the plan",
    )
    book.check(
        "Experience: the day shares lie within the cover",
        "AND(SUM(day_share)<=1.01,COUNT(day_share)<=covered_days)",
        "Experience: the day shares add to more than 100%, or run past the most days covered",
    )


def _plans(book: Template) -> None:
    sheet = book.sheet("Plans", "The cost of each plan", "For a flat daily benefit, against the full cover.")
    sheet.fields(
        "The experience",
        [
            Calc(
                "basis", "Taken from", TEXT, 'IF(COUNT(stay_length)>0,"stays",IF(COUNT(day_share)>0,"day shares",""))'
            ),
            Calc(
                "last_day",
                "Last day known",
                PLAIN,
                'IF(OR(basis="stays",ROUND(SUM(day_share),3)>=1),covered_days,COUNT(day_share))',
                note="Shares that add to 100% are complete",
                key="basis",
            ),
            Calc(
                "mean_stay",
                "Mean covered stay, in days",
                decimals(2),
                'IF(basis="stays",DIST_LEV(covered_days,DIST_EMPIRICAL(stay_length,stay_count)),1/{day_share[$1]})',
                key="basis",
            ),
        ],
    )

    def share_to(day: str) -> str:
        return f'IF({day}>=covered_days,1,IF({day}>last_day,{UNKNOWN},SUMIF(day,"<="&{day},share_of_days)))'

    sheet.table(
        "Plans",
        PLANS,
        [
            Calc("plan_wait", "Deductible", PLAIN, 'IF(OR(basis="",{waiting_days}=""),"",{waiting_days})', note="days"),
            Calc("plan_limit", "Benefit limit", PLAIN, 'IF({benefit_days}="","none",{benefit_days})', note="days"),
            Calc(
                "plan_end",
                "Last day paid",
                PLAIN,
                'IF({benefit_days}="",covered_days,MIN({plan_wait}+{benefit_days},covered_days))',
            ),
            Calc("days_removed", "Days deducted", percent(1), share_to("{plan_wait}"), note="(1)"),
            Calc("days_reached", "Days to the end", percent(1), share_to("{plan_end}"), note="(2)"),
            Calc(
                "plan_cost",
                "Relative cost",
                percent(1),
                f"IF(COUNT({{days_removed}},{{days_reached}})=2,{{days_reached}}-{{days_removed}},{UNKNOWN})",
                note="(2) - (1)",
                strong=True,
            ),
            Calc(
                "days_paid",
                "Days paid for each stay",
                decimals(2),
                f"IF(ISNUMBER({{plan_cost}}),{{plan_cost}}*mean_stay,{UNKNOWN})",
            ),
            Calc(
                "claims_left",
                "Claims left",
                percent(1),
                f"IF({{plan_wait}}>=covered_days,0,IF({{plan_wait}}>=last_day,{UNKNOWN},INDEX(stays_reaching,{{plan_wait}}+1)))",
            ),
        ],
        key="plan_wait",
    )
    series = [
        line("cumulative_day_share", "Share of cost removed"),
        line("stays_reaching", "Share of stays reaching the day"),
    ]
    sheet.chart("Continuance, and the saving from a deductible", "day", series, "Days", "Share", y_min=0, y_max=1)


def _continuance(book: Template) -> None:
    from_stays = "DIST_SF(share_day-1,DIST_EMPIRICAL(stay_length,stay_count))/mean_stay"
    book.sheet("Continuance", "Continuance table", "The paper's table, with the stays that it implies.").table(
        "By day of stay",
        DAYS,
        [
            Calc("day", "Day", PLAIN, 'IF({share_day}<=N(last_day),{share_day},"")'),
            Calc(
                "share_of_days",
                "Share of covered days",
                percent(1),
                f'IF(day="","",IF(basis="stays",{from_stays},IF(day_share="",0,day_share)))',
                spill=True,
            ),
            Calc(
                "cumulative_day_share",
                "Running sum",
                percent(1),
                "{cumulative_day_share[-1]}+{share_of_days}",
                first="{share_of_days}",
            ),
            Calc("stays_reaching", "Stays this long or more", percent(1), "{share_of_days}*mean_stay"),
        ],
        key="day",
    )
