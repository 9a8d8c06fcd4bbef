"""Aggregate losses, beside R's actuar and PyPI's aggregate."""

import itertools
import math
import subprocess
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np

import xlcasact
from benchmarks.harness import Measurement, best_time, peak_megabytes
from xlcasact.distributions.compound import solved
from xlcasact.distributions.text import parse

SEVERITY = "lognormal(mu=7, sigma=1)"
# The 99% quantile at 100,000 claims. The Cornish-Fisher expansion on the exact moments gives it to 1e-6.
FAR_QUANTILE = 183_007_000

_ACTUAR = """
suppressMessages(library(actuar))
n <- {points}; step <- 2^20 / n
work <- function() {{
  claim <- discretize(plnorm(x, 7, 1), from = 0, to = n * step, step = step, method = "rounding")
  suppressWarnings(aggregateDist("recursive", model.freq = "poisson", model.sev = claim, lambda = 100,
                                 x.scale = step, tol = 0, maxit = n - 1))
}}
seconds <- min(replicate({repeats}, system.time(total <<- work())[["elapsed"]]))
cat(format(c(seconds, get("fs", environment(total))), digits = 17))
"""


def _uncached(name: str, *arguments: Any) -> Any:
    parse.cache_clear()
    solved.cache_clear()
    return getattr(xlcasact, name)(*arguments)


def _on_grid(name: str, points: int) -> Any:
    return _uncached(name, 100, SEVERITY, 2**20 / points, points, "round")[:, 1]


def _against_actuar(power: int, target: str) -> Measurement:
    script = _ACTUAR.format(points=2**power, repeats=5 if power < 16 else 2)
    output = subprocess.run(["Rscript", "-"], input=script, capture_output=True, text=True, check=True).stdout
    seconds, *theirs = map(float, output.split())
    np.testing.assert_allclose(_on_grid("panjer_agg", 2**power), theirs, rtol=1e-5)
    ours = best_time(lambda: _on_grid("panjer_agg", 2**power), repeats=15)
    return Measurement(f"`panjer_agg`, 2^{power} points", ours, None, "actuar", seconds, target)


def _peer_model(claims: int) -> Any:
    with warnings.catch_warnings(action="ignore"):
        import aggregate

        severity = {"sev_name": "lognorm", "sev_a": 1.0, "sev_scale": math.exp(7)}
        return aggregate.Aggregate("total", exp_en=claims, freq_name="poisson", **severity)


def _transform_against_aggregate() -> Measurement:
    model = _peer_model(100)

    def update() -> None:
        model.update(log2=14, bs=64, normalize=False)

    theirs = best_time(update, repeats=30)
    np.testing.assert_allclose(_on_grid("fft_agg", 2**14), model.agg_density, atol=1e-12)
    ours = best_time(lambda: _on_grid("fft_agg", 2**14), repeats=30)
    return Measurement("`fft_agg`, 2^14 points", ours, None, "aggregate", theirs, "2.5 times")


def _far_quantile_against_aggregate() -> Measurement:
    def ours() -> float:
        return _uncached("dist_quantile", 0.99, xlcasact.dist_compound(100_000, SEVERITY))

    assert abs(ours() / FAR_QUANTILE - 1) < 1e-4
    model = _peer_model(100_000)

    def theirs(power: int) -> float:
        with np.errstate(all="ignore"):
            model.update(log2=power, bs=2**28 / 2**power)
        return model.q(0.99)

    power = next(power for power in itertools.count(16) if abs(theirs(power) / FAR_QUANTILE - 1) < 1e-4)
    work = "99% quantile at 100,000 claims, no grid given"
    return Measurement(
        work, best_time(ours, 15), None, f"aggregate, 2^{power} points", best_time(lambda: theirs(power), 2), "20 times"
    )


def _thousand_readers() -> Measurement:
    def read() -> None:
        total = _uncached("dist_compound", 100, SEVERITY)
        for amount in range(0, 1_000_000, 1000):
            xlcasact.dist_excess(amount, total)

    seconds = best_time(read, repeats=2)
    calculations = solved.cache_info().misses
    return Measurement(
        f"1,000 calls that read one `DIST_COMPOUND` ({calculations} calculation)", seconds, target="1 calculation"
    )


def _at_size(name: str, power: int, target: str = "") -> Measurement:
    def work() -> None:
        _on_grid(name, 2**power)

    return Measurement(f"`{name}`, 2^{power} points", best_time(work, repeats=2), peak_megabytes(work), target=target)


def measurements() -> Iterator[Measurement]:
    yield _against_actuar(14, "30 times")
    yield _against_actuar(16, "50 times")
    yield _transform_against_aggregate()
    yield _far_quantile_against_aggregate()
    yield _thousand_readers()
    yield _at_size("panjer_agg", 17, "200 MB")
    yield _at_size("fft_agg", 17)
    yield _at_size("fft_agg", 20, "200 MB")
