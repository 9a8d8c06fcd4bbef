"""Clarke's line of best fit: ultimate loss ratios regressed on the ratios at one age."""

import math

import numpy as np
import scipy

from xlcasact.catalogue import Each, EachNumber, Fraction, NumberList, require, with_blanks, worksheet_function


@worksheet_function(example="=RESERVE_BEST_FIT(0.396, {0.531;0.658;0.503;0.436;0.735}, {0.91;0.921;0.757;0.702;1.038})")
def reserve_best_fit(
    reported: EachNumber, past_reported: NumberList, past_ultimates: NumberList, confidence: Fraction = 0.9
) -> Each:
    """An ultimate loss ratio and its range, from the line through older years' ultimates and their ratios at this age.

    The line is fitted by least squares, with a constant. The interval is Student's prediction interval,
    t s sqrt(1 + 1/n + (x - mean)^2 / Sxx). It takes the older years' ultimates as known, so it understates the
    uncertainty where they are estimates. It needs three years or more.

    Args:
        reported: The loss ratio to date of the year to be projected.
        past_reported: The older years' loss ratios at the same age.
        past_ultimates: Their ultimate loss ratios. A blank in either list leaves the year out.
        confidence: The chance that the interval holds the outcome. Default 0.9.

    Columns:
        ultimate: The ultimate loss ratio on the line.
        interval: The distance from it to either end of the prediction interval.
        maximum_deviation: The distance from the line of the furthest older year.
        slope: The slope of the line.
        constant: The line's height at a ratio of 0.
        t_value: The slope over its standard error. Blank where every point is on the line.
        degrees_of_freedom: The number of older years, less 2.

    Source:
        Clarke, Recent Developments in Reserving for Losses in the London Reinsurance Market (1986), Section 4.
    """
    years = len(past_reported)
    require(years >= 3, "{} years have both a past ratio and an ultimate; a line with a range needs 3.", years)
    require(0 < confidence < 1, "confidence is {}; it must be between 0 and 1, such as 0.9.", confidence)
    require(
        np.ptp(past_reported) > 1e-12 * np.abs(past_reported).max(),
        "past_reported is {} in every year, so the line has no slope. Use the mean of the ultimates.",
        past_reported[0],
    )
    centre, level = past_reported.mean(), past_ultimates.mean()
    spread = math.hypot(*(past_reported - centre))
    slope = (past_reported - centre) / spread @ (past_ultimates - level) / spread
    residuals = past_ultimates - level - slope * (past_reported - centre)
    if np.abs(residuals).max() <= 1e-13 * np.abs(past_ultimates).max():
        residuals[:] = 0
    error = math.hypot(*residuals) / math.sqrt(years - 2)
    quantile = -scipy.special.stdtrit(years - 2, (1 - confidence) / 2)
    columns = np.broadcast_arrays(
        level + slope * (reported - centre),
        quantile * error * np.sqrt(1 + 1 / years + ((reported - centre) / spread) ** 2),
        np.abs(residuals).max(),
        slope,
        level - slope * centre,
        slope * spread / error if error else math.nan,
        years - 2,
    )
    require(np.isfinite(columns[:2]), "The ratios are too large to fit a line to.")
    return with_blanks(np.column_stack(columns))
