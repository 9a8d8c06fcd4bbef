"""Development factors: link ratios, their averages, and factors to ultimate."""

from dataclasses import replace
from typing import Annotated, Literal, TypeAlias

import numpy as np

from xlcasact.catalogue import (
    Array,
    ByRow,
    Count,
    GappedList,
    Mask,
    Positive,
    Row,
    Series,
    SwitchBlock,
    Whole,
    require,
    with_blanks,
    worksheet_function,
    wrong_kind,
)
from xlcasact.catalogue.kinds import WHOLE, Form, Kind
from xlcasact.numerics.lines import fit_line
from xlcasact.triangles.amounts import column_sums, pairs
from xlcasact.triangles.kinds import Factors, Triangle

MOST_TAIL_PERIODS = 100_000

HowMany: TypeAlias = Annotated[int, Kind(Form.SINGLE, replace(WHOLE, logical=True))]


def _ratio(top: Array, bottom: Array) -> Array:
    return np.where(bottom != 0, top / bottom, np.nan)


def _require_two_ages(triangle: Array) -> None:
    require(triangle.shape[1] > 1, "triangle has one column; a factor needs amounts at two ages.")


@worksheet_function(example='=TRI_LINK_RATIOS({100,150,165;110,168,"";120,"",""})')
def tri_link_ratios(triangle: Triangle) -> ByRow:
    """Each amount of a triangle over the one before it. The result has the same rows and one column fewer.

    A ratio is blank where either amount is blank, or where the earlier one is 0.

    Args:
        triangle: Cumulative amounts: a row for each origin, oldest first, and a column for each age.
    """
    _require_two_ages(triangle)
    return with_blanks(_ratio(triangle[:, 1:], triangle[:, :-1]))


def _without_extremes(ratios: Array, used: Mask, high: int, low: int) -> Mask:
    """Drop the highest and lowest ratios of each column that has more. A rise from 0 ranks above every ratio."""
    ranked = used & ~np.isnan(ratios)
    rank = np.where(ranked, ratios, np.nan).argsort(axis=0, kind="stable").argsort(axis=0)
    count = ranked.sum(axis=0)
    return used & ((count <= high + low) | ((rank >= low) & (rank < count - high)))


@worksheet_function(example='=TRI_FACTORS({100,150,165;110,168,"";120,"",""})')
def tri_factors(
    triangle: Triangle,
    average: Literal["volume", "simple", "regression"] = "volume",
    latest: Count | None = None,
    drop_high: HowMany = 0,
    drop_low: HowMany = 0,
    include: SwitchBlock | None = None,
) -> Row:
    """A row of age-to-age factors: the average link ratio of each column of a triangle.

    With x and y the amounts at the two ages, "volume" is sum(y) / sum(x), "simple" is the mean of y / x, and
    "regression" is sum(x y) / sum(x^2). An x of 0 counts in the sums, but gives the simple mean no ratio. A factor
    with nothing to divide by is blank.

    `latest` is applied first, then `include`, then the drops. Where dropping would leave no ratio, none is dropped.
    Of tied ratios, the oldest counts as the lowest.

    Args:
        triangle: Cumulative amounts: a row for each origin, oldest first, and a column for each age.
        average: "volume" (default), "simple" or "regression" (through the origin).
        latest: Use only this many of each column's newest origins. Default: all.
        drop_high: How many of each column's highest ratios to leave out. TRUE is 1. Default 0.
        drop_low: How many of each column's lowest ratios to leave out. TRUE is 1. Default 0.
        include: A block laid out as TRI_LINK_RATIOS, with 0 or FALSE for a ratio to leave out. A blank keeps it.
    """
    _require_two_ages(triangle)
    start, end, used = pairs(triangle)
    steps = used.shape[1]
    if latest is not None:
        used &= np.cumsum(used[::-1], axis=0)[::-1] <= latest
    if include is not None:
        if include.shape[1] not in (steps, steps + 1):
            raise wrong_kind(f"include has {include.shape[1]} columns; it must have {steps}, one for each factor.")
        used &= include[:, :steps] != 0
    if average == "simple":
        used &= start != 0
    ratios = end / start
    if drop_high or drop_low:
        used = _without_extremes(ratios, used, drop_high, drop_low)

    if average == "simple":
        top, bottom = ratios, np.ones_like(ratios)
    else:
        weights = start / np.abs(start).max(axis=0, initial=np.finfo(float).tiny) if average == "regression" else 1.0
        top, bottom = weights * end, weights * start
    return with_blanks(_ratio(top.sum(axis=0, where=used), column_sums(bottom, used)))


