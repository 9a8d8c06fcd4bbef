"""Writes the items' values and formulas on their sheets."""

from collections.abc import Iterable
from datetime import date
from functools import cache
from typing import Any

from workbooks.source.kit.canvas import Canvas
from workbooks.source.kit.formulas import Position, ScriptError, expanded, names_in, needs_array
from workbooks.source.kit.items import DATE, Calc, Input, Item, Labels, Spill
from workbooks.source.kit.sections import Grouped, Lines
from xlcasact.catalogue.spelling import read_unambiguous, serial
from xlcasact.templates.cases import place_in, positioned
from xlcasact.xlsx.addresses import Area

MOST_FORMULA_CHARACTERS = 500


def spanning(first: Area, last: Area) -> Area:
    return first._replace(bottom=last.bottom, right=last.right)


def cells_of(item: Item, value: Any) -> dict[tuple[int, int], Any]:
    """A number, a list or a block laid on an item's cells."""
    cells = {}
    for at, cell in positioned(_as_lists(value)):
        place = place_in(item.area, at)
        if place is None:
            raise ScriptError(f"{item.name} has {item.area.height} by {item.area.width} cells, too few for its values")
        if isinstance(cell, str) and item.format == DATE:
            cell = read_unambiguous(cell)[0]
        if cell is not None:
            cells[place.row, place.column] = serial(cell) if isinstance(cell, date) else cell
    return cells


def _as_lists(value: Any) -> Any:
    value = value.tolist() if hasattr(value, "tolist") else value
    return [_as_lists(part) for part in value] if isinstance(value, list | tuple | range) else value


