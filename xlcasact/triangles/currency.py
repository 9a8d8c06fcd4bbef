"""A triangle in another currency."""

from typing import Literal

import numpy as np

from xlcasact.catalogue import Array, ByRow, GappedBlock, GappedList, require, with_blanks, worksheet_function
from xlcasact.triangles.separation import calendar_periods


def _rates_at(name: str, rates: Array, periods: Array, needed: Array) -> Array:
    found = np.append(rates, np.nan)[np.minimum(periods, len(rates)).astype(int)]
    require(
        (found > 0) | (needed == 0),
        f"{name} needs a rate above 0 at position {{}}. The rates start with the oldest origin's period.",
        periods + 1,
    )
    return found


@worksheet_function(
    example="=TRI_TRANSLATION({0,0,60}, {0.5;0.25;0.5}, {0.75;0.375;0.375}, {40,50,0})",
    apart=["closing_rates average_rates"],
)
def tri_translation(
    paid: GappedBlock,
    closing_rates: GappedList,
    average_rates: GappedList,
    outstanding: GappedBlock | None = None,
    method: Literal["booked", "restated", "origin"] = "booked",
) -> ByRow:
    """A paid or incurred triangle in another currency: as it was booked, or with the exchange movements taken out.

    "booked" takes each period's payments at its average rate and the reserve at the closing rate, so development
    includes exchange movements. "restated" takes every cell at the closing rate of the latest diagonal, so neither
    factors nor totals include them. "origin" takes each origin at its own period's average rate: its link ratios are
    free of them, but sums across origins are not.

    Args:
        paid: Cumulative payments in the original currency: a row an origin, oldest first, and a column an age. The
            ages step by the length of an origin period.
        closing_rates: Units of the new currency for one of the original at the end of each calendar period, starting
            with the oldest origin's period.
        average_rates: The average rate of each of those periods.
        outstanding: The reserve at each cell of `paid`, in the original currency. Default: payments alone.
        method: "booked" (default), "restated" or "origin".

    Source:
        Fleming, Foreign Exchange Fluctuations in the Annual Statement (1986).
    """
    present = ~np.isnan(paid)
    outstanding = np.where(present, 0.0, np.nan) if outstanding is None else outstanding
    require(
        outstanding.shape == paid.shape, "outstanding has {} columns and paid {}.", outstanding.shape[1], paid.shape[1]
    )
    origins, ages = np.indices(paid.shape, dtype=float)
    require(
        np.isnan(outstanding) != present,
        "Only one of paid and outstanding has a value in row {}, column {}. Fill both, with 0 if that is meant.",
        origins + 1,
        ages + 1,
    )
    periods = calendar_periods(paid.shape)
    if method == "restated":
        latest = np.full(paid.shape, periods[present].max())
        return with_blanks((paid + outstanding) * _rates_at("closing_rates", closing_rates, latest, present))
    if method == "origin":
        return with_blanks((paid + outstanding) * _rates_at("average_rates", average_rates, origins, present))
    payments = np.diff(paid, prepend=0)
    require(
        ~(present & np.isnan(payments)),
        "paid is blank in row {}, column {}, so the dates of the payments before the next value are unknown. "
        'Fill it, or use "restated".',
        origins + 1,
        ages,
    )
    booked = np.cumsum(payments * _rates_at("average_rates", average_rates, periods, present), axis=1)
    return with_blanks(booked + outstanding * _rates_at("closing_rates", closing_rates, periods, present))
