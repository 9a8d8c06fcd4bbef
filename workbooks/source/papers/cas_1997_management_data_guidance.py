"""CAS Committee on Management Data and Information (1997): triangles and earned premium from records."""

import random
from datetime import date, timedelta
from typing import Any

from workbooks.source.kit import (
    ANY_DATE,
    ANY_TEXT,
    DATE,
    GENERAL,
    PLAIN,
    TEXT,
    WHOLE,
    Calc,
    Divider,
    Input,
    Template,
    one_of,
    percent,
    whole,
)

NAME = "1997-cas-management-data-guidance"
TRANSACTIONS, POLICIES, PERIODS = 5000, 3000, 20
START, AS_OF = date(2021, 1, 1), date(2025, 12, 31)
# Each triangle's title, and the column of Claims that it sums.
TRIANGLES = {
    "paid": ("Paid losses", "payment"),
    "case": ("Case reserves", "case_change"),
    "count": ("Reported claims", "new_claims"),
}
ORIGIN_DATES = "INDEX(claim_dates,0,origin_column)"


def build() -> Template:
    book = Template(
        NAME,
        title="Triangles and earned premium from records",
        job="Turn claim transactions and policy records into development triangles, earned premium and loss ratios",
        topic="Data",
        citation="CAS Committee on Management Data and Information, Guidance Regarding Management Data and "
        "Information, Casualty Actuarial Society, 1997.",
        method=[
            "Each claim transaction goes to the row of its accident, report or policy date, and to the first valuation "
            "on or after its own date. Valuations run back from the valuation date a whole period at a time, so no "
            "diagonal is a part period.",
            "Each policy record earns evenly by day. Accident and report periods are matched with the premium earned "
            "in them. A policy period is matched with what its own policies have earned so far.",
        ],
        use=[
            "Paste transactions on Claims and policy records on Policies, in any order. Of the three origin dates, "
            "only the one chosen on Inputs is needed. Give each claim's whole history, from its first reserve.",
            "An expiry date is the first day without cover. Enter a cancellation as a negative record from its own "
            "date to the policy's expiry.",
            "For more records than there is room for, add up those with the same dates first. Or call TRI_FROM_RECORDS "
            "and RATE_EARNED_PREMIUM on whole columns of your own.",
        ],
        caveats=[
            "The paper describes these data shapes but gives no algorithm and no number, so this workbook reproduces "
            "nothing. The records are invented.",
            "Premium counts as written on its effective date. The loss ratios are to date, with no IBNR.",
        ],
    )
    _settings(book)
    _records(book)
    _periods(book)
    _triangles(book)
    _reconciliation(book)
    return book


def _invented_records() -> tuple[list[tuple[Any, ...]], list[tuple[Any, ...]]]:
    """Annual policies, about half with a claim that is reserved, partly paid and then settled."""
    draw = random.Random(7).random

    def after(day: date, most_days: int) -> date:
        return day + timedelta(int(draw() * most_days))

    policies: list[tuple[Any, ...]] = []
    transactions: list[tuple[Any, ...]] = []
    for number, effective in enumerate(sorted(after(START - timedelta(365), 6 * 365) for _ in range(120)), 1):
        policies.append((f"P-{number:03}", effective, effective + timedelta(365), 4000 + 100 * int(40 * draw())))
        if draw() < 0.5:
            accident, reserve = after(effective, 365), 1000 * (4 + int(6 * draw()))
            reported = after(accident, 200)
            part_paid = after(reported, 400)
            claim = (f"C-{number:03}", accident, reported, effective)
            transactions += [
                (*claim, reported, 0, reserve, 1),
                (*claim, part_paid, 0.4 * reserve, -0.4 * reserve, 0),
                (*claim, after(part_paid, 900), round(reserve * (0.4 + draw()), -1), -0.6 * reserve, 0),
            ]
    return [row for row in transactions if row[4] <= AS_OF], policies


