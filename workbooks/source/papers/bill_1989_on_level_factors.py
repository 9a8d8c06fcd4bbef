"""Bill (1989): on-level factors by the parallelogram method. Murrin (1961): the same from policy records."""

from datetime import date

from workbooks.source.kit import (
    ANY_DATE,
    DATE,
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
    line,
    one_of,
    percent,
)
from workbooks.source.papers.bill_1989_examples import add_examples
from workbooks.source.papers.murrin_1961_policy_records import add_records

NAME = "1989-bill-on-level-factors"
CHANGES, PERIODS = 24, 12
FACTOR = decimals(4)
CHANGE = "+0.0%;-0.0%;0.0%"
# A date in years, as ONLEVEL_FACTOR counts them.
IN_YEARS = "YEAR({0})+(MONTH({0})-1+(DAY({0})-1)/DAY(EOMONTH({0},0)))/12".format
YEARS = "0.000"


def build() -> Template:
    book = Template(
        NAME,
        title="On-level factors",
        job="Bring earned premium to the present rate level, by parallelograms or from policy records",
        topic="Ratemaking",
        citation="The sheets for policy records follow T. E. Murrin's discussion of Coverage and Underwriting Aspects "
        "of Burglary Insurance, Proceedings of the Casualty Actuarial Society XLVIII, 1961, 190-192.",
        method=[
            "A rate change applies to the policies written from its date, so it is earned gradually. Bill gives the "
            "portion earned in any period, for any term, with level or steadily growing writings. The on-level factor "
            "is the present rate level over the average level earned.",
            "Murrin works from the records instead. Each is raised by the changes since it was written, and earned "
            "over its own term. That needs no assumption about terms or the pace of writing.",
        ],
        use=[
            "Enter the rate history, in any order, and the periods on Inputs. With no change, enter one of 0%. Changes "
            "on one day compound, so enter a rise of more than 100% as two. Factors has the result, and Areas and "
            "Diagram have the working.",
            "Paste policy records on Policies, or clear that sheet. Cover ends as the expiry date begins: a year from "
            "1 July expires on 1 July. Give an endorsement or a cancellation the date on which its policy was written.",
        ],
        caveats=[
            "The rate history, the premiums and the policy records are invented: neither paper prints any. Bill's own "
            "examples are on Paper inputs and Portions.",
            "A change that also applies to the policies in force is outside both methods.",
            "A month is a twelfth of a year, and a day is a share of its month. Bill takes 15 November as the middle "
            "of the month; here the middle is the start of the 16th.",
        ],
    )
    _inputs(book)
    _factors(book)
    _areas(book)
    _diagram(book)
    add_records(book, PERIODS)
    add_examples(book)
    return book


def _inputs(book: Template) -> None:
    sheet = book.sheet("Inputs", subtitle="The rate history and the periods to be adjusted. The sample is invented.")
    sheet.fields(
        "Writings",
        [
            Input("term_months", "Policy term", GENERAL, at_least(0.01, 1200), note="Months", value=12, keep=True),
            Input("growth", "Growth in exposure", percent(1), above(-1, 3), note="A year", value=0.0, keep=True),
            Input("earning_method", "Records earn evenly by", TEXT, one_of("days", "months"), value="days", keep=True),
        ],
    )
    dates = [date(2020, 10, 1), date(2022, 1, 1), date(2022, 9, 1), date(2024, 7, 1), date(2025, 4, 1)]
    sheet.table(
        "Rate history",
        CHANGES,
        [
            Input("change_date", "Effective", DATE, ANY_DATE, value=dates),
            Input("rate_change", "Change", CHANGE, above(-1, 1), value=[0.04, 0.065, -0.02, 0.1, 0.035]),
            Calc(
                "change_order",
                "Order",
                PLAIN,
                'SUMPRODUCT((change_date<>"")*(change_date<{change_date}))'
                "+SUMPRODUCT(--({change_date[:0]}={change_date}))",
                key="change_date",
            ),
        ],
        room=True,
        gaps=False,
    )
    years, premiums = range(2021, 2026), [14_100, 15_900, 17_300, 18_000, 20_100]
    sheet.table(
        "Periods",
        PERIODS,
        [
            Input("period_start", "First day", DATE, ANY_DATE, value=[date(year, 1, 1) for year in years]),
            Input("period_end", "Last day", DATE, ANY_DATE, value=[date(year, 12, 31) for year in years]),
            Input("earned_premium", "Earned premium", WHOLE, note="optional", value=premiums, optional=True),
        ],
        room=True,
        gaps=False,
        beside=True,
    )
    book.check(
        "Inputs: no period's last day is a first day",
        'SUMPRODUCT((period_end<>"")*(period_end=TRANSPOSE(period_start)))=0',
        "Inputs: a period's last day is also a first day; a year from 1 January ends on 31 December",
    )
    book.check(
        "Inputs: no period ends before it starts",
        "SUMPRODUCT(--(period_end<period_start))=0",
        "Inputs: a period's last day is before its first",
    )
    book.check(
        "Inputs: every period has a premium, or none has",
        "OR(COUNT(earned_premium)=0,COUNT(earned_premium)=COUNT(period_start))",
        "Inputs: give every period its earned premium, or none",
    )


