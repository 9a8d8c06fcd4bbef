"""Excel's operators, on single values."""

import math
import operator
from collections.abc import Callable
from typing import Any

from xlcasact.catalogue.cells import CELL_CHARACTERS
from xlcasact.catalogue.errors import ErrorValue
from xlcasact.hosts.headless.values import (
    Failure,
    Matrix,
    as_matrix,
    compare,
    disputed,
    elementwise,
    need,
    side_by_side,
    to_number,
    to_text,
)


def power(base: float, exponent: float) -> float:
    if base == 0 and exponent <= 0:
        raise Failure(ErrorValue.DIV0 if exponent else ErrorValue.NUM)
    if base < 0 and exponent % 1:
        if abs(1 / exponent % 2 - 1) < 1e-9:
            raise disputed("it takes an odd root of a negative number")
        raise Failure(ErrorValue.NUM)
    return math.pow(base, exponent)


_NUMERIC = frozenset((float, bool))


def _arithmetic(work: Callable[[float, float], float]) -> Callable[[Any, Any], Any]:
    def apply(left: Any, right: Any) -> Any:
        try:
            plain = type(left) in _NUMERIC and type(right) in _NUMERIC
            result = work(left, right) if plain else work(to_number(left), to_number(right))
        except Failure as failure:
            return failure.error
        except ZeroDivisionError:
            return ErrorValue.DIV0
        except OverflowError:
            return ErrorValue.NUM
        return result + 0.0 if result - result == 0 else ErrorValue.NUM

    return apply


def _comparison(*accepted: int) -> Callable[[Any, Any], Any]:
    ordering = (-1 in accepted) != (1 in accepted)

    def apply(left: Any, right: Any) -> Any:
        if right == "" and not ordering and type(left) is not ErrorValue:
            return (left is None or left == "") == (0 in accepted)
        try:
            return compare(left, right, ordering) in accepted
        except Failure as failure:
            return failure.error

    return apply


def _join(left: Any, right: Any) -> Any:
    try:
        text = to_text(left) + to_text(right)
        need(len(text) <= CELL_CHARACTERS, ErrorValue.VALUE)
    except Failure as failure:
        return failure.error
    return text


def _last_sum(left: float, right: float) -> float:
    """Where a formula's last step all but cancels, Excel gives exactly 0."""
    total = left + right
    return 0.0 if abs(total) < 2.0**-50 * abs(left) else total


OPERATORS: dict[str, Callable[[Any, Any], Any]] = {
    "+": _arithmetic(operator.add),
    "-": _arithmetic(operator.sub),
    "*": _arithmetic(operator.mul),
    "/": _arithmetic(operator.truediv),
    "^": _arithmetic(power),
    "&": _join,
    "=": _comparison(0),
    "<>": _comparison(-1, 1),
    "<": _comparison(-1),
    "<=": _comparison(-1, 0),
    ">": _comparison(1),
    ">=": _comparison(0, 1),
    "last +": _arithmetic(_last_sum),
    "last -": _arithmetic(lambda left, right: _last_sum(left, -right)),
}
_ON_PLAIN_NUMBERS = {"+": operator.add, "-": operator.sub, "*": operator.mul}


def _are_plain_and_alike(*sides: Any) -> bool:
    shapes = {(side.height, side.width) for side in sides if type(side) is Matrix}
    return len(shapes) == 1 and all(as_matrix(side).types <= _NUMERIC for side in sides)


def over_arrays(symbol: str, left: Any, right: Any) -> Matrix:
    """An operator across arrays. A template's checks are long arrays of two kinds, which have short ways."""
    if right == "" and symbol in ("=", "<>") and ErrorValue not in left.types:
        equal = symbol == "="
        return Matrix(left.height, left.width, [(cell is None or cell == "") is equal for cell in left.cells])
    if symbol in _ON_PLAIN_NUMBERS and _are_plain_and_alike(left, right):
        height, width, columns = side_by_side((left, right))
        cells = [number + 0.0 for number in map(_ON_PLAIN_NUMBERS[symbol], *columns)]
        if math.isfinite(sum(cells)):
            return Matrix(height, width, cells)
    return elementwise(OPERATORS[symbol], (left, right))
