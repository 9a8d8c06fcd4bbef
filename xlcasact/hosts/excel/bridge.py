"""What the add-in's VBA calls through xlwings. Values cross raw, since xlwings' converters lose errors and shapes."""

from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any

import xlwings

from xlcasact.actions.copies import mark_as_frozen, new_copy
from xlcasact.actions.freezing import freeze
from xlcasact.catalogue import reasons
from xlcasact.catalogue.calling import call_from_cell
from xlcasact.catalogue.cells import WholeColumns
from xlcasact.catalogue.errors import ErrorValue
from xlcasact.catalogue.registry import functions
from xlcasact.hosts.calls import called_names
from xlcasact.refusal import Refusal
from xlcasact.templates.library import EXAMPLES, Shipped, find
from xlcasact.xlsx.addresses import cell_name
from xlcasact.xlsx.book import Book
from xlcasact.xlsx.package import save

ERROR_NUMBERS = {
    ErrorValue.NULL: 2000,
    ErrorValue.DIV0: 2007,
    ErrorValue.VALUE: 2015,
    ErrorValue.REF: 2023,
    ErrorValue.NAME: 2029,
    ErrorValue.NUM: 2036,
    ErrorValue.NA: 2042,
    ErrorValue.GETTING_DATA: 2043,
    ErrorValue.SPILL: 2045,
    ErrorValue.CALC: 2050,
}
# COM hands an error cell over as this plus its number. Excel's own numbers are always floats.
COM_ERROR_BASE = -2146828288
_ERRORS = {number: error for error, number in ERROR_NUMBERS.items()}


def _cell(value: Any) -> Any:
    if type(value) is int:
        return (
            _ERRORS.get(value - COM_ERROR_BASE, ErrorValue.VALUE)
            if 0 <= value - COM_ERROR_BASE < 65536
            else float(value)
        )
    return value


def _argument(value: Any) -> Any:
    if not isinstance(value, tuple):
        return _cell(value)
    if isinstance(value[0], tuple):
        return [[_cell(cell) for cell in row] for row in value]
    # VBA marks whole columns by a word before them, and gives a row constant only one dimension.
    return WholeColumns(_argument(value[1])) if isinstance(value[-1], tuple) else [[_cell(cell) for cell in value]]


@xlwings.func
@xlwings.arg("values", "raw")
@xlwings.ret("raw")
def calculate(name: str, cell: str, date1904: bool, *values: Any) -> Any:
    if name not in functions():
        return [[ERROR_NUMBERS[ErrorValue.NAME]]]
    rows = call_from_cell(functions()[name], [_argument(value) for value in values], cell or "", date1904)
    return [[ERROR_NUMBERS[rows[0][0]]]] if isinstance(rows[0][0], ErrorValue) else rows


def _button(action: Callable[..., str]) -> Any:
    """A ribbon button's work. Its text, or a refusal's, goes back for VBA to show."""

    @wraps(action)
    def answered(*arguments: Any) -> Any:
        try:
            return [[action(*arguments)]]
        except Refusal as refusal:
            return [[str(refusal)]]

    return xlwings.func(xlwings.ret("raw")(answered))


def _ours_in(formula: str | None) -> list[str]:
    return [name.upper() for _, name in called_names(formula or "") if name.upper() in functions()]


@_button
def explain(cell: str, formula: str, is_error: bool) -> str:
    # The innermost call comes last in a formula, and is the cause.
    found = [reason for name in dict.fromkeys(reversed(_ours_in(formula))) if (reason := reasons.recorded(cell, name))]
    if found:
        return "\n\n".join(f"{reason.function} gave {reason.error.value}\n{reason.text}" for reason in found)
    if is_error:
        return (
            "No xlcasact function in this cell refused. On the Formulas tab, "
            "Trace Error follows an error to its source."
        )
    return "This cell is not an error."


@_button
def find_help(formula: str) -> str:
    path = Shipped(EXAMPLES).path
    wanted = [functions()[name].signature for name in _ours_in(formula)[:1]]
    places = (
        (sheet.name, cell_name(*at))
        for sheet in Book.open(path).sheets.values()
        for at, text in sheet.values.items()
        if text in wanted
    )
    return "\t".join([str(path), *next(places, ("About", "A1"))])


def _new_file(path: str) -> Path:
    if Path(path).exists():
        raise Refusal(f"{path} already exists, and was left alone. Choose another name.")
    return Path(path)


@_button
def new_workbook(template: str, path: str, blank: bool) -> str:
    save(_new_file(path), new_copy(find(template), blank))
    return ""


@_button
def copy_to_send(saved: str, path: str) -> str:
    book = Book.open(Path(saved))
    freeze(book)
    mark_as_frozen(book)
    save(_new_file(path), book.content())
    return ""
