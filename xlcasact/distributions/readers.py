"""The worksheet functions that read a distribution. Each takes every kind of distribution."""

import math

import numpy as np

from xlcasact.catalogue import (
    Array,
    Column,
    Count,
    Each,
    EachFraction,
    EachNonNegative,
    EachNumber,
    Number,
    Positive,
    Whole,
    require,
    worksheet_function,
)
from xlcasact.distributions.base import Distribution
from xlcasact.distributions.compound import Compound
from xlcasact.distributions.kinds import Dist
from xlcasact.numerics.draws import DEFAULT_SEED, generator_for


def require_moment(dist: Distribution, order: float) -> None:
    """Refuse a reading that needs an infinite moment."""
    require(
        order < dist.tail_index,
        "The result is infinite: this distribution has moments only of order below {}, and order {} is needed. "
        "Give it a limit.",
        dist.tail_index,
        order,
    )


@worksheet_function(example='=DIST_CDF({1000;5000}, "lognormal(mu=7, sigma=1.2)")')
def dist_cdf(x: EachNumber, dist: Dist) -> Each:
    """The probability of an amount of x or less.

    Args:
        x: The amount.
        dist: The distribution: its text, or two columns of amounts and probabilities.
    """
    return dist.cdf(x)


@worksheet_function(example='=DIST_SF(1000000, "pareto(shape=2, scale=100000)")')
def dist_sf(x: EachNumber, dist: Dist) -> Each:
    """The probability of an amount above x. Far in the tail it keeps the digits that 1 - DIST_CDF loses.

    Args:
        x: The amount.
        dist: The distribution: its text, or two columns of amounts and probabilities.
    """
    return dist.sf(x)


@worksheet_function(example='=DIST_PDF({0;1;2}, "negbin(size=2, prob=0.5)")')
def dist_pdf(x: EachNumber, dist: Dist) -> Each:
    """The density at x; or the probability of x, where x has one of its own, as a count or a layer's limit does.

    Args:
        x: The amount.
        dist: The distribution: its text, or two columns of amounts and probabilities.
    """
    dist.require_known(x)
    if isinstance(dist, Compound) and dist.severity.discrete and not dist.discrete:
        require(x <= 0, "The severity's amounts share no grid, so single totals are not resolved. Use DIST_CDF.")
    mass = dist.mass(x)
    values = np.where(mass > 0, mass, dist.density(x))
    require(values < math.inf, "The density is infinite at {}.", x)
    return values


@worksheet_function(example='=DIST_QUANTILE(0.99, DIST_COMPOUND(5, "lognormal(mu=7, sigma=1.2)"))')
def dist_quantile(p: EachFraction, dist: Dist) -> Each:
    """The value at risk: the least x with F(x) >= p. At p = 0 it is the lowest possible amount.

    Args:
        p: The probability, from 0 to 1.
        dist: The distribution: its text, or two columns of amounts and probabilities.
    """
    amounts = dist.quantile(p)
    require(np.isfinite(amounts), "p is {}, and the distribution has no finite amount there.", p)
    return amounts


@worksheet_function(example='=DIST_MEAN("pareto(shape=2.5, scale=1500)")')
def dist_mean(dist: Dist) -> float:
    """The mean. It is #NUM! where the mean is infinite.

    Args:
        dist: The distribution: its text, or two columns of amounts and probabilities.
    """
    require_moment(dist, 1)
    return dist.mean


@worksheet_function(example='=DIST_SD(DIST_COMPOUND(5, "gamma(shape=2, scale=500)"))')
def dist_sd(dist: Dist) -> float:
    """The standard deviation. It is #NUM! where the variance is infinite.

    Args:
        dist: The distribution: its text, or two columns of amounts and probabilities.
    """
    require_moment(dist, 2)
    return np.sqrt(dist.variance)


