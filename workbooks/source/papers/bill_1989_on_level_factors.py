"""Bill (1989): on-level factors by the parallelogram method. Murrin (1961): the same from policy records."""

from datetime import date
from typing import Any

from workbooks.source.kit import (
    DATE,
    GENERAL,
    TEXT,
    WHOLE,
    Calc,
    Divider,
    Input,
    Template,
    above,
    at_least,
    decimals,
    line,
    one_of,
    percent,
)

NAME = "1989-bill-on-level-factors"
CHANGES, PERIODS, RECORDS, TABLE_ROWS = 24, 12, 1000, 12
FACTOR = decimals(4)
CHANGE = "+0.0%;-0.0%;0.0%"
A_DATE = at_least(3654)
HISTORY = "change_date,rate_change"
# A date in months, as ONLEVEL_FACTOR counts them.
IN_MONTHS = "12*YEAR({0})+MONTH({0})-1+(DAY({0})-1)/DAY(EOMONTH({0},0))".format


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
            "Enter the rate history, oldest first, and the periods on Inputs. With no change, enter one of 0%. Factors "
            "has the result, and Areas and Diagram have the working.",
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
    _policies(book)
    _paper_inputs(book)
    _portions(book)
    return book


def _inputs(book: Template) -> None:
    sheet = book.sheet("Inputs", subtitle="The rate history and the periods to be adjusted. The sample is invented.")
    sheet.fields(
        "Writings",
        [
            Input("term_months", "Policy term", GENERAL, at_least(0.01, 1200), note="Months", value=12, keep=True),
            Input("growth", "Growth in exposure", percent(1), above(-1), note="A year", value=0.0, keep=True),
            Input("earning_method", "Records earn evenly by", TEXT, one_of("days", "months"), value="days", keep=True),
        ],
    )
    dates = [date(2020, 10, 1), date(2022, 1, 1), date(2022, 9, 1), date(2024, 7, 1), date(2025, 4, 1)]
    sheet.table(
        "Rate history",
        CHANGES,
        [
            Input("change_date", "Effective", DATE, A_DATE, note="oldest first", value=dates),
            Input("rate_change", "Change", CHANGE, above(-1), value=[0.04, 0.065, -0.02, 0.1, 0.035]),
        ],
        room=True,
        gaps=False,
    )
    years, premiums = range(2021, 2026), [14_100, 15_900, 17_300, 18_000, 20_100]
    sheet.table(
        "Periods",
        PERIODS,
        [
            Input("period_start", "First day", DATE, A_DATE, value=[date(year, 1, 1) for year in years]),
            Input("period_end", "Last day", DATE, A_DATE, value=[date(year, 12, 31) for year in years]),
            Input("earned_premium", "Earned premium", WHOLE, note="optional", value=premiums, optional=True),
        ],
        room=True,
        gaps=False,
        beside=True,
    )
    book.check(
        "Inputs: the rate history is in order of date",
        'SUMPRODUCT(({change_date[$2:]}<>"")*({change_date[$2:]}<{change_date[:$-2]}))=0',
        "Inputs: put the rate history in order of date, oldest first",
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
    periods = f"{HISTORY},period_start,period_end"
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
            Calc("level_date", "Effective", DATE, "{change_date}"),
            Calc("level_change", "Change", CHANGE, "{rate_change}"),
            Calc("rate_level", "Level", FACTOR, "{rate_level[-1]}*(1+{rate_change})", first="1+{rate_change}"),
            Calc("change_month", "Date in months", decimals(2), IN_MONTHS("{change_date}")),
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
        "Areas", "The parallelograms' areas", "The working behind Factors. Dates are in months since the year 0."
    )
    sheet.lines(
        "Periods",
        PERIODS,
        [
            Calc("start_month", "Start, in months", decimals(2), IN_MONTHS("{period_start}")),
            Calc("end_month", "End, in months", decimals(2), IN_MONTHS("{period_end}+1")),
            Calc("area_level", "Average level earned", FACTOR, "1+SUMPRODUCT(level_rise,{portion[:,j]})", strong=True),
        ],
        header=Calc("area_period", "Period from", DATE, "{period_start}", key="period_start"),
        key="period_start",
    )
    sheet.table(
        "Portion of each period's earned exposure that was written on or after each change",
        CHANGES,
        [
            Calc("area_date", "Change", DATE, "{change_date}"),
            Calc("level_rise", "Rise in level", FACTOR, "{rate_level}*{rate_change}/(1+{rate_change})"),
            Calc(
                "portion",
                "Period from",
                FACTOR,
                'ONLEVEL_PORTION(IF((change_month="")+(start_month=""),"",change_month-start_month),'
                'IF(start_month="","",end_month-start_month),term_months,growth)',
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
                "({change_month}+{change_heights}*term_months)/12",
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
                "IF({j}<3,{start_month[i]},{end_month[i]})/12",
                width=4,
                headers=corners,
            ),
            Calc("period_heights", "Term expired", percent(0), "IF(OR({j}=2,{j}=3),1,0)", width=4, headers=corners),
        ],
        key="period_start",
    )


def _sample_records() -> list[tuple[Any, ...]]:
    """An annual policy every other month, and one each of the records that parallelograms cannot take."""
    starts = [date(year, month, 15) for year in range(2020, 2026) for month in range(1, 13, 2)]
    return [
        (6000, date(2021, 7, 1), date(2024, 7, 1), None),
        (180, date(2024, 9, 1), date(2025, 3, 15), date(2024, 3, 15)),
        (-1250, date(2023, 1, 15), date(2023, 7, 15), date(2022, 7, 15)),
        *((2000 + 40 * n, start, start.replace(year=start.year + 1), None) for n, start in enumerate(starts)),
    ]


