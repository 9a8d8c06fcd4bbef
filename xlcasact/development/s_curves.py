"""Ollodart's power S-curve, for latent claims that are known only by calendar year."""

from itertools import pairwise

import numpy as np

from xlcasact.catalogue import (
    Array,
    Each,
    EachNumber,
    Number,
    NumberList,
    Positive,
    Row,
    require,
    worksheet_function,
)
from xlcasact.numerics.solving import find_root

MOST_POINTS = 300
YEARS_BEFORE_INFLECTION = 4
YEARS_SEARCHED = 100

# The error has a cusp at each data year, with minima close beside it, so the trial points crowd toward both ends.
_HALF = np.concatenate([np.geomspace(1e-11, 0.02, 36), np.linspace(0.03, 0.5, 24)])
_TRIALS = np.concatenate([_HALF, 1 - _HALF[-2::-1]])


def _require_power(power: float) -> None:
    require(power < 1, "power is {}; an S-curve needs a power between 0 and 1, such as 3/5.", power)


def _rise(times: Array, inflection: Array | float, power: float) -> Array:
    """The curve with a scale of 1, where time is counted from the year in which it is 0."""

    def signed_power(distance: Array | float) -> Array:
        return np.sign(distance) * np.abs(distance) ** power

    return signed_power(times - inflection) + signed_power(inflection)


@worksheet_function(example="=DEV_S_CURVE({1990;1995;2000}, 1984, 0.6, 1994.04, 684124)")
def dev_s_curve(years: EachNumber, first_year: Number, power: Positive, inflection: Number, scale: Positive) -> Each:
    """The cumulative amount on a power S-curve at the end of each calendar year.

    y = scale x sign(year - inflection) x |year - inflection|^power + c, where c makes y zero in the year before
    `first_year`. Earlier years are 0. The curve has no limit: its ultimate is its value in a last year that you choose.

    Args:
        years: Calendar years.
        first_year: The first year with payments.
        power: The power, between 0 and 1. The smaller it is, the sharper the peak in the yearly payments.
        inflection: The time at which the curve is steepest.
        scale: The amount by which the curve rises in the year after the inflection.

    Source:
        Ollodart, Loss Estimates Using S-Curves: Environmental and Mass Tort Liabilities (1997).
    """
    _require_power(power)
    start = first_year - 1
    return scale * _rise(np.maximum(years - start, 0), inflection - start, power)


def _best_inflection(times: Array, amounts: Array, power: float, low: float, high: float) -> float:
    def scales_and_errors(inflections: Array) -> tuple[Array, Array]:
        rise = _rise(times, inflections[:, None], power)
        scales = rise @ amounts / (rise**2).sum(axis=1)
        return scales, amounts - scales[:, None] * rise

    def slopes(inflections: Array) -> Array:
        """The derivative of the squared error, but for a positive factor."""
        at = inflections[:, None]
        scales, errors = scales_and_errors(inflections)
        return scales * (errors * (np.abs(times - at) ** (power - 1) - np.abs(at) ** (power - 1))).sum(axis=1)

    cusps = np.unique(np.clip([low, 0, *times, high], low, high))
    candidates = list(cusps)
    for left, right in pairwise(cusps):
        trials = left + (right - left) * _TRIALS
        slope = slopes(trials)
        # A slope too small to have a sure sign brackets nothing.
        sure = np.isfinite(slope) & (np.abs(slope) > 1e-13)
        trials, rising = trials[sure], slope[sure] > 0
        for i in np.flatnonzero(~rising[:-1] & rising[1:]):
            candidates.append(
                find_root(lambda at: slopes(np.array([at]))[0], trials[i], trials[i + 1], "The fit did not converge.")
            )
    errors = scales_and_errors(np.array(candidates))[1]
    return candidates[np.argmin((errors**2).sum(axis=1))]


@worksheet_function(example="=DEV_S_CURVE_FIT({1;2;3;4;5;6;7;8;9}, {10;22;35;52;74;118;146;165;180}, 1, 0.6)")
def dev_s_curve_fit(
    years: NumberList,
    cumulative: NumberList,
    first_year: Number,
    power: Positive,
    earliest: Number | None = None,
    latest: Number | None = None,
) -> Row:
    """Fit the power S-curve of DEV_S_CURVE to cumulative calendar year amounts, by least squares.

    The squared error has a local minimum beside many of the data years. All are found, and the lowest is returned.
    Years before `first_year` are left out. An inflection equal to `earliest` or `latest` was held there by that bound.
    A range of powers gives a row for each.

    Args:
        years: Calendar years.
        cumulative: The cumulative amount at the end of each year.
        first_year: The first year with payments. The curve is 0 in the year before.
        power: The power, between 0 and 1.
        earliest: The earliest inflection allowed. Default: four years after `first_year`.
        latest: The latest inflection allowed. Default: none, and the fit is refused if it runs 100 years past the data.

    Columns:
        inflection: The time at which the curve is steepest.
        scale: The multiplier of the signed power.
        constant: The curve's value at the inflection, c.
        squared_error: The sum of the squared errors.

    Source:
        Ollodart, Loss Estimates Using S-Curves: Environmental and Mass Tort Liabilities (1997).
    """
    _require_power(power)
    start = first_year - 1
    times, amounts = years[years >= first_year] - start, cumulative[years >= first_year]
    require(len(np.unique(times)) >= 3, "The fit needs 3 years or more from first_year, {}, on.", first_year)
    require(len(times) <= MOST_POINTS, "There are {} years; the most is {}.", len(times), MOST_POINTS)
    require(amounts.max() > 0, "cumulative is never above 0, so there is no development to fit.")
    low = 1 + YEARS_BEFORE_INFLECTION if earliest is None else earliest - start
    high = max(times.max(), low) + YEARS_SEARCHED if latest is None else latest - start
    require(low <= high, "latest is {}; it must not be before earliest, {}.", high + start, low + start)

    inflection = _best_inflection(times, amounts / np.abs(amounts).max(), power, low, high)
    require(
        latest is not None or inflection < high,
        "The fit did not converge: the later the inflection, the better it is. Give the latest that you would accept.",
    )
    rise = _rise(times, inflection, power)
    scale = rise @ amounts / (rise @ rise)
    require(scale > 0, "The best curve has a scale of {}; the amounts must rise above 0.", scale)
    constant = scale * np.sign(inflection) * abs(inflection) ** power
    return [start + inflection, scale, constant, ((amounts - scale * rise) ** 2).sum()]
