"""Recalculating with the built-in engine, LibreOffice Calc or Excel."""

import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from xlcasact.catalogue.cells import Cell
from xlcasact.catalogue.errors import ErrorValue
from xlcasact.catalogue.registry import functions
from xlcasact.engines.blocking import Precedents
from xlcasact.hosts.calc import office
from xlcasact.hosts.calc.blanks import keeping_blanks
from xlcasact.hosts.calc.extension import build_extension
from xlcasact.hosts.calls import CALC_PREFIX, bare, called_names, respelled, rewrite_formulas
from xlcasact.hosts.excel import automation
from xlcasact.hosts.headless.builtins import plain_name
from xlcasact.hosts.headless.calculation import calculate
from xlcasact.hosts.outcome import Outcome, Remedy, Staleness
from xlcasact.refusal import Refusal
from xlcasact.templates.agreement import agree
from xlcasact.xlsx.addresses import Place
from xlcasact.xlsx.book import Book


@dataclass(frozen=True)
class Spreadsheet:
    """`save_recalculated(files, folder)` opens each file, calculates it in full and saves it in the folder."""

    title: str
    remedy: Remedy
    spelling: Callable[[Book, str], str]
    is_installed: Callable[[], bool]
    save_recalculated: Callable[[Sequence[Path], Path], list[Path]]


def _for_calc(book: Book, formula: str) -> str:
    def is_one_cell(name: str) -> bool:
        return (area := book.area_of(name)) is not None and area.size == 1

    return respelled(keeping_blanks(formula, functions().__contains__, is_one_cell), lambda _: CALC_PREFIX)


SPREADSHEETS = {
    "excel": Spreadsheet(
        "Excel", Remedy.EXCEL, lambda _, formula: bare(formula), automation.is_installed, automation.save_recalculated
    ),
    "calc": Spreadsheet(
        "LibreOffice Calc",
        Remedy.CALC,
        _for_calc,
        lambda: office.find_program() is not None,
        lambda files, folder: office.convert(files, "xlsx", folder, build_extension()),
    ),
}


def recalculate(books: Sequence[Book], engine: str = "auto") -> list[Outcome]:
    """The books' new values. "auto" is the built-in engine, with a spreadsheet for what that would leave stale."""
    outcomes = [calculate(book) for book in books]
    if engine in SPREADSHEETS:
        return _in_spreadsheet(
            SPREADSHEETS[engine], [Precedents(*pair) for pair in zip(books, outcomes, strict=True)], True
        )
    if engine == "builtin":
        return outcomes
    return [
        _completed(book, outcome) if outcome.stale else outcome for book, outcome in zip(books, outcomes, strict=True)
    ]


def _completed(book: Book, own: Outcome) -> Outcome:
    precedents = Precedents(book, own)
    spreadsheet = next((candidate for candidate in SPREADSHEETS.values() if candidate.is_installed()), None)
    blocked = precedents.blocked(_beyond(spreadsheet, precedents, False) if spreadsheet else {})
    if spreadsheet and own.stale.keys() - blocked.keys():
        try:
            return _in_spreadsheet(spreadsheet, [precedents], asked_for=False)[0]
        except Refusal as refusal:
            return replace(own, engine=f"{own.engine}, since {spreadsheet.title} failed ({refusal})")
    return replace(own, stale=own.stale | blocked)


def _beyond(spreadsheet: Spreadsheet, precedents: Precedents, asked_for: bool) -> dict[Place, Staleness]:
    """The stale cells that this spreadsheet would not calculate as Excel does."""
    if spreadsheet.remedy is Remedy.EXCEL:
        return {}
    beyond = {}
    for place, why in precedents.outcome.stale.items():
        if why.remedy is Remedy.EXCEL and not why.source and not asked_for:
            beyond[place] = why
        elif precedents.book.sheets[place.sheet].formulas[place[1:]].dynamic:
            beyond[place] = Staleness("it is a dynamic array, whose size only Excel can find", Remedy.EXCEL)
    return beyond


