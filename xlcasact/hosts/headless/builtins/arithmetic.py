"""Excel's mathematical functions."""

import math
from decimal import ROUND_DOWN, ROUND_HALF_UP, ROUND_UP, Context, Decimal
from functools import partial

import numpy as np

from xlcasact.catalogue.errors import ErrorValue
from xlcasact.hosts.headless.builtins.table import builtin, declare_all
from xlcasact.hosts.headless.operators import power
from xlcasact.hosts.headless.values import Matrix, Unvouched, disputed, need, numbers_in, require_size, to_15_digits
from xlcasact.hosts.outcome import Remedy

_WIDE = Context(prec=800)


def rounded(rule: str, number: float, digits: int = 0) -> float:
    """Rounding is of the number's first 15 digits, so that 2.675 goes up as it does on paper."""
    unit = Decimal(1).scaleb(-max(min(digits, 330), -330))
    exact = Decimal(f"{number:.15g}")
    return number if abs(exact) >= unit * 10**15 else float(exact.quantize(unit, rule, _WIDE))


def _multiple(rule: str, number: float, unit: float) -> float:
    return to_15_digits(rounded(rule, number / unit) * unit)


declare_all("", {"PI": lambda: math.pi})
declare_all(
    "n",
    {
        "ABS": abs,
        "SIGN": lambda x: (x > 0) - (x < 0),
        "SQRT": math.sqrt,
        "EXP": math.exp,
        "LN": math.log,
        "LOG10": math.log10,
        "INT": lambda x: rounded(ROUND_DOWN if x > 0 else ROUND_UP, x),
        "SIN": math.sin,
        "COS": math.cos,
        "TAN": math.tan,
        "ASIN": math.asin,
        "ACOS": math.acos,
        "ATAN": math.atan,
        "SINH": math.sinh,
        "COSH": math.cosh,
        "TANH": math.tanh,
        "RADIANS": math.radians,
        "DEGREES": math.degrees,
        "GAMMA": math.gamma,
        "GAMMALN GAMMALN.PRECISE": lambda x: math.lgamma(x) if x > 0 else ErrorValue.NUM,
        "FACT": lambda x: math.gamma(math.floor(x) + 1) if x >= 0 else ErrorValue.NUM,
    },
)
declare_all("nn", {"POWER": power, "QUOTIENT": lambda x, y: rounded(ROUND_DOWN, x / y)})
declare_all(
    "ni",
    {
        "ROUND": partial(rounded, ROUND_HALF_UP),
        "ROUNDUP": partial(rounded, ROUND_UP),
        "ROUNDDOWN": partial(rounded, ROUND_DOWN),
    },
)
declare_all("n|i", {"TRUNC": partial(rounded, ROUND_DOWN)})


@builtin("LOG", "n|n")
def log(number: float, base: float = 10.0) -> float:
    return math.log10(number) / math.log10(base)


@builtin("MOD", "nn")
def mod(number: float, divisor: float) -> float:
    remainder = number % divisor
    if abs(number / divisor) > 1e12 or 0 < min(abs(remainder), abs(divisor - remainder)) < 1e-14 * abs(number):
        raise disputed("MOD is within rounding of a whole multiple")
    return remainder


@builtin("CEILING", "nn")
def ceiling(number: float, unit: float) -> float:
    need(unit >= 0 or number <= 0)
    return _multiple(ROUND_UP if number / unit > 0 else ROUND_DOWN, number, unit) if unit else 0.0


@builtin("FLOOR", "nn")
def floor(number: float, unit: float) -> float:
    need(unit >= 0 or number <= 0)
    return _multiple(ROUND_DOWN if number / unit > 0 else ROUND_UP, number, unit) if number else 0.0


@builtin("MROUND", "nn")
def mround(number: float, unit: float) -> float:
    need(number * unit >= 0)
    return _multiple(ROUND_HALF_UP, number, unit) if unit else 0.0


@builtin("COMBIN", "ii")
def combin(items: int, chosen: int) -> int:
    need(0 <= chosen <= items and min(chosen, items - chosen) < 1100)
    return math.comb(items, chosen)


@builtin("SUMPRODUCT", "a*a")
def sumproduct(*arrays: Matrix) -> float:
    need(len({(array.height, array.width) for array in arrays}) == 1, ErrorValue.VALUE)
    with np.errstate(all="ignore"):
        return math.fsum(np.prod([array.kept(_numbers_or_zero) for array in arrays], axis=0).tolist())


def _numbers_or_zero(array: Matrix) -> np.ndarray:
    numbers = numbers_in(array)
    return np.array(
        numbers if len(numbers) == len(array.cells) else [c if type(c) is float else 0.0 for c in array.cells]
    )


def all_numbers(array: Matrix, square: bool = False) -> np.ndarray:
    need(len(numbers_in(array)) == len(array.cells) and (array.height == array.width or not square), ErrorValue.VALUE)
    return np.reshape(array.cells, (array.height, array.width))


def finite_matrix(array: np.ndarray) -> Matrix:
    need(np.isfinite(array).all())
    return Matrix.of_rows(array.tolist())


@builtin("MMULT", "aa")
def mmult(left: Matrix, right: Matrix) -> Matrix:
    need(left.width == right.height, ErrorValue.VALUE)
    require_size(left.height, right.width)
    with np.errstate(all="ignore"):
        return finite_matrix(all_numbers(left) @ all_numbers(right))


@builtin("MINVERSE", "a")
def minverse(array: Matrix) -> Matrix:
    numbers = all_numbers(array, square=True)
    inverse = np.linalg.inv(numbers)
    if np.linalg.cond(numbers) > 1e13:
        raise Unvouched("MINVERSE has a matrix that is singular but for rounding", Remedy.EXCEL)
    return finite_matrix(inverse)


@builtin("MDETERM", "a")
def mdeterm(array: Matrix) -> float:
    return np.linalg.det(all_numbers(array, square=True))


@builtin("TRANSPOSE", "a")
def transpose(array: Matrix) -> Matrix:
    return array.transposed()
