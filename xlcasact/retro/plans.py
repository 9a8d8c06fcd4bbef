"""A retrospective plan's expected premium, and the basic or maximum premium that brings it to a target."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from xlcasact.catalogue import (
    Array,
    Fraction,
    FractionList,
    NonNegative,
    NonNegativeList,
    Number,
    Positive,
    Row,
    require,
    worksheet_function,
    wrong_kind,
)
from xlcasact.distributions import Dist, Distribution
from xlcasact.numerics.solving import find_root
from xlcasact.retro.charges import ChargeTable, limited_share, retro_charge

_FARTHEST_ENTRY_RATIO = 1e12


@dataclass(frozen=True)
class Charges:
    """The charge at any entry ratio from `lowest` to `highest`, whether from a distribution or from a table."""

    read: Callable[[Array], Array]
    lowest: float = -math.inf
    highest: float = math.inf

    def at(self, entry_ratio: float) -> float:
        if entry_ratio == self.highest == math.inf:
            return 0.0
        return float(self.read(np.array([entry_ratio]))[0])

    def between(self, low: float, high: float) -> float:
        """The expected part of the entry ratio that lies between two others."""
        return self.at(low) - self.at(high)


def _charges(dist: Distribution | None, entry_ratios: Array | None, charges: Array | None) -> Charges:
    if dist is not None and entry_ratios is None and charges is None:
        return Charges(partial(retro_charge, dist=dist))
    if dist is not None or entry_ratios is None or charges is None:
        raise wrong_kind("Give either dist, or both entry_ratios and charges.")
    table = ChargeTable(entry_ratios, charges)
    return Charges(table.charge, table.lowest, table.highest)


def _converted(loss_ratio: float, loss_conversion: float, tax_multiplier: float, elimination_ratio: float) -> float:
    """What each unit of the entry ratio adds to the premium, with tax."""
    require(tax_multiplier >= 1, "tax_multiplier is {}; it must be 1 or more, such as 1.07.", tax_multiplier)
    return tax_multiplier * loss_conversion * loss_ratio * limited_share(elimination_ratio)


def _falling_root(gap: Callable[[float], float], lowest: float, highest: float, unknown: str) -> float:
    """The one entry ratio, within bounds that may be infinite, at which a gap that never rises is zero."""
    reach = 1.0
    while reach < _FARTHEST_ENTRY_RATIO:
        low, high = np.clip([-reach, reach], lowest, highest)
        if gap(low) >= 0 >= gap(high):
            break
        reach *= 4
    root = find_root(gap, low, high, f"No {unknown} gives this expected premium. If charges are a table, extend it.")
    step = 1e-4 * max(abs(root), 1)
    neighbours = [ratio for ratio in (root - step, root + step) if lowest <= ratio <= highest]
    require(
        all(abs(gap(ratio)) > 1e-14 for ratio in neighbours),
        f"More than one {unknown} gives this expected premium, since the charges are flat or straight there.",
    )
    return root


def _balancing_ratio(table: Charges, width: float, needed: float) -> float:
    """The entry ratio whose charge is above that of a ratio `width` higher by `needed`."""

    def gap(entry_ratio: float) -> float:
        return table.between(entry_ratio, entry_ratio + width) - needed

    lowest, highest = table.lowest, table.highest - width if table.highest < math.inf else math.inf
    require(highest > -math.inf, "With no maximum, the table must run to a charge of 0. Extend it.")
    # Savings are 0 at an entry ratio of 0 or less, so a minimum that is never reached needs no row of the table.
    if 0 < lowest <= width and gap(min(highest, 0.0)) <= 0:
        lowest, highest = lowest - width, min(highest, 0.0)
    return _falling_root(gap, lowest, highest, "basic premium")


@worksheet_function(example='=RETRO_EXPECTED_PREMIUM(0.25, 0.62, 1.125, 1.07, 0.6, 1.4, "gamma(mean=1, cv=0.6)")')
def retro_expected_premium(
    basic: Number,
    loss_ratio: Positive,
    loss_conversion: Positive,
    tax_multiplier: Positive,
    minimum: NonNegative = 0.0,
    maximum: Positive = math.inf,
    dist: Dist | None = None,
    entry_ratios: NonNegativeList | None = None,
    charges: FractionList | None = None,
    elimination_ratio: Fraction = 0.0,
) -> float:
    """The expected premium of a retrospective plan, in balance or not, as a ratio to standard premium.

    The premium is tax_multiplier (basic + loss_conversion losses), held between the minimum and the maximum. Expected
    ratable losses are expected losses times (1 - the charge at the maximum + the savings at the minimum).

    Give either dist, or a table of charges. If each accident is limited, basic includes the premium for that limit.
    Then give the limited losses' distribution or Table M with elimination_ratio, or a Table L without it.

    Args:
        basic: The basic premium factor.
        loss_ratio: Expected unlimited losses over standard premium.
        loss_conversion: The loss conversion factor, such as 1.125.
        tax_multiplier: The tax multiplier, such as 1.07.
        minimum: The minimum premium factor. Default 0.
        maximum: The maximum premium factor. Default: none.
        dist: The distribution of the risk's aggregate losses. Only its shape matters.
        entry_ratios: In place of dist, a table's entry ratios.
        charges: That table's charges. They are interpolated.
        elimination_ratio: The share of expected losses above an accident limit. Default 0.

    Source:
        Gillam, Discussion of The California Table L (1993).
    """
    require(minimum <= maximum, "minimum is {}; it must not be above the maximum of {}.", minimum, maximum)
    converted = _converted(loss_ratio, loss_conversion, tax_multiplier, elimination_ratio)
    at_minimum, at_maximum = ((premium - tax_multiplier * basic) / converted for premium in (minimum, maximum))
    return minimum + converted * _charges(dist, entry_ratios, charges).between(at_minimum, at_maximum)


@worksheet_function(example='=RETRO_BASIC_PREMIUM(0.22, 0.62, 1.125, 1.07, 0.6, 1.4, "gamma(mean=1, cv=0.6)")')
def retro_basic_premium(
    expense_ratio: NonNegative,
    loss_ratio: Positive,
    loss_conversion: Positive,
    tax_multiplier: Positive,
    minimum: NonNegative = 0.0,
    maximum: Positive = math.inf,
    dist: Dist | None = None,
    entry_ratios: NonNegativeList | None = None,
    charges: FractionList | None = None,
    elimination_ratio: Fraction = 0.0,
) -> Row:
    """The basic premium factor that balances a retrospective plan: its expected premium is the guaranteed cost.

    The guaranteed cost premium is tax_multiplier (expense_ratio + loss_ratio), and must lie between the minimum and the
    maximum. The basic premium is expense_ratio - (loss_conversion - 1) loss_ratio + the net charge. With a high
    minimum it can be negative.

    Give either dist, or a table of charges. If each accident is limited, the result includes the premium for that
    limit. Then give the limited losses' distribution or Table M with elimination_ratio, or a Table L without it.

    Args:
        expense_ratio: Expenses and profit over standard premium, after premium discount. It includes loss adjustment
            and excludes tax.
        loss_ratio: Expected unlimited losses over standard premium.
        loss_conversion: The loss conversion factor, such as 1.125.
        tax_multiplier: The tax multiplier, such as 1.07.
        minimum: The minimum premium factor. Default 0.
        maximum: The maximum premium factor. Default: none.
        dist: The distribution of the risk's aggregate losses. Only its shape matters.
        entry_ratios: In place of dist, a table's entry ratios.
        charges: That table's charges. They are interpolated.
        elimination_ratio: The share of expected losses above an accident limit. Default 0.

    Columns:
        basic: The basic premium factor.
        net_charge: The converted charges less the converted savings, as a ratio to standard premium.
        minimum_entry_ratio: The entry ratio at the minimum premium. Below 0, the minimum is never reached. With
            an elimination_ratio, both entry ratios are to expected limited losses.
        maximum_entry_ratio: The entry ratio at the maximum premium. Blank if there is none.

    Source:
        Gillam, Discussion of The California Table L (1993).
    """
    guaranteed_cost = tax_multiplier * (expense_ratio + loss_ratio)
    require(
        minimum < guaranteed_cost < maximum,
        "The guaranteed cost premium is {}; to balance, it must be above the minimum and below the maximum.",
        guaranteed_cost,
    )
    table = _charges(dist, entry_ratios, charges)
    converted = _converted(loss_ratio, loss_conversion, tax_multiplier, elimination_ratio)
    width, needed = ((premium - minimum) / converted for premium in (maximum, guaranteed_cost))
    at_minimum = _balancing_ratio(table, width, needed)
    basic = (minimum - converted * at_minimum) / tax_multiplier
    net_charge = basic - expense_ratio + (loss_conversion - 1) * loss_ratio
    return [basic, net_charge, at_minimum, at_minimum + width if maximum < math.inf else None]


@worksheet_function(example='=RETRO_MAXIMUM_PREMIUM(1.48, 0.28, 1.2, 1, 1, 1, "gamma(mean=1, cv=0.5)")')
def retro_maximum_premium(
    expected_premium: Positive,
    basic: Number,
    loss_ratio: Positive,
    loss_conversion: Positive,
    tax_multiplier: Positive,
    minimum: NonNegative = 0.0,
    dist: Dist | None = None,
    entry_ratios: NonNegativeList | None = None,
    charges: FractionList | None = None,
    elimination_ratio: Fraction = 0.0,
) -> float:
    """The maximum premium factor at which a retrospective plan has a given expected premium.

    It is #NUM! where the plan falls short even with no maximum. The plan is as in RETRO_EXPECTED_PREMIUM.

    Args:
        expected_premium: The expected premium wanted, as a ratio to standard premium.
        basic: The basic premium factor.
        loss_ratio: Expected unlimited losses over standard premium.
        loss_conversion: The loss conversion factor, such as 1.125.
        tax_multiplier: The tax multiplier, such as 1.07.
        minimum: The minimum premium factor. Default 0.
        dist: The distribution of the risk's aggregate losses. Only its shape matters.
        entry_ratios: In place of dist, a table's entry ratios.
        charges: That table's charges. They are interpolated.
        elimination_ratio: The share of expected losses above an accident limit. Default 0.

    Source:
        Gillam, Discussion of The California Table L (1993), Example 1.
    """
    require(expected_premium > minimum, "expected_premium is {}; it must be above the minimum.", expected_premium)
    table = _charges(dist, entry_ratios, charges)
    converted = _converted(loss_ratio, loss_conversion, tax_multiplier, elimination_ratio)
    at_minimum = (minimum - tax_multiplier * basic) / converted
    uncapped = minimum + converted * table.at(at_minimum)
    require(
        expected_premium < uncapped,
        "expected_premium is {}; it must be below {}, which the plan gives with no maximum.",
        expected_premium,
        uncapped,
    )
    charge = (uncapped - expected_premium) / converted
    at_maximum = _falling_root(lambda r: table.at(r) - charge, max(at_minimum, table.lowest), table.highest, "maximum")
    return tax_multiplier * basic + converted * at_maximum
