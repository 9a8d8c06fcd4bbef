"""Choosing a grid that holds the whole aggregate loss."""

import math

import numpy as np

from xlcasact.catalogue import CasactError, require
from xlcasact.distributions import Compound, Distribution
from xlcasact.distributions.discrete import as_table, grid_step, on_grid
from xlcasact.distributions.fourier import aggregate_by_transform
from xlcasact.distributions.grid import MOST_POINTS, Method, discretize

# A table counts as whole when its probabilities add to within 1e-9 of 1.
_LEFT_OUT = 2e-10
_COARSEST = 0.2
# Moving every claim down, or up, is meant to give a bound, and no grid makes that as close as the other methods.
_FOR_A_BOUND = 10
_ROUND_STEPS = np.array([1, 1.25, 2, 2.5, 4, 5, 8, 10])


def choose_grid(
    count: Distribution, severity: Distribution, step: float | None, points: int | None, method: Method
) -> tuple[float, int]:
    """Fill in whichever of the step and the number of points was left out."""
    own_step = grid_step(as_table(severity).amounts) if severity.discrete else None
    if severity.known_to < math.inf:
        step = step or own_step
        require(step is not None, "The severity's probabilities add to less than 1 and it has no grid. Give a step.")
        assert step is not None
        exact = severity.discrete and on_grid(as_table(severity).amounts, step)
        return step, points or max(min(int(severity.known_to / step + 1e-6) + exact, MOST_POINTS), 1)

    total = Compound(count, severity)
    top = float(total.quantile(1 - _LEFT_OUT * min(1.0, max(float(total.sf(0.0)), 1e-3))))
    if step is None and own_step is not None and _is_a_grid(severity, own_step, top, points):
        step = own_step
    if step is not None:
        return step, points or _points_to_hold(total, top, step, method)
    if points is not None:
        step = _step_to_hold(total, top, points, method)
        require(
            _error_of(total, step, points, "mean") <= _COARSEST,
            "To hold the whole distribution, {} points need a step of {}, which is too coarse to show it. "
            "Give more points or a step, or use DIST_COMPOUND.",
            points,
            step,
        )
        return step, points
    for power in range(10, 21):
        step = _round_up(top / 2**power)
        points = int(top / step) + 2
        # A long table is a burden in a sheet, so the longer it is the less is asked of it.
        allowed = min(1e-4 * max(1, points / 2**14), 2e-3) * (_FOR_A_BOUND if method in ("down", "up") else 1)
        if points <= MOST_POINTS and _error_of(total, step, points, method) <= allowed:
            return step, _points_to_hold(total, top, step, method)
    raise CasactError(
        f"No grid of up to {MOST_POINTS:,} points is both fine enough and long enough for this aggregate loss. "
        "Use DIST_COMPOUND, or give a step and a number of points."
    )


def _is_a_grid(severity: Distribution, step: float, top: float, points: int | None) -> bool:
    """Whether a table was laid on this step. Claims in whole dollars share a step of 1, yet were not put on a grid."""
    amounts = severity.atoms()[0]
    is_meant = step > 1 or amounts[-1] / step <= 20 * len(amounts) or top / step < (points or 2**17)
    return is_meant and (points is not None or top / step < MOST_POINTS)


def _round_up(step: float) -> float:
    if step <= 0:
        return 1.0
    unit = 10.0 ** math.floor(math.log10(step))
    return float(unit * _ROUND_STEPS[np.searchsorted(_ROUND_STEPS * unit, step * (1 - 1e-12))])


def _cumulative(total: Compound, step: float, points: int, method: Method) -> np.ndarray:
    return np.cumsum(aggregate_by_transform(total.count, discretize(total.severity, step, points, method), points))


def _points_to_hold(total: Compound, top: float, step: float, method: Method) -> int:
    """The grid's own total may reach further than the true one, so the grid is tried."""
    points = top / step + 2
    while points <= MOST_POINTS:
        if _cumulative(total, step, int(points), method)[-1] >= 1 - 2.5 * _LEFT_OUT:
            return int(points) - (total.discrete and int(points) - 2 >= total.high / step)
        points = points * 1.15 + 2
    raise CasactError(
        f"With a step of {step:,.6g} the whole distribution needs more than {MOST_POINTS:,} points. "
        "Give a larger step or a number of points, or use DIST_COMPOUND."
    )


def _step_to_hold(total: Compound, top: float, points: int, method: Method) -> float:
    step = _round_up(top / max(points - 1, 1))
    for _ in range(8):
        if _cumulative(total, step, points, method)[-1] >= 1 - 2.5 * _LEFT_OUT:
            return step
        step = _round_up(step * 1.01)
    raise CasactError(f"No step lets {points:,} points hold the whole distribution. Give more points, or a step.")


def _error_of(total: Compound, step: float, points: int, method: Method) -> float:
    """How far limited means are from the self-checked compound's, as a share of the lesser of its mean and its sd."""
    try:
        limited = step * np.append(0.0, np.cumsum(1 - _cumulative(total, step, points, method)))
    except CasactError:
        return math.inf  # "pairs" refuses a step that is too large.
    at = np.unique(np.concatenate([np.arange(0, min(points, 500), 0.5), np.linspace(0, points, 2000)]))
    exact = total.lev(step * at)
    error = np.abs(np.interp(at, np.arange(points + 1), limited) - exact).max()
    return error / min(exact[-1], math.sqrt(total.variance) or math.inf) if exact[-1] else 0.0
