"""Logs of tail and band probabilities, which stay finite where the probabilities underflow.

One claim at a high limit can lie thousands of means out in a light-tailed family, and that family still has a fit.
"""

import math
from functools import cache

import numpy as np

from xlcasact.catalogue import Array
from xlcasact.distributions import Distribution
from xlcasact.distributions.families.base import Continuous

_UNDERFLOWS = -600.0


@cache
def _laguerre_rule() -> tuple[Array, Array]:
    return np.polynomial.laguerre.laggauss(8)


def log_tail(dist: Distribution, x: Array, upper: bool = True) -> Array:
    """ln P(X > x) if `upper`, else ln P(X <= x)."""
    logs = np.log(dist.sf(x) if upper else dist.cdf(x))
    if isinstance(dist, Continuous) and logs.min(initial=0.0) < _UNDERFLOWS:
        far = (logs < _UNDERFLOWS) & (x > dist.low) & (x < math.inf)
        if far.any():
            logs[far] = _far_tail(dist, np.log(x[far])[:, None], 1 if upper else -1)
    return logs


def _far_tail(dist: Continuous, log_x: Array, outward: int) -> Array:
    """So far out the density of ln X falls almost exponentially, and Gauss-Laguerre points integrate it."""

    def log_height(offset: Array | float) -> Array:
        return dist.log_density(np.exp(log_x + outward * offset)) + log_x + outward * offset

    points, weights = _laguerre_rule()
    start = log_height(0.0)
    rate = (start - log_height(1e-6)) / 1e-6
    area = np.exp(log_height(points / rate) - start + points) @ weights
    # The area is near 1. Where the log is so vast that rounding swamps it, it no longer matters.
    logs = (start - np.log(rate))[:, 0] + np.log(np.clip(area, 0.1, 10))
    return np.where(np.isnan(logs), -math.inf, logs)


def log_bands(dist: Distribution, bottoms: Array, tops: Array) -> Array:
    """ln P(bottom < X <= top), each from the tail in which it keeps its digits."""
    ends = np.concatenate([bottoms, tops])
    above, below = log_tail(dist, ends).reshape(2, -1), log_tail(dist, ends, upper=False).reshape(2, -1)
    larger, smaller = np.where(above[0] < below[1], above, below[::-1])
    return np.where(larger > smaller, larger + np.log(-np.expm1(smaller - larger)), -math.inf)
