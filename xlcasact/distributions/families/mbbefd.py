"""Bernegger's MBBEFD distributions of a damage ratio, which have a chance of 1 / g of a total loss."""

import math
from typing import Any, ClassVar, Self

import numpy as np
import scipy

from xlcasact.catalogue import Array, require
from xlcasact.catalogue.cells import Domain
from xlcasact.catalogue.kinds import POSITIVE
from xlcasact.distributions.families.base import Continuous
from xlcasact.numerics.solving import find_root


class Mbbefd(Continuous):
    """S(x) = 1 / (1 + (g - 1) h(x)) below 1, with h(x) = (b^-x - 1) / (b^-1 - 1).

    Written so, the published special cases b = 1, g = 1 and b g = 1 need no formulas of their own.
    """

    name = "mbbefd"
    parameters: ClassVar = {"b": POSITIVE, "g": Domain("a number, 1 or more", lambda g: g >= 1)}
    high = 1.0

    def prepare(self, *values: float) -> None:
        self.rate, self.g = -math.log(values[0]), values[1]
        if self.g == 1:
            self.low, self.discrete = 1.0, True

    @classmethod
    def from_moments(cls, mean: float, cv: float) -> Self:
        reason = f"No mbbefd has a mean of {mean:.6g} and a cv of {cv:.6g}; it is a damage ratio from 0 to 1."
        require(mean < 1 and cv**2 < 1 / mean - 1, reason)

        def with_mean(log_b: float) -> Any:
            def gap(log_g: float) -> float:
                return scipy.special.exprel(log_b) / scipy.special.exprel(log_b + log_g) - mean

            return cls(math.exp(log_b), math.exp(find_root(gap, 0, 700 - max(log_b, 0), reason)))

        return with_mean(find_root(lambda log_b: with_mean(log_b).variance - (mean * cv) ** 2, -200, 40, reason))

    def atoms(self) -> tuple[Array, Array]:
        return np.array([1.0]), np.array([1 / self.g])

    @property
    def edges(self) -> Array:
        return np.union1d(super().edges, np.linspace(0, 1, 17 + int(abs(self.rate))))

    def _odds(self, x: Array) -> Array:
        return (self.g - 1) * x * (scipy.special.exprel(self.rate * x) / scipy.special.exprel(self.rate))

    def _tail(self, x: Array, upper: bool) -> Array:
        return (1 if upper else self._odds(x)) / (1 + self._odds(x))

    def _log_density(self, x: Array) -> Array:
        return np.log((self.g - 1) / scipy.special.exprel(self.rate)) + self.rate * x - 2 * np.log1p(self._odds(x))

    def _inverse(self, p: Array, upper: bool) -> Array:
        h = np.minimum(((1 - p) / p if upper else p / (1 - p)) / (self.g - 1), 1.0)
        return np.where(h == 1, 1.0, np.log1p(h * math.expm1(self.rate)) / self.rate) if self.rate else h


class SwissRe(Mbbefd):
    """The one-parameter curves. c = 1.5, 2, 3 and 4 are Swiss Re's Y1 to Y4, and 5 is near the Lloyd's curve."""

    name = "swissre"
    parameters: ClassVar = {"c": Domain("a number from 0 to 50", lambda c: 0 <= c <= 50)}

    def prepare(self, *values: float) -> None:
        (c,) = values
        super().prepare(math.exp(3.1 - 0.15 * c * (1 + c)), math.exp(c * (0.78 + 0.12 * c)))

    @classmethod
    def from_moments(cls, mean: float, cv: float) -> Self:
        return super(Mbbefd, cls).from_moments(mean, cv)
