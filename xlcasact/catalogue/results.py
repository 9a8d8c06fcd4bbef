"""What a body returns, checked and laid out.

A laid-out result is one value or an array of two dimensions. In a float array NaN is a blank, and in an object
array None is. A NaN or an infinity that the body did not mark as a blank is an error.
"""

import math
from typing import Any

import numpy as np

from xlcasact.catalogue.cells import CELL_CHARACTERS, Array, Grid, Mask
from xlcasact.catalogue.errors import CasactError, require

NOT_A_NUMBER = "The result is infinite or undefined for these inputs. Look for a zero divisor or an extreme value."


def with_blanks(values: Any) -> Array:
    """Mark a result's NaNs as meant: they show as blank cells."""
    values = np.asarray(values, dtype=float)
    return np.ma.masked_array(values, np.isnan(values))


def checked_value(value: Any) -> Any:
    if value is None:
        return None
    if isinstance(value, str):
        require(len(value) <= CELL_CHARACTERS, "The result has {} characters; a cell holds 32,767.", len(value))
        return str(value)
    if isinstance(value, bool | np.bool_):
        return bool(value)
    if not math.isfinite(value):
        raise CasactError(NOT_A_NUMBER)
    return float(value) + 0.0


def checked_array(values: Any) -> Any:
    if isinstance(values, np.ma.MaskedArray):
        require(np.isfinite(values.filled(0.0)), NOT_A_NUMBER)
        return values.filled(np.nan) + 0.0
    if isinstance(values, np.ndarray) and values.dtype.kind in "fiu":
        if not np.isfinite(values).all():
            raise CasactError(NOT_A_NUMBER)
        return values + 0.0
    return narrowed(np.frompyfunc(checked_value, 1, 1)(np.array(values, dtype=object)))


def narrowed(cells: Any) -> Any:
    """An object array as a float array, if it holds only numbers and blanks."""
    return cells.astype(float) if all(cell is None or type(cell) is float for cell in cells.flat) else cells


def as_objects(values: Any) -> Any:
    return values if values.dtype == object else np.where(np.isnan(values), np.array(None), values)


def scattered(values: Any, kept: Mask) -> Any:
    """The rows of `values` at the kept positions, and blank rows between."""
    if len(values) != kept.sum():
        raise AssertionError(f"the body gave {len(values)} rows for {kept.sum()}")
    if kept.all():
        return values
    spaced = np.full((len(kept), *values.shape[1:]), None, dtype=values.dtype)
    spaced[kept] = values
    return spaced


def as_cells(result: Any) -> Grid:
    """A laid-out result as rows of cells, with "" for a blank."""
    if not isinstance(result, np.ndarray):
        return [["" if result is None else result]]
    if result.dtype != object and not np.isnan(result).any():
        return result.tolist()
    return [["" if cell is None or cell != cell else cell for cell in row] for row in result.tolist()]
