"""The sections of a sheet, and where each of their items goes."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from workbooks.source.kit.canvas import COLUMN_WIDTH, Canvas
from workbooks.source.kit.items import GENERAL, TEXT, Calc, Divider, Input, Item, Labels, Series, Spill
from xlcasact.xlsx.addresses import Area

Entry = Item | Spill | Divider

NOTE_COLUMNS = 3


@dataclass(eq=False)
class Section:
    title: str
    beside: bool = field(default=False, kw_only=True)
    area: Area = field(init=False)

    def items(self) -> Iterator[Item]:
        yield from ()

    def place(self, canvas: Canvas, top: int, left: int) -> None:
        """Fix the section's area and its items', and write its fixed text."""
        raise NotImplementedError


@dataclass(eq=False)
class Note(Section):
    """A paragraph across the sheet. Its text is its title."""

    def place(self, canvas: Canvas, top: int, left: int) -> None:
        self.area = canvas.cell(top, left)
        canvas.put(top, left, self.title, "paragraph")


@dataclass(eq=False)
class Chart(Section):
    x: str
    series: Sequence[Series]
    options: dict[str, Any]

    def place(self, canvas: Canvas, top: int, left: int) -> None:
        self.area = Area(canvas.name, top, left, top + 18, left + 6)
        canvas.put(self.area.bottom, self.area.right, None, "label")


@dataclass(eq=False)
class Grouped(Section):
    """Items of one `length`, side by side. With `room`, the user may fill fewer cells than there are."""

    entries: Sequence[Entry]
    length: int = 1
    key: str = ""
    room: bool = False
    gaps: bool = True
    total_label: str = "Total"
    totals: list[Calc] = field(init=False, default_factory=list)

    def __post_init__(self) -> None:
        for item in self.members():
            if item.headers is not None and not isinstance(item.headers, Item):
                item.headers = Labels(f"{item.name}_headers", "", GENERAL, item.headers)

    def members(self) -> Iterator[Item]:
        for entry in self.entries:
            yield from entry.items if isinstance(entry, Spill) else [entry] if isinstance(entry, Item) else []

    def items(self) -> Iterator[Item]:
        yield from self.members()
        yield from (item.headers for item in self.members() if isinstance(item.headers, Item))
        yield from self.totals

    def inputs(self) -> list[Input]:
        return [item for item in self.items() if isinstance(item, Input)]

    def _heading(self, canvas: Canvas, top: int, left: int, width: int, lines: str) -> int:
        """Write the title, and give the next row."""
        if self.room and self.inputs():
            canvas.put(top + 1, left, f"Room for {self.length:,} {lines}", "hint")
        canvas.put(top, left, self.title, "section", span=width)
        return top + 1 + bool(self.room and self.inputs())

    def _add_total(self, item: Item, area: Area) -> None:
        formula = f"SUM({{{item.name}[{self._along(item)}]}})" if item.total == "sum" else item.total
        total = Calc(item.total_name or f"{item.name}_total", item.label, item.format, formula, key="", strong=True)
        total.area, total.across = area, area.width > 1
        self.totals.append(total)

    def _along(self, item: Item) -> str:
        return ":" if item.width == 1 else "0,:" if isinstance(self, Lines) else ":,0"


@dataclass(eq=False)
class Columns(Grouped):
    """A table: each item is a column, or a block of `width` columns."""

    header_rows: tuple[int, int] = field(init=False)

    def place(self, canvas: Canvas, top: int, left: int) -> None:
        members = list(self.members())
        width = sum(item.width for item in members)
        header = self._heading(canvas, top, left, width, "rows")
        below_header = header + 1 + any(item.headers for item in members)
        has_totals = any(item.total for item in members)
        # Under a table with room a total would be pages away, so there it comes first.
        total_first = has_totals and bool(self.room or self.key)
        first = below_header + total_first
        total_row = below_header if total_first else first + self.length
        self.header_rows = (header, first - 1)
        column = left
        for item in members:
            item.area = Area(canvas.name, first, column, first + self.length - 1, column + item.width - 1)
            self._head(canvas, item, header, below_header - 1)
            if has_totals:
                for offset in range(item.width):
                    canvas.put(
                        total_row, column + offset, self.total_label if column + offset == left else None, "total", TEXT
                    )
            if item.total:
                self._add_total(item, item.area._replace(top=total_row, bottom=total_row))
            column += item.width
        bottom = first + self.length - 1 + (has_totals and not total_first)
        self.area = Area(canvas.name, top, left, bottom, left + width - 1)

    def _head(self, canvas: Canvas, item: Item, row: int, last_row: int) -> None:
        style = "header" if item.width > 1 or item.format != TEXT else "text header"
        text = f"{item.label}\n{item.note}" if item.note else item.label
        if isinstance(item.headers, Item):
            item.headers.area, item.headers.across = item.area._replace(top=last_row, bottom=last_row), True
            canvas.put(row, item.area.left, text, "group header", span=item.width)
        else:
            canvas.put(row, item.area.left, None, "header", span=item.width)
            canvas.put(last_row, item.area.left, text, style, span=item.width)


@dataclass(eq=False)
class Lines(Grouped):
    """A statement: each item is a labelled row, or a block of `width` rows. With a length of 1, a list of fields."""

    header: Item | Sequence[Any] | None = None
    label_columns: int = field(init=False, default=1)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.header is not None and not isinstance(self.header, Item):
            self.header = Labels(f"{next(self.members()).name}_columns", "", GENERAL, self.header)

    def items(self) -> Iterator[Item]:
        yield from [self.header] if isinstance(self.header, Item) else []
        yield from super().items()

    def label_columns_needed(self) -> int:
        longest = max(len(item.label) + 10 * bool(item.headers) for item in self.members())
        return min(max(math.ceil(longest * 0.9 / COLUMN_WIDTH), 2), 4)

    def place(self, canvas: Canvas, top: int, left: int) -> None:
        members = list(self.members())
        first = left + self.label_columns
        after = first + self.length + any(item.total for item in members)
        spacious = any(item.note or self._is_wide(item) for item in members)
        width = after - left + NOTE_COLUMNS * spacious
        row = self._heading(canvas, top, left, width, "columns")
        if isinstance(self.header, Item):
            canvas.put(row, left, self.header.label, "text header", span=self.label_columns)
            self.header.area, self.header.across = Area(canvas.name, row, first, row, first + self.length - 1), True
            if after > first + self.length:
                canvas.put(row, after - 1, self.total_label, "header")
            row += 1
        for entry in self.entries:
            if isinstance(entry, Divider):
                canvas.put(row, left, entry.text, "divider")
                row += 1
                continue
            for item in entry.items if isinstance(entry, Spill) else [entry]:
                item.area, item.across = (
                    Area(canvas.name, row, first, row + item.width - 1, first + self.length - 1),
                    True,
                )
                row = self._label(canvas, item, left, after)
        self.area = Area(canvas.name, top, left, row - 1, left + width - 1)

    def _is_wide(self, item: Item) -> bool:
        """Text in a field, such as a distribution, runs on into the notes' columns."""
        choice = isinstance(item, Input) and item.valid.choices and max(map(len, item.valid.choices)) < COLUMN_WIDTH
        return self.length == 1 and item.format == TEXT and not choice

    def span_of(self, item: Item) -> int:
        return 1 + NOTE_COLUMNS * self._is_wide(item)

    def _label(self, canvas: Canvas, item: Item, left: int, after: int) -> int:
        top, bottom = item.area.top, item.area.bottom
        headed = isinstance(item.headers, Item)
        canvas.put(top, left, item.label, "label", span=self.label_columns - headed, strong=item.strong)
        if isinstance(item.headers, Item):
            item.headers.area = item.area._replace(left=item.area.left - 1, right=item.area.left - 1)
        if item.total:
            self._add_total(item, item.area._replace(left=after - 1, right=after - 1))
        if item.note and self._is_wide(item):
            canvas.put(bottom + 1, item.area.left, item.note, "note", span=NOTE_COLUMNS + 1)
            return bottom + 2
        if item.note:
            canvas.put(top, after, item.note, "note", span=NOTE_COLUMNS)
        return bottom + 1