class Filler:
    """Knows every item's area and what it depends on.

    A result whose data is not there yet shows as blank: its formula is put behind one of the `ready` flags, each of
    which stands for a set of input sections.
    """

    def __init__(self, sections: list[Grouped], areas: dict[str, Area], spans: dict[str, set[str]]) -> None:
        self.areas = areas
        self.flags: dict[frozenset[Grouped], str] = {}
        self._uses = dict(spans)
        self._data_of = {item.name: s for s in sections for item in s.inputs() if not (item.keep or item.optional)}
        calculations = [item for s in sections for item in s.items() if isinstance(item, Calc)]
        self._in_arrays = {item.name for item in calculations if item.spill or not item.formula}
        for section in sections:
            for item in section.items():
                if isinstance(item, Calc):
                    formulas = (item.formula, item.first, item.last, item.first_across, item.last_across)
                    self._uses[item.name] = names_in(" ".join([*formulas, f"{{{_key_of(section, item) or 'i'}}}"]))
            for spill in (entry for entry in section.entries if isinstance(entry, Spill)):
                self._uses |= {item.name: names_in(spill.formula) for item in spill.items}
        self._needs_array = cache(lambda formula: needs_array(formula, areas))

    def sources(self, names: Iterable[str]) -> set[str]:
        """The items that these depend on, themselves included."""
        found, waiting = set(), list(names)
        while waiting:
            name = waiting.pop()
            if name not in self.areas:
                raise ScriptError(f"nothing is called {name}")
            if name not in found:
                found.add(name)
                waiting += self._uses.get(name, ())
        return found

    def flag_for(self, formula: str, key: str = "") -> str:
        """The flag that must be true for a formula to have its data; none if a filled key says as much."""

        def data(text: str) -> frozenset[Grouped]:
            return frozenset(self._data_of[name] for name in self.sources(names_in(text)) if name in self._data_of)

        needed = data(formula)
        if needed <= (data(f"{{{key}}}") if key else frozenset()):
            return ""
        return self.flags.setdefault(needed, f"ready_{len(self.flags) + 1}" if self.flags else "ready")

    def write(self, canvas: Canvas, row: int, column: int, formula: str, style: str, **looks: Any) -> None:
        """Write one finished formula, as an array formula if it needs to be."""
        canvas.formula(row, column, formula, style, **looks)
        if self._needs_array(formula):
            canvas.arrays[canvas.cell(row, column)] = formula

    def fill(self, canvas: Canvas, section: Grouped) -> None:
        members = set(section.members())
        for item in section.items():
            style = "total" if item in section.totals and not isinstance(section, Lines) else "value"
            style = style if item in members or item in section.totals else "header" if item.across else "row header"
            try:
                self._fill_item(canvas, section, item, "input" if isinstance(item, Input) else style)
            except ScriptError as fault:
                raise ScriptError(f"In {item.name}: {fault}") from None
        for spill in (entry for entry in section.entries if isinstance(entry, Spill)):
            self._fill_array(canvas, spanning(spill.items[0].area, spill.items[-1].area), spill.formula)

    def _fill_item(self, canvas: Canvas, section: Grouped, item: Item, style: str) -> None:
        area = item.area
        span = section.span_of(item) if isinstance(section, Lines) else 1
        constants = (
            cells_of(item, item.value if isinstance(item, Input) else item.values)
            if isinstance(item, Input | Labels)
            else {}
        )
        for row, column in area.cells():
            canvas.put(
                row, column, constants.get((row, column)), style, _format_at(item, row, column), span, item.strong
            )
        if isinstance(item, Input):
            canvas.validations.append((area, item.valid, item.label))
        elif isinstance(item, Calc) and item.spill:
            self._fill_array(canvas, area, item.formula)
        elif isinstance(item, Calc) and item.formula:
            self._fill_formulas(canvas, item, _key_of(section, item), style, span)
        elif isinstance(item, Calc) and not any(isinstance(e, Spill) and item in e.items for e in section.entries):
            raise ScriptError("it has no formula")

    def _guarded(self, formula: str, key: str = "") -> str:
        if len(formula) > MOST_FORMULA_CHARACTERS:
            raise ScriptError("the formula is too long to follow; give its parts cells of their own")
        flag = self.flag_for(formula, key)
        formula = f'IF({flag},{formula},"")' if flag else formula
        # In Calc, text in an add-in's array is equal to nothing, not even "", until it is joined to other text.
        joined = '&""' if key.partition("[")[0] in self._in_arrays else ""
        return f'IF({{{key}}}{joined}="","",{formula})' if key else formula

    def _fill_array(self, canvas: Canvas, area: Area, formula: str) -> None:
        canvas.arrays[area] = expanded(self._guarded(formula.removeprefix("=")), self.areas, Position(area))

    def _fill_formulas(self, canvas: Canvas, item: Calc, key: str, style: str, span: int) -> None:
        area = item.area
        variants: dict[str, tuple[str, bool]] = {}
        for row, column in area.cells():
            at = Position(area, row - area.top, column - area.left)
            (along, length), (across, width) = ((at.i, area.height), (at.j, area.width))[:: -1 if item.across else 1]
            ends = (item.first * (along == 0), item.last * (along == length - 1))
            sides = (item.first_across * (across == 0), item.last_across * (across == width - 1))
            formula = next(filter(None, (*ends, *sides)), item.formula).removeprefix("=")
            if formula not in variants:
                guarded = self._guarded(formula, key)
                variants[formula] = guarded, self._needs_array(expanded(guarded, self.areas, at))
            guarded, is_array = variants[formula]
            text = expanded(guarded, self.areas, at)
            canvas.formula(row, column, text, style, _format_at(item, row, column), span, item.strong)
            if is_array:
                canvas.arrays[canvas.cell(row, column)] = text


def _key_of(section: Grouped, item: Calc) -> str:
    if item.spill or not item.formula:
        return ""
    if item.key is not None:
        return item.key
    keyed = item in set(section.members()) and section.key.partition("[")[0] != item.name
    return section.key if keyed else ""


def _format_at(item: Item, row: int, column: int) -> str:
    if isinstance(item.format, str):
        return item.format
    area = item.area
    down = area.width == 1 or (item.across and area.height > 1)
    return item.format[row - area.top if down else column - area.left]
