"""Time and memory of the fits to individual claims: the family with most parameters, and the ranking of all."""

from collections.abc import Iterator
from functools import partial

import numpy as np

import xlcasact
from benchmarks.harness import Measurement, best_time, peak_megabytes

# Invented claims from the richest family, so that every family inside it has to be searched to the end.
GROUND_UP = "trbeta(alpha=1.2, gamma=1.3, tau=0.8, scale=20000)"


def claims(count: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Payments, limits and deductibles, under a mix of policy terms."""
    generator = np.random.default_rng(1)
    limit = generator.choice([2.5e5, 1e6, 5e6], 2 * count)
    attachment = generator.choice([0, 500, 1000, 5000], 2 * count)
    losses = np.minimum(xlcasact.dist_sample(GROUND_UP, 2 * count) - attachment, limit)
    seen = np.flatnonzero(losses > 0)[:count]
    return losses[seen], limit[seen], attachment[seen]


def measurements() -> Iterator[Measurement]:
    for count, target in ((10_000, "1 s"), (100_000, "")):
        data = claims(count)
        fit, rank = partial(xlcasact.fit_claims, "trbeta", *data), partial(xlcasact.fit_rank, *data)
        yield Measurement(f"`fit_claims`, trbeta, {count:,} claims", best_time(fit, 3), peak_megabytes(fit))
        yield Measurement(
            f"`fit_rank`, 14 families, {count:,} claims", best_time(rank, 3), peak_megabytes(rank), target=target
        )
