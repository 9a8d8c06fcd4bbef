"""A reserve for closed claims that will reopen."""

import numpy as np
import scipy

from xlcasact.catalogue import Array, ByRow, NonNegative, Row, Series, require, worksheet_function
from xlcasact.numerics.solving import find_root


def _require_probabilities(probabilities: Array) -> None:
    require(
        (probabilities >= 0) & (probabilities <= 1),
        "probabilities holds {}; it must be a fraction from 0 to 1.",
        probabilities,
    )


@worksheet_function(example="=RESERVE_REOPENING_CURVE({0.0035,0.0006,0.00026,0.00011})")
def reserve_reopening_curve(probabilities: Series) -> Row:
    """Smooth the chances that a closed claim reopens in year t with the curve a t^-b.

    The curve keeps the first year's probability and the total of all the years.

    Args:
        probabilities: The observed share of closed claims that reopen in the first year after closing, the second, ...

    Columns:
        coefficient: a, which is the first year's probability.
        exponent: b.

    Source:
        Balcarek, Reserves for Reopened Claims on Workmen's Compensation (1961). The paper does not say how it fitted
        its curve; this rule gives its Table 2.
    """
    _require_probabilities(probabilities)
    first, later = probabilities[0], probabilities[1:].sum()
    reason = "probabilities must be above 0 in the first year and in a later one."
    require(first > 0 and later > 0, reason)
    log_years, log_ratio = np.log(np.arange(2, len(probabilities) + 1)), np.log(later) - np.log(first)
    return [first, find_root(lambda b: scipy.special.logsumexp(-b * log_years) - log_ratio, -1200, 1200, reason)]


@worksheet_function(
    example="=RESERVE_REOPENED({48000;50000}, {95;100}, {0.0035,0.0006,0.00026}, 4.5)",
    apart=["probabilities"],
    spread=["average_paid"],
)
def reserve_reopened(
    closed_claims: Series, average_paid: Series, probabilities: Series, cost_ratio: NonNegative
) -> ByRow:
    """The closed claims that are still to reopen, and their cost, by year of closing.

    The last row is the year just ended, whose claims have every probability ahead of them. Each row above it has one
    year fewer to run. A reopening in the year of closing is not counted.

    Args:
        closed_claims: The number of claims closed in each year, oldest first, with no year left out.
        average_paid: The average amount paid on the claims closed in that year.
        probabilities: The chance that a closed claim reopens in the first year after closing, the second, ...
        cost_ratio: The cost of a reopened claim over the average amount paid on a closed one.

    Columns:
        claims: The expected number still to reopen.
        reserve: That number times the average paid times the cost ratio.

    Source:
        Balcarek, Reserves for Reopened Claims on Workmen's Compensation (1961).
    """
    _require_probabilities(probabilities)
    for name, values in (("closed_claims", closed_claims), ("average_paid", average_paid)):
        require(values >= 0, name + " holds {}; it must be 0 or more.", values)
    still_to_come = np.append(np.zeros(len(closed_claims)), np.cumsum(probabilities[::-1]))
    claims = closed_claims * still_to_come[-len(closed_claims) :]
    return np.column_stack([claims, claims * average_paid * cost_ratio])
