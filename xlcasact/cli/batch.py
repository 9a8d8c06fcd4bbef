"""Work on several books at once, with progress. One that is refused does not stop the rest."""

import multiprocessing
import os
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from dataclasses import dataclass, field
from functools import partial
from typing import TypeVar

import click

from xlcasact.cli import REFUSED
from xlcasact.refusal import Refusal, unusable

Job = TypeVar("Job")

_MOST_WORKERS = 8
_BAR_WIDTH = 30


@dataclass
class Report:
    """What to print for one book, and its exit status."""

    status: int = 0
    lines: list[str] = field(default_factory=list)


def _attempt(work: Callable[[Job], Report], job: Job) -> Report:
    try:
        return work(job)
    except Refusal as refusal:
        return Report(REFUSED, [f"xlcasact: {refusal}"])
    except OSError as fault:
        return Report(REFUSED, [f"xlcasact: {unusable(fault)}"])
    except MemoryError:
        return Report(REFUSED, ["xlcasact: There is not enough memory for this workbook. Nothing was changed."])


def reports(work: Callable[[Job], Report], jobs: Sequence[Job], parallel: bool) -> Iterator[Report]:
    """Each job's report, in order."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    workers = min(cores, len(jobs), _MOST_WORKERS) if parallel else 1
    if workers < 2:
        yield from map(partial(_attempt, work), jobs)
        return
    pool = ProcessPoolExecutor(workers, initializer=_end_with_parent)
    try:
        yield from pool.map(partial(_attempt, work), jobs)
    except BrokenProcessPool:
        raise Refusal(
            "A worker was ended, perhaps for lack of memory. Run the remaining books one at a time."
        ) from None
    finally:
        pool.shutdown(cancel_futures=True)


def _end_with_parent() -> None:
    """A worker would otherwise wait for ever once the command is killed."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(REFUSED)

    threading.Thread(target=watch, daemon=True).start()


def run(work: Callable[[Job], Report], jobs: Sequence[Job], parallel: bool = True) -> list[Report]:
    """Print each report as it comes, with a bar beneath on a terminal."""
    done = []
    live = sys.stderr.isatty() and len(jobs) > 1
    if live:
        _draw_bar(0, len(jobs), live)
    for report in reports(work, jobs, parallel):
        done.append(report)
        if live:
            click.echo(f"\r{' ' * (_BAR_WIDTH + 24)}\r", nl=False, err=True)
        click.echo("\n".join(report.lines), err=report.status == REFUSED)
        if live and len(done) < len(jobs):
            _draw_bar(len(done), len(jobs), live)
    if len(jobs) > 1:
        _draw_bar(len(done), len(jobs), live=False)
    return done


def _draw_bar(done: int, total: int, live: bool) -> None:
    filled = _BAR_WIDTH * done // total
    click.echo(
        f"[{'#' * filled}{'-' * (_BAR_WIDTH - filled)}] {done}/{total} {done / total:.0%}", nl=not live, err=True
    )
