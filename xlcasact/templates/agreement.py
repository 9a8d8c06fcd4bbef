"""Whether two calculations of a workbook agree."""

import math
import re
from typing import Any

from xlcasact.xlsx.addresses import Place
from xlcasact.xlsx.book import Book


def agree(first: Any, second: Any) -> bool:
    """Whether two stored values differ by no more than machines and engines do."""
    if type(first) is type(second) is float:
        return math.isclose(first, second, rel_tol=1e-7, abs_tol=1e-12)
    if type(first) is type(second) is str and first != second:
        # A distribution's text holds calculated numbers too.
        pieces = [re.split(r"(-?\d+\.?\d*(?:[eE][-+]?\d+)?)", text) for text in (first, second)]
        numbers = zip(pieces[0][1::2], pieces[1][1::2], strict=False)
        return pieces[0][::2] == pieces[1][::2] and all(agree(float(a), float(b)) for a, b in numbers)
    return type(first) is type(second) and first == second


def differences(first: Book, second: Book) -> list[str]:
    """The cells whose stored values do not agree."""
    return [
        f"{Place(name, *cell)}: {sheet.values.get(cell)!r} and {other.get(cell)!r}"
        for name, sheet in first.sheets.items()
        for other in [second.sheets[name].values]
        for cell in sorted(sheet.values.keys() | other.keys())
        if not agree(sheet.values.get(cell), other.get(cell))
    ]
