"""Mack's errors and the bootstrap on the RAA triangle, beside PyPI's chainladder, and a triangle from records."""

import warnings
from collections.abc import Iterator
from functools import partial
from typing import Any

import chainladder
import numpy as np

import xlcasact
from benchmarks.harness import Measurement, best_time, peak_megabytes
from tests.reserving.published import RAA

DRAWS = 10_000
PEER = f"chainladder {chainladder.__version__}"


def _mack(peer_triangle: Any) -> Measurement:
    def peer() -> float:
        return chainladder.MackChainladder().fit(peer_triangle).total_mack_std_err_.iloc[0, 0]

    # The peer's default, and its quickest way, takes the last sigma from a log-linear fit.
    ours = partial(xlcasact.reserve_mack, RAA, "loglinear")
    np.testing.assert_allclose(ours()[-1, 2], peer(), rtol=1e-9)
    return Measurement(
        "RESERVE_MACK on the RAA triangle",
        best_time(ours, repeats=50),
        peer=PEER,
        peer_seconds=best_time(peer),
        target="100 times the peer's speed",
    )


def _bootstrap(peer_triangle: Any) -> Measurement:
    def peer() -> Any:
        resampled = chainladder.BootstrapODPSample(n_sims=DRAWS, random_state=1).fit_transform(peer_triangle)
        return chainladder.Chainladder().fit(resampled).ibnr_.sum("origin").values.ravel()

    ours = partial(xlcasact.reserve_bootstrap, RAA, DRAWS)
    # The draws differ, and the peer scales its residuals by the hat matrix, so the two agree only in distribution.
    summaries = [[draws.mean(), draws.std(), *np.quantile(draws, [0.25, 0.75, 0.95])] for draws in (ours(), peer())]
    np.testing.assert_allclose(summaries[0], summaries[1], rtol=0.03)
    return Measurement(
        f"RESERVE_BOOTSTRAP on the RAA triangle, {DRAWS:,} draws",
        best_time(ours, repeats=20),
        peak_megabytes(ours),
        PEER,
        best_time(peer, repeats=2),
        "30 times the peer's speed, in under 200 MB",
    )


def _records(count: int) -> Measurement:
    random = np.random.default_rng(1)
    first_day, last_day = 42005, 45657  # 2015 to 2024
    origins = random.integers(first_day, last_day + 1, count)
    paid_on, amounts = random.integers(origins, last_day + 1), random.exponential(1000, count)
    ours = partial(xlcasact.tri_from_records, origins, paid_on, amounts, last_day, "quarter")
    np.testing.assert_allclose(xlcasact.tri_latest(ours()).sum(), amounts.sum())
    return Measurement(
        f"TRI_FROM_RECORDS on {count:,} records",
        best_time(ours),
        peak_megabytes(ours),
        target="in step with their number",
    )


def measurements() -> Iterator[Measurement]:
    with warnings.catch_warnings(action="ignore"):
        peer_triangle = chainladder.load_sample("raa")
        compared = [_mack(peer_triangle), _bootstrap(peer_triangle)]
    yield from compared
    yield from map(_records, (100_000, 1_000_000))
