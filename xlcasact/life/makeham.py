"""Makeham's law of mortality, whose force is a + b c^age."""

import math

import numpy as np
import scipy

from xlcasact.catalogue import (
    Array,
    Count,
    Each,
    EachNonNegative,
    EachNumber,
    EachPositive,
    Flag,
    NonNegative,
    Number,
    Positive,
    Rate,
    require,
    worksheet_function,
)

MOST_PAYMENTS = 2_000_000


def cumulative_force(
    age: Array | float, years: Array | float, a: Array | float, b: Array | float, c: Array | float
) -> Array:
    """The integral of the force of mortality over `years` from `age`."""
    growth = np.log(c)
    # exprel(x) is (e^x - 1) / x, which holds at c = 1.
    rising = np.where((b > 0) & (years > 0), b * np.exp(growth * age) * years * scipy.special.exprel(growth * years), 0)
    return a * years + rising


def _require_force(
    age: Array | float, years: Array | float, a: Array | float, b: Array | float, c: Array | float
) -> None:
    """A fitted a may be negative, so long as the force is not."""
    if np.any(np.less(a, 0)):
        least = a + b * np.minimum(np.power(c, age), np.power(c, age + years))
        require(least >= 0, "a is {}, which makes the force of mortality negative from age {}.", a, age)


@worksheet_function(example="=MAKEHAM_Q(65, 0.00022, 0.0000027, 1.124)")
def makeham_q(
    age: EachNonNegative, a: EachNumber, b: EachNonNegative, c: EachPositive, years: EachNonNegative = 1
) -> Each:
    """Probability of death under Makeham's law, whose force of mortality is a + b c^age.

    q = 1 - exp(-a t - b c^age (c^t - 1) / ln c), where t is `years`.

    Args:
        age: Exact age, in years.
        a: The part of the force that does not depend on age.
        b: The part that grows with age, at age 0.
        c: The factor by which that part grows each year.
        years: The period within which death occurs. Default 1.

    Source:
        Gillam, Injured Worker Mortality (1993).
    """
    _require_force(age, years, a, b, c)
    return -np.expm1(-cumulative_force(age, years, a, b, c))


@worksheet_function(example="=MAKEHAM_ANNUITY(65, 0.00022, 0.0000027, 1.124, 0.05, 12)")
def makeham_annuity(
    age: NonNegative,
    a: Number,
    b: NonNegative,
    c: Positive,
    interest: Rate,
    per_year: Count = 1,
    in_advance: Flag = False,
    escalation: Rate = 0.0,
    term: NonNegative = math.inf,
) -> float:
    """Present value of 1 a year, paid while a life survives under Makeham's law.

    The sum over payment times t of ((1 + escalation) / (1 + interest))^t p(age, t) / per_year, with the exact
    survival probability p at each time and no limiting age. So a payment at time t is (1 + escalation)^t / per_year.

    Args:
        age: Exact age, in years.
        a: The part of the force of mortality that does not depend on age.
        b: The part that grows with age, at age 0.
        c: The factor by which that part grows each year.
        interest: The effective yearly rate of interest.
        per_year: Payments a year. Default 1.
        in_advance: TRUE pays at the start of each period. Default FALSE, in arrears.
        escalation: The yearly rate at which payments grow, from the valuation date. Default 0.
        term: The most years for which it is paid. Default: for life.

    Source:
        Gillam, Injured Worker Mortality (1993), Exhibit 4.
    """
    _require_force(age, term, a, b, c)
    discount_force = math.log1p(interest) - math.log1p(escalation)

    def decay(times: Array) -> Array:
        return discount_force * times + cumulative_force(age, times, a, b, c)

    # Beyond the last time at which a payment is worth e^-45, the rest is lost in rounding.
    horizons = 2.0 ** np.arange(-4, 40, 0.25)
    matters = np.flatnonzero(decay(horizons) < 45)
    years = min(term, horizons[matters[-1]] * 1.2 if matters.size else 1.0)
    require(
        years * per_year <= MOST_PAYMENTS,
        "The payments do not die away within {} of them: check a, b and c, or give a term or fewer payments a year.",
        MOST_PAYMENTS,
    )
    periods = np.round(years * per_year, 9)
    times = (np.arange(math.ceil(periods)) if in_advance else np.arange(1, math.floor(periods) + 1)) / per_year
    return np.exp(-decay(times)).sum() / per_year
