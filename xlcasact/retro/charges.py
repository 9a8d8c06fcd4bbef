"""Insurance charges and savings by entry ratio: Tables M and L."""

import math
from typing import Literal

import numpy as np

from xlcasact.catalogue import (
    Array,
    Each,
    EachNonNegative,
    Fraction,
    FractionList,
    NonNegativeList,
    require,
    worksheet_function,
)
from xlcasact.distributions import Dist
from xlcasact.distributions.readers import require_moment

# A printed charge may be rounded to two places.
_PRINTED_ROUNDING = 0.005 + 1e-12
_SAME_RATIO = 1e-12


def limited_share(elimination_ratio: float) -> float:
    """Expected losses within the accident limit, over all expected losses."""
    require(elimination_ratio < 1, "elimination_ratio is 1; it must be below 1.")
    return 1 - elimination_ratio


class ChargeTable:
    """A user's table of charges, read along straight lines between its rows.

    It says nothing outside its rows, except above a charge of 0 and below savings of 0.
    """

    def __init__(self, entry_ratios: Array, charges: Array) -> None:
        require(len(charges) > 1, "The table has one row; it needs at least two.")
        order = np.argsort(entry_ratios)
        entry_ratios, charges = entry_ratios[order], charges[order]
        require(np.diff(entry_ratios) > 0, "entry_ratios holds {} twice; give each once.", entry_ratios[1:])
        require(
            np.diff(charges) <= _SAME_RATIO,
            "charges must not rise with the entry ratio, and the one at {} does.",
            entry_ratios[1:],
        )
        savings = charges + entry_ratios - 1
        require(
            np.maximum.accumulate(np.maximum(savings, 0)) - savings <= 2 * _PRINTED_ROUNDING,
            "The charge of {} at {} is too low: it makes the savings negative, or less than at a lower entry ratio.",
            charges,
            entry_ratios,
        )
        self.entry_ratios, self.charges = entry_ratios, charges
        self.lowest = -math.inf if savings[0] <= _SAME_RATIO else float(entry_ratios[0])
        self.highest = math.inf if charges[-1] <= _SAME_RATIO else float(entry_ratios[-1])

    def charge(self, entry_ratio: Array) -> Array:
        first, last = self.entry_ratios[[0, -1]]
        require(
            (entry_ratio <= 0)
            | ((entry_ratio >= self.lowest - _SAME_RATIO) & (entry_ratio <= self.highest + _SAME_RATIO)),
            "An entry ratio of {} is needed, and the table runs only from {} to {}. Extend the table.",
            entry_ratio,
            first,
            last,
        )
        below = entry_ratio < first - _SAME_RATIO
        return np.where(below, 1 - entry_ratio, np.interp(entry_ratio, self.entry_ratios, self.charges))

    def nearest(self, entry_ratio: Array) -> Array:
        """The nearest tabulated entry ratio, the higher of two that tie. One outside the table stays as it is."""
        rows = self.entry_ratios
        found = rows[np.searchsorted((rows[1:] + rows[:-1]) / 2, entry_ratio + _SAME_RATIO)]
        return np.where((entry_ratio < rows[0]) | (entry_ratio > rows[-1]), entry_ratio, found)


@worksheet_function(example='=RETRO_CHARGE({0.5;1;2}, DIST_COMPOUND(20, "lognormal(mu=7, sigma=1.5)"))')
def retro_charge(entry_ratio: EachNonNegative, dist: Dist) -> Each:
    """Table M's insurance charge: expected losses above an entry ratio, as a share of all expected losses.

    E[max(X - r E[X], 0)] / E[X], for the entry ratio r. The scale of the distribution does not matter. For a sample
    of risks' losses or loss ratios, use DIST_EMPIRICAL.

    Args:
        entry_ratio: Losses as a multiple of their mean.
        dist: The distribution of a risk's aggregate losses, or of its loss ratio.

    Source:
        Gillam, Discussion of The California Table L (1993).
    """
    require_moment(dist, 1)
    require(dist.mean > 0, "dist has a mean of {}; entry ratios need a mean above 0.", dist.mean)
    return dist.excess(entry_ratio * dist.mean) / dist.mean


