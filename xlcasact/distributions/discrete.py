"""A distribution given by its amounts and their probabilities."""

import math
from functools import cached_property
from typing import Any

import numpy as np

from xlcasact.catalogue import Array, require
from xlcasact.distributions.base import SAME_AMOUNT, Distribution, flat, probability_slack, spelled

TOTAL_TOLERANCE = 1e-9
MOST_TERMS = 500_000_000


class Discrete(Distribution):
    """Amounts and probabilities. If these add to less than 1, the rest lies beyond the last amount."""

    discrete = True
    nodes = 1

    def __init__(self, amounts: Array, probabilities: Array) -> None:
        require(probabilities >= 0, "A table's probability is {}; it must be 0 or more.", probabilities)
        total = probabilities.sum()
        require(
            total <= 1 + TOTAL_TOLERANCE,
            "A table's probabilities add to {}; they must add to 1 or less. For counts or weights use DIST_EMPIRICAL.",
            total,
        )
        if not np.all(amounts[1:] > amounts[:-1]):
            amounts, position = np.unique(amounts, return_inverse=True)
            probabilities = np.bincount(position, probabilities)
        self.amounts, self.probabilities = amounts, probabilities
        self.beyond = 1 - total if total < 1 - TOTAL_TOLERANCE else 0.0
        possible = amounts[probabilities > 0]
        self.low = float(possible[0] if len(possible) else amounts[-1])
        self.high = math.inf if self.beyond else float(possible[-1])
        self.known_to = float(amounts[-1]) if self.beyond else math.inf

    @property
    def text(self) -> str:
        return self._text

    @cached_property
    def _text(self) -> str:
        pairs = zip(self.amounts.tolist(), self.probabilities.tolist(), strict=True)
        return f"table({', '.join(f'{spelled(amount)}: {spelled(p)}' for amount, p in pairs)})"

    @property
    def edges(self) -> Array:
        return self.amounts

    @cached_property
    def _above(self) -> Array:
        """Element k is the probability of the amounts from number k on."""
        above = np.minimum(np.append(np.cumsum(self.probabilities[::-1])[::-1], 0.0) + self.beyond, 1.0)
        above[: np.searchsorted(self.amounts, self.low) + 1] = 1.0
        return above

    @cached_property
    def _below(self) -> Array:
        """Element k is the probability of the first k amounts."""
        return np.where(self._above == 0, 1.0, np.minimum(np.append(0.0, np.cumsum(self.probabilities)), 1.0))

    def _count_up_to(self, x: Any) -> Any:
        self.require_known(x)
        return np.searchsorted(self.amounts, x * (1 + SAME_AMOUNT * np.sign(x)), side="right")

    def cdf(self, x: Any) -> Array:
        return self._below[self._count_up_to(x)]

    def sf(self, x: Any) -> Array:
        return self._above[self._count_up_to(x)]

    def atoms(self) -> tuple[Array, Array]:
        return self.amounts, self.probabilities

    def quantile(self, p: Any) -> Array:
        p = np.asarray(p, dtype=float)
        at = np.searchsorted(self._below[1:], p - probability_slack(p))
        self.require_known(np.where(at == len(self.amounts), math.inf, -math.inf))
        return np.where(p == 1, self.high, np.maximum(self.amounts[np.minimum(at, len(self.amounts) - 1)], self.low))

    def excess(self, attachment: Any, limit: Any = math.inf, order: float = 1) -> Array:
        attachment, limit = flat(attachment, limit)
        first, last = self._count_up_to(attachment), self._count_up_to(attachment + limit)
        exhausted = np.where(self._above[last] > 0, limit**order * self._above[last], 0.0)
        if order == 1 and len(attachment) > 50:
            from_top = np.append(np.cumsum((self.amounts * self.probabilities)[::-1])[::-1], 0.0)
            inside = from_top[first] - from_top[last] - attachment * (self._above[first] - self._above[last])
            return np.maximum(np.where(last > first, inside, 0.0), 0.0) + exhausted
        require((last - first).sum() <= MOST_TERMS, "This needs too many sums at once. Give a smaller range.")
        sums = [
            (self.probabilities[i:j] * (self.amounts[i:j] - a) ** order).sum()
            for a, i, j in zip(attachment, first, last, strict=True)
        ]
        return np.array(sums) + exhausted

    def moment(self, order: float) -> float:
        self.require_known(math.inf)
        if self.low < 0:
            require(order % 1 == 0, "order is {}; it must be whole for a distribution with negative amounts.", order)
        return float(np.where(self.probabilities > 0, self.probabilities * self.amounts**order, 0.0).sum())

    def central_moment(self, order: int) -> float:
        return float((self.probabilities * (self.amounts - self.mean) ** order).sum())

    def _sum_between(self, bounds: Array, values: Array) -> Array:
        self.require_known(bounds[-1])
        return np.bincount(np.searchsorted(bounds, self.amounts), values, len(bounds) + 1)[1:-1]

    def between(self, bounds: Array) -> Array:
        return self._sum_between(bounds, self.probabilities)

    def overshoot(self, bounds: Array, probabilities: Array) -> Array:
        starts = bounds.take(np.searchsorted(bounds, self.amounts) - 1, mode="clip")
        return self._sum_between(bounds, self.probabilities * (self.amounts - starts))


def as_table(dist: Distribution) -> Discrete:
    """The table of a distribution that is discrete."""
    if isinstance(dist, Discrete):
        return dist
    amounts, probabilities = dist.atoms()
    if dist.known_to < math.inf:
        known = amounts <= dist.known_to
        amounts, probabilities = np.append(amounts[known], dist.known_to), np.append(probabilities[known], 0.0)
    return Discrete(amounts, probabilities)


def on_grid(amounts: Array, step: float) -> bool:
    """Whether every amount is a whole number of steps."""
    steps = amounts / step
    return bool(np.all(np.abs(steps - np.rint(steps)) <= 1e-9 * np.minimum(steps, 1) + 1e-13 * steps))


def grid_step(amounts: Array) -> float | None:
    """The largest step of a grid from 0 that holds all the sorted amounts, or None if there is no plain one."""
    positive = amounts[amounts > 0]
    if not len(positive):
        return 1.0
    gap = np.diff(positive, prepend=0.0).min()
    step = float(positive[-1] / np.rint(positive[-1] / gap))
    step = float(f"{step:.13g}") if on_grid(positive, float(f"{step:.13g}")) else step
    if positive[-1] < 1e9 * step and on_grid(positive, step):
        return step
    for decimals in range(7):
        if positive[-1] * 10**decimals < 1e12 and on_grid(positive, 10.0**-decimals):
            return float(np.gcd.reduce(np.rint(positive * 10**decimals).astype(np.int64))) / 10**decimals
    return None
