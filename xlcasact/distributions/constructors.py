"""The worksheet functions that make a distribution."""

import math
from typing import Literal

import numpy as np

from xlcasact.catalogue import (
    Count,
    Flag,
    NonNegative,
    NonNegativeList,
    Number,
    NumberList,
    Positive,
    Table,
    Text,
    require,
    worksheet_function,
    wrong_kind,
)
from xlcasact.distributions.compound import Compound
from xlcasact.distributions.families import family_named
from xlcasact.distributions.grid import MOST_POINTS, Method, discretize, grid_table
from xlcasact.distributions.kinds import ClaimCount, Dist, DistList
from xlcasact.distributions.layer import Layer
from xlcasact.distributions.mixture import Mixture
from xlcasact.distributions.text import cell_text


@worksheet_function(example='=DIST("lognormal", 7, 1.2)')
def dist(family: Text, p1: Number, p2: Number | None = None, p3: Number | None = None, p4: Number | None = None) -> str:
    """The text of a distribution, from its family and parameters.

    The parameters, in order. exponential: mean. gamma, weibull, loglogistic, invgamma, invweibull, pareto: shape,
    scale. pareto1: shape, minimum. lognormal: mu, sigma. burr: alpha, gamma, scale. trgamma, genpareto: alpha, tau,
    scale. trbeta: alpha, gamma, tau, scale. invgauss: mean, shape. normal: mean, sd. uniform: low, high. mbbefd: b, g.
    swissre: c. normalpower, shiftedgamma: mean, sd, skewness. poisson: mean. geometric, logarithmic: prob. negbin,
    binomial: size, prob. The pareto's survival function is (scale / (x + scale))^shape.

    Args:
        family: The family's name, such as "lognormal", "pareto" or "negbin".
        p1: The first parameter.
        p2: The second parameter, if the family has one.
        p3: The third parameter, if the family has one.
        p4: The fourth parameter, if the family has one.
    """
    chosen = family_named(family)
    given, needed = [p1, p2, p3, p4], len(chosen.parameters)
    values = [value for value in given if value is not None]
    if len(values) != needed or None in given[:needed]:
        raise wrong_kind(f"{chosen.name} takes {', '.join(chosen.parameters)}, in that order, and nothing else.")
    return chosen(*values).text


@worksheet_function(example='=DIST_FROM_MOMENTS("gamma", 5000, 2)')
def dist_from_moments(family: Text, mean: Positive, cv: Positive) -> str:
    """The text of the distribution of a two-parameter family that has this mean and coefficient of variation.

    Args:
        family: The family's name, such as "lognormal", "gamma" or "negbin".
        mean: The mean.
        cv: The standard deviation divided by the mean.
    """
    return family_named(family).from_moments(mean, cv).text


@worksheet_function(example='=DIST_MIX({"exponential(mean=1000)";"exponential(mean=20000)"}, {0.9;0.1})')
def dist_mix(dists: DistList, weights: NonNegativeList) -> str:
    """The text of a mixture, such as a mixed exponential or a profile of policy limits.

    Args:
        dists: The texts of the distributions.
        weights: The chance of each. They must add to 1.
    """
    return cell_text(Mixture(dists, weights))


@worksheet_function(example='=DIST_LAYER("pareto(shape=2, scale=100000)", 750000, 250000)')
def dist_layer(dist: Dist, limit: Positive = math.inf, attachment: NonNegative = 0.0, conditional: Flag = False) -> str:
    """The text of the loss to a layer: min(max(X - attachment, 0), limit).

    Args:
        dist: The distribution of the ground-up loss.
        limit: The width of the layer. Default: unlimited.
        attachment: Where the layer starts. Default 0.
        conditional: TRUE for the loss given that the layer is hit. Default FALSE, so that smaller losses count as 0.
    """
    return cell_text(Layer(dist, limit, attachment, conditional))


@worksheet_function(example='=DIST_COMPOUND(5, "lognormal(mu=7, sigma=1.2)")')
def dist_compound(count: ClaimCount, severity: Dist) -> str:
    """The text of the aggregate loss: the total of a random number of independent claims.

    It chooses its own grids, checks itself against the exact mean, and is calculated once however many cells read
    it. Its moments are exact. A severity table on a grid keeps that grid and is exact, if the totals span at most
    2,097,152 points. Otherwise expected excess losses are right to 1e-5 of the mean, and probabilities below 1e-10
    are estimates.

    Args:
        count: The number of claims: a Poisson mean, or a distribution.
        severity: The distribution of one claim.
    """
    return cell_text(Compound(count, severity))


@worksheet_function(example='=DIST_APPROXIMATE(DIST_COMPOUND(50, "gamma(shape=2, scale=500)"), "shiftedgamma")')
def dist_approximate(dist: Dist, family: Literal["normalpower", "shiftedgamma", "normal"] = "normalpower") -> str:
    """The text of the normal power, shifted gamma or normal approximation that a distribution's moments give.

    The normal power's p-quantile is mean + sd (z + skewness (z^2 - 1) / 6), where z is the normal's. The shifted
    gamma has the same mean, standard deviation and skewness as the distribution.

    Args:
        dist: The distribution, usually an aggregate loss.
        family: "normalpower" (default), "shiftedgamma" or "normal".
    """
    needed = 2 if family == "normal" else 3
    require(needed < dist.tail_index, "dist has no finite moment of order {}. Limit it with DIST_LAYER.", needed)
    sd = math.sqrt(dist.variance)
    require(sd > 0, "dist has only one value, so there is nothing to approximate.")
    skewness = [] if family == "normal" else [dist.central_moment(3) / sd**3]
    return family_named(family)(dist.mean, sd, *skewness).text


@worksheet_function(example="=DIST_EMPIRICAL({500;1200;500;8000})", labels=False)
def dist_empirical(amounts: NumberList, weights: NonNegativeList | None = None) -> Table:
    """A sample as a table of amounts and probabilities, which any function takes as a distribution.

    There is one row for each different amount, in rising order.

    Args:
        amounts: The observed amounts.
        weights: The count or weight of each. Omitted, they are equal.

    Columns:
        amount: An observed amount.
        probability: Its share of the sample.
    """
    distinct, position = np.unique(amounts, return_inverse=True)
    totals = np.bincount(position, weights)
    require(totals.sum() > 0, "weights are all 0; at least one must be above 0.")
    return np.column_stack([distinct, totals / totals.sum()])


@worksheet_function(example='=DIST_DISCRETIZE("gamma(shape=2, scale=500)", 1000, 5)', labels=False)
def dist_discretize(dist: Dist, step: Positive, points: Count, method: Method = "mean") -> Table:
    """A distribution on the grid 0, step, 2 step, ... Probability beyond the last point is left out.

    "mean" splits each amount between its two neighbours, which keeps the mean. "round" moves it to the nearest point,
    a half going up; "down" and "up" move it that way. "pairs" matches the probability and the mean on points 1 and
    2, 3 and 4, and so on. A table that is already on the grid is kept as it is.

    Args:
        dist: The distribution.
        step: The distance between points.
        points: The number of points, the one at 0 included.
        method: "mean" (default), "round", "down", "up" or "pairs".

    Columns:
        amount: A point of the grid.
        probability: Its probability.

    Source:
        For "pairs", Venter, Easier Algorithms for Aggregate Excess (1989).
    """
    require(points <= MOST_POINTS, "points is {}; the most is {}.", points, MOST_POINTS)
    return grid_table(step, discretize(dist, step, points, method))
