"""The single-parameter Pareto and the uniform."""

import math
from typing import Any, ClassVar, Self

import numpy as np

from xlcasact.catalogue import Array, require
from xlcasact.catalogue.kinds import NUMBER, POSITIVE
from xlcasact.distributions.families.base import Continuous, WithMomentShares


class SingleParameterPareto(WithMomentShares):
    name = "pareto1"
    parameters: ClassVar = {"shape": POSITIVE, "minimum": POSITIVE}

    def prepare(self, shape: float, minimum: float) -> None:
        self.tail_index, self.low = shape, minimum

    @classmethod
    def from_moments(cls, mean: float, cv: float) -> Self:
        shape = 1 + math.sqrt(1 + cv**-2)
        return cls(shape, mean * (shape - 1) / shape)

    def log_moment(self, order: float) -> float:
        if order >= self.tail_index:
            return math.inf
        return order * math.log(self.low) + math.log(self.tail_index / (self.tail_index - order))

    def _share(self, x: Array, order: float, upper: bool) -> Array:
        log_survival = (order - self.tail_index) * np.log1p((x - self.low) / self.low)
        return np.exp(log_survival) if upper else -np.expm1(log_survival)

    def _log_density(self, x: Array) -> Array:
        return np.log(self.tail_index / x) - self.tail_index * np.log(x / self.low)

    def _inverse(self, p: Array, upper: bool) -> Array:
        return self.low * (p if upper else 1 - p) ** (-1 / self.tail_index)


class Uniform(Continuous):
    name = "uniform"
    parameters: ClassVar = {"low": NUMBER, "high": NUMBER}

    def prepare(self, low: float, high: float) -> None:
        require(low < high, "The uniform's high is {}; it must be above its low of {}.", high, low)
        self.low, self.high, self.width = low, high, high - low

    @classmethod
    def from_moments(cls, mean: float, cv: float) -> Self:
        return cls(mean * (1 - math.sqrt(3) * cv), mean * (1 + math.sqrt(3) * cv))

    def moment(self, order: float) -> float:
        return (self.low + self.high) / 2 if order == 1 else super().moment(order)

    def central_moment(self, order: int) -> float:
        return self.width**2 / 12 if order == 2 else 0.0

    def _tail(self, x: Array, upper: bool) -> Array:
        return (self.high - x if upper else x - self.low) / self.width

    def _log_density(self, x: Any) -> Array:
        return np.full(np.shape(x), -math.log(self.width))

    def _inverse(self, p: Array, upper: bool) -> Array:
        return self.high - p * self.width if upper else self.low + p * self.width
