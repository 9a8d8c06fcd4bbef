"""The dates of policies, rate changes and periods."""

from typing import Annotated, Any, TypeAlias

import numpy as np

from xlcasact.catalogue import Array, require
from xlcasact.catalogue.cells import Domain
from xlcasact.catalogue.kinds import DATE, Form, Kind

# 1 January 1910. A year typed where a date belongs is a serial number below this, in either of Excel's date systems.
_EARLIEST = 3654
_DAY = Domain(
    "a date from 1910 on, such as DATE(2024,1,1), not a year", lambda x: DATE.holds(x) & (x >= _EARLIEST), dates=True
)
EachDay: TypeAlias = Annotated[Array | Any, Kind(Form.EACH, _DAY)]
DayList: TypeAlias = Annotated[Array | Any, Kind(Form.LIST, _DAY)]


def period_bounds(period_start: Array, period_end: Array) -> tuple[Array, Array]:
    """Each period's first day, and the day after its last."""
    start, end = np.floor(period_start), np.floor(period_end) + 1
    require(end > start, "period_end is before period_start, by {} days; it is the period's last day.", start - end + 1)
    return start, end
