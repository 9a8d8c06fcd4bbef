"""From a script to its finished file."""

import importlib
import pkgutil
import re
from functools import cache
from types import ModuleType

from workbooks.source import papers
from workbooks.source.kit import Template
from workbooks.source.kit.formulas import ScriptError
from xlcasact.hosts.calls import calls_ours
from xlcasact.hosts.headless.calculation import calculate
from xlcasact.hosts.outcome import Outcome
from xlcasact.templates.agreement import differences
from xlcasact.templates.cases import compare
from xlcasact.templates.library import ALL_PASS, OVERALL_CHECK
from xlcasact.xlsx.book import Book

MOST_CALLING_CELLS = 200


@cache
def scripts() -> dict[str, ModuleType]:
    modules = [importlib.import_module(f"{papers.__name__}.{m.name}") for m in pkgutil.iter_modules(papers.__path__)]
    return dict(sorted((module.NAME, module) for module in modules if hasattr(module, "NAME")))


def built(template: Template) -> tuple[Book, Outcome]:
    """The workbook with its values stored. It is drawn twice, since widths and charts need the values."""
    draft = Book.from_bytes(template.content({}), template.about.name)
    outcome = calculate(draft)
    outcome.store_in(draft)
    return redrawn(template, draft, outcome), outcome


def redrawn(template: Template, calculated: Book, outcome: Outcome) -> Book:
    values = {name: sheet.values for name, sheet in calculated.sheets.items()}
    book = Book.from_bytes(template.content(values), template.about.name)
    outcome.store_in(book)
    return book


def calculation_faults(book: Book, outcome: Outcome) -> list[str]:
    """What good data must never give: a stale cell, an error, an array that misses its extent, a failed check."""
    faults = [f"{place} is stale. {why}" for place, why in outcome.stale.items() if not why.source]
    faults += [f"{place} is {error.value}. {reason}" for place, error, reason in outcome.errors(book)]
    faults += [
        f"{place} gives {size}, not the size of {outcome.extents[place]}." for place, size in outcome.misfits.items()
    ]
    overall = book.value_of(OVERALL_CHECK)
    return faults + [f"The overall check says: {overall}"] * (overall != ALL_PASS)


def faults(template: Template, book: Book, outcome: Outcome) -> list[str]:
    found = calculation_faults(book, outcome)
    calling = sum(calls_ours(formula.text) for _, formula in book.formulas())
    if calling > MOST_CALLING_CELLS and template.about.topic != "Reference":
        found.append(f"{calling} cells call our functions; the most is {MOST_CALLING_CELLS}.")
    if template.case:
        if missing := [name for name in template.case.inputs if not book.area_of(name)]:
            raise ScriptError(f"the case's inputs {missing} are missing")
        found += [
            f"{c.figure.name} at {c.place} is {c.computed}, not {c.number.target} within {c.number.tolerance}."
            for c in compare(book, template.case)
            if not c.holds
        ]
    return found


def is_same_workbook(first: bytes, second: bytes) -> bool:
    """Whether two files are the same but for their values' last digits."""
    books = [Book.from_bytes(content) for content in (first, second)]
    skeletons = [
        {name: re.sub(rb"<(c:)?v[ >][^<]*</(c:)?v>", b"", part) for name, part in book.package.parts.items()}
        for book in books
    ]
    return skeletons[0] == skeletons[1] and not differences(*books)
