"""The cell rules, and the commands as a user runs them. A command's memory is its process's peak."""

import io
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import xlsxwriter

from benchmarks.harness import Measurement, best_time
from xlcasact.catalogue.calling import call_from_cell
from xlcasact.catalogue.registry import functions
from xlcasact.templates.library import templates


def _cell_rules() -> Measurement:
    """A five-argument call whose body does nothing, so that all the time is the rules'."""
    answer = np.ones(1)
    idle = replace(functions()["MAKEHAM_Q"], body=lambda **_: answer)
    seconds = best_time(lambda: call_from_cell(idle, [65.0, 0.00022, 2.7e-6, 1.124, None], "A1"), calls=2000)
    return Measurement("The cell rules, for one scalar call", seconds, target="50 microseconds")


def _command(*arguments: str | Path, repeats: int = 1) -> tuple[float, float]:
    """Seconds and megabytes."""
    runs = []
    for _ in range(repeats):
        started = time.perf_counter()
        # Linux counts a parent's memory in its child's peak, so the command reports its own.
        code = (
            "import atexit, sys; from xlcasact.cli import main; atexit.register(lambda: print(_PEAK, "
            "file=sys.stderr)); main()"
        )
        peak = "[line for line in open('/proc/self/status') if 'VmHWM' in line][0].split()[1]"
        command = [sys.executable, "-c", code.replace("_PEAK", peak), *map(str, arguments)]
        done = subprocess.run(command, capture_output=True, text=True, check=True, env=os.environ)
        runs.append((time.perf_counter() - started, float(done.stderr.split()[-1]) / 1000))
    return min(runs)


def _calling_cells(count: int) -> bytes:
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as book:
        sheet = book.add_worksheet()
        for row in range(count):
            sheet.write_number(row, 0, row % 90 + 0.5)
            sheet.write_formula(row, 1, f"=MAKEHAM_Q(A{row + 1},0.00022,0.0000027,1.124)")
    return buffer.getvalue()


def measurements() -> Iterator[Measurement]:
    yield _cell_rules()
    yield Measurement("`xlcasact --help`", _command("--help", repeats=5)[0], target="0.3 s")
    with tempfile.TemporaryDirectory() as scratch:
        book, out = Path(scratch, "book.xlsx"), Path(scratch, "out.xlsx")
        for count in (10_000, 100_000):
            book.write_bytes(_calling_cells(count))
            yield Measurement(f"`xlcasact refresh`, {count:,} calling cells", *_command("refresh", book, "-o", out))
        each = sorted((_command("refresh", t.path, "-o", out, repeats=2), t.name) for t in templates())
    yield Measurement("`xlcasact refresh`, the median template", *each[len(each) // 2][0], target="2 s")
    yield Measurement(f"`xlcasact refresh`, the slowest template ({each[-1][1]})", *each[-1][0], target="2 s")
    yield Measurement(f"`xlcasact check`, all {len(each)} templates", _command("check")[0], target="30 s")
