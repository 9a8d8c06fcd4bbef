"""Bingham's model of one accident year, for a premium of 1.

Premium, expense and the tax on underwriting move at time 0, and losses at year ends. A balance stands at the start of
each year and earns the yield after tax. Flows run from time 0, so they are one longer than balances.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, TypeAlias

import numpy as np

from xlcasact.cashflow.rates import implied_rates
from xlcasact.catalogue import Array, CasactError, require, wrong_kind

Basis: TypeAlias = Literal["reserve", "net", "premium"]

MOST_YEARS = 200
_PATTERN_TOLERANCE = 1e-6


def still_to_come(payments: Array, interest: float = 0.0) -> Array:
    """At the start of each year, the value of the year-end payments from then on.

    Summing from the last year leaves exact zeros once all is paid, where 1 less the paid share would leave a speck.
    """
    values = np.zeros(len(payments) + 1)
    for year in reversed(range(len(payments))):
        values[year] = (payments[year] + values[year + 1]) / (1 + interest)
    return values[:-1]


def changes(balances: Array) -> Array:
    """The flows that set up a balance at time 0 and run it off."""
    return np.diff(balances, prepend=0.0, append=0.0)


def _shares(name: str, pattern: Array) -> Array:
    """A payout pattern without the blanks that follow it."""
    given = pattern[: np.flatnonzero(~np.isnan(pattern))[-1] + 1]
    if np.isnan(given).any():
        raise wrong_kind(f"{name} is blank in year {np.isnan(given).argmax() + 1}; give 0 if nothing is paid then.")
    require(len(given) <= MOST_YEARS, f"{name} runs for {{}} years; the most is {{}}.", len(given), MOST_YEARS)
    require(
        abs(given.sum() - 1) <= _PATTERN_TOLERANCE,
        f"{name} adds to {{}}; it must hold the share paid in each year, and add to 1.",
        given.sum(),
    )
    return given / given.sum()


def paired_patterns(pattern: Array, tax_pattern: Array | None) -> tuple[Array, Array]:
    """The actual payout and the tax law's, checked and brought to one length."""
    actual = _shares("pattern", pattern)
    by_law = actual if tax_pattern is None or np.isnan(tax_pattern).all() else _shares("tax_pattern", tax_pattern)
    years = max(len(actual), len(by_law))
    return np.pad(actual, (0, years - len(actual))), np.pad(by_law, (0, years - len(by_law)))


