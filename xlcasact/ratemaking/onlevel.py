"""Factors that bring past premium to the present level of rates."""

from typing import Annotated, Any, TypeAlias

import numpy as np
import scipy

from xlcasact.catalogue import (
    Array,
    DateList,
    Each,
    EachDate,
    EachNumber,
    EachRate,
    RateList,
    require,
    worksheet_function,
)
from xlcasact.catalogue.cells import Domain
from xlcasact.catalogue.kinds import Form, Kind
from xlcasact.numerics.dates import in_months
from xlcasact.ratemaking.periods import period_bounds

MOST_CHANGE_PERIODS = 2_000_000

# The portion is a difference of areas, which loses its digits where one length is vastly more than the other.
_MONTHS = Domain("a number of months from 0.01 to 1,200", lambda x: (x >= 0.01) & (x <= 1200))
EachMonths: TypeAlias = Annotated[Array | Any, Kind(Form.EACH, _MONTHS)]


def _monthly_force(growth: Array, months: Array) -> Array:
    force = np.log1p(growth) / 12
    require(np.abs(force) * months < 200, "growth is {}, which is too steep to last for {} months.", growth, months)
    return force


def _rate_levels(change_dates: Array, rate_changes: Array) -> tuple[Array, Array]:
    """The dates in order, and the rate level before the first change and after each."""
    order = np.argsort(change_dates)
    levels = np.cumprod(np.append(1.0, 1 + rate_changes[order]))
    require((levels > 1e-6) & (levels < 1e6), "rate_changes compound to a level of {}; write 5% as 0.05.", levels)
    return np.floor(change_dates[order]), levels


def _months_into(change_dates: Array, period_start: Array, period_end: Array) -> tuple[Array, Array]:
    """The months from each period's start to each change (a row a change), and each period's length."""
    require(
        len(change_dates) * len(period_start) <= MOST_CHANGE_PERIODS,
        "{} changes and {} periods are too many for one call. Give fewer periods.",
        len(change_dates),
        len(period_start),
    )
    start, end = map(in_months, period_bounds(period_start, period_end))
    return in_months(change_dates)[:, None] - start, end - start


def _factor(levels: Array, portions: Array) -> Array:
    """The present level over the average, given the portion of each period at or beyond each change."""
    shares = -np.diff(portions, axis=0, prepend=1, append=0)
    return levels[-1] / (levels @ shares)


@worksheet_function(example="=ONLEVEL_PORTION({-6;0;6}, 12, 12, 0.2)")
def onlevel_portion(
    change_months: EachNumber, period_months: EachMonths = 12, term_months: EachMonths = 12, growth: EachRate = 0
) -> Each:
    """The portion of a period's earned exposure that was written on or after a rate change: the parallelogram's area.

    For a change at D, a period of length E and a term T, with level writings and D between -T and E, it is
    1 - (A^2 - B^2 - C^2) / (2 E T), where A = D + T, B = max(A - E, 0) and C = max(D, 0). With growth, the exposure
    written at time x, in years, is in proportion to (1 + growth)^x.

    Args:
        change_months: The months from the period's start to the change; negative for a change before it.
        period_months: The length of the period, in months. Default 12.
        term_months: The policy term, in months. Default 12.
        growth: The yearly rate at which written exposure grows. Default 0.

    Source:
        Bill, Generalized Earned Premium Rate Adjustment Factors (1989).
    """
    force = _monthly_force(growth, period_months + term_months)
    change = np.clip(change_months, -term_months, period_months)

    def triangle(time: Array) -> Array:
        """The writings since the change, integrated up to `time`. 1F1(1; 3; z) is 2 (e^z - 1 - z) / z^2, and 1 at 0."""
        side = np.maximum(time - change, 0)
        return side**2 / 2 * scipy.special.hyp1f1(1, 3, force * side)

    area = triangle(period_months) - triangle(np.zeros(1)) - triangle(period_months - term_months)
    growing = scipy.special.exprel(force * period_months) * scipy.special.exprel(-force * term_months)
    portion = np.exp(force * change) * area / (period_months * term_months * growing)
    return np.where(change_months <= -term_months, 1.0, portion.clip(0, 1))


