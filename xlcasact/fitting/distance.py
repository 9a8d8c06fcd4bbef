"""Minimum distance fits, which make a curve follow the observed limited expected values or distribution function."""

from typing import Literal

import numpy as np
import scipy

from xlcasact.catalogue import (
    Array,
    Flag,
    NonNegative,
    NonNegativeList,
    Positive,
    PositiveList,
    Row,
    Table,
    Text,
    require,
    worksheet_function,
)
from xlcasact.distributions import Distribution
from xlcasact.fitting.curves import Estimate, matrix_cells, parameter_cells
from xlcasact.fitting.goodness import chi_square_row
from xlcasact.fitting.measures import CdfMeasure, LevMeasure, MeasureName
from xlcasact.fitting.search import jacobian

# The distance is searched as a share of the observed values' own weighted squares, where less curvature is flat.
_FLAT = 1e-11


class DistanceFit:
    """The member of a family with the least weighted sum of squared gaps."""

    def __init__(
        self,
        family: str,
        points: Array,
        observed: Array,
        weights: Array,
        measure: MeasureName,
        attachment: float,
        truncated: bool,
    ) -> None:
        self.measure = (LevMeasure if measure == "lev" else CdfMeasure)(points, attachment, truncated)
        self.observed, self.weights = observed, weights
        bands = self.measure.as_bands(observed)
        self.curve = bands.curve(family)
        # Truncated data reach 1 at the last point whatever the curve, so that point says nothing.
        self.informative = np.flatnonzero(weights[: -1 if truncated and measure == "cdf" else None])
        self.require_points(self.curve.size)
        size = float(weights @ (observed - self.measure.start) ** 2)
        require(0 < size < np.inf, "observed is 0 wherever it has weight, or is beyond the range of the arithmetic.")
        # The distance can have more than one valley, so the search starts from the likelihood fit as well.
        likeliest = bands.search(self.curve)
        starts = [None] if likeliest.hessian is None else [likeliest.at, None]
        searches = [self.curve.search(lambda dist: self.distance(dist) / size, start, _FLAT) for start in starts]
        found = min(searches, key=lambda search: search.value * (1 + 1e-6 * (search.hessian is None)))
        self.at, self.hessian = found.at, size * self.curve.hessian_at_minimum(found)
        self.dist = self.curve.member(found.at)

    def require_points(self, least: int) -> None:
        require(
            len(self.informative) >= least,
            f"{{}} points count in the distance; for the {self.curve.name} this needs at least {{}}.",
            len(self.informative),
            least,
        )

    def distance(self, dist: Distribution) -> float:
        return float(self.weights @ (self.measure.values(dist) - self.observed) ** 2)

    def step_slopes(self) -> Array:
        return jacobian(lambda at: self.measure.steps(self.curve.member(at)), self.at)

    def estimate(self, claims: float) -> Estimate:
        """Klugman and Parsa's equation 3.4, with their B and sigma taken by steps."""
        by_value = 2 * self.weights[:, None] * np.cumsum(self.step_slopes(), axis=0)
        response = np.linalg.solve(self.hessian, np.cumsum(by_value[::-1], axis=0)[::-1].T)
        return self.curve.estimate(self.at, response @ self.measure.step_covariance(self.dist) @ response.T / claims)

    def hessian_by_parameter(self) -> Array:
        back = np.linalg.inv(jacobian(self.curve.parameters, self.at))
        return back.T @ self.hessian @ back

    def chi_squares(self, claims: float) -> tuple[float, float]:
        """Equations 5.11 and 5.1. The first is what the second leaves after a regression on the curve's slopes."""
        # Steps from one informative point to the next are far less correlated than the running values.
        step = np.arange(len(self.observed))
        merge = np.diff((step <= self.informative[:, None]).astype(float), axis=0, prepend=0.0)
        gaps = merge @ (np.diff(self.observed, prepend=self.measure.start) - self.measure.steps(self.dist))
        covariance = merge @ self.measure.step_covariance(self.dist) @ merge.T
        errors = np.sqrt(covariance.diagonal())
        correlation = covariance / np.outer(errors, errors)
        require(
            np.isfinite(correlation).all() and np.linalg.eigvalsh(correlation)[0] > 1e-11,
            "The fit leaves almost no chance between some points, or beyond the last. Give those points no weight.",
        )
        columns = np.column_stack([gaps, merge @ self.step_slopes()]) / errors[:, None]
        whitened = scipy.linalg.solve_triangular(
            np.linalg.cholesky(correlation), columns, lower=True, check_finite=False
        )
        gaps, basis = whitened[:, 0], np.linalg.qr(whitened[:, 1:])[0]
        left = gaps - basis @ (basis.T @ gaps)
        return claims * left @ left, claims * gaps @ gaps


