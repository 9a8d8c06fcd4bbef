"""The area under a distorted survival function, out to infinity and with an estimate of its error."""

import bisect
import math
from dataclasses import dataclass

import numpy as np

from xlcasact.catalogue import Array, require
from xlcasact.distributions import Distribution
from xlcasact.distributions.base import SAME_AMOUNT
from xlcasact.numerics.quadrature import integrate, unit_rule
from xlcasact.riskload.far_tail import estimated_below
from xlcasact.riskload.transforms import Distortion

MOST_NODES = 10_000_000
MOST_PART_READINGS = 20_000_000
_UNDERFLOW = 1e-270
_HALVINGS = 12
_TAIL_PANELS = 2.0 ** np.arange(-40, 60, 0.25)


@dataclass(frozen=True)
class _Nodes:
    """A quadrature rule, and the logs of the chances of more and of less at its points."""

    weights: Array
    log_above: Array
    log_below: Array

    @classmethod
    def over(cls, dist: Distribution, start: float, width: float) -> "_Nodes":
        """Points are offsets from the start, which keeps the width of a thin layer that lies far from zero."""
        inside = dist.edges[(dist.edges > start) & (dist.edges < start + width)]
        cuts = np.concatenate([[0.0], inside - start, [width]])
        sizes = np.ones(len(cuts) - 1, dtype=int)
        if not dist.discrete:
            # Every part of a mixture is read at the edges of all the others. Each has a bracket in the text.
            readings = len(cuts) * dist.text.count("(")
            require(readings <= MOST_PART_READINGS, "dist mixes too many different distributions. Group them.")
            cuts, change = _refined(dist, start, cuts)
            # Only a calculated aggregate has so many edges, and it is straight between them.
            sizes = np.where((len(cuts) > 10_000) & (change < 0.02), 2, 16)
        require(sizes.sum() <= MOST_NODES, "dist has too many points to integrate. Use a coarser table.")
        offsets, weights = [], []
        for size in np.unique(sizes):
            points, unit_weights = unit_rule(int(size))
            lefts, widths = cuts[:-1][sizes == size, None], np.diff(cuts)[sizes == size, None]
            offsets.append((lefts + widths * points).ravel())
            weights.append((widths * unit_weights).ravel())
        return cls(np.concatenate(weights), *_log_chances(dist, start + np.concatenate(offsets)))


def _log_chances(dist: Distribution, amounts: Array) -> tuple[Array, Array]:
    """ln S and ln F, each from whichever of S and F is the smaller and so has its digits."""
    smaller = np.array(dist.sf(amounts))
    low = smaller > 0.5
    if low.any():
        smaller[low] = dist.cdf(amounts[low])
    small, large = np.log(smaller), np.log1p(-smaller)
    return np.where(low, large, small), np.where(low, small, large)


def _refined(dist: Distribution, start: float, cuts: Array) -> tuple[Array, Array]:
    """Cuts between which the log odds change little, and those changes. A power of S is rough where S nears 0."""

    def log_odds_at(offsets: Array) -> Array:
        return np.clip(np.subtract(*_log_chances(dist, start + offsets)), math.log(_UNDERFLOW), 60)

    log_odds = log_odds_at(cuts)
    for _ in range(_HALVINGS):
        steep = np.flatnonzero(-np.diff(log_odds) > 2)
        if not len(steep):
            break
        middles = (cuts[steep] + cuts[steep + 1]) / 2
        cuts, log_odds = np.insert(cuts, steep + 1, middles), np.insert(log_odds, steep + 1, log_odds_at(middles))
    return cuts, -np.diff(log_odds)


