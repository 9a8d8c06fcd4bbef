"""Reading the arguments that are one value in the formula, and that may each be a range of values."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from xlcasact.catalogue.cells import SHEET_ROWS, Mask, WholeColumns, has_header, is_blank, is_range
from xlcasact.catalogue.declaration import Argument
from xlcasact.catalogue.errors import require, show, wrong_kind
from xlcasact.catalogue.kinds import Form


@dataclass(frozen=True)
class Elements:
    """Ranges brought to one shape. `values` holds each one's cells where `live`, that is where none is blank."""

    live: Mask
    values: dict[Argument, Any]


def is_many(argument: Argument, value: Any) -> bool:
    """Whether a value is a range whose cells are to be taken one by one."""
    return is_range(value) and not (argument.kind.is_one and argument.kind.is_one(value))


def read_one(argument: Argument, cell: Any, date1904: bool) -> Any:
    """One value for an argument, or its default."""
    if not is_range(cell) and is_blank(cell):
        if not argument.optional:
            raise wrong_kind(f"{argument.name} is blank; it must be {argument.kind.phrase}.")
        return argument.default
    if argument.kind.read:
        return argument.kind.read(argument.name, cell)
    return as_declared(argument, argument.reader(date1904).one(cell))


def as_declared(argument: Argument, value: Any) -> Any:
    """A number as the body's annotation promises it: an int, a float, or None where it was left out."""
    if argument.kind.domain is None:
        return value
    if math.isnan(value):
        return None
    whole = argument.kind.domain.whole and argument.kind.form is Form.SINGLE and math.isfinite(value)
    return int(value) if whole else float(value)


def read_elements(ranges: dict[Argument, Any], date1904: bool) -> Elements:
    """Bring ranges to one shape: equal shapes pair up, and a column with a row makes a table."""
    ranges = _whole_columns_evened(ranges)
    shape = _common_shape(ranges)
    headers = _header_cells(ranges)
    live = np.ones(shape, dtype=bool)
    grids = {}
    for argument, rows in ranges.items():
        if argument in headers:
            rows = [[None, *rows[0][1:]], *rows[1:]]
        cells, blank = _read(argument, rows, date1904)
        if argument.fills_blanks:
            cells[blank] = argument.default
        if argument.optional:
            blank[:] = False
        blank[0, 0] |= argument in headers
        live &= ~blank
        grids[argument] = np.broadcast_to(cells, shape)
    return Elements(live, {argument: cells[live] for argument, cells in grids.items()})


def _whole_columns_evened(ranges: dict[Argument, Any]) -> dict[Argument, Any]:
    length = max(map(len, ranges.values()))
    return {
        argument: [*rows, *[[None] * len(rows[0])] * (length - len(rows))] if isinstance(rows, WholeColumns) else rows
        for argument, rows in ranges.items()
    }


def _common_shape(ranges: dict[Argument, Any]) -> tuple[int, ...]:
    shapes = {argument.name: (len(rows), len(rows[0])) for argument, rows in ranges.items()}
    try:
        shape = np.broadcast_shapes(*shapes.values())
    except ValueError:
        sizes = " and ".join(f"{name} is {rows} by {columns}" for name, (rows, columns) in shapes.items())
        raise wrong_kind(f"The ranges do not match: {sizes}. Make them the same size.") from None
    require(math.prod(shape) <= 4 * SHEET_ROWS, "The result would be {} by {} cells; give smaller ranges.", *shape)
    return shape


def _header_cells(ranges: dict[Argument, Any]) -> set[Argument]:
    """The arguments whose first cell is a header: all rows and columns of one shape have one, or none does."""
    lines = {
        a: rows for a, rows in ranges.items() if 1 in (len(rows), len(rows[0])) and not isinstance(rows, np.ndarray)
    }
    headed = {
        a
        for a, rows in lines.items()
        if (a.kind.domain or (a.kind.is_one and "(" not in str(rows[0][0])))
        and has_header([rows[0][:1], *rows[1:], *rows[0][1:]])
    }
    for first in list(headed):
        for argument, rows in ranges.items():
            if argument in headed or (len(rows), len(rows[0])) != (len(lines[first]), len(lines[first][0])):
                continue
            if not isinstance(rows[0][0], str) or (argument.kind.domain and rows[0][0]):
                raise wrong_kind(
                    f"{first.name} starts with the text {show(lines[first][0][0])}, and {argument.name} has no "
                    "header. Give every paired range a header, or none."
                )
            headed.add(argument)
    return headed


def _read(argument: Argument, rows: Any, date1904: bool) -> tuple[Any, Any]:
    if argument.kind.read is None:
        numbers = argument.reader(date1904).grid(rows)
        return numbers, np.isnan(numbers)
    cells = np.full((len(rows), len(rows[0])), None, dtype=object)
    blank = np.array([[is_blank(cell) or cell != cell for cell in row] for row in rows], dtype=bool)
    for i, j in zip(*np.nonzero(~blank), strict=True):
        cells[i, j] = argument.kind.read(argument.name, rows[i][j])
    return cells, blank