def _policies(book: Template) -> None:
    def with_records(formula: str) -> str:
        return f'IF(COUNT(record_premium)=0,"",{formula})'

    def earned(premium: str) -> str:
        dates = "record_effective,record_expiry,period_start,period_end"
        return with_records(f"RATE_EARNED_PREMIUM({premium},{dates},earning_method)")

    premium, effective, expiry, written = zip(*_sample_records(), strict=True)
    rated_on = 'IF(record_effective="","",IF(record_written="",record_effective,record_written))'
    book.sheet("Policies", "Policy records", "Optional. The sample is invented.").table(
        "Premium records",
        RECORDS,
        [
            Input("record_premium", "Written premium", WHOLE, value=premium, optional=True),
            Input("record_effective", "Effective", DATE, A_DATE, value=effective, optional=True),
            Input("record_expiry", "Expiry", DATE, A_DATE, value=expiry, optional=True),
            Input("record_written", "Policy written", DATE, A_DATE, note="if earlier", value=written, optional=True),
            Calc("record_factor", "Factor", FACTOR, f"ONLEVEL_POLICY_FACTOR({HISTORY},{rated_on})", spill=True),
            Calc(
                "record_on_level", "On-level premium", WHOLE, "{record_premium}*{record_factor}", key="record_effective"
            ),
        ],
        room=True,
    )
    filled = '(record_premium<>"")+(record_effective<>"")+(record_expiry<>"")'
    book.check(
        "Policies: each record has a premium and both dates",
        f'SUMPRODUCT(({filled}+(record_written<>"")>0)*({filled}<3))=0',
        "Policies: a row is half filled, or the lists differ in length",
    )
    book.check(
        "Policies: no record expires, or takes effect, too early",
        'SUMPRODUCT((record_expiry<record_effective)+(record_written<>"")*(record_written>record_effective))=0',
        "Policies: a record expires before it takes effect, or takes effect before its policy was written",
    )

    book.sheet("From records", "On-level factors from policy records", "Murrin's procedure.").table(
        "Earned premium at the present rate level",
        PERIODS,
        [
            Calc("records_first_day", "First day", DATE, "{period_start}"),
            Calc("records_last_day", "Last day", DATE, "{period_end}"),
            Calc("records_earned", "Earned premium", WHOLE, earned("record_premium"), spill=True, total="sum"),
            Calc("records_on_level", "On-level premium", WHOLE, earned("record_on_level"), spill=True, total="sum"),
            Calc(
                "records_factor",
                "Factor from records",
                FACTOR,
                'IF(N({records_earned})=0,"",{records_on_level}/{records_earned})',
                strong=True,
            ),
            Calc("compared_factor", "Factor from areas", FACTOR, "{earned_factor}"),
        ],
        key="period_start",
    )


def _paper_inputs(book: Template) -> None:
    def months(name: str, label: str) -> Input:
        return Input(name, label, GENERAL, note="Months after the period starts", keep=True)

    sheet = book.sheet("Paper inputs", "Bill's examples", "These feed Portions only.")
    sheet.fields(
        "Examples",
        [
            Divider("A short period"),
            months("example_change_months", "Date of the change"),
            Input("example_term", "Policy term", GENERAL, above(0), note="Years", keep=True),
            Input("example_evaluation_months", "Period", GENERAL, above(0), note="Months", keep=True),
            Divider("Growing exposure, with the table's first term"),
            months("growth_example_change_months", "Date of the change"),
            Input("growth_example_rate", "Growth", percent(1), above(-1), note="A year", keep=True),
            Input("evaluation_years", "Period", GENERAL, above(0), note="Years; the table's too", keep=True),
        ],
    )
    terms = Input("policy_terms", "Years", GENERAL, above(0), keep=True)
    sheet.lines("The table's terms", 2, [terms], header=["First", "Second"])
    growth = Input("growth_rates", "A year", percent(1), above(-1), keep=True)
    sheet.lines("The table's rates of growth", 3, [growth], header=["First", "Second", "Third"])
    for block, term in (("annual", "First"), ("semiannual", "Second")):
        changes = Input(f"{block}_change_months", "Change, in months", GENERAL, keep=True)
        sheet.table(f"{term} term", TABLE_ROWS, [changes], room=True, beside=term == "Second")


def _portions(book: Template) -> None:
    sheet = book.sheet("Portions", "Portion of a rate change earned", "The paper's two examples and its table.")
    short = "ONLEVEL_PORTION(example_change_months,example_evaluation_months,12*example_term)"
    growing = "growth_example_change_months,12*evaluation_years,12*{policy_terms[$1]},growth_example_rate"
    sheet.fields(
        "Examples",
        [
            Calc("example_portion_earned", "A short period", decimals(6), short),
            Calc("growth_example_portion_earned", "Growing exposure", decimals(3), f"ONLEVEL_PORTION({growing})"),
        ],
    )
    for position, block in enumerate(("annual", "semiannual"), 1):
        changes = f"{block}_change_months"
        growth = Calc(f"{block}_growth", "", percent(0), "{growth_rates[j-1]}", first="0")
        term = f"{{policy_terms[${position}]}}"
        sheet.table(
            f"The {('first', 'second')[position - 1]} term, {block} in the paper",
            TABLE_ROWS,
            [
                Calc(f"{block}_months", "Change", GENERAL, f"{{{changes}}}", note="months"),
                Calc(
                    f"{block}_portion_earned",
                    "Growth in exposure",
                    decimals(3),
                    f"ONLEVEL_PORTION({changes},12*evaluation_years,12*{term},{growth.name})",
                    width=4,
                    headers=growth,
                    spill=True,
                ),
            ],
            key=changes,
            beside=position == 2,
        )
