"""The pattern of an accident, policy or underwriting period, from the lag of a single loss."""

from collections.abc import Callable
from typing import Literal, TypeAlias

import numpy as np
import scipy

from xlcasact.catalogue import Array, Count, Each, EachNonNegative, Series, require, worksheet_function
from xlcasact.distributions import Dist
from xlcasact.numerics.quadrature import unit_rule

MOST_MONTHS = 240
MOST_LAGS = 4_000_000
TREATY_MONTHS = 12

Basis: TypeAlias = Literal["accident", "policy", "underwriting"]
Curve: TypeAlias = Callable[[Array], Array]


class Period:
    """How a period's exposure is spread over the months from its start."""

    def __init__(self, basis: Basis, term_months: int, written: Array | None) -> None:
        written = np.ones(12) if written is None else written
        require(term_months <= MOST_MONTHS, "term_months is {}; the most is {}.", term_months, MOST_MONTHS)
        require(len(written) <= MOST_MONTHS, "written has {} months; the most is {}.", len(written), MOST_MONTHS)
        require(written >= 0, "written holds {}; each month's amount must be 0 or more.", written)
        require(written.any(), "written is 0 in every month; at least one must be above 0.")
        spreads = {"accident": [], "policy": [term_months], "underwriting": [TREATY_MONTHS, term_months]}[basis]
        weights = written / written.max()
        for months in spreads:
            weights = np.convolve(weights, np.ones(months))
        # Each even spread over whole months raises by one the degree of a B-spline with a knot at every month.
        degree = len(spreads)
        self.months = len(weights) + degree
        knots = np.arange(-degree, self.months + degree + 1.0)
        self._density = scipy.interpolate.BSpline(knots, np.pad(weights / weights.sum(), degree), degree)

    def earned(self, ages: Array) -> Array:
        total = self._density.antiderivative()
        return (total(np.minimum(ages, self.months)) - total(0)) / (total(self.months) - total(0))

    def averager(self, ages: Array, edges: Array, most_lags: int = MOST_LAGS) -> Callable[[Curve], Array]:
        """What turns a lag's distribution function, smooth between `edges`, into the period's share at each age."""
        points, weights = unit_rule(10)
        first, last = np.searchsorted(edges, [ages - self.months, ages])
        require(
            (last - first + self.months + 4).sum() * len(points) <= most_lags,
            "There are {} ages, which is too many for one call with this period. Give fewer.",
            len(ages),
        )
        lags, shares = [], []
        for age, inside in zip(ages, map(slice, first, last), strict=True):
            cuts = np.unique(np.append(np.arange(self.months + 1), age - edges[inside]).clip(0, min(age, self.months)))
            times = cuts[:-1, None] + np.diff(cuts)[:, None] * points
            lags.append(age - times.ravel())
            shares.append((self._density(times) * np.diff(cuts)[:, None] * weights).ravel())
        owner = np.repeat(np.arange(len(ages)), list(map(len, lags)))
        lag, share = np.concatenate(lags), np.concatenate(shares)
        return lambda curve: np.bincount(owner, share * curve(lag), len(ages)).astype(float)


@worksheet_function(example='=DEV_EARNED({6;12;18;24}, "policy")')
def dev_earned(
    ages: EachNonNegative, basis: Basis = "accident", term_months: Count = 12, written: Series | None = None
) -> Each:
    """The share of an accident, policy or underwriting period's exposure that is earned by each age.

    An accident period earns each month's amount within that month. A policy period earns it evenly over the term.
    In an underwriting period each treaty covers the policies written evenly over its 12 months.

    Args:
        ages: Months from the start of the period.
        basis: "accident" (default), "policy" or "underwriting" (risks attaching).
        term_months: The term of a policy. Default 12.
        written: The exposure, policies or treaties of each month of the period, spread evenly within the month.
            Default: 12 equal months. Three make a quarter.

    Source:
        Philbrick, Reserve Review of a Reinsurance Company (1986), Section II.
    """
    return Period(basis, term_months, written).earned(ages)


@worksheet_function(example='=DEV_PATTERN({12;24;36}, "exponential(mean=24)", "policy")')
def dev_pattern(
    ages: EachNonNegative, dist: Dist, basis: Basis = "accident", term_months: Count = 12, written: Series | None = None
) -> Each:
    """The share of an accident, policy or underwriting period's ultimate losses that has emerged by each age.

    G(t) is the integral of w(s) F(t - s), where w spreads the exposure as in DEV_EARNED and F is the distribution
    of the lag. The factor to ultimate is 1 / G. G is a share of the whole period's losses: for a share of those on
    the exposure earned so far, divide it by DEV_EARNED.

    To convert a pattern, fit F to it with DEV_CURVE_FIT on its own basis, and read F here on another.

    Args:
        ages: Months from the start of the period.
        dist: The lag from a loss to its report or payment, in months.
        basis: "accident" (default), "policy" or "underwriting" (risks attaching).
        term_months: The term of a policy. Default 12.
        written: The exposure, policies or treaties of each month of the period, spread evenly within the month.
            Default: 12 equal months. Three make a quarter.

    Source:
        Philbrick, Reserve Review of a Reinsurance Company (1986), Section II.
    """
    require(dist.low >= 0, "dist allows a negative lag; give a distribution that starts at 0 or above.")
    dist.require_known(ages)
    return np.clip(Period(basis, term_months, written).averager(ages, dist.edges)(dist.cdf), 0, 1)