@worksheet_function(example="=RETRO_SAVINGS({0.5;1;2}, DIST_EMPIRICAL({0.2;0.35;0.5;0.6;1.35}))")
def retro_savings(entry_ratio: EachNonNegative, dist: Dist) -> Each:
    """Table M's savings: the expected shortfall of losses below an entry ratio, as a share of expected losses.

    E[max(r E[X] - X, 0)] / E[X], for the entry ratio r. It equals the charge + r - 1.

    Args:
        entry_ratio: Losses as a multiple of their mean.
        dist: The distribution of a risk's aggregate losses, or of its loss ratio.

    Source:
        Gillam, Discussion of The California Table L (1993).
    """
    savings = retro_charge(entry_ratio, dist) + entry_ratio - 1
    # The identity is far quicker than the integral, but small savings lose their digits in it.
    small = savings < 1e-3
    if small.any():
        savings[small] = dist.shortfall(entry_ratio[small] * dist.mean) / dist.mean
    return savings


@worksheet_function(
    example='=RETRO_TABLE_L({0.5;1;2}, DIST_COMPOUND(20, DIST_LAYER("pareto(shape=2, scale=10000)", 90000)), 0.1)'
)
def retro_table_l(entry_ratio: EachNonNegative, dist: Dist, elimination_ratio: Fraction) -> Each:
    """Table L's charge and savings, for a plan that also limits each accident.

    With limited losses X, expected unlimited losses E and the entry ratio r, the charge is
    elimination_ratio + E[max(X - r E, 0)] / E. So it covers both limits, and counts their overlap once. The savings
    are E[max(r E - X, 0)] / E, which equals the charge + r - 1.

    Args:
        entry_ratio: Limited losses as a multiple of expected unlimited losses.
        dist: The distribution of a risk's aggregate losses with each accident limited.
        elimination_ratio: The share of expected losses above the accident limit: 1 - DIST_LEV / DIST_MEAN of the
            unlimited severity.

    Columns:
        charge: The charge for both limits.
        savings: The savings.

    Source:
        Gillam, Discussion of The California Table L (1993).
    """
    kept = limited_share(elimination_ratio)
    charge, savings = retro_charge(entry_ratio / kept, dist), retro_savings(entry_ratio / kept, dist)
    return np.column_stack([elimination_ratio + kept * charge, kept * savings])


@worksheet_function(example="=RETRO_LOOKUP(1.1, {0;0.5;1;1.5;2}, {1;0.54;0.18;0.05;0})")
def retro_lookup(
    entry_ratio: EachNonNegative,
    entry_ratios: NonNegativeList,
    charges: FractionList,
    method: Literal["linear", "nearest"] = "linear",
) -> Each:
    """The charge and savings at an entry ratio, read from your own column of Table M or Table L.

    An entry ratio outside the table is #NUM!, unless the table has reached a charge of 0 or savings of 0 at that end.

    Args:
        entry_ratio: Losses as a multiple of expected losses.
        entry_ratios: The table's entry ratios, in any order.
        charges: The table's charges.
        method: "linear" (default) interpolates. "nearest" takes the nearest row, the higher of two that tie.

    Columns:
        charge: The insurance charge.
        savings: The charge + the entry ratio - 1.
        entry_ratio: The entry ratio at which the table was read.

    Source:
        Gillam, Discussion of The California Table L (1993), Example 1.
    """
    table = ChargeTable(entry_ratios, charges)
    read_at = table.nearest(entry_ratio) if method == "nearest" else entry_ratio
    charge = table.charge(read_at)
    return np.column_stack([charge, np.maximum(charge + read_at - 1, 0), read_at])
