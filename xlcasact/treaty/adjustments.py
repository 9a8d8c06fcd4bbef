"""Premiums and commissions that are adjusted after the event, and their expected values.

None of these clauses is linear, so a clause applied to the expected outcome is not the clause's expected value.
"""

import math

import numpy as np

from xlcasact.catalogue import (
    Array,
    Each,
    EachFraction,
    EachNonNegative,
    EachPositive,
    FractionList,
    NonNegative,
    NonNegativeList,
    Positive,
    require,
    worksheet_function,
)
from xlcasact.distributions import Dist
from xlcasact.distributions.readers import dist_excess

_FAR_BEYOND_SCALE = 20


def _sliding_scale(scale_ratios: Array, scale_commissions: Array) -> tuple[Array, Array]:
    require(len(scale_ratios) > 1, "The scale has one point; it needs at least two, one at each end of the slide.")
    order = np.argsort(scale_ratios)
    ratios = scale_ratios[order]
    require(np.diff(ratios) > 0, "scale_ratios holds {} twice; each loss ratio must have one commission.", ratios[1:])
    return ratios, scale_commissions[order]


@worksheet_function(example="=TREATY_SLIDING_COMMISSION(0.66, {0.55;0.75}, {0.35;0.25})")
def treaty_sliding_commission(
    loss_ratio: EachNonNegative, scale_ratios: NonNegativeList, scale_commissions: FractionList
) -> Each:
    """The commission rate under a sliding scale.

    The scale runs in straight lines between its points, and is level before the first and after the last.

    Args:
        loss_ratio: Ceded losses over ceded premium.
        scale_ratios: The loss ratios at which the slide starts, bends and ends.
        scale_commissions: The commission rate at each of them.

    Source:
        Powell, The Operational Aspects of Outwards Reinsurance Treaties (1986).
    """
    return np.interp(loss_ratio, *_sliding_scale(scale_ratios, scale_commissions))


@worksheet_function(example='=TREATY_EXPECTED_COMMISSION("lognormal(mean=0.6, cv=0.2)", {0.55;0.75}, {0.35;0.25})')
def treaty_expected_commission(
    dist: Dist, scale_ratios: NonNegativeList, scale_commissions: FractionList, premium: Positive = 1.0
) -> float:
    """The expected commission rate under the sliding scale of TREATY_SLIDING_COMMISSION.

    Args:
        dist: The distribution of the loss ratio; or of the year's losses, if premium is given.
        scale_ratios: The loss ratios at which the slide starts, bends and ends.
        scale_commissions: The commission rate at each of them.
        premium: The premium by which losses are divided. Default 1, for a distribution of the loss ratio.

    Source:
        For the clause, Powell, The Operational Aspects of Outwards Reinsurance Treaties (1986).
    """
    ratios, commissions = _sliding_scale(scale_ratios, scale_commissions)
    require(
        dist.sf(min(_FAR_BEYOND_SCALE * premium * ratios[-1], dist.known_to)) < 0.5,
        "dist lies far beyond the scale. Give the loss ratio as a fraction, or give losses with their premium.",
    )
    widths = premium * np.diff(ratios)
    return commissions[0] + np.diff(commissions) @ (dist.excess(premium * ratios[:-1], widths) / widths)


def _require_range(minimum: Array | float, maximum: Array | float) -> None:
    require(minimum <= maximum, "minimum is {}; it must not be above the maximum of {}.", minimum, maximum)


@worksheet_function(example="=TREATY_SWING_RATE(600000, 10000000, 0.02, 0.03, 0.09)")
def treaty_swing_rate(
    losses: EachNonNegative,
    subject_premium: EachPositive,
    margin: EachNonNegative = 0,
    minimum: EachNonNegative = 0,
    maximum: EachNonNegative = math.inf,
    loss_factor: EachPositive = 1,
) -> Each:
    """The final rate of a swing rated treaty: loss_factor * losses / subject_premium + margin, within its bounds.

    Args:
        losses: The year's total of the ceded losses that enter the rate, each after any cap.
        subject_premium: The premium to which the rate applies.
        margin: The part of the rate that does not depend on losses. Default 0.
        minimum: The lowest rate. Default 0.
        maximum: The highest rate. Default: unlimited.
        loss_factor: The multiplier on losses, such as 100/80. Default 1.

    Source:
        Powell, The Operational Aspects of Outwards Reinsurance Treaties (1986).
    """
    _require_range(minimum, maximum)
    return np.clip(loss_factor * losses / subject_premium + margin, minimum, maximum)


