"""Excel dates as calendar parts."""

from typing import Any

import numpy as np

from xlcasact.catalogue import Array

_EPOCH = np.datetime64("1899-12-30")
_MONTH = np.timedelta64(1, "M")


def in_months(dates: Array | Any) -> Array:
    """Months since the start of the year 0, the day being a share of its month: 1 July 2024 is 12 * 2024 + 6."""
    month = (_EPOCH + np.floor(dates).astype("timedelta64[D]")).astype("datetime64[M]")
    start, end = ((first.astype("datetime64[D]") - _EPOCH).astype(float) for first in (month, month + _MONTH))
    return month.astype(float) + 12 * 1970 + (dates - start) / (end - start)
