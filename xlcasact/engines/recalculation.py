"""Recalculating with the built-in engine, LibreOffice Calc or Excel."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from xlcasact.catalogue.cells import Cell
from xlcasact.catalogue.errors import ErrorValue
from xlcasact.engines.blocking import Precedents
from xlcasact.engines.spreadsheets import SPREADSHEETS, Answer, Spreadsheet, ask
from xlcasact.hosts.headless.calculation import Loan, calculate
from xlcasact.hosts.outcome import Outcome, Remedy, Staleness
from xlcasact.refusal import Refusal
from xlcasact.templates.agreement import agree
from xlcasact.xlsx.addresses import Place
from xlcasact.xlsx.book import Book

_TELL_ERRORS_APART = {"ISNA", "IFNA", "ISERR", "ERROR.TYPE"}


def recalculate(books: Sequence[Book], engine: str = "auto") -> list[Outcome]:
    """The books' new values. "auto" is the built-in engine, with a spreadsheet for what that would leave stale."""
    outcomes = [calculate(book) for book in books]
    if engine == "builtin":
        return outcomes
    if engine == "auto":
        return [_completed(book, own) if own.stale else own for book, own in zip(books, outcomes, strict=True)]
    spreadsheet = SPREADSHEETS[engine]
    each = [Precedents(*pair) for pair in zip(books, outcomes, strict=True)]
    answers = ask(spreadsheet, [(one, one.blocked(_beyond(spreadsheet, one, asked_for=True))) for one in each])
    return [_as_answered(spreadsheet, *pair) for pair in zip(each, answers, strict=True)]


def _beyond(spreadsheet: Spreadsheet, precedents: Precedents, asked_for: bool) -> dict[Place, Staleness]:
    """The stale cells that this spreadsheet would not calculate as Excel does."""
    if Remedy.EXCEL in spreadsheet.remedies:
        return {}
    beyond = {}
    for place, why in precedents.outcome.stale.items():
        if why.remedy is Remedy.EXCEL and not why.source and not asked_for:
            beyond[place] = why
        elif precedents.book.sheets[place.sheet].formulas[place[1:]].dynamic:
            beyond[place] = Staleness("it is a dynamic array, whose size only Excel can find", Remedy.EXCEL)
        elif "GETPIVOTDATA" in precedents.calls[place]:
            beyond[place] = Staleness("it reads a pivot table, which Calc refreshes and Excel does not", Remedy.EXCEL)
    return beyond


def _as_answered(spreadsheet: Spreadsheet, precedents: Precedents, answer: Answer) -> Outcome:
    """A spreadsheet that was asked for by name gives every value."""
    own = precedents.outcome
    stale = (precedents.widened() if answer.failures.keys() - own.stale.keys() else precedents).blocked(answer.failures)
    fresh = {place: cells for place, cells in answer.values.items() if place not in stale}
    reasons = {place: reason for place, reason in own.reasons.items() if ErrorValue in map(type, fresh.get(place, []))}
    disputed = [place for place in _differing(own, answer) if place in fresh]
    return Outcome(spreadsheet.title, own.extents, fresh, stale, reasons, own.misfits, disputed=disputed)


def _completed(book: Book, own: Outcome) -> Outcome:
    precedents = Precedents(book, own)
    spreadsheet = next((candidate for candidate in SPREADSHEETS.values() if candidate.is_installed()), None)
    withheld = precedents.blocked(_beyond(spreadsheet, precedents, asked_for=False) if spreadsheet else {})
    if not spreadsheet or own.stale.keys() <= withheld.keys():
        return replace(own, stale=own.stale | withheld)
    try:
        (answer,) = ask(spreadsheet, [(precedents, withheld)])
    except Refusal as refusal:
        return replace(own, engine=f"{own.engine}, since {spreadsheet.title} failed ({refusal})")
    return _with_a_loan(spreadsheet, precedents, answer)


def _with_a_loan(spreadsheet: Spreadsheet, precedents: Precedents, answer: Answer) -> Outcome:
    """The built-in engine calculates again, taking from the spreadsheet only the formulas that it cannot do itself.

    Such a value is safe if the two agree on all that it rests on.
    """

    def borrowing(unsafe: dict[Place, Staleness]) -> Outcome:
        values = {place: answer.values[place] for place in precedents.outcome.stale if place not in unsafe}
        return calculate(precedents.book, Loan(values, spreadsheet.remedies))

    unsafe = precedents.blocked(answer.failures)
    outcome = borrowing(unsafe)
    disagreement = Staleness(f"{spreadsheet.title} and the built-in engine disagree", Remedy.EXCEL)
    causes = dict.fromkeys(_differing(outcome, answer), disagreement) | outcome.stale | unsafe
    if Remedy.EXCEL not in spreadsheet.remedies:
        causes |= _misread_by_calc(precedents, outcome)
    unsafe = precedents.blocked(causes)
    if outcome.borrowed & unsafe.keys():
        outcome = borrowing(unsafe)
    stale = {place: unsafe.get(place, why) for place, why in outcome.stale.items()}
    engine = f"{spreadsheet.title} and {outcome.engine}"
    return replace(outcome, engine=engine if outcome.borrowed else outcome.engine, stale=stale)


def _misread_by_calc(precedents: Precedents, outcome: Outcome) -> dict[Place, Staleness]:
    """The borrowed formulas that touch on what Calc is known to treat otherwise than Excel."""
    logicals: dict[str, list[tuple[int, int]]] = defaultdict(list)
    for name, sheet in precedents.book.sheets.items():
        logicals[name] += [cell for cell, value in sheet.values.items() if type(value) is bool]
    for place, cells in outcome.values.items():
        pairs = zip(outcome.extents[place].cells(), cells, strict=True)
        logicals[place.sheet] += [cell for cell, value in pairs if type(value) is bool]
    areas = {area for place in outcome.borrowed for area in precedents.areas[place] if area.size > 1}
    mixed = {area for area in areas if any(area.holds(area.sheet, *cell) for cell in logicals[area.sheet])}
    found = {}
    for place in outcome.borrowed:
        calls, cells = precedents.calls[place], outcome.values[place]
        doubts = {
            "reads INDIRECT otherwise": "INDIRECT" in calls,
            "would count TRUE or FALSE in its range": mixed.intersection(precedents.areas[place]),
            "has other kinds of error than Excel": calls & _TELL_ERRORS_APART or ErrorValue.VALUE in cells,
        }
        if doubt := next((doubt for doubt, holds in doubts.items() if holds), None):
            found[place] = Staleness(f"it needs Calc, which {doubt}", Remedy.EXCEL)
    return found


def _differing(own: Outcome, answer: Answer) -> list[Place]:
    return [place for place, cells in own.values.items() if not _alike(cells, answer.values[place])]


def _alike(ours: list[Cell], theirs: list[Cell]) -> bool:
    return all(
        agree(float(a), float(b))
        if isinstance(a, float | bool) and isinstance(b, float | bool)
        else agree(a, b) or type(a) is type(b) is ErrorValue
        for a, b in zip(ours, theirs, strict=False)
    )
