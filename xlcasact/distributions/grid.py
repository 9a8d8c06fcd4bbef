"""Putting a distribution on the grid 0, step, 2 step, ..."""

from typing import Literal

import numpy as np

from xlcasact.catalogue import Array, require
from xlcasact.catalogue.cells import SHEET_ROWS
from xlcasact.distributions.base import SAME_AMOUNT, Distribution
from xlcasact.distributions.discrete import on_grid
from xlcasact.distributions.layer import Layer

Method = Literal["mean", "round", "down", "up", "pairs"]

MOST_POINTS = SHEET_ROWS
_NEGLIGIBLE = 1e-12
_SHIFT = {"round": -0.5, "down": 0.0, "up": -1.0}


def require_no_negatives(dist: Distribution) -> None:
    require(
        dist.low >= 0,
        "The distribution has negative amounts, and a grid starts at 0. DIST_LAYER(dist) counts them as 0.",
    )


def without_negatives(dist: Distribution) -> Distribution:
    """A normal curve far from zero serves as it is, since its negative amounts are too rare to change a result."""
    if dist.low < 0 and dist.cdf(-1e-300) < _NEGLIGIBLE:
        return Layer(dist)
    require_no_negatives(dist)
    return dist


def discretize(dist: Distribution, step: float, points: int, method: Method = "mean") -> Array:
    """The probabilities of the first `points` amounts. What lies beyond them is left out."""
    dist = without_negatives(dist)
    require(
        step * (points + 2) < 1e300 and step > 1e-300, "step is {}, which is beyond the range of the arithmetic.", step
    )
    if dist.discrete and on_grid(dist.atoms()[0], step):
        dist.require_known(step * (points - 1))
        amounts, probabilities = dist.atoms()
        held = amounts < step * (points - 0.5)
        return np.bincount(np.rint(amounts[held] / step).astype(int), probabilities[held], points).astype(float)
    if method == "mean":
        return _keeping_the_mean(dist, step, points)
    if method == "pairs":
        return _in_pairs(dist, step, points)
    # An amount that is on a boundary but for rounding goes where an exact one would.
    nudge = 1 + (3 * SAME_AMOUNT if method == "up" else -3 * SAME_AMOUNT)
    bounds = (np.arange(points + 1) + _SHIFT[method]) * (step * nudge)
    bounds[0] = -step
    return dist.between(bounds)


def _keeping_the_mean(dist: Distribution, step: float, points: int) -> Array:
    """Each amount is split between its two neighbours on the grid, so that the nearer gets more."""
    bounds = step * np.arange(points + 1.0)
    probabilities = dist.between(bounds)
    moved_up = np.minimum(dist.overshoot(bounds, probabilities) / step, probabilities)
    return probabilities - moved_up + np.append(dist.cdf(0.0), moved_up[:-1])


def _in_pairs(dist: Distribution, step: float, points: int) -> Array:
    """Venter (1989): points i and i + 1, for odd i, match the probability and mean from i - 1/2 to i + 3/2."""
    firsts = np.arange(1.0, points + 2, 2)
    bounds = step * np.append(0.0, firsts[1:] - 0.5)
    if len(bounds) == 1:
        return np.atleast_1d(dist.cdf(0.0))
    probabilities = dist.between(bounds)
    second = (dist.overshoot(bounds, probabilities) + (bounds[:-1] - step * firsts[:-1]) * probabilities) / step
    grid = np.append(dist.cdf(0.0), np.column_stack([probabilities - second, second]))[:points]
    require(
        grid >= -1e-15,
        'With a step of {}, "pairs" gives the amount {} a negative probability. Use a smaller step, or "mean".',
        step,
        step * np.arange(points),
    )
    return np.maximum(grid, 0.0)


def grid_table(step: float, probabilities: Array) -> Array:
    """Two columns: the grid's amounts and their probabilities."""
    return np.column_stack([step * np.arange(len(probabilities)), probabilities])
