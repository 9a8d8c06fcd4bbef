"""Excel's totals, averages, order statistics and regressions."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import Any

from xlcasact.catalogue.errors import ErrorValue
from xlcasact.hosts.headless.builtins.table import builtin, declare_all
from xlcasact.hosts.headless.values import (
    Failure,
    Matrix,
    as_matrix,
    need,
    numbers_in,
    to_15_digits,
    to_number,
    total_of,
)


def gathered(*values: Any) -> list[float]:
    """The numbers of SUM's arguments. Text and logical values count when typed in the formula, and not in a range."""
    if len(values) == 1 and type(values[0]) is Matrix:
        return values[0].kept(numbers_in)
    return [x for value in values for x in (value.kept(numbers_in) if type(value) is Matrix else [to_number(value)])]


def _mean(numbers: list[float]) -> float:
    return math.fsum(numbers) / len(numbers)


def _deviations(numbers: list[float], power: int = 2) -> float:
    mean = _mean(numbers)
    return math.fsum((x - mean) ** power for x in numbers)


def _variance(numbers: list[float], lost: int = 1) -> float:
    return _deviations(numbers) / (len(numbers) - lost)


def _percentile(ordered: list[float], position: float) -> float:
    position = to_15_digits(position)
    need(0 <= position <= len(ordered) - 1)
    below = math.floor(position)
    return ordered[below] + (position - below) * (ordered[math.ceil(position)] - ordered[below])


def _positive(numbers: list[float]) -> list[float]:
    need(numbers and min(numbers) > 0)
    return numbers


def _skew(numbers: list[float]) -> float:
    n = len(numbers)
    return n / ((n - 1) * (n - 2)) * _deviations(numbers, 3) / _variance(numbers) ** 1.5


def _over_numbers(work: Callable[[list[float]], Any]) -> Callable[..., Any]:
    return lambda *values: work(gathered(*values))


_SUMMARIES: dict[str, Callable[[list[float]], Any]] = {
    "SUM": total_of,
    "PRODUCT": lambda numbers: math.prod(numbers) if numbers else 0.0,
    "SUMSQ": lambda numbers: math.fsum(x * x for x in numbers),
    "MIN": partial(min, default=0.0),
    "MAX": partial(max, default=0.0),
    "AVERAGE": _mean,
    "MEDIAN": lambda numbers: _percentile(sorted(numbers), (len(numbers) - 1) / 2),
    "GEOMEAN": lambda numbers: math.exp(_mean([math.log(x) for x in _positive(numbers)])),
    "HARMEAN": lambda numbers: 1 / _mean([1 / x for x in _positive(numbers)]),
    "DEVSQ": lambda numbers: _deviations(numbers) if numbers else ErrorValue.NUM,
    "VAR VAR.S": _variance,
    "VARP VAR.P": partial(_variance, lost=0),
    "STDEV STDEV.S": lambda numbers: math.sqrt(_variance(numbers)),
    "STDEVP STDEV.P": lambda numbers: math.sqrt(_variance(numbers, lost=0)),
    "SKEW": _skew,
}
declare_all("u*u", {names: _over_numbers(work) for names, work in _SUMMARIES.items()})


def _count_of_numbers(array: Matrix) -> int:
    return sum(type(cell) is float for cell in array.cells)


@builtin("COUNT", "u*u")
def count(*values: Any) -> int:
    def typed(value: Any) -> bool:
        try:
            to_number(value)
        except Failure:
            return False
        return True

    return sum(value.kept(_count_of_numbers) if type(value) is Matrix else typed(value) for value in values)


@builtin("COUNTA", "u*u")
def counta(*values: Any) -> int:
    return sum(len(value.cells) - value.cells.count(None) if type(value) is Matrix else 1 for value in values)


def _in_order(array: Matrix) -> list[float]:
    return sorted(numbers_in(array))


def _ordered(value: Any) -> list[float]:
    return as_matrix(value).kept(_in_order)


def _kth(sign: int, values: Any, k: float) -> float:
    need(1 <= k <= len(_ordered(values)))
    return _ordered(values)[math.ceil(to_15_digits(k)) - 1 if sign > 0 else -math.ceil(to_15_digits(k))]


