"""An excess of loss treaty: its recoveries and reinstatements on actual losses, and their expected values."""

import math

import numpy as np

from xlcasact.catalogue import (
    Array,
    ByRow,
    FractionList,
    KeyList,
    NonNegative,
    NonNegativeList,
    Positive,
    Row,
    Whole,
    require,
    worksheet_function,
)
from xlcasact.distributions import ClaimCount, Compound, Discrete, Dist, Distribution, Layer
from xlcasact.distributions.readers import dist_excess
from xlcasact.numerics.keys import key_name

_NEVER = 1e-200


def in_layer(losses: Array, limit: Array | float, attachment: Array | float) -> Array:
    return np.clip(losses - attachment, 0, limit)


def _within_aggregate(amounts: Array, limit: float, attachment: float, years: list[str | float] | None) -> Array:
    """The part of each amount that takes its year's running total through an aggregate layer."""
    names = [key_name(year) for year in years] if years else [""] * len(amounts)
    totals: dict[str, float] = {}
    before = np.empty(len(amounts))
    for row, (year, amount) in enumerate(zip(names, amounts.tolist(), strict=True)):
        before[row] = totals.get(year, 0.0)
        totals[year] = totals.get(year, 0.0) + amount
    return in_layer(amounts, limit - in_layer(before, limit, attachment), np.maximum(attachment - before, 0))


def _annual_cover(limit: float, aggregate_limit: float, reinstatements: float) -> float:
    return min(aggregate_limit, (reinstatements + 1) * limit)


@worksheet_function(example="=TREATY_RECOVERY({150;350;500}, 100, 100, 0, 1000, 1)")
def treaty_recovery(
    losses: NonNegativeList,
    limit: Positive = math.inf,
    attachment: NonNegative = 0.0,
    aggregate_deductible: NonNegative = 0.0,
    aggregate_limit: NonNegative = math.inf,
    reinstatements: Whole = math.inf,  # type: ignore[assignment]
    years: KeyList | None = None,
) -> ByRow:
    """The recovery on each loss, in order, under a layer with an aggregate deductible, limit or reinstatements.

    Each loss's part in the layer first uses up the aggregate deductible. What that leaves is paid until the aggregate
    limit, or reinstatements + 1 limits, is used up. The terms and the result are for 100% of the layer.

    Args:
        losses: The ground-up losses, in the order in which they use up the cover.
        limit: The width of the layer, for each loss. Default: unlimited.
        attachment: Where the layer starts. Default 0.
        aggregate_deductible: The total of losses in the layer that the cedant keeps. Default 0.
        aggregate_limit: The most that is paid in total. Default: unlimited.
        reinstatements: How many times the limit is restored. Default: unlimited.
        years: The treaty year of each loss; each year has its own aggregate terms. Omitted, all are of one year.

    Source:
        Powell, The Operational Aspects of Outwards Reinsurance Treaties (1986).
    """
    cover = _annual_cover(limit, aggregate_limit, reinstatements)
    return _within_aggregate(in_layer(losses, limit, attachment), cover, aggregate_deductible, years)


@worksheet_function(example="=TREATY_REINSTATEMENT_PREMIUM({50;100;50}, 20, 100, 1, 1)")
def treaty_reinstatement_premium(
    recoveries: NonNegativeList,
    premium: NonNegative,
    limit: Positive,
    reinstatement_rate: NonNegative,
    reinstatements: Whole = math.inf,  # type: ignore[assignment]
    term_left: FractionList = 1,
    years: KeyList | None = None,
) -> ByRow:
    """The premium to reinstate the cover after each recovery, pro rata to amount and, if wanted, to time.

    premium * reinstatement_rate * term_left * amount reinstated / limit. Once `reinstatements` limits have been
    restored, further recoveries cost nothing.

    Args:
        recoveries: The amounts recovered, in order, as TREATY_RECOVERY gives them.
        premium: The layer's premium for the year.
        limit: The width of the layer.
        reinstatement_rate: The price of restoring the whole limit, as a share of premium: 1 for 100%.
        reinstatements: How many times the limit is restored. Default: unlimited.
        term_left: The share of the term still to run at each loss, if the premium is pro rata to time. Default 1.
        years: The treaty year of each recovery; each year has its own reinstatements. Omitted, all are of one year.

    Source:
        Powell, The Operational Aspects of Outwards Reinsurance Treaties (1986).
    """
    require(
        recoveries <= limit * (1 + 1e-9),
        "recoveries holds {}, more than the limit of {}. Give each loss's recovery, not the ground-up loss or a total.",
        recoveries,
        limit,
    )
    reinstated = _within_aggregate(recoveries, reinstatements * limit, 0.0, years)
    return premium * reinstatement_rate * term_left * reinstated / limit


