"""The curve of expense ratio against size."""

import numpy as np

from xlcasact.catalogue import Count, NonNegativeList, NumberList, PositiveList, Row, require, worksheet_function

HIGHEST_DEGREE = 4


@worksheet_function(example="=RATE_EXPENSE_CURVE({1.5;6;24;96}, {0.32;0.31;0.28;0.26}, {10;14;9;4})")
def rate_expense_curve(
    premium: PositiveList, ratios: NumberList, weights: NonNegativeList = 1, degree: Count = 1
) -> Row:
    """The coefficients of a curve of expense ratio against size, the constant first.

    The weighted least squares fit of ratio = c0 + c1 log10(premium) + c2 log10(premium)^2 and so on. In a line, c1 is
    the change in the ratio for a company ten times as large.

    Args:
        premium: The size of each company, or the midpoint of each band.
        ratios: The expense ratio of each.
        weights: The weight of each, such as the companies in a band. Default 1.
        degree: The highest power of the logarithm, up to 4. Default 1.

    Source:
        Harwayne, Observations on the Latest Reported Stock Insurance Company Expenses for 1960 (1961), for the form.
    """
    require(degree <= HIGHEST_DEGREE, "degree is {}; the most is {}.", degree, HIGHEST_DEGREE)
    require(weights.any(), "Every weight is 0, so there is nothing to fit.")
    root = np.sqrt(weights / weights.max())
    powers = np.vander(np.log10(premium), degree + 1, increasing=True) * root[:, None]
    lengths = np.linalg.norm(powers, axis=0).clip(min=np.finfo(float).tiny)
    scaled, _, rank, _ = np.linalg.lstsq(powers / lengths, ratios * root, rcond=1e-10)
    require(rank > degree, "degree is {}, which needs {} clearly different premiums with weight.", degree, degree + 1)
    return scaled / lengths
