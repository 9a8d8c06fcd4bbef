"""Finding the data among a file's rows: past a title and a header, and without empty rows or a total."""

import math
import re
from dataclasses import dataclass, field
from itertools import product
from typing import Any

from xlcasact.catalogue.cells import Grid, is_blank
from xlcasact.catalogue.errors import show, suggestion
from xlcasact.catalogue.spelling import could_be_header
from xlcasact.datafiles.conventions import is_value, number_in
from xlcasact.datafiles.triangles import ends_with_ultimate, is_header_of_ages, is_only_ages, starts_with_years
from xlcasact.refusal import Refusal
from xlcasact.xlsx.addresses import Area

# Text that stands where a value is missing or mistyped, and must not be taken for a header.
_NOT_A_LABEL = re.compile(
    r"\s*([-=+@?].*|#\S*|n/?a|nan|inf|null|none|nil|unlimited|tbd|true|false|(about|approx|circa|est|over|under)\b\D*\d.*)\s*",
    re.IGNORECASE | re.DOTALL,
)
_TOTAL = re.compile(r"\s*(?:grand )?totals?\b:?\s*(.*)", re.IGNORECASE)
_MOST_HEADING_ROWS = 20
_ROWS_SAMPLED = 300


@dataclass
class Found:
    """The data's rows, all of one width, and what was left out, for the user to see."""

    rows: Grid
    left_out: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Target:
    """The input that the data is for. `labels` are what the workbook calls it, by which a header over text is known."""

    area: Area
    labels: set[str]
    has_text: bool

    @property
    def is_block(self) -> bool:
        return min(self.area.height, self.area.width) > 1


def _key(text: Any) -> str:
    return re.sub(r"[\W_]+", "", show(text) if isinstance(text, float) else str(text or "")).lower()


def _described(row: list[Any]) -> str:
    return show(", ".join(str(cell).strip() for cell in row if not is_blank(cell)))


def find_data(rows: Grid, column: str, target: Target, header: bool | None, source: str) -> Found:
    # A quoted empty cell alone on its line is a blank in a list; an empty line is not a row.
    rows = [row for row in rows if row]
    places = [i for i, row in enumerate(rows) if not all(map(is_blank, row)) or row == [""]]
    filled = [rows[i] for i in places]
    while filled and all(map(is_blank, filled[-1])):
        filled.pop()
    if not filled:
        raise Refusal(f"{source} holds no data. To clear an input, give --set NAME= with nothing after it.")
    width = max(max((i + 1 for i, cell in enumerate(row) if not is_blank(cell)), default=0) for row in filled)
    if width * len(filled) > 20_000_000:
        raise Refusal(f"{source} is too large: it has {len(filled):,} rows of up to {width:,} cells.")
    found = Found([(row + [None] * width)[:width] for row in filled])
    _drop_total(found)
    if column:
        _take_column(found, column, header, source)
    else:
        start = _drop_heading(found, target, header)
        _space_out(found, [place - (places[start - 1] + 1 if start else 0) for place in places[start:]], target)
    return found


def _space_out(found: Found, places: list[int], target: Target) -> None:
    """Where a block's rows start with blanks, only position says what a cell is, so its empty rows stay."""
    if target.is_block and any(is_blank(row[0]) for row in found.rows):
        at = dict(zip(places, found.rows, strict=False))
        found.rows = [at.get(place, [None] * len(found.rows[0])) for place in range(max(at) + 1)]
    elif found.rows and places[len(found.rows) - 1] - places[0] >= len(found.rows):
        found.left_out.append("the empty rows")


