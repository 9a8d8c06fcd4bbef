"""What a recalculation found, whichever engine made it."""

from collections.abc import Container
from dataclasses import dataclass, field, replace
from enum import Enum

from xlcasact.catalogue.cells import Cell
from xlcasact.catalogue.errors import ErrorValue
from xlcasact.xlsx.addresses import Area, Place
from xlcasact.xlsx.book import Book

MEANINGS = {
    ErrorValue.DIV0: "It divides by zero or by a blank.",
    ErrorValue.VALUE: "It gets text, or a range, where it needs a number.",
    ErrorValue.REF: "It refers to a cell that does not exist.",
    ErrorValue.NAME: "It uses a name that is not defined.",
    ErrorValue.NUM: "A number is out of range.",
    ErrorValue.NA: "A lookup found nothing, or an array is shorter than its cells.",
    ErrorValue.NULL: "Two ranges do not meet.",
    ErrorValue.SPILL: "The cells that its result needs are not empty.",
}


class Remedy(Enum):
    """Which spreadsheet could give a cell Excel's value, where the built-in engine cannot."""

    CALC = "Calc or Excel"
    EXCEL = "only Excel"
    NONE = "neither, unattended"


@dataclass(frozen=True)
class Staleness:
    """Why a formula keeps its stored value. `source` is the cell with that reason, if it is another."""

    reason: str
    remedy: Remedy = Remedy.CALC
    source: Place | None = None

    def __str__(self) -> str:
        return (
            f"It depends on {self.source}, where {self.reason}."
            if self.source
            else f"{self.reason[0].upper()}{self.reason[1:]}."
        )


@dataclass
class Outcome:
    """Everything is keyed by a formula's first cell. `values` are an extent's cells, row by row."""

    engine: str
    extents: dict[Place, Area]
    values: dict[Place, list[Cell]] = field(default_factory=dict)
    stale: dict[Place, Staleness] = field(default_factory=dict)
    reasons: dict[Place, str] = field(default_factory=dict)
    # The height and width of each array result that is not its extent's.
    misfits: dict[Place, tuple[int, int]] = field(default_factory=dict)
    # The formulas whose values the built-in engine took from a spreadsheet.
    borrowed: set[Place] = field(default_factory=set)
    # Where a spreadsheet that was asked for by name did not give the built-in engine's values.
    disputed: list[Place] = field(default_factory=list)

    def store_in(self, book: Book, skip: Container[Place] = ()) -> None:
        """Put the new values in the workbook. Stale cells keep theirs."""
        fresh = {place: cells for place, cells in self.values.items() if place not in skip}
        for place in fresh:
            sheet, extent = book.sheets[place.sheet], self.extents[place]
            formula = sheet.formulas[place.row, place.column]
            if formula.extent and formula.extent != extent:
                for row, column in formula.extent.cells():
                    sheet.set_value(row, column, None)
                sheet.set_formula(place.row, place.column, replace(formula, extent=extent))
        for place, cells in fresh.items():
            sheet = book.sheets[place.sheet]
            for (row, column), value in zip(self.extents[place].cells(), cells, strict=True):
                sheet.set_value(row, column, value)

    def errors(self, book: Book) -> list[tuple[Place, ErrorValue, str]]:
        """Each cell that ends as an error, with its reason. #N/A in a `chart_*` range is meant, and left out."""
        charts = [
            area
            for name in book.names.values()
            if name.name.lower().startswith("chart_")
            if (area := book.area_at(name.text))
        ]
        found = []
        for first, cells in self.values.items():
            if ErrorValue not in set(map(type, cells)):
                continue
            for (row, column), error in zip(self.extents[first].cells(), cells, strict=True):
                place = Place(first.sheet, row, column)
                if type(error) is ErrorValue and not (
                    error is ErrorValue.NA and any(area.holds(*place) for area in charts)
                ):
                    found.append((place, error, self.reasons.get(first) or MEANINGS.get(error, "")))
        order = list(book.sheets)
        return sorted(found, key=lambda entry: (order.index(entry[0].sheet), *entry[0][1:]))

    def cuts(self) -> dict[Place, tuple[int, int]]:
        """The results that are larger than their cells, so that part is not shown."""
        return {
            place: (height, width)
            for place, (height, width) in self.misfits.items()
            if height > self.extents[place].height or width > self.extents[place].width
        }
