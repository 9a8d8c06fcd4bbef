"""Wilcoxon's signed rank test."""

from typing import Literal

import numpy as np
import scipy

from xlcasact.catalogue import (
    Array,
    ByRow,
    Count,
    Each,
    EachNumber,
    Flag,
    NumberList,
    require,
    worksheet_function,
)

MOST_EXACT_PAIRS = 1000
# Subtracting two doubles leaves noise of a few units in their last place, and 1.1 - 1 must tie with 0.7 - 0.6.
_NOISE = 4 * np.finfo(float).eps


def mid_ranks(values: Array, noise: Array | float = 0.0) -> Array:
    """Ranks from 1 for the smallest. Values no further apart than their noise share the mean of their ranks."""
    order = np.argsort(values, kind="stable")
    slack = np.broadcast_to(noise, values.shape)[order]
    starts = np.flatnonzero(np.append(True, np.diff(values[order]) > slack[1:] + slack[:-1]))
    sizes = np.diff(starts, append=len(values))
    ranks = np.empty(len(values))
    ranks[order] = np.repeat(starts + (sizes + 1) / 2, sizes)
    return ranks


def _sum_probabilities(ranks: Array, most: int) -> Array:
    """P(T = 0), ..., P(T = most), where T takes each whole-number rank with chance one half."""
    ways = np.zeros(most + 1)
    ways[0], reach = 1.0, 0
    for rank in np.sort(ranks[ranks <= most]).astype(int):
        reach = min(reach + rank, most)
        ways[rank : reach + 1] += ways[: reach + 1 - rank].copy()
    return np.ldexp(ways, -len(ranks))


@worksheet_function(example="=WILCOXON_RANKS({12;15;9;20}, {10;16;9;14})")
def wilcoxon_ranks(x: NumberList, y: NumberList | None = None) -> ByRow:
    """The signed rank of each difference x - y: rank 1 is the smallest in size.

    A zero difference takes no rank and shows 0. Ties take mid-ranks. Differences that agree but for the rounding
    of the subtraction count as tied.

    Args:
        x: The first of each pair, or the differences themselves.
        y: The second of each pair. Omitted, x holds the differences.

    Source:
        Hayne, Empirical Testing of Classification Relativities (1993).
    """
    y = np.zeros_like(x) if y is None else y
    difference, noise = x - y, _NOISE * np.maximum(np.abs(x), np.abs(y))
    differs = np.abs(difference) > noise
    ranks = np.zeros(len(x))
    if differs.any():
        ranks[differs] = np.sign(difference[differs]) * mid_ranks(np.abs(difference[differs]), noise[differs])
    return ranks


def _nonzero_ranks(x: Array, y: Array | None) -> Array:
    ranks = np.asarray(wilcoxon_ranks(x, y))
    require(ranks.any(), "Every difference is zero, so there is nothing to rank.")
    return ranks[ranks != 0]


@worksheet_function(example="=WILCOXON_V({12;15;9;20;18}, {10;16;5;14;11})")
def wilcoxon_v(x: NumberList, y: NumberList | None = None) -> float:
    """The standardized signed rank statistic of x - y. It is positive where x tends to be the larger.

    V = sum(D) / sqrt(sum(D^2)), where D are the signed ranks. Zero differences are dropped first, and ties take
    mid-ranks. With many pairs and no true difference, V is close to standard normal.

    Args:
        x: The first of each pair, or the differences themselves.
        y: The second of each pair. Omitted, x holds the differences.

    Source:
        Hayne, Empirical Testing of Classification Relativities (1993).
    """
    ranks = _nonzero_ranks(x, y)
    return ranks.sum() / np.linalg.norm(ranks)


@worksheet_function(example='=WILCOXON_P({12;15;9;20;18}, {10;16;5;14;11}, "greater")')
def wilcoxon_p(
    x: NumberList, y: NumberList | None = None, alternative: Literal["two-sided", "greater", "less"] = "two-sided"
) -> float:
    """The p-value of the signed rank test of x against y.

    Up to 1,000 nonzero differences it is exact, ties too: each rank takes either sign with chance one half.
    Above that it is the normal probability of WILCOXON_V, with no continuity correction.

    Args:
        x: The first of each pair, or the differences themselves.
        y: The second of each pair. Omitted, x holds the differences.
        alternative: "two-sided" (default), "greater" (x tends to exceed y) or "less".

    Source:
        Hayne, Empirical Testing of Classification Relativities (1993).
    """
    ranks = _nonzero_ranks(x, y)
    if alternative == "less" or (alternative == "two-sided" and ranks.sum() < 0):
        ranks = -ranks
    if len(ranks) > MOST_EXACT_PAIRS:
        one_sided = scipy.special.ndtr(-ranks.sum() / np.linalg.norm(ranks))
    else:
        whole = ranks if np.all(ranks % 1 == 0) else 2 * ranks
        one_sided = _sum_probabilities(np.abs(whole), int(-whole[whole < 0].sum())).sum()
    return min(1.0, 2 * one_sided if alternative == "two-sided" else one_sided)


@worksheet_function(example="=WILCOXON_DIST({-45;-21;1;21;45}, 9)")
def wilcoxon_dist(rank_sum: EachNumber, pairs: Count, cumulative: Flag = True) -> Each:
    """The exact distribution of the sum of signed ranks, where there are no ties and no true difference.

    Args:
        rank_sum: The sum of the signed ranks, W.
        pairs: The number of nonzero differences, up to 1,000.
        cumulative: TRUE (default) for P(W <= rank_sum), FALSE for P(W = rank_sum).

    Source:
        Hayne, Empirical Testing of Classification Relativities (1993), Exhibit 1.
    """
    require(pairs <= MOST_EXACT_PAIRS, "pairs is {}; above 1,000 use NORM.S.DIST on WILCOXON_V.", pairs)
    total = pairs * (pairs + 1) // 2
    probabilities = _sum_probabilities(np.arange(1.0, pairs + 1), total)
    positive_sum = (rank_sum + total) / 2
    position = np.clip(np.floor(positive_sum), 0, total).astype(int)
    if cumulative:
        return np.where(positive_sum < 0, 0.0, np.minimum(np.cumsum(probabilities)[position], 1.0))
    return np.where(position == positive_sum, probabilities[position], 0.0)