def _in_spreadsheet(spreadsheet: Spreadsheet, work: Sequence[Precedents], asked_for: bool) -> list[Outcome]:
    causes = [_beyond(spreadsheet, precedents, asked_for) for precedents in work]
    with tempfile.TemporaryDirectory(prefix="xlcasact-") as scratch:
        files = [Path(scratch, f"book{number}{_suffix(precedents.book)}") for number, precedents in enumerate(work)]
        for file, precedents, cause in zip(files, work, causes, strict=True):
            file.write_bytes(_stripped(precedents, precedents.blocked(cause), spreadsheet))
        saved = Path(scratch, "saved")
        saved.mkdir()
        results = [Book.open(path) for path in spreadsheet.save_recalculated(files, saved)]
    return [_outcome(spreadsheet, *each, asked_for) for each in zip(work, causes, results, strict=True)]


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


def _outcome(
    spreadsheet: Spreadsheet, precedents: Precedents, causes: dict[Place, Staleness], result: Book, asked_for: bool
) -> Outcome:
    own = precedents.outcome
    values: dict[Place, list[Cell]] = {}
    for place, extent in own.extents.items():
        sheet = result.sheets.get(place.sheet)
        saved = sheet.formulas.get(place[1:]) if sheet else None
        cells = [sheet.values.get(cell) for cell in extent.cells()] if sheet else []
        # Calc writes a function that it does not know in lower case.
        unknown = [
            plain_name(name)
            for _, name in called_names(saved.text if saved else "")
            if plain_name(name).lower() in name and plain_name(name) not in functions()
        ]
        if saved is None or unknown or cells[0] is None:
            what = (
                f"{unknown[0]}, which {spreadsheet.title} does not have"
                if unknown
                else f"a form that {spreadsheet.title} does not read"
            )
            if (
                place not in precedents.hopeless
                and (asked_for or place in own.stale)
                and (saved or place not in own.stale)
            ):
                causes.setdefault(place, Staleness(f"it uses {what}", Remedy.EXCEL))
        elif saved.dynamic and saved.extent != extent:
            causes[place] = Staleness("it is a dynamic array that has changed its size; save it in Excel", Remedy.NONE)
        values[place] = ["" if cell is None else cell for cell in cells]
    return _merged(spreadsheet, precedents, causes, values, asked_for)


def _merged(
    spreadsheet: Spreadsheet,
    precedents: Precedents,
    causes: dict[Place, Staleness],
    values: dict[Place, list[Cell]],
    asked_for: bool,
) -> Outcome:
    own = precedents.outcome
    differing = [place for place, cells in own.values.items() if not _alike(cells, values[place])]
    if asked_for:
        precedents = precedents.widened() if causes.keys() - own.stale.keys() else precedents
        stale = precedents.blocked(causes)
    else:
        # Where the two disagree, the built-in engine's value is kept, so what rests on the other is unsafe.
        why = Staleness(f"{spreadsheet.title} and the built-in engine disagree", Remedy.EXCEL)
        blocked = precedents.blocked(causes | dict.fromkeys(differing, why))
        stale = {place: why for place, why in blocked.items() if place in own.stale}
        values, differing = values | own.values, []
    fresh = {place: cells for place, cells in values.items() if place not in stale}
    reasons = {place: reason for place, reason in own.reasons.items() if ErrorValue in map(type, fresh.get(place, []))}
    return Outcome(
        spreadsheet.title, own.extents, fresh, stale, reasons, own.misfits, [p for p in differing if p in fresh]
    )


def _alike(ours: list[Cell], theirs: list[Cell]) -> bool:
    return all(
        agree(float(a), float(b))
        if isinstance(a, float | bool) and isinstance(b, float | bool)
        else agree(a, b) or type(a) is type(b) is ErrorValue
        for a, b in zip(ours, theirs, strict=False)
    )
