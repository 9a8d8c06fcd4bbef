"""Excel's logical and information functions. Those that choose calculate only the branch that they take."""

from collections.abc import Callable
from functools import partial
from typing import Any

from xlcasact.catalogue.errors import ErrorValue
from xlcasact.hosts.headless.builtins.table import Call, builtin, declare_all, to_whole
from xlcasact.hosts.headless.context import Compiled, Context
from xlcasact.hosts.headless.operators import OPERATORS
from xlcasact.hosts.headless.values import Failure, Matrix, disputed, elementwise, need, side_by_side, to_logical


def _choose(
    context: Context, key: Any, branches: list[Compiled], pick: Callable[[Any], int | None], otherwise: Any = None
) -> Any:
    """The branch that `pick` numbers for the key, element by element if it is an array. None picks the key itself."""

    def picked(cell: Any) -> int | ErrorValue | None:
        try:
            return pick(cell)
        except Failure as failure:
            return failure.error

    def result(cell: Any, choice: int | ErrorValue | None, values: Callable[[int], Any]) -> Any:
        if not isinstance(choice, int):
            return cell if choice is None else choice
        return values(choice) if choice < len(branches) else otherwise

    if type(key) is not Matrix:
        return result(key, picked(key), lambda choice: _or_zero(branches[choice](context)))
    arrays = [_or_zero(context.whole(branch(context))) for branch in branches]
    return elementwise(lambda cell, *cells: _or_zero(result(cell, picked(cell), cells.__getitem__)), [key, *arrays])


def _or_zero(value: Any) -> Any:
    return 0.0 if value is None else value


@builtin("IF", "el|l")
def if_(context: Context, condition: Any, branches: list[Compiled], in_array: bool) -> Any:
    if type(condition) is bool:
        return _or_zero(branches[not condition](context)) if condition or len(branches) == 2 else False
    if type(condition) is Matrix and len(branches) == 2 and condition.types == {bool}:
        values = [condition, *(context.whole(branch(context)) for branch in branches)]
        height, width, columns = side_by_side(values)
        cells = [
            (yes if holds else no) if type(holds) is bool else holds for holds, yes, no in zip(*columns, strict=True)
        ]
        return Matrix(height, width, [0.0 if cell is None else cell for cell in cells])
    return _choose(context, condition, branches, lambda cell: int(not to_logical(cell)), otherwise=False)


@builtin("IFERROR", "el")
def iferror(context: Context, value: Any, branches: list[Compiled], in_array: bool) -> Any:
    return _choose(context, value, branches, lambda cell: 0 if type(cell) is ErrorValue else None)


@builtin("IFNA", "el")
def ifna(context: Context, value: Any, branches: list[Compiled], in_array: bool) -> Any:
    return _choose(context, value, branches, lambda cell: 0 if cell is ErrorValue.NA else None)


@builtin("CHOOSE", "el*l")
def choose(context: Context, number: Any, branches: list[Compiled], in_array: bool) -> Any:
    def pick(cell: Any) -> int:
        need(to_whole(cell) >= 1, ErrorValue.VALUE)
        return to_whole(cell) - 1

    return _choose(context, number, branches, pick, otherwise=ErrorValue.VALUE)


def _value_of(context: Context, part: Compiled, in_array: bool) -> Any:
    return context.whole(part(context)) if in_array else context.intersected(part(context))


@builtin("IFS", "el*ll")
def ifs(context: Context, condition: Any, branches: list[Compiled], in_array: bool) -> Any:
    def otherwise(_: Context) -> Any:
        if len(branches) == 1:
            return ErrorValue.NA
        return ifs(context, _value_of(context, branches[1], in_array), branches[2:], in_array)

    return if_(context, condition, [branches[0], otherwise], in_array)


@builtin("SWITCH", "ell*l")
def switch(context: Context, key: Any, branches: list[Compiled], in_array: bool) -> Any:
    if len(branches) < 2:
        return _or_zero(branches[0](context)) if branches else ErrorValue.NA
    sides = key, _value_of(context, branches[0], in_array)
    equal = elementwise(OPERATORS["="], sides) if Matrix in map(type, sides) else OPERATORS["="](*sides)
    return if_(context, equal, [branches[1], lambda _: switch(context, key, branches[2:], in_array)], in_array)


def _over_logicals(work: Callable[[list[bool]], bool], *values: Any) -> bool:
    logicals = [
        to_logical(cell)
        for value in values
        for cell in (
            [c for c in value.cells if c is not None and type(c) is not str] if type(value) is Matrix else [value]
        )
    ]
    need(logicals, ErrorValue.VALUE)
    return work(logicals)


declare_all(
    "u*u",
    {
        "AND": partial(_over_logicals, all),
        "OR": partial(_over_logicals, any),
        "XOR": partial(_over_logicals, lambda logicals: sum(logicals) % 2 == 1),
    },
)
declare_all("b", {"NOT": lambda logical: not logical})
declare_all("", {"TRUE": lambda: True, "FALSE": lambda: False, "NA": lambda: ErrorValue.NA})
declare_all("i", {"ISEVEN": lambda whole: whole % 2 == 0, "ISODD": lambda whole: whole % 2 == 1})
declare_all(
    "e",
    {
        "ISBLANK": lambda value: value is None,
        "ISNUMBER": lambda value: type(value) is float,
        "ISTEXT": lambda value: type(value) is str,
        "ISNONTEXT": lambda value: type(value) is not str,
        "ISLOGICAL": lambda value: type(value) is bool,
        "ISERROR": lambda value: type(value) is ErrorValue,
        "ISERR": lambda value: type(value) is ErrorValue and value is not ErrorValue.NA,
        "ISNA": lambda value: value is ErrorValue.NA,
    },
)


@builtin("N", "r", sees_call=True)
def n(call: Call, value: Any) -> Any:
    value = call.context.whole(value)
    if type(value) is Matrix:
        raise disputed("it gives N a range")
    return value if type(value) is ErrorValue else 0.0 if type(value) is str else float(value or 0)
