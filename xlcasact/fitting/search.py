"""Newton's search for the parameters of a fit. It reports whether it reached a minimum, and the curvature there."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from typing import TypeAlias

import numpy as np

from xlcasact.catalogue import Array
from xlcasact.numerics.solving import derivatives

Objective: TypeAlias = Callable[[Array], float]

MOST_STEPS = 80
# A shape that has moved by a factor of 10,000 is on its way to a limit of the family.
_FURTHEST_SHAPE = np.log(1e4)
# With less curvature than this for each claim, 100 million claims would not fix a parameter within a factor of e.
FLAT = 1e-8


@dataclass(frozen=True)
class Search:
    """Where a search ended."""

    at: Array
    value: float
    find_hessian: Callable[[], Array | None] = lambda: None

    @property
    def hessian(self) -> Array | None:
        """The curvature there, or None if it is not a minimum."""
        return self.find_hessian()


def minimize(objective: Objective, start: Array, flat: float = FLAT) -> Search:
    """Search in coordinates of order 1: a location, then the logs of shapes.

    The derivatives are taken along axes that are stretched to make the curvature 1 in every direction. That keeps
    their digits in the long, narrow valleys of loss distributions.
    """
    at, value, axes, was_near = start, objective(start), np.eye(len(start)), False
    for _ in range(MOST_STEPS):
        gradient, curvature = _derivatives_along(objective, at, axes)
        if not np.isfinite([*gradient, *curvature.flat]).all():
            break
        bends, directions = np.linalg.eigh(curvature)
        sizes = np.maximum(np.abs(bends), 1e-14)
        step = -directions @ (directions.T @ gradient / sizes)
        move = axes @ step
        distance = max(np.abs(move).max(), np.abs(step).max()) if bends[0] > 0 else np.inf
        if distance < (1e-4 if was_near else 1e-7):
            return Search(at + move, objective(at + move), cache(partial(_hessian, objective, at + move, axes, flat)))
        # So near a minimum the gain can be lost in rounding, and the step is taken on trust.
        was_near = distance < 1e-3
        reached = Search(at + move, objective(at + move)) if was_near else _descend(objective, Search(at, value), move)
        stalled = not was_near and not reached.value < value - 1e-5 * flat
        at, value = reached.at, reached.value
        if stalled or np.any(np.abs(at[1:]) > _FURTHEST_SHAPE):
            break
        turned, lengths, _ = np.linalg.svd(axes @ directions / np.sqrt(sizes))
        axes = turned * np.clip(lengths, 1e-4, 10)
    return Search(at, value)


def _derivatives_along(objective: Objective, at: Array, axes: Array) -> tuple[Array, Array]:
    return derivatives(lambda along: objective(at + axes @ along), np.zeros(len(at)))


def _hessian(objective: Objective, at: Array, axes: Array, flat: float) -> Array | None:
    """The curvature, extrapolated from two step sizes. None where it is flat, or the two disagree, as noise does."""
    coarse, fine = (_derivatives_along(objective, at, stretch * axes)[1] / stretch**2 for stretch in (2, 1))
    if not np.all(np.abs(fine.diagonal() / coarse.diagonal() - 1) < 0.1):
        return None
    to_axes = np.linalg.inv(axes)
    hessian = to_axes.T @ (4 * fine - coarse) @ to_axes / 3
    return hessian if np.linalg.eigvalsh(hessian)[0] > flat else None


def _descend(objective: Objective, here: Search, move: Array) -> Search:
    """A lower point in the direction of `move`: the step is halved until it gains, or doubled while it does."""
    move = move / max(1.0, np.abs(move).max())
    best = here
    for halvings in range(30):
        trial = here.at + move / 2**halvings
        if (value := objective(trial)) < here.value:
            best = Search(trial, value)
            break
    for factor in () if halvings else (2, 4):
        trial = here.at + factor * move
        if not (value := objective(trial)) < best.value:
            break
        best = Search(trial, value)
    return best


def jacobian(function: Callable[[Array], Array], at: Array, step: float = 1e-4) -> Array:
    """The derivative of each of a function's values (rows) by each coordinate (columns), by central differences."""
    slopes = [
        8 * (function(at + move) - function(at - move)) - function(at + 2 * move) + function(at - 2 * move)
        for move in step * np.eye(len(at))
    ]
    return np.column_stack(slopes) / (12 * step)
