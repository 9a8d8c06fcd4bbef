"""Declaring one of Excel's functions.

A signature has a letter for each argument. What follows `|` is optional, and what follows `*` repeats.

    n  a number          i  a number cut to a whole one    t  text    b  TRUE or FALSE
    v  any one value     e  any one value, an error too
    u  a range, as a Matrix without its empty end, or one value as it is
    a  a Matrix, calculated as an array even in a plain formula
    r  a reference as an Area, or whatever else was given; R  the same, calculated as an array
    l  not calculated yet: the function gets a Compiled, and chooses

Given arrays for its single values, a function is applied to each element. A skipped argument is a blank.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar, TypeVar

from xlcasact.catalogue.errors import ErrorValue
from xlcasact.hosts.headless.context import Compiled, Context
from xlcasact.hosts.headless.values import (
    Failure,
    Matrix,
    disputed,
    elementwise,
    need,
    to_15_digits,
    to_logical,
    to_number,
    to_text,
)
from xlcasact.xlsx.addresses import Area

Body = TypeVar("Body", bound=Callable[..., Any])

_MANY_RANGES = "it makes an array of ranges"


def _not_an_error(value: Any) -> Any:
    if type(value) is ErrorValue:
        raise Failure(value)
    return value


def require_range(value: Any, if_an_array: str) -> None:
    if type(value) is Matrix:
        raise disputed(if_an_array)
    need(type(value) is Area, value if type(value) is ErrorValue else ErrorValue.VALUE)


def to_whole(value: Any) -> int:
    return math.trunc(to_15_digits(to_number(value)))


_CONVERSIONS: dict[str, Callable[[Any], Any]] = {
    "n": to_number,
    "i": to_whole,
    "t": to_text,
    "b": to_logical,
    "v": _not_an_error,
    "e": lambda value: value,
}
_READERS: dict[str, Callable[[Context, Any], Any]] = {"u": Context.used, "a": Context.array}


@dataclass(frozen=True)
class Call:
    """What a function that declares `sees_call` gets before its arguments."""

    context: Context
    omitted: list[bool]
    in_array: bool

    def optional(self, values: tuple[Any, ...], count: int) -> list[Any]:
        """The `count` optional arguments, of which `values` were written. One that is skipped or left out is None."""
        skipped = self.omitted[len(self.omitted) - len(values) :]
        given = [None if omitted else value for value, omitted in zip(values, skipped, strict=True)]
        return given + [None] * (count - len(given))


@dataclass(frozen=True)
class Builtin:
    SINGLE_KINDS: ClassVar = "".join(_CONVERSIONS)
    ARRAY_KINDS: ClassVar = "aR"

    body: Callable[..., Any]
    signature: str
    sees_call: bool
    # It gives a reference even to one cell, so an array for one of its values would make an array of references.
    points: bool

    @property
    def chooses(self) -> bool:
        return "l" in self.signature

    def kinds(self, count: int) -> str | None:
        """The letters for a call with this many arguments, or None if it cannot have that many."""
        fixed, _, repeated = self.signature.partition("*")
        required, _, optional = fixed.partition("|")
        kinds = (required + optional + repeated * count)[:count]
        uneven = len(repeated) > 1 and (count - len(required + optional)) % len(repeated)
        return kinds if len(required) <= count == len(kinds) and not uneven else None

    def compiled(self, parts: list[Compiled], kinds: str, omitted: list[bool], in_array: bool) -> Compiled:
        body, sees_call = self.body, self.sees_call
        if self.chooses:
            first, *branches = parts
            return lambda context: _guarded(body, context, first(context), branches, in_array)
        singles = [(i, _CONVERSIONS[kind]) for i, kind in enumerate(kinds) if kind in _CONVERSIONS]
        readers = [(i, _READERS[kind]) for i, kind in enumerate(kinds) if kind in _READERS]

        def call(context: Context) -> Any:
            values = [part(context) for part in parts]
            for i, read in readers:
                values[i] = read(context, values[i])
            first = (Call(context, omitted, in_array),) if sees_call else ()

            def once(*cells: Any) -> Any:
                for (i, convert), cell in zip(singles, cells, strict=True):
                    values[i] = convert(cell)
                return body(*first, *values)

            given = [values[i] for i, _ in singles]
            if Matrix not in map(type, given):
                return _guarded(once, *given)
            if all(len(value.cells) == 1 for value in given if type(value) is Matrix):
                return _guarded(once, *(value.cells[0] if type(value) is Matrix else value for value in given))
            if self.signature == "e":
                return elementwise(body, given)
            if self.points:
                raise disputed(_MANY_RANGES)
            return elementwise(lambda *cells: _only(context.whole(_guarded(once, *cells))), given)

        return call


def _only(value: Any) -> Any:
    if type(value) is Matrix and len(value.cells) > 1:
        raise disputed(_MANY_RANGES)
    return value.cells[0] if type(value) is Matrix else value


def _guarded(work: Callable[..., Any], *arguments: Any) -> Any:
    """A function's result, with Python's complaints as Excel's errors and every number a finite float."""
    try:
        result = work(*arguments)
    except Failure as failure:
        return failure.error
    except ZeroDivisionError:
        return ErrorValue.DIV0
    except (ArithmeticError, ValueError):
        return ErrorValue.NUM
    if isinstance(result, float) or type(result) is int:
        return float(result) + 0.0 if abs(result) < 1.797e308 else ErrorValue.NUM
    return result


BUILTINS: dict[str, Builtin] = {}


def builtin(names: str, signature: str, sees_call: bool = False, points: bool = False) -> Callable[[Body], Body]:
    """Declare a function under each of these names."""

    def declare(body: Body) -> Body:
        BUILTINS.update(dict.fromkeys(names.split(), Builtin(body, signature, sees_call, points)))
        return body

    return declare


def declare_all(signature: str, bodies: dict[str, Callable[..., Any]]) -> None:
    for names, body in bodies.items():
        builtin(names, signature)(body)
