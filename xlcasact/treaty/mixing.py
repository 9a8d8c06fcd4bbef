"""A proportional share ceded beneath an excess treaty, which then sees only the rest of each claim."""

import math

import numpy as np

from xlcasact.catalogue import Array, Fraction, NonNegative, Positive, Row, require, worksheet_function
from xlcasact.distributions import Discrete, Dist, Distribution, Layer, cell_text
from xlcasact.distributions.discrete import as_table
from xlcasact.distributions.grid import require_no_negatives
from xlcasact.treaty.inuring import Cessions, cessions

_BANDS = 100


def _mixed(share: float, limit: float, attachment: float) -> Cessions:
    return cessions(np.arange(2.0), np.array([math.inf, limit]), np.array([0, attachment]), np.array([share, 1]))


@worksheet_function(example='=TREATY_MIXING(DIST_LAYER("lognormal(mean=30000, cv=5)", 1000000), 0.5, 2000000, 250000)')
def treaty_mixing(severity: Dist, share: Fraction, limit: Positive = math.inf, attachment: NonNegative = 0.0) -> Row:
    """How expected losses divide when a proportional share is ceded beneath an excess treaty.

    The treaty applies to what the share leaves of each claim, so it attaches at a gross claim of
    attachment / (1 - share). Its expected losses fall faster than its subject premium does.

    Args:
        severity: The distribution of one gross claim, within the policy's own limit and retention: see DIST_LAYER.
        share: The proportional share, which is ceded first.
        limit: The width of the excess treaty's layer. Default: unlimited.
        attachment: Where the excess treaty starts. Default 0.

    Columns:
        proportional: The proportional reinsurer's share of expected losses.
        excess: The excess treaty's share of them.
        net: The share that the cedant keeps.
        excess_claims: The share of claims that reach the excess treaty.

    Source:
        Wiser, The Cost of Mixing Reinsurance (1986).
    """
    program = _mixed(share, limit, attachment)
    in_bands = program.expected(severity)
    require(in_bands.sum() > 0, "severity is always 0, so there is no loss to divide.")
    shares = np.vstack([program.ceded, program.net]) @ in_bands / in_bands.sum()
    reached = program.starts[program.ceded[1] > 0]
    return np.append(shares, severity.sf(reached[0]) if len(reached) else 0.0)


def _matched_table(severity: Distribution, bends: Array) -> tuple[Array, Array]:
    """Amounts and probabilities that keep the probability, mean and variance of each of many narrow bands.

    A band's probability put at its mean has too little variance, and put at its two ends too much. A blend has both.
    """
    by_chance = severity.quantile(np.arange(_BANDS) / _BANDS)
    by_size = np.geomspace(max(by_chance[-_BANDS // 4], severity.mean / 10), severity.high, _BANDS)
    ends = np.unique(np.concatenate([[0.0], by_chance, by_size, bends[bends < severity.high]]))
    starts, widths, beyond = ends[:-1], np.diff(ends), severity.sf(ends[1:])
    chance = severity.between(ends)
    first, second = (
        np.divide(
            severity.excess(starts, widths, k) / widths**k - beyond, chance, np.zeros(len(chance)), where=chance > 0
        )
        for k in (1, 2)
    )
    mean = np.clip(first, 0, 1)
    at_ends = np.clip(np.nan_to_num((second - mean**2) / (mean - mean**2), nan=1), 0, 1)
    amounts = np.concatenate([[0.0], starts, starts + mean * widths, ends[1:]])
    weights = [at_ends * (1 - mean), 1 - at_ends, at_ends * mean]
    return amounts, np.concatenate([[severity.cdf(0.0)], *(chance * weight for weight in weights)])


@worksheet_function(example="=TREATY_NET_SEVERITY({10000,0.5;90000,0.5}, 0.5, 100000, 40000)")
def treaty_net_severity(
    severity: Dist, share: Fraction, limit: Positive = math.inf, attachment: NonNegative = 0.0
) -> str:
    """The text of the distribution of one claim, net of a proportional share and then an excess treaty.

    It is a table, for DIST_COMPOUND. From a discrete severity it is exact. From any other it has up to 400 amounts,
    with the exact mean and variance, and one claim's percentiles are right to within one point of probability.

    Args:
        severity: The distribution of one gross claim. Unless the treaty is unlimited, it must have a largest amount:
            see DIST_LAYER.
        share: The proportional share, which is ceded first.
        limit: The width of the excess treaty's layer. Default: unlimited.
        attachment: Where the excess treaty starts. Default 0.

    Source:
        Wiser, The Cost of Mixing Reinsurance (1986).
    """
    require_no_negatives(severity)
    program = _mixed(share, limit, attachment)
    if program.net[-1] == 0:
        # Beyond the last bend a larger claim leaves no more.
        severity = Layer(severity, program.starts[-1]) if program.starts[-1] else Discrete(np.zeros(1), np.ones(1))
    require(severity.high < math.inf, "severity has no largest amount. Give it the policy's limit with DIST_LAYER.")
    exact = severity.discrete or severity.mean == 0
    amounts, probabilities = as_table(severity).atoms() if exact else _matched_table(severity, program.starts)
    possible = probabilities > 0
    return cell_text(Discrete(program.net_of(amounts[possible]), probabilities[possible]))
