"""Summaries by band of size."""

import numpy as np

from xlcasact.catalogue import (
    Count,
    Number,
    NumberList,
    Positive,
    PositiveList,
    Table,
    require,
    with_blanks,
    worksheet_function,
)

MOST_BANDS = 1000
# 0.1 x 3 is a little above 0.3, and a size of 0.3 is meant to reach that floor.
_NUDGE = 1 + 1e-12


@worksheet_function(example="=DATA_SIZE_BANDS({1.2;1.9;2;3.5;7}, {0.34;0.31;0.3;0.33;0.27}, 1)")
def data_size_bands(
    sizes: PositiveList,
    values: NumberList,
    first_floor: Positive,
    bands: Count | None = None,
    multiple: Number = 2.0,
    trim_above: Count | None = None,
) -> Table:
    """The count, mean and extremes of a measure in bands of size, each band a multiple of the last: a row a band.

    A band includes its floor and not its top. A size outside the bands is an error, and is never left out.

    Args:
        sizes: The size of each company or risk, such as its premium.
        values: The measure of each, such as its expense ratio.
        first_floor: The bottom of the first band.
        bands: The number of bands. Default: enough for the largest size.
        multiple: Each band's top over its floor. Default 2.
        trim_above: In a band with more members than this, the mean leaves out the lowest and the highest. It is 4 in
            Harwayne's paper. Default: none is left out.

    Columns:
        floor: The bottom of the band.
        top: The top of the band.
        count: The members of the band, with any that the mean leaves out.
        mean: The simple mean of their values; blank in an empty band, as are the next two.
        lowest: The lowest value.
        highest: The highest value.

    Source:
        Harwayne, Observations on the Latest Reported Stock Insurance Company Expenses for 1960 (1961).
    """
    require(multiple > 1, "multiple is {}; it must be above 1.", multiple)
    require(trim_above != 1, "trim_above is 1, which would leave nothing of a band of two; it must be 2 or more.")
    require((bands or 0) <= MOST_BANDS, "bands is {}; the most is {}.", bands, MOST_BANDS)
    edges = first_floor * multiple ** np.arange((bands or MOST_BANDS) + 1.0)
    band = np.searchsorted(edges, sizes * _NUDGE, side="right") - 1
    require(band >= 0, "sizes holds {}, which is below first_floor, {}. Lower the floor.", sizes, first_floor)
    require(
        band < len(edges) - 1, "sizes holds {}, and the last band ends at {}. Add or widen bands.", sizes, edges[-1]
    )

    summary = np.full((bands or band.max() + 1, 6), np.nan)
    counts = np.bincount(band, minlength=len(summary))
    summary[:, :3] = np.column_stack([edges[: len(summary)], edges[1 : len(summary) + 1], counts])
    for row, members in zip(summary, np.split(values[np.lexsort((values, band))], np.cumsum(counts)[:-1]), strict=True):
        if members.size:
            kept = members[1:-1] if trim_above and members.size > trim_above else members
            row[3:] = (kept / kept.size).sum(), members[0], members[-1]
    return with_blanks(summary)
