"""A sheet's content before it is written: what is in each cell, and in which style."""

from dataclasses import dataclass, field
from typing import Any

from workbooks.source.kit.items import GENERAL, Valid
from xlcasact.xlsx.addresses import Area

COLUMN_WIDTH = 13
FIRST_ROW = 5


@dataclass(frozen=True)
class Mark:
    """One cell. `span` merges it with the cells to its right, and the text then wraps."""

    content: Any
    style: str
    format: str = GENERAL
    span: int = 1
    is_formula: bool = False
    strong: bool = False


@dataclass
class Canvas:
    name: str
    title: str
    subtitle: str = ""
    marks: dict[tuple[int, int], Mark] = field(default_factory=dict)
    arrays: dict[Area, str] = field(default_factory=dict)
    validations: list[tuple[Area, Valid, str]] = field(default_factory=list)
    charts: list[Any] = field(default_factory=list)
    verdicts: list[Area] = field(default_factory=list)
    widths: dict[int, float] = field(default_factory=dict)
    # The last row of what starts at each row and should print on one page.
    kept_together: dict[int, int] = field(default_factory=dict)
    # The columns of each block, such as a triangle.
    blocks: list[range] = field(default_factory=list)
    columns: int = 7
    last_row: int = FIRST_ROW
    frozen_rows: int = FIRST_ROW - 2
    repeated_rows: tuple[int, int] | None = None
    supporting: bool = False

    def put(
        self,
        row: int,
        column: int,
        content: Any,
        style: str,
        format: str = GENERAL,
        span: int = 1,
        strong: bool = False,
    ) -> None:
        """Write a constant. Text stays text, whatever it starts with."""
        self._set(row, column, Mark(content, style, format, span, strong=strong))

    def formula(
        self,
        row: int,
        column: int,
        formula: str,
        style: str,
        format: str = GENERAL,
        span: int = 1,
        strong: bool = False,
    ) -> None:
        self._set(row, column, Mark(formula, style, format, span, True, strong))

    def _set(self, row: int, column: int, mark: Mark) -> None:
        self.marks[row, column] = mark
        self.columns, self.last_row = max(self.columns, column + mark.span - 1), max(self.last_row, row)

    def cell(self, row: int, column: int) -> Area:
        return Area(self.name, row, column, row, column)
