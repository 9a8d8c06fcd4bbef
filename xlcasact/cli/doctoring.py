"""`doctor`."""

import platform
import sys
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path

import click

import xlcasact
from xlcasact.cli import FOUND_A_FAULT
from xlcasact.hosts.excel import windows
from xlcasact.refusal import Refusal
from xlcasact.templates.library import FOLDER, templates

OK, NOTE, WRONG = "ok", "note", "WRONG"
REPORT_FILE = "xlcasact-excel-report.txt"

Finding = tuple[str, str]

_PACKAGES = ("numpy", "scipy", "xlwings", "openpyxl", "formualizer", "XlsxWriter", "pyOpenVBA")
_SET_UP_AGAIN = "Run install/bootstrap.py again."


def doctor(in_excel: bool) -> int:
    lines, status = [], 0
    for verdict, text in _findings():
        lines.append(f"{verdict:<6}{text}")
        click.echo(lines[-1])
        status = FOUND_A_FAULT if verdict == WRONG else status
    if in_excel:
        click.echo("Recalculating every template in Excel...")
        failed, table = run_in_excel()
        click.echo("\n".join(table))
        try:
            Path(REPORT_FILE).write_text("\n".join([*lines, *table, ""]), encoding="utf-8")
        except OSError as fault:
            raise Refusal(
                f"{REPORT_FILE} was not written: {fault.strerror}. Run this in a folder of your own."
            ) from None
        click.echo(f"The report is in {Path(REPORT_FILE).resolve()}.")
        status = FOUND_A_FAULT if failed else status
    return status


def _findings() -> Iterator[Finding]:
    yield OK, f"xlcasact {xlcasact.__version__}, on Python {platform.python_version()} at {sys.executable}."
    missing = [name for name in _PACKAGES if not any(metadata.distributions(name=name))]
    if missing:
        yield WRONG, f"{', '.join(missing)} is not installed. {_SET_UP_AGAIN}"
        return
    yield OK, ", ".join(f"{name} {metadata.version(name)}" for name in _PACKAGES) + "."
    yield (
        (OK, f"{len(templates())} templates in {FOLDER}.") if templates() else (WRONG, f"No templates. {_SET_UP_AGAIN}")
    )
    yield from _engine()
    yield from _excel()
    yield from _calc()


def _engine() -> Iterator[Finding]:
    from xlcasact.catalogue.registry import functions
    from xlcasact.hosts.headless.lone import evaluate_alone

    rows, reasons = evaluate_alone("ROUND(DIST_SF(0,PANJER_AGG(LN(2),{1,1})),9)")
    if rows == [[0.5]]:
        yield OK, f"The built-in engine calculates, with {len(functions())} functions."
    else:
        yield WRONG, f"A trial formula gave {rows[0][0]}, not 0.5. {' '.join(reasons)} {_SET_UP_AGAIN}"


def _excel() -> Iterator[Finding]:
    from xlcasact.hosts.excel.addin import is_current
    from xlcasact.hosts.excel.sources import Installation, dll_pattern

    excel, path, installation = windows.find_excel(), windows.addin_path(), Installation.current()
    if excel is None:
        yield NOTE, "Excel for Windows was not found, so there is no add-in to check. The commands work without it."
        return
    yield OK, f"Excel, {excel.platform}, at {excel.program}."
    if not path.exists():
        yield WRONG, 'The add-in is not installed. Run "xlcasact install".'
    elif is_current(path, installation):
        yield OK, f"The add-in is at {path}, and starts this Python."
    else:
        yield WRONG, f'{path} is damaged, or is for another Python or version. Close Excel and run "xlcasact install".'
    if len(list(Path(installation.dll_folder).glob(dll_pattern()))) < 2:
        yield WRONG, f"xlwings' DLLs are not in {installation.dll_folder}. {_SET_UP_AGAIN}"
    if excel.obstacle:
        yield (
            WRONG,
            f"In Excel's Trust Center {excel.obstacle}. Change that under File, Options, or ask whoever manages it.",
        )


def _calc() -> Iterator[Finding]:
    from xlcasact.hosts.calc import extension, installed, office

    if office.find_program() is None:
        yield NOTE, "LibreOffice was not found. It is optional."
    elif (version := installed.installed_version()) is None:
        yield (
            NOTE,
            'LibreOffice is here, without the extension. To type the functions in it, run "xlcasact install --calc".',
        )
    elif version == extension.stamp():
        yield OK, "The LibreOffice extension is installed, and starts this Python."
    else:
        yield WRONG, 'The LibreOffice extension is for another Python or version. Run "xlcasact install --calc".'


def run_in_excel() -> tuple[int, list[str]]:
    """Recalculate each template in Excel. Gives the number that fail, and the lines of a report."""
    from xlcasact.cli.checking import checked
    from xlcasact.engines.recalculation import recalculate
    from xlcasact.hosts.excel import automation
    from xlcasact.templates.agreement import differences
    from xlcasact.templates.cases import load_case
    from xlcasact.xlsx.book import Book

    automation.require_installed()
    books = [Book.open(template.path) for template in templates()]
    failed, lines = 0, []
    for template, book, outcome in zip(templates(), books, recalculate(books, "excel"), strict=True):
        outcome.store_in(book)
        report = checked(template.name, book, outcome, load_case(template.name))
        differing = differences(Book.open(template.path), book)
        lines += [*report.lines[:6], *(f"  Stored and Excel's values differ at {line}" for line in differing[:5])]
        failed += bool(report.status or differing)
    return failed, [*lines, f"{len(books) - failed} of {len(books)} templates agree in Excel."]
