"""The one step between a host's cells and a function's body."""

import math
import time
from collections.abc import Sequence
from typing import Any

import numpy as np

from xlcasact.catalogue import reasons
from xlcasact.catalogue.cells import Grid, as_cell, is_blank, is_range, pass_on_errors
from xlcasact.catalogue.declaration import Argument, Function
from xlcasact.catalogue.elements import Elements, as_declared, is_many, read_elements, read_one
from xlcasact.catalogue.errors import CasactError, ErrorValue, require, wrong_kind
from xlcasact.catalogue.kinds import Form, Layout
from xlcasact.catalogue.lists import Rows, read_group
from xlcasact.catalogue.results import (
    NOT_A_NUMBER,
    as_cells,
    as_objects,
    checked_array,
    checked_value,
    narrowed,
    scattered,
)

LONGEST_CALL_SECONDS = 30
INTERNAL_FAULT = "xlcasact failed unexpectedly; please report this"


def call_from_cell(function: Function, values: Sequence[Any], cell: str = "", date1904: bool = False) -> Grid:
    """What a call shows in the sheet. A failure is an error value, with its reason on record under `cell`."""
    try:
        result = as_cells(call(function, values, date1904))
    except CasactError as refusal:
        reasons.record(cell, function.name, refusal.error, str(refusal))
        return [[refusal.error]]
    except Exception as fault:  # A host must get an error value whatever went wrong.
        reasons.record(cell, function.name, ErrorValue.VALUE, f"{INTERNAL_FAULT}: {fault!r}")
        return [[ErrorValue.VALUE]]
    reasons.clear(cell, function.name)
    return result


def call(function: Function, values: Sequence[Any], date1904: bool = False) -> Any:
    """Apply the cell rules to the values, run the body and lay out its result."""
    if len(values) > len(function.arguments):
        raise wrong_kind(f"There are {len(values)} arguments; the function is {function.signature}.")
    given = dict.fromkeys(argument.name for argument in function.arguments)
    for name, value in zip(given, values, strict=False):
        if type(value) is not float:
            pass_on_errors(name, value)
            value = as_cell(value)
        given[name] = value
    try:
        with np.errstate(all="ignore"):
            return _run(function, given, date1904)
    except (ArithmeticError, np.linalg.LinAlgError) as overflow:
        raise CasactError(NOT_A_NUMBER) from overflow
    except MemoryError:
        raise CasactError("There is not enough memory for this calculation. Give it less data.") from None


def _run(function: Function, given: dict[str, Any], date1904: bool) -> Any:
    fixed: dict[str, Any] = {}
    ranges: dict[Argument, Any] = {}
    blank_datum = False
    for argument in function.arguments:
        value = given[argument.name]
        if argument.kind.form in (Form.LIST, Form.BLOCK):
            continue
        if is_many(argument, value):
            if argument.name == "labels" or not _repeats(function):
                raise wrong_kind(f"{argument.name} is a range; here it must be one cell: {argument.kind.phrase}.")
            ranges[argument] = value
        elif argument.is_datum and not argument.optional and not is_range(value) and is_blank(value):
            blank_datum = True
        else:
            fixed[argument.name] = read_one(argument, value, date1904)
    labels = function.takes_labels and fixed.pop("labels")

    first_rows = None
    for group in function.groups:
        lists, rows = read_group(group, given, date1904)
        fixed |= lists
        first_rows = first_rows or rows

    if blank_datum:
        result = np.full((1, len(function.columns)), np.nan) if function.columns else None
    elif ranges:
        result = _over_ranges(function, fixed, read_elements(ranges, date1904))
    else:
        result = _laid_out(function, function.body(**_with_arrays(function, fixed, 1)), first_rows)
    return np.vstack([np.array([list(function.columns)], dtype=object), as_objects(result)]) if labels else result


def _repeats(function: Function) -> bool:
    """Whether the result for one value is small enough to be repeated over a range of values."""
    return function.layout in (Layout.ONE, Layout.EACH) or (function.layout is Layout.ROW and bool(function.columns))


def _with_arrays(function: Function, values: dict[str, Any], length: int) -> dict[str, Any]:
    values = dict(values)
    for argument in function.arguments:
        if argument.kind.form is Form.EACH and not isinstance(values[argument.name], np.ndarray):
            number = values[argument.name]
            values[argument.name] = np.array([math.nan if number is None else number] * length, dtype=float)
    return values


def _laid_out(function: Function, returned: Any, rows: Rows | None) -> Any:
    layout = function.layout
    if layout is Layout.ONE:
        return checked_value(returned)
    values = checked_array(returned)
    require(values.size > 0, "There is nothing to show for these inputs.")
    if layout is Layout.EACH and not function.columns:
        value = values.item()
        return value if value == value else None
    if layout is Layout.BY_ROW:
        assert rows is not None
        values = scattered(values, np.append(rows.kept, True) if function.total_row else rows.kept)
        if values.ndim == 1:
            layout = Layout.ROW if rows.across else Layout.COLUMN
    if layout in (Layout.ROW, Layout.COLUMN):
        return values.reshape((1, -1) if layout is Layout.ROW else (-1, 1))
    return values


def _over_ranges(function: Function, fixed: dict[str, Any], elements: Elements) -> Any:
    """One result for each live cell: in the ranges' shape, or a row each where the result has columns."""
    count = int(elements.live.sum())
    width = len(function.columns) or 1
    arrays = {a.name: cells for a, cells in elements.values.items() if a.kind.form is Form.EACH}
    singles = {a: cells for a, cells in elements.values.items() if a.kind.form is Form.SINGLE}
    if count and not singles:
        values = checked_array(function.body(**_with_arrays(function, fixed | arrays, count))).reshape(count, width)
    else:
        values = np.empty((count, width), dtype=object)
        started = time.monotonic()
        for i in range(count):
            one = {a.name: as_declared(a, cells[i]) for a, cells in singles.items()}
            one |= {name: cells[i : i + 1] for name, cells in arrays.items()}
            values[i] = _laid_out(function, function.body(**_with_arrays(function, fixed | one, 1)), None)
            _refuse_if_slow(time.monotonic() - started, i + 1, count)
        values = narrowed(values)
    values = scattered(values, elements.live.ravel())
    return values if function.columns else values.reshape(elements.live.shape)


def _refuse_if_slow(seconds: float, done: int, count: int) -> None:
    if seconds > 3 and done < count and seconds / done * count > LONGEST_CALL_SECONDS:
        raise CasactError(
            f"These {count:,} results would take about {seconds / done * count:,.0f} seconds in one call. "
            "Give a smaller range."
        )
