"""The claim size families that can be fitted, and the coordinates in which each is searched.

The coordinates follow the centre and the spread of ln X, so that 0 is a fair start at any scale and the valleys that
lead to a family's limiting cases are nearly straight.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from xlcasact.catalogue import Array, require, wrong_kind
from xlcasact.distributions.families import FAMILIES, family_named
from xlcasact.distributions.families.base import Family
from xlcasact.fitting.search import FLAT, Search, jacobian, minimize

MOST_PARAMETERS = 4


def _scale(centre: float, offset: float) -> float:
    """Far from the data x / scale overflows, and the cliff that this makes could pass for one side of a valley."""
    return math.exp(centre + offset) if abs(offset) < 500 else math.inf


def _exponential(centre: float, spread: float, location: float) -> tuple[float, ...]:
    return (math.exp(centre + location),)


def _gamma(centre: float, spread: float, location: float, shape: float) -> tuple[float, ...]:
    alpha = math.exp(shape) / spread**2
    return alpha, math.exp(centre + spread * location) / alpha


def _inverse_gamma(centre: float, spread: float, location: float, shape: float) -> tuple[float, ...]:
    alpha = math.exp(shape) / spread**2
    return alpha, math.exp(centre + spread * location) * alpha


def _weibull(centre: float, spread: float, hazard: float, shape: float) -> tuple[float, ...]:
    power = math.exp(shape) / spread
    return power, _scale(centre, (shape - hazard) / power)


def _inverse_weibull(centre: float, spread: float, hazard: float, shape: float) -> tuple[float, ...]:
    power = math.exp(shape) / spread
    return power, _scale(centre, (hazard - shape) / power)


def _lognormal(centre: float, spread: float, slope: float, width: float) -> tuple[float, ...]:
    return centre + spread * slope * math.exp(2 * width), spread * math.exp(width)


def _inverse_gaussian(centre: float, spread: float, location: float, shape: float) -> tuple[float, ...]:
    return math.exp(centre + spread * (location + spread / 2)), math.exp(centre + shape) / spread**2


def _pareto(centre: float, spread: float, location: float, shape: float) -> tuple[float, ...]:
    return 2 * math.exp(shape), 2 * math.exp(centre + location + shape)


def _single_pareto(centre: float, spread: float, shape: float) -> tuple[float, ...]:
    return (math.exp(shape) / spread,)


def _loglogistic(centre: float, spread: float, location: float, width: float) -> tuple[float, ...]:
    return _transformed_beta(centre, spread, location, width, 0.0, 0.0)[1::2]


def _burr(centre: float, spread: float, location: float, width: float, right: float) -> tuple[float, ...]:
    alpha, gamma, _, scale = _transformed_beta(centre, spread, location, width, right, 0.0)
    return alpha, gamma, scale


def _generalized_pareto(centre: float, spread: float, location: float, right: float, left: float) -> tuple[float, ...]:
    alpha, tau = 2 * math.exp(right) / spread**2, 2 * math.exp(left) / spread**2
    return alpha, tau, math.exp(centre + spread * location) * alpha / tau


def _transformed_gamma(centre: float, spread: float, location: float, width: float, shape: float) -> tuple[float, ...]:
    power = math.exp(-width - shape / 2) / spread
    return math.exp(shape), power, _scale(centre, spread * location - shape / power)


def _transformed_beta(
    centre: float, spread: float, location: float, width: float, right: float, left: float
) -> tuple[float, ...]:
    gamma = math.sqrt(math.exp(-right) + math.exp(-left)) / (spread * math.exp(width))
    return math.exp(right), gamma, math.exp(left), _scale(centre, spread * location + (right - left) / gamma)


PARAMETERS: dict[str, Callable[..., tuple[float, ...]]] = {
    "exponential": _exponential,
    "pareto1": _single_pareto,
    "gamma": _gamma,
    "weibull": _weibull,
    "lognormal": _lognormal,
    "pareto": _pareto,
    "loglogistic": _loglogistic,
    "invgamma": _inverse_gamma,
    "invweibull": _inverse_weibull,
    "invgauss": _inverse_gaussian,
    "burr": _burr,
    "genpareto": _generalized_pareto,
    "trgamma": _transformed_gamma,
    "trbeta": _transformed_beta,
}


def curve_name(family: str) -> str:
    name = family_named(family).name
    if name not in PARAMETERS:
        raise wrong_kind(f"family is {name}; it must be one of {', '.join(PARAMETERS)}. For counts use FIT_COUNTS.")
    return name


class Curve:
    """A family, placed on data of about these amounts and weights that are seen only above `attachment`."""

    def __init__(self, family: str, amounts: Array, weights: Array, attachment: float) -> None:
        self.name = curve_name(family)
        self.fixed = (attachment,) if self.name == "pareto1" else ()
        require(all(self.fixed), "The pareto1 starts at the lowest attachment, so that must be above 0.")
        self.size = len(FAMILIES[self.name].parameters) - len(self.fixed)
        logs = np.log(amounts)
        self.centre = float(np.average(logs, weights=weights))
        self.spread = max(math.sqrt(np.average((logs - self.centre) ** 2, weights=weights)), 1e-6)

    def parameters(self, at: Array) -> Array:
        """The parameters that are estimated, in DIST's order."""
        return np.array(PARAMETERS[self.name](self.centre, self.spread, *at.tolist()))

    def member(self, at: Array) -> Family:
        return FAMILIES[self.name](*self.parameters(at).tolist(), *self.fixed)

    def search(self, badness: Callable[[Family], float], start: Array | None = None, flat: float = FLAT) -> Search:
        def objective(at: Array) -> float:
            try:
                value = float(badness(self.member(at)))
            except (ValueError, ArithmeticError):  # A parameter is beyond the range of the arithmetic.
                return math.inf
            return value if math.isfinite(value) else math.inf

        return minimize(objective, np.zeros(self.size) if start is None else start, flat)

    def hessian_at_minimum(self, found: Search) -> Array:
        """The curvature where a search ended. A search that did not converge is refused."""
        require(
            found.hessian is not None,
            f"The {self.name} fit does not converge: the data push a parameter toward 0 or infinity, or do not fix "
            "it. Try another family.",
        )
        assert found.hessian is not None
        return found.hessian

    def estimate(self, at: Array, covariance: Array) -> "Estimate":
        """The fit at these coordinates, given the covariance of the coordinates."""
        slopes = jacobian(self.parameters, at)
        scales = np.abs(slopes).max(axis=1)
        scaled = slopes / scales[:, None]
        relative = scaled @ covariance @ scaled.T
        return Estimate(self.member(at), scales * np.sqrt(relative.diagonal()), relative * np.outer(scales, scales))


@dataclass(frozen=True)
class Estimate:
    """A fitted distribution, and the uncertainty of its estimated parameters, which come first."""

    dist: Family
    errors: Array
    covariance: Array


def parameter_cells(values: Any, errors: Any) -> list[float | None]:
    """The columns p1 to p4 and se1 to se4, blank where a family has fewer."""
    return [cell for cells in (values, errors) for cell in [*cells, *[None] * (MOST_PARAMETERS - len(cells))]]


def likelihood_row(dist: Family, errors: Any, log_likelihood: float, estimated: int) -> list[Any]:
    """The row that every likelihood fit returns."""
    return [dist.text, log_likelihood, 2 * (estimated - log_likelihood), *parameter_cells(dist.values, errors)]


def matrix_cells(matrix: Array) -> list[list[float | None]]:
    """A matrix by parameter, filled out with blanks to four rows and columns."""
    cells = np.full((MOST_PARAMETERS, MOST_PARAMETERS), None)
    cells[: len(matrix), : len(matrix)] = matrix
    return cells.tolist()