def to_ultimate(factors: Array, tail: float) -> Array:
    """For each age, the product of the factors from there on and the tail. It is one longer than `factors`."""
    return np.cumprod(np.append(tail, factors[::-1]))[::-1]


def without_end_blanks(values: Array) -> Array:
    return values[: np.flatnonzero(~np.isnan(values)).max(initial=-1) + 1]


@worksheet_function(example="=TRI_TO_ULTIMATE({1.5,1.1,1.02}, 1.01)", total_row=True)
def tri_to_ultimate(factors: Factors, tail: Positive = 1.0) -> ByRow:
    """The factor to ultimate at each age. The result is one cell longer than the factors, as the last age has the tail.

    Blanks after the last factor are room, and stay blank. A blank before it is an unknown factor, so the result is
    blank at that age and at each earlier one.

    Args:
        factors: Age-to-age factors, the earliest age first.
        tail: The factor from the last age to ultimate. Default 1.
    """
    given = without_end_blanks(factors)
    return with_blanks(np.append(to_ultimate(given, tail), factors[len(given) :]))


@worksheet_function(example='=TRI_DIAGONAL_FACTORS({150;110;""}, {165;168;120}, 1.02)')
def tri_diagonal_factors(previous: GappedList, latest: Series, tail: Positive = 1.0) -> ByRow:
    """Development factors from two valuations one period apart, for when there is no whole triangle.

    An origin's factor is latest / previous. The oldest origin's factor to ultimate is the tail. Each later one's is
    the factor to ultimate of the origin before it, times that origin's factor. Where previous is 0 or blank the factor
    is blank, and so is the factor to ultimate of each later origin.

    Args:
        previous: Cumulative amounts at the earlier valuation, by origin, oldest first. The newest origin's is blank.
        latest: Cumulative amounts at the later valuation.
        tail: The factor from the oldest origin's latest age to ultimate. Default 1.

    Columns:
        factor: The age-to-age factor that brought the origin to its latest age.
        to_ultimate: The factor from its latest age to ultimate.

    Source:
        Grace, Estimating Salvage and Subrogation Reserves (1993), Exhibit 5.
    """
    factors = _ratio(latest, previous)
    return with_blanks(np.column_stack([factors, np.cumprod(np.append(tail, factors[:-1]))]))


@worksheet_function(example="=TRI_TAIL({1.5,1.2,1.09,1.04,1.02})")
def tri_tail(
    factors: GappedList, curve: Literal["exponential", "inverse_power"] = "exponential", periods: Whole = 100
) -> float:
    """A tail factor: the product of the next factors on a curve fitted to the age-to-age factors.

    ln(f - 1) is fitted by least squares on a factor's position k, from 1, or on ln k. Blanks and factors of 1 or less
    are left out, and the others keep their positions. The tail starts after the last factor that is not blank. A curve
    that does not fall is refused.

    Args:
        factors: Age-to-age factors, the earliest age first.
        curve: "exponential" (default) fits on k; "inverse_power" fits on ln k, and gives a heavier tail.
        periods: How many further factors to multiply. Default 100.
    """
    require(periods <= MOST_TAIL_PERIODS, "periods is {}; the most is {}.", periods, MOST_TAIL_PERIODS)
    fitted = np.flatnonzero(factors > 1)
    require(len(fitted) > 1, "factors has {} above 1; a curve needs two.", len(fitted))
    last = len(without_end_blanks(factors))
    positions = np.arange(1.0, last + periods + 1)
    x = positions if curve == "exponential" else np.log(positions)
    intercept, slope = fit_line(x[fitted], np.log(factors[fitted] - 1))
    require(slope < -1e-12, "factors do not fall towards 1 with age, so no curve gives a tail. Select one.")
    return np.exp(np.log1p(np.exp(intercept + slope * x[last:])).sum())
