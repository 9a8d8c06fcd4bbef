"""A catastrophe model's output: exceedance curves from its events, and a treaty's cost by its expected losses."""

import numpy as np
import scipy

from xlcasact.catalogue import (
    Array,
    ByRow,
    Each,
    EachNonNegative,
    EachPositive,
    NonNegative,
    NonNegativeList,
    Rate,
    require,
    worksheet_function,
)
from xlcasact.distributions import Compound, Discrete, Distribution, Mixture
from xlcasact.distributions.families.counts import Poisson

_MANY_EVENTS = 20
_LONGEST_RETURN_PERIOD = 10_000_000
_EVENTS = "{10;40;100}, {0.2;0.05;0.01}"


def _event_and_year(losses: Array, rates: Array) -> tuple[Discrete, Distribution]:
    """The distributions of one event's loss and of a year's total."""
    require(rates.sum() > 0, "rates are all 0; at least one event must have a rate above 0.")
    count, event = Poisson(rates.sum()), Discrete(losses, rates / rates.sum())
    year = Compound(count, event)
    if year.discrete or count.mean > _MANY_EVENTS:
        return event, year
    # A grid blurs each step of the curve, and the curve is often read at the table's own losses. So years of one
    # event, which make those steps, are kept off the grid.
    counts = np.arange(4.0 * _MANY_EVENTS)
    chances = np.exp(counts * np.log(count.mean) - count.mean - scipy.special.gammaln(counts + 1))
    parts: list[Distribution] = [Discrete(np.zeros(1), np.ones(1)), event]
    several = chances[2:].sum()
    if several > 1e-15:
        parts.append(Compound(Discrete(counts[2:], chances[2:] / several), event))
    return event, Mixture(parts, np.append(chances[:2], several)[: len(parts)])


@worksheet_function(example=f"=TREATY_EXCEEDANCE({{25;50;100}}, {_EVENTS})")
def treaty_exceedance(amount: EachNonNegative, losses: NonNegativeList, rates: NonNegativeList) -> Each:
    """The chances that the year's largest event, and the year's total, exceed an amount: the OEP and AEP curves.

    Each event occurs as a Poisson process, apart from the others, and always costs its stated loss. The first column
    is exact; the second has the accuracy of DIST_COMPOUND.

    Args:
        amount: The amount to be exceeded.
        losses: The loss from each event of the table.
        rates: How often each event is expected in a year.

    Columns:
        occurrence: The probability that some event of the year exceeds the amount.
        aggregate: The probability that the year's events together exceed it.
    """
    event, year = _event_and_year(losses, rates)
    occurrence = -np.expm1(-rates.sum() * event.sf(amount))
    # The total is never below the largest event, though a grid can blur it where small events join a large one.
    return np.column_stack([occurrence, np.maximum(year.sf(amount), occurrence)])


@worksheet_function(example=f"=TREATY_RETURN_PERIOD_LOSS({{10;50;250}}, {_EVENTS})")
def treaty_return_period_loss(return_period: EachPositive, losses: NonNegativeList, rates: NonNegativeList) -> Each:
    """The losses at a return period on the curves of TREATY_EXCEEDANCE.

    Each is the least amount that is exceeded in a year with a probability of at most 1 / return_period.

    Args:
        return_period: The return period in years, above 1 and up to 10,000,000.
        losses: The loss from each event of the table.
        rates: How often each event is expected in a year.

    Columns:
        occurrence: The loss from the year's largest event.
        aggregate: The year's total loss.
    """
    require(
        (return_period > 1) & (return_period <= _LONGEST_RETURN_PERIOD),
        "return_period is {}; it must be above 1 year, as 100 is for 1%, and at most {}.",
        return_period,
        _LONGEST_RETURN_PERIOD,
    )
    event, year = _event_and_year(losses, rates)
    below = 1 + np.log1p(-1 / return_period) / rates.sum()
    occurrence = np.where(below > 0, event.quantile(np.maximum(below, 0)), 0.0)
    return np.column_stack([occurrence, np.maximum(year.quantile(1 - 1 / return_period), occurrence)])


@worksheet_function(example="=TREATY_ALLOCATION({200;0;100}, {1900;800;1700}, 450, 0.35)")
def treaty_allocation(
    expected_losses: NonNegativeList, subject_premium: NonNegativeList, premium: NonNegative, load: Rate = 0.0
) -> ByRow:
    """A treaty's premium allocated to states or lines: first on their loaded expected losses, the rest on premium.

    If the loaded losses come to more than the treaty's premium, the rest is negative, and so may an allocation be.
    A load of premium / SUM(expected_losses) - 1 allocates on losses alone.

    Args:
        expected_losses: Each segment's expected yearly loss to the treaty. Give 0, not a blank, where there is none.
        subject_premium: Each segment's premium subject to the treaty.
        premium: The treaty's premium.
        load: The reinsurer's expense, profit and risk load, as a share of expected losses. Default 0.

    Columns:
        on_losses: The expected loss with its load.
        on_premium: The segment's part of the rest.
        allocation: The two together.

    Source:
        Homan, Reflecting Reinsurance Costs in Rate Indications for Homeowners Insurance (1997), Exhibit 1.
    """
    require(subject_premium.sum() > 0, "subject_premium is 0 throughout; some must be above 0.")
    on_losses = expected_losses * (1 + load)
    on_premium = (premium - on_losses.sum()) * subject_premium / subject_premium.sum()
    return np.column_stack([on_losses, on_premium, on_losses + on_premium])
