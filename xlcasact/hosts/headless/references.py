"""What a reference in a formula points to: cells, a table's part or a defined name."""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

from xlcasact.catalogue.cells import SHEET_COLUMNS, SHEET_ROWS
from xlcasact.catalogue.errors import ErrorValue
from xlcasact.hosts.headless.values import Unvouched
from xlcasact.hosts.outcome import Remedy
from xlcasact.xlsx.addresses import Area, Place, column_number
from xlcasact.xlsx.book import Book, Name, Table

Locate = Callable[[Place], Any]

_SHEET = re.compile(r"(?:'((?:[^']|'')+)'|((?:\[[^\]]*\])?[^'!\[]*))!(.*)", re.DOTALL)
_CORNER = re.compile(r"(?:(\$?)([A-Za-z]{1,3}))?(?:(\$?)(\d{1,7}))?", re.ASCII)
_TABLE = re.compile(r"([^\[\]]*)\[(.*)\]", re.DOTALL)


class MovingCell(NamedTuple):
    """A cell's address. Where a coordinate moves with the formula it is an offset, and otherwise it counts from 0."""

    sheet: str
    row: int
    row_moves: bool
    column: int
    column_moves: bool

    def __call__(self, at: Place) -> Area:
        row = (self.row + self.row_moves * at.row) % SHEET_ROWS + 1
        column = (self.column + self.column_moves * at.column) % SHEET_COLUMNS + 1
        return Area(self.sheet, row, column, row, column)


def origin_of(name: Name) -> Place:
    """A name's relative references are stored as seen from A1, and the names within it are those of its own scope."""
    return Place(name.sheet or "", 1, 1)


def resolve(book: Book, text: str, origin: Place) -> Locate | MovingCell | Name:
    """A defined name, or a function that gives the reference's area, or error, from any cell with that formula.

    `origin` is the cell in which the text was written.
    """
    sheet: str | None = None
    if parts := _SHEET.fullmatch(text):
        written, text = (parts[2] if parts[1] is None else parts[1].replace("''", "'")), parts[3]
        if not written:
            raise Unvouched("it refers to whichever sheet is active", Remedy.NONE)
        if written != "[0]":
            if "[" in written or re.search(r"\.xl\w+$", written):
                raise Unvouched("it links to another file", Remedy.NONE)
            if ":" in written:
                raise Unvouched("it refers to several sheets at once")
            sheet = book.sheet_named(written)
            if sheet is None or text.upper() == "#REF!":
                return lambda _: ErrorValue.REF
    if located := _cells(text, sheet, origin):
        return located
    defined = book.names.get((text.lower(), sheet or origin.sheet)) or book.names.get((text.lower(), None))
    if defined:
        return defined
    if text.lower() in book.tables:
        return _in_table(book.tables[text.lower()], "")
    if structured := _TABLE.fullmatch(text):
        table = book.tables.get(structured[1].lower())
        table = table or next((t for t in book.tables.values() if not structured[1] and t.area.holds(*origin)), None)
        return _in_table(table, structured[2]) if table else lambda _: ErrorValue.REF
    if text.lower().startswith("_xl"):
        raise Unvouched(f"it uses {text}")
    return lambda _: ErrorValue.NAME


def _cells(text: str, sheet: str | None, origin: Place) -> Locate | MovingCell | None:
    corners = [corner for part in text.split(":") if (corner := _CORNER.fullmatch(part)) and part]
    kinds = {(bool(corner[2]), bool(corner[4])) for corner in corners}
    if len(corners) != text.count(":") + 1 or len(kinds) > 1 or (len(corners) == 1 and kinds != {(True, True)}):
        return None
    if any(column_number(c[2] or "A") > SHEET_COLUMNS or not 1 <= int(c[4] or 1) <= SHEET_ROWS for c in corners):
        return None
    on = sheet or origin.sheet
    if not on:
        raise Unvouched("it uses a name whose cells are on no stated sheet", Remedy.NONE)

    def moving(parts: re.Match[str], edge: tuple[int, int]) -> MovingCell:
        """A whole column or row has the sheet's edge for the coordinate that it lacks."""
        down, across = bool(parts[4]) and not parts[3], bool(parts[2]) and not parts[1]
        row, column = int(parts[4] or edge[0]), column_number(parts[2]) if parts[2] else edge[1]
        return MovingCell(on, row - origin.row * down - 1, down, column - origin.column * across - 1, across)

    first, last = moving(corners[0], (1, 1)), moving(corners[-1], (SHEET_ROWS, SHEET_COLUMNS))

    def block(at: Place) -> Area:
        (_, top, left, _, _), (_, bottom, right, _, _) = first(at), last(at)
        return Area(on, min(top, bottom), min(left, right), max(top, bottom), max(left, right))

    return first if len(corners) == 1 else block


def _in_table(table: Table, selector: str) -> Locate:
    items = (
        re.findall(r"\[((?:'.|[^\[\]'])*)\]", selector) if re.match(r"\s*@?\[", selector) else [selector.lstrip("@")]
    )
    specials = {item.lower().strip() for item in items if item.startswith("#")} | (
        {"#this row"} if selector[:1] == "@" else set()
    )
    names = [re.sub("'(.)", r"\1", item).lower() for item in items if item and not item.startswith("#")]
    area = table.area
    first, last = area.top + table.header_rows, area.bottom - table.total_rows
    spans = {"#all": (area.top, area.bottom), "#headers": (area.top, first - 1), "#totals": (last + 1, area.bottom)}
    tops, bottoms = zip(*(spans.get(special, (first, last)) for special in specials or {"#data"}), strict=True)
    if not set(names) <= set(table.columns) or min(tops) > max(bottoms):
        return lambda _: ErrorValue.REF
    columns = [area.left + table.columns.index(name) for name in names] or [area.left, area.right]
    chosen = Area(area.sheet, min(tops), min(columns), max(bottoms), max(columns))
    if "#this row" not in specials:
        return lambda _: chosen
    return lambda at: chosen._replace(top=at.row, bottom=at.row) if first <= at.row <= last else ErrorValue.VALUE
