"""Meyers's competitive market equilibrium risk load, and the reinsurance programme that makes it least."""

import math

import numpy as np

from xlcasact.catalogue import (
    Array,
    ByRow,
    Count,
    Each,
    EachCount,
    EachNonNegative,
    EachPositive,
    NonNegative,
    NonNegativeList,
    PositiveList,
    require,
    worksheet_function,
)
from xlcasact.distributions import Dist, Distribution
from xlcasact.distributions.grid import require_no_negatives
from xlcasact.numerics.quadrature import integrate

MOST_LAYERS = 1000
MOST_STEPS = 1000
MOST_EXCESS_LAYERS = 10
MOST_LIMITS = 100
# The three-point Gauss-Hermite rule, which has the first five moments of a normal.
_CHANCES = np.array([1, 4, 1]) / 6


def _scales(severity: Distribution, scale_variance: float) -> Array:
    """The three factors on every claim's size, the best estimate second."""
    require_no_negatives(severity)
    require(scale_variance < 1 / 3, "scale_variance is {}; it must be below 1/3.", scale_variance)
    return 1 + math.sqrt(3 * scale_variance) * np.array([-1, 0, 1])


def _layer_moments(severity: Distribution, scales: Array, limit: Array, attachment: Array | float, order: int) -> Array:
    """A row of moments of the layers' losses for each scale."""
    require(len(limit) <= MOST_LAYERS, "There are {} limits; the most is {}.", len(limit), MOST_LAYERS)
    return np.array([scale**order * severity.excess(attachment / scale, limit / scale, order) for scale in scales])


def _limited_moments(severity: Distribution, scales: Array, grid: Array, order: int) -> Array:
    """The same for limits that rise from 0. Adding up the steps is far quicker than an integral for each limit."""
    starts, widths = (np.outer(1 / scales, amounts).ravel() for amounts in (grid[:-1], np.diff(grid)))

    def integrand(offset: Array, which: Array) -> Array:
        return order * (starts[which] + offset) ** (order - 1) * severity.sf(starts[which] + offset)

    strips = integrate(integrand, starts, widths, severity.edges, severity.nodes).reshape(len(scales), -1)
    return scales[:, None] ** order * np.cumsum(np.pad(strips, ((0, 0), (1, 0))), axis=1)


@worksheet_function(
    example='=RISKLOAD_EQUILIBRIUM({25000;1000000}, 0, "pareto(shape=1.1, scale=5000)", 0.0000002, '
    "{500000;1000000}, {100;100}, 0.001, 0.02)"
)
def riskload_equilibrium(
    limit: EachPositive,
    attachment: EachNonNegative,
    severity: Dist,
    multiplier: NonNegative,
    market_limits: PositiveList,
    market_counts: NonNegativeList,
    scale_variance: NonNegative = 0.0,
    count_variance: NonNegative = 0.0,
    variance_to_mean: NonNegative = 1.0,
    reinsurers: EachCount = 1,
) -> Each:
    """A layer's expected loss and its competitive market equilibrium risk loads, for each ground-up claim.

    Every claim size is multiplied by one unknown scale, which is 1 - sqrt(3a), 1 or 1 + sqrt(3a) with chances 1/6,
    2/3 and 1/6. At each scale M1 and M2 are the layer's first two moments, and K is the market book's expected loss.
    Process risk is lambda E[M2 + d M1^2] / reinsurers. Parameter risk is 2 lambda ((1 + c) E[M1 K] - E[M1] E[K]).

    Args:
        limit: The width of the layer, or the policy limit.
        attachment: Where the layer starts; 0 for a policy limit.
        severity: The distribution of one ground-up claim.
        multiplier: The market's price for a unit of variance, lambda.
        market_limits: The policy limits in the average insurer's book.
        market_counts: That insurer's expected number of claims at each of them.
        scale_variance: The variance of the unknown scale, a. It must be below 1/3. Default 0.
        count_variance: The variance of an unknown factor on all claim counts, c. Default 0.
        variance_to_mean: A count's variance over its mean, once the unknowns are given: 1 + d. Default 1, a Poisson.
        reinsurers: How many take equal shares of the layer. The loads are for them all. Default 1.

    Columns:
        expected_loss: M1 at a scale of 1.
        process_risk: The load for the layer's own variance.
        parameter_risk: The load for its covariance with the market's book.

    Source:
        Meyers, The Competitive Market Equilibrium Risk Load Formula: Author's Reply (1993), Appendix A.
    """
    scales = _scales(severity, scale_variance)
    first, second = (_layer_moments(severity, scales, limit, attachment, order) for order in (1, 2))
    limited = _layer_moments(severity, scales, market_limits, 0.0, 1)
    book = (limited * market_counts).sum(axis=1)
    process = _CHANCES @ (second + (variance_to_mean - 1) * first**2)
    # Measured from the best estimate, a book with no uncertain scale has deviations of exactly 0.
    deviations = book - book[1] - _CHANCES @ (book - book[1])
    covariance = (_CHANCES * (count_variance * book + deviations)) @ first
    return np.column_stack([first[1], multiplier * process / reinsurers, 2 * multiplier * covariance])


