"""An aggregate loss's far tail, on which a strong load rests.

DIST_COMPOUND only estimates probabilities below 1e-10, yet an index of 0.2 makes a weight of 1% of that. Panjer's
recursion keeps the digits of small probabilities, so here it carries the survival function on, over ever wider grids.
"""

import math
from functools import lru_cache
from typing import Any

import numpy as np

from xlcasact.catalogue import Array, require
from xlcasact.distributions import Compound, Distribution, Layer, Mixture
from xlcasact.distributions.grid import discretize
from xlcasact.distributions.ladder import RESOLUTION
from xlcasact.distributions.recursion import aggregate_by_recursion, products_needed

TOO_SMALL = "The price rests on probabilities too small to calculate. Give the loss a lower limit, or load it less."
_TAKES_OVER = 1e-6
_SMALLEST, _LARGEST = 1e-290, 1e280
_MOST_PRODUCTS = 3e10


def estimated_below(dist: Distribution) -> float:
    """The survival probability below which the distribution's own is not to be relied on for a price."""
    if isinstance(dist, Layer):
        return estimated_below(dist.ground_up) / dist.given
    if isinstance(dist, Mixture):
        return float(dist.weights @ [estimated_below(part) for part in dist.parts])
    if isinstance(dist, Compound) and not dist.discrete:
        return max(dist.resolution, RESOLUTION * float(dist.sf(0.0)))
    return dist.resolution


def with_far_tails(dist: Distribution, points: int) -> Distribution:
    """The same distribution, with the far tail of each aggregate loss in it calculated on grids of so many points."""
    if isinstance(dist, Layer):
        return Layer(with_far_tails(dist.ground_up, points), dist.limit, dist.attachment, dist.conditional)
    if isinstance(dist, Mixture):
        return Mixture([with_far_tails(part, points) for part in dist.parts], dist.weights)
    if isinstance(dist, Compound) and not dist.never and dist.known_to == math.inf:
        return _continued(dist, points)
    return dist


def _survival_on_grid(total: Compound, width: float, points: int) -> tuple[Array, Array]:
    """Amounts up to the width, and the chance of a larger total. A claim beyond the width counts as just that."""
    step = width / points
    claim = np.append(discretize(total.severity, step, points + 1), total.severity.sf(width + step))
    probabilities = aggregate_by_recursion(total.count, claim, 2 * points)
    # With the mean kept, the grid's P(total > k) is the true survival function's average from k to k + 1.
    return step * (np.arange(points) + 0.5), np.cumsum(probabilities[:0:-1])[::-1][:points]


class _Continued(Distribution):
    """An aggregate loss as it was calculated up to `start`, and by recursion beyond."""

    def __init__(self, total: Compound, points: int) -> None:
        self.total, self.low, self.high, self.tail_index = total, total.low, total.high, total.tail_index
        self.start = float(total.edges[np.argmax(total.sf(total.edges) <= _TAKES_OVER * total.sf(0.0))])
        amounts, survival = [np.array([self.start])], [total.sf(np.array([self.start]))]
        self.one_claim_beyond = False
        width, products = 2 * self.start, 0.0
        while survival[-1][-1] > _SMALLEST and amounts[-1][-1] < min(self.high, _LARGEST) and not self.one_claim_beyond:
            products += products_needed(total.count, points, 2 * points)
            require(products <= _MOST_PRODUCTS, TOO_SMALL)
            grid, beyond = _survival_on_grid(total, width, points)
            served = grid > amounts[-1][-1]
            amounts.append(grid[served])
            survival.append(beyond[served])
            # Under a power tail, once one large claim explains the total it does so for ever.
            self.one_claim_beyond = (
                self.tail_index < math.inf and abs(self._one_claim(grid[-1]) / beyond[-1] - 1) < 1e-4
            )
            width *= min(2 ** (len(amounts) // 2), 8)
        self.amounts = np.concatenate(amounts)
        self.log_survival = np.log(np.maximum(np.minimum.accumulate(np.concatenate(survival)), _SMALLEST))

    @property
    def text(self) -> str:
        return self.total.text

    @property
    def resolution(self) -> float:
        return self.total.count.mean * estimated_below(self.total.severity)

    @property
    def edges(self) -> Array:
        near, far = self.total.edges, self.total.severity.edges if self.one_claim_beyond else np.empty(0)
        edges = np.concatenate([near[near < self.start], self.amounts, far[far > self.amounts[-1]]])
        return np.unique(np.minimum(edges, self.high))

    def _one_claim(self, x: Any) -> Array:
        return self.total.count.mean * self.total.severity.sf(x)

    def sf(self, x: Any) -> Array:
        far = np.exp(np.interp(x, self.amounts, self.log_survival, right=-math.inf))
        if self.one_claim_beyond:
            far = np.where(x > self.amounts[-1], self._one_claim(x), far)
        return np.where(x <= self.start, self.total.sf(np.minimum(x, self.start)), np.where(x < self.high, far, 0.0))

    def cdf(self, x: Any) -> Array:
        return np.where(x <= self.start, self.total.cdf(np.minimum(x, self.start)), 1 - self.sf(x))


_continued = lru_cache(maxsize=12)(_Continued)
