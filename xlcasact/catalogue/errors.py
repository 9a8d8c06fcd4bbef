"""Excel's error values, and the exception that becomes one."""

from collections.abc import Iterable
from difflib import get_close_matches
from enum import Enum
from typing import Any

import numpy as np


class ErrorValue(Enum):
    """An error as it stands in a cell."""

    NULL = "#NULL!"
    DIV0 = "#DIV/0!"
    VALUE = "#VALUE!"
    REF = "#REF!"
    NAME = "#NAME?"
    NUM = "#NUM!"
    NA = "#N/A"
    GETTING_DATA = "#GETTING_DATA"
    SPILL = "#SPILL!"
    CALC = "#CALC!"


class CasactError(ValueError):
    """A refusal to calculate. A cell shows `error`; the message is the reason."""

    def __init__(self, reason: str, error: ErrorValue = ErrorValue.NUM) -> None:
        super().__init__(reason)
        self.error = error


def wrong_kind(reason: str) -> CasactError:
    """The `#VALUE!` refusal: an argument is the wrong kind of thing, where `#NUM!` is a number out of range."""
    return CasactError(reason, ErrorValue.VALUE)


def show(value: object) -> str:
    """A value as a reason quotes it."""
    if isinstance(value, bool | np.bool_):
        return str(value).upper()
    if isinstance(value, float | int | np.number):
        return f"{value:,.12g}" if abs(float(value)) >= 1e4 else f"{value:.12g}"
    text = str(value)
    return f'"{text}"' if len(text) <= 60 else f'"{text[:57]}..."'


def require(holds: Any, reason: str, *values: Any) -> None:
    """Refuse with `#NUM!` unless `holds` is true throughout.

    Each `{}` in the reason takes one of `values`; an array gives its element at the first failure.
    """
    if holds is True or np.all(holds):
        return
    first = int(np.argmin(holds))
    quoted = [np.broadcast_to(v, np.shape(holds)).flat[first] if np.ndim(v) else v for v in values]
    raise CasactError(reason.format(*map(show, quoted)) if values else reason)


def suggestion(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the choice nearest to a misspelt word, or nothing."""
    near = get_close_matches(word[:60], list(choices), n=1)
    return f" Did you mean {near[0]}?" if near else ""
