"""Numbers and dates written as text."""

import math
import re
from datetime import date, datetime, timedelta
from functools import lru_cache

EPOCH = datetime(1899, 12, 30)
DAYS_FROM_1900_TO_1904 = 1462
LAST_DATE = 2_958_465

CURRENCY = "$€£¥₹"
_DRESSED = re.compile(
    rf"(?P<before>[-+({CURRENCY} ]*)(?P<digits>[.,]?\d(?:[\d.,' ]*[\d.])?)(?P<power>[eE][-+]?\d{{1,3}})?"
    rf"(?P<after>[-%){CURRENCY} ]*)",
    re.ASCII,
)
_PLAIN_CHARACTERS = str.maketrans({"\u00a0": " ", "\u202f": " ", "\u2009": " ", "\u2212": "-", "\u2019": "'"})
_DIGITS = {
    mark: re.compile(rf"(\d*|[1-9]\d{{0,2}}(?P<gap>[{other}' ])\d{{3}}((?P=gap)\d{{3}})*)(\{mark}\d*)?")
    for mark, other in (".,", ",.")
}
_SIGNS = {("", ""): 1, ("+", ""): 1, ("-", ""): -1, ("", "-"): -1, ("(", ")"): -1}
_ONE_COMMA = re.compile(r"[^\d.,]*\d{1,3},\d{3}[^\d.,]*")

_MONTHS = [
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
]
_TIME = re.compile(r"[ t](\d{1,2}):(\d\d)(?::(\d\d(?:\.\d+)?))? ?([ap]m)?z?$")
_DATE = re.compile(r"(\d{1,4}|[a-z]{3,9})[-/., ]{1,2}(\d{1,2}|[a-z]{3,9})[-/., ]{1,2}(\d{1,4})", re.ASCII)


def read_number(text: str, decimal: str = ".") -> float | None:
    """The number that text spells with this decimal mark, in a currency, a percentage or brackets; else None."""
    parts = _DRESSED.fullmatch(text.translate(_PLAIN_CHARACTERS).strip()) if len(text) < 400 else None
    if not parts or not _DIGITS[decimal].fullmatch(parts["digits"]):
        return None
    before, after = (re.sub(f"[ %{CURRENCY}]", "", parts[side]) for side in ("before", "after"))
    units = re.sub("[-+() ]", "", parts["before"] + parts["after"])
    if (before, after) not in _SIGNS or len(units) > 1:
        return None
    digits = re.sub(rf"[^\d{decimal}]", "", parts["digits"]).replace(",", ".")
    # Moving the exponent keeps 1.1% the double nearest to 0.011, which dividing by 100 would not.
    power = int((parts["power"] or "e0")[1:]) - 2 * (units == "%")
    number = _SIGNS[before, after] * float(f"{digits}e{power}")
    return number if math.isfinite(number) else None


def read_date(text: str, day_first: bool) -> float | None:
    """The Excel date that text spells, or None. `day_first` settles forms such as 01/02/2024."""
    text = text.translate(_PLAIN_CHARACTERS).strip().lower()
    clock = _TIME.search(text)
    parts = _DATE.fullmatch(re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text[: clock.start()] if clock else text))
    if not parts:
        return None
    first, second, third = parts.groups()
    if first.isdigit() and len(first) == 4:
        year, month, day = first, second, third
    elif first.isalpha() or (second.isdigit() and not day_first):
        month, day, year = first, second, third
    else:
        day, month, year = first, second, third
    if month.isalpha():
        month = next((str(number) for number, name in enumerate(_MONTHS, 1) if name.startswith(month)), "")
    hours, minutes, seconds, half = clock.groups("") if clock else ("0", "0", "", "")
    hour = int(hours) % 12 + 12 * (half == "pm") if half else int(hours)
    try:
        moment = datetime(int(year), int(month), int(day), hour, int(minutes))
    except ValueError:
        return None
    # A year of two digits has no one meaning, and Excel's dates before March 1900 are a day out.
    return serial(moment) + float(seconds or 0) / 86_400 if moment >= datetime(1900, 3, 1) else None


@lru_cache(maxsize=20_000)
def read_unambiguous(text: str) -> tuple[float | None, bool]:
    """What text in a cell means, if it has one meaning, and whether that is a date."""
    number = read_number(text)
    if number is not None:
        # 1,234 is a thousand times more in London than in Paris; with a currency sign it has no three decimals.
        ambiguous = _ONE_COMMA.fullmatch(text) and not any(sign in text for sign in CURRENCY)
        return (None if ambiguous else number), False
    dates = {read_date(text, day_first) for day_first in (False, True)} - {None}
    return (dates.pop(), True) if len(dates) == 1 else (None, False)


def could_be_header(cell: object) -> bool:
    """Whether a cell is text that cannot be a number or a date, even a mistyped one."""
    if not isinstance(cell, str) or not cell.strip():
        return False
    return not re.match(rf"\s*[-+.]?[\d{CURRENCY}]", cell) and read_unambiguous(cell)[0] is None


def serial(moment: date) -> float:
    """A date as Excel's 1900 system numbers it."""
    if not isinstance(moment, datetime):
        moment = datetime(moment.year, moment.month, moment.day)
    return (moment.replace(tzinfo=None) - EPOCH) / timedelta(days=1)
