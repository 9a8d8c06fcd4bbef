"""Excel's lookup and reference functions."""

import re
from bisect import bisect_right
from functools import cmp_to_key, partial
from itertools import pairwise
from typing import Any

from xlcasact.catalogue.cells import SHEET_COLUMNS, SHEET_ROWS
from xlcasact.catalogue.errors import ErrorValue
from xlcasact.hosts.headless.builtins.conditional import has_wildcards, key_of, positions, wildcard_matcher
from xlcasact.hosts.headless.builtins.table import Call, builtin
from xlcasact.hosts.headless.references import resolve
from xlcasact.hosts.headless.values import Failure, Matrix, Unvouched, as_matrix, compare, disputed, need
from xlcasact.xlsx.addresses import Area, Place
from xlcasact.xlsx.book import Name

_NEEDS_QUOTES = re.compile(r"[\w.]*[^\w.'\[!][^'\[!]*!")


def _block(value: Any) -> Area | Matrix:
    if type(value) is ErrorValue:
        raise Failure(value)
    return value if type(value) is Area else as_matrix(value)


def _part(block: Area | Matrix, row: int, column: int) -> Any:
    """One cell of a block, counted from 1; 0 stands for all the rows or all the columns."""
    need(row >= 0 and column >= 0, ErrorValue.VALUE)
    need(row <= block.height and column <= block.width, ErrorValue.REF)
    if isinstance(block, Area):
        top, bottom = (block.top + row - 1,) * 2 if row else (block.top, block.bottom)
        left, right = (block.left + column - 1,) * 2 if column else (block.left, block.right)
        return Area(block.sheet, top, left, bottom, right)
    if row and column:
        return block.cells[(row - 1) * block.width + column - 1]
    if column:
        return Matrix(block.height, 1, block.cells[column - 1 :: block.width])
    return Matrix(1, block.width, block.cells[(row - 1) * block.width : row * block.width]) if row else block


@builtin("INDEX", "Ri|i")
def index(value: Any, row: int, column: int | None = None) -> Any:
    block = _block(value)
    if column is None and min(block.height, block.width) > 1:
        raise disputed("it gives INDEX one number for a block of cells")
    if column is None:
        return _part(block, 1, row) if block.height == 1 else _part(block, row, 1)
    return _part(block, row, column)


def _by_type(line: Matrix) -> dict[type, tuple[list[int], list[Any], dict[int, bool]]]:
    """For each type of value: where they stand, what they are, and a note of whether they are in order."""
    found: dict[type, tuple[list[int], list[Any], dict[int, bool]]] = {}
    for position, cell in enumerate(line.cells):
        places, cells, _ = found.setdefault(type(cell), ([], [], {}))
        places.append(position)
        cells.append(cell)
    return found


def _position(call: Call, wanted: Any, block: Area | Matrix, order: int) -> int:
    """Where a value stands in a row or column, from 1: exactly if `order` is 0, else in a rising or falling list."""
    need(min(block.height, block.width) == 1 and wanted is not None, ErrorValue.NA)
    line = call.context.used(block)
    if order == 0:
        known = line.kept(positions)
        if has_wildcards(wanted):
            matches = (at[0] for (kind, text), at in known.items() if kind is str and wildcard_matcher(wanted)(text))
            first = next(matches, -1)
        else:
            first = known.get(key_of(wanted), [-1])[0]
        need(first >= 0, ErrorValue.NA)
        return first + 1
    places, cells, in_order = line.kept(_by_type).get(type(wanted), ([], [], {}))
    if order not in in_order:
        in_order[order] = all(order * compare(a, b) <= 0 for a, b in pairwise(cells))
    # A search by halves has one answer only where the smaller values all come first.
    if not in_order[order]:
        passed = [order * compare(cell, wanted) <= 0 for cell in cells]
        if passed != sorted(passed, reverse=True):
            raise disputed("it looks up a value in a list that is not in order")

    def before(a: Any, b: Any) -> int:
        return order * ((a > b) - (a < b) if type(a) is float else compare(a, b))

    key = cmp_to_key(before)
    count = bisect_right(cells, key(wanted), key=key)
    need(count, ErrorValue.NA)
    return places[count - 1] + 1


@builtin("MATCH", "vR|n", sees_call=True)
def match(call: Call, wanted: Any, values: Any, order: float = 1) -> int:
    return _position(call, wanted, _block(values), (order > 0) - (order < 0))


