"""Mack's standard error of the chain ladder reserve."""

from dataclasses import replace
from typing import Annotated, Any, TypeAlias

import numpy as np

from xlcasact.catalogue import Array, ByRow, Mask, NonNegative, Positive, require, worksheet_function
from xlcasact.catalogue.cells import NumberReader
from xlcasact.catalogue.kinds import NON_NEGATIVE, Form, Kind
from xlcasact.numerics.lines import fit_line
from xlcasact.triangles import Factors, Triangle
from xlcasact.triangles.amounts import latest_diagonal, pairs, without_room
from xlcasact.triangles.factors import to_ultimate
from xlcasact.triangles.projection import projected, selected_factors

_RULE_OR_SIGMA = replace(NON_NEGATIVE, phrase='"mack", "loglinear" or a number, 0 or more')


def _read_last_sigma(name: str, cell: Any) -> str | float:
    rule = str(cell).strip().lower().replace("-", "")
    return rule if rule in ("mack", "loglinear") else NumberReader(name, _RULE_OR_SIGMA).one(cell)


LastSigma: TypeAlias = Annotated[str | float, Kind(Form.SINGLE, read=_read_last_sigma, noun=_RULE_OR_SIGMA.phrase)]


def _by_macks_rule(earlier: Array) -> float:
    """The sigma after these: the fall between the last two continues, and a rise does not."""
    require(earlier.size > 0, "Too few link ratios to estimate a first sigma. Give last_sigma as a number.")
    before, last = earlier[-2:][[0, -1]]
    return last**2 / before if last < before else before


def _sigmas(start: Array, end: Array, volume: Array, needed: Mask, last_sigma: str | float) -> Array:
    """Sigma for each column, or NaN where it has no ratio, or has only one and no origin needs it."""
    has_ratio = start > 0
    ratios = has_ratio.sum(axis=0)
    squares = ((end / start - volume) ** 2 * start).sum(axis=0, where=has_ratio)
    sigmas = np.where(ratios > 1, np.sqrt(squares / (ratios - 1)), np.nan)
    lone = np.flatnonzero((ratios == 1) & needed)
    if last_sigma == "mack":
        for column in lone:
            sigmas[column] = _by_macks_rule(sigmas[:column][~np.isnan(sigmas[:column])])
    elif last_sigma != "loglinear":
        sigmas[lone] = last_sigma
    elif lone.size:
        fitted = np.flatnonzero(sigmas > 0)
        require(len(fitted) > 1, 'last_sigma "loglinear" needs two sigmas above 0. Give "mack" or a number.')
        intercept, slope = fit_line(fitted, np.log(sigmas[fitted]))
        sigmas[lone] = np.exp(intercept + slope * lone)
    return sigmas


def _for_each_step(steps: Array, volume: Array, estimates: Array) -> Array:
    """A column's own estimate; for a step with none, one interpolated on the factor's distance from 1."""
    known = np.flatnonzero(~np.isnan(estimates))
    require(known.size > 0, "triangle has too few link ratios to estimate their variance.")
    sizes = np.abs(volume[known] - 1)
    order = sizes.argsort()
    values = np.interp(np.abs(steps - 1), np.append(0.0, sizes[order]), np.append(0.0, estimates[known[order]]))
    values[steps == 1] = 0.0
    values[known] = estimates[known]
    return values


@worksheet_function(
    example='=RESERVE_MACK({100,150,165,170;110,168,180,"";120,175,"","";130,"","",""})',
    apart=["factors"],
    total_row=True,
)
def reserve_mack(
    triangle: Triangle,
    last_sigma: LastSigma = "mack",
    *,
    factors: Factors | None = None,
    tail: Positive = 1.0,
    tail_sigma: NonNegative | None = None,
    tail_error: NonNegative | None = None,
) -> ByRow:
    """The chain ladder reserve with Mack's standard error, by origin and then in total.

    An amount C moves to the next age with mean f C and variance sigma^2 C, so no amount may be negative. A step from 0
    counts in f, but has no ratio for sigma. The total's error allows for all origins sharing the estimated factors.

    Selected factors replace f in the projection. Each column's sigma and its factor's standard error still come from
    the volume-weighted fit, so the error leaves out any bias in a selection. A step with no ratios, such as the tail,
    takes both by straight lines between the columns' values, on the factor's distance from 1; at 1 both are 0.

    Args:
        triangle: Cumulative amounts: a row for each origin, oldest first, and a column for each age.
        last_sigma: For a column with one ratio. "mack" (default): with a and b the two sigmas before it, the least of
            a, b and b^2 / a, or b if there is no a. "loglinear": from a line of ln sigma on position. Or a number.
        factors: Selected age-to-age factors. Default, and for a blank: the volume-weighted average.
        tail: The factor to ultimate from the end of the last age-to-age factor. Default 1.
        tail_sigma: The sigma of the tail's step. Default: interpolated.
        tail_error: The standard error of the tail factor. Default: interpolated.

    Columns:
        ultimate: The projected amount.
        reserve: The ultimate less the latest amount.
        standard_error: The root of the reserve's mean squared error, from the process and the estimates together.

    Source:
        Mack, Distribution-free Calculation of the Standard Error of Chain Ladder Reserve Estimates (1993).
    """
    require(~(triangle < 0), "triangle holds {}; Mack's method needs cumulative amounts of 0 or more.", triangle)
    latest, columns = latest_diagonal(triangle)
    start, end, _ = pairs(without_room(triangle))
    weights = start.sum(axis=0)
    volume = end.sum(axis=0) / weights
    steps = np.append(selected_factors(volume, factors), tail)
    amounts = projected(triangle, steps)

    first = columns.min()
    sigmas = _sigmas(start, end, volume, np.arange(len(volume)) >= first, last_sigma)
    sigma, error = (_for_each_step(steps, volume, estimates)[first:] for estimates in (sigmas, sigmas / weights**0.5))
    if tail_sigma is not None:
        sigma[-1] = tail_sigma
    if tail_error is not None:
        error[-1] = tail_error

    # With the total as one more row, squaring its sum brings in the covariances between origins.
    amounts = np.vstack([amounts, amounts.sum(axis=0)])[:, first:]
    ultimate, before_step = amounts[:, -1], amounts[:, :-1]
    later = to_ultimate(steps[first + 1 :], 1.0)
    variance = before_step @ (sigma * later) ** 2 + before_step**2 @ (error * later) ** 2
    return np.column_stack([ultimate, ultimate - np.append(latest, latest.sum()), np.sqrt(variance)])
