"""Medical benefits in retirement: their trend, their value, and their funding from the age of entry."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from xlcasact.catalogue import (
    Array,
    Each,
    EachWhole,
    FractionList,
    NonNegative,
    NonNegativeList,
    Rate,
    Series,
    WholeList,
    require,
    worksheet_function,
)
from xlcasact.life.table import LifeTable

MOST_YEARS = 200
MOST_CELLS = 20_000


@worksheet_function(example="=LIFE_COST_INDEX({0;1;2;3;10;60}, 0.09, 0.02)")
def life_cost_index(
    years: EachWhole,
    trend: Rate,
    slowing: NonNegative = 0.0,
    floor: Rate = 0.0,
    method: Literal["simple", "compound"] = "simple",
) -> Each:
    """The cost level after some years, where the yearly increase slows by equal steps. It is 1 at year 0.

    The increase in year n is trend x (1 - slowing x (n - 1)), until it comes down to the floor. Latimer's increases
    are simple: each is a share of the first year's cost. He has no floor, so his costs fall in the end.

    Args:
        years: Whole years from the base year, up to 200.
        trend: The first year's increase.
        slowing: The yearly fall in the increase, as a share of the first increase. Default 0.
        floor: The increase at which the slowing stops. Default 0, so that costs level off.
        method: "simple" (default) adds the increases; "compound" applies each to the cost of the year before.

    Source:
        Latimer, Costs of Hospital Benefits for Retired Employees (1961).
    """
    require(years <= MOST_YEARS, "years is {}; it must be at most {}, counted from the base year.", years, MOST_YEARS)
    require(slowing == 0 or trend >= floor, "trend is {}, so it cannot slow to a floor of {}.", trend, floor)
    increases = np.maximum(trend * (1 - slowing * np.arange(years.max())), min(floor, trend))
    levels = np.cumprod(1 + increases) if method == "compound" else 1 + np.cumsum(increases)
    index = np.append(1.0, levels)[years.astype(int)]
    require(index >= 0, "The cost falls below zero by year {}. Raise the trend or the floor.", years)
    return index


@dataclass(frozen=True)
class _Plan:
    """A benefit's costs and the assumptions that value it. Costs and contributions fall at mid-year."""

    ages: Array
    mortality: Array
    costs: Array
    interest: float
    cost_index: Array | None
    withdrawal: Array | float

    def __post_init__(self) -> None:
        require(len(self.ages) <= MOST_YEARS, "ages has {} rows; the most is {}.", len(self.ages), MOST_YEARS)
        if self.cost_index is not None:
            require(self.cost_index >= 0, "cost_index holds {}; a cost level cannot be negative.", self.cost_index)

    def members(self, retirement_age: float) -> LifeTable:
        """Those still in the plan: they leave by death and, until they retire, by withdrawal."""
        staying = (1 - self.mortality) * (1 - self.withdrawal * (self.ages < retirement_age))
        return LifeTable.from_rates(self.ages, 1 - staying)

    def yearly_values(self, members: LifeTable, age: float) -> Array:
        """The value at `age` of 1 paid to a member in the middle of each year to come."""
        middles = np.arange(members.years_ahead(age)) + 0.5
        survival = members.survival(age, middles)
        return (survival * (1 + self.interest) ** -middles)[survival > 0]

    def benefit_value(self, age: float, retirement_age: float) -> float:
        require(retirement_age <= self.ages[-1], "retirement_age is {}, beyond the table's last age.", retirement_age)
        values = self.yearly_values(self.members(retirement_age), age)
        if self.cost_index is not None:
            require(
                len(self.cost_index) >= len(values),
                "cost_index has {} years; at age {} the table needs {}.",
                len(self.cost_index),
                age,
                len(values),
            )
            values = values * self.cost_index[: len(values)]
        return np.sum(values * (self.costs * (self.ages >= retirement_age))[self.ages >= age][: len(values)])

    def funding(self, age: float, entry_age: float, retirement_age: float, growth: float) -> list[float]:
        benefits = self.benefit_value(age, retirement_age)
        if age >= retirement_age:
            return [benefits, 0.0, 0.0, benefits]
        require(entry_age >= self.ages[0], "entry_age is {}; the table starts at {}.", entry_age, self.ages[0])
        members = self.members(retirement_age)
        career = self.yearly_values(members, entry_age)[: int(retirement_age - entry_age)]
        served = int(age - entry_age)
        career = career * (1 + growth) ** (np.arange(len(career)) - served)
        to_come = career[served:].sum()
        annuity = to_come * (1 + self.interest) ** served * members.living(entry_age) / members.living(age)
        unearned = benefits * to_come / career.sum()
        return [benefits, unearned / annuity, annuity, benefits - unearned]


