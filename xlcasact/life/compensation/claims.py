"""Drawing claims: who is paid, on what wage, and for how long."""

from dataclasses import dataclass

import numpy as np
import scipy

from xlcasact.catalogue import Array, Mask, require
from xlcasact.distributions import Distribution
from xlcasact.life.compensation.tables import MOST_AGES, Cases, Mortality, read_remarriage, read_wages, years_lived
from xlcasact.life.compensation.terms import Terms
from xlcasact.life.table import LifeTable

# Each claim takes a row of uniform numbers: these, then one for each child or parent. A change of terms
# therefore meets the same people, and its effect is not lost in sampling error.
CASE, AGE, WAGE, LIFE, REMARRIAGE, CHILD_AGE, OFFSET, MEDICAL, FIRST_DEPENDANT = range(9)


@dataclass(frozen=True)
class Claims:
    """An element for each claim. The claimant is the disabled worker or the spouse, and times are in years."""

    case: Array
    age: Array
    wage: Array
    disabled: Mask
    claimant_years: Array
    remarries: Mask
    has_offset: Mask
    medical: Array
    # A row for each place in the household: the children first, then the parents.
    dependant_years: Array
    is_child: Mask


def _require_covered(table: LifeTable, who: str, youngest: Array, oldest: Array) -> None:
    require(table.lives[-1] == 0, "mortality stops at age {} with some living. Close it with a rate of 1.", table.end)
    require(
        youngest >= table.first_age, f"mortality starts at age {{}}, and {who} may be {{}}.", table.first_age, youngest
    )
    require(table.living(oldest) > 0, f"Nobody in mortality lives beyond age {{}}, which {who} may be.", oldest)


class Population:
    """The people who may claim, and the terms on which they are paid."""

    def __init__(
        self, cases: Array, terms: Terms, mortality: Array, wages: Array | None, remarriage: Array | None
    ) -> None:
        self.cases, self.terms, self.mortality = Cases.read(cases), terms, Mortality.read(mortality)
        self._check()
        self.wages = read_wages(wages, self.cases.wage_row)
        spouse_ages = self.cases.youngest[self.cases.spouse == 1]
        self.remarriage = read_remarriage(remarriage, spouse_ages.min()) if len(spouse_ages) else None
        self.places = int((self.cases.children + self.cases.parents).max())

    def _check(self) -> None:
        cases, terms, tables = self.cases, self.terms, self.mortality
        require(cases.oldest < MOST_AGES, "cases has the age {}; it must be below {}.", cases.oldest, MOST_AGES)
        terms.require_given("average_wage", "every case")
        for rate, who, table, counts, gap in (
            ("disabled_rate", "a disabled worker", tables.disabled, cases.disabled, 0.0),
            ("spouse_rate", "a spouse", tables.spouse, cases.spouse, 0.0),
            ("parent_rate", "a parent", tables.general, cases.parents, terms.parent_age_gap),
        ):
            if counts.any():
                terms.require_given(rate, who)
                _require_covered(table, who, cases.youngest[counts > 0] + gap, cases.oldest[counts > 0] + gap)
        if cases.children.any():
            terms.require_given("child_rate", "a child")
            terms.require_given("orphan_rate", "a child, who may outlast the spouse's benefit")
            _require_covered(tables.general, "a child", np.zeros(1), np.array([terms.majority_age]))

    def draw(self, generator: np.random.Generator, size: int) -> Claims:
        cases, terms = self.cases, self.terms
        chances = np.ascontiguousarray(generator.random((size, FIRST_DEPENDANT + self.places)).T)
        running = np.cumsum(cases.weight)
        case = np.searchsorted(running / running[-1], chances[CASE], side="right")
        age = cases.youngest[case] + chances[AGE] * (cases.oldest - cases.youngest)[case]
        wage = terms.average_wage * terms.wage_load * self.wages.quantile(cases.wage_row[case] - 1, chances[WAGE])
        disabled = cases.disabled[case] == 1
        workers, spouses = np.flatnonzero(disabled), np.flatnonzero(cases.spouse[case])

        years, remarries = np.zeros(size), np.zeros(size, dtype=bool)
        for who, table in ((workers, self.mortality.disabled), (spouses, self.mortality.spouse)):
            years[who] = years_lived(table, age[who], chances[LIFE][who])
        if self.remarriage is not None:
            single = self.remarriage.quantile(np.floor(age[spouses]), chances[REMARRIAGE][spouses])
            remarries[spouses] = single < years[spouses]
            years[spouses] = np.minimum(single, years[spouses])

        medical = np.full(size, terms.fatal_medical)
        medical[workers] = self._disabled_medical(age[workers], chances[MEDICAL][workers])
        has_offset = chances[OFFSET] < cases.offset_share[case]
        return Claims(
            case, age, wage, disabled, years, remarries, has_offset, medical, *self._dependants(case, age, chances)
        )

    def _disabled_medical(self, age: Array, chances: Array) -> Array:
        cost = self.terms.disabled_medical
        at_pivot = cost.quantile(chances) if isinstance(cost, Distribution) and len(chances) else cost
        return np.exp((self.terms.medical_pivot_age - age) / self.terms.medical_age_scale) * at_pivot

    def _dependants(self, case: Array, age: Array, chances: Array) -> tuple[Array, Mask]:
        cases, terms, table = self.cases, self.terms, self.mortality.general
        children, parents = cases.children[case], cases.parents[case]
        child_age, families = np.zeros(len(case)), np.flatnonzero(children)
        normal = scipy.special.ndtri(np.maximum(chances[CHILD_AGE][families], 1e-300))
        drawn = cases.child_age[case[families]] * (1 + terms.child_age_cv * normal)
        child_age[families] = np.clip(drawn, 0, terms.majority_age)

        places = np.arange(self.places)[:, None]
        is_child, years = places < children, np.zeros((self.places, len(case)))
        for place, lives in enumerate(chances[FIRST_DEPENDANT:]):
            who = np.flatnonzero(is_child[place])
            lived = years_lived(table, child_age[who], lives[who])
            years[place, who] = np.minimum(lived, terms.majority_age - child_age[who])
            who = np.flatnonzero(~is_child[place] & (place < children + parents))
            years[place, who] = years_lived(table, age[who] + terms.parent_age_gap, lives[who])
        return years, is_child
