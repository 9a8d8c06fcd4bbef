"""Claims-made cover as a share of the occurrence cost, from losses split by report lag."""

import math
from typing import Annotated, Any, TypeAlias

import numpy as np

from xlcasact.catalogue import Array, ByRow, Rate, Whole, require, worksheet_function
from xlcasact.catalogue.kinds import NON_NEGATIVE, Blanks, Form, Kind

MOST_LAGS = 1000
# Shares copied from an exhibit are rounded, and may add to a little more than 1.
_ROUNDING = 0.005

NonNegativeSeries: TypeAlias = Annotated[Array | Any, Kind(Form.LIST, NON_NEGATIVE, blanks=Blanks.END)]


def _cost_levels(lag_shares: Array, trend: float) -> Array:
    """For each lag, the cost level of the occurrence year that far back."""
    require(len(lag_shares) <= MOST_LAGS, "lag_shares has {} lags; the most is {}.", len(lag_shares), MOST_LAGS)
    total = lag_shares.sum()
    require(total <= 1 + _ROUNDING, "lag_shares add to {}; they are shares of one year's losses, so at most 1.", total)
    return (1 + trend) ** -np.arange(len(lag_shares), dtype=float)


@worksheet_function(example="=RATE_CLAIMS_MADE_MULTIPLIERS({0.4;0.3;0.2;0.1}, 0.08)")
def rate_claims_made_multipliers(lag_shares: NonNegativeSeries, trend: Rate = 0.0) -> ByRow:
    """The cost of the first, second and later years of claims-made cover, as shares of the occurrence cost.

    Claims reported at lag k occurred k years ago, so their share is divided by (1 + trend)^k. Year n of the program
    covers lags 0 to n - 1. The last row is the mature year, if the shares add to 1: what they leave is not counted.

    Args:
        lag_shares: The share of an occurrence year's losses reported at lags 0, 1, 2 and so on, in years.
        trend: The yearly trend in loss cost, by occurrence year. Default 0.

    Columns:
        trend_adjustment: The cost level of the lag's occurrence year, against the present.
        adjusted_share: The lag's share times its adjustment.
        multiplier: The sum of the adjusted shares up to this lag.

    Source:
        Asch, Reinsurance Pricing for the New Transitional Claims-Made GL Product (1986), Exhibit 2.
    """
    levels = _cost_levels(lag_shares, trend)
    return np.column_stack([levels, lag_shares * levels, np.cumsum(lag_shares * levels)])


@worksheet_function(example="=RATE_CLAIMS_MADE_COVER({0.4;0.3;0.2;0.1}, 0.08, {0;1;2}, {0,1,5})")
def rate_claims_made_cover(
    lag_shares: NonNegativeSeries,
    trend: Rate = 0.0,
    years_retroactive: Whole = math.inf,  # type: ignore[assignment]
    years_extended: Whole = 0,
) -> float:
    """The cost of a claims-made year with any prior acts and extended reporting, as a share of the occurrence cost.

    The occurrence year j years back, for j from 0 to `years_retroactive`, adds its lags j to j + `years_extended`,
    divided by (1 + trend)^j. The cost of the extended reporting alone is the result less that with no extension.
    If the shares add to less than 1, the rest is not counted, however long the extension.

    Args:
        lag_shares: The share of an occurrence year's losses reported at lags 0, 1, 2 and so on, in years.
        trend: The yearly trend in loss cost, by occurrence year. Default 0.
        years_retroactive: The occurrence years covered before the policy's own; 0 for a first year. Default: all.
        years_extended: The years after expiry in which claims may still be reported. Default 0.

    Source:
        Asch, Reinsurance Pricing for the New Transitional Claims-Made GL Product (1986).
    """
    levels = _cost_levels(lag_shares, trend)
    reported = np.append(0.0, np.cumsum(lag_shares))
    back = np.arange(min(years_retroactive + 1, len(lag_shares)))
    return levels[back] @ (reported.take(back + years_extended + 1, mode="clip") - reported[back])


@worksheet_function(example="=RATE_CLAIMS_MADE_EXPOSURE({200;300;400}, {0.5;0.3;0.2})", apart=["lag_shares"])
def rate_claims_made_exposure(exposure: NonNegativeSeries, lag_shares: NonNegativeSeries, trend: Rate = 0.0) -> ByRow:
    """The exposure that each claims-made year really covers, for a risk that grows or shrinks.

    The sum over lags k of share(k) exposure(year - k) / (1 + trend)^k. Cover goes back to the first year given.

    Args:
        exposure: The exposure of each year, oldest first, from the retroactive date.
        lag_shares: The share of an occurrence year's losses reported at lags 0, 1, 2 and so on, in years.
        trend: The yearly trend in loss cost, by occurrence year. Default 0.

    Source:
        Asch, Reinsurance Pricing for the New Transitional Claims-Made GL Product (1986).
    """
    return np.convolve(exposure, lag_shares * _cost_levels(lag_shares, trend))[: len(exposure)]
