"""The aggregate loss on a grid, by recursion and by Fourier transform."""

from collections.abc import Callable

from xlcasact.aggregate.choice import choose_grid
from xlcasact.catalogue import Array, Count, Positive, Table, require, worksheet_function
from xlcasact.distributions import ClaimCount, Dist, Distribution
from xlcasact.distributions.counting import ClaimCounts, as_count
from xlcasact.distributions.fourier import aggregate_by_transform
from xlcasact.distributions.grid import MOST_POINTS, Method, discretize, grid_table
from xlcasact.distributions.recursion import aggregate_by_recursion


def _on_grid(
    calculate: Callable[[ClaimCounts, Array, int], Array],
    count: Distribution,
    severity: Distribution,
    step: float | None,
    points: int | None,
    method: Method,
) -> Array:
    require((points or 0) <= MOST_POINTS, "points is {}; the most is {}.", points, MOST_POINTS)
    if step is None or points is None:
        step, points = choose_grid(count, severity, step, points, method)
    return grid_table(step, calculate(as_count(count), discretize(severity, step, points, method), points))


@worksheet_function(example='=PANJER_AGG(2, "lognormal(mu=7, sigma=1)", 1000, 6)')
def panjer_agg(
    count: ClaimCount,
    severity: Dist,
    step: Positive | None = None,
    points: Count | None = None,
    method: Method = "mean",
) -> Table:
    """The aggregate loss's probabilities at 0, step, 2 step, ..., by Panjer's recursion.

    f(k) = sum over i from 1 to k of (a + b i / k) g(i) f(k - i) / (1 - a g(0)), where g is the severity on the grid
    and the count has p(n) = (a + b / n) p(n - 1). Small probabilities are right to nine digits. Probability beyond
    the last point is left out. A binomial count, whose recursion is unstable, and a count given as a table are done by
    direct convolution. The result is itself a distribution for the DIST functions.

    Args:
        count: The number of claims: a Poisson mean, or a distribution.
        severity: The distribution of one claim. A table that is already on the grid is used as it is.
        step: The distance between points. Omitted, it is the table's own, or is chosen to hold the whole distribution.
        points: The number of points, the one at 0 included. Omitted, enough to hold the whole distribution.
        method: How the severity is put on the grid: "mean" (default), "round", "down", "up" or "pairs".

    Columns:
        amount: A point of the grid.
        probability: The probability that the total is that amount.

    Source:
        Venter, Easier Algorithms for Aggregate Excess (1989).
    """
    return _on_grid(aggregate_by_recursion, count, severity, step, points, method)


@worksheet_function(example='=FFT_AGG(2, "lognormal(mu=7, sigma=1)", 1000, 6)')
def fft_agg(
    count: ClaimCount,
    severity: Dist,
    step: Positive | None = None,
    points: Count | None = None,
    method: Method = "mean",
) -> Table:
    """The aggregate loss's probabilities at 0, step, 2 step, ..., by Fourier transform, with no wrap-around.

    It gives PANJER_AGG's result, and is faster on a long grid. Its probabilities are right to about 1e-13, not to a
    number of digits, and those lost in rounding are 0. Probability beyond the last point is left out.

    Args:
        count: The number of claims: a Poisson mean, or a distribution.
        severity: The distribution of one claim. A table that is already on the grid is used as it is.
        step: The distance between points. Omitted, it is the table's own, or is chosen to hold the whole distribution.
        points: The number of points, the one at 0 included. Omitted, enough to hold the whole distribution.
        method: How the severity is put on the grid: "mean" (default), "round", "down", "up" or "pairs".

    Columns:
        amount: A point of the grid.
        probability: The probability that the total is that amount.
    """
    return _on_grid(aggregate_by_transform, count, severity, step, points, method)
