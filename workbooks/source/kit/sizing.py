"""Column widths and row heights, from what the cells show, so that nothing is cut or turns to ####."""

import math
import textwrap
from collections.abc import Callable
from typing import Any

from workbooks.source.kit.canvas import COLUMN_WIDTH, FIRST_ROW, Canvas
from workbooks.source.kit.items import GENERAL

ROW_HEIGHT = 14.25
_LINE_HEIGHT = 13.2
_WIDEST_TEXT = 44
_CHARACTERS_A_UNIT = 1.15
# Styles whose text runs on over empty cells, and so neither wraps nor widens its column.
RUNS_ON = ("title", "hint", "divider", "running text")

Shown = Callable[[int, int], Any]


def _length(value: Any, format: str) -> int:
    if not isinstance(value, float | int) or isinstance(value, bool):
        return len(value) if isinstance(value, str) else 0
    if format == GENERAL or "E+" in format or "yy" in format:
        return 9
    places = format.partition(";")[0].partition(".")[2].count("0")
    return len(f"{abs(value) * (100 if '%' in format else 1):,.{places}f}") + 1


def column_widths(canvas: Canvas, shown: Shown) -> list[float]:
    """A column has room for numbers a hundred times its largest."""
    widths = [float(COLUMN_WIDTH)] * canvas.columns
    for (row, column), mark in canvas.marks.items():
        if mark.span == 1 and mark.style not in RUNS_ON and row >= FIRST_ROW:
            value = shown(row, column)
            if "header" in mark.style and isinstance(value, str):
                needed = max(map(len, value.split()), default=0) + 1
            else:
                needed = min(_length(value, mark.format) + (1 if isinstance(value, str) else 3), _WIDEST_TEXT)
            widths[column - 1] = max(widths[column - 1], needed)
    return [canvas.widths.get(column, width) for column, width in enumerate(widths, 1)]


def row_heights(canvas: Canvas, shown: Shown, widths: list[float]) -> dict[int, float]:
    heights: dict[int, float] = {}
    for (row, column), mark in canvas.marks.items():
        text = shown(row, column)
        if not isinstance(text, str) or mark.style in RUNS_ON:
            continue
        bold = mark.strong or "header" in mark.style or mark.style in ("section", "figure", "total")
        room = sum(widths[column - 1 : column - 1 + mark.span]) * (1.08 if bold else _CHARACTERS_A_UNIT)
        room *= 0.88 if mark.style == "section" else 1
        lines = (
            sum(len(textwrap.wrap(part, max(math.floor(room), 1))) or 1 for part in text.split("\n"))
            if len(text) > room or "\n" in text
            else 1
        )
        if lines > 1 or mark.style in ("section", "paragraph"):
            height = lines * (15 if mark.style == "section" else _LINE_HEIGHT) + 4
            heights[row] = max(heights.get(row, ROW_HEIGHT), round(height, 1))
    return heights
