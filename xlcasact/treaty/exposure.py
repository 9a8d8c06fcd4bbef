"""Exposure rating of a property treaty, from losses as shares of insured value."""

import math
from collections.abc import Callable

import numpy as np

from xlcasact.catalogue import (
    Array,
    Each,
    EachNonNegative,
    EachPositive,
    FractionList,
    NonNegativeList,
    require,
    worksheet_function,
)
from xlcasact.distributions import Dist
from xlcasact.distributions.readers import dist_excess

# Losses of many times the insured value are amounts, or percentages, given by mistake.
_MOST_MEAN_DAMAGE = 2
_MOST_SCALE_RATIO = 20


def _layer_share(
    loss_in: Callable[[Array, Array], Array], insured_value: Array, limit: Array, attachment: Array, deductible: Array
) -> Array:
    """`loss_in(start, width)` is in proportion to the expected loss in a band of damage ratios."""
    insured = loss_in(deductible / insured_value, np.full(len(limit), math.inf))
    require(insured > 0, "deductible is {}, which leaves no loss on an insured value of {}.", deductible, insured_value)
    return loss_in((deductible + attachment) / insured_value, limit / insured_value) / insured


@worksheet_function(example='=TREATY_EXPOSURE_SHARE({500000;2000000}, "swissre(c=3)", 750000, 250000)')
def treaty_exposure_share(
    insured_value: EachPositive,
    dist: Dist,
    limit: EachNonNegative = math.inf,
    attachment: EachNonNegative = 0,
    deductible: EachNonNegative = 0,
) -> Each:
    """The share of a risk's expected loss that falls in a per-risk layer, from an exposure curve such as an MBBEFD.

    With G the curve, V the insured value and k the deductible, it is
    (G((k + attachment + limit) / V) - G((k + attachment) / V)) / (1 - G(k / V)), where G(d) = E[min(D, d)] / E[D] for
    the damage ratio D. For a curve given by its points, see TREATY_FIRST_LOSS_SHARE.

    Args:
        insured_value: The risk's insured value, before its deductible.
        dist: The distribution of a loss over the insured value, such as swissre(c=3). It may run past 1.
        limit: The width of the layer. Default: unlimited.
        attachment: Where the layer starts, in the loss net of the deductible. Default 0.
        deductible: The policy's deductible. Default 0, which also suits a curve made from losses net of deductibles.

    Source:
        For the method's use and its limits, Feldblum, discussion of Ludwig on property exposure rating (1993).
    """
    require(
        dist.low >= 0 and dist.mean <= _MOST_MEAN_DAMAGE,
        "dist has a mean of {} and starts at {}; it must be of losses as fractions of insured value, from 0.",
        dist.mean,
        dist.low,
    )
    return _layer_share(
        lambda start, width: dist_excess(start, dist, width), insured_value, limit, attachment, deductible
    )


@worksheet_function(example="=TREATY_FIRST_LOSS_SHARE({500000;2000000}, {0.1;0.5;1}, {0.45;0.85;1}, 750000, 250000)")
def treaty_first_loss_share(
    insured_value: EachPositive,
    scale_ratios: NonNegativeList,
    scale_shares: FractionList,
    limit: EachNonNegative = math.inf,
    attachment: EachNonNegative = 0,
    deductible: EachNonNegative = 0,
) -> Each:
    """The share of a risk's expected loss that falls in a per-risk layer, from a first loss scale.

    The formula is that of TREATY_EXPOSURE_SHARE. The scale runs in straight lines from 0 through its points, and must
    rise to 1. A true scale is also concave, but rounding spoils that in printed ones, so it is not required.

    Args:
        insured_value: The risk's insured value, before its deductible.
        scale_ratios: The scale's amounts of loss, as fractions of insured value. They may pass 1.
        scale_shares: The share of expected loss that lies below each of them.
        limit: The width of the layer. Default: unlimited.
        attachment: Where the layer starts, in the loss net of the deductible. Default 0.
        deductible: The policy's deductible. Default 0, which also suits a scale made from losses net of deductibles.

    Source:
        For the method's use and its limits, Feldblum, discussion of Ludwig on property exposure rating (1993).
    """
    rising = np.argsort(scale_ratios)
    scale_ratios, scale_shares = scale_ratios[rising], scale_shares[rising]
    if scale_ratios[0] > 0:
        scale_ratios, scale_shares = np.append(0.0, scale_ratios), np.append(0.0, scale_shares)
    require(scale_shares[0] == 0, "scale_shares is {} at a ratio of 0; it must be 0 there.", scale_shares[0])
    require(np.diff(scale_ratios) > 0, "scale_ratios holds {} twice; each must have one share.", scale_ratios[1:])
    require(np.diff(scale_shares) >= 0, "scale_shares falls to {}; it must never fall.", scale_shares[1:])
    require(scale_shares[-1] > 1 - 1e-9, "scale_shares ends at {}; it must end at 1.", scale_shares[-1])
    require(
        scale_ratios[-1] <= _MOST_SCALE_RATIO,
        "scale_ratios ends at {}; give fractions of insured value, such as 1 for 100%.",
        scale_ratios[-1],
    )

    def loss_in(start: Array, width: Array) -> Array:
        return np.interp(start + width, scale_ratios, scale_shares) - np.interp(start, scale_ratios, scale_shares)

    return _layer_share(loss_in, insured_value, limit, attachment, deductible)
