"""The exact cost to a layer of one pension for life."""

import math

import numpy as np

from xlcasact.catalogue import FractionList, NonNegative, Positive, Rate, WholeList, require, worksheet_function
from xlcasact.life.compensation.streams import running_total
from xlcasact.life.table import LifeTable


@worksheet_function(example="=LIFE_PENSION_EXCESS(30000, 97, {97;98;99;100}, {0.35;0.4;0.5;1}, 0.04, , 50000)")
def life_pension_excess(
    benefit: Positive,
    age: NonNegative,
    ages: WholeList,
    mortality: FractionList,
    interest: Rate = 0.0,
    limit: Positive = math.inf,
    attachment: NonNegative = 0.0,
    escalation: Rate = 0.0,
    paid_at_once: NonNegative = 0.0,
) -> float:
    """The expected present value of what a layer pays on one pension for life. It needs no simulation.

    The layer pays from when the undiscounted payments pass the attachment until they pass its top, if the claimant
    lives. That is worth more than the pension's value less the attachment. As in LIFE_SIMULATED_LOSSES, the pension
    is paid continuously and each year's payments are discounted from the middle of that year.

    Args:
        benefit: The yearly benefit at first.
        age: The claimant's exact age.
        ages: The mortality table's ages: whole years, one after another.
        mortality: The chance of death within a year at each of those ages. The last must be 1.
        interest: The yearly rate at which payments are discounted. Default 0.
        limit: The width of the layer. Default: unlimited.
        attachment: Where the layer starts. For an open claim, what is left of the retention. Default 0.
        escalation: The rate by which the benefit rises on each anniversary. Default 0.
        paid_at_once: A sum that is certain to be paid first, in the first year, such as medical costs. Default 0.

    Source:
        Venter and Gillam, Simulating Serious Workers' Compensation Claims (1986), step 10.
    """
    table = LifeTable.from_rates(ages, mortality)
    years = table.years_ahead(age)
    anniversaries = np.arange(math.ceil(years) + 1.0)
    paid = paid_at_once + running_total(benefit * (1 + escalation) ** anniversaries, anniversaries)
    require(np.isfinite(paid), "The payments overflow. Check benefit and escalation.")
    start, end = np.interp([attachment, attachment + limit], paid, anniversaries)
    # Between birthdays and anniversaries the benefit is level and survival is straight, so midpoints are exact.
    times = np.unique(np.clip(np.append(anniversaries, anniversaries + -age % 1), start, end))
    middles = (times[1:] + times[:-1]) / 2
    expected = benefit * (1 + escalation) ** np.floor(middles) * np.diff(times) * table.survival(age, middles)
    at_once = min(max(paid_at_once - attachment, 0.0), limit)
    return at_once / math.sqrt(1 + interest) + np.sum(expected * (1 + interest) ** -(np.floor(middles) + 0.5))
