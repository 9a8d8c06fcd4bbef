"""Premium earned in a period, from policy records."""

from typing import Literal

import numpy as np

from xlcasact.catalogue import DateList, Each, EachDate, NumberList, require, worksheet_function
from xlcasact.numerics.dates import in_months
from xlcasact.ratemaking.periods import period_bounds

MOST_RECORD_PERIODS = 200_000_000


@worksheet_function(
    example='=RATE_EARNED_PREMIUM({1200;600}, {"2024-04-01";"2024-10-01"}, {"2025-04-01";"2025-04-01"}, '
    '{"2024-01-01";"2025-01-01"}, {"2024-12-31";"2025-12-31"})'
)
def rate_earned_premium(
    premium: NumberList,
    effective_dates: DateList,
    expiry_dates: DateList,
    period_start: EachDate,
    period_end: EachDate,
    method: Literal["days", "months"] = "days",
) -> Each:
    """The premium or exposure earned in each period, from policy records that earn evenly over their terms.

    A record earns its premium times the share of its term that lies in the period. Cover ends as the expiry date
    begins, so a year from 1 July runs to the next 1 July. A record that expires on its effective date, such as an
    audit, is earned on that day. A cancellation is a negative record, from its own date to the policy's expiry.
    A record with a blank premium or date is left out.

    For earned premium at present rates, give the premium times ONLEVEL_POLICY_FACTOR.

    Args:
        premium: The written premium, or the exposure, of each record.
        effective_dates: Each record's first day of cover.
        expiry_dates: Each record's first day without cover. If your data has the last day of cover, add 1.
        period_start: The period's first day.
        period_end: The period's last day.
        method: "days" (default) earns alike on every day; "months" earns alike in every calendar month.

    Source:
        Murrin, discussion of Coverage and Underwriting Aspects of Burglary Insurance (1961).
    """
    require(
        len(premium) * len(period_start) <= MOST_RECORD_PERIODS,
        "{} records in {} periods are too many for one call. Give fewer periods.",
        len(premium),
        len(period_start),
    )
    effective, expiry = np.floor(effective_dates), np.floor(expiry_dates)
    require(
        expiry >= effective,
        "expiry_dates is {} days before effective_dates in the record whose premium is {}. Mend its dates.",
        effective - expiry,
        premium,
    )
    dates = (effective, np.maximum(expiry, effective + 1), *period_bounds(period_start, period_end))
    effective, expiry, starts, ends = map(in_months, dates) if method == "months" else dates
    pace = premium / (expiry - effective)
    periods, which = np.unique(np.column_stack([starts, ends]), axis=0, return_inverse=True)
    earned = [pace @ (expiry.clip(start, end) - effective.clip(start, end)) for start, end in periods]
    return np.array(earned)[which.ravel()]
