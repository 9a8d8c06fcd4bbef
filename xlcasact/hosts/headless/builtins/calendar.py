"""Excel's date functions, in the workbook's date system."""

import math
from calendar import monthrange
from datetime import date, timedelta
from functools import partial

from xlcasact.catalogue.spelling import DAYS_FROM_1900_TO_1904, EPOCH, serial
from xlcasact.hosts.headless.builtins.table import Call, builtin
from xlcasact.hosts.headless.embedded import library_call
from xlcasact.hosts.headless.values import disputed, need

_EARLY = "it uses a date before March 1900, or a blank as a date"


def _shift(call: Call) -> int:
    return DAYS_FROM_1900_TO_1904 * call.context.store.book.date1904


def as_date(call: Call, number: float) -> date:
    need(number >= 0)
    if number + _shift(call) < 61:
        raise disputed(_EARLY)
    return (EPOCH + timedelta(days=math.floor(number) + _shift(call))).date()


def _as_number(call: Call, day: date) -> float:
    number = serial(day) - _shift(call)
    as_date(call, number)
    return number


def _first_of(year: int, month: int) -> date:
    years, month = divmod(month - 1, 12)
    return date(year + years, month + 1, 1)


@builtin("DATE", "iii", sees_call=True)
def date_(call: Call, year: int, month: int, day: int) -> float:
    if 0 <= year < 1900:
        raise disputed(_EARLY)
    return _as_number(call, _first_of(year, month) + timedelta(days=day - 1))


def _months_later(to_the_end: bool, call: Call, number: float, months: int) -> float:
    start = as_date(call, number)
    first = _first_of(start.year, start.month + months)
    days = monthrange(first.year, first.month)[1]
    return _as_number(call, first.replace(day=days if to_the_end else min(start.day, days)))


builtin("EDATE", "ni", sees_call=True)(partial(_months_later, False))
builtin("EOMONTH", "ni", sees_call=True)(partial(_months_later, True))
builtin("YEAR", "n", sees_call=True)(lambda call, number: as_date(call, number).year)
builtin("MONTH", "n", sees_call=True)(lambda call, number: as_date(call, number).month)
builtin("DAY", "n", sees_call=True)(lambda call, number: as_date(call, number).day)
builtin("DAYS", "nn", sees_call=True)(lambda call, end, start: (as_date(call, end) - as_date(call, start)).days)
builtin("TODAY", "", sees_call=True)(lambda call: _as_number(call, date.today()))


@builtin("WEEKDAY", "n|i", sees_call=True)
def weekday(call: Call, number: float, numbering: int = 1) -> float:
    return library_call("WEEKDAY", (serial(as_date(call, number)), numbering))


@builtin("YEARFRAC", "nn|i", sees_call=True)
def yearfrac(call: Call, start: float, end: float, basis: int = 0) -> float:
    need(0 <= basis <= 4)
    first, last = sorted((as_date(call, start), as_date(call, end)))
    if basis != 1:
        return library_call("YEARFRAC", (serial(first), serial(last), basis))
    # Actual/actual: within a year the divisor is 366 only if a leap day can count; beyond, it is the years' average.
    years = range(first.year, last.year + 1)
    leap_days = [date(year, 2, 29) for year in years if monthrange(year, 2)[1] == 29]
    if len(years) == 2 and (last.month, last.day) <= (first.month, first.day):
        return (last - first).days / (365 + any(first <= day <= last for day in leap_days))
    return (last - first).days / (365 + len(leap_days) / len(years))
