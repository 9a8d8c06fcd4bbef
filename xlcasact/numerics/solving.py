"""Roots and minima that either converge or say that they did not."""

from collections.abc import Callable
from itertools import combinations
from typing import Any

import numpy as np
import scipy

from xlcasact.catalogue import Array, CasactError, require


def find_root(function: Callable[[float], float], low: float, high: float, reason: str) -> float:
    """The root between `low` and `high`, to full precision. `reason` is the refusal where they bracket none."""
    at_low, at_high = function(low), function(high)
    require(np.sign(at_low) * np.sign(at_high) <= 0, reason)
    try:
        return scipy.optimize.brentq(function, low, high, xtol=1e-300, rtol=1e-15, maxiter=2000)
    except (ValueError, RuntimeError):
        raise CasactError(reason) from None


def least_where(holds: Callable[[Array], Any], low: Array, high: Array) -> Array:
    """For each pair of bounds, the least double at which a condition holds that stays true from there upward.

    The search halves the doubles between the bounds, not the distance, so 64 steps end it at any scale.
    """

    def reordered(bits: Any) -> Any:
        return np.where(bits < 0, np.iinfo(np.int64).min - bits, bits)

    below = reordered(np.array(low, dtype=float).view(np.int64)) - 1
    above = reordered(np.array(high, dtype=float).view(np.int64))
    while np.any(above > below + 1):
        middle = np.maximum((below >> 1) + (above >> 1) + (below & above & 1), below + 1)
        true = holds(reordered(middle).view(np.float64))
        above, below = np.where(true, middle, above), np.where(true | (middle == above), below, middle)
    return reordered(above).view(np.float64) + 0.0


def derivatives(function: Callable[[Array], float], at: Array, step: float = 1e-3) -> tuple[Array, Array]:
    """The gradient and the matrix of second derivatives, by central differences, in parameters of order 1."""
    moves = step * np.eye(len(at))
    far_down, down, up, far_up = (np.array([function(at + k * move) for move in moves]) for k in (-2, -1, 1, 2))
    curvature = np.diag(far_up + far_down - 2 * function(at))
    for i, j in combinations(range(len(at)), 2):
        along, against = moves[i] + moves[j], moves[i] - moves[j]
        change = function(at + along) + function(at - along) - function(at + against) - function(at - against)
        curvature[i, j] = curvature[j, i] = change
    return (8 * (up - down) - far_up + far_down) / (12 * step), curvature / (4 * step**2)
