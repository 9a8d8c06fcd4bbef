"""The tables from which a claim is drawn, checked: kinds of case, mortality, wages and remarriage."""

from dataclasses import dataclass

import numpy as np

from xlcasact.catalogue import Array, require, wrong_kind
from xlcasact.life.table import LifeTable

MOST_AGES = 150
MOST_DEPENDANTS = 12
MOST_ROWS = 10_000
MOST_BANDS = 200


@dataclass(frozen=True)
class Cases:
    """The columns of `cases`."""

    weight: Array
    youngest: Array
    oldest: Array
    disabled: Array
    spouse: Array
    children: Array
    child_age: Array
    parents: Array
    wage_row: Array
    offset_share: Array

    @classmethod
    def read(cls, block: Array) -> "Cases":
        if not 4 <= block.shape[1] <= 10:
            raise wrong_kind(
                f"cases has {block.shape[1]} columns; it needs 4 to 10: weight, youngest, oldest, disabled, spouse, "
                "children, child's age, parents, wage row, offset share."
            )
        require(len(block) <= MOST_ROWS, "cases has {} rows; the most is {}.", len(block), MOST_ROWS)
        require(~(block < 0), "cases holds {}; every number in it must be 0 or more.", block)
        if np.isnan(block[:, :3]).any():
            raise wrong_kind("A row of cases is blank in its first three columns: weight, youngest and oldest age.")
        require(0 < block[:, 0].sum() < np.inf, "The weights in cases must add to a number above 0.")
        block = np.pad(block, ((0, 0), (0, 10 - block.shape[1])), constant_values=np.nan)
        defaults = np.array([0, 0, 0, 0, 0, 0, np.nan, 0, 1, 1])
        cases = cls(*np.ascontiguousarray(np.where(np.isnan(block), defaults, block).T))
        cases._check()
        return cases

    def _check(self) -> None:
        reason = "A row of cases runs from age {} to {}; give the youngest first."
        require(self.youngest <= self.oldest, reason, self.youngest, self.oldest)
        for name, flags in (("disabled", self.disabled), ("spouse", self.spouse)):
            require(np.isin(flags, (0, 1)), f"In cases, {name} is {{}}; it must be 1 or 0.", flags)
        for name, counts in (("children", self.children), ("parents", self.parents), ("wage row", self.wage_row)):
            require(counts % 1 == 0, f"In cases, {name} is {{}}; it must be a whole number.", counts)
        dependants = self.children + self.parents
        require(dependants <= MOST_DEPENDANTS, "A case has {} children and parents; the most is 12.", dependants)
        require(
            self.disabled * (self.spouse + dependants) == 0,
            "A row of cases is disabled and has dependants. Only the worker is paid then, so leave them blank.",
        )
        require((self.children == 0) | (self.child_age >= 0), "A row of cases has children and no child's age.")
        require(self.offset_share <= 1, "In cases, the offset share is {}; it must be 1 or less.", self.offset_share)


@dataclass(frozen=True)
class Mortality:
    general: LifeTable
    spouse: LifeTable
    disabled: LifeTable

    @classmethod
    def read(cls, block: Array) -> "Mortality":
        if not 2 <= block.shape[1] <= 4:
            raise wrong_kind(
                f"mortality has {block.shape[1]} columns; it needs ages and rates, and may add a column of rates "
                "for spouses and one for disabled workers."
            )
        require(len(block) <= MOST_AGES, "mortality has {} ages; the most is {}.", len(block), MOST_AGES)
        block = np.pad(block, ((0, 0), (0, 4 - block.shape[1])), constant_values=np.nan)
        block = np.where(np.isnan(block).all(axis=0) & (np.arange(4) > 1), block[:, [1]], block)
        if np.isnan(block).any():
            raise wrong_kind("mortality has a blank. A column that is used needs a rate for every age.")
        ages, rates = block[:, 0], block[:, 1:]
        require((ages >= 0) & (ages % 1 == 0), "mortality has the age {}; ages are whole numbers from 0.", ages)
        require((rates >= 0) & (rates <= 1), "mortality holds {}; a rate of death is from 0 to 1.", rates)
        return cls(*(LifeTable.from_rates(ages, column) for column in rates.T))


