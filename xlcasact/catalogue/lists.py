"""Reading lists and blocks that are paired row by row: orientation, headers, blanks and lengths."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from xlcasact.catalogue.cells import Mask, WholeColumns, as_grid, has_header, is_blank, is_range
from xlcasact.catalogue.declaration import Argument
from xlcasact.catalogue.errors import show, wrong_kind
from xlcasact.catalogue.kinds import Blanks, Form


@dataclass(frozen=True)
class Rows:
    """Which rows of the user's ranges reached the body, so that a result can be laid beside them."""

    kept: Mask
    across: bool


def read_group(group: tuple[Argument, ...], given: dict[str, Any], date1904: bool) -> tuple[dict[str, Any], Rows]:
    """The values of paired arguments, cut to the rows that all of them have."""
    values: dict[str, Any] = {}
    ranges: dict[Argument, Any] = {}
    spread: dict[Argument, Any] = {}
    for argument in group:
        value = given[argument.name]
        if is_blank(value) and not argument.optional:
            raise wrong_kind(f"{argument.name} is blank; it must be {argument.kind.phrase}.")
        if is_blank(value) and not argument.fills_blanks:
            values[argument.name] = None
        elif not is_range(value) and (argument.spreads or argument.fills_blanks):
            spread[argument] = value
        else:
            ranges[argument] = _down(argument, as_grid(value))

    length = _common_length(ranges)
    skip = int(_share_header(ranges))
    read = {a: _read(a, _padded(rows, length)[skip:], date1904) for a, rows in ranges.items()}
    kept = _kept_rows(read, length - skip, skip)
    read |= {a: np.repeat(_read(a, [[cell]], date1904), length - skip, axis=0) for a, cell in spread.items()}

    for argument, cells in read.items():
        cells = cells[kept]
        if argument.fills_blanks:
            cells[_blank(cells)] = argument.default
        if argument.kind.form is Form.LIST:
            cells = cells[:, 0] if argument.kind.domain else cells[:, 0].tolist()
        if argument.kind.check:
            argument.kind.check(argument.name, cells)
        values[argument.name] = cells

    first = as_grid(given[group[0].name])
    across = group[0].kind.form is Form.LIST and len(first) == 1
    return values, Rows(np.concatenate([np.zeros(skip, dtype=bool), kept]), across)


def _down(argument: Argument, rows: Any) -> Any:
    """A list as a column, whichever way it was laid."""
    if argument.kind.form is Form.BLOCK or len(rows[0]) == 1:
        return rows
    if len(rows) > 1:
        raise wrong_kind(
            f"{argument.name} has {len(rows)} rows and {len(rows[0])} columns; it must be one row or one column."
        )
    return rows.T if isinstance(rows, np.ndarray) else [[cell] for cell in rows[0]]


def _common_length(ranges: dict[Argument, Any]) -> int:
    if not ranges:
        return 1
    longest = max(ranges, key=lambda argument: len(ranges[argument]))
    for argument, rows in ranges.items():
        if len(rows) != len(ranges[longest]) and not isinstance(rows, WholeColumns):
            raise wrong_kind(
                f"{argument.name} has a length of {len(rows)} and {longest.name} of {len(ranges[longest])}; "
                "they are paired, so they must be equally long."
            )
    return len(ranges[longest])


def _padded(rows: Any, length: int) -> Any:
    return rows if len(rows) == length else [*rows, *[[None] * len(rows[0])] * (length - len(rows))]


def _share_header(ranges: dict[Argument, Any]) -> bool:
    """Whether every range starts with a header. Names are text anyway, so the numbers decide."""
    numeric = [argument for argument in ranges if argument.kind.domain]
    headed = [argument for argument in numeric if has_header(ranges[argument])]
    if not headed:
        return False
    for argument, rows in ranges.items():
        # A result by row has "" where its own range had a header.
        if argument not in headed and not isinstance(rows, np.ndarray) and set(rows[0]) == {""}:
            continue
        if argument not in headed and (argument in numeric or not isinstance(rows[0][0], str)):
            label = next(cell for cell in ranges[headed[0]][0] if not is_blank(cell))
            raise wrong_kind(
                f"{headed[0].name} starts with the text {show(label)}, and {argument.name} has no header. "
                "Give every paired range a header, or none."
            )
    return True


def _read(argument: Argument, rows: Any, date1904: bool) -> Any:
    read = argument.kind.read
    if read is None:
        return argument.reader(date1904).grid(rows)
    cells = np.full((len(rows), len(rows[0])), None, dtype=object)
    for i, row in enumerate(rows):
        for j, cell in enumerate(row):
            if not is_blank(cell) and cell == cell:
                cells[i, j] = read(argument.name, cell)
    return cells


def _blank(cells: Any) -> Any:
    return np.equal(cells, np.array(None)) if cells.dtype == object else np.isnan(cells)


def _kept_rows(read: dict[Argument, Any], length: int, skip: int) -> Mask:
    kept = np.ones(length, dtype=bool)
    filled = {a: ~_blank(cells).all(axis=1) for a, cells in read.items() if not a.fills_blanks}
    for argument, rows in filled.items():
        if not rows.any() and not (argument.optional and argument.kind.blanks is Blanks.KEEP):
            raise wrong_kind(f"{argument.name} holds no values; it must be {argument.kind.phrase}.")
        if argument.kind.blanks is not Blanks.KEEP:
            kept &= rows
    for argument, rows in filled.items():
        if argument.kind.blanks is Blanks.END:
            gaps = np.flatnonzero(~kept[: np.flatnonzero(rows)[-1] + 1])
            if gaps.size:
                raise wrong_kind(
                    f"{argument.name}, or a range paired with it, is blank at position {gaps[0] + skip + 1}. "
                    "Position matters here, so fill the gap, with 0 if that is meant."
                )
    if not kept.any():
        raise wrong_kind(f"No row has a value in each of {', '.join(a.name for a in filled)}.")
    return kept
