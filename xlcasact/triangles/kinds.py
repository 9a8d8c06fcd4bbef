"""The kinds of argument that the triangle and reserve functions share."""

from typing import Annotated, TypeAlias

from xlcasact.catalogue import Array
from xlcasact.catalogue.kinds import NUMBER, POSITIVE, Blanks, Form, Kind

# A row for each origin, oldest first, and a column for each age. NaN is a hole or the future. Blank rows are dropped;
# blank columns on the right stay, so that a result can keep the range's width.
Triangle: TypeAlias = Annotated[Array, Kind(Form.BLOCK, NUMBER)]

# Selected age-to-age factors, with NaN where none is selected. They run by age, so declare them `apart`.
# A zero is refused because it is what a link to an empty cell gives.
Factors: TypeAlias = Annotated[Array, Kind(Form.LIST, POSITIVE, blanks=Blanks.KEEP)]
