"""Every rate of interest at which a cash flow has no value."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from xlcasact.cashflow.kinds import TimeList
from xlcasact.catalogue import Array, Number, NumberList, Rate, require, show, worksheet_function
from xlcasact.numerics.solving import find_root

MOST_CHANGES_OF_SIGN = 250
MOST_FLOWS_TIMES_CHANGES = 500_000
# Beyond these forces of interest a double cannot tell the rate from -100% or from infinity.
_FORCES = (-36.0, 700.0)
_NOISE = 8 * np.finfo(float).eps


@dataclass(frozen=True)
class _Flows:
    """Amounts in order of time, as signs and logarithms, so that no rate overflows their value."""

    signs: Array
    logs: Array
    times: Array

    @property
    def turns(self) -> Array:
        return np.flatnonzero(np.diff(self.signs))

    def balance(self, force: float) -> float:
        """The present value over that of the amounts' sizes. It is 0 where only rounding is left."""
        exponents = self.logs - force * self.times
        sizes = np.exp(exponents - exponents.max())
        balance = self.signs @ sizes / sizes.sum()
        return 0.0 if abs(balance) < _NOISE else float(balance)

    def slope(self) -> "_Flows":
        """The derivative of the value as at a time when the sign changes. It has one change of sign fewer."""
        turn = self.turns[0]
        ahead = np.delete(self.times[turn] - self.times, turn)
        signs, logs, times = (np.delete(part, turn) for part in (self.signs, self.logs, self.times))
        return _Flows(signs * np.sign(ahead), logs + np.log(np.abs(ahead)), times)

    def roots(self, edges: list[float]) -> list[float]:
        """The forces at which the value is zero, given that there is at most one between neighboring edges."""
        points = [(edge, self.balance(edge)) for edge in edges]
        crossings = [
            find_root(self.balance, low, high, "The times or amounts are too extreme to find a rate.")
            for (low, before), (high, after) in pairwise(points)
            if before * after < 0
        ]
        return sorted({*crossings, *(edge for edge, balance in points if balance == 0)})


def implied_rates(amounts: Array, times: Array) -> Array:
    """All rates above -100% at which the present value is zero, lowest first.

    By Rolle's theorem the roots of the value are separated by those of its slope. Slopes are taken until no
    change of sign is left, and so no root; then each one's roots bracket those of the one before.
    """
    times, position = np.unique(times, return_inverse=True)
    net = np.bincount(position, amounts)
    paid = np.abs(net) > _NOISE * np.bincount(position, np.abs(amounts))
    require(paid.any(), "The amounts come to zero at every time, so any rate would do.")
    net, times = net[paid], times[paid]
    chain = [_Flows(np.sign(net), np.log(np.abs(net) / np.abs(net).max()), times - times[0])]
    changes = len(chain[0].turns)
    require(
        changes <= MOST_CHANGES_OF_SIGN and (changes <= 1 or changes * len(net) <= MOST_FLOWS_TIMES_CHANGES),
        "The amounts change sign {} times, too often to be sure of one rate. Add them up by quarter or year.",
        changes,
    )
    while len(chain[-1].turns) > 1:
        chain.append(chain[-1].slope())
    forces: list[float] = []
    for flows in reversed(chain):
        forces = flows.roots([_FORCES[0], *forces, _FORCES[1]])
    return np.expm1(forces)


def only_rate(rates: Array, advice: str = "") -> float:
    """The one rate among those found, or the refusal that says why there is not one."""
    require(len(rates) > 0, f"No rate of interest balances these flows.{advice}")
    listed = ", ".join(show(round(rate, 6)) for rate in rates[:5])
    require(len(rates) == 1, f"The rate is not unique: {len(rates)} rates balance these flows ({listed}).{advice}")
    return float(rates[0])


def _rates_for_value(amounts: Array, times: Array, value: float) -> Array:
    return implied_rates(np.append(amounts, -value), np.append(times, 0.0))


@worksheet_function(example="=CASHFLOW_IMPLIED_RATE({500;300;200}, {0.5;1.5;3.25}, 930)")
def cashflow_implied_rate(
    amounts: NumberList, times: TimeList, value: Number = 0.0, low: Rate | None = None, high: Rate = math.inf
) -> float:
    """The effective yearly rate at which amounts paid at any times are worth a given value.

    With no value it is the internal rate of return. It needs no guess, and finds every rate that fits. If there is
    none, or more than one, the result is an error whose reason lists them; IRR and XIRR would silently give one.

    Args:
        amounts: The payments, of either sign.
        times: When each is paid, in years from the valuation date.
        value: What they are worth at time 0, such as their price. Default 0.
        low: Rates below this are ignored. Default: none is.
        high: Rates above this are ignored. Default: none is.

    Source:
        Burville, The Value of Liabilities Is Equal to the Cost of Assets Needed to Offset Them (1989).
    """
    low = -1.0 if low is None else low
    require(low < high, "low is {}; it must be below high, which is {}.", low, high)
    rates = _rates_for_value(amounts, times, value)
    advice = " Check low and high, which choose among rates." if len(rates) else " Check their signs."
    return only_rate(rates[(rates >= low) & (rates <= high)], advice)


@worksheet_function(example="=CASHFLOW_RATE_COUNT({-1600;10000;-10000}, {0;1;2})")
def cashflow_rate_count(amounts: NumberList, times: TimeList, value: Number = 0.0) -> float:
    """How many rates of interest above -100% give amounts a certain value. A rate of return needs exactly 1.

    Test it before CASHFLOW_IMPLIED_RATE, IRR or XIRR. Unlike IFERROR, that lets a fault in the data show.

    Args:
        amounts: The payments, of either sign.
        times: When each is paid, in years from the valuation date.
        value: What they are worth at time 0, such as their price. Default 0.

    Source:
        Bingham, Rate of Return - Policyholder, Company, and Shareholder Perspectives (1993), Table 2.
    """
    return len(_rates_for_value(amounts, times, value))
