"""What a minimum distance fit matches: the distribution function or the limited expected value, at given points."""

import math
from typing import Literal

import numpy as np

from xlcasact.catalogue import Array, require
from xlcasact.distributions import Distribution
from xlcasact.fitting.grouped import Bands, rising_bounds
from xlcasact.fitting.tails import log_bands
from xlcasact.numerics.quadrature import unit_rule

MeasureName = Literal["lev", "cdf"]

MOST_LEV_POINTS = 200


class CdfMeasure:
    """P(X <= point), given that the claim is seen. It is the running sum of one step for each band."""

    start = 0.0

    def __init__(self, points: Array, attachment: float, truncated: bool) -> None:
        self.bounds = rising_bounds("points", points, attachment)
        self.top = float(points[-1]) if truncated else math.inf

    def _chances(self, dist: Distribution, bottoms: Array, tops: Array) -> Array:
        logs = log_bands(dist, np.append(bottoms, self.bounds[0]), np.append(tops, self.top))
        return np.exp(logs[:-1] - logs[-1])

    def steps(self, dist: Distribution) -> Array:
        return self._chances(dist, self.bounds[:-1], self.bounds[1:])

    def values(self, dist: Distribution) -> Array:
        return self.start + np.cumsum(self.steps(dist))

    def step_covariance(self, dist: Distribution) -> Array:
        """The covariance of one claim's contributions to the steps."""
        steps = self.steps(dist)
        return np.diag(steps) - np.outer(steps, steps)

    def as_bands(self, observed: Array) -> Bands:
        """The shares of claims by band that the observed values imply, after checking that they can be such values."""
        require(observed <= 1 + 1e-9, 'observed holds {}; with "cdf" each must be from 0 to 1.', observed)
        require(
            self.top == math.inf or observed[-1] > 1 - 1e-9,
            "observed ends at {}; truncated data must reach 1 at the last point.",
            observed[-1],
        )
        return self._bands(self.bounds[1:], observed)

    def _bands(self, tops: Array, cdf: Array) -> Bands:
        shares = np.diff(np.clip(np.maximum.accumulate(cdf), 0, 1), prepend=0.0, append=1.0)
        bounds = np.concatenate([self.bounds[:1], tops, [self.top]])
        return Bands(bounds, shares) if bounds[-1] > bounds[-2] else Bands(bounds[:-1], shares[:-1])


class LevMeasure(CdfMeasure):
    """E[min(X, point)], given that the claim is seen. Its steps are the expected losses in the bands, as layers.

    They are integrated on panels that do not move with the parameters, so the result is smooth in them and takes
    the same time for every member of a family.
    """

    def __init__(self, points: Array, attachment: float, truncated: bool) -> None:
        super().__init__(points, attachment, truncated)
        require(
            len(points) <= MOST_LEV_POINTS,
            'points has {} amounts; with "lev" the most is {}.',
            len(points),
            MOST_LEV_POINTS,
        )
        self.start = attachment
        reach = points - attachment
        offsets = np.append(reach[0] / 3.0 ** np.arange(1, 18), np.geomspace(reach[0] / 3, reach[-1], 40))
        cuts = np.union1d(self.bounds, attachment + offsets[offsets < reach[-1]])
        nodes, weights = unit_rule(10 if len(points) < 50 else 6)
        self.nodes = (cuts[:-1, None] + np.diff(cuts)[:, None] * nodes).ravel()
        self.weights = (np.diff(cuts)[:, None] * weights).ravel()
        self.band = np.repeat(np.searchsorted(self.bounds, cuts[1:]) - 1, len(nodes))

    def _areas(self, dist: Distribution) -> Array:
        if self.top < math.inf:
            return self.weights * self._chances(dist, self.nodes, np.full(len(self.nodes), self.top))
        return self.weights * dist.sf(self.nodes) / dist.sf(self.start)

    def steps(self, dist: Distribution) -> Array:
        return np.bincount(self.band, self._areas(dist))

    def step_covariance(self, dist: Distribution) -> Array:
        steps = self.steps(dist)
        squares = np.bincount(self.band, 2 * (self.nodes - self.bounds[self.band]) * self._areas(dist))
        # A loss that reaches a higher layer has filled each lower one.
        between = np.triu(np.outer(np.diff(self.bounds) - steps, steps), 1)
        return between + between.T + np.diag(squares - steps**2)

    def as_bands(self, observed: Array) -> Bands:
        points = self.bounds[1:]
        require(
            (observed > self.start) & (observed <= points * (1 + 1e-9)),
            'observed is {} at {}; with "lev" it must be above the attachment and no more than its point.',
            observed,
            points,
        )
        widths = np.diff(self.bounds)
        return self._bands(points - widths / 2, 1 - np.diff(observed, prepend=self.start) / widths)
