"""The `xlcasact` command. Each command imports what it needs when it runs, so that --help answers at once."""

import atexit
import gc
import io
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from xlcasact import __version__
from xlcasact.refusal import Refusal, unusable

FOUND_A_FAULT, REFUSED = 1, 2

_PATH = click.Path(path_type=Path)
_engine = click.option(
    "--engine",
    type=click.Choice(["auto", "builtin", "calc", "excel"], case_sensitive=False),
    default="auto",
    help=(
        "What calculates. auto, the default, is the built-in engine, "
        "and Excel or Calc for a book that it would leave stale."
    ),
)


def _finish(work: Callable[[], int | None]) -> None:
    try:
        sys.exit(work() or 0)
    except Refusal as refusal:
        click.echo(f"xlcasact: {refusal}", err=True)
        sys.exit(REFUSED)
    except OSError as fault:
        if not fault.filename:
            raise
        click.echo(f"xlcasact: {unusable(fault)}", err=True)
        sys.exit(REFUSED)


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(__version__, prog_name="xlcasact")
def commands() -> None:
    """Actuarial functions for Excel, with a template workbook for each paper.

    The exit status is 0 for success, 1 where the work ran and found an error cell, a stale cell or a miss, and 2 for
    a refusal.
    """


@commands.command("list")
@click.option("--functions", is_flag=True, help="List the worksheet functions instead.")
def list_(functions: bool) -> None:
    """List the templates, or the functions."""
    from xlcasact.cli import library

    _finish(library.list_functions if functions else library.list_templates)


@commands.command()
@click.argument("name")
@click.argument("path", type=_PATH, required=False)
@click.option("--blank", is_flag=True, help="Clear the paper's data, ready for yours.")
@click.option("--force", is_flag=True, help="Overwrite a file that is there.")
def new(name: str, path: Path | None, blank: bool, force: bool) -> None:
    """Copy a template. Any unique part of its NAME will do. PATH is a file or a folder."""
    from xlcasact.cli import library

    _finish(lambda: library.new(name, path, blank, force))


@commands.command()
@click.argument("books", metavar="BOOK...", nargs=-1, required=True, type=_PATH)
@click.option(
    "-o", "--output", metavar="OUT", help="Write here and leave BOOK alone: a file, or a folder for several books."
)
@click.option(
    "--set",
    "settings",
    metavar="NAME=VALUE",
    multiple=True,
    help="Set a named input. VALUE may be @FILE, @FILE:COLUMN, or for a workbook @FILE:SHEET:COLUMN.",
)
@_engine
@click.option(
    "--decimal",
    type=click.Choice(["point", "comma"], case_sensitive=False),
    help="The data's decimal mark, if it is ambiguous.",
)
@click.option(
    "--dates",
    type=click.Choice(["dmy", "mdy"], case_sensitive=False),
    help="The data's order of day and month, if it is ambiguous.",
)
@click.option("--encoding", help="A text file's encoding, if it is not UTF-8, UTF-16 or Windows-1252.")
@click.option(
    "--header/--no-header", default=None, help="Whether a file's first row is a header, if it cannot be told."
)
def refresh(books: tuple[Path, ...], output: str | None, settings: tuple[str, ...], engine: str, **data: Any) -> None:
    """Set inputs and recalculate workbooks, with no Excel."""
    from xlcasact.cli import refreshing
    from xlcasact.datafiles.conventions import Options

    decimal, day_first = (
        {"point": ".", "comma": ","}.get(data["decimal"]),
        {"dmy": True, "mdy": False}.get(data["dates"]),
    )
    options = Options(decimal, day_first, data["encoding"], data["header"])
    _finish(lambda: refreshing.refresh(books, output, settings, engine, options))


@commands.command()
@click.argument("books", metavar="[BOOK]...", nargs=-1)
@_engine
def check(books: tuple[str, ...], engine: str) -> None:
    """Compare templates' figures with their papers.

    Each is recalculated, and nothing is changed. BOOK is a file or a template's name.
    With none, every template is checked.
    """
    from xlcasact.cli import checking

    _finish(lambda: checking.check(books, engine))


@commands.command("eval", context_settings={"ignore_unknown_options": True, "help_option_names": ["--help"]})
@click.argument("formulas", metavar="FORMULA...", nargs=-1, required=True)
@click.option(
    "--json", "as_json", is_flag=True, help='One line a formula: a list of rows, with {"error": "#NUM!"} for an error.'
)
def eval_(formulas: tuple[str, ...], as_json: bool) -> None:
    """Evaluate formulas, with or without the =. Reasons for errors go to standard error."""
    from xlcasact.cli import evaluating

    _finish(lambda: evaluating.evaluate(formulas, as_json))


@commands.command()
@click.argument("book", type=_PATH)
@click.option("-o", "--output", metavar="OUT", type=_PATH, required=True, help="The copy to write.")
@_engine
def freeze(book: Path, output: Path, engine: str) -> None:
    """Write a copy that needs no add-in. Our functions' results become values, and other formulas stay live."""
    from xlcasact.cli import refreshing

    _finish(lambda: refreshing.freeze_copy(book, output, engine))


@commands.command()
@click.option("--calc", is_flag=True, help="Install the extension for LibreOffice Calc instead.")
@click.option("--to", "folder", metavar="FOLDER", type=_PATH, help="Only build the file, in this folder.")
def install(calc: bool, folder: Path | None) -> None:
    """Install the add-in for Excel on Windows. It is pointed at this Python, and installing again upgrades."""
    from xlcasact.cli import installing

    _finish(lambda: installing.install(calc, folder))


@commands.command()
@click.option("--calc", is_flag=True, help="Remove only the extension for LibreOffice Calc.")
def uninstall(calc: bool) -> None:
    """Remove the Excel add-in and the Calc extension."""
    from xlcasact.cli import installing

    _finish(lambda: installing.uninstall(calc))


@commands.command()
@click.option("--excel", is_flag=True, help="Also recalculate every template in your Excel, and write a report.")
def doctor(excel: bool) -> None:
    """Say what is in place, what is wrong and how to mend it."""
    from xlcasact.cli import doctoring

    _finish(lambda: doctoring.doctor(excel))


def main() -> None:
    # Books are shared among the cores, and threads within each would only contend for them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # A workbook is a great many small objects with no cycles, and looking for cycles takes a fifth of the time.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    commands(prog_name="xlcasact")
