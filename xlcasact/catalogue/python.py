"""The functions as Python sees them: lists, arrays and pandas objects in; numbers and arrays out."""

import inspect
from collections.abc import Iterable, Mapping
from datetime import date
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from xlcasact.catalogue.calling import call
from xlcasact.catalogue.cells import is_range
from xlcasact.catalogue.declaration import Function
from xlcasact.catalogue.errors import ErrorValue, wrong_kind
from xlcasact.catalogue.kinds import Form, Layout
from xlcasact.catalogue.spelling import serial


def for_python(function: Function) -> Any:
    """The public Python function. Its `frame` attribute makes the same call and gives a pandas DataFrame."""
    signature = inspect.Signature(
        [
            inspect.Parameter(a.name, inspect.Parameter.POSITIONAL_OR_KEYWORD, default=a.default)
            for a in function.arguments
        ]
    )

    def public(*args: Any, **kwargs: Any) -> Any:
        given = signature.bind(*args, **kwargs).arguments
        values = [from_python(argument.name, given.get(argument.name)) for argument in function.arguments]
        elementwise = [
            given[argument.name]
            for argument, value in zip(function.arguments, values, strict=True)
            if is_range(value)
            and argument.kind.form in (Form.EACH, Form.SINGLE)
            and not (argument.kind.is_one and argument.kind.is_one(value))
        ]
        return _shaped(function, call(function, values), max(map(_dimensions, elementwise), default=0))

    def frame(*args: Any, **kwargs: Any) -> Any:
        import pandas as pd

        if kwargs.get("labels"):
            raise wrong_kind("A frame has its labels as column names; leave labels out.")
        result = np.atleast_1d(public(*args, **kwargs))
        if function.columns:
            return pd.DataFrame(np.atleast_2d(result), columns=list(function.columns)).infer_objects()
        return pd.DataFrame(result).infer_objects()

    public.__name__ = public.__qualname__ = function.name.lower()
    public.__module__ = "xlcasact"
    public.__doc__ = function.body.__doc__
    vars(public).update(__signature__=signature, frame=frame)
    return public


def _is_collection(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes) and getattr(value, "ndim", 1) > 0


def _dimensions(value: Any) -> int:
    if hasattr(value, "ndim"):
        return value.ndim
    return 2 if isinstance(value, list | tuple) and any(map(_is_collection, value)) else 1


def from_python(name: str, value: Any) -> Any:
    """A Python value as a host would hand it over. A flat list is a column, and short rows end in blanks."""
    if not _is_collection(value):
        return _as_cell(name, value)
    if isinstance(value, Mapping | set | frozenset):
        raise wrong_kind(f"{name} is a {type(value).__name__}; give a list, an array or a pandas object.")
    if hasattr(value, "to_numpy"):
        value = value.to_numpy()
    if isinstance(value, np.ndarray):
        if value.ndim > 2:
            raise wrong_kind(f"{name} has {value.ndim} dimensions; a range has at most two.")
        if value.dtype.kind == "M":
            value = (value - np.datetime64("1899-12-30")) / np.timedelta64(1, "D")
        if value.dtype.kind in "fiu" and value.size:
            return np.ma.filled(value.astype(float), np.nan).reshape(len(value), -1)
    rows = [[_as_cell(name, cell) for cell in row] if _is_collection(row) else [_as_cell(name, row)] for row in value]
    width = max(map(len, rows), default=0)
    if not width:
        raise wrong_kind(f"{name} is empty.")
    return [row + [None] * (width - len(row)) for row in rows]


def _as_cell(name: str, value: Any) -> Any:
    # Nearly every cell is a plain number, and the tests below take ten times as long.
    if type(value) is float or type(value) is int:
        return float(value) if value == value else None
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    if isinstance(value, np.datetime64):
        value = value.astype("datetime64[us]").item()
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return None
    if isinstance(value, bool | np.bool_):
        return bool(value)
    if isinstance(value, str | ErrorValue):
        return value
    if isinstance(value, date):
        return serial(value)
    if isinstance(value, Real | Decimal):
        return float(value) if value == value else None
    raise wrong_kind(f"{name} holds a {type(value).__name__}; give numbers, dates or text.")


def _shaped(function: Function, result: Any, dimensions: int) -> Any:
    """A result as numpy users expect it: a list gives a flat array, and a blank is NaN."""
    if not isinstance(result, np.ndarray):
        result = np.nan if result is None else result
        return np.full((1,) * dimensions, result) if dimensions else result
    if function.columns:
        one_row = function.layout in (Layout.ROW, Layout.EACH) and len(result) == 1 and not dimensions
        return result[0] if one_row else result
    flat = function.layout in (Layout.ROW, Layout.COLUMN) or (dimensions < 2 and function.layout is not Layout.TABLE)
    by_row_block = function.layout is Layout.BY_ROW and function.groups[0][0].kind.form is Form.BLOCK
    return result.ravel() if flat and (result.shape[1] == 1 or (len(result) == 1 and not by_row_block)) else result
