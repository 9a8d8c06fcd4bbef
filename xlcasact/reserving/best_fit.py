"""Clarke's line of best fit: ultimate loss ratios regressed on the ratios at one age."""

import math

import numpy as np
import scipy

from xlcasact.catalogue import Array, ByRow, Fraction, GappedList, require, with_blanks, worksheet_function
from xlcasact.triangles import Triangle
from xlcasact.triangles.amounts import latest_diagonal

MOST_ORIGINS = 1000


def _on_line(reported: float, past: Array, ultimates: Array, confidence: float) -> list[float]:
    """One origin's row of the result, from the origins that have both a ratio at its age and an ultimate."""
    known = ~np.isnan(past + ultimates)
    past, ultimates, points = past[known], ultimates[known], known.sum()
    if points < 3 or np.ptp(past) <= 1e-12 * np.abs(past).max():
        return [math.nan] * 7
    centre, level = past.mean(), ultimates.mean()
    spread = math.hypot(*(past - centre))
    slope = (past - centre) / spread @ (ultimates - level) / spread
    residuals = ultimates - level - slope * (past - centre)
    require(np.isfinite(residuals), "The ratios are too large to fit a line to.")
    if np.abs(residuals).max() <= 1e-13 * np.abs(ultimates).max():
        residuals[:] = 0
    error = math.hypot(*residuals) / math.sqrt(points - 2)
    quantile = -scipy.special.stdtrit(points - 2, (1 - confidence) / 2)
    return [
        level + slope * (reported - centre),
        quantile * error * math.hypot(1, points**-0.5, (reported - centre) / spread),
        np.abs(residuals).max(),
        slope,
        level - slope * centre,
        slope * spread / error if error else math.nan,
        points - 2,
    ]


@worksheet_function(
    example='=RESERVE_BEST_FIT({0.53,0.88;0.66,0.9;0.5,0.73;0.44,0.68;0.4,""}, {0.91;0.92;0.76;0.7;""})'
)
def reserve_best_fit(triangle: Triangle, ultimates: GappedList, confidence: Fraction = 0.9) -> ByRow:
    """Each origin's ultimate loss ratio and its range, from a line through the older origins at the same age.

    The known ultimates are regressed by least squares, with a constant, on the ratios at the origin's latest age. The
    origin itself is a point if it has an ultimate. The interval is Student's prediction interval,
    t s sqrt(1 + 1/n + (x - mean)^2 / Sxx). It takes the ultimates as known, so it understates the uncertainty where
    they are estimates.

    An origin's row is blank where its age has fewer than three points, or the same ratio in all of them.

    Args:
        triangle: Cumulative loss ratios: a row for each origin, oldest first, and a column for each age.
        ultimates: The ultimate loss ratio of each origin that is to be a point. Leave the others blank.
        confidence: The chance that the interval holds the outcome. Default 0.9.

    Columns:
        ultimate: The ultimate loss ratio on the line.
        interval: The distance from it to either end of the prediction interval.
        maximum_deviation: The distance from the line of the furthest point.
        slope: The slope of the line.
        constant: The line's height at a ratio of 0.
        t_value: The slope over its standard error. Blank where every point is on the line.
        degrees_of_freedom: The number of points, less 2.

    Source:
        Clarke, Recent Developments in Reserving for Losses in the London Reinsurance Market (1986), Section 4.
    """
    require(len(triangle) <= MOST_ORIGINS, "triangle has {} origins; the most is {}.", len(triangle), MOST_ORIGINS)
    require(0 < confidence < 1, "confidence is {}; it must be between 0 and 1, such as 0.9.", confidence)
    lines = np.array(
        [
            _on_line(reported, triangle[:, int(age)], ultimates, confidence)
            for reported, age in zip(*latest_diagonal(triangle), strict=True)
        ]
    )
    require(
        not np.isnan(lines).all(),
        "No origin has a line. At its latest age there must be three origins or more with an ultimate, and their "
        "ratios must differ.",
    )
    return with_blanks(lines)