@dataclass(frozen=True)
class AccidentYear:
    loss_ratio: float
    expense_ratio: float
    pattern: Array
    interest: float
    tax_rate: float
    leverage: float
    basis: Basis
    tax_pattern: Array
    tax_interest: float
    taxed_unearned: float

    @property
    def net_yield(self) -> float:
        return self.interest * (1 - self.tax_rate)

    @property
    def underwriting_income(self) -> float:
        return (1 - self.expense_ratio - self.loss_ratio) * (1 - self.tax_rate)

    def in_first_year(self, amount: float) -> Array:
        return np.pad([amount], (0, len(self.pattern) - 1))

    def present_value(self, yearly: Array) -> float:
        return still_to_come(yearly, self.net_yield)[0]

    @cached_property
    def loss_reserve(self) -> Array:
        return still_to_come(self.loss_ratio * self.pattern)

    @cached_property
    def discount_tax(self) -> Array:
        """Tax paid early because the law discounts the reserve: a negative liability."""
        payments = self.loss_ratio * self.tax_pattern
        return self.tax_rate * (still_to_come(payments, self.tax_interest) - still_to_come(payments))

    @cached_property
    def unearned_tax(self) -> Array:
        return self.in_first_year(-self.tax_rate * self.taxed_unearned)

    @cached_property
    def policyholder_funds(self) -> Array:
        return self.loss_reserve + self.discount_tax + self.unearned_tax

    @cached_property
    def tax_flows(self) -> Array:
        flows = changes(self.discount_tax + self.unearned_tax)
        flows[0] -= self.tax_rate * (1 - self.expense_ratio - self.loss_ratio)
        return flows

    @cached_property
    def underwriting_flows(self) -> Array:
        return np.append(1 - self.expense_ratio, -self.loss_ratio * self.pattern) + self.tax_flows

    @cached_property
    def operating_value(self) -> float:
        """The present value of operating income. Retained earnings are left out, or they would count twice."""
        return self.underwriting_income + self.net_yield * self.present_value(self.policyholder_funds)

    @cached_property
    def surplus(self) -> Array:
        if self.basis == "premium":
            return self.in_first_year(1 / self.leverage)
        require(
            still_to_come(self.pattern) >= -_PATTERN_TOLERANCE,
            "pattern has paid more than the whole by year {}, and surplus cannot follow a negative reserve. Net the "
            'later recoveries against the payments, or use the basis "premium".',
            np.arange(len(self.pattern)),
        )
        return (self.loss_reserve if self.basis == "reserve" else self._net_liabilities()) / self.leverage

    def _net_liabilities(self) -> Array:
        """Funds and retained earnings together, where surplus follows them.

        They then grow at the cost of funds, a rate that balances the underwriting flows. At most one such rate keeps
        them from turning negative.
        """
        flows = self.underwriting_flows
        for cost in implied_rates(flows, np.arange(float(len(flows)))):
            liabilities = still_to_come(-flows[1:], cost)
            if np.all(liabilities >= 0):
                return liabilities
        raise CasactError(
            "Net liabilities are negative in some year, so surplus cannot follow them. That happens where tax is "
            'recovered after the losses are paid. Use the basis "reserve".'
        )

    @cached_property
    def operating_return(self) -> float:
        """What operations add to the yield on surplus."""
        return self.operating_value / self.present_value(self.surplus)

    @cached_property
    def retained_earnings(self) -> Array:
        if self.basis == "premium":
            return self.in_first_year(self.underwriting_income)
        released = self.operating_return * self.surplus - self.net_yield * self.policyholder_funds
        return still_to_come(released, self.net_yield)

    @cached_property
    def assets(self) -> Array:
        return self.policyholder_funds + self.retained_earnings + self.surplus

    @cached_property
    def net_income(self) -> Array:
        return self.in_first_year(self.underwriting_income) + self.net_yield * self.assets

    @cached_property
    def dividends(self) -> Array:
        """Income paid to the shareholder at each year end."""
        return self.net_income if self.basis == "premium" else (self.net_yield + self.operating_return) * self.surplus

    @cached_property
    def shareholder_flows(self) -> Array:
        """As the shareholder sees them: surplus put in is negative."""
        return np.append(0.0, self.dividends) - changes(self.surplus)

    def calendar_return(self, growth: float) -> float:
        """Net income over opening surplus in a book that has long grown at this rate."""
        return still_to_come(self.net_income, growth)[0] / still_to_come(self.surplus, growth)[0]

    def _margin_over(self, target: float) -> float:
        """A value that is zero where the return is `target`, and is a straight line in the loss ratio."""
        if self.basis != "net":
            return self.operating_value - (target - self.net_yield) * self.present_value(self.surplus)
        cost = self.net_yield - (target - self.net_yield) / self.leverage
        require(cost > -1, "target is {}, which no loss ratio can earn at this leverage.", target)
        return self.underwriting_flows[0] + still_to_come(self.underwriting_flows[1:], cost)[0]

    def priced_to(self, target: float) -> "AccidentYear":
        no_loss, whole_loss = (replace(self, loss_ratio=ratio)._margin_over(target) for ratio in (0.0, 1.0))
        require(no_loss > max(whole_loss, 0), "target is {}; no loss ratio above 0 earns exactly that.", target)
        priced = replace(self, loss_ratio=no_loss / (no_loss - whole_loss))
        earned = priced.net_yield + priced.operating_return
        require(np.isclose(earned, target), "target is {}, which this basis cannot earn with these flows.", target)
        return priced
