"""A triangle from dated transactions."""

from typing import Literal

import numpy as np

from xlcasact.catalogue import Count, Date, DateList, NumberList, Table, require, with_blanks, worksheet_function
from xlcasact.numerics.dates import in_months

MONTHS = {"year": 12, "quarter": 3, "month": 1}
MOST_PERIODS = 1000


def _month_starting(date: float, reason: str) -> int:
    month = float(in_months(np.floor(date)))
    require(month.is_integer(), reason)
    return int(month)


@worksheet_function(
    example='=TRI_FROM_RECORDS({"2023-03-05";"2023-03-05";"2024-06-20"}, {"2023-08-01";"2024-02-11";"2024-09-30"}, '
    '{100;50;120}, "2024-12-31")'
)
def tri_from_records(
    origin_dates: DateList,
    transaction_dates: DateList,
    amounts: NumberList,
    as_of: Date,
    period: Literal["year", "quarter", "month"] = "year",
    start: Date | None = None,
    size: Count | None = None,
) -> Table:
    """A cumulative triangle from dated transactions, by year, quarter or month.

    The last diagonal is valued at as_of, and each earlier one a whole period before the next. So years valued at
    30 June have the ages 6, 18, 30 and so on, and no diagonal is a part period. A cell with no transactions by then
    is 0, and a cell after as_of is blank. Transactions after as_of, and origins before start, are left out.

    Args:
        origin_dates: For each transaction, the date that decides its row: of the accident, the report or the policy.
        transaction_dates: The date of each transaction. It may not be before its origin date.
        amounts: The amount of each: a payment, a change in the incurred loss, or 1 to count.
        as_of: The valuation date, which is the last day of a month.
        period: "year" (default), "quarter" or "month".
        start: The first day of the first row, such as 1 July for fiscal years. Default: that of the calendar period
            with the earliest origin date.
        size: The result's rows and columns, up to 1,000; those not needed are blank. Default: as many as are needed.

    Source:
        CAS Committee on Management Data and Information, Guidance Regarding Management Data and Information (1997).
    """
    require(
        np.floor(transaction_dates) >= np.floor(origin_dates),
        "transaction_dates is before origin_dates in record {}. Mend one of the two dates.",
        np.arange(1, len(amounts) + 1),
    )
    months = MONTHS[period]
    origin_months, transaction_months = (in_months(dates).astype(int) for dates in (origin_dates, transaction_dates))
    last = _month_starting(as_of + 1, "as_of must be the last day of a month.") - 1
    first = int(origin_months.min()) // months * months
    if start is not None:
        first = _month_starting(start, "start must be the first day of a month.")
    origins = (last - first) // months + 1
    require(origins > 0, "as_of is before the first origin period begins.")
    require(origins <= MOST_PERIODS, "The dates span {} periods; the most is {}. Give a start.", origins, MOST_PERIODS)
    size = size or origins
    require(origins <= size <= MOST_PERIODS, "size is {}; these dates need {} to {}.", size, origins, MOST_PERIODS)

    inside = (origin_months >= first) & (transaction_months <= last)
    row = (origin_months[inside] - first) // months
    column = origins - 1 - row - (last - transaction_months[inside]) // months
    totals = np.bincount(row * size + column, amounts[inside], size * size).reshape(size, size).cumsum(axis=1)
    diagonal = np.add.outer(np.arange(size), np.arange(size))
    return with_blanks(np.where(diagonal < origins, totals, np.nan))
