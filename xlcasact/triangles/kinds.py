"""The kinds of argument that the triangle and reserve functions share."""

from typing import Annotated, TypeAlias

import numpy as np

from xlcasact.catalogue import Array, require
from xlcasact.catalogue.kinds import NUMBER, POSITIVE, Blanks, Form, Kind


def _refuse_slips(name: str, cells: Array) -> None:
    """Two pastes that would be read without complaint, and give a wrong reserve."""
    cells = cells[:, ~np.isnan(cells).all(axis=0)]
    if len(cells) < 3 or cells.shape[1] < 3:
        return
    ages = 12 * np.arange(1, cells.shape[1] + 1)
    is_ages = np.array_equal(cells[0], ages) and not np.isnan(cells[1]).any()
    require(not is_ages, f"The first row of {name} is 12, 24, 36 and so on. Leave the ages out of the range.")
    zeros = np.argmax(cells[:, ::-1] != 0, axis=1)[-3:]
    require(
        not (zeros[0] + 2 == zeros[1] + 1 == zeros[2] and not np.isnan(cells[-3:]).any()),
        f"{name} has zeros where its future should be. Clear those cells, since a zero is an observation.",
    )


# A row for each origin, oldest first, and a column for each age. NaN is a hole or the future. Blank rows are dropped;
# blank columns on the right stay, so that a result can keep the range's width.
Triangle: TypeAlias = Annotated[Array, Kind(Form.BLOCK, NUMBER, check=_refuse_slips)]

# Selected age-to-age factors, with NaN where none is selected. They run by age, so declare them `apart`.
# A zero is refused because it is what a link to an empty cell gives.
Factors: TypeAlias = Annotated[Array, Kind(Form.LIST, POSITIVE, blanks=Blanks.KEEP)]
