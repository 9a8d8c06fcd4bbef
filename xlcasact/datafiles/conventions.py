"""Which decimal mark and which order of day and month a file uses, and its cells read accordingly."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from xlcasact.catalogue.errors import show
from xlcasact.catalogue.spelling import CURRENCY, EPOCH, read_date, read_number
from xlcasact.refusal import Refusal

_CURRENCY_CODE = re.compile(r"\b(?:USD|EUR|GBP|CAD|AUD|CHF|JPY|US(?=\$))(?![A-Za-z])")
_ACCOUNTING_ZERO = re.compile(rf"\s*([{CURRENCY}]\s*-|-\s*[{CURRENCY}])\s*")
_CODE = re.compile(r"0\d+|\d+E\d+")
_SHORT_YEAR = re.compile(r"^(\s*\d{1,2}([-/. ])(?:\d{1,2}|[A-Za-z]{3,9})\2)(\d\d)(?=$| )")


@dataclass(frozen=True)
class Options:
    """What the user has settled. None leaves it to the file."""

    decimal: str | None = None
    day_first: bool | None = None
    encoding: str | None = None
    header: bool | None = None


def number_in(text: str, decimal: str) -> float | None:
    return (
        0.0
        if _ACCOUNTING_ZERO.fullmatch(text)
        else read_number(_CURRENCY_CODE.sub("$", text).replace("$$", "$"), decimal)
    )


def date_in(text: str, day_first: bool) -> float | None:
    """A year of two digits is read as Excel reads it: 00 to 29 are this century's."""
    return read_date(_SHORT_YEAR.sub(lambda m: f"{m[1]}{20 if m[3] < '30' else 19}{m[3]}", text), day_first)


def is_value(cell: Any) -> bool:
    """Whether a cell is a number or a date under some convention."""
    if not isinstance(cell, str):
        return cell is not None
    if not any(map(str.isdigit, cell)):
        return bool(_ACCOUNTING_ZERO.fullmatch(cell))
    return any(number_in(cell, mark) is not None for mark in ".,") or any(
        date_in(cell, first) for first in (False, True)
    )


class Conventions:
    """Decided by the cells that can be read only one way. `texts` are all of a file's, not only those that are used."""

    def __init__(self, texts: Iterable[str], options: Options, source: str, semicolons: bool = False) -> None:
        self.options, self.source, self.semicolons = options, source, semicolons
        self.marks: dict[str, str] = {}
        self.orders: dict[bool, str] = {}
        for text in set(texts):
            if "." in text or "," in text:
                numbers = [mark for mark in ".," if number_in(text, mark) is not None]
                if len(numbers) == 1:
                    self.marks[numbers[0]] = min(text, self.marks.get(numbers[0], text))
            if len(text) >= 6 and not text.isdigit():
                orders = [first for first in (False, True) if date_in(text, first)]
                if len(orders) == 1:
                    self.orders[orders[0]] = min(text, self.orders.get(orders[0], text))

    def read(self, text: str, keep_codes: bool = False) -> float | datetime | bool | str | None:
        """With `keep_codes`, text such as 0042 or 5E03 is not a number."""
        if not text.strip():
            return None
        if keep_codes and _CODE.fullmatch(text.strip()):
            return text.strip()
        if text.strip().upper() in ("TRUE", "FALSE"):
            return text.strip().upper() == "TRUE"
        numbers = {mark: number_in(text, mark) for mark in ".,"}
        if set(numbers.values()) != {None}:
            same = numbers["."] == numbers[","]
            return self._as_settled(text, numbers["." if same else self._decimal(text, numbers)], "--decimal")
        dates = {first: date_in(text, first) for first in (False, True)}
        if set(dates.values()) != {None}:
            number = self._as_settled(text, dates[dates[False] != dates[True] and self._day_first(text)], "--dates")
            return EPOCH + timedelta(days=number)
        return text.strip()

    def _as_settled(self, text: str, number: float | None, option: str) -> float:
        if number is None:
            raise Refusal(f"{self.source} holds {show(text)}, which cannot be read as {option} says.")
        return number

    def _decimal(self, text: str, readings: dict[str, float | None]) -> str:
        if self.options.decimal or len(self.marks) == 1:
            return self.options.decimal or next(iter(self.marks))
        if self.marks:
            raise Refusal(
                f"{self.source} mixes decimal points, as in {show(self.marks['.'])}, and decimal commas, as in "
                f"{show(self.marks[','])}. Mend the file, or give --decimal point or --decimal comma."
            )
        # Dollars and pounds have decimal points, and so has a plain file's 1.234. Euros have no three decimals.
        if "$" in text or "£" in text:
            if "," in text or not self.semicolons:
                return "."
        elif any(sign in text for sign in CURRENCY):
            return "." if "," in text else ","
        elif "." in text and not self.semicolons:
            return "."
        raise Refusal(
            f"{self.source} holds {show(text)}, which is {show(readings['.'])} with a decimal point and "
            f"{show(readings[','])} with a decimal comma, and nothing else decides. "
            "Give --decimal point or --decimal comma."
        )

    def _day_first(self, text: str) -> bool:
        if self.options.day_first is not None:
            return self.options.day_first
        if len(self.orders) == 1:
            return next(iter(self.orders))
        if not self.orders and text.count(".") == 2:
            return True
        why = f"it has both {' and '.join(map(show, self.orders.values()))}" if self.orders else "nothing else decides"
        raise Refusal(
            f"{self.source} holds the date {show(text)}, whose day and month could be either way round, and {why}. "
            "Give --dates dmy or --dates mdy."
        )
