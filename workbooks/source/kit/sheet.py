"""A sheet as a script describes it: sections, one under another or side by side."""

from collections.abc import Sequence
from typing import Any

from workbooks.source.kit.canvas import FIRST_ROW, Canvas, Mark
from workbooks.source.kit.items import Item, Series
from workbooks.source.kit.sections import Chart, Columns, Entry, Lines, Note, Section

_LONG_TABLE = 25
_MOST_FROZEN_ROWS = 11


class Sheet:
    """Each section goes under the last, or with `beside` to its right."""

    def __init__(self, name: str, title: str, subtitle: str) -> None:
        self.canvas = Canvas(name, title, subtitle)
        self.sections: list[Section] = []

    def fields(self, title: str, entries: Sequence[Entry], *, beside: bool = False) -> None:
        """Single values, each with its label to the left and its note to the right."""
        self.sections.append(Lines(title, entries, beside=beside))

    def table(
        self,
        title: str,
        rows: int,
        entries: Sequence[Entry],
        *,
        key: str = "",
        room: bool = False,
        gaps: bool = True,
        total_label: str = "Total",
        beside: bool = False,
    ) -> None:
        """Columns. Where `key` is blank a row's results are blank. `gaps=False` refuses a blank row among the data."""
        self.sections.append(Columns(title, entries, rows, key, room, gaps, total_label, beside=beside))

    def lines(
        self,
        title: str,
        columns: int,
        entries: Sequence[Entry],
        *,
        header: Item | Sequence[Any] | None = None,
        key: str = "",
        room: bool = False,
        gaps: bool = True,
        total_label: str = "Total",
        beside: bool = False,
    ) -> None:
        """A table on its side, as a financial statement is: labelled rows under a `header` row."""
        self.sections.append(Lines(title, entries, columns, key, room, gaps, total_label, header, beside=beside))

    def note(self, text: str) -> None:
        self.sections.append(Note(text))

    def chart(
        self,
        title: str,
        x: str,
        series: Sequence[Series],
        x_title: str,
        y_title: str,
        *,
        beside: bool = False,
        **options: Any,
    ) -> None:
        """A native chart. The options are `x_format`, `log_x`, `x_min`, `x_max`, and the same for y."""
        self.sections.append(Chart(title, x, series, {"x_title": x_title, "y_title": y_title} | options, beside=beside))

    def place(self) -> None:
        canvas = self.canvas
        labelled = [section for section in self.sections if isinstance(section, Lines)]
        for lines in labelled:
            lines.label_columns = max(
                other.label_columns_needed() for other in labelled if other.beside == lines.beside
            )
        previous = None
        for section in self.sections:
            section.place(canvas, *self._corner(section, previous))
            canvas.last_row = max(canvas.last_row, section.area.bottom)
            canvas.kept_together[section.area.top] = max(
                section.area.bottom, canvas.kept_together.get(section.area.top, 0)
            )
            canvas.blocks += [range(i.area.left, i.area.right + 1) for i in section.items() if i.area.width > 3]
            previous = section
        for section in self.sections:
            if isinstance(section, Note):
                canvas.marks[section.area.top, 1] = Mark(section.title, "paragraph", span=min(canvas.columns, 11))
        # A column between neighbours is narrow, unless another section uses it.
        for column in [*canvas.widths]:
            if any(section.area.left <= column <= section.area.right for section in self.sections):
                del canvas.widths[column]
        self._freeze()

    def _corner(self, section: Section, previous: Section | None) -> tuple[int, int]:
        if previous is None:
            return FIRST_ROW, 1
        if not section.beside:
            # Two empty rows under a table of inputs show a paste that overran it.
            blank_rows = 2 if isinstance(previous, Columns) and previous.inputs() else 1
            both_notes = isinstance(previous, Note) and isinstance(section, Note)
            return self.canvas.last_row + 1 + blank_rows * (not both_notes), 1
        if isinstance(previous, Chart) and isinstance(section, Chart) and previous.beside:
            return previous.area.bottom + 2, previous.area.left
        self.canvas.widths.setdefault(previous.area.right + 1, 3)
        return previous.area.top, previous.area.right + 2

    def _freeze(self) -> None:
        """Keep a long table's headings in view, on the screen and on each page, where they head all that is below."""
        long = [s for s in self.sections if isinstance(s, Columns) and s.length > _LONG_TABLE]
        if not long or any(s.area.top > long[0].area.bottom and not isinstance(s, Note) for s in self.sections):
            return
        first, last = long[0].header_rows
        if not any(isinstance(s, Chart | Lines) and s.area.bottom >= first for s in self.sections):
            self.canvas.repeated_rows = (first, last)
            if last <= _MOST_FROZEN_ROWS:
                self.canvas.frozen_rows = last
