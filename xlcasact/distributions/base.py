"""What every distribution can say, and how the rest follows from its survival function."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from xlcasact.catalogue import Array, require
from xlcasact.numerics.quadrature import integrate, unit_rule
from xlcasact.numerics.solving import least_where

# Amounts that differ by less than this share of their size are the same amount: 0.1 + 0.2 is 0.3.
SAME_AMOUNT = 1e-13
LARGEST = 1e300
_MOST_PANELS = 30_000_000


def spelled(number: float) -> str:
    """A number as a distribution's text writes it: the shortest form that reads back exactly."""
    return repr(float(number) + 0.0).removesuffix(".0")


def flat(*values: Any) -> list[Array]:
    """Numbers and arrays as flat float arrays of one length."""
    return [np.array(v, dtype=float).ravel() for v in np.broadcast_arrays(*values)]


def probability_slack(p: Array) -> Array:
    """How far a sum of probabilities may fall short of p and still count as reaching it."""
    return np.minimum(1e-13, 1e-7 * np.minimum(p, 1 - p))


class Distribution(ABC):
    """A distribution of counts, claim sizes or aggregate losses. It never changes, and its text identifies it.

    `cdf`, `sf`, `density` and `quantile` take a number or an array of any shape. The methods for layers take numbers
    or flat arrays and give flat arrays. What is infinite comes back as infinity.
    """

    low: float = 0.0
    high: float = math.inf
    discrete: bool = False
    # Moments of this order and above are infinite.
    tail_index: float = math.inf
    # Nothing is known beyond this amount: a table's probabilities added to less than 1.
    known_to: float = math.inf
    # Gauss-Legendre nodes that a panel between two edges needs.
    nodes: int = 16

    @property
    @abstractmethod
    def text(self) -> str: ...

    @abstractmethod
    def cdf(self, x: Any) -> Array:
        """P(X <= x)."""

    @abstractmethod
    def sf(self, x: Any) -> Array:
        """P(X > x), with its own digits in the tail."""

    @property
    @abstractmethod
    def edges(self) -> Array:
        """Sorted amounts between which the survival function is smooth, out to where it vanishes."""

    @property
    def resolution(self) -> float:
        """The survival probability below which `sf` is only an estimate."""
        return 0.0

    def density(self, x: Any) -> Array:
        """The density of the continuous part."""
        return np.zeros(np.shape(x))

    def atoms(self) -> tuple[Array, Array]:
        """The amounts that have a probability of their own, in order, and those probabilities."""
        return np.empty(0), np.empty(0)

    def mass(self, x: Any) -> Array:
        """P(X = x)."""
        amounts, probabilities = self.atoms()
        if not len(amounts):
            return np.zeros(np.shape(x))
        at = np.minimum(np.searchsorted(amounts, x - SAME_AMOUNT * np.abs(x)), len(amounts) - 1)
        return np.where(np.abs(amounts[at] - x) <= SAME_AMOUNT * np.abs(x), probabilities[at], 0.0)

    def quantile(self, p: Any) -> Array:
        """The least x with F(x) >= p."""
        p = np.asarray(p, dtype=float)
        slack = probability_slack(p) if len(self.atoms()[0]) else probability_slack(p) / 500
        top = min(self.high, self.known_to)
        self.require_known(np.where(p > self.cdf(top) + slack, math.inf, 0) if top < self.high else 0)
        found = least_where(
            lambda x: np.where(p > 0.5, self.sf(x) <= 1 - p + slack, self.cdf(x) >= p - slack),
            np.full(p.shape, self.low),
            np.full(p.shape, top),
        )
        amounts = self.atoms()[0]
        if len(amounts):
            atom = amounts[np.minimum(np.searchsorted(amounts, found), len(amounts) - 1)]
            found = np.where(np.abs(atom - found) <= 4 * SAME_AMOUNT * np.abs(atom), atom, found)
        return np.where(p == 1, self.high, found)

    def sample(self, generator: np.random.Generator, size: int) -> Array:
        return self.quantile(np.maximum(generator.random(size), 1e-18))

    def excess(self, attachment: Any, limit: Any = math.inf, order: float = 1) -> Array:
        """E[Y^order], where Y is the loss to the layer `limit` excess of `attachment`."""
        attachment, limit = flat(attachment, limit)
        return self.integrate_survival(attachment, limit, order)

    def lev(self, limit: Any, order: float = 1) -> Array:
        """E[min(X, limit)^order], for a limit of 0 or more."""
        above_zero = self.excess(0.0, limit, order)
        if self.low >= 0:
            return above_zero
        require(order % 1 == 0, "order is {}; it must be whole for a distribution with negative amounts.", order)
        return above_zero + (-1) ** order * self.shortfall(0.0, order)

    def shortfall(self, level: Any, order: float = 1) -> Array:
        """E[max(level - X, 0)^order], for a whole order."""
        (level,) = flat(level)
        self.require_known(level)
        mirrored = -self.edges[::-1]

        def integrand(depth: Array, which: Any) -> Array:
            return order * depth ** (order - 1) * self.cdf(level[which] - depth)

        return integrate(integrand, -level, np.maximum(level - self.edges[0], 0), mirrored, self._nodes_for(order))

    def moment(self, order: float) -> float:
        """E[X^order]."""
        require(order >= 0, "order is {}; for this distribution it must be 0 or more.", order)
        return float(self.lev(math.inf, order)[0]) if order else 1.0

    def central_moment(self, order: int) -> float:
        """E[(X - mean)^order], for order 2 or 3."""
        if order >= self.tail_index:
            return math.inf
        mean, second = self.mean, self.moment(2)
        if second - mean**2 < 1e-3 * second:
            # The raw moments would cancel.
            return float(self.excess(mean, math.inf, order)[0] + (-1) ** order * self.shortfall(mean, order)[0])
        return second - mean**2 if order == 2 else self.moment(3) - 3 * mean * second + 2 * mean**3

    @cached_property
    def mean(self) -> float:
        return self.moment(1)

    @cached_property
    def variance(self) -> float:
        return self.central_moment(2)

    def between(self, bounds: Array) -> Array:
        """P(bounds[i] < X <= bounds[i + 1]), each from the tail in which it keeps its digits."""
        middle = int(np.searchsorted(bounds, self._near_median))
        lower = np.diff(self.cdf(bounds[: middle + 1]))
        return np.maximum(np.concatenate([lower, -np.diff(self.sf(bounds[middle:]))]), 0.0)

    def overshoot(self, bounds: Array, probabilities: Array) -> Array:
        """E[X - bounds[i]; bounds[i] < X <= bounds[i + 1]], given those intervals' probabilities."""
        starts, widths = bounds[:-1], np.diff(bounds)
        points, weights = unit_rule(4)
        total, moment = np.zeros(len(starts)), np.zeros(len(starts))
        for point, weight in zip(points, weights, strict=True):
            share = weight * self.density(starts + point * widths)
            total += share
            moment += point * share
        result = np.where(total > 0, probabilities * widths * (moment / total), 0.0)
        # Where four points miss the interval's probability, the density is not smooth there.
        rough = np.flatnonzero(~(np.abs(total * widths - probabilities) <= 1e-9 * probabilities + 1e-300))
        in_left_tail = starts[rough] < self._near_median
        for chosen, tail, sign in ((rough[in_left_tail], self.cdf, -1), (rough[~in_left_tail], self.sf, 1)):
            if len(chosen):
                result[chosen] = sign * self._area_above_end(tail, starts[chosen], widths[chosen])
        return np.clip(result, 0, probabilities * widths)

    def _area_above_end(self, tail: Callable[[Any], Array], starts: Array, widths: Array) -> Array:
        at_end = tail(starts + widths)
        return integrate(lambda x, i: tail(starts[i] + x) - at_end[i], starts, widths, self.edges, self.nodes)

    @cached_property
    def _near_median(self) -> float:
        edges = self.edges[:: max(1, len(self.edges) // 2000)]
        return float(edges[min(int(np.searchsorted(self.cdf(edges), 0.5)), len(edges) - 1)])

    def integrate_survival(self, attachment: Array, limit: Array, order: float = 1) -> Array:
        """The integral of order * t^(order - 1) * S(attachment + t), for t from 0 to the limit."""
        self.require_known(attachment + limit)
        top = self.edges[-1]
        reach = np.maximum(top - attachment, np.abs(attachment) * 1e12 * (self.tail_index < math.inf))
        widths = np.minimum(limit, np.clip(reach, 0, LARGEST))
        if order == 1:
            totals = integrate(lambda t, i: self.sf(attachment[i] + t), attachment, widths, self.edges, self.nodes)
        elif order % 1 == 0 and len(widths) > 1 and np.ptp(attachment) == 0:
            totals = self._weighted_areas(attachment[0], widths, order)
        else:
            work = len(widths) * (len(self.edges) + 1000)
            require(work <= _MOST_PANELS, "This needs too many integrals at once. Give a smaller range.")
            totals = np.array([self._weighted_area(*pair, order) for pair in zip(attachment, widths, strict=True)])
        if self.tail_index == math.inf:
            return totals
        # Past the last edge the survival function is a pure power.
        height = np.exp(order * np.log(widths) + np.log(self.sf(attachment + widths)))
        span, power = np.log(limit / widths), order - self.tail_index
        rest = order * height * (np.expm1(power * span) / power if power else span)
        return np.where(np.isinf(limit) & (power >= 0), math.inf, totals + np.where(limit > widths, rest, 0.0))

    def _weighted_area(self, attachment: float, width: float, order: float) -> float:
        # Panels that shrink toward the attachment follow t^(order - 1) where it is not a polynomial.
        near = width * 0.25 ** np.arange(0, 520 if order % 1 else 1)
        cuts = np.union1d(self.edges - attachment, near[near > 1e-300])
        start = cuts[cuts > 0][0] if order % 1 and width > 1e-300 else 0.0
        area = self._weighted_strips(attachment, np.array([start]), np.array([width]), cuts, order)
        return float(area[0] + start**order * self.sf(attachment))

    def _weighted_areas(self, attachment: float, widths: Array, order: float) -> Array:
        """The same for many widths, each from the one before."""
        ends, position = np.unique(widths, return_inverse=True)
        strips = self._weighted_strips(attachment, np.append(0.0, ends[:-1]), ends, self.edges - attachment, order)
        return np.cumsum(strips)[position]

    def _weighted_strips(self, attachment: float, starts: Array, ends: Array, cuts: Array, order: float) -> Array:
        def integrand(t: Array, i: Any) -> Array:
            return order * np.exp((order - 1) * np.log(starts[i] + t) + np.log(self.sf(attachment + starts[i] + t)))

        return integrate(integrand, starts, ends - starts, cuts, self._nodes_for(order))

    def _nodes_for(self, order: float) -> int:
        return 16 if order % 1 else int(min(max(self.nodes, order // 2 + 2), 64))

    def require_known(self, amounts: Any) -> None:
        """Refuse a reading that depends on what lies beyond a table that stops short."""
        if self.known_to < math.inf:
            require(
                np.minimum(amounts, self.high) <= self.known_to + SAME_AMOUNT * abs(self.known_to),
                "The table's probabilities add to less than 1, so nothing is known beyond {}, and this result "
                "depends on it. If they were rounded, divide them by their total. If they come from a grid, use more "
                "points or a larger step, or DIST_COMPOUND for an aggregate loss.",
                self.known_to,
            )

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Distribution) and self.text == other.text

    def __hash__(self) -> int:
        return hash(self.text)

    def __repr__(self) -> str:
        return self.text
