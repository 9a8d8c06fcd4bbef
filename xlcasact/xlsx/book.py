"""A workbook: its sheets, defined names and tables."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from xml.etree.ElementTree import Element

from xlcasact.catalogue.cells import Cell, Grid
from xlcasact.refusal import Refusal
from xlcasact.xlsx.addresses import Area, Place
from xlcasact.xlsx.markup import decoded, escaped, unescaped
from xlcasact.xlsx.package import Package, relations_part
from xlcasact.xlsx.sheet import Formula, Sheet

MOST_ARRAY_CELLS = 3_000_000

_PLAIN_RANGE = re.compile(r"(?:'((?:[^']|'')+)'|([^'!\[\](),]+))!([$\w:]+)")


@dataclass(frozen=True)
class Name:
    """A defined name. `sheet` is None where it serves the whole workbook."""

    name: str
    sheet: str | None
    text: str


@dataclass(frozen=True)
class Table:
    area: Area
    columns: list[str]
    header_rows: int
    total_rows: int


class Book:
    def __init__(self, package: Package) -> None:
        self.package, self.label = package, package.label
        self.sheets: dict[str, Sheet] = {}
        self.names: dict[tuple[str, str | None], Name] = {}
        self.tables: dict[str, Table] = {}
        self.replaced_parts: dict[str, bytes | None] = {}
        main = [target for kind, target in package.relations("").values() if kind == "officeDocument"]
        root = package.tree(main[0]) if main else Element("none")
        if not root.tag.endswith("workbook"):
            raise Refusal(f"{self.label} is not an Excel workbook. Give an .xlsx or .xlsm file.")
        self.main_part = main[0]
        try:
            self._read(root)
        except (ValueError, LookupError) as fault:
            raise package.damaged(f"something in it cannot be read ({fault})") from None
        in_arrays = sum(formula.extent.size for _, formula in self.formulas() if formula.extent)
        if in_arrays > MOST_ARRAY_CELLS:
            raise Refusal(f"{self.label} has {in_arrays:,} cells in array formulas; the limit is {MOST_ARRAY_CELLS:,}.")

    @classmethod
    def open(cls, path: Path) -> "Book":
        return cls(Package.open(path))

    @classmethod
    def from_bytes(cls, content: bytes, label: str = "The workbook") -> "Book":
        return cls(Package(content, label))

    def _read(self, root: Element) -> None:
        relations = self.package.relations(self.main_part)
        self.date1904 = any(e.get("date1904") in ("1", "true") for e in root.iterfind("{*}workbookPr"))
        self.rounds_as_shown = any(e.get("fullPrecision") in ("0", "false") for e in root.iterfind("{*}calcPr"))
        strings = [
            decoded("".join(text.text or "" for text in [*item.iterfind("{*}t"), *item.iterfind("{*}r/{*}t")]))
            for kind, part in relations.values()
            if kind == "sharedStrings"
            for item in self.package.tree(part).iterfind("{*}si")
        ]
        order = []
        for element in root.iterfind("{*}sheets/{*}sheet"):
            name = decoded(element.attrib["name"])
            order.append(name)
            link = next((value for key, value in element.items() if key.endswith("}id")), "")
            kind, part = relations.get(link, ("", ""))
            if kind == "worksheet":
                self.sheets[name] = Sheet(name, part, self.package.text(part), strings, self.date1904)
                self._read_tables(name, part)
        for element in root.iterfind("{*}definedNames/{*}definedName"):
            scope = order[int(element.attrib["localSheetId"])] if "localSheetId" in element.attrib else None
            name = element.attrib["name"]
            self.names[name.lower(), scope] = Name(name, scope, element.text or "")
        self._sheet_names = {name.lower(): name for name in self.sheets}

    def _read_tables(self, sheet: str, sheet_part: str) -> None:
        for kind, part in self.package.relations(sheet_part).values():
            if kind == "table":
                table = self.package.tree(part)
                self.tables[table.attrib["displayName"].lower()] = Table(
                    Area.read(sheet, table.attrib["ref"]),
                    [decoded(c.attrib["name"]).lower() for c in table.iterfind("{*}tableColumns/{*}tableColumn")],
                    int(table.get("headerRowCount", 1)),
                    int(table.get("totalsRowCount", 0)),
                )

    def sheet_named(self, name: str) -> str | None:
        """A sheet's own spelling of its name."""
        return self._sheet_names.get(name.lower())

    def formulas(self) -> Iterator[tuple[Place, Formula]]:
        for sheet in self.sheets.values():
            for (row, column), formula in sheet.formulas.items():
                yield Place(sheet.name, row, column), formula

    def area_of(self, name: str) -> Area | None:
        """The cells of a name that is a plain range. A sheet's own is `Sheet!name`, or bare if it is the only one."""
        sheet, _, name = name.rpartition("!")
        if sheet:
            own = self.names.get((name.lower(), self.sheet_named(sheet.strip("'").replace("''", "'")) or ""))
            return self.area_at(own.text) if own else None
        local = [defined for (key, _), defined in self.names.items() if key == name.lower()]
        defined = self.names.get((name.lower(), None)) or (local[0] if len(local) == 1 else None)
        return self.area_at(defined.text) if defined else None

    def area_at(self, reference: str) -> Area | None:
        """The cells of a reference such as `Inputs!$B$2:$B$9`."""
        parts = _PLAIN_RANGE.fullmatch(reference)
        sheet = self.sheet_named(parts[2] or parts[1].replace("''", "'")) if parts else None
        try:
            return Area.read(sheet, parts[3]) if parts and sheet else None
        except ValueError:
            return None

    def value_of(self, name: str) -> Cell:
        """The stored value of a name's first cell, or None if there is no such name."""
        area = self.area_of(name)
        return self.sheets[area.sheet].values.get((area.top, area.left)) if area else None

    def values_in(self, area: Area) -> Grid:
        values, columns = self.sheets[area.sheet].values, range(area.left, area.right + 1)
        return [[values.get((row, column)) for column in columns] for row in range(area.top, area.bottom + 1)]

    def rewrite(self, rewritten: Callable[[str, str], str]) -> None:
        """Put `rewritten(text, sheet)` in place of each formula and each defined name's text."""
        for place, formula in list(self.formulas()):
            if (text := rewritten(formula.text, place.sheet)) != formula.text:
                self.sheets[place.sheet].set_formula(place.row, place.column, replace(formula, text=text))
        for defined in list(self.names.values()):
            if (text := rewritten(defined.text, defined.sheet or "")) != defined.text:
                self.set_name(defined, text)

    def set_name(self, defined: Name, text: str) -> None:
        """Change what a defined name stands for."""
        pattern = rf"(<(?:\w+:)?definedName\b[^>]*\bname=\"{re.escape(defined.name)}\"[^>]*>)([^<]*)"

        def replaced(match: re.Match[str]) -> str:
            return match[1] + escaped(text) if unescaped(match[2]) == defined.text else match[0]

        self.edit_part(self.main_part, pattern, replaced)
        self.names[defined.name.lower(), defined.sheet] = Name(defined.name, defined.sheet, text)

    def edit_part(self, part: str, pattern: str, replacement: str | Callable[[re.Match[str]], str]) -> None:
        edited = self.replaced_parts.get(part)
        text = edited.decode() if edited else self.package.text(part)
        self.replaced_parts[part] = re.sub(pattern, replacement, text).encode()

    def drop_parts(self, kind: str) -> None:
        """Take out the workbook's parts of one kind of relation, and what points to them."""
        for link, (found, part) in self.package.relations(self.main_part).items():
            if found == kind:
                self.replaced_parts |= {part: None, relations_part(part): None}
                self.edit_part(
                    relations_part(self.main_part), rf'<(?:\w+:)?Relationship\b[^>]*Id="{re.escape(link)}"[^>]*/>', ""
                )
                self.edit_part("[Content_Types].xml", rf'<(?:\w+:)?Override\b[^>]*"/{re.escape(part)}"[^>]*/>', "")

    @property
    def changed(self) -> bool:
        return bool(self.replaced_parts) or any(sheet.changed for sheet in self.sheets.values())

    def content(self) -> bytes:
        """The file with the changes made so far."""
        try:
            sheets: dict[str, bytes | None] = {s.part: s.xml() for s in self.sheets.values() if s.changed}
        except ValueError as fault:
            raise self.package.damaged(f"something in it cannot be read ({fault})") from None
        return self.package.packed(self.replaced_parts | sheets)
