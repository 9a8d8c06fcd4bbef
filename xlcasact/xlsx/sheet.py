"""One worksheet's cells. Rows that nothing touches are written back exactly as they were read."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from xlcasact.catalogue.cells import SHEET_COLUMNS, SHEET_ROWS, Cell
from xlcasact.catalogue.errors import ErrorValue
from xlcasact.catalogue.spelling import DAYS_FROM_1900_TO_1904, serial
from xlcasact.xlsx.addresses import Area, cell_name, column_number, moved
from xlcasact.xlsx.markup import attributes, escaped, spelled_attributes, unescaped

_ERRORS = {error.value: error for error in ErrorValue}
# Excel itself stores its newer errors as #VALUE!, with the real one in a part of its own.
_STORED_AS_VALUE = (ErrorValue.SPILL, ErrorValue.CALC, ErrorValue.GETTING_DATA)
_SHEET_DATA = re.compile(r"<(\w+:)?sheetData\b[^>]*?(/?)>")
_MERGED = re.compile(r'mergeCell ref="([A-Z]{1,2}[1-9]\d{0,5}:[A-Z]{1,2}[1-9]\d{0,5})"')
_USUAL_CELL = re.compile(r' r="([A-Z]{1,3})\d+"(?: s="\d+")?(?: t="(\w+)")?')


@dataclass(frozen=True)
class Formula:
    """A formula's text, without its `=`. An array formula has an `extent`, which follows the result if `dynamic`."""

    text: str
    extent: Area | None = None
    dynamic: bool = False
    data_table: bool = False


