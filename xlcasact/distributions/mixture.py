"""A loss that comes from one of several distributions, each with its chance."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from xlcasact.catalogue import Array, require
from xlcasact.distributions.base import Distribution, spelled
from xlcasact.distributions.discrete import TOTAL_TOLERANCE

MOST_PARTS = 500


class Mixture(Distribution):
    def __init__(self, parts: Sequence[Distribution], weights: Array) -> None:
        require(len(parts) <= MOST_PARTS, "A mixture has {} parts; the most is {}.", len(parts), MOST_PARTS)
        require(weights >= 0, "A mixture's weight is {}; it must be 0 or more.", weights)
        require(
            abs(weights.sum() - 1) <= TOTAL_TOLERANCE,
            "A mixture's weights add to {}; they must add to 1. Divide them by their total.",
            weights.sum(),
        )
        self.parts = [part for part, weight in zip(parts, weights, strict=True) if weight > 0]
        self.weights = weights[weights > 0]
        self.low = min(part.low for part in self.parts)
        self.high = max(part.high for part in self.parts)
        self.tail_index = min(part.tail_index for part in self.parts)
        self.known_to = min(part.known_to for part in self.parts)
        self.discrete = all(part.discrete for part in self.parts)
        self.nodes = max(part.nodes for part in self.parts)

    @property
    def text(self) -> str:
        return (
            f"mix({', '.join(f'{spelled(w)}: {part.text}' for w, part in zip(self.weights, self.parts, strict=True))})"
        )

    def _average(self, reading: Callable[[Distribution], Any]) -> Any:
        total = sum(weight * reading(part) for weight, part in zip(self.weights, self.parts, strict=True))
        return total / sum(self.weights)

    @property
    def edges(self) -> Array:
        return self._edges

    @cached_property
    def _edges(self) -> Array:
        edges = np.unique(np.concatenate([part.edges for part in self.parts]))
        return edges[edges <= self.known_to]

    @property
    def resolution(self) -> float:
        return self._average(lambda part: part.resolution)

    def cdf(self, x: Any) -> Array:
        return self._average(lambda part: part.cdf(x))

    def sf(self, x: Any) -> Array:
        return self._average(lambda part: part.sf(x))

    def density(self, x: Any) -> Array:
        return self._average(lambda part: part.density(x))

    def atoms(self) -> tuple[Array, Array]:
        return self._atoms

    @cached_property
    def _atoms(self) -> tuple[Array, Array]:
        each = [part.atoms() for part in self.parts]
        amounts, position = np.unique(np.concatenate([amounts for amounts, _ in each]), return_inverse=True)
        weighted = np.concatenate([weight * p for weight, (_, p) in zip(self.weights, each, strict=True)])
        return amounts, np.bincount(position, weighted).astype(float)

    def sample(self, generator: np.random.Generator, size: int) -> Array:
        chosen = np.searchsorted(np.cumsum(self.weights)[:-1], generator.random(size), side="right")
        draws = np.empty(size)
        for number in np.unique(chosen):
            draws[chosen == number] = self.parts[number].sample(generator, int(np.sum(chosen == number)))
        return draws

    def excess(self, attachment: Any, limit: Any = math.inf, order: float = 1) -> Array:
        return self._average(lambda part: part.excess(attachment, limit, order))

    def shortfall(self, level: Any, order: float = 1) -> Array:
        return self._average(lambda part: part.shortfall(level, order))

    def moment(self, order: float) -> float:
        return float(self._average(lambda part: part.moment(order)))

    def central_moment(self, order: int) -> float:
        def about_the_mean(part: Distribution) -> float:
            gap = part.mean - self.mean
            return part.variance + gap**2 if order == 2 else part.central_moment(3) + 3 * part.variance * gap + gap**3

        return math.inf if order >= self.tail_index else float(self._average(about_the_mean))

    def between(self, bounds: Array) -> Array:
        return self._average(lambda part: part.between(bounds))

    def overshoot(self, bounds: Array, probabilities: Array) -> Array:
        return self._average(lambda part: part.overshoot(bounds, part.between(bounds)))
