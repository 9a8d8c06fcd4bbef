"""Times of payment, as arguments of worksheet functions."""

from typing import Annotated, Any, TypeAlias

from xlcasact.catalogue import Array
from xlcasact.catalogue.cells import Domain
from xlcasact.catalogue.kinds import Form, Kind

# A date or a calendar year, taken as a time, would be discounted to nothing without a sign of it.
_LONGEST = 1500
_TIME = Domain("years from the valuation date, not a date or a calendar year", lambda x: abs(x) <= _LONGEST)
_AHEAD = Domain("years ahead, from 0, not a date or a calendar year", lambda x: (x >= 0) & (x <= _LONGEST))

EachTime: TypeAlias = Annotated[Array | Any, Kind(Form.EACH, _TIME)]
TimeList: TypeAlias = Annotated[Array | Any, Kind(Form.LIST, _TIME)]
TermList: TypeAlias = Annotated[Array | Any, Kind(Form.LIST, _AHEAD)]
