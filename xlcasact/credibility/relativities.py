"""Class relativities: weighted by credibility, then balanced and capped."""

import math

import numpy as np

from xlcasact.catalogue import (
    Array,
    ByRow,
    Fraction,
    FractionList,
    NonNegative,
    NonNegativeList,
    PositiveList,
    require,
    worksheet_function,
)
from xlcasact.credibility.formulas import shares
from xlcasact.numerics.solving import find_root


@worksheet_function(
    example="=CRED_RELATIVITIES({0.7;1.1;1.9}, 1, {0.4;1;0.5}, {300;5000;450}, {0.9;1;1.2}, 0.1, 0.1)",
    spread=["complement", "credibility", "current"],
)
def cred_relativities(
    observed: NonNegativeList,
    complement: NonNegativeList,
    credibility: FractionList,
    weights: NonNegativeList,
    current: PositiveList | None = None,
    max_increase: NonNegative = math.inf,
    max_decrease: Fraction = 1.0,
) -> ByRow:
    """Credibility-weighted relativities that raise the same premium as the current ones, with changes capped.

    The blend is Z observed + (1 - Z) complement, so those two must be relative to the same base. Every blend is
    multiplied by one factor and then held within its caps. The factor keeps the weighted mean of the current
    relativities, so the other classes make up what the caps hold back, and none passes a cap in doing so.

    Args:
        observed: Each class's relativity by its own experience.
        complement: The relativity that takes the complement of credibility. One value serves for all.
        credibility: Each class's credibility.
        weights: Each class's exposure, or its premium at the base rate.
        current: The relativities in force. Default: the complement.
        max_increase: The largest rise from a current relativity, such as 0.25. Default: no cap.
        max_decrease: The largest fall, such as 0.2. Default: no cap.

    Columns:
        relativity: Balanced, and within the caps.
        uncapped: Balanced, with no caps.
        blend: Weighted by credibility, and no more.

    Source:
        For the blend and the advice to cap, Mahler, An Introduction to Basic Credibility (1997).
    """
    if current is None:
        require(complement > 0, "complement holds 0, which cannot stand for a current relativity. Give current.")
        current = complement
    share = shares(weights, len(observed))
    blend = credibility * observed + (1 - credibility) * complement
    require(share @ blend > 0, "Every class with weight has a blend of 0, so there is nothing to balance.")
    target = share @ current
    uncapped = blend * (target / (share @ blend))
    lowest, highest = current * (1 - max_decrease), current * (1 + max_increase)

    def capped(factor: float) -> Array:
        return np.clip(factor * uncapped, lowest, highest)

    def surplus(factor: float) -> float:
        return share @ (capped(factor) - current)

    # Where every class with weight is at a cap, many factors balance. A class with no weight should then not move.
    if abs(surplus(1.0)) <= 1e-14 * target:
        return np.column_stack([capped(1.0), uncapped, blend])
    # At this factor every class that can rise is at or above its current relativity, or alone raises the target.
    rises = (uncapped > 0) & (share > 0)
    enough = 2 * np.max(np.maximum(current, target / share)[rises] / uncapped[rises])
    factor = find_root(surplus, 0.0, enough, "Within these caps the relativities cannot balance. Widen max_increase.")
    return np.column_stack([capped(factor), uncapped, blend])
