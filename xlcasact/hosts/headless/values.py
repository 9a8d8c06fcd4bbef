"""The values of formulas, and Excel's rules for converting and comparing them."""

import math
import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Any, TypeVar

from xlcasact.catalogue.cells import Cell, Grid
from xlcasact.catalogue.errors import ErrorValue, show
from xlcasact.catalogue.spelling import read_number
from xlcasact.hosts.outcome import Remedy

MOST_CELLS_IN_A_VALUE = 5_000_000

Kept = TypeVar("Kept")


class Failure(Exception):
    """The result is this error value."""

    def __init__(self, error: ErrorValue) -> None:
        self.error = error


class Unvouched(Exception):
    """The engine cannot vouch for Excel's result."""

    def __init__(self, reason: str, remedy: Remedy = Remedy.CALC) -> None:
        self.reason, self.remedy = reason, remedy


def disputed(reason: str) -> Unvouched:
    """For a case that Excel and Calc do not treat alike."""
    return Unvouched(f"{reason}, on which spreadsheets differ", Remedy.EXCEL)


def need(holds: object, error: ErrorValue = ErrorValue.NUM) -> None:
    if not holds:
        raise Failure(error)


class Matrix:
    """An array's cells, row by row. It never changes, so what is worked out from it can be kept."""

    __slots__ = ("_kept", "cells", "height", "width")

    def __init__(self, height: int, width: int, cells: list[Any]) -> None:
        self.height, self.width, self.cells = height, width, cells
        self._kept: dict[Any, Any] = {}

    @classmethod
    def of_rows(cls, rows: Sequence[Sequence[Any]]) -> "Matrix":
        return cls(len(rows), len(rows[0]), [cell for row in rows for cell in row])

    def rows(self) -> Grid:
        return [self.cells[start : start + self.width] for start in range(0, len(self.cells), self.width)]

    def transposed(self) -> "Matrix":
        return Matrix.of_rows([self.cells[column :: self.width] for column in range(self.width)])

    def kept(self, work: Callable[["Matrix"], Kept]) -> Kept:
        if work not in self._kept:
            self._kept[work] = work(self)
        return self._kept[work]

    @property
    def types(self) -> set[type]:
        return self.kept(_types_in)

    def stretched(self, height: int, width: int) -> list[Any]:
        """The cells at another size, as Excel fits them: one row or column repeats, and the rest is #N/A."""
        if (height, width) == (self.height, self.width):
            return self.cells
        rows = [
            row * width if self.width == 1 else (row + [ErrorValue.NA] * width)[:width] for row in self.rows()[:height]
        ]
        rows = rows * height if self.height == 1 else rows + [[ErrorValue.NA] * width] * (height - len(rows))
        return [cell for row in rows for cell in row]


def _types_in(matrix: Matrix) -> set[type]:
    return set(map(type, matrix.cells))


def as_matrix(value: Any) -> Matrix:
    return value if type(value) is Matrix else Matrix(1, 1, [value])


def require_size(height: int, width: int) -> None:
    if height * width > MOST_CELLS_IN_A_VALUE:
        raise Unvouched(f"it needs an array of {height:,} by {width:,} cells")


def side_by_side(values: Sequence[Any]) -> tuple[int, int, list[list[Any]]]:
    """The height and width that arrays and single values share, and the cells of each at that size."""
    matrices = [value for value in values if type(value) is Matrix]
    height, width = max(m.height for m in matrices), max(m.width for m in matrices)
    require_size(height, width)
    return height, width, [v.stretched(height, width) if type(v) is Matrix else [v] * (height * width) for v in values]


def elementwise(work: Callable[..., Any], values: Sequence[Any]) -> Matrix:
    """Apply a function of single values across arrays."""
    height, width, columns = side_by_side(values)
    return Matrix(height, width, list(map(work, *columns)))


def to_number(value: Cell) -> float:
    if type(value) is float:
        return value
    if isinstance(value, ErrorValue):
        raise Failure(value)
    if not isinstance(value, str):
        return float(value or 0)
    if re.fullmatch(r" *[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?%? *", value, re.ASCII):
        number = read_number(value)
        if number is not None:
            return number
    # Text without a digit is no number anywhere, nor is a code or a phrase with other words than a date or a time has.
    words = re.findall(r"[^\W\d_]+", value.lower())
    if not re.search(r"\d", value) or any(not _COULD_BE_IN_A_NUMBER.match(word) for word in words):
        raise Failure(ErrorValue.VALUE)
    raise Unvouched(
        f"it reads the text {show(value)} as a number, which depends on the computer's regional settings", Remedy.EXCEL
    )


_COULD_BE_IN_A_NUMBER = re.compile(r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)|([ap]m?|e|t)$")


def to_text(value: Cell) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, ErrorValue):
        raise Failure(value)
    if value is None or isinstance(value, bool):
        return "" if value is None else str(value).upper()
    digits = Decimal(f"{value + 0.0:.15g}")
    plain = f"{digits:f}"
    return plain if len(plain.lstrip("-")) <= 20 else re.sub(r"\.?0*E", "E", f"{value:.14E}")


def to_logical(value: Cell) -> bool:
    if isinstance(value, ErrorValue):
        raise Failure(value)
    if isinstance(value, str):
        need(value.upper() in ("TRUE", "FALSE"), ErrorValue.VALUE)
        return value.upper() == "TRUE"
    return bool(value)


def to_15_digits(number: float) -> float:
    return float(f"{number:.15g}")


_TYPE_ORDER = {float: 0, str: 1, bool: 2}
_BLANK_AS: dict[type, Any] = {float: 0.0, str: "", bool: False, type(None): 0.0}
_PLAINLY_SORTED = re.compile(r"[A-Za-z0-9 ]*")


def compare(left: Any, right: Any, ordering: bool = True) -> int:
    """-1, 0 or 1. Numbers are equal to 15 digits; numbers come before text, and text before FALSE and TRUE."""
    for side in (left, right):
        if type(side) is ErrorValue:
            raise Failure(side)
    left, right = (
        (_BLANK_AS[type(right)] if left is None else left),
        (_BLANK_AS[type(left)] if right is None else right),
    )
    if type(left) is not type(right):
        return 1 if _TYPE_ORDER[type(left)] > _TYPE_ORDER[type(right)] else -1
    if type(left) is str:
        left, right = left.lower(), right.lower()
        if ordering and left and right and left != right and not _PLAINLY_SORTED.fullmatch(left + right):
            raise Unvouched(
                "it puts text with punctuation or accents in order, which depends on the regional settings",
                Remedy.EXCEL,
            )
    elif left != right and abs(left - right) <= 1e-14 * abs(left):
        left, right = to_15_digits(left), to_15_digits(right)
    return (left > right) - (left < right)


def total_of(numbers: list[float]) -> float:
    """A sum, which is exactly 0 where it all but cancels, as a reconciliation does in a spreadsheet."""
    total = math.fsum(numbers)
    return 0.0 if total and abs(total) < -(2.0**-49) * min(numbers) else total


def numbers_in(matrix: Matrix) -> list[float]:
    """The numbers of a range, as SUM takes them: text, blanks and logical values are passed over."""
    numbers = [cell for cell in matrix.cells if type(cell) is float]
    if len(numbers) < len(matrix.cells):
        for cell in matrix.cells:
            if type(cell) is ErrorValue:
                raise Failure(cell)
    return numbers
