"""How a call to one of our functions is spelled in a stored formula, in each host."""

import re
from collections.abc import Callable, Iterator

from xlcasact.catalogue.registry import functions
from xlcasact.xlsx.addresses import OPAQUE
from xlcasact.xlsx.book import Book

CALC_SERVICE = "org.xlcasact.Functions"
CALC_PREFIX = f"{CALC_SERVICE.upper()}."

# Excel writes the add-in's link or path before the name, or _xludf. where the add-in was missing.
_PREFIX = rf"(?:\[\d+\]!|'(?:[^']|'')*+'!|[\w.-]+\.xlam?!)?(?:_xludf\.|_xll\.|{re.escape(CALC_PREFIX)})?"
# Every name of ours has an underscore, but for DIST.
_MAY_BE_OURS = re.compile(r"_\w+\(|DIST\(", re.IGNORECASE)
_CALL = re.compile(rf"(?<![\w.])(?P<prefix>{_PREFIX})(?P<name>[^\W\d][\w.]*+)(?=\()|{OPAQUE}", re.IGNORECASE)
_DOUBLED = re.compile(rf"{OPAQUE}|(?<=[(,!])(\$?[A-Z]{{1,3}}\$?\d+|[^\W\d]\w{{3,}}):\1(?=[,)])|\((\w{{1,3}})\):\(\2\)")


def called_names(formula: str) -> Iterator[tuple[str, str]]:
    """The prefix and the name of each function that a formula calls, as written."""
    return ((call["prefix"], call["name"]) for call in _CALL.finditer(formula) if call["name"])


def calls_ours(formula: str) -> bool:
    return bool(_MAY_BE_OURS.search(formula)) and any(name.upper() in functions() for _, name in called_names(formula))


def respelled(formula: str, new_prefix: Callable[[str], str]) -> str:
    """The formula with each of our calls behind `new_prefix(the prefix that it has)`."""

    def respell(call: re.Match[str]) -> str:
        name = call["name"] or ""
        return new_prefix(call["prefix"]) + name if name.upper() in functions() else call[0]

    return _CALL.sub(respell, formula) if _MAY_BE_OURS.search(formula) else formula


def bare(formula: str) -> str:
    return respelled(formula, lambda _: "")


def rewrite_formulas(book: Book, rewritten: Callable[[str], str]) -> None:
    """Rewrite each formula and defined name that calls one of our functions."""
    book.rewrite(lambda text, _: rewritten(text) if calls_ours(text) else text)


def without_calcs_names(formula: str) -> str:
    """A formula as it was before Calc, which saves our functions under its own names and a lone cell as B2:B2."""
    if CALC_PREFIX not in formula.upper():
        return formula
    return _DOUBLED.sub(lambda match: match[1] or match[2] or match[0], bare(formula))


def restore_plain_names(book: Book) -> None:
    if any(CALC_SERVICE.encode().lower() in part.lower() for part in book.package.parts.values()):
        rewrite_formulas(book, without_calcs_names)
