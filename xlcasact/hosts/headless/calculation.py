"""Calculates every formula of a workbook, each after the ones that it needs."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from xlcasact.catalogue import reasons
from xlcasact.catalogue.cells import SHEET_COLUMNS, SHEET_ROWS, Cell
from xlcasact.catalogue.errors import ErrorValue
from xlcasact.catalogue.registry import functions
from xlcasact.hosts.headless.compiler import Compiler
from xlcasact.hosts.headless.context import Context
from xlcasact.hosts.headless.store import STALE, Needs, ReadsStale, Store
from xlcasact.hosts.headless.values import Matrix, Unvouched, as_matrix
from xlcasact.hosts.outcome import Outcome, Remedy, Staleness
from xlcasact.refusal import Refusal
from xlcasact.xlsx.addresses import Area, Place
from xlcasact.xlsx.book import Book

ENGINE = "the built-in engine"
_MOST_PASSES = 12


@dataclass(frozen=True)
class Loan:
    """A spreadsheet's values. One is used only where its own formula is beyond this engine, for one of `remedies`."""

    values: Mapping[Place, list[Cell]] = field(default_factory=dict)
    remedies: tuple[Remedy, ...] = ()


def calculate(book: Book, loan: Loan | None = None) -> Outcome:
    """The new values of a workbook's formulas. The workbook itself is not changed."""
    extents = {place: formula.extent or _only(place) for place, formula in book.formulas()}
    compiler = Compiler(book)
    # A dynamic array that changes its size may cover cells that were already read, so then all is done again.
    for _ in range(_MOST_PASSES):
        try:
            calculation = _Calculation(book, compiler, extents, loan or Loan())
        except Unvouched:
            raise Refusal(
                f"{book.label} has cells spread too widely for the built-in engine. Use --engine calc."
            ) from None
        calculation.run()
        if not calculation.resized:
            return calculation.outcome
        extents = extents | calculation.resized
    raise Refusal(f"The dynamic arrays of {book.label} keep changing one another's sizes. Recalculate it in Excel.")


def _only(place: Place) -> Area:
    return Area(place.sheet, place.row, place.column, place.row, place.column)


class _Calculation:
    def __init__(self, book: Book, compiler: Compiler, extents: dict[Place, Area], loan: Loan) -> None:
        self.book, self.compiler, self.store, self.loan = book, compiler, Store(book, extents), loan
        self.outcome = Outcome(ENGINE, extents)
        self.resized: dict[Place, Area] = {}
        self.formulas = dict(book.formulas())

    def run(self) -> None:
        reasons.clear_all()
        # CASACT_ERRORS reports on the other cells, so it goes last.
        volatile = re.compile("|".join(name for name, function in functions().items() if function.volatile))
        for place in sorted(self.formulas, key=lambda place: bool(volatile.search(self.formulas[place].text.upper()))):
            if self.store.is_waiting(place):
                self._calculate_with_precedents(place)

    def _calculate_with_precedents(self, first: Place) -> None:
        """An explicit stack, since a chain of cells may be far longer than Python's."""
        stack = [first]
        started: dict[Place, tuple[Context, Any]] = {}
        while stack:
            place = stack[-1]
            if self.store.is_waiting(place):
                if place not in started:
                    formula = self.formulas[place]
                    started[place] = (
                        Context(self.store, place),
                        self.compiler.formula(formula.text, place, bool(formula.extent)),
                    )
                needed = self._attempt(*started[place])
                if needed and any(other in started for other in needed):
                    self._leave_stale(place, Staleness("it is part of a circular reference", Remedy.NONE))
                elif needed:
                    stack += reversed(needed)
                    continue
            started.pop(stack.pop(), None)

    def _attempt(self, context: Context, compiled: Any) -> list[Place]:
        """Calculate a cell, or say which must come first."""
        place = context.place
        formula = self.formulas[place]
        self.store.error_seen = None
        try:
            if formula.data_table:
                raise Unvouched("it is a what-if data table", Remedy.NONE)
            if self.book.rounds_as_shown:
                raise Unvouched("the workbook is set to precision as displayed")
            result = compiled(context)
            result = context.whole(result) if formula.extent else context.intersected(result)
        except Needs as needs:
            return needs.places
        except ReadsStale as stale:
            cause = self.outcome.stale[stale.place]
            self._leave_stale(place, Staleness(cause.reason, cause.remedy, cause.source or stale.place))
        except Unvouched as why:
            self._borrow_or_leave(place, Staleness(why.reason, why.remedy))
        except RecursionError:
            self._leave_stale(place, Staleness("it is nested too deeply"))
        else:
            self._keep(context, result, formula.dynamic)
        return []

    def _borrow_or_leave(self, place: Place, why: Staleness) -> None:
        if why.remedy in self.loan.remedies and place in self.loan.values:
            self.outcome.values[place] = self.loan.values[place]
            self.outcome.borrowed.add(place)
            self.store.fill(self.store.extents[place], self.loan.values[place])
        else:
            self._leave_stale(place, why)

    def _leave_stale(self, place: Place, why: Staleness) -> None:
        extent = self.store.extents[place]
        self.outcome.stale[place] = why
        self.store.fill(extent, [None] * extent.size, STALE)

    def _keep(self, context: Context, result: Any, dynamic: bool) -> None:
        place = context.place
        extent = self.store.extents[place]
        if dynamic:
            result = self._spilled(place, as_matrix(result))
        if type(result) is Matrix:
            cells = [0.0 if cell is None else cell for cell in result.stretched(extent.height, extent.width)]
            if (result.height, result.width) != (extent.height, extent.width):
                self.outcome.misfits[place] = (result.height, result.width)
        else:
            cells = [0.0 if result is None else result] * extent.size
        self.store.fill(extent, cells)
        self.outcome.values[place] = cells
        if ErrorValue in map(type, cells):
            error = next(cell for cell in cells if type(cell) is ErrorValue)
            own = [text for refused, text in context.refusals if refused is error]
            source = self.store.error_seen
            if own and not (source and "holds the error" in own[0]):
                self.outcome.reasons[place] = own[0]
            elif source and self.store.cell(*source) is error:
                self.outcome.reasons[place] = f"It comes from {source}."

    def _spilled(self, place: Place, result: Matrix) -> Any:
        """A dynamic array's result, or #SPILL! where the cells that it needs are taken."""
        wanted = Area(
            place.sheet, place.row, place.column, place.row + result.height - 1, place.column + result.width - 1
        )
        sheet, stored = self.book.sheets[place.sheet], self.formulas[place].extent

        def is_free(row: int, column: int) -> bool:
            owner = self.store.owners.get((place.sheet, row, column))
            was_ours = stored is not None and stored.holds(place.sheet, row, column)
            return owner == place or (owner is None and (was_ours or (row, column) not in sheet.values))

        fits = (
            wanted.bottom <= SHEET_ROWS
            and wanted.right <= SHEET_COLUMNS
            and all(is_free(*cell) for cell in wanted.cells())
            and not (wanted.size > 1 and any(area.meets(wanted) for area in sheet.merged))
        )
        extent = wanted if fits else _only(place)
        if extent != self.store.extents[place]:
            self.resized[place] = extent
            self.store.owners.update(((place.sheet, *cell), place) for cell in extent.cells())
        return result if fits else ErrorValue.SPILL
