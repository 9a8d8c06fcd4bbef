"""Many integrals at once, by Gauss-Legendre rules on panels within which the integrand is smooth."""

from collections.abc import Callable
from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np

from xlcasact.catalogue import Array, require

MOST_EVALUATIONS = 200_000_000
_PANELS_AT_ONCE = 50_000


@cache
def unit_rule(nodes: int) -> tuple[Array, Array]:
    """Gauss-Legendre points and weights on the interval from 0 to 1."""
    points, weights = np.polynomial.legendre.leggauss(nodes)
    return (points + 1) / 2, weights / 2


def integrate(
    integrand: Callable[[Array, Any], Array], starts: Array, widths: Array, edges: Array, nodes: int = 16
) -> Array:
    """The integral over each interval, which is first cut at the sorted `edges` inside it.

    `integrand(offset, which)` gets distances from the start of the intervals numbered `which`. Working in offsets
    keeps the width of a thin interval that lies far from zero.
    """
    points, weights = unit_rule(nodes)
    first = np.searchsorted(edges, starts, side="right")
    panels = np.maximum(np.searchsorted(edges, starts + widths, side="left") - first, 0) + 1
    require(panels.sum() * nodes <= MOST_EVALUATIONS, "This needs too many integrals at once. Give a smaller range.")
    batch = np.cumsum(panels) // _PANELS_AT_ONCE
    totals = np.zeros(len(starts))
    for begin, end in pairwise([*np.flatnonzero(np.diff(batch, prepend=-1)), len(starts)]):
        counts = panels[begin:end]
        which = np.repeat(np.arange(begin, end), counts)
        position = np.arange(len(which)) - np.repeat(np.cumsum(counts) - counts, counts)
        cut = first[which] + position
        left = np.where(position == 0, 0.0, edges.take(cut - 1, mode="clip") - starts[which])
        right = np.where(position == panels[which] - 1, widths[which], edges.take(cut, mode="clip") - starts[which])
        values = integrand(left[:, None] + (right - left)[:, None] * points, which[:, None])
        areas = np.where(right > left, (values * weights).sum(axis=1) * (right - left), 0.0)
        totals[begin:end] = np.bincount(which - begin, areas, end - begin)
    return totals