def years_lived(table: LifeTable, ages: Array, chances: Array) -> Array:
    """The years until only these shares of the people of these ages are living."""
    birthdays = table.first_age + np.arange(len(table.lives))
    return np.maximum(np.interp(-chances * table.living(ages), -table.lives, birthdays) - ages, 0.0)


class Curves:
    """Several distribution functions, each straight between the same amounts, that are inverted in one search."""

    def __init__(self, amounts: Array, shares: Array) -> None:
        self._shares = (shares + 2 * np.arange(len(shares))[:, None]).ravel()
        self._amounts = np.tile(amounts, len(shares))

    def quantile(self, rows: Array, chances: Array) -> Array:
        return np.interp(chances + 2 * rows, self._shares, self._amounts)


def read_wages(block: Array | None, rows_used: Array) -> Curves:
    """The ratio of a wage to the average, with a curve for each row of weights."""
    if block is None or np.isnan(block).all():
        require(rows_used == 1, "cases uses wage row {}, but no wages are given.", rows_used)
        return Curves(np.ones(2), np.array([[0.0, 1.0]]))
    require(
        (rows_used >= 1) & (rows_used < len(block)),
        "cases uses wage row {}; wages has {} rows of weights under its row of band tops.",
        rows_used,
        len(block) - 1,
    )
    block = block[: int(rows_used.max()) + 1, ~np.isnan(block).all(axis=0)]
    require(len(block) <= MOST_ROWS and block.shape[1] <= MOST_BANDS, "wages may have 10,000 rows and 200 bands.")
    bounds, weights = np.append(0.0, block[0]), np.nan_to_num(block[1:])
    require(np.diff(bounds) > 0, "The first row of wages must give each band's top, rising from above 0.")
    require(weights >= 0, "wages holds the weight {}; it must be 0 or more.", weights)
    running = np.cumsum(np.pad(weights, ((0, 0), (1, 0))), axis=1)
    totals = running[rows_used.astype(int) - 1, -1]
    require((totals > 0) & (totals < np.inf), "cases uses wage row {}, whose weights add to {}.", rows_used, totals)
    return Curves(bounds, np.nan_to_num(running / running[:, -1:]))


def read_remarriage(block: Array | None, youngest: float) -> Curves | None:
    """The years until a spouse remarries, with a curve for each whole age at the death."""
    if block is None or np.isnan(block).all():
        return None
    filled = ~np.isnan(block)
    block = block[filled.any(axis=1), : np.flatnonzero(filled.any(axis=0))[-1] + 1]
    if block.shape[1] < 2 or np.isnan(block).any():
        raise wrong_kind("remarriage needs a column of ages and one or more of rates, with no blank among them.")
    ages, rates = block[:, 0], block[:, 1:]
    require(np.diff(ages) > 0, "The ages in remarriage go from {} to {}; they must rise.", ages[:-1], ages[1:])
    require(ages[0] <= youngest // 1, "remarriage starts at age {}, and a spouse may be {}.", ages[0], youngest)
    require((rates >= 0) & (rates <= 1), "remarriage holds {}; a yearly rate is from 0 to 1.", rates)
    years = np.arange(MOST_AGES)
    column = np.minimum(years, rates.shape[1] - 1)
    # Past the select period, each further year is one age further down the last column.
    row = np.searchsorted(ages, np.arange(2 * MOST_AGES)[:, None] + years - column, side="right") - 1
    remarried = 1 - np.cumprod(1 - rates[np.maximum(row, 0), column], axis=1)
    # Those who never remarry get a time beyond every lifetime.
    return Curves(np.arange(MOST_AGES + 2.0), np.pad(remarried, ((0, 0), (1, 1)), constant_values=((0, 0), (0, 1))))
