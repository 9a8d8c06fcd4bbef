"""Having LibreOffice Calc or Excel calculate a copy of a workbook, and reading what it made of each formula."""

import re
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from xlcasact.catalogue.cells import Cell
from xlcasact.catalogue.registry import functions
from xlcasact.engines.blocking import Precedents
from xlcasact.hosts.calc import office
from xlcasact.hosts.calc.blanks import keeping_blanks
from xlcasact.hosts.calc.extension import build_extension
from xlcasact.hosts.calls import CALC_PREFIX, bare, called_names, respelled, rewrite_formulas
from xlcasact.hosts.excel import automation
from xlcasact.hosts.headless.builtins import plain_name
from xlcasact.hosts.headless.embedded import parse
from xlcasact.hosts.outcome import Remedy, Staleness
from xlcasact.xlsx.addresses import Place
from xlcasact.xlsx.book import Book

_GIVES_A_LOGICAL = re.compile(r"[<>=]+|AND|OR|NOT|XOR|EXACT|IS(?!O\.|OWEEK|PMT)[A-Z]+")


@dataclass(frozen=True)
class Spreadsheet:
    """`save_recalculated(files, folder)` opens each file, calculates it in full and saves it in the folder."""

    title: str
    remedies: tuple[Remedy, ...]
    spelling: Callable[[Book, str], str]
    is_installed: Callable[[], bool]
    save_recalculated: Callable[[Sequence[Path], Path], list[Path]]


def _for_calc(book: Book, formula: str) -> str:
    def is_one_cell(name: str) -> bool:
        return (area := book.area_of(name)) is not None and area.size == 1

    return respelled(keeping_blanks(formula, functions().__contains__, is_one_cell), lambda _: CALC_PREFIX)


SPREADSHEETS = {
    "excel": Spreadsheet(
        "Excel",
        (Remedy.CALC, Remedy.EXCEL),
        lambda _, formula: bare(formula),
        automation.is_installed,
        automation.save_recalculated,
    ),
    "calc": Spreadsheet(
        "LibreOffice Calc",
        (Remedy.CALC,),
        _for_calc,
        lambda: office.find_program() is not None,
        lambda files, folder: office.convert(files, "xlsx", folder, build_extension()),
    ),
}


@dataclass
class Answer:
    """A spreadsheet's value for each formula, and the formulas at which it cannot be trusted."""

    values: dict[Place, list[Cell]]
    failures: dict[Place, Staleness]


def ask(spreadsheet: Spreadsheet, work: Sequence[tuple[Precedents, dict[Place, Staleness]]]) -> list[Answer]:
    """Calculate each book, but for the stale cells that are withheld."""
    with tempfile.TemporaryDirectory(prefix="xlcasact-") as scratch:
        files = [Path(scratch, f"book{number}{_suffix(each.book)}") for number, (each, _) in enumerate(work)]
        for file, (precedents, withheld) in zip(files, work, strict=True):
            file.write_bytes(_stripped(precedents, withheld, spreadsheet))
        saved = Path(scratch, "saved")
        saved.mkdir()
        results = [Book.open(path) for path in spreadsheet.save_recalculated(files, saved)]
    return [_answer(spreadsheet, *each, result) for each, result in zip(work, results, strict=True)]


def _suffix(book: Book) -> str:
    return ".xlsm" if b"macroEnabled" in book.package.parts.get("[Content_Types].xml", b"") else ".xlsx"


def _stripped(precedents: Precedents, blocked: dict[Place, Staleness], spreadsheet: Spreadsheet) -> bytes:
    """A copy with no stored results for the spreadsheet to trust, and with constants where it must not calculate."""
    copy = Book.from_bytes(precedents.book.content(), precedents.book.label)
    for place in blocked:
        copy.sheets[place.sheet].set_formula(place.row, place.column, None)
    precedents.outcome.store_in(copy, skip=blocked.keys())
    for sheet in copy.sheets.values():
        for cell in sheet.calculated_cells():
            sheet.set_value(*cell, None)
    rewrite_formulas(copy, lambda formula: spreadsheet.spelling(copy, formula))
    copy.drop_parts("calcChain")
    return copy.content()


def _unknown_in(formula: str) -> set[str]:
    """Calc writes a function that it does not know in lower case."""
    return {plain_name(name) for _, name in called_names(formula) if plain_name(name).lower() in name} - set(
        functions()
    )


def _typed(formula: str, cells: list[Cell]) -> list[Cell]:
    """Calc saves 1 as TRUE, or TRUE as 1, by the cell's format. The formula's last step says which it is."""
    last = parse(bare(formula))
    step = (
        plain_name(last.content)
        if last.kind in ("call", "infix") or (last.kind, last.content) == ("prefix", "-")
        else ""
    )
    kind = bool if _GIVES_A_LOGICAL.fullmatch(step) else float if step in ("+", "-", "*", "/", "^") else None
    return [kind(cell) if kind and isinstance(cell, float | bool) else cell for cell in cells]


def _answer(spreadsheet: Spreadsheet, precedents: Precedents, withheld: dict[Place, Staleness], result: Book) -> Answer:
    own, answer = precedents.outcome, Answer({}, dict(withheld))
    unknown_in_names = {name for defined in result.names.values() for name in _unknown_in(defined.text)}
    for place, extent in own.extents.items():
        sheet = result.sheets.get(place.sheet)
        saved = sheet.formulas.get(place[1:]) if sheet else None
        cells = [sheet.values.get(cell) for cell in extent.cells()] if sheet else [None]
        answer.values[place] = ["" if cell is None else cell for cell in cells]
        if place in own.stale and place not in withheld:
            answer.values[place] = _typed(
                precedents.book.sheets[place.sheet].formulas[place[1:]].text, answer.values[place]
            )
        unknown = _unknown_in(saved.text) | (unknown_in_names & precedents.calls.get(place, set())) if saved else ()
        if unknown:
            why = Staleness(f"it uses {min(unknown)}, which {spreadsheet.title} does not have", Remedy.EXCEL)
        elif saved is None or cells[0] is None:
            why = Staleness(f"it uses a form that {spreadsheet.title} does not read", Remedy.EXCEL)
        elif saved.dynamic and saved.extent != extent:
            why = Staleness("it is a dynamic array that has changed its size; save it in Excel", Remedy.NONE)
        else:
            continue
        answer.failures.setdefault(place, why)
    return answer
