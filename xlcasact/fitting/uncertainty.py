"""How the uncertainty of fitted parameters carries over to what is read from the curve."""

import math
from typing import Literal

import numpy as np

from xlcasact.catalogue import (
    Array,
    Block,
    Each,
    EachNonNegative,
    NonNegativeList,
    Positive,
    require,
    worksheet_function,
    wrong_kind,
)
from xlcasact.distributions import Dist
from xlcasact.distributions.families.base import Family
from xlcasact.distributions.readers import dist_excess, dist_quantile
from xlcasact.fitting.curves import PARAMETERS
from xlcasact.fitting.sample import Tally
from xlcasact.fitting.search import jacobian

MOST_READINGS = 2000


def _square(covariance: Array, dist: Family) -> Array:
    matrix = covariance[:, ~np.isnan(covariance).all(axis=0)]
    size = len(dist.values) - (dist.name == "pareto1" and len(matrix) == 1)
    require(
        matrix.shape == (size, size) and not np.isnan(matrix).any(),
        f"covariance must have {{}} full rows and columns, one for each parameter of the {dist.name}.",
        size,
    )
    errors = np.sqrt(np.where(matrix.diagonal() > 0, matrix.diagonal(), 1.0))
    correlation = matrix / errors / errors[:, None]
    require(
        np.allclose(correlation, correlation.T, atol=1e-6) and np.linalg.eigvalsh(correlation)[0] > -1e-9,
        "covariance is not a covariance matrix: it is not symmetric, or it implies a negative variance.",
    )
    return matrix


@worksheet_function(
    example='=FIT_STANDARD_ERROR(10000, "lognormal(mu=7, sigma=1.2)", {0.0144,0;0,0.0072})', apart=["threshold"]
)
def fit_standard_error(
    x: EachNonNegative,
    dist: Dist,
    covariance: Block,
    measure: Literal["lev", "cdf", "excess", "quantile"] = "lev",
    limit: Positive = math.inf,
    threshold: NonNegativeList | None = None,
) -> Each:
    """The standard error of a value read from a fitted curve, such as a layer's expected loss, by the delta method.

    It is the root of g' C g, where g holds the value's slopes by the parameters and C is their covariance. It measures
    the uncertainty of the parameters, not that of the choice of family, which far in the tail is often the larger.

    Args:
        x: The limit, amount, attachment or probability, as the measure's DIST function takes it.
        dist: The fitted distribution's text.
        covariance: The covariance matrix of its parameters, such as FIT_CLAIMS_COVARIANCE gives.
        measure: The value read: "lev" (default), "cdf", "excess" or "quantile".
        limit: For "excess", the width of the layer. Default: unlimited.
        threshold: For "excess", where only claims above a threshold are counted: that amount, or each claim's own.
            The value is then for each claim counted: the layer's loss times the average of 1 / DIST_SF(threshold).

    Source:
        Klugman and Parsa, Minimum Distance Estimation of Loss Distributions (1993), Section 4.
    """
    if not (isinstance(dist, Family) and dist.name in PARAMETERS):
        raise wrong_kind(f"dist must be a member of one of these families: {', '.join(PARAMETERS)}.")
    require(len(x) <= MOST_READINGS, "x has {} values; the most is {}.", len(x), MOST_READINGS)
    thresholds = Tally.of(np.zeros(1) if threshold is None else threshold)
    require(
        measure == "excess" or (limit == math.inf and not thresholds.amounts.any()),
        'limit and threshold go only with "excess".',
    )
    require(dist.sf(thresholds.amounts) > 0, "dist leaves no chance above the threshold {}.", thresholds.amounts)
    require(measure != "quantile" or x < 1, 'x is {}; for "quantile" it must be a probability below 1.', x)
    matrix = _square(covariance, dist)
    values = np.array(dist.values)
    units = (np.full(2, values[1]) if dist.name == "lognormal" else values)[: len(matrix)]

    def read(nudge: Array) -> Array:
        member = type(dist)(*(values + np.pad(units * nudge, (0, len(values) - len(nudge)))))
        if measure == "cdf":
            return np.where(dist.sf(x) < 0.5, -member.sf(x), member.cdf(x))
        if measure == "excess":
            return dist_excess(x, member, limit) * np.average(
                1 / member.sf(thresholds.amounts), weights=thresholds.counts
            )
        return member.lev(x) if measure == "lev" else dist_quantile(x, member)

    slopes = jacobian(read, np.zeros(len(matrix)))
    return np.sqrt(np.maximum(((slopes @ (matrix / units / units[:, None])) * slopes).sum(axis=1), 0.0))
