"""Fitting Makeham's law to death rates."""

from collections.abc import Callable
from typing import Literal

import numpy as np
import scipy

from xlcasact.catalogue import (
    Array,
    CasactError,
    FractionList,
    NonNegativeList,
    Row,
    require,
    worksheet_function,
    wrong_kind,
)

# The loss, its slope in each rate's cumulative force, and the weights of a scoring step.
Criterion = Callable[[Array], tuple[float, Array, Array]]

_NO_FIT = (
    "The fit did not converge: these rates do not settle on a Makeham curve. "
    "They must rise with age, over enough ages and deaths to fix three constants."
)


@worksheet_function(example="=LIFE_LOG_LIKELIHOOD({120.5;98}, {2;3}, {0.015;0.02})")
def life_log_likelihood(lives: NonNegativeList, deaths: NonNegativeList, mortality: FractionList) -> float:
    """The binomial log likelihood of observed deaths under a column of death rates.

    The sum of ln C(lives, deaths) + deaths ln(q) + (lives - deaths) ln(1 - q). Lives need not be whole, as they must
    be for BINOM.DIST.

    Args:
        lives: The lives exposed at each age.
        deaths: The deaths at each age.
        mortality: The probability of death at each age, q.

    Source:
        Gillam, Injured Worker Mortality (1993), section 5.
    """
    require(deaths <= lives, "deaths holds {} where lives is {}; deaths cannot exceed lives.", deaths, lives)
    ways = -scipy.special.betaln(deaths + 1, lives - deaths + 1) - np.log1p(lives)
    terms = ways + scipy.special.xlogy(deaths, mortality) + scipy.special.xlog1py(lives - deaths, -mortality)
    reason = "mortality holds {}, under which {} deaths among {} lives cannot happen."
    require(np.isfinite(terms), reason, mortality, deaths, lives)
    return terms.sum()


@worksheet_function(example="=MAKEHAM_FIT({40;50;60;70;80}, {0.002;0.0045;0.011;0.029;0.075})")
def makeham_fit(
    ages: NonNegativeList,
    mortality: FractionList,
    lives: NonNegativeList | None = None,
    method: Literal["likelihood", "least_squares"] | None = None,
) -> Row:
    """The constants of the Makeham curve, with force a + b c^age, that best fits one-year death rates.

    "likelihood" takes the deaths, rate times lives, as binomial. "least_squares" minimizes the squared gaps between
    the rates, weighted by lives if they are given. The constant a is kept at 0 or above, so the result may be a
    Gompertz curve. A fit that does not converge is an error.

    Args:
        ages: Exact ages, in years.
        mortality: The observed probability of death within a year at each age. Keep the ages with no deaths.
        lives: The lives exposed at each age. Omitted, the ages weigh equally.
        method: "likelihood" (the default with lives) or "least_squares" (the default without).

    Columns:
        a: The part of the force that does not depend on age.
        b: The part that grows with age, at age 0.
        c: The factor by which that part grows each year.

    Source:
        Gillam, Injured Worker Mortality (1993), section 5.
    """
    if method == "likelihood" and lives is None:
        raise wrong_kind('method is "likelihood", which needs lives.')
    weights = np.ones_like(ages) if lives is None else lives
    ages, rates, weights = ages[weights > 0], mortality[weights > 0], weights[weights > 0]
    require(len(np.unique(ages)) >= 3, "There are {} different ages with lives; the fit needs 3.", len(np.unique(ages)))
    require(np.any((rates > 0) & (rates < 1)), "mortality is 0 or 1 at every age, so there is no curve to fit.")
    weights = weights / weights.sum()

    def likelihood(force: Array) -> tuple[float, Array, Array]:
        q = -np.expm1(-force)
        loss = (weights * ((1 - rates) * force - scipy.special.xlogy(rates, q))).sum()
        return loss, weights * (1 - rates / q), weights * (1 - q) / q

    def least_squares(force: Array) -> tuple[float, Array, Array]:
        q = -np.expm1(-force)
        return (weights * (q - rates) ** 2).sum() / 2, weights * (q - rates) * (1 - q), weights * (1 - q) ** 2

    criterion = least_squares if method == "least_squares" or lives is None else likelihood
    # b and c are almost collinear, and measuring age from the deaths' own centre parts them.
    centre = np.average(ages, weights=weights * rates)
    a, level, growth = _minimum(criterion, ages - centre, rates, weights)
    return [a, np.exp(level - growth * centre) / scipy.special.exprel(growth), np.exp(growth)]


def _minimum(criterion: Criterion, ages: Array, rates: Array, weights: Array) -> Array:
    """The best of several searches for a, level and growth, where a year's force is a + exp(level + growth age)."""
    overall = -np.log1p(-(weights * rates).sum())
    found = []
    for growth in np.array([1, 4, 10]) / np.ptp(ages):
        level = np.log(0.8 * overall / (weights * np.exp(growth * ages)).sum())
        found.append(_search(criterion, ages, np.array([0.2 * overall, level, growth])))
    _, converged, best = min(found, key=lambda result: result[0] - 1e-9 * abs(result[0]) * result[1])
    if not converged or best[2] <= 0:
        raise CasactError(_NO_FIT)
    return best


def _search(criterion: Criterion, ages: Array, at: Array) -> tuple[float, bool, Array]:
    """Scoring steps, halved until the loss falls. Gives the loss, whether the steps died away, and the point."""

    def rising(point: Array) -> Array:
        return np.exp(point[1] + point[2] * ages)

    loss, slope, information = criterion(at[0] + rising(at))
    for _ in range(300):
        force = at[0] + rising(at)
        jacobian = np.column_stack([np.full(len(ages), force.min()), rising(at), rising(at) * ages / np.ptp(ages)])
        gradient, curvature = jacobian.T @ slope, jacobian.T @ (information[:, None] * jacobian)
        if not np.isfinite(curvature).all() or not np.isfinite(gradient).all() or np.linalg.cond(curvature) > 1e15:
            break
        step = -np.linalg.solve(curvature, gradient)
        if at[0] + step[0] * force.min() < 0:
            step[0] = -at[0] / force.min()
            step[1:] = -np.linalg.solve(curvature[1:, 1:], gradient[1:] + curvature[1:, 0] * step[0])
        if np.abs(step).max() < 1e-10:
            return loss, True, at
        for size in 0.5 ** np.arange(30) / max(1, np.abs(step[1:]).max()):
            trial = at + size * step * [force.min(), 1, 1 / np.ptp(ages)]
            trial[0] = trial[0] if trial[0] > 1e-14 * force.min() else 0.0
            result = criterion(trial[0] + rising(trial))
            if result[0] <= loss + 1e-14 * abs(loss) or np.abs(step).max() < 1e-7:
                break
        at, (loss, slope, information) = trial, result
    return (loss if np.isfinite(loss) else np.inf), False, at