class Sheet:
    def __init__(self, name: str, part: str, xml: str, strings: list[str], date1904: bool) -> None:
        self.name, self.part = name, part
        self.values: dict[tuple[int, int], Cell] = {}
        self.formulas: dict[tuple[int, int], Formula] = {}
        self.shared: set[tuple[int, int]] = set()
        self._changed: dict[int, set[int]] = {}
        self._rewritten: set[tuple[int, int]] = set()
        self._rows: dict[int, tuple[str, str]] = {}
        self._strings, self._date1904 = strings, date1904
        self._split(xml)
        self._read_cells()

    @property
    def changed(self) -> bool:
        return bool(self._changed)

    @cached_property
    def hidden_rows(self) -> set[int]:
        return {row for row, (tag, _) in self._rows.items() if attributes(tag).get("hidden") in ("1", "true")}

    @cached_property
    def merged(self) -> list[Area]:
        return [Area.read(self.name, cells) for cells in _MERGED.findall(self._tail)]

    def set_value(self, row: int, column: int, value: Cell) -> None:
        """Set a constant, or the stored result of a formula."""
        old = self.values.get((row, column))
        if type(old) is type(value) and old == value:
            return
        if value is None:
            del self.values[row, column]
        else:
            self.values[row, column] = value
        self._changed.setdefault(row, set()).add(column)

    def set_formula(self, row: int, column: int, formula: Formula | None) -> None:
        """Replace a cell's formula, or with None leave its value as a constant."""
        # The cells that share a formula lean on the first one's text, so all get their own.
        for cell in [*self.shared] if (row, column) in self.shared else [(row, column)]:
            self.shared.discard(cell)
            self._rewritten.add(cell)
            self._changed.setdefault(cell[0], set()).add(cell[1])
        old = self.formulas.pop((row, column), None)
        if formula:
            self.formulas[row, column] = formula
        elif old and old.extent:
            for inside_row, inside_column in old.extent.cells():
                self._rewritten.add((inside_row, inside_column))
                self._changed.setdefault(inside_row, set()).add(inside_column)

    def calculated_cells(self) -> set[tuple[int, int]]:
        """The cells whose values come from formulas, those within an array's extent too."""
        return set(self.formulas).union(*(f.extent.cells() for f in self.formulas.values() if f.extent))

    def _split(self, xml: str) -> None:
        start = _SHEET_DATA.search(xml)
        if not start:
            raise ValueError(f"the sheet {self.name} has no cells part")
        self._prefix = p = start[1] or ""
        end = start.end() if start[2] else xml.rindex(f"</{p}sheetData")
        self._head = xml[: start.start()] + f"<{p}sheetData>"
        self._tail = (f"</{p}sheetData>" if start[2] else "") + xml[end:]
        body = xml[start.end() : end]
        if "<!" in body:
            body = re.sub(
                r"<!--.*?-->|<!\[CDATA\[(.*?)]]>", lambda match: escaped(match[1] or ""), body, flags=re.DOTALL
            )
        self._cell = re.compile(rf"<{p}c\b([^>]*?)(?:/>|>(.*?)</{p}c\s*>)", re.DOTALL)
        self._formula = re.compile(rf"<{p}f\b([^>]*?)(?:/>|>([^<]*)</{p}f\s*>)")
        self._value = re.compile(rf"<{p}v\b[^>]*?(?:/>|>([^<]*))")
        number = 0
        for tag, inner in re.findall(rf"<{p}row\b([^>]*?)(?:/>|>(.*?)</{p}row\s*>)", body, re.DOTALL):
            number = int(attributes(tag).get("r", number + 1))
            if not 1 <= number <= SHEET_ROWS or number in self._rows:
                raise ValueError(f"the sheet {self.name} has a row {number} that cannot be")
            self._rows[number] = (tag, inner)

    def _cells_in(self, row_xml: str) -> Iterator[tuple[int, str, str, str]]:
        """Each cell's column, type, attributes and content."""
        column = 0
        for tag, inner in self._cell.findall(row_xml):
            if usual := _USUAL_CELL.fullmatch(tag):
                column, kind = column_number(usual[1]), usual[2]
            else:
                found = attributes(tag)
                column, kind = Area.read("", found["r"]).left if "r" in found else column + 1, found.get("t", "n")
            if column > SHEET_COLUMNS:
                raise ValueError(f"the sheet {self.name} has a cell beyond its last column")
            yield column, kind, tag, inner

    def _read_cells(self) -> None:
        masters: dict[str, tuple[int, int, str]] = {}
        followers = []
        # Most rows of a template's room have only formats, and so no cell with an end tag.
        filled = ((row, xml) for row, (_, xml) in self._rows.items() if f"</{self._prefix}c" in xml)
        for row, row_xml in filled:
            for column, kind, tag, inner in self._cells_in(row_xml):
                if not inner:
                    continue
                if (value := self._read_value(kind, inner)) is not None:
                    self.values[row, column] = value
                if not (formula := self._formula.search(inner)):
                    continue
                text, about = unescaped(formula[2] or ""), attributes(formula[1]) if formula[1] else {}
                if about.get("t") == "shared":
                    self.shared.add((row, column))
                    if not text:
                        followers.append((row, column, about["si"]))
                        continue
                    masters[about["si"]] = (row, column, text)
                if about.get("t") in ("array", "dataTable"):
                    extent = Area.read(self.name, about.get("ref") or cell_name(row, column))
                    self.formulas[row, column] = Formula(text, extent, "cm" in attributes(tag), about["t"] != "array")
                elif text:
                    self.formulas[row, column] = Formula(text)
        for row, column, group in followers:
            first_row, first_column, text = masters[group]
            self.formulas[row, column] = Formula(moved(text, row - first_row, column - first_column))

    def _read_value(self, kind: str | None, inner: str) -> Cell:
        if kind == "inlineStr":
            p = self._prefix
            spoken = re.sub(rf"<{p}rPh\b.*?</{p}rPh>", "", inner, flags=re.DOTALL)
            return unescaped("".join(re.findall(rf"<{p}t(?:\s[^>]*[^/])?>([^<]*)", spoken)))
        found = self._value.search(inner)
        text = (found[1] or "") if found else None
        if kind == "str":
            return None if text is None else unescaped(text)
        if not text:
            return None
        if kind == "s":
            return self._strings[int(text)]
        if kind == "b":
            return text.strip() in ("1", "true")
        if kind == "e":
            return _ERRORS.get(text, ErrorValue.VALUE)
        if kind == "d":
            return serial(datetime.fromisoformat(text)) - DAYS_FROM_1900_TO_1904 * self._date1904
        number = float(text)
        return number if number - number == 0 else ErrorValue.NUM

    def xml(self) -> bytes:
        p, pieces, calculated = self._prefix, [], self.calculated_cells()
        for row in sorted(self._rows.keys() | self._changed.keys()):
            tag, inner = self._rows.get(row, ("", ""))
            if row in self._changed or "r=" not in tag:
                old_cells, inner = inner.count(f"<{p}c "), self._row_xml(row, inner, calculated)
                # A row's spans say which columns it uses, and are optional.
                dropped = ("spans",) if inner.count(f"<{p}c ") != old_cells else ()
                tag = spelled_attributes(
                    {"r": str(row)} | {k: v for k, v in attributes(tag).items() if k not in dropped}
                )
            pieces.append(f"<{p}row{tag}>{inner}</{p}row>" if inner else f"<{p}row{tag}/>")
        return "".join([self._head_with_dimension(), *pieces, self._tail]).encode()

    def _head_with_dimension(self) -> str:
        """Readers that stream a sheet trust its stated size, so it must cover the new cells."""

        def widened(match: re.Match[str]) -> str:
            try:
                old = Area.read("", match[2])
            except ValueError:
                return match[0]
            rows, columns = [old.top, old.bottom, *self._changed], {old.left, old.right}.union(*self._changed.values())
            return f'{match[1]}"{Area("", min(rows), min(columns), max(rows), max(columns)).local}"'

        return re.sub(r'(dimension ref=)"([^"]*)"', widened, self._head, count=1)

    def _row_xml(self, row: int, old_xml: str, calculated: set[tuple[int, int]]) -> str:
        p, changed = self._prefix, self._changed.get(row, set())
        cells = {column: (tag, inner) for column, _, tag, inner in self._cells_in(old_xml)}
        pieces = []
        for column in sorted(cells.keys() | changed):
            tag, inner = cells.get(column) or (self._inherited_style(row, column), "")
            if column in changed:
                tag, inner = self._cell_xml(row, column, tag, inner, calculated)
            elif "r=" not in tag:
                tag = f' r="{cell_name(row, column)}"{tag}'
            pieces.append(f"<{p}c{tag}>{inner}</{p}c>" if inner else f"<{p}c{tag}/>")
        return "".join(pieces)

    def _inherited_style(self, row: int, column: int) -> str:
        """An empty cell shows its row's or column's format, and must keep it once it has a value."""
        if "customFormat" in (tag := self._rows.get(row, ("", ""))[0]) and "s" in attributes(tag):
            return spelled_attributes({"s": attributes(tag)["s"]})
        styles = (style for first, last, style in self._column_styles if first <= column <= last)
        return next((spelled_attributes({"s": style}) for style in styles), "")

    @cached_property
    def _column_styles(self) -> list[tuple[int, int, str]]:
        columns = map(attributes, re.findall(rf"<{self._prefix}col(\s[^>]*)>", self._head))
        usable = (c for c in columns if all(c.get(key, "").isdecimal() for key in ("min", "max", "style")))
        return [(int(c["min"]), int(c["max"]), c["style"]) for c in usable]

    def _cell_xml(
        self, row: int, column: int, old_tag: str, old_inner: str, calculated: set[tuple[int, int]]
    ) -> tuple[str, str]:
        p, formula, value = self._prefix, self.formulas.get((row, column)), self.values.get((row, column))
        dropped = ("t", "vm") if formula and formula.dynamic else ("t", "vm", "cm")
        tag = {"r": cell_name(row, column)} | {k: v for k, v in attributes(old_tag).items() if k not in dropped}
        inner = ""
        if formula and (row, column) in self._rewritten:
            array = f' t="array" ref="{formula.extent.local}"' if formula.extent else ""
            inner = f"<{p}f{array}>{escaped(formula.text)}</{p}f>"
        elif formula and (old_formula := self._formula.search(old_inner)):
            inner = old_formula[0]
        if value is None:
            return spelled_attributes(tag), inner
        if isinstance(value, str) and (row, column) not in calculated:
            tag["t"] = "inlineStr"
            return spelled_attributes(tag), f'<{p}is><{p}t xml:space="preserve">{escaped(value)}</{p}t></{p}is>'
        kind, text = _stored_form(value)
        space = ' xml:space="preserve"' if text != text.strip() else ""
        return spelled_attributes(tag | ({"t": kind} if kind else {})), f"{inner}<{p}v{space}>{text}</{p}v>"


def _stored_form(value: float | str | bool | ErrorValue) -> tuple[str, str]:
    if isinstance(value, bool):
        return "b", str(int(value))
    if isinstance(value, str):
        return "str", escaped(value)
    if isinstance(value, ErrorValue):
        return "e", (ErrorValue.VALUE if value in _STORED_AS_VALUE else value).value
    return "", repr(float(value)).removesuffix(".0")
