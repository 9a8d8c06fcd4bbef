"""One formula by itself, as if it were typed in an empty sheet and allowed to spill."""

import io
from functools import cache

from xlcasact.catalogue.cells import Grid
from xlcasact.catalogue.errors import ErrorValue, show, suggestion
from xlcasact.catalogue.registry import functions
from xlcasact.hosts.calls import bare, called_names
from xlcasact.hosts.headless.builtins import BUILTINS, plain_name
from xlcasact.hosts.headless.compiler import Compiler
from xlcasact.hosts.headless.context import Context
from xlcasact.hosts.headless.embedded import BadFormula, parse
from xlcasact.hosts.headless.store import Store
from xlcasact.hosts.headless.values import Unvouched
from xlcasact.hosts.outcome import MEANINGS
from xlcasact.refusal import Refusal
from xlcasact.xlsx.addresses import Area, Place
from xlcasact.xlsx.book import Book

_PLACE = Place("Sheet1", 1, 1)


@cache
def _empty_book() -> Book:
    import xlsxwriter

    buffer = io.BytesIO()
    xlsxwriter.Workbook(buffer, {"in_memory": True}).close()
    return Book.from_bytes(buffer.getvalue())


def _text(formula: str) -> str:
    return formula.strip().removeprefix("=")


def require_formula(formula: str) -> None:
    try:
        if not _text(formula):
            raise BadFormula("it is empty")
        parse(bare(_text(formula)))
    except BadFormula as fault:
        raise Refusal(
            f"{show(formula)} cannot be evaluated: {fault}. Separate arguments with commas, and check that the shell "
            "has kept the quotation marks."
        ) from None


def evaluate_alone(formula: str) -> tuple[Grid, list[str]]:
    """A formula's rows, and the reasons for any errors in them."""
    book = _empty_book()
    context = Context(Store(book, {_PLACE: Area(*_PLACE, *_PLACE[1:])}), _PLACE)
    context.store.fill(context.store.extents[_PLACE], [None])
    try:
        rows = context.array(Compiler(book).formula(_text(formula), _PLACE, array=True)(context)).rows()
    except Unvouched as why:
        known = {*functions(), *BUILTINS}
        unknown = [plain_name(name) for _, name in called_names(formula) if plain_name(name) not in known]
        hint = suggestion(unknown[0], functions()) if unknown else ""
        return [[ErrorValue.NAME if unknown else ErrorValue.CALC]], [f"Not calculated: {why.reason}.{hint}"]
    errors = dict.fromkeys(cell for row in rows for cell in row if type(cell) is ErrorValue)
    reasons = [next((text for refused, text in context.refusals if refused is e), MEANINGS.get(e, "")) for e in errors]
    rows = [[0.0 if cell is None else cell for cell in row] for row in rows]
    return rows, [f"{error.value} {reason}" for error, reason in zip(errors, reasons, strict=True)]