@worksheet_function(example='=DIST_SKEWNESS("gamma(shape=4, scale=500)")')
def dist_skewness(dist: Dist) -> float:
    """The skewness: the third central moment over the cube of the standard deviation.

    Args:
        dist: The distribution: its text, or two columns of amounts and probabilities.
    """
    require_moment(dist, 3)
    require(dist.variance > 0, "dist has only one value, so it has no skewness.")
    return dist.central_moment(3) / dist.variance**1.5


@worksheet_function(example='=DIST_MOMENT(2, "exponential(mean=1000)")')
def dist_moment(order: Number, dist: Dist) -> float:
    """The moment about zero, E[X^order]. It is #NUM! where that is infinite.

    Args:
        order: The power. It need not be whole.
        dist: The distribution: its text, or two columns of amounts and probabilities.
    """
    require_moment(dist, order)
    return dist.moment(order)


@worksheet_function(example='=DIST_LEV({100000;1000000}, "pareto(shape=1.5, scale=20000)")')
def dist_lev(limit: EachNonNegative, dist: Dist, order: Positive = 1.0) -> Each:
    """The limited expected value, E[min(X, limit)^order].

    Args:
        limit: The limit.
        dist: The distribution: its text, or two columns of amounts and probabilities.
        order: The power. Default 1.
    """
    return dist.lev(limit, order)


@worksheet_function(example='=DIST_EXCESS(250000, "pareto(shape=1.5, scale=20000)", 750000)')
def dist_excess(attachment: EachNonNegative, dist: Dist, limit: EachNonNegative = math.inf) -> Each:
    """The expected loss in a layer, E[min(max(X - attachment, 0), limit)]. Of an aggregate, the stop loss premium.

    Args:
        attachment: Where the layer starts.
        dist: The distribution: its text, or two columns of amounts and probabilities.
        limit: The width of the layer. Default: unlimited.
    """
    if np.isinf(limit).any():
        require_moment(dist, 1)
    return dist.excess(attachment, limit)


def _value_at_risk(p: Array, dist: Distribution) -> Array:
    require(p < 1, "p is 1; it must be below 1.")
    require_moment(dist, 1)
    return dist_quantile(p, dist)


@worksheet_function(example="=DIST_TVAR(0.95, {0,0.9;100,0.08;200,0.02})")
def dist_tvar(p: EachFraction, dist: Dist) -> Each:
    """The tail value at risk: the average of the worst 1 - p of outcomes.

    VaR + E[max(X - VaR, 0)] / (1 - p). It differs from DIST_CTE only where VaR has a probability of its own.

    Args:
        p: The probability, from 0 to below 1.
        dist: The distribution: its text, or two columns of amounts and probabilities.
    """
    at_risk = _value_at_risk(np.where(p == 0, 0.5, p), dist)
    return np.where(p == 0, dist.mean, at_risk + dist.excess(at_risk) / (1 - p))


@worksheet_function(example="=DIST_CTE(0.95, {0,0.9;100,0.08;200,0.02})")
def dist_cte(p: EachFraction, dist: Dist) -> Each:
    """The conditional tail expectation: the mean of the amounts above the value at risk.

    Args:
        p: The probability, from 0 to below 1.
        dist: The distribution: its text, or two columns of amounts and probabilities.
    """
    at_risk = _value_at_risk(p, dist)
    above = dist.sf(at_risk)
    require(above > 0, "At p = {} the value at risk is the largest amount, so none lies above it. See DIST_TVAR.", p)
    return at_risk + dist.excess(at_risk) / above


@worksheet_function(example='=DIST_SAMPLE("lognormal(mu=7, sigma=1.2)", 5, 2024)')
def dist_sample(dist: Dist, draws: Count, seed: Whole = DEFAULT_SEED) -> Column:
    """A column of random draws. The same seed gives the same draws.

    Args:
        dist: The distribution: its text, or two columns of amounts and probabilities.
        draws: How many, up to 1,000,000.
        seed: Any whole number. Use different seeds for samples that must be independent. Default 1.
    """
    dist.require_known(math.inf)
    return dist.sample(generator_for(seed, draws), draws)
