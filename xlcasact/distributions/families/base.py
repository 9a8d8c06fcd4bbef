"""What the parametric families share."""

import math
from abc import abstractmethod
from collections.abc import Callable
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np

from xlcasact.catalogue import Array, CasactError, require
from xlcasact.catalogue.cells import Domain
from xlcasact.distributions.base import LARGEST, Distribution, flat, spelled
from xlcasact.numerics.solving import find_root

# Tail probabilities whose quantiles cut the range into panels on which the survival function is smooth.
_LADDER = np.concatenate([[0.5, 0.35, 0.2, 0.1, 0.03, 0.01], 10.0 ** -np.arange(3.0, 301, 3)])


class Family(Distribution):
    """A named distribution. `parameters` gives each parameter's domain, in the order of DIST's arguments."""

    name: ClassVar[str]
    parameters: ClassVar[dict[str, Domain]]

    def __init__(self, *values: float) -> None:
        for (name, domain), value in zip(self.parameters.items(), values, strict=True):
            valid = math.isfinite(value) and domain.holds(value) and not (domain.whole and value % 1)
            require(valid, f"The {self.name}'s {name} is {{}}; it must be {domain.phrase}.", value)
        self.values = tuple(map(float, values))
        self.prepare(*self.values)

    # Takes the parameters by name, and keeps what the formulas need.
    prepare: Callable[..., None]

    @property
    def text(self) -> str:
        return (
            f"{self.name}({', '.join(f'{n}={spelled(v)}' for n, v in zip(self.parameters, self.values, strict=True))})"
        )

    @classmethod
    def from_moments(cls, mean: float, cv: float) -> Self:
        """The member with this mean and coefficient of variation."""
        raise CasactError(f"A mean and a cv do not fix the {cls.name}; give {', '.join(cls.parameters)}.")

    @abstractmethod
    def log_density(self, x: Any) -> Array:
        """The log of the density, or of the probability for a count. It is -inf outside the range."""


class Continuous(Family):
    """A family with a density. A subclass's formulas are called only within its range."""

    @abstractmethod
    def _tail(self, x: Array, upper: bool) -> Array:
        """P(X > x) if `upper`, else P(X <= x)."""

    @abstractmethod
    def _log_density(self, x: Array) -> Array: ...

    def _inverse(self, p: Array, upper: bool) -> Array:
        """The x at which `_tail` is p."""
        raise NotImplementedError

    def _within(self, x: Any, upper: bool) -> Array:
        x = np.asarray(x, dtype=float)
        if x.size and self.low < x.min() and x.max() < self.high:
            return self._tail(x, upper)
        inside = self._tail(np.clip(x, self.low, self.high), upper)
        return np.where(x < self.low, float(upper), np.where(x >= self.high, float(not upper), inside))

    def cdf(self, x: Any) -> Array:
        return self._within(x, upper=False)

    def sf(self, x: Any) -> Array:
        return self._within(x, upper=True)

    def log_density(self, x: Any) -> Array:
        x = np.asarray(x, dtype=float)
        return np.where((x < self.low) | (x > self.high), -math.inf, self._log_density(np.clip(x, self.low, self.high)))

    def density(self, x: Any) -> Array:
        return np.exp(self.log_density(x))

    def quantile(self, p: Any) -> Array:
        p = np.asarray(p, dtype=float)
        found = np.empty(p.shape)
        found[p > 0.5], found[p <= 0.5] = self._inverse(1 - p[p > 0.5], True), self._inverse(p[p <= 0.5], False)
        return np.where(p == 0, self.low, np.where(p == 1, self.high, np.clip(found, self.low, self.high)))

    @property
    def edges(self) -> Array:
        return self._edges

    @cached_property
    def _edges(self) -> Array:
        marks = np.concatenate([self._inverse(_LADDER, True), self._inverse(_LADDER, False), [self.low, self.high]])
        if self.tail_index < math.inf:
            marks = np.append(marks, min(LARGEST, 10.0 ** min(300, 280 / self.tail_index) * marks[0]))
        marks = np.unique(np.clip(marks[np.isfinite(marks)], max(self.low, -LARGEST), min(self.high, LARGEST)))
        if self.low == -math.inf or len(marks) < 2:
            return marks
        # No panel may span more than a factor of 4 in its distance from the lower end, where powers are singular.
        nearest, furthest = np.log2(np.maximum(marks[[1, -1]] - self.low, 1e-300))
        return np.union1d(marks, self.low + 2.0 ** np.arange(nearest, furthest, 2))


class WithMomentShares(Continuous):
    """A family on positive amounts that knows what share of each moment lies on either side of an amount.

    Limited moments follow in closed form. Where a moment is infinite or the terms cancel, integration takes over.
    """

    @abstractmethod
    def log_moment(self, order: float) -> float:
        """ln E[X^order], infinite where the moment is."""

    @abstractmethod
    def _share(self, x: Array, order: float, upper: bool) -> Array:
        """E[X^order; X > x] / E[X^order] if `upper`, else the rest of it."""

    def _tail(self, x: Array, upper: bool) -> Array:
        return self._share(x, 0, upper)

    def moment(self, order: float) -> float:
        # Going through the logarithm would turn a mean of 5 into 4.999999999999999.
        plain = self._plain_moment(order)
        logged = float(np.exp(self.log_moment(order)))
        return plain if math.isclose(plain, logged, rel_tol=1e-12) else logged

    def _plain_moment(self, order: float) -> float:
        """E[X^order] by a product that may overflow, or NaN where the family has none."""
        return math.nan

    def excess(self, attachment: Any, limit: Any = math.inf, order: float = 1) -> Array:
        attachment, limit = flat(attachment, limit)
        whole = self.moment(order)
        result = np.full(len(limit), math.nan)
        if whole < math.inf:
            ends = np.stack([attachment, attachment + limit])
            inside = np.maximum(ends, self.low)
            survival = self.sf(ends)
            at_end = np.where(survival > 0, ends**order * survival, 0.0)
            limited = whole * self._share(inside, order, False) + at_end
            result, size = limited[1] - limited[0], limited[1]
            if order == 1:
                above = whole * self._share(inside, 1, True)
                beyond = above - at_end
                result = np.where(above[0] < size, beyond[0] - beyond[1], result)
                size = np.minimum(above[0], size)
            sound = (
                (result >= 1e-4 * size) & (size < math.inf) & ((attachment == 0) | ((order == 1) & (attachment > 0)))
            )
            result = np.where(sound, result, math.nan)
        unsound = np.isnan(result)
        if unsound.any():
            result[unsound] = self.integrate_survival(attachment[unsound], limit[unsound], order)
        return result

    @classmethod
    def _shape_and_scale(cls, mean: float, cv: float, least_shape: float) -> Self:
        """`from_moments` for a family of a shape and a scale, whose cv falls as the shape rises."""

        def gap(log_shape: float) -> float:
            member = cls(least_shape + math.exp(log_shape), 1.0)
            return member.log_moment(2) - 2 * member.log_moment(1) - math.log1p(cv**2)

        reason = f"No {cls.name} has a cv of {cv:.6g}, or none that can be calculated."
        shape = least_shape + math.exp(find_root(gap, -25 if least_shape else -4, 10, reason))
        return cls(shape, mean / cls(shape, 1.0).mean)