def require_aligned(rows: Grid, source: str) -> None:
    """Refuse a row with more cells than the header, as an unquoted 1,200 gives."""
    filled = [row for row in rows if not all(map(is_blank, row))]
    start = next((i for i, row in enumerate(filled[:_MOST_HEADING_ROWS]) if any(map(is_value, row))), 0)
    header = filled[start - 1] if start else []
    data, width = filled[start:], len(header)
    # A title may have a comma too, but its cells are seldom as many as the shortest row's.
    is_header = width > 1 and not any(map(is_blank, header)) and min(map(len, data)) == width
    if is_header and (wide := next((row for row in data if not all(map(is_blank, row[width:]))), None)):
        raise Refusal(
            f"{source} has more cells in the row {_described(wide)} than in its header. "
            "Put quotation marks round a number or a text that holds a comma."
        )


def _drop_total(found: Found) -> None:
    """A last row marked Total goes, with any notes beneath it."""
    rows = found.rows
    last = next((i for i in range(len(rows) - 1, 0, -1) if any(map(is_value, rows[i]))), 0)
    for j, cell in enumerate(rows[last] if last else []):
        marked = _TOTAL.fullmatch(cell) if isinstance(cell, str) else None
        # Total may also be a category, or begin the name of one.
        if marked and (_adds_up(rows, last) or not (marked[1] or any(row[j] == cell for row in rows[1:last]))):
            found.left_out.append(f"the total row {_described(rows[last])}")
            found.left_out += [f"the note {_described(row)}" for row in rows[last + 1 :]]
            del rows[last:]
            return


def _adds_up(rows: Grid, last: int) -> bool:
    for j, mark in product(range(len(rows[0])), ".,"):
        cells = (number_in(row[j], mark) if isinstance(row[j], str) else row[j] for row in rows[: last + 1])
        *parts, total = [0.0, *(cell for cell in cells if type(cell) is float)]
        if is_value(rows[last][j]) and len(parts) > 2 and total and math.isclose(sum(parts), total, rel_tol=1e-3):
            return True
    return False


def _take_column(found: Found, column: str, header: bool | None, source: str) -> None:
    rows = found.rows
    top = rows[: _first_data_row(rows) if column.isdecimal() else _MOST_HEADING_ROWS]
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
    if column.isdecimal() and 1 <= int(column) <= len(rows[0]):
        start = 0 if header is False else max(_first_data_row(rows), bool(header))
        found.left_out[:0] = [f"the heading {_described(row)}" for row in rows[:start]]
        found.rows = [[row[int(column) - 1]] for row in rows[start:]]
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
        if is_header_of_ages(row, rows[i + 1 :]) or is_only_ages(row, rows[i + 1 :]):
            return i + 1
        # A title does not follow a header: that is a row of data with blanks.
        follows_header = start and not any(map(is_blank, sample[start - 1])) and any(map(is_blank, row))
        if not values and _is_heading(row, columns) and not (follows_header and all(map(is_blank, row[1:]))):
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


def _drop_heading(found: Found, target: Target, header: bool | None) -> int:
    """Gives the number of rows that were dropped."""
    rows, labels = found.rows, set(map(_key, target.labels))
    start = 0 if header is False else _first_data_row(rows)
    if not start and (header or (header is None and len(rows) > 1 and labels & set(map(_key, rows[0])) - {""})):
        start = 1
    found.left_out[:0] = [f"the heading {_described(row)}" for row in rows[:start]]
    used = [j for j in range(len(rows[0])) if any(not is_blank(row[j]) for row in rows[start:])]
    # Empty columns on the left are a margin if the header starts after them too, or the data is one list.
    left = min([j for j, cell in enumerate(rows[start - 1]) if not is_blank(cell)] + used) if start else 0
    left = used[0] if len(used) == 1 and not target.is_block else left
    has_ages = start and is_header_of_ages(rows[start - 1], rows[start:])
    if has_ages or starts_with_years(rows[start:]):
        found.left_out.append("the first column, which labels the rows")
        left = 1
    if has_ages and ends_with_ultimate(rows[start - 1]):
        found.left_out.append(f"the column {show(rows[start - 1][-1])}")
        used = [j for j in used if j < len(rows[0]) - 1]
    found.rows = [row[left : used[-1] + 1] for row in rows[start:]] if used else []
    return start
