"""Runs the benchmarks named on the command line, or all of them, and prints a Markdown table."""

import importlib
import os
import pkgutil
import sys

import benchmarks
from benchmarks.harness import Measurement


def _time(seconds: float) -> str:
    for unit, size in (("s", 1), ("ms", 1e-3)):
        if seconds >= size:
            return f"{seconds / size:.3g} {unit}"
    return f"{seconds * 1e6:.3g} µs"


def _row(measured: Measurement) -> str:
    memory = "" if measured.megabytes is None else f"{measured.megabytes:.0f} MB"
    peer = f"{measured.peer}: {_time(measured.peer_seconds)}" if measured.peer_seconds else ""
    ratio = (
        (
            f"{measured.peer_seconds / measured.seconds:.{0 if measured.peer_seconds > 10 * measured.seconds else 1}f} "
            "times"
        )
        if measured.peer_seconds
        else ""
    )
    return f"| {measured.work} | {_time(measured.seconds)} | {memory} | {peer} | {ratio} | {measured.target} |"


def main() -> None:
    # One thread, as the peers have.
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    print("| work | time | memory | peer | faster by | target |\n| --- | --- | --- | --- | --- | --- |")
    for module in pkgutil.iter_modules(benchmarks.__path__):
        if module.name not in ("harness", "__main__") and (module.name in sys.argv or len(sys.argv) == 1):
            for measured in getattr(importlib.import_module(f"benchmarks.{module.name}"), "measurements", list)():
                print(_row(measured), flush=True)


main()
