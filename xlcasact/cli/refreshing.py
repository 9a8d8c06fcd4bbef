"""`refresh` and `freeze`."""

from collections import Counter
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import click

from xlcasact.actions.copies import mark_as_frozen, require_live
from xlcasact.actions.freezing import freeze
from xlcasact.cli.batch import Report, run
from xlcasact.cli.findings import counted, findings
from xlcasact.datafiles.conventions import Options
from xlcasact.datafiles.settings import apply_setting
from xlcasact.engines.recalculation import recalculate
from xlcasact.hosts.calls import restore_plain_names
from xlcasact.refusal import Refusal
from xlcasact.templates.library import OVERALL_CHECK
from xlcasact.xlsx.addresses import Place
from xlcasact.xlsx.book import Book
from xlcasact.xlsx.package import require_writable, save


def refresh(books: Sequence[Path], output: str | None, settings: Sequence[str], engine: str, options: Options) -> int:
    jobs = list(zip(books, _destinations(books, output), strict=True))
    reports = run(partial(_refresh_one, settings, engine, options), jobs, parallel=engine != "excel")
    return max(report.status for report in reports)


def _destinations(books: Sequence[Path], output: str | None) -> list[Path]:
    if output == "":
        raise Refusal("-o is empty. Give a file or a folder, or leave -o out to refresh in place.")
    if output is None:
        targets = list(books)
    elif len(books) == 1 and not Path(output).is_dir() and not output.endswith(("/", "\\")):
        targets = [Path(output)]
    else:
        if Path(output).suffix.lower() in (".xlsx", ".xlsm") and not Path(output).is_dir():
            raise Refusal(f"-o {output} is one file, and there are {len(books)} books. Give a folder.")
        try:
            Path(output).mkdir(parents=True, exist_ok=True)
        except OSError as fault:
            raise Refusal(f"The folder {output} cannot be made: {fault.strerror}.") from None
        targets = [Path(output, book.name) for book in books]
    twice = [path for path, count in Counter(target.resolve() for target in targets).items() if count > 1]
    if twice:
        raise Refusal(f"Two of the books would both be written to {twice[0]}. Refresh them separately.")
    return targets


def _require_like(source: Path, target: Path) -> None:
    require_writable(target)
    if target.suffix.lower() != source.suffix.lower():
        raise Refusal(f"{target} must end in {source.suffix}, as {source.name} does, or Excel will not open it.")


def _recalculated(book: Book, engine: str) -> tuple[Report, str]:
    (outcome,) = recalculate([book], engine)
    outcome.store_in(book)
    report = findings(book, outcome)
    area = book.area_of(OVERALL_CHECK)
    if area and Place(area.sheet, area.top, area.left) in outcome.stale:
        report.lines.append("  The workbook's own check is stale, so do not rely on what it says.")
    elif isinstance(check := book.value_of(OVERALL_CHECK), str):
        report.lines.append(f"  The workbook's own check says: {check}.")
    stale = f"; {len(outcome.stale):,} left stale" if outcome.stale else ""
    return report, f"{counted(len(outcome.values), 'formula')} calculated by {outcome.engine}{stale}"


def _refresh_one(settings: Sequence[str], engine: str, options: Options, job: tuple[Path, Path]) -> Report:
    source, target = job
    book = Book.open(source)
    _require_like(source, target)
    if settings:
        require_live(book)
    done = [f"  {apply_setting(book, setting, options)}" for setting in settings]
    restore_plain_names(book)
    report, summary = _recalculated(book, engine)
    if target != source or book.changed:
        save(target, book.content())
    return Report(report.status, [f"{target}: {summary}.", *done, *report.lines])


def freeze_copy(source: Path, target: Path, engine: str) -> int:
    book = Book.open(source)
    if target.exists() and target.samefile(source):
        raise Refusal(f"-o names {source} itself, whose formulas would be lost. Give another name.")
    _require_like(source, target)
    report, summary = _recalculated(book, engine)
    frozen = freeze(book)
    mark_as_frozen(book)
    save(target, book.content())
    click.echo("\n".join([f"{target}: {summary}. {counted(len(frozen), 'formula')} became values.", *report.lines]))
    return report.status
