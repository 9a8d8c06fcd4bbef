"""Timing and memory for the benchmarks. Each module here has a `measurements()` that yields `Measurement`s."""

import time
import tracemalloc
from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Measurement:
    """One row of the table. `peer_seconds` is the peer's time for the same work, in the same run."""

    work: str
    seconds: float
    megabytes: float | None = None
    peer: str = ""
    peer_seconds: float | None = None
    target: str = ""


def best_time(work: Callable[[], object], repeats: int = 5, calls: int = 1) -> float:
    """Seconds a call, at the best of several tries. An untimed call first pays for imports."""
    work()
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        for _ in range(calls):
            work()
        times.append((time.perf_counter() - started) / calls)
    return min(times)


def peak_megabytes(work: Callable[[], object]) -> float:
    """The most memory that Python and numpy hold at once for the work."""
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()