def _factors(book: Template) -> None:
    sheet = book.sheet("Factors", "On-level factors", "The parallelogram method, for the term and growth on Inputs.")
    sheet.fields(
        "Basis",
        [
            Calc("term_used", "Policy term", GENERAL, "term_months", note="Months"),
            Calc("growth_used", "Growth in exposure", percent(1), "growth", note="A year"),
        ],
    )
    periods = "change_date,rate_change,period_start,period_end"
    sheet.table(
        "Earned premium at the present rate level",
        PERIODS,
        [
            Calc("first_day", "First day", DATE, "{period_start}"),
            Calc("last_day", "Last day", DATE, "{period_end}"),
            Calc("average_level", "Average level earned", FACTOR, "{area_level}"),
            Calc("present_level", "Present level", FACTOR, "INDEX(rate_level,COUNT(rate_level))"),
            Calc(
                "earned_factor",
                "On-level factor",
                FACTOR,
                f"ONLEVEL_FACTOR({periods},term_months,growth)",
                spill=True,
                strong=True,
            ),
            Calc("actual_premium", "Earned premium", WHOLE, "{earned_premium}", key="earned_premium", total="sum"),
            Calc(
                "on_level_premium",
                "On-level premium",
                WHOLE,
                "{earned_premium}*{earned_factor}",
                key="earned_premium",
                total="sum",
                strong=True,
            ),
            Calc(
                "written_factor",
                "Factor for written premium",
                FACTOR,
                f"ONLEVEL_WRITTEN_FACTOR({periods},growth)",
                spill=True,
            ),
        ],
        key="period_start",
    )
    sheet.table(
        "Rate levels, from 1 before the first change",
        CHANGES,
        [
            Calc("level_date", "Effective", DATE, "INDEX(change_date,MATCH({i},change_order,0))"),
            Calc("level_change", "Change", CHANGE, "INDEX(rate_change,MATCH({i},change_order,0))"),
            Calc("rate_level", "Level", FACTOR, "{rate_level[-1]}*(1+{level_change})", first="1+{level_change}"),
        ],
        key="change_date",
    )
    book.check(
        "Factors: each is the present level over the average level on Areas",
        'MAX(IF(first_day="",0,ABS(earned_factor*average_level/present_level-1)))<0.000001',
        "Factors: a factor does not agree with its areas",
    )


def _areas(book: Template) -> None:
    sheet = book.sheet(
        "Areas", "The parallelograms' areas", "The working behind Factors. In years, 1 July 2024 is 2024.500."
    )
    sheet.lines(
        "Periods",
        PERIODS,
        [
            Calc("start_year", "Start, in years", YEARS, IN_YEARS("{period_start}")),
            Calc("end_year", "End, in years", YEARS, IN_YEARS("{period_end}+1")),
            Calc("area_level", "Average level earned", FACTOR, "1+SUMPRODUCT(level_rise,{portion[:,j]})", strong=True),
        ],
        header=Calc("area_period", "Period from", DATE, "{period_start}", key="period_start"),
        key="period_start",
    )
    sheet.table(
        "Portion of each period's earned exposure that was written on or after each change",
        CHANGES,
        [
            Calc("area_date", "Change", DATE, "{level_date}"),
            Calc("change_year", "In years", YEARS, IN_YEARS("{level_date}")),
            Calc("level_rise", "Rise in level", FACTOR, "{rate_level}-{rate_level[-1]}", first="{rate_level}-1"),
            Calc(
                "portion",
                "Period from",
                FACTOR,
                'ONLEVEL_PORTION(IF((change_year="")+(start_year=""),"",12*(change_year-start_year)),'
                'IF(start_year="","",12*(end_year-start_year)),term_months,growth)',
                width=PERIODS,
                headers=Calc("portion_period", "", DATE, "{period_start}", key="period_start"),
                spill=True,
            ),
        ],
        key="change_date",
    )


def _diagram(book: Template) -> None:
    sheet = book.sheet("Diagram", "Rate levels and their parallelograms", "The paper's figures, for this rate history.")
    sheet.chart(
        "Each slanting line is a policy written on the day of a change",
        "change_years",
        [line("period_heights", "Periods", x="period_years"), line("change_heights", "Rate changes")],
        "Year",
        "Share of term expired",
        x_format="General",
        y_min=0,
        y_max=1,
    )
    # One line draws them all: it goes up each change and back, and along the axis to the next.
    ends = ["Foot", "Head", "Back"]
    sheet.table(
        "Points of the changes drawn",
        CHANGES,
        [
            Calc(
                "change_years",
                "Year",
                "0.00",
                "{change_year}+{change_heights}*term_months/12",
                width=3,
                headers=ends,
            ),
            Calc("change_heights", "Term expired", percent(0), "IF({j}=2,1,0)", width=3, headers=ends),
        ],
        key="change_date",
    )
    corners = ["First", "Second", "Third", "Fourth"]
    sheet.table(
        "Corners of the periods drawn",
        PERIODS,
        [
            Calc(
                "period_years",
                "Year",
                "0.00",
                "IF({j}<3,{start_year[i]},{end_year[i]})",
                width=4,
                headers=corners,
            ),
            Calc("period_heights", "Term expired", percent(0), "IF(OR({j}=2,{j}=3),1,0)", width=4, headers=corners),
        ],
        key="period_start",
    )
