"""Reading a triangle's amounts: its latest diagonal, its increments, and the pairs that make link ratios."""

import numpy as np

from xlcasact.catalogue import Array, ByRow, Mask, require, with_blanks, worksheet_function
from xlcasact.triangles.kinds import Triangle


def latest_diagonal(triangle: Array) -> tuple[Array, Array]:
    """Each origin's latest amount, and the column, from 0, in which it stands."""
    columns = triangle.shape[1] - 1 - np.isnan(triangle[:, ::-1]).argmin(axis=1)
    return triangle[np.arange(len(triangle)), columns], columns


def without_room(triangle: Array) -> Array:
    """The triangle as far as the last age that any origin has reached."""
    return triangle[:, : np.nonzero(~np.isnan(triangle))[1].max() + 1]


def pairs(triangle: Array) -> tuple[Array, Array, Mask]:
    """The amounts at the start and at the end of each step, and where both are known. Elsewhere both are 0."""
    start, end = triangle[:, :-1], triangle[:, 1:]
    known = ~(np.isnan(start) | np.isnan(end))
    return np.where(known, start, 0.0), np.where(known, end, 0.0), known


def column_sums(amounts: Array, used: Mask | bool = True) -> Array:
    """The sum of each column. Amounts that cancel give exactly 0, lest a factor be divided by a rounding residue."""
    sums = amounts.sum(axis=0, where=used)
    return np.where(np.abs(sums) < 1e-13 * np.abs(amounts).max(axis=0, where=used, initial=0), 0.0, sums)


def increments(triangle: Array) -> Array:
    return np.diff(triangle, axis=1, prepend=0.0)


@worksheet_function(example='=TRI_LATEST({100,150,165;110,168,"";120,"",""})')
def tri_latest(triangle: Triangle) -> ByRow:
    """The latest diagonal: the last amount in each row of a triangle.

    Args:
        triangle: Cumulative amounts: a row for each origin, oldest first, and a column for each age.
    """
    return latest_diagonal(triangle)[0]


@worksheet_function(example='=TRI_INCREMENTAL({100,150,165;110,168,"";120,"",""})')
def tri_incremental(triangle: Triangle) -> ByRow:
    """A cumulative triangle as the amounts of each period.

    A hole leaves two increments unknown, its own and the next. Both are blank.

    Args:
        triangle: Cumulative amounts: a row for each origin, oldest first, and a column for each age.
    """
    return with_blanks(increments(triangle))


@worksheet_function(example='=TRI_CUMULATIVE({100,50,15;110,58,"";120,"",""})')
def tri_cumulative(incremental: Triangle) -> ByRow:
    """An incremental triangle as running totals, which the other triangle functions take.

    A blank before a row's last amount is refused, since every later total would be unknown.

    Args:
        incremental: The amounts of each period: a row for each origin, oldest first, and a column for each age.
    """
    totals = np.cumsum(incremental, axis=1)
    origin, age = np.indices(totals.shape)
    require(
        ~np.isnan(incremental) | (age > latest_diagonal(incremental)[1][:, None]),
        "incremental is blank in column {} of origin {}, before that origin's last amount. Put 0 if that is meant.",
        age + 1,
        origin + 1,
    )
    return with_blanks(totals)
