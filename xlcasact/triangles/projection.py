"""Carrying a triangle forward on selected factors. Every method that takes `factors` reads them here."""

import numpy as np

from xlcasact.catalogue import Array, ByRow, Positive, require, with_blanks, worksheet_function, wrong_kind
from xlcasact.triangles.amounts import column_sums, latest_diagonal, pairs, without_room
from xlcasact.triangles.factors import to_ultimate, without_end_blanks
from xlcasact.triangles.kinds import Factors, Triangle

MOST_CELLS = 10_000_000


def volume_factors(triangle: Array) -> Array:
    """Volume-weighted factors to the last age reached: infinite for a rise from 0, and NaN with nothing to go on."""
    start, end, _ = pairs(without_room(triangle))
    return column_sums(end) / column_sums(start)


def selected_factors(volume: Array, factors: Array | None) -> Array:
    """The selected factors, with the volume-weighted one for each blank. They may run past the triangle's last age."""
    if factors is None:
        return volume
    if len(factors) < len(volume):
        raise wrong_kind(
            f"factors has a length of {len(factors)}; the triangle's {len(volume) + 1} ages need {len(volume)}."
        )
    within, beyond = np.split(factors, [len(volume)])
    return np.append(np.where(np.isnan(within), volume, within), without_end_blanks(beyond))


def require_factors(factors: Array, first: int) -> None:
    """Refuse unless there is a factor for each step from the column `first` on."""
    positions = np.arange(first, len(factors)) + 1
    require(
        np.isfinite(factors[first:]),
        "There is no factor from column {0} of triangle: its amounts are missing or add to 0. "
        "Select one at position {0} of factors.",
        positions,
    )
    require(
        factors[first:] >= 0,
        "The factor from column {0} of triangle is {1}, since its amounts change sign. "
        "Select one at position {0} of factors.",
        positions,
        factors[first:],
    )


def projected(triangle: Array, factors: Array) -> Array:
    """Each origin from its latest age on, with 0 before. It has one column more than there are factors."""
    cells = len(triangle) * len(factors)
    require(cells <= MOST_CELLS, "triangle and factors make a square of {} cells; the most is {}.", cells, MOST_CELLS)
    latest, columns = latest_diagonal(triangle)
    require_factors(factors, columns.min())
    ahead = np.arange(len(factors) + 1) - columns[:, None]
    growth = np.cumprod(np.where(ahead > 0, np.append(1.0, factors), 1.0), axis=1)
    return np.where(ahead >= 0, latest[:, None] * growth, 0.0)


@worksheet_function(example='=TRI_COMPLETE({100,150,165;110,168,"";120,"",""})', apart=["factors"])
def tri_complete(triangle: Triangle, factors: Factors | None = None) -> ByRow:
    """The completed square: the triangle with each origin carried forward by the age-to-age factors.

    The result has the range's shape. A hole stays blank, and so does a column that no factor reaches.

    Args:
        triangle: Cumulative amounts: a row for each origin, oldest first, and a column for each age.
        factors: Selected age-to-age factors. Default, and for a blank: the volume-weighted average.
    """
    future = projected(triangle, selected_factors(volume_factors(triangle), factors)[: triangle.shape[1] - 1])
    square = triangle.copy()
    reached = future.shape[1]
    np.copyto(square[:, :reached], future, where=np.arange(reached) > latest_diagonal(triangle)[1][:, None])
    return with_blanks(square)


@worksheet_function(example='=TRI_SHARE_REPORTED({100,150,165;110,168,"";120,"",""})', apart=["factors"])
def tri_share_reported(triangle: Triangle, factors: Factors | None = None, tail: Positive = 1.0) -> ByRow:
    """The share of each origin's ultimate that is expected by its latest age: 1 over its factor to ultimate.

    Where the amounts behind a factor rise from a total of 0, nothing is expected by that age or any earlier one, and
    the share is 0. If that rests on few origins, select the factor.

    Args:
        triangle: Cumulative amounts: a row for each origin, oldest first, and a column for each age.
        factors: Selected age-to-age factors. Default, and for a blank: the volume-weighted average.
        tail: The factor to ultimate from the end of the last age-to-age factor. Default 1.
    """
    steps = selected_factors(volume_factors(triangle), factors)
    columns = latest_diagonal(triangle)[1]
    first_with_amounts = np.flatnonzero(np.isinf(steps)).max(initial=-1) + 1
    first = max(columns.min(), first_with_amounts)
    require_factors(steps, first)
    require(
        steps[first:] != 0,
        "The amounts fall to 0 after column {0} of triangle, so the ultimate has no shares. "
        "Select a factor at position {0} of factors.",
        np.arange(first, len(steps)) + 1,
    )
    return np.where(columns < first_with_amounts, 0.0, 1 / to_ultimate(steps, tail)[columns])