def _distinct(*columns: Array) -> tuple[Array, Array]:
    """A census repeats few combinations of ages, so each is valued once."""
    cells, position = np.unique(np.column_stack(columns), axis=0, return_inverse=True)
    require(len(cells) <= MOST_CELLS, "There are {} combinations of ages; the most is {}.", len(cells), MOST_CELLS)
    return cells, position.ravel()


@worksheet_function(
    example="=LIFE_RETIREE_COST({63;65}, 65, {63;64;65;66;67}, {0.1;0.2;0.3;0.5;1}, {0;0;900;950;990}, 0.04)",
    apart=["cost_index"],
)
def life_retiree_cost(
    age: EachWhole,
    retirement_age: EachWhole,
    ages: WholeList,
    mortality: FractionList,
    costs: NonNegativeList,
    interest: Rate,
    cost_index: Series | None = None,
    withdrawal: FractionList = 0.0,
) -> Each:
    """Present value of one life's medical costs from retirement until death.

    Each year's cost is that for the age, times that year's index. It falls at mid-year, and is paid for those then
    living. To cover a spouse while the retiree lives, add the spouse's cost times the share married at each age.

    Args:
        age: The present age, in whole years.
        retirement_age: The age at which benefits start. At or below age, they have started.
        ages: The table's ages: whole years, one after another.
        mortality: The chance of death within a year at each of those ages. The last must be 1.
        costs: A year's cost at each of those ages, at an index of 1. Give 0, not a blank, where there is none.
        interest: The effective yearly rate of interest.
        cost_index: What multiplies costs in the coming year and in each after it, as from LIFE_COST_INDEX. Default 1.
        withdrawal: The chance at each age that a survivor leaves before retirement, with no benefit. Default 0.

    Source:
        Latimer, Costs of Hospital Benefits for Retired Employees (1961).
    """
    plan = _Plan(ages, mortality, costs, interest, cost_index, withdrawal)
    cells, position = _distinct(age, retirement_age)
    return np.array([plan.benefit_value(*cell) for cell in cells])[position]


@worksheet_function(
    example="=LIFE_ENTRY_AGE_FUNDING(64, 63, 65, {63;64;65;66;67}, {0.1;0.2;0.3;0.5;1}, {0;0;900;950;990}, 0.04)",
    apart=["cost_index"],
)
def life_entry_age_funding(
    age: EachWhole,
    entry_age: EachWhole,
    retirement_age: EachWhole,
    ages: WholeList,
    mortality: FractionList,
    costs: NonNegativeList,
    interest: Rate,
    cost_index: Series | None = None,
    withdrawal: FractionList = 0.0,
    growth: Rate = 0.0,
) -> Each:
    """The entry-age normal valuation of one employee's retiree benefits, which LIFE_RETIREE_COST values.

    The normal cost, paid at the middle of each year from entry to retirement, would fund the benefits exactly. The past
    service cost is what the normal costs still to come leave unfunded. For a retiree that is the whole value.

    Args:
        age: The present age, in whole years.
        entry_age: The age at which service began.
        retirement_age: The age at which contributions stop and benefits start.
        ages: The table's ages, one after another from the age of entry or before.
        mortality: The yearly chance of death at each age. The last must be 1.
        costs: A year's benefit at each age, at an index of 1. Give 0, not a blank, where there is none.
        interest: The effective yearly rate of interest.
        cost_index: The cost level of the coming year and of each after it. Default 1.
        withdrawal: The chance at each age that a survivor leaves service. Default 0.
        growth: The yearly rise in the normal cost: that of pay, for a level share of pay. Default 0.

    Columns:
        benefit_value: The present value of the benefits.
        normal_cost: The coming year's normal cost.
        contribution_annuity: The present value of the normal costs to come, for each 1 of the coming year's.
        past_service_cost: The benefit value, less normal cost times annuity: the accrued liability.

    Source:
        Latimer, Costs of Hospital Benefits for Retired Employees (1961).
    """
    require(entry_age <= age, "entry_age is {}; it cannot be above age, which is {}.", entry_age, age)
    plan = _Plan(ages, mortality, costs, interest, cost_index, withdrawal)
    cells, position = _distinct(age, entry_age, retirement_age)
    return np.array([plan.funding(now, entry, retirement, growth) for now, entry, retirement in cells])[position]
