"""Least squares credibilities for primary and excess losses that are correlated."""

import math

import numpy as np

from xlcasact.catalogue import (
    Block,
    Each,
    EachNonNegative,
    EachNumber,
    EachPositive,
    Row,
    require,
    worksheet_function,
)
from xlcasact.credibility.straub import read_experience


@worksheet_function(
    example="=CRED_SPLIT_VARIANCES({0.2,0.3,0.1;0.5,0.4,0.7;0.3,0.2,0.3}, {0,0.6,0.1;1.9,0.8,1.2;0.2,0,0.9})"
)
def cred_split_variances(primary: Block, excess: Block, weights: Block | None = None) -> Row:
    """The variances and covariances of primary and excess losses, between and within risks, for CRED_SPLIT.

    The estimates are those of CRED_VARIANCES, with products in place of squares for the covariances. The three within
    figures are for a weight of 1: divide them by a risk's total weight, or by its number of years. A year counts only
    where both its losses are given.

    Args:
        primary: Primary losses over total expected losses: a row for each risk and a column for each year.
        excess: Excess losses over the same expected losses, in a block of the same shape.
        weights: The weight of each cell, such as its expected losses. Default: equal.

    Columns:
        between_primary: The variance of the hypothetical primary means. It may be estimated below zero.
        between_excess: The same for excess losses.
        between_covariance: The covariance of the hypothetical means.
        within_primary: The expected process variance of primary losses.
        within_excess: The same for excess losses.
        within_covariance: The expected process covariance.

    Source:
        Mahler, Discussion of Parametrizing the Workers' Compensation Experience Rating Plan (1993), Appendix A.
    """
    low, high = read_experience(weights, primary=primary, excess=excess)
    return np.transpose([low.covariances(low), high.covariances(high), low.covariances(high)]).ravel()


@worksheet_function(example="=CRED_SPLIT(0.053, 1.218, 0.179, 0.106, 6.395, 0.465)")
def cred_split(
    between_primary: EachNumber,
    between_excess: EachNumber,
    between_covariance: EachNumber,
    within_primary: EachNonNegative,
    within_excess: EachNonNegative,
    within_covariance: EachNumber,
    primary_cap: EachPositive = math.inf,
) -> Each:
    """The primary and excess credibilities that together predict a risk's total losses with the least squared error.

    Primary losses help to predict excess ones, so their credibility may be above 1, and the excess credibility may be
    below 0. Where the primary credibility is held to its cap, the excess credibility is the best that goes with it.

    A variance between risks that is estimated below zero gives a credibility of zero for that part, and the other
    part stands alone. A between covariance that implies a correlation beyond 1 or -1 is held to that correlation.

    Args:
        between_primary: The variance of the hypothetical primary means.
        between_excess: The variance of the hypothetical excess means.
        between_covariance: The covariance of the hypothetical means.
        within_primary: The expected process variance of primary losses, for the whole experience period.
        within_excess: The same for excess losses.
        within_covariance: The expected process covariance, for the whole experience period.
        primary_cap: The most that the primary credibility may be, such as 1. Default: no cap.

    Columns:
        primary: The credibility of primary losses.
        excess: The credibility of excess losses.
        efficiency: The share by which the expected squared error falls.

    Source:
        Mahler, Discussion of Parametrizing the Workers' Compensation Experience Rating Plan (1993), Appendices B and C.
    """
    require(
        np.abs(within_covariance) <= np.sqrt(within_primary) * np.sqrt(within_excess) * (1 + 1e-9),
        "within_covariance is {}, which implies a correlation beyond 1 or -1. Check the order of the arguments.",
        within_covariance,
    )
    # The letters are the paper's.
    c, d = np.maximum(between_primary, 0), np.maximum(between_excess, 0)
    s = np.clip(between_covariance, -np.sqrt(c * d), np.sqrt(c * d))
    a, b, r = c + within_primary, d + within_excess, s + within_covariance
    both, determinant = (c > 0) & (d > 0), a * b - r**2
    require(
        ~both | (determinant > 1e-12 * a * b),
        "Primary and excess losses are perfectly correlated, so no one pair of credibilities is the best.",
    )
    alone = np.where(c > 0, c / a, 0.0)
    primary = np.minimum(np.where(both, ((c + s) * b - (d + s) * r) / determinant, alone), primary_cap)
    excess = np.where(d > 0, (d + s - primary * r) / b, 0.0)
    gain = 2 * primary * (c + s) + 2 * excess * (d + s) - primary**2 * a - excess**2 * b - 2 * primary * excess * r
    return np.column_stack([primary, excess, np.where(c + d + 2 * s > 0, gain / (c + d + 2 * s), 0.0)])