@worksheet_function(example='=FIT_DISTANCE("pareto", {500;2500;10000;100000}, {338;745;1079;1433}, 6656)')
def fit_distance(
    family: Text,
    points: PositiveList,
    observed: NonNegativeList,
    claims: Positive | None = None,
    weights: NonNegativeList = 1,
    measure: MeasureName = "lev",
    attachment: NonNegative = 0.0,
    truncated: Flag = False,
) -> Row:
    """Fits a size distribution so that its limited expected values, or its distribution function, follow the data's.

    It minimizes the sum of weight (fitted - observed)^2 over the points. Both are of the ground-up amount, given that
    it exceeds the attachment and, if truncated, does not exceed the last point. The families are those of FIT_CLAIMS,
    and a fit that does not converge is #NUM!.

    Args:
        family: The family's name, such as "pareto".
        points: The limits or amounts at which the two are compared, rising.
        observed: The data's limited expected value, or share of claims at or below, at each point.
        claims: The number of claims behind the data. Omitted, there are no standard errors.
        weights: The weight of each point. Default 1.
        measure: What is observed: "lev" (default) or "cdf".
        attachment: The amount below which claims are not seen. Default 0.
        truncated: TRUE if claims beyond the last point cannot be seen, as with report lags. Default FALSE.

    Columns:
        dist: The text of the fitted distribution, with no truncation.
        distance: The weighted sum of squares at the fit.
        p1: The first of DIST's parameters.
        p2: The second, if there is one.
        p3: The third, if there is one.
        p4: The fourth, if there is one.
        standard_error_1: The standard error of p1.
        standard_error_2: Of p2.
        standard_error_3: Of p3.
        standard_error_4: Of p4.

    Source:
        Klugman and Parsa, Minimum Distance Estimation of Loss Distributions (1993).
    """
    fit = DistanceFit(family, points, observed, weights, measure, attachment, truncated)
    errors = np.empty(0) if claims is None else fit.estimate(claims).errors
    return [fit.dist.text, fit.distance(fit.dist), *parameter_cells(fit.dist.values, errors)]


@worksheet_function(example='=FIT_DISTANCE_COVARIANCE("pareto", {500;2500;10000;100000}, {338;745;1079;1433}, 6656)')
def fit_distance_covariance(
    family: Text,
    points: PositiveList,
    observed: NonNegativeList,
    claims: Positive,
    weights: NonNegativeList = 1,
    measure: MeasureName = "lev",
    attachment: NonNegative = 0.0,
    truncated: Flag = False,
    matrix: Literal["covariance", "hessian"] = "covariance",
) -> Table:
    """The covariance matrix of FIT_DISTANCE's parameters, laid out as FIT_CLAIMS_COVARIANCE is.

    It is A^-1 B S B' A^-1 / claims. A holds the distance's second derivatives by the parameters, B those by a
    parameter and an observed value, and S the covariance of one claim's part in the observed values under the fit.

    Args:
        family: The family's name, as for FIT_DISTANCE.
        points: The rising limits or amounts.
        observed: The data's value at each point.
        claims: How many claims the data hold.
        weights: Each point's weight. Default 1.
        measure: "lev" (default) or "cdf".
        attachment: Claims below this are not seen. Default 0.
        truncated: TRUE if none is seen beyond the last point. Default FALSE.
        matrix: "covariance" (default), or "hessian" for A.

    Source:
        Klugman and Parsa, Minimum Distance Estimation of Loss Distributions (1993), Section 3.
    """
    fit = DistanceFit(family, points, observed, weights, measure, attachment, truncated)
    return matrix_cells(fit.estimate(claims).covariance if matrix == "covariance" else fit.hessian_by_parameter())


@worksheet_function(example='=FIT_DISTANCE_TEST("pareto", {500;2500;10000;100000}, {338;745;1079;1433}, 6656)')
def fit_distance_test(
    family: Text,
    points: PositiveList,
    observed: NonNegativeList,
    claims: Positive,
    weights: NonNegativeList = 1,
    measure: MeasureName = "lev",
    attachment: NonNegative = 0.0,
    truncated: Flag = False,
) -> Row:
    """The chi-square test of FIT_DISTANCE's fit.

    It weighs the gaps by the inverse of their covariance, allowing for the parameters having been fitted to them.
    Points with no weight are left out, and so is the last point of a truncated distribution function. The chi-square
    distribution is a guide only where each band between points expects several claims.

    Args:
        family: The name of the family that FIT_DISTANCE fits.
        points: The points of that fit.
        observed: Its observed values.
        claims: The number of claims behind them.
        weights: The points' weights. Default 1.
        measure: Whether they are "lev" (default) or "cdf" values.
        attachment: Where the data start. Default 0.
        truncated: TRUE if the data stop at the last point. Default FALSE.

    Columns:
        statistic: The statistic that allows for the fitting.
        degrees_of_freedom: The points less the parameters.
        p_value: The chance of as large a statistic if the family is right.
        unadjusted: The statistic as it would be for known parameters.

    Source:
        Klugman and Parsa, Minimum Distance Estimation of Loss Distributions (1993), Section 5.
    """
    fit = DistanceFit(family, points, observed, weights, measure, attachment, truncated)
    fit.require_points(fit.curve.size + 1)
    statistic, unadjusted = fit.chi_squares(claims)
    return [*chi_square_row(statistic, len(fit.informative) - fit.curve.size), unadjusted]
