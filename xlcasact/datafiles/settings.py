"""`NAME=VALUE` and `NAME=@FILE`, from the command line to a workbook's cells."""

import io
import re
import warnings
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any

from xlcasact.catalogue.cells import CELL_CHARACTERS, Grid
from xlcasact.catalogue.errors import ErrorValue, show, suggestion
from xlcasact.catalogue.spelling import DAYS_FROM_1900_TO_1904, serial
from xlcasact.datafiles.conventions import Conventions, Options
from xlcasact.datafiles.delimited import decode, split
from xlcasact.datafiles.tables import Found, Target, find_data, require_aligned
from xlcasact.refusal import Refusal
from xlcasact.xlsx.addresses import Area, Place
from xlcasact.xlsx.book import Book
from xlcasact.xlsx.inputs import input_area, set_input

MOST_FILE_BYTES = 20_000_000

_LIKE_A_FILE = re.compile(r"[/\\]|\.[A-Za-z]{3,4}(:|$)")
_LIKE_A_LIST = re.compile(r"\d+(,\d+){2,}")
_SEVERAL_COLUMNS = " Choose one with FILE:COLUMN."


def apply_setting(book: Book, setting: str, options: Options) -> str:
    """Set one input, and say what was done."""
    name, equals, value = setting.partition("=")
    if not equals or not name.strip():
        raise Refusal(f"--set {setting} needs the form NAME=VALUE or NAME=@FILE.")
    name = name.strip()
    area = input_area(book, name)
    target = _target(book, name, area)
    path, selectors = _file_in(value[1:]) if value.startswith("@") else (None, [])
    if path:
        found = _read_file(path, selectors, target, options)
    elif value.startswith("@") and not value.startswith("@@") and (area.size > 1 or _LIKE_A_FILE.search(value)):
        raise Refusal(f"The file {value[1:]} does not exist. For text that starts with @, write it with @@.")
    else:
        value = value[1:] if value.startswith("@@") else value
        if area.size > 1 and _LIKE_A_LIST.fullmatch(value) and not options.decimal:
            raise Refusal(f"--set {setting} could be one number or a list. Give --decimal point, or a list as @FILE.")
        found = Found([[Conventions([value], options, f"--set {name}").read(value, keep_codes=target.has_text)]])
    rows = [[_stored(cell, book.date1904) for cell in row] for row in found.rows]
    try:
        set_input(book, name, rows)
    except Refusal as refusal:
        raise Refusal(f"{refusal}{_SEVERAL_COLUMNS * (area.width == 1 < len(rows[0]))}") from None
    if not path:
        cell = found.rows[0][0]
        shown = "blank" if cell is None else f"{cell:%Y-%m-%d}" if isinstance(cell, date) else show(cell)
        return f"Set {name} to {shown}."
    left_out = f", leaving out {'; '.join(found.left_out)}" if found.left_out else ""
    return f"Set {name} to {len(rows):,} by {len(rows[0]) if rows else 0} cells from {path}{left_out}."


def _file_in(text: str) -> tuple[Path | None, list[str]]:
    """The longest start of the text that is a file, and the parts after it. A path may hold colons of its own."""
    parts = text.split(":")
    for end in range(len(parts), 0, -1):
        try:
            if (path := Path(":".join(parts[:end])).expanduser()).is_file():
                return path, parts[end:]
        except (OSError, RuntimeError, ValueError):
            continue
    return None, []


def _target(book: Book, name: str, area: Area) -> Target:
    above, first = (book.sheets[area.sheet].values.get((row, area.left)) for row in (area.top - 1, area.top))
    labels = {name, name.rpartition("_")[2], *([above, *above.split("\n")] if isinstance(above, str) else [])}
    return Target(area, labels, isinstance(first, str))


def _read_file(path: Path, selectors: list[str], target: Target, options: Options) -> Found:
    try:
        if path.stat().st_size > MOST_FILE_BYTES:
            raise Refusal(f"{path} is too large: the limit for data is {MOST_FILE_BYTES / 1e6:.0f} MB.")
        content = path.read_bytes()
    except OSError as fault:
        raise Refusal(f"{path} cannot be read: {fault.strerror}. If it is open in Excel, close it.") from None
    delimiter = ""
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        rows, column = _sheet_rows(content, path, selectors)
    else:
        column = ":".join(selectors)
        cells = 0 if target.is_block else target.area.size
        rows, delimiter = split(decode(content, options, str(path)), options, str(path), cells, column)
        if delimiter == ",":
            require_aligned(rows, str(path))
    found = find_data(rows, column, target, options.header, str(path))
    # A sheet's text is text already, and only a number that was stored as text needs reading.
    texts = (cell for row in (rows if delimiter else found.rows) for cell in row if isinstance(cell, str))
    conventions = Conventions(texts, options, str(path), semicolons=delimiter == ";")
    read = partial(conventions.read, keep_codes=target.has_text or not delimiter)
    found.rows = [[read(cell) if isinstance(cell, str) else cell for cell in row] for row in found.rows]
    return found


def _sheet_rows(content: bytes, path: Path, selectors: list[str]) -> tuple[Grid, str]:
    """A sheet's values, and the column that is asked for."""
    import openpyxl

    book = Book.from_bytes(content, str(path))
    filled = [name for name, sheet in book.sheets.items() if sheet.values or sheet.formulas]
    named = book.sheet_named(selectors[0]) if selectors else None
    if not named and len(filled) != 1:
        hint = suggestion(selectors[0], filled) if selectors else ""
        raise Refusal(
            f"{path} has the sheets {', '.join(filled) or '(none with data)'}. Name one: "
            f"@FILE:SHEET or @FILE:SHEET:COLUMN.{hint}"
        )
    sheet = book.sheets[named or filled[0]]
    if missing := sheet.formulas.keys() - sheet.values.keys():
        raise Refusal(
            f"In {path}, {Place(sheet.name, *min(missing))} is a formula with no stored value. Refresh that file first."
        )
    width = max((column for _, column in sheet.values), default=1)
    used_rows = range(1, max((row for row, _ in sheet.values), default=0) + 1)
    if width * len(used_rows) > MOST_FILE_BYTES:
        raise Refusal(
            f"The sheet {sheet.name} of {path} is too large: it has {len(used_rows):,} rows of {width:,} cells."
        )
    values: dict[tuple[int, int], Any] = dict(sheet.values)
    # The two files may count dates from different days, and only a cell's format says that it is a date.
    with warnings.catch_warnings(action="ignore"):
        formatted = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)[sheet.name]
        formatted.reset_dimensions()
        values |= {
            (c.row, c.column): c.value for row in formatted.iter_rows() for c in row if isinstance(c.value, date)
        }
    return [[values.get((row, column)) for column in range(1, width + 1)] for row in used_rows], ":".join(
        selectors[bool(named) :]
    )


def _stored(cell: Any, date1904: bool) -> float | str | bool | ErrorValue | None:
    if isinstance(cell, str) and len(cell) > CELL_CHARACTERS:
        raise Refusal(f"The text {show(cell)} has {len(cell):,} characters, and a cell holds {CELL_CHARACTERS:,}.")
    return serial(cell) - DAYS_FROM_1900_TO_1904 * date1904 if isinstance(cell, date) else cell
