"""Which of the built-in engine's stale cells a real spreadsheet must not be trusted with either.

A spreadsheet would give such a cell some value: an error, an old link's, or what IFERROR makes of those.
"""

import re
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import repeat

from xlcasact.catalogue.registry import functions
from xlcasact.hosts.calls import bare
from xlcasact.hosts.headless.builtins import BUILTINS, plain_name
from xlcasact.hosts.headless.embedded import BadFormula, Node, parse
from xlcasact.hosts.headless.references import origin_of, resolve
from xlcasact.hosts.headless.values import Unvouched
from xlcasact.hosts.outcome import Outcome, Remedy, Staleness
from xlcasact.refusal import Refusal
from xlcasact.xlsx.addresses import Area, Place
from xlcasact.xlsx.book import Book, Name

_REACH_OUTSIDE = ("WEBSERVICE", "RTD", "CALL", "REGISTER.ID", "STOCKHISTORY", "IMAGE", "PY", "CELL", "INFO")
_POINT_ANYWHERE = {"INDIRECT", "OFFSET"}
_MOST_LINKS = 5_000_000


class Precedents:
    """The functions that each stale formula calls and the areas that it may read, through defined names too."""

    def __init__(self, book: Book, outcome: Outcome) -> None:
        self.book, self.outcome = book, outcome
        self.calls: dict[Place, set[str]] = defaultdict(set)
        self.areas: dict[Place, list[Area]] = defaultdict(list)
        self.hopeless = {p: why for p, why in outcome.stale.items() if why.remedy is Remedy.NONE and not why.source}
        for place in outcome.stale.keys() - self.hopeless.keys():
            try:
                self._read(place, book.sheets[place.sheet].formulas[place[1:]].text, place, set())
            except (Unvouched, BadFormula, RecursionError) as why:
                self.hopeless[place] = Staleness(why.reason if isinstance(why, Unvouched) else str(why), Remedy.NONE)

    def widened(self) -> "Precedents":
        """The same for every formula, where a spreadsheet failed at one that the built-in engine calculates."""
        everything = dict.fromkeys(self.outcome.extents, Staleness("")) | self.outcome.stale
        return Precedents(self.book, replace(self.outcome, stale=everything))

    def _read(self, place: Place, formula: str, origin: Place, names: set[Name]) -> None:
        for node in _nodes(parse(bare(formula))):
            if node.kind == "call":
                _require_excels_own(node.content)
                self.calls[place].add(plain_name(node.content))
                if self._reads_beyond(node, origin, place):
                    self.calls[place].add("OFFSET")
            elif node.kind == "infix" and node.content == ":":
                self.calls[place].add("OFFSET")
            elif node.kind == "reference":
                self._follow(place, node.content, origin, names)

    def _reads_beyond(self, call: Node, origin: Place, place: Place) -> bool:
        """SUMIF adds a range of its first argument's size, whatever size its third is written with."""
        if plain_name(call.content) not in ("SUMIF", "AVERAGEIF") or len(call.parts) < 3:
            return False
        sizes = set()
        for part in call.parts[::2]:
            target = resolve(self.book, part.content, origin) if part.kind == "reference" else None
            area = self.book.area_at(target.text) if isinstance(target, Name) else target and target(place)
            if not isinstance(area, Area):
                return True
            sizes.add((area.height, area.width))
        return len(sizes) > 1

    def _follow(self, place: Place, reference: str, origin: Place, names: set[Name]) -> None:
        try:
            target = resolve(self.book, reference, origin)
        except Unvouched as why:
            if why.remedy is Remedy.NONE:
                raise
            self.calls[place].add("OFFSET")
            return
        if not isinstance(target, Name):
            self.areas[place] += [area] if isinstance(area := target(place), Area) else []
        elif target not in names:
            names.add(target)
            self._read(place, target.text, origin_of(target), names)

    def blocked(self, causes: Mapping[Place, Staleness]) -> dict[Place, Staleness]:
        """These cells, the hopeless ones, those in a circle, and every stale cell that may depend on any of them."""
        blocked = {**causes, **self.hopeless}
        extents = self.outcome.extents
        waits_for, followers = self._links(self.outcome.stale.keys() | blocked.keys())
        ready = [place for place, count in waits_for.items() if not count and place not in blocked]
        open_ = set(waits_for) - set(blocked)
        while ready:
            open_.discard(done := ready.pop())
            for follower in followers[done]:
                waits_for[follower] -= 1
                ready += [follower] if not waits_for[follower] and follower not in blocked else []
        anywhere = [place for place in self.outcome.stale if self.calls[place] & _POINT_ANYWHERE]
        waiting = list(blocked)
        while waiting or open_:
            if not waiting:
                waiting.append(first := min(open_, key=extents.__getitem__))
                blocked[first] = Staleness("it is part of a circular reference, or follows one", Remedy.NONE)
            open_.discard(source := waiting.pop())
            cause = replace(blocked[source], source=blocked[source].source or source)
            might = Staleness(f"it may read any cell, and so {cause.source}, where {cause.reason}", cause.remedy)
            for follower, why in [*zip(followers[source], repeat(cause)), *zip(anywhere, repeat(might))]:
                if follower not in blocked:
                    blocked[follower] = why
                    waiting.append(follower)
            anywhere = []
        return blocked

    def _links(self, places: set[Place]) -> tuple[dict[Place, int], dict[Place, list[Place]]]:
        by_column: dict[str, dict[int, list[tuple[int, Place]]]] = defaultdict(lambda: defaultdict(list))
        for place in places:
            for row, column in self.outcome.extents[place].cells():
                by_column[place.sheet][column].append((row, place))
        for cells in (cells for columns in by_column.values() for cells in columns.values()):
            cells.sort()
        waits_for, followers, links = {}, defaultdict(list), 0
        for place in places:
            read = {
                other
                for area in self.areas[place]
                for column, cells in by_column[area.sheet].items()
                if area.left <= column <= area.right
                for _, other in cells[bisect_left(cells, (area.top,)) : bisect_right(cells, (area.bottom + 1,))]
            }
            links += len(read)
            if links > _MOST_LINKS:
                raise Refusal(
                    f"{self.book.label} has too many cells outside the built-in engine's functions. Use Excel."
                )
            waits_for[place] = len(read)
            for other in read:
                followers[other].append(place)
        return waits_for, followers


def _nodes(tree: Node) -> Iterator[Node]:
    yield tree
    reads_position_only = tree.kind == "call" and tree.content.upper() in ("ROW", "ROWS", "COLUMN", "COLUMNS")
    for part in tree.parts:
        if not (
            reads_position_only and part.kind == "reference" and re.fullmatch(r"[$A-Z]+[$\d]+(:[$\w]+)?", part.content)
        ):
            yield from _nodes(part)


def _require_excels_own(stored: str) -> None:
    from openpyxl.utils import FORMULAE

    name = plain_name(stored)
    if name in _REACH_OUTSIDE or name.startswith("CUBE"):
        raise Unvouched(f"it uses {name}, which reads from outside the workbook", Remedy.NONE)
    if name == stored.upper() and name not in FORMULAE and name not in BUILTINS and name not in functions():
        raise Unvouched(f"it uses {stored}, which is a macro, another add-in's function or a misspelling", Remedy.NONE)
