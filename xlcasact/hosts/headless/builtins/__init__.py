"""The Excel functions that the built-in engine vouches for. Each is tested against LibreOffice Calc."""

from xlcasact.hosts.headless.builtins import (  # noqa: F401 (importing a module declares its functions)
    arithmetic,
    calendar,
    conditional,
    finance,
    logic,
    lookup,
    probability,
    regression,
    statistics,
    subtotal,
    text,
)
from xlcasact.hosts.headless.builtins.table import BUILTINS

__all__ = ["BUILTINS", "plain_name"]


def plain_name(stored: str) -> str:
    """A function's name without the prefixes that Excel stores before its newer ones."""
    return stored.upper().removeprefix("_XLFN.").removeprefix("_XLWS.")
