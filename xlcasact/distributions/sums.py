"""Sums of losses on a grid: of two that are independent, and of the two parts of a cover over a retention."""

import math

import numpy as np
import scipy

from xlcasact.catalogue import Array, Count, NonNegative, Positive, Table, require, worksheet_function
from xlcasact.distributions.counting import ClaimCounts, ListedCount, as_count
from xlcasact.distributions.discrete import Discrete, on_grid
from xlcasact.distributions.families.counts import NegativeBinomial, Poisson
from xlcasact.distributions.fourier import aggregate_by_transform
from xlcasact.distributions.grid import Method, discretize, grid_table
from xlcasact.distributions.kinds import ClaimCount, Dist
from xlcasact.numerics.convolution import convolve

MOST_SUM_POINTS = 2**17
MOST_CONDITIONAL_WORK = 1e9
_NEGLIGIBLE = 1e-17


def _padded(probabilities: Array, points: int) -> Array:
    return np.pad(probabilities, (0, points - len(probabilities)))


@worksheet_function(example='=DIST_CONVOLVE({0,0.5;100,0.5}, "exponential(mean=100)", 100, 6)')
def dist_convolve(first: Dist, second: Dist, step: Positive, points: Count, method: Method = "mean") -> Table:
    """The sum of two independent losses, on the grid 0, step, 2 step, ... What is beyond the last point is left out.

    Args:
        first: The distribution of one loss, such as one line's aggregate.
        second: The distribution of the other.
        step: The distance between points.
        points: The number of points, the one at 0 included: up to 131,072.
        method: How each is put on the grid, as in DIST_DISCRETIZE. Default "mean".

    Columns:
        amount: A point of the grid.
        probability: The probability that the sum is that amount.
    """
    require(points <= MOST_SUM_POINTS, "points is {}; the most is {}.", points, MOST_SUM_POINTS)
    total = convolve(discretize(first, step, points, method), discretize(second, step, points, method), points)
    return grid_table(step, _padded(total, points))


def _small_claims_given(count: ClaimCounts, share: float, large: int) -> tuple[float, ClaimCounts]:
    """The chance of so many large claims, each claim being large with chance `share`, and the count of the others."""
    if isinstance(count, Poisson):
        return float(Poisson(count.mean * share).mass(large)), Poisson(count.mean * (1 - share))
    if isinstance(count, NegativeBinomial):
        prob = min(count.prob + share * count.a, 1.0)
        chance = float(NegativeBinomial(count.size, count.prob / prob).mass(large))
        return chance, NegativeBinomial(count.size + large, prob)
    claims, probabilities = count.atoms()
    small, probabilities = claims[claims >= large] - large, probabilities[claims >= large]
    log_ways = -scipy.special.betaln(small + 1, large + 1) - np.log1p(small + large)
    joint = probabilities * np.exp(log_ways + scipy.special.xlogy(large, share) + scipy.special.xlog1py(small, -share))
    chance = float(joint.sum())
    return chance, ListedCount(Discrete(small, joint / chance)) if chance > _NEGLIGIBLE else Poisson(0.0)


def _most_large_claims(count: ClaimCounts, share: float) -> float:
    """A number of large claims that is exceeded with negligible chance, by Chernoff's bound."""
    slopes = np.geomspace(1e-6, 40, 200)
    bounds = (count.log_pgf(share * np.expm1(slopes)) - math.log(_NEGLIGIBLE)) / slopes
    return min(bounds[np.isfinite(bounds)].min(initial=math.inf), count.high)


@worksheet_function(example='=DIST_OVER_RETENTION(10, "pareto(shape=2, scale=200)", 500, 1000, 100, 8)')
def dist_over_retention(
    count: ClaimCount,
    severity: Dist,
    retention: Positive,
    aggregate_retention: NonNegative,
    step: Positive,
    points: Count,
    method: Method = "mean",
) -> Table:
    """The year's loss to a cover of each claim's excess over a retention, and of the retained losses over an aggregate.

    This is a large deductible with an aggregate, or specific plus aggregate stop loss. The two parts are dependent,
    since a large claim feeds both, but they are independent once the number of large claims is given. The result sums
    over that number. Its probabilities are right to about 1e-13, and what lies beyond the last point is left out.

    Args:
        count: The number of ground-up claims: a Poisson mean, or a distribution.
        severity: The distribution of one ground-up claim. Put any limit on it with DIST_LAYER.
        retention: What the insured keeps of each claim. It must be a whole number of steps.
        aggregate_retention: The most that the insured keeps in the year. It must be a whole number of steps.
        step: The distance between points.
        points: The number of points, the one at 0 included.
        method: How the severity is put on the grid, as in DIST_DISCRETIZE. Default "mean".

    Columns:
        amount: A point of the grid.
        probability: The probability that the cover pays that amount.

    Source:
        Schumi, Excess Loss Distributions over an Underlying Annual Aggregate (1989).
    """
    require(
        points + max(retention, aggregate_retention) / step <= MOST_SUM_POINTS,
        "The grid and the larger retention span more than {} points. Use a larger step.",
        MOST_SUM_POINTS,
    )
    for name, amount in (("retention", retention), ("aggregate_retention", aggregate_retention)):
        require(on_grid(np.array([amount]), step), f"{name} is {{}}; it must be a multiple of the step.", amount)
    kept, aggregate = round(retention / step), round(aggregate_retention / step)
    require(kept > 0, "retention is {}; it must be at least one step.", retention)
    claim = discretize(severity, step, kept + points, method)
    small, excess = claim[: kept + 1], np.append(0.0, claim[kept + 1 :])
    share = min(excess.sum() + max(1 - claim.sum(), 0.0), 1.0)
    small, excess = small / (small.sum() or 1.0), excess / (share or 1.0)

    claims, reach = as_count(count), aggregate + points
    # Each large claim adds its retention to the retained losses and at least a step to the excess.
    last = int(min(_most_large_claims(claims, share), points - 1, reach // (kept + 1)))
    terms = 0 if isinstance(claims, Poisson | NegativeBinomial) else np.ptp(claims.atoms()[0])
    require(
        (last + 1) * (reach + 1000) * (60 + points / 300 + terms) <= MOST_CONDITIONAL_WORK,
        "Up to {} claims may exceed the retention, which is too much work on this grid. Use a larger step.",
        last,
    )
    total = np.zeros(1)
    for large in range(last, -1, -1):
        total = _padded(convolve(total, excess, points), points)
        chance, others = _small_claims_given(claims, share, large)
        if chance > _NEGLIGIBLE:
            shift = large * kept
            retained = np.append(np.zeros(shift), aggregate_by_transform(others, small, max(reach - shift, 1)))
            total[0] += chance * retained[:aggregate].sum()
            total += chance * retained[aggregate:reach]
    return grid_table(step, total)