@worksheet_function(
    example='=ONLEVEL_FACTOR({"2023-10-01";"2024-07-01"}, {0.05;0.1}, {"2024-01-01";"2025-01-01"}, '
    '{"2024-12-31";"2025-12-31"})'
)
def onlevel_factor(
    change_dates: DateList,
    rate_changes: RateList,
    period_start: EachDate,
    period_end: EachDate,
    term_months: EachMonths = 12,
    growth: EachRate = 0,
) -> Each:
    """The factor that brings a period's earned premium to the present rate level, by the parallelogram method.

    The level after the last change, over the average level earned in the period. A change applies to policies
    written from its date, and not to those in force. A month is a twelfth of a year, and a day is a share of its
    month. ONLEVEL_PORTION gives the areas.

    Args:
        change_dates: The date from which each change applies, in any order.
        rate_changes: Each change, as a fraction: 0.05 for a rise of 5%.
        period_start: The period's first day.
        period_end: The period's last day.
        term_months: The policy term, in months. Default 12.
        growth: The yearly rate at which written exposure grows. Default 0.

    Source:
        Bill, Generalized Earned Premium Rate Adjustment Factors (1989).
    """
    dates, levels = _rate_levels(change_dates, rate_changes)
    return _factor(levels, onlevel_portion(*_months_into(dates, period_start, period_end), term_months, growth))


@worksheet_function(
    example='=ONLEVEL_WRITTEN_FACTOR({"2023-10-01";"2024-07-01"}, {0.05;0.1}, "2024-01-01", "2024-12-31")'
)
def onlevel_written_factor(
    change_dates: DateList, rate_changes: RateList, period_start: EachDate, period_end: EachDate, growth: EachRate = 0
) -> Each:
    """The factor that brings a period's written premium, or a policy year's premium, to the present rate level.

    The level after the last change, over the average level at which the period's policies were written. The term
    plays no part. Time is counted as in ONLEVEL_FACTOR.

    Args:
        change_dates: The date from which each change applies, in any order.
        rate_changes: Each change, as a fraction: 0.05 for a rise of 5%.
        period_start: The period's first day.
        period_end: The period's last day.
        growth: The yearly rate at which written exposure grows. Default 0.

    Source:
        Bill, Generalized Earned Premium Rate Adjustment Factors (1989), as the term shrinks to nothing.
    """
    dates, levels = _rate_levels(change_dates, rate_changes)
    change, period = _months_into(dates, period_start, period_end)
    force = _monthly_force(growth, period)
    left = (period - change).clip(0, period)
    return _factor(levels, left / period * scipy.special.exprel(-force * left) / scipy.special.exprel(-force * period))


@worksheet_function(
    example='=ONLEVEL_POLICY_FACTOR({"2023-10-01";"2024-07-01"}, {0.05;0.1}, {"2023-06-15";"2024-03-01"})'
)
def onlevel_policy_factor(change_dates: DateList, rate_changes: RateList, effective_dates: EachDate) -> Each:
    """The factor that brings one policy's premium to the present rate level: all the changes since it was written.

    A policy that takes effect on the date of a change already has that change. Give an endorsement the effective
    date of its policy. Premium times this factor, passed to RATE_EARNED_PREMIUM, is earned premium at present rates,
    with no assumption about terms or the pace of writing.

    Args:
        change_dates: The date from which each change applies, in any order.
        rate_changes: Each change, as a fraction: 0.05 for a rise of 5%.
        effective_dates: The date on which each policy took effect.

    Source:
        Murrin, discussion of Coverage and Underwriting Aspects of Burglary Insurance (1961).
    """
    dates, levels = _rate_levels(change_dates, rate_changes)
    return levels[-1] / levels[np.searchsorted(dates, effective_dates, side="right")]
