"""Excel's text functions."""

import re
from decimal import ROUND_HALF_UP
from typing import Any

from xlcasact.catalogue.cells import CELL_CHARACTERS
from xlcasact.catalogue.errors import ErrorValue, show
from xlcasact.hosts.headless.builtins.arithmetic import rounded
from xlcasact.hosts.headless.builtins.calendar import as_date
from xlcasact.hosts.headless.builtins.conditional import has_wildcards
from xlcasact.hosts.headless.builtins.table import Call, builtin, declare_all
from xlcasact.hosts.headless.values import Failure, Unvouched, as_matrix, disputed, need, to_number, to_text

_NUMBER_FORMAT = re.compile(r"(?P<before>[-+$( ]*)(?P<whole>#,##0|0+)(?:\.(?P<fixed>0+))?(?P<after>%?[) ]*)")
_DATE_CODES = re.compile(r"yyyy|yy|m{1,4}|dd?(?!d)|[-/ ,]")
_MONTHS = "January February March April May June July August September October November December"


def _fitting(text: str) -> str:
    need(len(text) <= CELL_CHARACTERS, ErrorValue.VALUE)
    return text


def _counted(text: str) -> str:
    if not text.isascii() and max(text) > "\uffff":
        raise disputed("it counts characters such as emoji")
    return text


@builtin("MID", "tii")
def mid(text: str, start: int, count: int) -> str:
    need(start >= 1 and count >= 0, ErrorValue.VALUE)
    return _counted(text)[start - 1 : start - 1 + count]


@builtin("FIND", "tt|i")
def find(wanted: str, text: str, start: int = 1) -> int:
    found = _counted(text).find(wanted, max(start - 1, 0))
    need(start >= 1 and found >= 0, ErrorValue.VALUE)
    return found + 1


@builtin("SEARCH", "tt|i")
def search(wanted: str, text: str, start: int = 1) -> int:
    if has_wildcards(wanted):
        raise Unvouched("it gives SEARCH a wildcard")
    return find(wanted.lower(), text.lower(), start)


@builtin("SUBSTITUTE", "ttt|i")
def substitute(text: str, old: str, new: str, which: int | None = None) -> str:
    need(which is None or which >= 1, ErrorValue.VALUE)
    pieces = text.split(old) if old else [text]
    if which is None:
        need(len(new) * (len(pieces) - 1) <= CELL_CHARACTERS, ErrorValue.VALUE)
        return _fitting(new.join(pieces))
    return _fitting(old.join(pieces[:which]) + new + old.join(pieces[which:])) if which < len(pieces) else text


@builtin("REPT", "ti")
def rept(text: str, times: int) -> str:
    need(times >= 0 and len(text) * times <= CELL_CHARACTERS, ErrorValue.VALUE)
    return text * times if text else ""


@builtin("TEXTJOIN", "tba*a")
def textjoin(between: str, skip_empty: bool, *values: Any) -> str:
    texts = [text for value in values for cell in as_matrix(value).cells if (text := to_text(cell)) or not skip_empty]
    need(len(between) * (len(texts) - 1) <= CELL_CHARACTERS, ErrorValue.VALUE)
    return _fitting(between.join(texts))


@builtin("VALUE", "v")
def value_(value: Any) -> float:
    need(type(value) is not bool, ErrorValue.VALUE)
    return to_number(value)


@builtin("TEXT", "vt", sees_call=True)
def text_(call: Call, value: Any, code: str) -> str:
    """Only the plain formats: digits, thousands, decimals, a percentage, and dates."""
    try:
        number = to_number(value)
    except Failure:
        return value
    if (parts := _NUMBER_FORMAT.fullmatch(code)) and type(value) is not bool and abs(number) < 1e13:
        decimals, grouped = len(parts["fixed"] or ""), "," in parts["whole"]
        size = rounded(ROUND_HALF_UP, abs(number) * (100 if "%" in code else 1), decimals)
        digits = (
            f"{size:,.{decimals}f}"
            if grouped
            else f"{size:0{len(parts['whole']) + decimals + bool(decimals)}.{decimals}f}"
        )
        if len(re.sub(r"\D", "", digits).lstrip("0")) <= 15:
            return "-" * (number < 0 < size) + parts["before"] + digits + parts["after"]
    codes = _DATE_CODES.findall(code.lower())
    if code.strip("-/ ,") and "".join(codes) == code.lower() and type(value) is not bool:
        day = as_date(call, number)
        month = _MONTHS.split()[day.month - 1]
        spelled = {
            "yyyy": day.year,
            "yy": f"{day:%y}",
            "mmmm": month,
            "mmm": month[:3],
            "mm": f"{day:%m}",
            "m": day.month,
        }
        return "".join(str((spelled | {"dd": f"{day:%d}", "d": day.day}).get(part, part)) for part in codes)
    raise Unvouched(f"it uses TEXT with the format {show(code)}")


declare_all(
    "t",
    {
        "LEN": lambda text: len(_counted(text)),
        "LOWER": str.lower,
        "UPPER": lambda text: "".join(c.upper() if len(c.upper()) == 1 else c for c in text),
        "TRIM": lambda text: re.sub(" +", " ", text).strip(" "),
    },
)
declare_all(
    "t|i",
    {
        "LEFT": lambda text, count=1: mid(text, 1, count),
        "RIGHT": lambda text, count=1: mid(text, max(len(text) - count + 1, 1), count),
    },
)
declare_all("tt", {"EXACT": lambda first, second: first == second})
declare_all("t*t", {"CONCATENATE": lambda *texts: _fitting("".join(texts))})
declare_all("u*u", {"CONCAT": lambda *values: textjoin("", True, *values)})
