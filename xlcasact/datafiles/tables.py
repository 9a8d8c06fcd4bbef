"""Finding the data among a file's rows: past a title and a header, and without empty rows or a total."""

import re
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from xlcasact.catalogue.cells import Grid, is_blank
from xlcasact.catalogue.errors import show, suggestion
from xlcasact.catalogue.spelling import could_be_header
from xlcasact.datafiles.conventions import is_value
from xlcasact.refusal import Refusal

# Text that stands where a value is missing or mistyped, and must not be taken for a header.
_NOT_A_LABEL = re.compile(r"\s*([-=+@#?].*|n/?a|nan|null|none|nil|tbd|true|false)\s*", re.IGNORECASE | re.DOTALL)
_TOTAL = re.compile(r"\s*(grand )?totals?:?\s*", re.IGNORECASE)
_MOST_HEADING_ROWS = 20
_ROWS_SAMPLED = 300


@dataclass
class Found:
    """The data's rows, all of one width, and what was left out, for the user to see."""

    rows: Grid
    left_out: list[str] = field(default_factory=list)


def _key(text: Any) -> str:
    return re.sub(r"[\W_]+", "", show(text) if isinstance(text, float) else str(text or "")).lower()


def _described(row: list[Any]) -> str:
    return show(", ".join(str(cell).strip() for cell in row if not is_blank(cell)))


def find_data(rows: Grid, column: str, labels: set[str], header: bool | None, source: str) -> Found:
    """`labels` are what the input is called in the workbook, by which a header over text is known."""
    # A quoted empty cell alone on its line is a blank in a list; an empty line is not a row.
    filled = [row for row in rows if not all(map(is_blank, row)) or row == [""]]
    while filled and all(map(is_blank, filled[-1])):
        filled.pop()
    if not filled:
        raise Refusal(f"{source} holds no data. To clear an input, give --set NAME= with nothing after it.")
    width = max(max((i + 1 for i, cell in enumerate(row) if not is_blank(cell)), default=0) for row in filled)
    if width * len(filled) > 20_000_000:
        raise Refusal(f"{source} is too large: it has {len(filled):,} rows of up to {width:,} cells.")
    found = Found([(row + [None] * width)[:width] for row in filled])
    if len(found.rows) > 1 and any(isinstance(cell, str) and _TOTAL.fullmatch(cell) for cell in found.rows[-1]):
        found.left_out.append(f"the total row {_described(found.rows.pop())}")
    if column:
        _take_column(found, column, source)
    else:
        _drop_heading(found, {_key(label) for label in labels}, header)
    return found


def _take_column(found: Found, column: str, source: str) -> None:
    rows = found.rows
    top = rows[: _first_data_row(rows) if column.isdigit() else _MOST_HEADING_ROWS]
    for matches in (lambda cell: str(cell).strip() == column, lambda cell: _key(cell) == _key(column) != ""):
        places = [
            (i, j) for i, row in enumerate(top) for j, cell in enumerate(row) if cell is not None and matches(cell)
        ]
        if places:
            # A title may repeat a header's word, alone in its row.
            i, j = next((place for place in places if sum(not is_blank(c) for c in top[place[0]]) > 1), places[0])
            if sum(row == i for row, _ in places) > 1:
                raise Refusal(f"{source} has two columns headed {show(column)}. Rename one.")
            found.rows = [[row[j]] for row in rows[i + 1 :]]
            while found.rows and is_blank(found.rows[-1][0]):
                found.rows.pop()
            return
    if column.isdigit() and 1 <= int(column) <= len(rows[0]):
        found.rows = [[row[int(column) - 1]] for row in rows[_first_data_row(rows) :]]
        return
    headers = [str(cell).strip() for cell in rows[max(_first_data_row(rows) - 1, 0)] if not is_blank(cell)]
    listed = f" Its first cells are {', '.join(headers[:12])}."
    raise Refusal(f"{source} has no column headed {show(column)}.{suggestion(column, headers) or listed}")


def _first_data_row(rows: Grid) -> int:
    """The row after the last heading that comes before the values begin."""
    sample = rows[:_ROWS_SAMPLED]
    columns = [j for j in range(len(rows[0])) if any(is_value(row[j]) for row in sample[len(sample) > 1 :])]
    start = 0
    for i, row in enumerate(sample[:_MOST_HEADING_ROWS] if columns else []):
        values = sum(is_value(row[j]) for j in columns)
        if _is_header_of_ages(row) and (columns[0] == 0 or not any(map(_is_header_of_ages, sample[i + 1 : i + 2]))):
            return i + 1
        if not values and _is_heading(row, columns):
            start = i + 1
        elif values >= min(len(columns), 2):
            break
    return start


def _is_heading(row: list[Any], columns_of_values: list[int]) -> bool:
    texts = [row[j] for j in columns_of_values if not is_blank(row[j])]
    if any(_NOT_A_LABEL.fullmatch(text) for text in texts):
        return False
    is_title = all(map(is_blank, row[1:])) and len(str(row[0] or "").split()) > 1
    return is_title or any(map(could_be_header, texts))


def _is_header_of_ages(row: list[Any]) -> bool:
    """A triangle's header: a word or nothing in the corner, then 1, 2, 3 or 12, 24, 36, or the like."""
    ages = [str(cell).strip().removesuffix(".0") for cell in row[1:]]
    if is_value(row[0]) or len(ages) < 3 or not all(age.isdecimal() and len(age) < 5 for age in ages):
        return False
    steps = {int(b) - int(a) for a, b in pairwise(ages)}
    return len(steps) == 1 and steps <= {1, 3, 6, 12} and int(ages[0]) <= 18


def _drop_heading(found: Found, labels: set[str], header: bool | None) -> None:
    rows = found.rows
    start = 0 if header is False else _first_data_row(rows)
    if not start and (header or (header is None and len(rows) > 1 and labels & set(map(_key, rows[0])) - {""})):
        start = 1
    found.left_out[:0] = [f"the heading {_described(row)}" for row in rows[:start]]
    used = [j for j in range(len(rows[0])) if any(not is_blank(row[j]) for row in rows[start:])]
    # Empty columns on the left are a margin if the header starts after them too, or the data is one list.
    left = min([j for j, cell in enumerate(rows[start - 1]) if not is_blank(cell)] + used) if start else 0
    left = used[0] if len(used) == 1 else left
    if start and _is_header_of_ages(rows[start - 1]):
        found.left_out.append("the first column, which labels the rows")
        left = 1
    found.rows = [row[left : used[-1] + 1] for row in rows[start:]] if used else []
