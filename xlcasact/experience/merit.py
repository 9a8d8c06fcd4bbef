"""Merit rating on claim counts: how much insureds differ, the discounts that follow, and their off-balance."""

from typing import Literal

import numpy as np

from xlcasact.catalogue import (
    Array,
    Each,
    EachNonNegative,
    EachNumber,
    EachPositive,
    NonNegativeList,
    Row,
    Series,
    require,
    worksheet_function,
    wrong_kind,
)
from xlcasact.credibility.formulas import shares


def _later_relativity(count: int, claims: Array, share: Array, later_share: Array) -> float:
    """The later frequency of those who had `count` claims, over that of all insureds."""
    group = claims == count
    require(share[group].sum() > 0, "No insured has a count of {} in claims, and this method needs some.", count)
    return later_share[group].sum() / share[group].sum()


@worksheet_function(example='=XMOD_MERIT_VARIANCE({0;1;2;3;4;5}, {91;36;17;6;2;1}, {13;8;6;1;0;1}, "regression")')
def xmod_merit_variance(
    claims: NonNegativeList,
    insureds: NonNegativeList | None = None,
    later_claims: NonNegativeList | None = None,
    method: Literal["excess", "regression", "claim_free", "woll"] = "excess",
) -> Row:
    """How much the true frequencies of a class's insureds differ, from their claim counts, and the credibility.

    The structure variance is the variance of the true frequencies over their squared mean. Let V be the same ratio
    for the observed counts, with no n - 1 correction. Let x and y be frequencies relative to the class, in the first
    period and the later one; y0 and y1 belong to the insureds who had no claim and one claim.

    "excess" is V - 1 / the mean count, and needs one period only. "regression" is the covariance of x and y.
    "claim_free" is (1 - y0) V. "woll" is y1 / y0 - 1.

    The credibility is the structure variance over V, and at most 1. A variance that is estimated below zero is shown
    as it is, and gives a credibility of zero.

    Args:
        claims: An insured's claim count in the first period. A row is one insured, or all who had that count.
        insureds: The number of insureds in each row. Default 1.
        later_claims: The total claims, or losses, of each row's insureds in a later period. Enter 0 for none: a
            blank leaves the row out of both periods.
        method: "excess" (default), "regression", "claim_free" or "woll".

    Columns:
        variance: The structure variance.
        credibility: The credibility of the first period, which is also its claim-free discount.

    Source:
        Finger, Merit Rating for Doctor Professional Liability Insurance (1993), Exhibit 2.
    """
    require(claims % 1 == 0, "claims holds {}; each must be a whole count for one insured.", claims)
    share = shares(insureds, len(claims), "insureds")
    require(np.ptp(claims[share > 0]) > 0, "Every insured has the same count in claims, so none can be told apart.")
    frequency = share @ claims
    deviation = claims / frequency - 1
    total_variance = share @ deviation**2
    if method == "excess":
        variance = total_variance - 1 / frequency
    elif later_claims is None:
        raise wrong_kind(f'The method "{method}" needs later_claims.')
    else:
        require((share > 0) | (later_claims == 0), "A row with no insureds has later_claims of {}.", later_claims)
        later_share = shares(later_claims, len(claims), "later_claims")
        if method == "regression":
            variance = later_share @ deviation
        elif method == "claim_free":
            variance = (1 - _later_relativity(0, claims, share, later_share)) * total_variance
        else:
            none, one = (_later_relativity(count, claims, share, later_share) for count in (0, 1))
            require(none > 0, 'The claim-free insureds have no later claims, so the method "woll" gives no estimate.')
            variance = one / none - 1
    return [variance, np.clip(variance / total_variance, 0, 1)]


@worksheet_function(example="=XMOD_MERIT_DISCOUNT({1;2;3;4;5}, 0.1, 0.5)")
def xmod_merit_discount(
    years: EachNonNegative,
    frequency: EachPositive,
    variance: EachNumber,
    shifting_variance: EachNonNegative = 0,
    share_reported: Series | None = None,
) -> Each:
    """The discount for a number of claim-free years, and the surcharge for each claim in those years.

    With E expected claims, the discount is the credibility Z = E variance / (1 + E (variance + shifting_variance)).
    An insured with n claims has a modification of 1 - discount + n surcharge. A structure variance that is estimated
    below zero gives a credibility of zero.

    Args:
        years: The length of the experience period.
        frequency: The class's expected claims for one insured in one year.
        variance: The structure variance, as from XMOD_MERIT_VARIANCE.
        shifting_variance: The relative variance of one insured's true frequency over time. Default 0.
        share_reported: For occurrence cover, the cumulative share of claims reported from the latest year, the year
            before, and so on, for at least as many years. Default: all are reported.

    Columns:
        discount: The claim-free discount.
        surcharge: What each claim adds to the modification.
        expected_claims: The claims expected to be known, E.
        claim_free: The share of insureds expected to have no claim, if true frequencies follow a gamma distribution.

    Source:
        Finger, Merit Rating for Doctor Professional Liability Insurance (1993), Sections 3 and 5.
    """
    if share_reported is not None:
        require(
            (share_reported >= 0) & (share_reported <= 1 + 1e-9),
            "share_reported holds {}; each must be a fraction from 0 to 1.",
            share_reported,
        )
        require(
            np.diff(share_reported) >= 0, "share_reported falls; it must be cumulative, with the latest year first."
        )
        known = len(share_reported)
        require(years <= known, "years is {}, and share_reported covers only {}.", years, known)
        years = np.interp(years, np.arange(known + 1), np.append(0, np.cumsum(share_reported)))
    expected, variance = years * frequency, np.maximum(variance, 0)
    total = variance + shifting_variance
    surcharge = variance / (1 + expected * total)
    claim_free = np.exp(-np.where(total > 0, np.log1p(expected * total) / total, expected))
    return np.column_stack([expected * surcharge, surcharge, expected, claim_free])


@worksheet_function(example="=XMOD_OFF_BALANCE({0.75;1;1.4}, {800;170;30})")
def xmod_off_balance(modifications: NonNegativeList, premium: NonNegativeList | None = None) -> Row:
    """The share of manual premium that discounts and surcharges give away, and the rate change that pays for it.

    Args:
        modifications: The factor applied to each insured or group, such as 0.75 for a discount of 25%.
        premium: The manual premium of each, or its share of the whole. Default: equal.

    Columns:
        off_balance: 1 less the average modification. It is negative where surcharges outweigh discounts.
        rate_factor: The multiple of the manual rates that restores the premium: 1 over the average modification.

    Source:
        Finger, Merit Rating for Doctor Professional Liability Insurance (1993), Exhibit 1.
    """
    average = shares(premium, len(modifications), "premium") @ modifications
    require(average > 0, "The average of modifications is 0, so no rate restores the premium.")
    return [1 - average, 1 / average]