def _cheapest_path(costs: Array, first_costs: Array, more_layers: int) -> tuple[list[int], float]:
    """The grid points at which the layers end, and their cost. `costs[i, j]` is for a layer from point i to j."""
    best, starts = first_costs, []
    for _ in range(more_layers):
        totals = best[:, None] + costs
        starts.append(totals.argmin(axis=0))
        best = totals.min(axis=0)
    tops = [len(best) - 1]
    for start in reversed(starts):
        tops.insert(0, int(start[tops[0]]))
    return tops, best[-1]


@worksheet_function(example='=RISKLOAD_BEST_LAYERS(5000000, 2, "pareto(shape=1.1, scale=5000)", 0.0000002, 0.15)')
def riskload_best_layers(
    limits: PositiveList,
    excess_layers: Count,
    severity: Dist,
    multiplier: NonNegative,
    charge_rate: NonNegative,
    scale_variance: NonNegative = 0.0,
    variance_to_mean: NonNegative = 1.0,
    reinsurers: Count = 1,
    steps: Count = 100,
) -> ByRow:
    """The cheapest way to cut each policy limit into a retention and excess layers: their tops, then their cost.

    A row holds the retention, the top of each excess layer, and last the cost for each ground-up claim. That cost is
    RISKLOAD_EQUILIBRIUM's process risk plus the reinsurers' charges, since expected loss and parameter risk are the
    same however the limit is cut. Every programme on the grid is considered. Where reinsurance does not pay, the
    excess layers come out one step wide.

    Args:
        limits: The policy limits, up to 100 of them.
        excess_layers: The number of layers above the retention, up to 10.
        severity: The distribution of one ground-up claim.
        multiplier: The market's price for a unit of variance.
        charge_rate: The reinsurers' expenses, as a share of the expected loss ceded.
        scale_variance: As in RISKLOAD_EQUILIBRIUM. Default 0.
        variance_to_mean: As in RISKLOAD_EQUILIBRIUM. Default 1.
        reinsurers: How many take equal shares of each excess layer. Default 1.
        steps: The grid cuts each limit into this many equal steps, up to 1,000. Default 100.

    Source:
        Meyers, The Competitive Market Equilibrium Risk Load Formula: Author's Reply (1993), section 3.
    """
    require(len(limits) <= MOST_LIMITS, "There are {} limits; the most is {}.", len(limits), MOST_LIMITS)
    require(excess_layers <= MOST_EXCESS_LAYERS, "excess_layers is {}; the most is 10.", excess_layers)
    require(excess_layers < steps <= MOST_STEPS, "steps is {}; it must be from {} to 1,000.", steps, excess_layers + 1)
    require(len(limits) * steps <= 10 * MOST_STEPS, "steps is {}; times the limits, it must be 10,000 at most.", steps)
    scales, programmes = _scales(severity, scale_variance), []
    for limit in limits:
        grid = limit * np.arange(steps + 1) / steps
        first, second = (_limited_moments(severity, scales, grid, order) for order in (1, 2))
        expected = first[:, None, :] - first[:, :, None]
        squared = second[:, None, :] - second[:, :, None] - 2 * grid[:, None] * expected
        process = multiplier * np.tensordot(_CHANCES, squared + (variance_to_mean - 1) * expected**2, 1)
        require(np.isfinite(process), "limits holds {}, at which the process risk is too large to calculate.", limit)
        rising = grid[:, None] < grid
        ceded = np.where(rising, process / reinsurers + charge_rate * expected[1], math.inf)
        tops, cost = _cheapest_path(ceded, np.where(rising[0], process[0], math.inf), excess_layers)
        programmes.append([*grid[tops], cost])
    return np.array(programmes)
