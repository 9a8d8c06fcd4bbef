"""The split experience rating plan: primary and excess losses, weight and ballast, and the modification."""

import math

import numpy as np

from xlcasact.catalogue import (
    Array,
    Each,
    EachFraction,
    EachNonNegative,
    EachPositive,
    Series,
    require,
    worksheet_function,
    wrong_kind,
)


@worksheet_function(example="=XMOD_SPLIT({1200;8000;90000}, 5000, 50000)")
def xmod_split(
    losses: EachNonNegative, split_point: EachPositive, limit: EachPositive = math.inf, constant: EachNonNegative = 0
) -> Each:
    """The primary and excess parts of each loss, under a single split or a multi-split.

    A loss is first cut to the limit. Up to the split point it is all primary. Above that, a loss L has a primary part
    of (split_point + constant) L / (L + constant), which for a constant of 0 is the split point.

    Args:
        losses: The amount of each claim or accident.
        split_point: The amount up to which a loss is all primary.
        limit: The most that one loss counts for. Default: unlimited.
        constant: A multi-split's greatest primary value, less the split point. Default 0, a single split.

    Columns:
        primary: The primary part.
        excess: The rest of the limited loss.

    Source:
        Mahler, Discussion of Parametrizing the Workers' Compensation Experience Rating Plan (1993). The multi-split
        is inferred from the tables in Bailey, Experience Rating Reassessed (1961).
    """
    limited = np.minimum(losses, limit)
    primary = np.where(limited > split_point, (split_point + constant) * (limited / (limited + constant)), limited)
    return np.column_stack([primary, limited - primary])


def _ballast(name: str, constants: Array, expected: Array) -> Array:
    """The B for which E / (E + B) is CRED_BUHLMANN's credibility."""
    if len(constants) != 3:
        raise wrong_kind(f"{name} must hold three numbers, I, J and K; it holds {len(constants)}.")
    i, j, k = constants
    require(
        i >= 0 and j >= 1 and k >= 0, f"{name} is {{}}, {{}}, {{}}; I and K must be 0 or more, J 1 or more.", i, j, k
    )
    return ((j - 1) * expected + k) * (expected / (expected + i))


@worksheet_function(
    example="=XMOD_WEIGHT_BALLAST({10000;100000}, {1400;1.1;5140}, {10200;1.75;407650}, 7500, 150000, 0.07)",
    apart=["excess_constants"],
)
def xmod_weight_ballast(
    expected: EachPositive,
    primary_constants: Series,
    excess_constants: Series,
    minimum_ballast: EachNonNegative = 0,
    minimum_excess_ballast: EachNonNegative = 0,
    minimum_weight: EachFraction = 0,
) -> Each:
    """The weight W and ballast B of a split plan whose credibilities are (E + I) / (J E + I + K).

    B is E ((J - 1) E + K) / (E + I) with the primary constants, and C is the same with the excess ones. Then
    W = (E + B) / (E + C), and at most 1. The primary credibility is E / (E + B), and the excess credibility is W
    times that. A rating bureau's tables round B and W; this does not.

    Args:
        expected: The expected losses of the experience period, E.
        primary_constants: I, J and K for primary losses, in that order. I and K are amounts of money.
        excess_constants: I, J and K for excess losses.
        minimum_ballast: The least B. Default 0.
        minimum_excess_ballast: The least C. Default 0.
        minimum_weight: The least W. Default 0.

    Columns:
        weight: W.
        ballast: B.
        excess_ballast: C.

    Source:
        Mahler, Discussion of Parametrizing the Workers' Compensation Experience Rating Plan (1993), Section 2.
    """
    ballast = np.maximum(_ballast("primary_constants", primary_constants, expected), minimum_ballast)
    excess_ballast = np.maximum(_ballast("excess_constants", excess_constants, expected), minimum_excess_ballast)
    weight = np.clip((expected + ballast) / (expected + excess_ballast), minimum_weight, 1.0)
    return np.column_stack([weight, ballast, excess_ballast])


@worksheet_function(example="=XMOD_MODIFICATION(41000, 95000, 100000, 0.3, 0.21, 14900)")
def xmod_modification(
    actual_primary: EachNonNegative,
    actual_excess: EachNonNegative,
    expected: EachPositive,
    d_ratio: EachFraction,
    weight: EachFraction,
    ballast: EachNonNegative,
    cap: EachPositive = math.inf,
) -> Each:
    """The experience modification under a split plan.

    (actual primary + W actual excess + (1 - W) expected excess + B) / (E + B), and at most the cap.

    Args:
        actual_primary: The risk's primary losses in the experience period.
        actual_excess: Its excess losses.
        expected: Its expected losses, E.
        d_ratio: The primary share of the expected losses.
        weight: W, the excess credibility over the primary credibility.
        ballast: B, which makes the primary credibility E / (E + B).
        cap: The highest modification allowed. Default: no cap.

    Source:
        Mahler, Discussion of Parametrizing the Workers' Compensation Experience Rating Plan (1993).
    """
    excess = weight * actual_excess + (1 - weight) * (1 - d_ratio) * expected
    return np.minimum((actual_primary + excess + ballast) / (expected + ballast), cap)
