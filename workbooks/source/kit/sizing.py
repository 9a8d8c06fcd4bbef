"""Column widths and row heights, from what the cells show, so that nothing is cut or turns to ####."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any

from workbooks.source.kit.canvas import COLUMN_WIDTH, FIRST_ROW, Canvas, Mark
from workbooks.source.kit.items import GENERAL, TEXT

ROW_HEIGHT = 14.25
# Styles whose text runs on over empty cells, and so neither wraps nor widens its column.
RUNS_ON = ("title", "hint", "divider", "running text")
# A sheet with more columns than this has narrow ones in its blocks, and keeps its first in view.
WIDE_SHEET = 16

_LINE_HEIGHT = 13.2
_WIDEST_TEXT, _NARROW_COLUMN = 44, 8
_BOLD = ("header", "text header", "group header", "section", "figure", "total", "status")
_INDENTED = ("note", "figure note", "text header")
# Calibri's characters, in widths of a digit, which is Excel's unit for a column.
_CHARACTERS = {
    **dict.fromkeys(" ijl.,:;'!I", 0.5),
    **dict.fromkeys("frt()-J", 0.68),
    **dict.fromkeys("csvxyzkg", 0.88),
    **dict.fromkeys("ABCDGHKNOQRUV", 1.22),
    **dict.fromkeys("mwMW%", 1.6),
}

Shown = Callable[[int, int], Any]


@lru_cache(maxsize=10_000)
def _width_of(text: str) -> float:
    return math.fsum(_CHARACTERS.get(character, 1.03) for character in text)


def _needed(value: Any, mark: Mark, spare_digits: int) -> float:
    if isinstance(value, str):
        longest = max(value.split(), key=_width_of, default="") if "header" in mark.style else value
        return min(_width_of(longest) * _scale(mark) + 2, _WIDEST_TEXT)
    if not isinstance(value, float | int) or isinstance(value, bool):
        return 0
    if mark.format == GENERAL or "E+" in mark.format or "yy" in mark.format:
        return 12
    places = mark.format.partition(";")[0].partition(".")[2].count("0")
    return len(f"{abs(value) * (100 if '%' in mark.format else 1):,.{places}f}") + 1 + spare_digits


def _scale(mark: Mark) -> float:
    return 1.15 if mark.style == "section" else 1.05 if mark.strong or mark.style in _BOLD else 1.0


def column_widths(canvas: Canvas, shown: Shown) -> list[float]:
    """A column has room for numbers a hundred times its largest, and a block's columns are all alike."""
    is_wide = canvas.columns > WIDE_SHEET
    narrow = {column for block in canvas.blocks for column in block} if is_wide else set()
    widths = {
        column: float(_NARROW_COLUMN if column in narrow else COLUMN_WIDTH) for column in range(1, canvas.columns + 1)
    }
    for (row, column), mark in canvas.marks.items():
        if mark.span == 1 and mark.style not in RUNS_ON and row >= FIRST_ROW:
            widths[column] = max(widths[column], _needed(shown(row, column), mark, 2 if column in narrow else 3))
    for block in canvas.blocks:
        widths |= dict.fromkeys(block, max(widths[column] for column in block))
    return [canvas.widths.get(column, round(width, 1)) for column, width in widths.items()]


def _lines(text: str, room: float) -> int:
    lines = 0
    for paragraph in text.split("\n"):
        lines, used = lines + 1, -_width_of(" ")
        for word in paragraph.split(" "):
            used += _width_of(f" {word}")
            if used > room:
                extra, used = divmod(_width_of(word), room)
                lines += 1 + int(extra)
    return lines


def row_heights(canvas: Canvas, shown: Shown, widths: list[float]) -> dict[int, float]:
    heights: dict[int, float] = {}
    for (row, column), mark in canvas.marks.items():
        text = shown(row, column)
        if not isinstance(text, str) or not text or mark.style in RUNS_ON:
            continue
        indent = 1.5 * (mark.format == TEXT or mark.style in _INDENTED)
        lines = _lines(text, (math.fsum(widths[column - 1 : column - 1 + mark.span]) - indent) / _scale(mark))
        if lines > 1 or mark.style in ("section", "paragraph"):
            height = lines * (15 if mark.style == "section" else _LINE_HEIGHT) + 4
            heights[row] = max(heights.get(row, ROW_HEIGHT), round(height, 1))
    # On other data an array's longest text may be in any of its rows.
    for area in (area for area in canvas.arrays if area.width > 1 and canvas.marks[area.top, area.left].format == TEXT):
        if tallest := max((heights.get(row, 0) for row in range(area.top, area.bottom + 1)), default=0):
            heights |= dict.fromkeys(range(area.top, area.bottom + 1), tallest)
    return heights
