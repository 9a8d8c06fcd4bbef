"""`check`."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

import click

from xlcasact.cli import FOUND_A_FAULT, REFUSED
from xlcasact.cli.batch import Report, run
from xlcasact.cli.findings import counted, findings
from xlcasact.engines.recalculation import recalculate
from xlcasact.hosts.outcome import Outcome
from xlcasact.refusal import Refusal
from xlcasact.templates.cases import Case, changed_inputs, compare, load_case
from xlcasact.templates.library import ALL_PASS, OVERALL_CHECK, PAPER_INPUTS, TEMPLATE_NAME, find, templates
from xlcasact.xlsx.book import Book

_ROW = "{:<50} {:>7} {:>8} {:>7} {:>7}  {:<7} {}".format


def check(books: Sequence[str], engine: str) -> int:
    click.echo(_ROW("workbook", "figures", "numbers", "agree", "differ", "result", "calculated by"))
    jobs = list(books) or [str(template.path) for template in templates()]
    reports = run(partial(_check_one, engine, bool(books)), jobs, parallel=engine != "excel")
    statuses = [report.status for report in reports]
    refused = f", {statuses.count(REFUSED)} refused" if REFUSED in statuses else ""
    click.echo(
        f"{counted(len(jobs), 'workbook')}: {statuses.count(0)} passed, "
        f"{statuses.count(FOUND_A_FAULT)} failed{refused}."
    )
    return max(statuses)


def _not_the_papers(book: Book, which: str) -> Refusal:
    return Refusal(
        f"The inputs of {book.label} are no longer the paper's{which}, so its figures cannot be compared with the "
        'paper. "xlcasact refresh" recalculates it on its own inputs.'
    )


def _check_one(engine: str, by_figure: bool, given: str) -> Report:
    is_file = Path(given).is_file() or Path(given).name != given
    path = Path(given) if is_file else find(given).path
    book = Book.open(path)
    name = book.value_of(TEMPLATE_NAME)
    if name not in [template.name for template in templates()]:
        raise Refusal(f'{path} is not one of the templates, so it has no paper. "xlcasact refresh" recalculates it.')
    case = load_case(str(name))
    if case and (changed := changed_inputs(book, case)):
        raise _not_the_papers(book, f" ({', '.join(changed)})")
    (outcome,) = recalculate([book], engine)
    outcome.store_in(book)
    if book.value_of(PAPER_INPUTS) in (False, 0.0):
        raise _not_the_papers(book, "")
    return checked(path.stem, book, outcome, case, by_figure)


def checked(label: str, book: Book, outcome: Outcome, case: Case | None, by_figure: bool = False) -> Report:
    """A recalculated template's row of the table, and what is wrong with it."""
    report = findings(book, outcome)
    stale = [outcome.extents[place] for place in outcome.stale]
    comparisons = compare(book, case) if case else []
    misses = [c for c in comparisons if not c.holds or any(c.place and area.holds(*c.place) for area in stale)]
    details = [
        (
            f"  {c.figure.name} at {c.place or 'no cell'} is {c.computed!r}; "
            f"the paper has {c.number.target} within {c.number.tolerance:g}."
        )
        for c in misses
    ]
    if (overall := book.value_of(OVERALL_CHECK)) != ALL_PASS:
        details.append(f"  The workbook's own check says: {overall}.")
    status = FOUND_A_FAULT if report.status or details else 0
    figures = case.figures if case else []
    counts = (len(figures), len(comparisons), len(comparisons) - len(misses), len(misses)) if case else ("-",) * 4
    lines = [_ROW(label, *counts, "FAILED" if status else "ok", outcome.engine)]
    for figure in figures if by_figure else []:
        differing, total = sum(miss.figure is figure for miss in misses), len(figure.numbers)
        lines.append(
            _ROW(
                f"  {figure.name}", "", total, total - differing, differing, "FAILED" if differing else "ok", ""
            ).rstrip()
        )
    return Report(status, [*lines, *details, *report.lines])
