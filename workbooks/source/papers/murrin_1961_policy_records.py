"""Murrin (1961): earned premium at the present rate level from policy records, as sheets of Bill's template."""

from datetime import date
from typing import Any

from workbooks.source.kit import ANY_DATE, DATE, WHOLE, Calc, Input, Template, decimals

RECORDS = 1000
FACTOR = decimals(4)


def _sample_records() -> list[tuple[Any, ...]]:
    """An annual policy every other month, and one each of the records that parallelograms cannot take."""
    starts = [date(year, month, 15) for year in range(2020, 2026) for month in range(1, 13, 2)]
    return [
        (6000, date(2021, 7, 1), date(2024, 7, 1), None),
        (180, date(2024, 9, 1), date(2025, 3, 15), date(2024, 3, 15)),
        (-1250, date(2023, 1, 15), date(2023, 7, 15), date(2022, 7, 15)),
        *((2000 + 40 * n, start, start.replace(year=start.year + 1), None) for n, start in enumerate(starts)),
    ]


def add_records(book: Template, periods: int) -> None:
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
            Input("record_effective", "Effective", DATE, ANY_DATE, value=effective, optional=True),
            Input("record_expiry", "Expiry", DATE, ANY_DATE, value=expiry, optional=True),
            Input("record_written", "Policy written", DATE, ANY_DATE, note="if earlier", value=written, optional=True),
            Calc(
                "record_factor",
                "Factor",
                FACTOR,
                f"ONLEVEL_POLICY_FACTOR(change_date,rate_change,{rated_on})",
                spill=True,
            ),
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

    book.sheet(
        "From records", "On-level factors from policy records", "Murrin's procedure, on the records on Policies."
    ).table(
        "Earned premium at the present rate level",
        periods,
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
