"""A continuous distribution known at many points, with a formula for what lies beyond them."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from xlcasact.catalogue import Array
from xlcasact.distributions.base import Distribution, flat
from xlcasact.numerics.quadrature import integrate


class Tail(Distribution):
    """The part of a survival function from `edges[0]` on."""

    text = "tail"

    def __init__(self, survival: Callable[[Array], Array], edges: Array, tail_index: float) -> None:
        self._survival, self._edges, self.tail_index = survival, edges, tail_index

    @property
    def edges(self) -> Array:
        return self._edges

    def sf(self, x: Any) -> Array:
        return self._survival(np.maximum(x, self._edges[0]))

    def cdf(self, x: Any) -> Array:
        return 1 - self.sf(x)


class Tabulated(Distribution):
    """A survival function that is a straight line between its points."""

    text = "tabulated"
    nodes = 8

    def __init__(self, amounts: Array, survival: Array, tail: Tail, high: float) -> None:
        self.amounts, self.survival, self.tail = amounts, survival, tail
        self.low, self.high, self.tail_index = float(amounts[0]), high, tail.tail_index
        self._edges = np.append(amounts, tail.edges[1:])
        strips = np.diff(amounts) * (survival[1:] + survival[:-1]) / 2
        self._area_below = np.append(0.0, np.cumsum(strips))
        self._area_above = np.append(np.cumsum(strips[::-1])[::-1], 0.0)

    @property
    def edges(self) -> Array:
        return self._edges

    def sf(self, x: Any) -> Array:
        inside = np.interp(x, self.amounts, self.survival)
        beyond = np.greater(x, self.amounts[-1])
        return np.where(beyond, self.tail.sf(x), inside) if beyond.any() else inside

    def cdf(self, x: Any) -> Array:
        return 1 - self.sf(x)

    def density(self, x: Any) -> Array:
        x = np.asarray(x, dtype=float)
        middles = (self.amounts[1:] + self.amounts[:-1]) / 2
        inside = np.interp(x, middles, -np.diff(self.survival) / np.diff(self.amounts))
        if np.any(x > self.amounts[-1]):
            inside = np.where(x > self.amounts[-1], (self.sf(x) - self.sf(x * (1 + 1e-7))) / (1e-7 * x), inside)
        return np.where(x < self.low, 0.0, inside)

    def quantile(self, p: Any) -> Array:
        return np.interp(np.subtract(p, 1), -self.survival, self.amounts)

    def excess(self, attachment: Any, limit: Any = math.inf, order: float = 1) -> Array:
        attachment, limit = flat(attachment, limit)
        if order != 1:
            return super().excess(attachment, limit, order)
        last, top = self.amounts[-1], attachment + limit
        ends = np.clip([attachment, top], self.low, last)
        at = np.searchsorted(self.amounts, ends, side="right") - 1
        part = (ends - self.amounts[at]) * (self.survival[at] + np.interp(ends, self.amounts, self.survival)) / 2
        below, above = self._area_below[at] + part, self._area_above[at] - part
        area = np.where(below[1] < above[0], below[1] - below[0], above[0] - above[1])
        area += np.clip(self.low - attachment, 0, limit)
        far = top > last
        if far.any():
            starts, position = np.unique(
                np.column_stack([np.maximum(attachment, last), top])[far], axis=0, return_inverse=True
            )
            area[far] += self.tail.excess(starts[:, 0], starts[:, 1] - starts[:, 0])[position.ravel()]
        return np.maximum(area, 0.0)

    def overshoot(self, bounds: Array, probabilities: Array) -> Array:
        starts, widths, at_end = bounds[:-1], np.diff(bounds), self.sf(bounds[1:])
        area = integrate(lambda t, i: self.sf(starts[i] + t) - at_end[i], starts, widths, self.edges, nodes=2)
        return np.clip(area, 0, probabilities * widths)
