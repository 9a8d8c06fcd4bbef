"""The dates of policies, rate changes and periods."""

import numpy as np

from xlcasact.catalogue import Array, require


def period_bounds(period_start: Array, period_end: Array) -> tuple[Array, Array]:
    """Each period's first day, and the day after its last."""
    start, end = np.floor(period_start), np.floor(period_end) + 1
    require(end > start, "period_end is before period_start, by {} days; it is the period's last day.", start - end + 1)
    return start, end
