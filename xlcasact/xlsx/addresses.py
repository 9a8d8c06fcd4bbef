"""Cell addresses. Rows and columns count from 1."""

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from xlcasact.catalogue.cells import SHEET_COLUMNS, SHEET_ROWS

_CELL = re.compile(r"\$?([A-Za-z]{1,3})\$?(\d{1,7})", re.ASCII)
# What a formula holds that may look like an address and is none: text, a quoted sheet name, a table's column.
OPAQUE = r"""(?:"(?:[^"]|"")*+"|'(?:[^']|'')*+'|\[(?:'.|[^\[\]']|\[(?:'.|[^\[\]'])*+\])*+\])"""
CELL_IN_FORMULA = r"(?<![\w.\\$])(\$?)([A-Za-z]{1,3})(\$?)(\d{1,7})(?![\w.(!\[])"
_MOVABLE = re.compile(
    rf"{OPAQUE}|{CELL_IN_FORMULA}|(?<![\w.$:])(\$?[A-Z]{{1,3}}:\$?[A-Z]{{1,3}}|\$?\d+:\$?\d+)(?![\w.(!\[])"
)


@cache
def column_number(letters: str) -> int:
    number = 0
    for letter in letters.upper():
        number = 26 * number + ord(letter) - 64
    return number


@cache
def column_letters(number: int) -> str:
    rest, last = divmod(number - 1, 26)
    return (column_letters(rest) if rest else "") + chr(65 + last)


def cell_name(row: int, column: int) -> str:
    return f"{column_letters(column)}{row}"


def quoted(sheet: str) -> str:
    """A sheet's name as a formula writes it."""
    plain = re.fullmatch(r"[A-Za-z_]\w*", sheet, re.ASCII) and not re.fullmatch(
        r"(?i)[a-z]{1,3}\d+|r\d*c?\d*|c\d*", sheet
    )
    return sheet if plain else "'" + sheet.replace("'", "''") + "'"


class Area(NamedTuple):
    """A rectangle of cells on a sheet."""

    sheet: str
    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    def read(cls, sheet: str, text: str) -> "Area":
        """From `A1` or `$A$1:$B$2`. Anything else raises ValueError."""
        corners = [_CELL.fullmatch(part) for part in text.split(":")]
        if not all(corners) or len(corners) > 2:
            raise ValueError(f"{text} is not a range")
        rows = [int(corner[2]) for corner in corners if corner]
        columns = [column_number(corner[1]) for corner in corners if corner]
        if not (min(rows) >= 1 and max(rows) <= SHEET_ROWS and max(columns) <= SHEET_COLUMNS):
            raise ValueError(f"{text} is off the sheet")
        return cls(sheet, min(rows), min(columns), max(rows), max(columns))

    @property
    def height(self) -> int:
        return self.bottom - self.top + 1

    @property
    def width(self) -> int:
        return self.right - self.left + 1

    @property
    def size(self) -> int:
        return self.height * self.width

    @property
    def local(self) -> str:
        first = cell_name(self.top, self.left)
        return first if self.size == 1 else f"{first}:{cell_name(self.bottom, self.right)}"

    @property
    def absolute(self) -> str:
        return f"{quoted(self.sheet)}!" + re.sub(r"([A-Z]+)(\d+)", r"$\1$\2", self.local)

    def __str__(self) -> str:
        return f"{quoted(self.sheet)}!{self.local}"

    def cells(self) -> Iterator[tuple[int, int]]:
        """Row and column of each cell, row by row."""
        columns = range(self.left, self.right + 1)
        return ((row, column) for row in range(self.top, self.bottom + 1) for column in columns)

    def holds(self, sheet: str, row: int, column: int) -> bool:
        return sheet == self.sheet and self.top <= row <= self.bottom and self.left <= column <= self.right

    def meets(self, other: "Area") -> bool:
        corner = (self.sheet, max(self.top, other.top), max(self.left, other.left))
        return self.holds(*corner) and other.holds(*corner)


class Place(NamedTuple):
    """One cell of a workbook."""

    sheet: str
    row: int
    column: int

    def __str__(self) -> str:
        return f"{quoted(self.sheet)}!{cell_name(self.row, self.column)}"


def moved(formula: str, down: int, across: int) -> str:
    """A formula as it reads when copied that far."""

    def line(part: str) -> str:
        if part.startswith("$"):
            return part
        if part.isdigit():
            return str((int(part) + down - 1) % SHEET_ROWS + 1)
        return column_letters((column_number(part) + across - 1) % SHEET_COLUMNS + 1)

    def move(match: re.Match[str]) -> str:
        if match[5]:
            return ":".join(map(line, match[5].split(":")))
        if not match[2] or column_number(match[2]) > SHEET_COLUMNS:
            return match[0]
        return line(match[1] + match[2]) + line(match[3] + match[4])

    return _MOVABLE.sub(move, formula)