@dataclass(frozen=True)
class _Continuation:
    """The survival function beyond `start`: a power where the distribution has a tail index, else exponential."""

    start: float
    log_survival: float
    hazard: float
    tail_index: float

    @classmethod
    def beyond(cls, dist: Distribution, start: float, earlier: float) -> "_Continuation":
        before, at_start = np.log(dist.sf(np.array([earlier, start])))
        return cls(start, at_start, (before - at_start) / (start - earlier), dist.tail_index)

    def area(self, distortion: Distortion, begin: float, width: float) -> float:
        if self.tail_index < math.inf:
            at_begin = self.log_survival - self.tail_index * math.log(begin / self.start)
            scale, span, growth, decay = begin, math.log1p(width / begin), 1.0, self.tail_index
        else:
            at_begin = self.log_survival - self.hazard * (begin - self.start)
            scale, span, growth, decay = 1 / self.hazard, width * self.hazard, 0.0, 1.0

        def integrand(t: Array, _: object) -> Array:
            return np.exp(np.log(scale) + growth * t + distortion.log_height(at_begin - decay * t))

        return float(integrate(integrand, np.zeros(1), np.minimum([span], _TAIL_PANELS[-1]), _TAIL_PANELS)[0])


def _count_above(dist: Distribution, edges: Array, chance: float) -> int:
    """The number of edges at which the survival function is above this chance."""
    return bisect.bisect_left(range(len(edges)), True, key=lambda i: bool(dist.sf(edges[i]) <= chance))


def _continuations(dist: Distribution, edges: Array) -> list[_Continuation]:
    """Two continuations that check each other, from the last edge and an earlier one; or none, if edges are few."""
    if not len(edges):
        return []
    least = float(dist.sf(edges[-1]))
    middle, first = (_count_above(dist, edges, least**power) - 1 for power in (0.95, 0.9))
    if not 0 <= first < middle < len(edges) - 1 or edges[middle] <= 0:
        return []
    return [
        _Continuation.beyond(dist, edges[-1], edges[middle]),
        _Continuation.beyond(dist, edges[middle], edges[first]),
    ]


class LayerArea:
    """One layer of a distribution, read once so that it can be priced under many distortions."""

    def __init__(self, dist: Distribution, limit: float = math.inf, attachment: float = 0.0) -> None:
        dist.require_known(attachment + limit)
        self.dist, self.attachment, self.limit = dist, attachment, min(limit, max(dist.high - attachment, 0.0))
        self.resolution = estimated_below(dist)
        # Rounding must not carry the layer's end past a table's last amount.
        end = (attachment + self.limit) * (1 - SAME_AMOUNT)
        edges = dist.edges[dist.edges < end]
        sound = _count_above(dist, edges, _UNDERFLOW)
        self.underflows = self.limit > 0 and (sound < len(edges) or end > dist.edges[-1])
        self.continuations = _continuations(dist, edges[:sound]) if self.underflows else []
        reach = self.continuations[0].start if self.continuations else dist.edges[-1]
        self.nodes = _Nodes.over(dist, attachment, float(np.clip(reach - attachment, 0, self.limit)))

    def under(self, distortion: Distortion) -> tuple[float, float]:
        """The area, which may be infinite, and how far it may be out."""
        if distortion.is_maximum:
            return self.limit, 0.0
        if self.limit == math.inf and not distortion.is_finite(self.dist.tail_index):
            return math.inf, 0.0
        strips = self.nodes.weights * distortion.height(self.nodes.log_above)
        # Estimated probabilities are taken to be right within a tenth.
        area, doubt = strips.sum(), strips[self.nodes.log_above < np.log(self.resolution)].sum() / 10
        if self.continuations:
            begin = max(self.attachment, self.continuations[0].start)
            width = self.limit - (begin - self.attachment)
            rest, check = (tail.area(distortion, begin, width) for tail in self.continuations)
            # The two start close together, so the error is several times their difference.
            return area + rest, doubt + 20 * abs(rest - check)
        if self.underflows:
            span = self.limit if self.limit < math.inf else np.ptp(self.dist.edges)
            doubt += span * float(distortion.height(np.log(_UNDERFLOW)))
        return area, doubt


def area_below_zero(dist: Distribution, distortion: Distortion) -> float:
    """The integral of 1 - g(S(x)) over negative amounts, which the price subtracts."""
    if dist.low >= 0:
        return 0.0
    nodes = _Nodes.over(dist, dist.edges[0], max(-dist.edges[0], 0.0))
    return float(nodes.weights @ distortion.mirrored().height(nodes.log_below))
