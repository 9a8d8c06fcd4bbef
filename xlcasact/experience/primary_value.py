"""Bailey's standard for a loss's primary value, which gives each dollar of the loss a credibility of its own."""

import numpy as np

from xlcasact.catalogue import Array, Each, EachNonNegative, Positive, Row, require, worksheet_function
from xlcasact.distributions import Dist, Distribution
from xlcasact.distributions.readers import require_moment
from xlcasact.numerics.quadrature import integrate
from xlcasact.numerics.solving import find_root


def _credited(amounts: Array, expected_claims: float, severity: Distribution, k: float, power: int) -> Array:
    """The integral of Z(t) S(t)^power from 0 to each amount."""
    require(severity.low >= 0, "severity can be negative. DIST_LAYER(severity) counts those amounts as 0.")
    ends, position = np.unique(amounts, return_inverse=True)
    starts = np.append(0.0, ends[:-1])

    def integrand(offset: Array, which: Array) -> Array:
        survival = severity.sf(starts[which] + offset)
        return survival**power * survival / (survival + k / expected_claims)

    return np.cumsum(integrate(integrand, starts, ends - starts, severity.edges, severity.nodes))[position]


@worksheet_function(example='=XMOD_PRIMARY_VALUE({1000;10000;100000}, 20, "lognormal(mu=7, sigma=1.6)")')
def xmod_primary_value(losses: EachNonNegative, expected_claims: Positive, severity: Dist, k: Positive = 1.0) -> Each:
    """What a loss should add to a risk's adjusted losses, when each dollar of it has its own credibility.

    The integral of Z(t) from 0 to the loss. Z(t) = n S(t) / (n S(t) + k), where n is the expected number of claims
    and S(t) is the share of claims above t. So the dollars that few claims reach count for little.

    Args:
        losses: The amount of each claim.
        expected_claims: The risk's expected number of claims in the experience period.
        severity: The distribution of one claim.
        k: The squared mean of risks' true frequencies, over their variance. Default 1.

    Source:
        Bailey, Experience Rating Reassessed (1961).
    """
    severity.require_known(losses)
    return _credited(losses, expected_claims, severity, k, 0)


@worksheet_function(example='=XMOD_PRIMARY_LIMIT(20, "lognormal(mu=7, sigma=1.6)")')
def xmod_primary_limit(expected_claims: Positive, severity: Dist, k: Positive = 1.0) -> Row:
    """The loss limit at which counting losses in full gives the same average as XMOD_PRIMARY_VALUE does.

    Args:
        expected_claims: The risk's expected number of claims in the experience period.
        severity: The distribution of one claim.
        k: The squared mean of risks' true frequencies, over their variance. Default 1.

    Columns:
        limit: The limit whose limited expected value is the average primary value.
        average: The average primary value of a claim.
        d_ratio: That average over the average claim. It is also the credit for having no losses.

    Source:
        Bailey, Experience Rating Reassessed (1961).
    """
    require_moment(severity, 1)
    require(severity.mean > 0, "severity has a mean of {}; it must be above 0.", severity.mean)
    top = severity.edges[-1:]
    (average,) = _credited(top, expected_claims, severity, k, 1)
    reason = "The risk is so large that losses count in full, so no limit is indicated."
    require(average < severity.mean * (1 - 1e-9), reason)
    # The limit is at least the average. A heavy tail's last edge is so far off that the search needs logarithms.
    ratio = find_root(lambda x: severity.lev(average * np.exp(x))[0] - average, -1.0, np.log(top[0] / average), reason)
    return [average * np.exp(ratio), average, average / severity.mean]
