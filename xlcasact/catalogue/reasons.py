"""Why cells show errors: the latest reasons, kept by cell until the call there succeeds."""

from dataclasses import dataclass
from typing import Any

from xlcasact.catalogue.errors import ErrorValue, show

MOST_KEPT = 1000


@dataclass(frozen=True)
class Reason:
    cell: str
    function: str
    error: ErrorValue
    text: str


# Keyed by function too, so that the outer call of a formula does not clear the reason of the call inside it.
_reasons: dict[tuple[str, str], Reason] = {}


def record(cell: str, function: str, error: ErrorValue, text: str) -> None:
    clear(cell, function)
    _reasons[cell, function] = Reason(cell, function, error, text)
    if len(_reasons) > MOST_KEPT:
        del _reasons[next(iter(_reasons))]


def clear(cell: str, function: str) -> None:
    _reasons.pop((cell, function), None)


def clear_all() -> None:
    _reasons.clear()


def latest() -> list[Reason]:
    """The reasons on record, the newest first."""
    return list(reversed(_reasons.values()))


def recorded(cell: str, function: str) -> Reason | None:
    return _reasons.get((cell, function))


def label_of(arguments: list[Any]) -> str:
    """What stands for the cell in a host that does not say which cell is calling: the call's arguments."""
    return f"({', '.join(map(_described, arguments)).rstrip(', ')})"


def _described(value: Any) -> str:
    if isinstance(value, list):
        return _described(value[0][0]) if len(value) == len(value[0]) == 1 else f"{len(value)} by {len(value[0])} cells"
    return "" if value is None else value.value if isinstance(value, ErrorValue) else show(value)
