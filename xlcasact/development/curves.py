"""Fitting a development curve: an ultimate amount times the distribution function of a lag."""

import itertools
from collections.abc import Callable
from typing import Literal

import numpy as np
import scipy

from xlcasact.catalogue import (
    Array,
    Count,
    NonNegativeList,
    NumberList,
    Positive,
    Row,
    Series,
    require,
    worksheet_function,
)
from xlcasact.development.periods import Basis, Curve, Period
from xlcasact.distributions import Distribution, cell_text
from xlcasact.distributions.families import family_named

MOST_POINTS = 5000
MOST_LAGS = 60_000

# The search runs in the logarithms of the shape and of the scale over the oldest age.
_STARTS = {"shape": np.log([0.3, 0.6, 1, 1.7, 3, 6, 12]), "scale": np.log(np.geomspace(0.004, 16, 13))}
_FURTHEST = 12.0
_MOST_SEARCHES = 9
_FLAT = 1e-6
# Panels that shrink toward a lag of 0 follow a curve that starts with an infinite slope.
_NEAR_ZERO = 3.0 ** np.arange(-14, 1)


def _slopes(residuals: Callable[[Array], Array], at: Array, step: float = 1e-5) -> Array:
    return np.column_stack([residuals(at + move) - residuals(at - move) for move in step * np.eye(len(at))]) / (
        2 * step
    )


def _least_squares(residuals: Callable[[Array], Array], starts: list[Array]) -> Array:
    """The point with the least sum of squares. It is refused where the sum keeps falling or is flat."""
    searches, troughs = [], 0
    for start in sorted(starts, key=lambda start: float(np.linalg.norm(residuals(start))))[:_MOST_SEARCHES]:
        search = scipy.optimize.least_squares(
            residuals, start, bounds=(-_FURTHEST, _FURTHEST), gtol=1e-14, max_nfev=150
        )
        searches.append(search)
        # Curves that are complete by the second age form a plateau, which can hold all the nearest starts.
        troughs += np.linalg.svd(search.jac, compute_uv=False).min() > _FLAT
        if troughs == 3:
            break
    best = min(searches, key=lambda search: search.cost)

    # A search on the sum stops with half its digits; the root of the gradient has the rest.
    def gradient(at: Array) -> Array:
        at = at.clip(-_FURTHEST, _FURTHEST)
        return _slopes(residuals, at).T @ residuals(at)

    found = scipy.optimize.root(gradient, best.x, options={"xtol": 1e-11, "maxfev": 40}).x.clip(-_FURTHEST, _FURTHEST)
    errors = residuals(found)
    step, _, _, strengths = np.linalg.lstsq(_slopes(residuals, found), errors)
    require(
        np.abs(step).max() < 1e-5 and strengths.min() > _FLAT and errors @ errors / 2 <= best.cost + 1e-12,
        "The fit did not converge: no curve of this family is best for these data. They must rise and begin to "
        "level off. Fix the shape or the scale, or try another family.",
    )
    return found


@worksheet_function(example="=DEV_CURVE_FIT({1;2;3;4;5;6}, {0.15;0.38;0.55;0.66;0.7;0.73})", apart=["written"])
def dev_curve_fit(
    ages: NonNegativeList,
    cumulative: NumberList,
    family: Literal["weibull", "loglogistic", "gamma", "exponential"] = "weibull",
    weights: NonNegativeList = 1,
    shape: Positive | None = None,
    scale: Positive | None = None,
    ultimate: Positive | None = None,
    basis: Basis | None = None,
    term_months: Count = 12,
    written: Series | None = None,
) -> Row:
    """Fit a development curve, ultimate x F(age), to cumulative amounts, loss ratios or shares by least squares.

    With the Weibull this is Craighead's curve, A (1 - exp(-(t / B)^C)): A is the ultimate, B the scale and C the
    shape. DIST_CDF reads the fitted F at any age.

    With a `basis`, F is the lag of a single loss and the curve is ultimate x DEV_PATTERN. Ages are then in months.

    The fit is refused where no curve is best, as when the amounts show no sign of levelling off, or are level
    throughout. Fixing the shape or the scale often mends that.

    Args:
        ages: The age of each observation, in any unit.
        cumulative: The amount, loss ratio or share of ultimate at each age.
        family: "weibull" (default), "loglogistic", "gamma" or "exponential".
        weights: The weight of each squared error; 0 leaves the point out. Default 1.
        shape: Holds the shape at this value. Default: it is fitted.
        scale: Holds the scale at this value, in the unit of the ages. Default: it is fitted.
        ultimate: Holds the ultimate at this value: 1 for shares of ultimate. Default: it is fitted.
        basis: "accident", "policy" or "underwriting", as in DEV_PATTERN. Default: F is fitted to the ages directly.
        term_months: With a basis, the term of a policy. Default 12.
        written: With a basis, the amount of each month of the period, as in DEV_PATTERN. Default: 12 equal months.

    Columns:
        dist: The text of F.
        ultimate: The level that the curve approaches.
        shape: The shape of F. It is 1 for the exponential.
        scale: The scale of F.
        squared_error: The weighted sum of the squared errors.

    Source:
        Clarke, Recent Developments in Reserving for Losses in the London Reinsurance Market (1986);
        Philbrick, Reserve Review of a Reinsurance Company (1986).
    """
    if family == "exponential":
        require(shape in (None, 1), "shape is {}; an exponential's is always 1.", shape)
        shape = 1.0
    require(basis is not None or (written is None and term_months == 12), "term_months and written need a basis.")
    ages, cumulative, weights = ages[weights > 0], cumulative[weights > 0], weights[weights > 0]
    free = [name for name, value in (("shape", shape), ("scale", scale)) if value is None]
    needed, distinct = max(len(free) + (ultimate is None), 1), len(np.unique(ages[ages > 0]))
    require(distinct >= needed, "There are data at {} ages above 0; this fit needs at least {}.", distinct, needed)
    require(len(ages) <= MOST_POINTS, "There are {} observations; the most is {}.", len(ages), MOST_POINTS)
    require(cumulative.max() > 0, "cumulative is never above 0, so there is no development to fit.")

    def at_ages(curve: Curve) -> Array:
        return curve(ages)

    shares = Period(basis, term_months, written).averager(ages, _NEAR_ZERO, MOST_LAGS) if basis else at_ages
    unit, root_weights = np.abs(cumulative).max(), np.sqrt(weights / weights.max())
    observed = root_weights * cumulative / unit

    def parameters(logs: Array) -> tuple[float, float]:
        fitted = dict(zip(free, np.exp(logs), strict=True))
        return shape or fitted["shape"], scale or fitted["scale"] * ages.max()

    def lag(logs: Array) -> Distribution:
        values = parameters(logs)
        return family_named(family)(*values[1:] if family == "exponential" else values)

    def level_and_errors(logs: Array) -> tuple[float, Array]:
        curve = root_weights * shares(lag(logs).cdf)
        # For a given F the best level is a regression through the origin.
        level = ultimate / unit if ultimate else curve @ observed / max(curve @ curve, 1e-300)
        return level, (level * curve - observed).clip(-1e30, 1e30)

    starts = list(map(np.array, itertools.product(*(_STARTS[name] for name in free))))
    logs = _least_squares(lambda at: level_and_errors(at)[1], starts) if free else np.empty(0)
    level, errors = level_and_errors(logs)
    require(level > 0, "The best curve has an ultimate of {}; the amounts must rise above 0.", level * unit)
    return [cell_text(lag(logs)), level * unit, *parameters(logs), errors @ errors * unit**2 * weights.max()]