def _table_lookup(down: bool, call: Call, wanted: Any, values: Any, line: int, nearest: bool = True) -> Any:
    table = _block(values)
    need(line >= 1, ErrorValue.VALUE)
    need(line <= (table.width if down else table.height), ErrorValue.REF)
    found = _position(call, wanted, _part(table, 0, 1) if down else _part(table, 1, 0), int(nearest))
    return call.context.whole(_part(table, found, line) if down else _part(table, line, found))


builtin("VLOOKUP", "vRi|b", sees_call=True)(partial(_table_lookup, True))
builtin("HLOOKUP", "vRi|b", sees_call=True)(partial(_table_lookup, False))


@builtin("LOOKUP", "vR|R", sees_call=True)
def lookup(call: Call, wanted: Any, values: Any, results: Any = None) -> Any:
    keys = _block(values)
    if results is None:
        return _table_lookup(keys.height >= keys.width, call, wanted, keys, min(keys.height, keys.width))
    line = _block(results)
    if min(line.height, line.width) > 1 or line.height * line.width < keys.height * keys.width:
        raise Unvouched("it gives LOOKUP results that do not match its keys in size")
    return call.context.whole(index(line, _position(call, wanted, keys, 1)))


@builtin("OFFSET", "rii|ii", sees_call=True, points=True)
def offset(call: Call, start: Any, down: int, across: int, *size: int) -> Area:
    need(type(_block(start)) is Area, ErrorValue.VALUE)
    height, width = call.optional(size, 2)
    height, width = start.height if height is None else height, start.width if width is None else width
    if height < 0 or width < 0:
        raise disputed("it gives OFFSET a negative size")
    top, left = start.top + down, start.left + across
    area = Area(start.sheet, top, left, top + height - 1, left + width - 1)
    need(
        min(top, left, height, width) >= 1 and area.bottom <= SHEET_ROWS and area.right <= SHEET_COLUMNS, ErrorValue.REF
    )
    return area


@builtin("INDIRECT", "t|b", sees_call=True, points=True)
def indirect(call: Call, text: str, as_a1: bool = True) -> Any:
    if not as_a1:
        raise disputed("it gives INDIRECT a reference in the R1C1 style")
    need(not _NEEDS_QUOTES.match(text.strip()), ErrorValue.REF)
    book, place = call.context.store.book, call.context.place
    target = resolve(book, text.strip(), place)
    if isinstance(target, Name):
        if "$" not in target.text or not (area := book.area_at(target.text)):
            raise disputed("it gives INDIRECT a name that is not a fixed range")
        return area
    found = target(place)
    return found if type(found) is Area else ErrorValue.REF


def _numbering(down: bool, call: Call, area: Any = None) -> Any:
    store, place = call.context.store, call.context.place
    if area is None:
        # A fixed array formula is in all its cells, and a dynamic one only in its first.
        own = store.book.sheets[place.sheet].formulas.get(place[1:])
        area = Area(*place, *place[1:]) if own and own.dynamic else store.extents[place]
    need(type(_block(area)) is Area, ErrorValue.VALUE)
    first, count = (area.top, area.height) if down else (area.left, area.width)
    if count == 1 or not call.in_array:
        return first
    numbers = list(map(float, range(first, first + count)))
    return Matrix(count, 1, numbers) if down else Matrix(1, count, numbers)


builtin("ROW", "|r", sees_call=True)(partial(_numbering, True))
builtin("COLUMN", "|r", sees_call=True)(partial(_numbering, False))
builtin("ROWS", "R")(lambda value: _block(value).height)
builtin("COLUMNS", "R")(lambda value: _block(value).width)


@builtin("SINGLE", "R", sees_call=True)
def single(call: Call, value: Any) -> Any:
    """How a file stores the @ operator."""
    return as_matrix(call.context.intersected(value)).cells[0]


@builtin("ANCHORARRAY", "r", sees_call=True)
def anchorarray(call: Call, first: Any) -> Area:
    """How a file stores A1#, the cells that a formula spills into."""
    need(type(first) is Area, ErrorValue.REF)
    place = Place(first.sheet, first.top, first.left)
    need(
        place in call.context.store.extents and call.context.store.cell(*place) is not ErrorValue.SPILL, ErrorValue.REF
    )
    return call.context.store.extents[place]
