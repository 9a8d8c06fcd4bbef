"""Venter's recursion for the density of an aggregate loss."""

from functools import lru_cache
from typing import Literal

import numpy as np

from xlcasact.catalogue import Array, Count, Positive, Table, require, worksheet_function
from xlcasact.distributions import ClaimCount, Dist, Distribution
from xlcasact.distributions.families.counts import Binomial, NegativeBinomial, Poisson
from xlcasact.distributions.grid import require_no_negatives
from xlcasact.numerics.quadrature import integrate

MOST_CONTINUOUS_POINTS = 50_000


@worksheet_function(example='=PANJER_CONTINUOUS(1, "pareto(shape=3, scale=2000)", 500, 5, "quadratic", 10)')
def panjer_continuous(
    count: ClaimCount,
    severity: Dist,
    step: Positive,
    points: Count,
    rule: Literal["trapezoid", "quadratic"] = "trapezoid",
    substeps: Count = 1,
) -> Table:
    """The aggregate loss's density and distribution function at 0, step, 2 step, ..., by the continuous recursion.

    It solves f(x) = p(1) r(x) + the integral from 0 to x of (a + b y / x) r(y) f(x - y) dy, where r is the severity's
    density, taking f to be a straight line between points. The other columns integrate f by the chosen rule. They are
    not clipped, so a coarse step shows as a probability above 1 or a negative excess ratio. The severity must have a
    finite density and mean, and no amount with a probability of its own; PANJER_AGG has no such conditions.

    Args:
        count: The number of claims: a Poisson mean, or a poisson, negbin, geometric or binomial distribution.
        severity: The distribution of one claim.
        step: The distance between the rows of the result.
        points: The number of rows, the one at 0 included.
        rule: "trapezoid" (default), or "quadratic", which corrects it for curvature.
        substeps: Steps of the recursion in each row, for a fine grid and a short table. Default 1.

    Columns:
        amount: The amount, x.
        density: The density of the total at x, apart from the probability of no claim.
        cdf: The probability of a total of x or less.
        partial_mean: The part of the mean that comes from totals of x or less.
        excess_ratio: The expected loss above x, as a share of the exact mean.

    Source:
        Venter, Easier Algorithms for Aggregate Excess (1989).
    """
    last = (points - 1) * substeps
    require(
        last < MOST_CONTINUOUS_POINTS,
        "The grid has {} points; the most is {}. Use PANJER_AGG.",
        last + 1,
        MOST_CONTINUOUS_POINTS,
    )
    width = step / substeps
    density = _density(count, severity, width, last + 3)
    index = np.arange(last + 3.0)
    rows = slice(0, last + 1, substeps)
    cdf = (count.cdf(0.0) + _integral(density, rule))[rows]
    partial_mean = width * _integral(index * density, rule)[rows]
    amounts = step * np.arange(points)
    excess_ratio = 1 - (partial_mean + amounts * (1 - cdf)) / (count.mean * severity.mean)
    return np.column_stack([amounts, density[rows] / width, cdf, partial_mean, excess_ratio])


def _recursion_constants(count: Distribution) -> tuple[float, float]:
    if isinstance(count, Binomial) and count.prob <= 0.5:
        odds = count.prob / (1 - count.prob)
        return -odds, (count.size + 1) * odds
    require(
        isinstance(count, Poisson | NegativeBinomial),
        "count must be a poisson, negbin, geometric, or binomial with prob up to 0.5, and have no p0. Use PANJER_AGG.",
    )
    assert isinstance(count, Poisson | NegativeBinomial)
    return count.a, count.b


# A sheet asks for both rules on each grid.
@lru_cache(maxsize=4)
def _density(count: Distribution, severity: Distribution, width: float, points: int) -> Array:
    """The density at each point, with money measured in steps."""
    a, b = _recursion_constants(count)
    require(
        count.mass(1.0) > 1e-250,
        "count has a mean of {}, which this recursion cannot start from. Use PANJER_AGG.",
        count.mean,
    )
    require_no_negatives(severity)
    require(not severity.atoms()[1].any(), "severity has an amount with a probability of its own. Use PANJER_AGG.")
    require(severity.tail_index > 1, "severity has an infinite mean, so there is no excess ratio. Use PANJER_AGG.")
    index = np.arange(float(points))
    one_claim = count.mass(1.0) * width * severity.density(width * index)
    require(np.isfinite(one_claim), "severity's density is infinite at {}. Use PANJER_AGG.", width * index)

    def within_cells(power: int) -> Array:
        """The integral over each cell of the density times a power of the distance into the cell."""
        starts = width * index
        return integrate(
            lambda t, i: (t / width) ** power * severity.density(starts[i] + t),
            starts,
            np.full(points, width),
            severity.edges,
            8,
        )

    mass, first, second = map(within_cells, range(3))
    # Each cell gives weight to the points at its two ends; the second row of each is for y r(y).
    to_upper = np.stack([a * first, b * (index * first + second)])
    to_lower = np.stack([a * mass, b * (index * mass + first)]) - to_upper
    weights = to_lower[:, 1:] + to_upper[:, :-1]
    require(
        to_lower[0, 0] + max(to_lower[1, 0], 0) < 1,
        "The step is too large for the recursion: give a smaller step, or more substeps.",
    )

    backward = np.zeros(points)
    backward[-1] = one_claim[0]
    for k in range(1, points):
        plain, times_y = weights[:, : k - 1] @ backward[points - k : -1] + to_upper[:, k - 1] * backward[-1]
        backward[-1 - k] = (one_claim[k] + plain + times_y / k) / (1 - to_lower[0, 0] - to_lower[1, 0] / k)
    return backward[::-1]


def _integral(y: Array, rule: str) -> Array:
    """The integral of y from 0 to each point. The quadratic rule looks one point ahead, so the last is not used."""
    total = np.cumsum(y) - (y[0] + y) / 2
    if rule == "quadratic":
        total[1:-1] += (y[2] - y[0] + y[:-2] - y[2:]) / 24
    return total