def _settings(book: Template) -> None:
    bases, periods = one_of("accident", "report", "policy"), one_of("year", "quarter", "month")
    book.sheet("Inputs", subtitle="The records are on Claims and Policies.").fields(
        "Settings",
        [
            Input("as_of", "Valuation date", DATE, ANY_DATE, value=AS_OF, note="The last day of a month"),
            Input(
                "first_day", "Start of the first period", DATE, ANY_DATE, value=START, note="The first day of a month"
            ),
            Input("period", "Period", GENERAL, periods, value="year", keep=True),
            Input("origin_basis", "Rows by date of", GENERAL, bases, value="accident", keep=True),
            Divider("What follows from them"),
            Calc("period_months", "Months in a period", PLAIN, 'IF(period="year",12,IF(period="quarter",3,1))'),
            Calc(
                "months_covered",
                "Months covered",
                PLAIN,
                "12*(YEAR(as_of)-YEAR(first_day))+MONTH(as_of)-MONTH(first_day)+1",
            ),
            Calc("periods", "Periods", PLAIN, "ROUNDUP(months_covered/period_months,0)", note=f"Room for {PERIODS}"),
            Calc(
                "origin_column", "Column of origin dates", PLAIN, 'MATCH(origin_basis,{"accident","report","policy"},0)'
            ),
        ],
    )
    book.check(
        "Inputs: the dates span whole months",
        "AND(DAY(first_day)=1,DAY(as_of+1)=1,as_of>first_day)",
        "Inputs: start on the first day of a month, and value on the last day of that month or a later one",
    )
    book.check(
        "Inputs: the periods fit the room",
        "periods<=ROWS(period_start)",
        f"Inputs: the dates span more than {PERIODS} periods",
    )


def _records(book: Template) -> None:
    transactions, policies = (list(map(list, zip(*rows, strict=True))) for rows in _invented_records())
    claim, accident, report, policy, booked, payment, case_change, new_claims = transactions
    book.sheet(
        "Claims", "Claim transactions", "One row for each payment or change of reserve. The sample is invented."
    ).table(
        "Transactions",
        TRANSACTIONS,
        [
            Input("claim", "Claim", TEXT, ANY_TEXT, value=claim, optional=True),
            Input("accident_date", "Accident date", DATE, ANY_DATE, value=accident, optional=True),
            Input("report_date", "Report date", DATE, ANY_DATE, value=report, optional=True),
            Input("policy_date", "Policy date", DATE, ANY_DATE, value=policy, optional=True),
            Input("transaction_date", "Transaction date", DATE, ANY_DATE, value=booked),
            Input("payment", "Payment", WHOLE, value=payment),
            Input("case_change", "Change in case reserve", WHOLE, value=case_change),
            Input("new_claims", "New claims", PLAIN, whole(None), note="1 or 0", value=new_claims),
        ],
        room=True,
    )
    book.define("claim_dates", "accident_date", "policy_date")
    book.check(
        "Claims: each transaction has its origin date",
        f"SUMPRODUCT(ISNUMBER(transaction_date)*(1-ISNUMBER({ORIGIN_DATES})))=0",
        "Claims: a transaction lacks the date by which Inputs groups the rows",
    )
    book.check(
        "Claims: no transaction comes before its origin date",
        f"SUMPRODUCT(--(INT(transaction_date)<INT({ORIGIN_DATES})))=0",
        "Claims: a transaction is dated before its origin date",
    )

    number, effective, expiry, premium = policies
    book.sheet(
        "Policies", "Policy records", "One row for each policy, endorsement or cancellation. The sample is invented."
    ).table(
        "Policies",
        POLICIES,
        [
            Input("policy", "Policy", TEXT, ANY_TEXT, value=number, optional=True),
            Input("effective_date", "Effective date", DATE, ANY_DATE, value=effective),
            Input("expiry_date", "Expiry date", DATE, ANY_DATE, value=expiry),
            Input("premium", "Written premium", WHOLE, value=premium),
        ],
        room=True,
    )
    book.check(
        "Policies: none expires before it takes effect",
        "SUMPRODUCT(--(INT(expiry_date)<INT(effective_date)))=0",
        "Policies: a record expires before its effective date",
    )


def _earned(dates: str, premium: str = "premium") -> str:
    return f"RATE_EARNED_PREMIUM({premium},effective_date,expiry_date,{dates})"


