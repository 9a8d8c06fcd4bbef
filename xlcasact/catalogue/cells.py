"""What a host hands over, and its reading as numbers.

An argument is one cell or a list of rows. A cell is a float, text, a bool, an `ErrorValue`, or None for a blank
or omitted argument. From Python it may also be a float array of two dimensions, in which NaN is a blank.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import chain
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from xlcasact.catalogue.errors import CasactError, ErrorValue, show, wrong_kind
from xlcasact.catalogue.spelling import DAYS_FROM_1900_TO_1904, could_be_header, read_unambiguous

Array: TypeAlias = NDArray[Any]
Mask: TypeAlias = NDArray[np.bool_]
Cell: TypeAlias = float | str | bool | ErrorValue | None
Grid: TypeAlias = list[list[Any]]

SHEET_ROWS = 1_048_576
SHEET_COLUMNS = 16_384
CELL_CHARACTERS = 32_767


class WholeColumns(list[list[Any]]):
    """The rows of a reference such as A:A. It has no last row of its own, so blanks at its end do not count."""

    def __init__(self, rows: Grid) -> None:
        end = len(rows)
        while end > 1 and all(map(is_blank, rows[end - 1])):
            end -= 1
        super().__init__(rows[:end] or [[None]])


@dataclass(frozen=True)
class Domain:
    """The numbers that an argument accepts."""

    phrase: str
    holds: Callable[[Any], Any]
    whole: bool = False
    dates: bool = False
    logical: bool = False


def is_blank(cell: object) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def is_range(value: object) -> bool:
    return isinstance(value, list | np.ndarray)


def as_grid(value: Any) -> Any:
    return value if is_range(value) else [[value]]


def as_cell(value: Any) -> Any:
    """A range of one cell as that cell; anything else as it is."""
    if not is_range(value) or isinstance(value, WholeColumns) or len(value) != 1 or len(value[0]) != 1:
        return value
    cell = value[0][0]
    if isinstance(cell, np.floating):
        return None if math.isnan(cell) else float(cell)
    return cell


def pass_on_errors(name: str, value: Any) -> None:
    """Raise the first error value in an argument, which is then the result."""
    if not isinstance(value, np.ndarray) and ErrorValue in map(type, chain.from_iterable(as_grid(value))):
        error = next(cell for cell in chain.from_iterable(as_grid(value)) if type(cell) is ErrorValue)
        raise CasactError(f"{name} holds the error {error.value}. Mend that cell first.", error)


def has_header(rows: Any) -> bool:
    """Whether the first of several rows holds labels and nothing else."""
    if isinstance(rows, np.ndarray) or len(rows) < 2:
        return False
    filled = [cell for cell in rows[0] if not is_blank(cell)]
    return bool(filled) and all(map(could_be_header, filled))


@dataclass(frozen=True)
class NumberReader:
    """Reads one argument's cells as numbers of its domain, with NaN for a blank."""

    name: str
    domain: Domain
    unlimited: bool = False
    date1904: bool = False

    def one(self, cell: Any) -> float:
        number = self._number(cell)
        if math.isfinite(number) and not self.domain.whole and self.domain.holds(number):
            return number
        return float(self._checked(np.array([[number]]))[0, 0])

    def grid(self, rows: Any) -> Array:
        if isinstance(rows, np.ndarray):
            return self._checked(rows.astype(float))
        cells = list(chain.from_iterable(rows))
        if self.date1904 or not set(map(type, cells)) <= {float, int, type(None)}:
            cells = list(map(self._number, cells))
        return self._checked(np.array(cells, dtype=float).reshape(len(rows), len(rows[0])))

    def _number(self, cell: Any) -> float:
        shift = DAYS_FROM_1900_TO_1904 if self.date1904 and self.domain.dates else 0
        if isinstance(cell, float) or type(cell) is int or (type(cell) is bool and self.domain.logical):
            return float(cell) + shift
        if is_blank(cell):
            return math.nan
        number, is_date = read_unambiguous(cell) if isinstance(cell, str) else (None, False)
        if number is None:
            raise wrong_kind(
                f"{self.name} holds {show(cell)}, which is not a number or a date with one meaning. "
                f"It must be {self.domain.phrase}."
            )
        return number if is_date else number + shift

    def _checked(self, numbers: Array) -> Array:
        if self.domain.whole:
            # 0.1 * 30 is meant as 3, and 2.7 is not.
            nearest = np.rint(numbers)
            numbers = np.where(np.abs(numbers - nearest) <= 1e-9, nearest, numbers)
        good = self.domain.holds(numbers) & (np.isfinite(numbers) | (self.unlimited & (numbers > 0)))
        if self.domain.whole:
            good &= numbers == np.rint(numbers)
        bad = ~good & ~np.isnan(numbers)
        if bad.any():
            verb = "is" if numbers.size == 1 else "holds"
            raise CasactError(f"{self.name} {verb} {show(numbers[bad][0])}; it must be {self.domain.phrase}.")
        return numbers
