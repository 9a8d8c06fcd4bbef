"""Rank correlation, with ties."""

import math
from typing import Literal

import numpy as np

from xlcasact.catalogue import Array, NumberList, require, worksheet_function
from xlcasact.ranks.wilcoxon import mid_ranks


def _tied_pairs(values: Array) -> int:
    sizes = np.unique(values, return_counts=True)[1]
    return int(sizes @ (sizes - 1)) // 2


def _inversions(values: Array) -> int:
    """The pairs of whole numbers in which the earlier is the larger, in n log n time or near it.

    Such a pair agrees down to some binary digit, at which the earlier has 1 and the later 0.
    """
    count = 0
    for digit in reversed(range(int(values.max()).bit_length())):
        leading, bit = values >> (digit + 1), (values >> digit) & 1
        ones_before = np.cumsum(bit) - bit
        count += int((ones_before - ones_before[np.searchsorted(leading, leading)])[bit == 0].sum())
        values = values[np.argsort(values >> digit, kind="stable")]
    return count


def _kendall(x: Array, y: Array) -> float:
    x, y = (np.unique(values, return_inverse=True)[1].astype(np.int64) for values in (x, y))
    pairs, x_ties, y_ties = math.comb(len(x), 2), _tied_pairs(x), _tied_pairs(y)
    untied = pairs - x_ties - y_ties + _tied_pairs(x * len(y) + y)
    return (untied - 2 * _inversions(y[np.lexsort((y, x))])) / math.sqrt((pairs - x_ties) * (pairs - y_ties))


@worksheet_function(example='=DATA_RANK_CORRELATION({120;80;45;300;80}, {11;9;4;26;6}, "kendall")')
def data_rank_correlation(x: NumberList, y: NumberList, method: Literal["spearman", "kendall"] = "spearman") -> float:
    """The rank correlation of two measures that should move together, such as premium and exposure.

    Spearman's rho is the correlation of the mid-ranks. Kendall's tau-b is the concordant pairs less the discordant,
    over the root of the pairs not tied in x times those not tied in y.

    Args:
        x: The first measure.
        y: The second measure.
        method: "spearman" (default) or "kendall".

    Source:
        CAS Committee on Management Data and Information, White Paper on Data Quality (1997), section V.A.
    """
    # Values that differ only by the rounding of a sum are the same to the user, and so they tie.
    x, y = (mid_ranks(values, 2 * np.finfo(float).eps * np.abs(values)) for values in (x, y))
    for name, ranks in (("x", x), ("y", y)):
        require(np.ptp(ranks) > 0, f"Every value of {name} is the same, so it has no order to compare.")
    return _kendall(x, y) if method == "kendall" else np.corrcoef(x, y)[0, 1]
