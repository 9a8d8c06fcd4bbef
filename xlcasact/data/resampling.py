"""What chance alone does to a ratio over part of the data."""

import numpy as np

from xlcasact.catalogue import Count, Each, EachFraction, NumberList, PositiveList, Whole, require, worksheet_function
from xlcasact.numerics.draws import DEFAULT_SEED, generator_for

MOST_RANDOM_NUMBERS = 200_000_000
_AT_ONCE = 1_000_000


@worksheet_function(example="=DATA_RESAMPLED_RATIO({0.05;0.95}, {0;90;210;40;160;100}, {80;100;120;90;110;100}, 3)")
def data_resampled_ratio(
    p: EachFraction,
    actual: NumberList,
    expected: PositiveList,
    size: Count,
    draws: Count = 20_000,
    seed: Whole = DEFAULT_SEED,
) -> Each:
    """Percentiles of the ratio of actual to expected, over groups of rows drawn at random.

    Each draw takes `size` different rows and divides their total actual by their total expected. The percentiles are
    read as PERCENTILE.INC reads them. A chosen group whose ratio lies outside them differs by more than chance.

    Args:
        p: The probability of the percentile, from 0 to 1.
        actual: The actual amount of each row, such as a class's losses.
        expected: The expected amount of each row.
        size: The number of rows in a group.
        draws: How many groups to draw. Default 20,000.
        seed: Any whole number. The same seed gives the same result. Default 1.

    Source:
        Hayne, Empirical Testing of Classification Relativities (1993), Table 2.
    """
    rows = len(actual)
    require(size <= rows, "size is {}, and there are only {} rows.", size, rows)
    generator = generator_for(seed, draws)
    require(
        draws * rows <= MOST_RANDOM_NUMBERS,
        "draws is {}; with {} rows the most is {}.",
        draws,
        rows,
        MOST_RANDOM_NUMBERS // rows,
    )
    ratios, batch = [], max(_AT_ONCE // rows, 1)
    for start in range(0, draws, batch):
        tickets = generator.random((min(batch, draws - start), rows))
        chosen = tickets <= np.partition(tickets, size - 1, axis=1)[:, size - 1 : size]
        totals = chosen @ np.column_stack([actual, expected])
        ratios.append(totals[:, 0] / totals[:, 1])
    return np.quantile(np.concatenate(ratios), p)
