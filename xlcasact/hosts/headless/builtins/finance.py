"""Excel's financial functions."""

import math
from functools import partial
from itertools import pairwise
from typing import Any

from xlcasact.catalogue.errors import CasactError, ErrorValue
from xlcasact.hosts.headless.builtins.statistics import gathered
from xlcasact.hosts.headless.builtins.table import builtin
from xlcasact.hosts.headless.embedded import library_call
from xlcasact.hosts.headless.values import Matrix, Unvouched, disputed, need, numbers_in
from xlcasact.hosts.outcome import Remedy
from xlcasact.numerics.solving import find_root


def _from_library(name: str, *numbers: float) -> float:
    return library_call(name, numbers)


for _name, _signature in {
    "PV": "nnn|nn",
    "FV": "nnn|nn",
    "PMT": "nnn|nn",
    "NPER": "nnn|nn",
    "EFFECT": "ni",
    "NOMINAL": "ni",
}.items():
    builtin(_name, _signature)(partial(_from_library, _name))


def _present_value(rate: float, amounts: list[float], times: Any) -> float:
    return math.fsum(amount / math.pow(1 + rate, time) for amount, time in zip(amounts, times, strict=True))


def _only_rate(amounts: list[float], times: list[float]) -> float:
    """The rate of return of flows that change sign once. With more changes, Excel's answer depends on its search."""
    signs = [amount > 0 for _, amount in sorted(zip(times, amounts, strict=True)) if amount]
    changes = sum(a != b for a, b in pairwise(signs))
    need(changes)
    try:
        if changes == 1:
            # Over many periods the widest range of rates would overflow.
            span = max(times) / 200
            low, high = (-0.6, 10.0) if span <= 1 else (0.4 ** (1 / span) - 1, 11 ** (1 / span) - 1)
            return find_root(lambda rate: _present_value(rate, amounts, times), low, high, "")
    except (CasactError, ArithmeticError):
        pass
    raise Unvouched("it seeks a rate of return that is extreme or may not be unique", Remedy.EXCEL)


def _dated(amounts: Matrix, dates: Matrix) -> tuple[list[float], list[float]]:
    flows, days = numbers_in(amounts), [math.floor(day) for day in numbers_in(dates)]
    if len(flows) < len(amounts.cells) or len(days) < len(dates.cells):
        raise disputed("it has blanks or text among dated cash flows")
    need(len(flows) == len(days) and min(days) == days[0])
    return flows, [(day - days[0]) / 365 for day in days]


@builtin("NPV", "nu*u")
def npv(rate: float, *values: Any) -> float:
    amounts = gathered(*values)
    return _present_value(rate, amounts, range(1, len(amounts) + 1))


@builtin("IRR", "a|n")
def irr(values: Matrix, guess: float = 0.1) -> float:
    amounts = numbers_in(values)
    return _only_rate(amounts, list(map(float, range(len(amounts)))))


@builtin("RATE", "nnn|nnn")
def rate(
    periods: float, payment: float, present: float, future: float = 0, at_start: float = 0, *guess: float
) -> float:
    if periods % 1 or not 1 <= periods <= 1200:
        raise Unvouched("it gives RATE a number of periods that is not whole, or not from 1 to 1,200")
    amounts = [present + payment * bool(at_start), *[payment] * (int(periods) - 1), future + payment * (not at_start)]
    return _only_rate(amounts, list(map(float, range(len(amounts)))))


@builtin("XNPV", "naa")
def xnpv(rate: float, amounts: Matrix, dates: Matrix) -> float:
    need(rate > -1, ErrorValue.NUM)
    return _present_value(rate, *_dated(amounts, dates))


@builtin("XIRR", "aa|n")
def xirr(amounts: Matrix, dates: Matrix, guess: float = 0.1) -> float:
    return _only_rate(*_dated(amounts, dates))
