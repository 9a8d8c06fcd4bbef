"""The functions for xlwings Lite, in Excel on a Mac or on the web: `from xlcasact.hosts.lite import *`."""

import inspect
from typing import Any

import xlwings

from xlcasact.catalogue.calling import call_from_cell
from xlcasact.catalogue.cells import SHEET_ROWS, WholeColumns
from xlcasact.catalogue.declaration import Function
from xlcasact.catalogue.errors import ErrorValue
from xlcasact.catalogue.python import from_python
from xlcasact.catalogue.reasons import label_of
from xlcasact.catalogue.registry import functions

# Lite spells an error cell as its text, on the way in and on the way out.
_ERRORS = {error.value: error for error in ErrorValue}


def _argument(name: str, value: Any) -> Any:
    cells = from_python(name, value)
    if not isinstance(cells, list):
        return _ERRORS.get(cells, cells)
    rows = [[_ERRORS.get(cell, cell) for cell in row] for row in cells]
    return WholeColumns(rows) if len(rows) == SHEET_ROWS else rows


def _registered(function: Function) -> Any:
    def custom(*values: Any) -> Any:
        arguments = [
            _argument(argument.name, value) for argument, value in zip(function.arguments, values, strict=False)
        ]
        rows = call_from_cell(function, arguments, label_of(arguments))
        return [[rows[0][0].value]] if isinstance(rows[0][0], ErrorValue) else rows

    custom.__name__ = custom.__qualname__ = function.name.lower()
    custom.__doc__ = function.summary
    vars(custom)["__signature__"] = inspect.Signature(
        [
            inspect.Parameter(
                a.name, inspect.Parameter.POSITIONAL_OR_KEYWORD, default=None if a.optional else inspect.Parameter.empty
            )
            for a in function.arguments
        ]
    )
    decorated = custom
    for argument in function.arguments:
        decorated = xlwings.arg(argument.name, ndim=2, err_to_str=True, doc=argument.help)(decorated)
    return xlwings.func(volatile=function.volatile)(decorated)


globals().update({name.lower(): _registered(function) for name, function in functions().items()})
__all__ = [name.lower() for name in functions()]
