"""SUMIF, COUNTIF and their kind."""

import math
import re
from collections import defaultdict
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np

from xlcasact.catalogue.errors import ErrorValue
from xlcasact.hosts.headless.builtins.table import Call, builtin, require_range
from xlcasact.hosts.headless.operators import OPERATORS
from xlcasact.hosts.headless.values import Failure, Matrix, disputed, need, numbers_in, to_number, total_of
from xlcasact.xlsx.addresses import Area

_ERRORS = {error.value: error for error in ErrorValue}
_ORDERINGS = {"<": np.less, "<=": np.less_equal, ">": np.greater, ">=": np.greater_equal}
_BLANK = Matrix(1, 1, [None])


@lru_cache(maxsize=1000)
def wildcard_matcher(pattern: str) -> Callable[[str], bool]:
    """Whether lower-case text matches a pattern with ? and *. No piece is tried twice, so it is quick."""
    pieces = [""]
    for mark in re.findall(r"~[?*~]|.", pattern.lower(), re.DOTALL):
        if mark == "*":
            pieces.append("")
        else:
            pieces[-1] += "." if mark == "?" else re.escape(mark[-1])
    middle = "".join(f"(?>.*?{piece})" for piece in pieces[1:-1])
    compiled = re.compile(pieces[0] + middle + (f".*{pieces[-1]}" if len(pieces) > 1 else ""), re.DOTALL)
    return lambda text: compiled.fullmatch(text) is not None


def has_wildcards(value: Any) -> bool:
    return type(value) is str and bool(re.search(r"[?*~]", value))


def key_of(cell: Any) -> tuple[type, Any]:
    return type(cell), cell.lower() if type(cell) is str else cell


def positions(array: Matrix) -> dict[tuple[type, Any], list[int]]:
    """Where each different value stands."""
    found = defaultdict(list)
    for position, cell in enumerate(array.cells):
        found[key_of(cell)].append(position)
    return dict(found)


def _floats(array: Matrix) -> np.ndarray:
    return np.array([cell if type(cell) is float else math.nan for cell in array.cells])


def _numbers_as_text(array: Matrix) -> set[float]:
    return {float(cell) for cell in array.cells if type(cell) is str and re.fullmatch(r" *[-+]?\d+\.?\d* *", cell)}


def _criterion(criterion: Any) -> tuple[str, Any]:
    if type(criterion) is not str:
        return "=", 0.0 if criterion is None else criterion
    symbol = re.match(r"<>|<=|>=|[<>=]|", criterion)[0]  # type: ignore[index]
    operand = criterion[len(symbol) :]
    if operand.upper() in ("TRUE", "FALSE", *_ERRORS):
        return symbol or "=", _ERRORS.get(operand.upper(), operand.upper() == "TRUE")
    try:
        return symbol or "=", to_number(operand)
    except Failure:
        return symbol, operand


def _matches(array: Matrix, criterion: Any) -> np.ndarray:
    symbol, operand = _criterion(criterion)
    if type(operand) is float:
        numbers = array.kept(_floats)
        # A criterion built with & holds 15 digits, so nearly equal numbers are equal here too.
        equal = np.abs(numbers - operand) <= 2.0**-48 * abs(operand)
        if symbol in _ORDERINGS:
            return np.where(equal, "=" in symbol, _ORDERINGS[symbol](numbers, operand))
        if symbol == "=" and operand in array.kept(_numbers_as_text):
            raise disputed("it matches a number against numbers stored as text")
        return equal if symbol == "=" else ~equal
    index = array.kept(positions)
    if symbol in _ORDERINGS:
        keys = [key for key in index if key[0] is type(operand) and OPERATORS[symbol](key[1], operand) is True]
    elif operand == "":
        keys = [key_of(None)] if symbol else [key_of(None), key_of("")]
    elif has_wildcards(operand):
        keys = [key for key in index if key[0] is str and wildcard_matcher(operand)(key[1])]
    else:
        keys = [key_of(operand)]
    found = np.zeros(len(array.cells), dtype=bool)
    for key in keys:
        found[index.get(key, [])] = True
    return ~found if symbol == "<>" else found


def _selected(call: Call, target: Any, conditions: tuple[Any, ...]) -> tuple[Matrix, np.ndarray, int]:
    """The target's cells, which of them meet the conditions, and how many blank cells beyond the sheet's end do."""
    areas = [target, *conditions[::2]]
    for area in areas:
        require_range(area, "it gives SUMIF or one of its kind an array in place of a range")
    need(len({(area.height, area.width) for area in areas}) == 1, ErrorValue.VALUE)
    store = call.context.store
    used = [store.used_part(area) for area in areas]
    height, width = max(area.height for area in used), max(area.width for area in used)
    values, *tested = (
        store.matrix(Area(a.sheet, a.top, a.left, a.top + height - 1, a.left + width - 1)) for a in areas
    )
    met = np.logical_and.reduce([_matches(*pair) for pair in zip(tested, conditions[1::2], strict=True)])
    beyond = target.size - height * width
    return values, met, beyond if beyond and all(_matches(_BLANK, c)[0] for c in conditions[1::2]) else 0


def _chosen_numbers(call: Call, target: Any, conditions: tuple[Any, ...]) -> list[float]:
    values, met, _ = _selected(call, target, conditions)
    chosen = [values.cells[i] for i in np.flatnonzero(met).tolist()]
    return numbers_in(Matrix(len(chosen), 1, chosen))


@builtin("COUNTIF COUNTIFS", "re*re", sees_call=True)
def countifs(call: Call, *conditions: Any) -> int:
    _, met, beyond = _selected(call, conditions[0], conditions)
    return int(met.sum()) + beyond


@builtin("COUNTBLANK", "r", sees_call=True)
def countblank(call: Call, area: Any) -> int:
    return countifs(call, area, "")


def _declare(name: str, work: Callable[[list[float]], float], with_one_condition: bool) -> None:
    @builtin(f"{name}IFS", "rre*re", sees_call=True)
    def several(call: Call, target: Any, *conditions: Any) -> float:
        return work(_chosen_numbers(call, target, conditions))

    def one(call: Call, tested: Any, criterion: Any, target: Any = None) -> float:
        if type(target) is type(tested) is Area:
            # Only the target's first cell counts: it takes the tested range's shape.
            target = target._replace(bottom=target.top + tested.height - 1, right=target.left + tested.width - 1)
        return several(call, tested if target is None else target, tested, criterion)

    if with_one_condition:
        builtin(f"{name}IF", "re|r", sees_call=True)(one)


_declare("SUM", total_of, with_one_condition=True)
_declare("AVERAGE", lambda numbers: math.fsum(numbers) / len(numbers), with_one_condition=True)
_declare("MAX", lambda numbers: max(numbers, default=0.0), with_one_condition=False)
_declare("MIN", lambda numbers: min(numbers, default=0.0), with_one_condition=False)
