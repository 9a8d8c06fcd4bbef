"""The workbook's values while it is being calculated."""

from collections import defaultdict
from typing import Any

from xlcasact.catalogue.cells import Cell
from xlcasact.catalogue.errors import ErrorValue
from xlcasact.hosts.headless.values import Matrix, require_size
from xlcasact.xlsx.addresses import Area, Place
from xlcasact.xlsx.book import Book

READY, WAITING, STALE = 0, 1, 2
_MOST_CELLS_KEPT = 4_000_000


class Needs(Exception):
    """These formulas must be calculated first."""

    def __init__(self, places: list[Place]) -> None:
        self.places = places


class ReadsStale(Exception):
    def __init__(self, place: Place) -> None:
        self.place = place


class _Column:
    """One column's values and states, indexed by row from `first`, so that a lone far cell costs nothing."""

    __slots__ = ("first", "states", "values")

    def __init__(self, rows: list[int]) -> None:
        self.first = min(rows)
        self.values: list[Cell] = [None] * (max(rows) - self.first + 1)
        self.states = bytearray(len(self.values))


class Store:
    """Reading a cell whose formula is not yet calculated raises `Needs`, and one that is stale `ReadsStale`."""

    def __init__(self, book: Book, extents: dict[Place, Area]) -> None:
        self.book, self.extents = book, extents
        self.owners: dict[tuple[str, int, int], Place] = {}
        self.error_seen: Place | None = None
        self._columns: dict[tuple[str, int], _Column] = {}
        self._used = dict.fromkeys(book.sheets, (1, 1))
        self._matrices: dict[Area, Matrix] = {}
        self._cells_kept = 0
        for place, extent in extents.items():
            if extent.top == extent.bottom and extent.left == extent.right:
                self.owners[place.sheet, extent.top, extent.left] = place
            else:
                self.owners.update(((place.sheet, row, column), place) for row, column in extent.cells())
        self._lay_out()

    def _lay_out(self) -> None:
        rows = defaultdict(list)
        for name, row, column in self.owners:
            rows[name, column].append(row)
        constants = []
        for name, sheet in self.book.sheets.items():
            calculated = sheet.calculated_cells()
            for (row, column), value in sheet.values.items():
                if (row, column) not in calculated:
                    rows[name, column].append(row)
                    constants.append((name, row, column, value))
        require_size(sum(max(used) - min(used) for used in rows.values()) // 10, 1)
        for (name, column), used in rows.items():
            self._columns[name, column] = _Column(used)
            self._used[name] = (max(self._used[name][0], *used), max(self._used[name][1], column))
        for name, row, column, value in constants:
            cells = self._columns[name, column]
            cells.values[row - cells.first] = value
        for name, row, column in self.owners:
            cells = self._columns[name, column]
            cells.states[row - cells.first] = WAITING

    def is_waiting(self, place: Place) -> bool:
        extent = self.extents[place]
        cells = self._columns[place.sheet, extent.left]
        return cells.states[extent.top - cells.first] == WAITING

    def fill(self, extent: Area, values: list[Any], state: int = READY) -> None:
        sheet, top, left, bottom, right = extent
        if len(values) == 1:
            cells = self._columns[sheet, left]
            cells.values[top - cells.first], cells.states[top - cells.first] = values[0], state
            return
        for column in range(left, right + 1):
            cells = self._columns[sheet, column]
            span = slice(top - cells.first, bottom + 1 - cells.first)
            cells.values[span], cells.states[span] = (
                values[column - left :: right - left + 1],
                [state] * (bottom - top + 1),
            )

    def cell(self, sheet: str, row: int, column: int) -> Cell:
        cells = self._columns.get((sheet, column))
        if cells is None or not 0 <= (at := row - cells.first) < len(cells.values):
            return None
        if cells.states[at]:
            owner = self.owners[sheet, row, column]
            raise Needs([owner]) if cells.states[at] == WAITING else ReadsStale(owner)
        value = cells.values[at]
        if type(value) is ErrorValue and self.error_seen is None:
            self.error_seen = Place(sheet, row, column)
        return value

    def used_part(self, area: Area) -> Area:
        """The area without the empty rows and columns that follow the sheet's last cell."""
        rows, columns = self._used[area.sheet]
        if area.bottom <= rows and area.right <= columns:
            return area
        return area._replace(
            bottom=max(min(area.bottom, rows), area.top), right=max(min(area.right, columns), area.left)
        )

    def matrix(self, area: Area) -> Matrix:
        if area not in self._matrices:
            require_size(area.height, area.width)
            waiting: list[Place] = []
            columns = [self._slice(area, column, waiting) for column in range(area.left, area.right + 1)]
            if waiting:
                raise Needs(waiting)
            self._cells_kept += area.size
            if self._cells_kept > _MOST_CELLS_KEPT:
                self._matrices, self._cells_kept = {}, area.size
            cells = columns[0] if len(columns) == 1 else [cell for row in zip(*columns, strict=True) for cell in row]
            self._matrices[area] = Matrix(area.height, area.width, cells)
        return self._matrices[area]

    def _slice(self, area: Area, column: int, waiting: list[Place]) -> list[Cell]:
        cells = self._columns.get((area.sheet, column))
        if cells is None or area.bottom < cells.first:
            return [None] * area.height
        start, stop = max(area.top - cells.first, 0), area.bottom + 1 - cells.first
        if (stale := cells.states.find(STALE, start, stop)) >= 0:
            raise ReadsStale(self.owners[area.sheet, stale + cells.first, column])
        at = cells.states.find(WAITING, start, stop)
        while at >= 0:
            waiting.append(self.owners[area.sheet, at + cells.first, column])
            at = cells.states.find(WAITING, self.extents[waiting[-1]].bottom + 1 - cells.first, stop)
        values = [None] * max(cells.first - area.top, 0) + cells.values[start:stop]
        return values + [None] * (area.height - len(values))
