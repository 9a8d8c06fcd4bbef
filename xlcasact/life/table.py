"""A mortality table by whole ages, and annuities on it."""

import math
from dataclasses import dataclass

import numpy as np

from xlcasact.catalogue import (
    Array,
    Count,
    Flag,
    FractionList,
    NonNegative,
    Rate,
    WholeList,
    require,
    worksheet_function,
)
from xlcasact.life.makeham import MOST_PAYMENTS


@dataclass(frozen=True)
class LifeTable:
    """The number living at each birthday from `first_age`. Deaths are spread evenly between birthdays."""

    first_age: float
    lives: Array

    @classmethod
    def from_rates(cls, ages: Array, mortality: Array) -> "LifeTable":
        require(
            np.diff(ages) == 1, "ages goes from {} to {}; give a rate for every age, in order.", ages[:-1], ages[1:]
        )
        return cls(ages[0], np.cumprod(np.append(1.0, 1 - mortality)))

    @property
    def end(self) -> float:
        """The age at which the table's last year ends."""
        return self.first_age + len(self.lives) - 1

    def living(self, age: Array | float) -> Array:
        return np.asarray(np.interp(age - self.first_age, np.arange(len(self.lives)), self.lives))

    def years_ahead(self, age: float, term: float = math.inf) -> float:
        """The years from `age` to the end of the term or of life. The table must cover them."""
        require(age >= self.first_age, "age is {}; the table starts at {}.", age, self.first_age)
        require(age < self.end and self.living(age) > 0, "age is {}; nobody in the table lives beyond it.", age)
        require(
            self.lives[-1] == 0 or age + term <= self.end + 1e-9,
            "The table stops at age {} with some still living. Extend it, or close it with a rate of 1.",
            self.end,
        )
        return min(term, self.end - age)

    def survival(self, age: float, times: Array) -> Array:
        return self.living(age + times) / self.living(age)


@worksheet_function(example="=LIFE_ANNUITY(96, {96;97;98;99;100}, {0.3;0.35;0.4;0.5;1}, 0.05, 12)")
def life_annuity(
    age: NonNegative,
    ages: WholeList,
    mortality: FractionList,
    interest: Rate,
    per_year: Count = 1,
    in_advance: Flag = False,
    escalation: Rate = 0.0,
    term: NonNegative = math.inf,
) -> float:
    """Present value of 1 a year, paid while a life survives under a mortality table.

    The sum over payment times t of ((1 + escalation) / (1 + interest))^t p(age, t) / per_year. Deaths are spread
    evenly within each year of age. The table must end with a rate of 1, unless the term ends within it.

    Args:
        age: Exact age, in years.
        ages: The table's ages: whole years, one after another.
        mortality: The chance of death within a year at each of those ages, q. From numbers living, q is 1 less
            the next number over this one.
        interest: The effective yearly rate of interest.
        per_year: Payments a year. Default 1.
        in_advance: TRUE pays at the start of each period. Default FALSE, in arrears.
        escalation: The yearly rate at which payments grow, from the valuation date. Default 0.
        term: The most years for which it is paid. Default: for life.

    Source:
        Venter and Gillam, Simulating Serious Workers' Compensation Claims (1986).
    """
    table = LifeTable.from_rates(ages, mortality)
    years = table.years_ahead(age, term)
    require(years * per_year <= MOST_PAYMENTS, "per_year is {}, which makes over {} payments.", per_year, MOST_PAYMENTS)
    periods = round(years * per_year, 9)
    times = (np.arange(math.ceil(periods)) if in_advance else np.arange(math.floor(periods)) + 1) / per_year
    return np.sum(table.survival(age, times) * ((1 + escalation) / (1 + interest)) ** times) / per_year