def _annual_layer_loss(count: Distribution, severity: Distribution, limit: float, attachment: float) -> Compound:
    claim = Layer(severity, limit, attachment)
    if claim.sf(0.0) < _NEVER:
        return Compound(count, Discrete(np.zeros(1), np.ones(1)))
    return Compound(count, claim)


def _expected_in(total: Compound, limit: float, attachment: float) -> float:
    """Without aggregate terms this is the exact mean, and the distribution need not be calculated."""
    if attachment == 0 and limit == math.inf:
        return total.mean
    return float(dist_excess(np.array([attachment]), total, np.array([limit]))[0]) if limit else 0.0


@worksheet_function(example='=TREATY_EXPECTED_RECOVERY(3, "pareto(shape=2, scale=200)", 100, 100, 50, 1000, 1)')
def treaty_expected_recovery(
    count: ClaimCount,
    severity: Dist,
    limit: Positive,
    attachment: NonNegative,
    aggregate_deductible: NonNegative = 0.0,
    aggregate_limit: NonNegative = math.inf,
    reinstatements: Whole = math.inf,  # type: ignore[assignment]
) -> Row:
    """The year's expected recovery from a layer with aggregate terms, with its spread and the cover reinstated.

    The terms work as in TREATY_RECOVERY. The year's total in the layer is that of DIST_COMPOUND, with its accuracy.

    Args:
        count: The number of ground-up claims in a year: a Poisson mean, or a distribution.
        severity: The distribution of one ground-up claim.
        limit: The width of the layer, for each claim.
        attachment: Where the layer starts.
        aggregate_deductible: The total of losses in the layer that the cedant keeps. Default 0.
        aggregate_limit: The most that is paid in total. Default: unlimited.
        reinstatements: How many times the limit is restored. Default: unlimited.

    Columns:
        recovery: The expected recovery.
        sd: Its standard deviation.
        attaches: The probability of any recovery.
        exhausts: The probability that the year's cover is used up.
        reinstated: The expected number of limits restored. Times the rate and the premium, it is the expected
            reinstatement premium.

    Source:
        For the clause, Powell, The Operational Aspects of Outwards Reinsurance Treaties (1986).
    """
    total = _annual_layer_loss(count, severity, limit, attachment)
    cover = _annual_cover(limit, aggregate_limit, reinstatements)
    if cover == 0:
        return [0.0, 0.0, 0.0, 1.0, 0.0]
    ceded = Layer(total, cover, aggregate_deductible)
    return [
        _expected_in(total, cover, aggregate_deductible),
        math.sqrt(max(ceded.variance, 0)),
        float(ceded.sf(0.0)),
        float(ceded.mass(cover)) if cover < math.inf else 0.0,
        _expected_in(total, min(cover, reinstatements * limit), aggregate_deductible) / limit,
    ]


@worksheet_function(example='=TREATY_PURE_PREMIUM(3, "pareto(shape=2, scale=200)", 100, 100, 0, 1000, 1, 1)')
def treaty_pure_premium(
    count: ClaimCount,
    severity: Dist,
    limit: Positive,
    attachment: NonNegative,
    aggregate_deductible: NonNegative = 0.0,
    aggregate_limit: NonNegative = math.inf,
    reinstatements: Whole = math.inf,  # type: ignore[assignment]
    reinstatement_rate: NonNegative = 0.0,
) -> float:
    """The up-front premium for a layer that, with its reinstatement premiums, equals the expected ceded loss.

    E[R] / (1 + reinstatement_rate * E[min(R, reinstatements * limit)] / limit), where R is the year's recovery under
    the terms of TREATY_RECOVERY. Reinstatement premiums are pro rata to amount. There is no load for expense or risk.
    With reinstatements omitted they are unlimited and free, whatever the rate. To pay for all, give a large number.

    Args:
        count: The number of ground-up claims in a year: a Poisson mean, or a distribution.
        severity: The distribution of one ground-up claim.
        limit: The width of the layer, for each claim.
        attachment: Where the layer starts.
        aggregate_deductible: The total of losses in the layer that the cedant keeps. Default 0.
        aggregate_limit: The most that is paid in total, after that deductible. Default: unlimited.
        reinstatements: How many times the limit is restored: n cover n + 1 limits. Default: unlimited and free.
        reinstatement_rate: The price of restoring the whole limit, as a share of premium: 1 for 100%. Default 0, free.

    Source:
        For the clause, Powell, The Operational Aspects of Outwards Reinsurance Treaties (1986).
    """
    total = _annual_layer_loss(count, severity, limit, attachment)
    cover = _annual_cover(limit, aggregate_limit, reinstatements)
    paid_for = min(cover, reinstatements * limit) if reinstatement_rate and reinstatements < math.inf else 0.0
    reinstated = _expected_in(total, paid_for, aggregate_deductible) / limit
    return _expected_in(total, cover, aggregate_deductible) / (1 + reinstatement_rate * reinstated)
