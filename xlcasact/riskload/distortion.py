"""Prices from a distorted survival function, which add up however a cover is cut into layers."""

import math

from xlcasact.catalogue import CasactError, NonNegative, Number, Positive, require, worksheet_function
from xlcasact.distributions import Dist
from xlcasact.numerics.solving import find_root
from xlcasact.riskload.area import LayerArea, area_below_zero
from xlcasact.riskload.far_tail import TOO_SMALL, with_far_tails
from xlcasact.riskload.transforms import DISTORTIONS, Distortion, Name

_AGGREGATE_TOLERANCE = 1e-4
_FAR_TAIL_POINTS = [2**power for power in range(10, 16)]


def _distortion(kind: Name, parameter: float) -> Distortion:
    family = DISTORTIONS[kind]
    require(
        family.least <= parameter <= family.most,
        "parameter is {}; for {} it must be from {} to {}.",
        parameter,
        kind,
        family.least,
        family.most,
    )
    return family(parameter)


def _price(layer: LayerArea, distortion: Distortion, below_zero: float = 0.0) -> tuple[LayerArea, float]:
    """The price, and the reading of the layer that gave it: this one, or one with its far tail calculated."""
    area, doubt = layer.under(distortion)
    require(
        area < math.inf,
        "The price is infinite: the tail is too heavy for a parameter of {}. Give the loss a limit, or load it less.",
        distortion.parameter,
    )
    # A remote layer may cost next to nothing without its digits being known.
    negligible = below_zero + min(layer.limit, layer.attachment) / 1000 + 1e-90
    if doubt <= (_AGGREGATE_TOLERANCE if layer.resolution else 1e-8) * (area + negligible):
        return layer, area - below_zero
    coarser = math.inf
    for points in _FAR_TAIL_POINTS if layer.resolution else ():
        finer = LayerArea(with_far_tails(layer.dist, points), layer.limit, layer.attachment)
        area, doubt = finer.under(distortion)
        if doubt + abs(area - coarser) <= _AGGREGATE_TOLERANCE * (area + negligible):
            return finer, area - below_zero
        coarser = area
    raise CasactError(TOO_SMALL)


@worksheet_function(example='=RISKLOAD_DISTORTION("lognormal(mean=50000, cv=3)", "ph", 0.8)')
def riskload_distortion(dist: Dist, kind: Name, parameter: Number) -> float:
    """The price of a loss with its risk load: the mean under a distorted survival function g(S(x)).

    The integral of g(S(x)) above 0, less that of 1 - g(S(x)) below 0. With r the parameter, g(s) is s^r for "ph",
    the proportional hazard transform; N(N^-1(s) + r) for "wang"; and 1 - (1 - s)^r for "dual". A "ph" index of 0
    gives the largest possible loss.

    It is #NUM! where the price is infinite, as for a Pareto whose shape times the "ph" index is 1 or less, and where
    it rests on probabilities too small to calculate. For a DIST_COMPOUND expect about four digits; where a strong
    load needs its far tail, that is found by recursion. A table has no tail beyond its last amount, so a strong load
    on a sample, or on the grid of FFT_AGG or PANJER_AGG, is understated.

    Args:
        dist: The distribution: its text, or two columns of amounts and probabilities.
        kind: "ph", "wang" or "dual".
        parameter: "ph" loads below 1 and takes 0 to 1,000. "wang" loads above 0 and takes -3 to 10. "dual" loads
            above 1 and takes 0.5 to 1,000,000.

    Source:
        Wang, Implementation of PH-Transforms in Ratemaking (1997).
    """
    distortion = _distortion(kind, parameter)
    if distortion.is_maximum and dist.high < 0:
        return dist.high
    return _price(LayerArea(dist), distortion, area_below_zero(dist, distortion))[1]


@worksheet_function(example='=RISKLOAD_LAYER("pareto(shape=1.2, scale=2000)", "ph", 0.833, 1000, {0;5000;10000})')
def riskload_layer(
    dist: Dist, kind: Name, parameter: Number, limit: Positive = math.inf, attachment: NonNegative = 0.0
) -> float:
    """The price of a layer with its risk load: the integral of g(S(x)) across the layer.

    It is to RISKLOAD_DISTORTION as DIST_EXCESS is to DIST_MEAN. It takes a table too long for DIST_LAYER's text, such
    as a model's simulated years, and one that stops short but reaches the top of the layer. With no attachment,
    ratios of these prices are increased limit factors.

    Args:
        dist: The distribution of the ground-up loss, with its chance of no loss.
        kind: "ph", "wang" or "dual".
        parameter: The distortion's parameter, as in RISKLOAD_DISTORTION.
        limit: The width of the layer. Default: unlimited.
        attachment: Where the layer starts. Default 0.

    Source:
        Wang, Implementation of PH-Transforms in Ratemaking (1997), sections 2.2 and 2.3.
    """
    return _price(LayerArea(dist, limit, attachment), _distortion(kind, parameter))[1]


@worksheet_function(example='=RISKLOAD_IMPLIED_PARAMETER("pareto(shape=1.2, scale=2000)", "ph", 270, 1000, 5000)')
def riskload_implied_parameter(
    dist: Dist, kind: Name, premium: Positive, limit: Positive = math.inf, attachment: NonNegative = 0.0
) -> float:
    """The parameter at which RISKLOAD_LAYER equals a quoted premium. It carries a quote over to other layers.

    A premium below the expected loss gives a parameter that discounts, such as a "ph" index above 1. It is #NUM!
    where no parameter gives the premium, or where the layer's loss is certain and so every one gives the same.

    Args:
        dist: The distribution of the ground-up loss, with its chance of no loss. A negative amount counts as 0.
        kind: "ph", "wang" or "dual".
        premium: The quote, net of expenses.
        limit: The width of the layer. Default: unlimited.
        attachment: Where the layer starts. Default 0.

    Source:
        Wang, Implementation of PH-Transforms in Ratemaking (1997).
    """
    family, layer = DISTORTIONS[kind], LayerArea(dist, limit, attachment)

    def gap(parameter: float) -> float:
        return min(layer.under(family(parameter))[0] / premium, 2.0) - 1

    lowest, highest = sorted(layer.under(family(end))[0] for end in (family.least, family.most))
    require(lowest < math.inf, "The price is infinite at every parameter: the tail is too heavy. Give a limit.")
    require(
        lowest < highest * (1 - 1e-12), "The layer's loss is certain, so its price is {} at every parameter.", lowest
    )
    require(premium >= lowest, "premium is {}; no parameter gives less than {}.", premium, lowest)
    require(premium <= highest, "premium is {}; no parameter gives more than {}.", premium, highest)
    reason = "No parameter gives this premium: the price jumps past it. Give a lower limit."
    # The first root tells whether the far tail matters, and the second is found with that tail.
    layer, _ = _price(layer, family(find_root(gap, family.least, family.most, reason)))
    parameter = find_root(gap, family.least, family.most, reason)
    require(abs(_price(layer, family(parameter))[1] / premium - 1) < 1e-4, reason)
    return parameter
