"""What the benefit rules pay on drawn claims."""

import numpy as np

from xlcasact.catalogue import Array, require
from xlcasact.life.compensation.claims import Claims
from xlcasact.life.compensation.streams import Accidents, Stream, capped
from xlcasact.life.compensation.terms import Terms

WEEKS_A_YEAR = 52


def _weekly(terms: Terms, rate: Array | float, wage: Array) -> Array:
    return np.where(rate > 0, np.clip(rate * wage, terms.weekly_minimum, terms.weekly_maximum), 0.0)


def weekly_benefit(claims: Claims, terms: Terms, time: Array | float) -> Array:
    """Each claim's weekly benefit just after this time, before escalation."""
    claimant, paid = time < claims.claimant_years, time < claims.dependant_years
    children = (paid & claims.is_child).sum(axis=0, dtype=np.int8)
    parents = paid.sum(axis=0, dtype=np.int8) - children
    first_orphan = ~claimant & (children > 0)
    family_rate = (
        (terms.spouse_rate or 0.0) * claimant
        + (terms.orphan_rate or 0.0) * first_orphan
        + (terms.child_rate or 0.0) * (children - first_orphan)
        + (terms.parent_rate or 0.0) * parents
    )
    worker_rate = (terms.disabled_rate or 0.0) * claimant
    rate = np.where(claims.disabled, worker_rate, np.minimum(family_rate, terms.family_maximum_rate))
    benefit = _weekly(terms, rate, claims.wage)
    if not terms.offset_rate:
        return benefit
    in_ages = (time >= terms.offset_from_age - claims.age) & (time < terms.offset_to_age - claims.age)
    return np.maximum(benefit - terms.offset_rate * claims.wage * (claimant & claims.has_offset & in_ages), 0.0)


def _indemnity(claims: Claims, terms: Terms, discounts: Array) -> tuple[Stream, Stream]:
    """A benefit changes only when someone stops being paid, or the offset starts or ends.

    So it is a sum of level pensions, one that ends at each of those moments and pays the drop in the benefit there.
    """
    most_years = np.where(claims.disabled, terms.disabled_maximum_years, terms.fatal_maximum_years)
    moments = [claims.claimant_years, *claims.dependant_years]
    if terms.offset_rate:
        ages = [age for age in (terms.offset_from_age, terms.offset_to_age) if 0 < age < np.inf]
        moments += [np.clip(age - claims.age, 0, claims.claimant_years) for age in ages]
    ends = np.minimum(np.sort(moments, axis=0), most_years)
    levels = WEEKS_A_YEAR * np.array([weekly_benefit(claims, terms, time) for time in (0.0, *ends[:-1])])
    pensions = -np.diff(levels, axis=0, append=0.0)

    alone = WEEKS_A_YEAR * _weekly(terms, min(terms.spouse_rate or 0.0, terms.family_maximum_rate), claims.wage)
    award = terms.remarriage_award * alone * (claims.remarries & (claims.claimant_years < most_years))
    rising, award_year = (1 + terms.escalation) ** np.arange(len(discounts)), claims.claimant_years.astype(int)
    paid, discounted = (Stream.of(yearly, pensions, ends, award, award_year) for yearly in (rising, rising * discounts))
    maximum = np.where(claims.disabled, terms.disabled_maximum_total, terms.fatal_maximum_total)
    return capped(paid, discounted, discounts, maximum)


def _medical(claims: Claims, terms: Terms, yearly: Array) -> Stream:
    spread = claims.medical * claims.disabled * (1 - terms.medical_at_once)
    years = np.maximum(claims.claimant_years, 1.0)[None]
    return Stream.of(yearly, spread / years, years, claims.medical - spread, np.zeros(len(spread), dtype=int))


def pay(claims: Claims, terms: Terms, accident: Array, interest: float = 0.0) -> Accidents:
    """The indemnity and then the medical costs of claims. Each year's payments are discounted from its middle."""
    years = max(claims.claimant_years.max(), claims.dependant_years.max(initial=1.0))
    discounts = (1 + interest) ** -(np.arange(int(years) + 1) + 0.5)
    paid, discounted = _indemnity(claims, terms, discounts)
    medical, discounted_medical = (_medical(claims, terms, yearly) for yearly in (np.ones(len(discounts)), discounts))
    accidents = Accidents([paid, medical], [discounted, discounted_medical], discounts, accident)
    require(
        np.isfinite(accidents.totals + accidents.present_values),
        "The payments overflow. Check the escalation, the interest and the amounts in terms.",
    )
    return accidents