def _inclusive(values: Any, share: float) -> float:
    need(0 <= share <= 1)
    return _percentile(_ordered(values), share * (len(_ordered(values)) - 1))


declare_all(
    "un",
    {
        "SMALL": partial(_kth, 1),
        "LARGE": partial(_kth, -1),
        "PERCENTILE PERCENTILE.INC": _inclusive,
        "PERCENTILE.EXC": lambda values, share: _percentile(_ordered(values), share * (len(_ordered(values)) + 1) - 1),
        "QUARTILE QUARTILE.INC": lambda values, quarter: _inclusive(values, math.floor(quarter) / 4),
    },
)


def _numbers_only_in_order(array: Matrix) -> list[float]:
    return sorted(cell for cell in array.cells if type(cell) is float)


def _rank(share_of_ties: float, number: float, values: Any, rising: bool = False) -> float:
    ordered = as_matrix(values).kept(_numbers_only_in_order)
    first, last = bisect_left(ordered, number), bisect_right(ordered, number)
    need(last > first, ErrorValue.NA)
    return (first if rising else len(ordered) - last) + 1 + share_of_ties * (last - first - 1)


declare_all("nu|b", {"RANK RANK.EQ": partial(_rank, 0), "RANK.AVG": partial(_rank, 0.5)})


@builtin("FREQUENCY", "aa")
def frequency(values: Matrix, bins: Matrix) -> Matrix:
    ordered, tops = _ordered(values), sorted(set(numbers_in(bins)))
    up_to = [0, *(bisect_right(ordered, top) for top in tops)]
    counts = {top: float(b - a) for top, (a, b) in zip(tops, pairwise(up_to), strict=True)}
    column = [*(counts.pop(top, 0.0) for top in numbers_in(bins)), float(len(ordered) - up_to[-1])]
    return Matrix(len(column), 1, column)


class _Pairs:
    """Two ranges' pairs of numbers, and their sums of products about the means."""

    def __init__(self, ys: Matrix, xs: Matrix) -> None:
        numbers_in(ys), numbers_in(xs)
        need(len(ys.cells) == len(xs.cells), ErrorValue.NA)
        self.pairs = [(y, x) for y, x in zip(ys.cells, xs.cells, strict=True) if type(y) is type(x) is float]
        self.n = len(self.pairs)
        ys_kept, xs_kept = [y for y, _ in self.pairs], [x for _, x in self.pairs]
        self.y, self.x, self.yy, self.xx = _mean(ys_kept), _mean(xs_kept), _deviations(ys_kept), _deviations(xs_kept)
        self.xy = math.fsum((y - self.y) * (x - self.x) for y, x in self.pairs)

    def fitted(self, x: float) -> float:
        return self.y + self.xy / self.xx * (x - self.x)


def _over_pairs(work: Callable[[_Pairs], float]) -> Callable[[Matrix, Matrix], float]:
    return lambda ys, xs: work(_Pairs(ys, xs))


_RELATIONS: dict[str, Callable[[_Pairs], float]] = {
    "SLOPE": lambda p: p.xy / p.xx,
    "INTERCEPT": lambda p: p.fitted(0),
    "CORREL PEARSON": lambda p: p.xy / math.sqrt(p.xx * p.yy),
    "RSQ": lambda p: p.xy**2 / (p.xx * p.yy),
    "STEYX": lambda p: math.sqrt(math.fsum((y - p.fitted(x)) ** 2 for y, x in p.pairs) / (p.n - 2)),
    "COVAR COVARIANCE.P": lambda p: p.xy / p.n,
    "COVARIANCE.S": lambda p: p.xy / (p.n - 1),
    "SUMXMY2": lambda p: math.fsum((y - x) ** 2 for y, x in p.pairs),
}
declare_all("aa", {names: _over_pairs(work) for names, work in _RELATIONS.items()})
declare_all("naa", {"FORECAST FORECAST.LINEAR": lambda x, ys, xs: _Pairs(ys, xs).fitted(x)})