def _periods(book: Template) -> None:
    def amount(name: str, label: str, formula: str, spill: bool = False) -> Calc:
        return Calc(name, label, WHOLE, formula, spill=spill, total="sum")

    written = 'SUMIFS(premium,effective_date,">="&{period_start},effective_date,"<"&{period_end}+1)'
    earned_before = _earned("MIN(effective_date,first_day-1),first_day-1")
    own_policies = "IF((effective_date>={period_start})*(effective_date<{period_end}+1),premium,0)"
    sheet = book.sheet("Periods", "Premium and losses by period", "The last period ends on the valuation date.")
    sheet.table(
        "Premium, by calendar period",
        PERIODS,
        [
            Calc("period_start", "From", DATE, 'IF({i}>periods,"",EDATE(first_day,({i}-1)*period_months))'),
            Calc("period_end", "To", DATE, "MIN(EDATE({period_start},period_months)-1,as_of)"),
            Calc(
                "opening_unearned",
                "Unearned at the start",
                WHOLE,
                "{closing_unearned[-1]}",
                first=f'SUMIF(effective_date,"<"&first_day,premium)-{earned_before}',
            ),
            amount("written", "Written", written),
            amount("earned", "Earned", _earned("period_start,period_end"), spill=True),
            Calc("closing_unearned", "Unearned at the end", WHOLE, "ROUND({opening_unearned}+{written}-{earned},6)"),
        ],
        key="period_start",
    )
    ratio = 'IF({0}>0,{1}/{0},"")'.format
    sheet.table(
        "Losses to date, by origin period",
        PERIODS,
        [
            Calc("origin_start", "From", DATE, "{period_start}"),
            amount(
                "matched_premium",
                "Earned premium",
                f'IF(origin_basis="policy",{_earned("{period_start},as_of", own_policies)},{{earned}})',
            ),
            *(
                amount(f"latest_{kind}", title, f"TRI_LATEST({kind}_triangle)", spill=True)
                for kind, (title, _) in TRIANGLES.items()
            ),
            amount("latest_incurred", "Incurred losses", "{latest_paid}+{latest_case}"),
            Calc(
                "loss_ratio",
                "Incurred loss ratio",
                percent(1),
                ratio("{matched_premium}", "{latest_incurred}"),
                total=ratio("matched_premium_total", "latest_incurred_total"),
            ),
        ],
        key="period_start",
    )


def _triangles(book: Template) -> None:
    def triangle(kind: str, formula: str, key: str = "") -> list[Calc]:
        age = Calc(f"{kind}_age", "", PLAIN, 'IF({j}>periods,"",months_covered-(periods-{j})*period_months)')
        cells = Calc(
            f"{kind}_triangle", "Age in months", WHOLE, formula, width=PERIODS, headers=age, spill=not key, key=key
        )
        return [Calc(f"{kind}_origin", "From", DATE, "{period_start}"), cells]

    sheet = book.sheet("Triangles", subtitle="Cumulative, and ready to paste into the reserve review.")
    for kind, (title, amounts) in TRIANGLES.items():
        formula = (
            f"TRI_FROM_RECORDS({ORIGIN_DATES},transaction_date,{amounts},as_of,period,first_day,ROWS(period_start))"
        )
        sheet.table(title, PERIODS, triangle(kind, formula), key="period_start")
    sheet.table(
        "Incurred losses",
        PERIODS,
        triangle("incurred", "{paid_triangle}+{case_triangle}", key="paid_triangle"),
        key="period_start",
    )


def _reconciliation(book: Template) -> None:
    def row(name: str, label: str, formula: str) -> Calc:
        """`formula` has a place for the column of Claims, and one for its triangle's name."""
        choices = ",".join(formula.format(amounts=amounts, kind=kind) for kind, (_, amounts) in TRIANGLES.items())
        return Calc(name, label, WHOLE, f"CHOOSE({{j}},{choices})")

    earlier = f'SUMIFS({{amounts}},transaction_date,"<"&as_of+1,{ORIGIN_DATES},"<"&first_day)'
    sheet = book.sheet("Reconciliation", subtitle="Where every record went.")
    sheet.lines(
        "Claim transactions",
        len(TRIANGLES),
        [
            row("in_triangles", "On the latest diagonal", "latest_{kind}_total"),
            row("before_start", "On origins before the first period", earlier),
            row("after_valuation", "After the valuation date", 'SUMIF(transaction_date,">="&as_of+1,{amounts})'),
            row("in_records", "All transactions", "SUM({amounts})"),
            Calc(
                "claims_gap",
                "Not accounted for",
                WHOLE,
                "ROUND({in_records}-SUM({in_triangles},{before_start},{after_valuation}),2)",
                strong=True,
            ),
        ],
        header=[title for title, _ in TRIANGLES.values()],
    )
    in_all = 'SUMIF(effective_date,"<"&as_of+1,premium)-' + _earned("MIN(effective_date,as_of),as_of")
    sheet.fields(
        "Unearned premium at the valuation date",
        [
            Calc("unearned_by_period", "Rolled forward on Periods", WHOLE, "INDEX(closing_unearned,periods)"),
            Calc("unearned_in_all", "All written less all earned", WHOLE, f"ROUND({in_all},6)"),
            Calc("premium_gap", "Not accounted for", WHOLE, "ROUND(unearned_by_period-unearned_in_all,2)", strong=True),
        ],
    )
    book.check(
        "Reconciliation: every record is accounted for",
        "SUMSQ(claims_gap,premium_gap)=0",
        "Reconciliation: the results do not add up to the records",
    )
