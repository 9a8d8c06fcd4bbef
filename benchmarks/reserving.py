"""Mack's errors and the bootstrap on the RAA triangle, beside PyPI's chainladder, and a triangle from records."""

import sys
import warnings
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from typing import Any

import numpy as np

import xlcasact
from benchmarks.harness import Measurement, best_time, peak_megabytes
from tests.reserving.published import RAA

DRAWS = 10_000


def _mack(chainladder: Any) -> Measurement:
    # The peer's default, and its quickest way, takes the last sigma from a log-linear fit.
    ours = partial(xlcasact.reserve_mack, RAA, "loglinear")
    measured = Measurement("`reserve_mack`, the RAA triangle", best_time(ours, repeats=50), target="100 times")
    if chainladder is None:
        return measured
    peer_triangle = chainladder.load_sample("raa")

    def peer() -> float:
        return chainladder.MackChainladder().fit(peer_triangle).total_mack_std_err_.iloc[0, 0]

    np.testing.assert_allclose(ours()[-1, 2], peer(), rtol=1e-9)
    return replace(measured, peer="chainladder", peer_seconds=best_time(peer))


def _bootstrap(chainladder: Any) -> Measurement:
    ours = partial(xlcasact.reserve_bootstrap, RAA, DRAWS)
    measured = Measurement(
        f"`reserve_bootstrap`, the RAA triangle, {DRAWS:,} draws",
        best_time(ours, repeats=20),
        peak_megabytes(ours),
        target="30 times, 200 MB",
    )
    if chainladder is None:
        return measured
    peer_triangle = chainladder.load_sample("raa")

    def peer() -> Any:
        resampled = chainladder.BootstrapODPSample(n_sims=DRAWS, random_state=1).fit_transform(peer_triangle)
        return chainladder.Chainladder().fit(resampled).ibnr_.sum("origin").values.ravel()

    # The draws differ, and the peer scales its residuals by the hat matrix, so the two agree only in distribution.
    summaries = [[draws.mean(), draws.std(), *np.quantile(draws, [0.25, 0.75, 0.95])] for draws in (ours(), peer())]
    np.testing.assert_allclose(summaries[0], summaries[1], rtol=0.03)
    return replace(measured, peer="chainladder", peer_seconds=best_time(peer, repeats=2))


def _records(count: int) -> Measurement:
    random = np.random.default_rng(1)
    first_day, last_day = 42005, 45657  # 2015 to 2024
    origins = random.integers(first_day, last_day + 1, count)
    paid_on, amounts = random.integers(origins, last_day + 1), random.exponential(1000, count)
    ours = partial(xlcasact.tri_from_records, origins, paid_on, amounts, last_day, "quarter")
    np.testing.assert_allclose(xlcasact.tri_latest(ours()).sum(), amounts.sum())
    return Measurement(
        f"`tri_from_records`, {count:,} records",
        best_time(ours),
        peak_megabytes(ours),
        target="in step with their number",
    )


def measurements() -> Iterator[Measurement]:
    with warnings.catch_warnings(action="ignore"):
        chainladder = import_module("chainladder") if find_spec("chainladder") else None
        if chainladder is None:
            print("chainladder is not installed, so the reserving rows have no peer.", file=sys.stderr)
        compared = [_mack(chainladder), _bootstrap(chainladder)]
    yield from compared
    yield from map(_records, (100_000, 1_000_000))