@worksheet_function(example='=TREATY_EXPECTED_SWING_RATE("gamma(mean=600000, cv=0.5)", 10000000, 0.02, 0.03, 0.09)')
def treaty_expected_swing_rate(
    dist: Dist,
    subject_premium: Positive,
    margin: NonNegative = 0.0,
    minimum: NonNegative = 0.0,
    maximum: NonNegative = math.inf,
    loss_factor: Positive = 1.0,
) -> float:
    """The expected final rate under the terms of TREATY_SWING_RATE.

    Args:
        dist: The distribution of the year's total of the ceded losses that enter the rate.
        subject_premium: The premium to which the rate applies.
        margin: The part of the rate that does not depend on losses. Default 0.
        minimum: The lowest rate. Default 0.
        maximum: The highest rate. Default: unlimited.
        loss_factor: The multiplier on losses, such as 100/80. Default 1.

    Source:
        For the clause, Powell, The Operational Aspects of Outwards Reinsurance Treaties (1986).
    """
    _require_range(minimum, maximum)
    lowest = max(margin, minimum)
    if lowest >= maximum:
        return maximum
    per_rate = subject_premium / loss_factor
    swing = dist_excess(np.array([(lowest - margin) * per_rate]), dist, np.array([(maximum - lowest) * per_rate]))
    return lowest + swing[0] / per_rate


@worksheet_function(example="=TREATY_MINIMUM_DEPOSIT({2000;5000;9000;11000}, 0.1, 1000, 1000, {0.25;0.5;0.75;1})")
def treaty_minimum_deposit(
    subject_premium: EachNonNegative,
    rate: EachNonNegative,
    deposit: EachNonNegative,
    minimum: EachNonNegative | None = None,
    term_elapsed: EachFraction = 1,
) -> Each:
    """The ceded premium to record under a minimum and deposit clause, and the part of it not yet paid.

    The deposit is paid, and the minimum accrues, evenly over the term.

    Args:
        subject_premium: The subject premium from the start of the term to date.
        rate: The treaty's rate on subject premium.
        deposit: The deposit premium for the whole term.
        minimum: The minimum premium for the whole term. Default: the deposit.
        term_elapsed: The share of the term that has run. Default 1, for the final adjustment.

    Columns:
        at_rate: The rate times the subject premium.
        deposit: The deposit to date.
        ceded_premium: The premium at the rate, or the minimum to date if that is more.
        adjustment: Ceded premium less the deposit to date. A refund is negative.

    Source:
        Powell, The Operational Aspects of Outwards Reinsurance Treaties (1986), Table 1.
    """
    assert minimum is not None
    at_rate, paid = rate * subject_premium, deposit * term_elapsed
    ceded = np.maximum(at_rate, np.where(np.isnan(minimum), deposit, minimum) * term_elapsed)
    return np.column_stack([at_rate, paid, ceded, ceded - paid])


@worksheet_function(example='=TREATY_EXPECTED_ADJUSTMENT("lognormal(mean=10000, cv=0.15)", 0.1, 1000)')
def treaty_expected_adjustment(
    dist: Dist, rate: Positive, deposit: NonNegative, minimum: NonNegative | None = None
) -> float:
    """The expected final adjustment under the terms of TREATY_MINIMUM_DEPOSIT. A refund is negative.

    E[max(rate * subject premium, minimum)] - deposit.

    Args:
        dist: The distribution of the subject premium for the whole term.
        rate: The treaty's rate on subject premium.
        deposit: The deposit premium.
        minimum: The minimum premium. Default: the deposit.

    Source:
        For the clause, Powell, The Operational Aspects of Outwards Reinsurance Treaties (1986).
    """
    minimum = deposit if minimum is None else minimum
    return minimum - deposit + rate * dist_excess(np.array([minimum / rate]), dist, np.array([math.inf]))[0]
