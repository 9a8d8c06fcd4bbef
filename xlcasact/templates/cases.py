"""A paper's inputs and printed figures, and a workbook compared with them."""

import json
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from xlcasact.catalogue.cells import Grid, is_blank
from xlcasact.catalogue.spelling import read_unambiguous
from xlcasact.templates.library import FOLDER
from xlcasact.xlsx.addresses import Area, Place
from xlcasact.xlsx.book import Book

# A printed number that is exactly half a unit away must not fail on the last bit of a double.
ROUNDING_ALLOWANCE = 1e-9


@dataclass(frozen=True)
class Printed:
    """One printed number. `target` is what the workbook must give: the printed number, or a misprint's correction."""

    at: tuple[int, ...]
    printed: float | None
    target: float
    tolerance: float
    why: str


@dataclass(frozen=True)
class Figure:
    name: str
    exhibit: str
    about: str
    why_tolerance: str
    numbers: list[Printed]


@dataclass(frozen=True)
class Case:
    citation: str
    reconstructed: str
    inputs: dict[str, Any]
    figures: list[Figure]


@dataclass(frozen=True)
class Comparison:
    figure: Figure
    number: Printed
    place: Place | None
    computed: Any

    @property
    def holds(self) -> bool:
        allowed = self.number.tolerance * (1 + ROUNDING_ALLOWANCE)
        return type(self.computed) is float and abs(self.computed - self.number.target) <= allowed


def load_case(template: str) -> Case | None:
    path = FOLDER / "cases" / f"{template}.json"
    if not path.is_file():
        return None
    case = json.loads(path.read_text(encoding="utf-8"))
    return Case(
        case["citation"],
        case.get("reconstructed", ""),
        {name: entry["value"] for name, entry in case["inputs"].items()},
        [_figure(name, entry) for name, entry in case["figures"].items()],
    )


def _figure(name: str, entry: dict[str, Any]) -> Figure:
    misprints = {tuple(misprint["at"]): misprint for misprint in entry.get("misprints", [])}
    numbers = []
    for at, printed in positioned(entry["printed"]):
        misprint = misprints.get(at, {})
        target = misprint.get("correct", printed)
        if target is not None:
            tolerance = entry["tolerance"] + entry.get("relative", 0) * abs(target)
            numbers.append(Printed(at, printed, target, tolerance, misprint.get("why", "")))
    return Figure(name, entry["exhibit"], entry["about"], entry.get("why_tolerance", ""), numbers)


def positioned(value: Any, at: tuple[int, ...] = ()) -> Iterator[tuple[tuple[int, ...], Any]]:
    """Each cell of a number, a list or a block, with its position."""
    if isinstance(value, list):
        for number, part in enumerate(value):
            yield from positioned(part, (*at, number))
    else:
        yield at, value


def place_in(area: Area, at: tuple[int, ...]) -> Place | None:
    """Where a position lies in a name's cells: a list runs down a column, or along a row."""
    down, across = at if len(at) == 2 else (0, sum(at)) if area.height == 1 else (sum(at), 0)
    inside = down < area.height and across < area.width
    return Place(area.sheet, area.top + down, area.left + across) if inside else None


def compare(book: Book, case: Case) -> list[Comparison]:
    """Each printed number beside the workbook's stored value."""
    comparisons = []
    for figure in case.figures:
        area = book.area_of(figure.name)
        for number in figure.numbers:
            place = place_in(area, number.at) if area else None
            computed = book.sheets[place.sheet].values.get(place[1:]) if place else None
            comparisons.append(Comparison(figure, number, place, computed))
    return comparisons


def changed_inputs(book: Book, case: Case) -> list[str]:
    """The inputs that are no longer the paper's."""
    return [name for name, value in case.inputs.items() if not _holds_value(book, book.area_of(name), value)]


def _holds_value(book: Book, area: Area | None, value: Any) -> bool:
    if area is None:
        return False
    papers = {place_in(area, at): cell for at, cell in positioned(value) if not is_blank(cell)}
    rows: Grid = book.values_in(area)
    cells = zip(area.cells(), (cell for row in rows for cell in row), strict=True)
    held = {Place(area.sheet, *at): cell for at, cell in cells if not is_blank(cell)}
    return held.keys() == papers.keys() and all(_same(cell, papers[place]) for place, cell in held.items())


def _same(held: Any, papers: Any) -> bool:
    if isinstance(papers, str) and type(held) is float:
        papers = read_unambiguous(papers)[0]
    if type(held) is float and isinstance(papers, int | float):
        return math.isclose(held, papers, rel_tol=1e-14)
    return held == papers
