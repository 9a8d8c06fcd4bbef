"""The totals that have a probability of their own, where the severity's amounts share no grid."""

from dataclasses import dataclass

import numpy as np

from xlcasact.catalogue import Array
from xlcasact.distributions.base import SAME_AMOUNT, Distribution
from xlcasact.distributions.counting import ClaimCounts, ListedCount
from xlcasact.distributions.discrete import Discrete
from xlcasact.distributions.fourier import aggregate_by_transform

_MOST_CLAIMS = 400
_MOST_SUMS = 2_000_000
_NEGLIGIBLE = 1e-20


@dataclass(frozen=True)
class Apart:
    """The part of a total that is known exactly: `weight` times the compound of this count and these claims.

    The claims' probabilities may add to less than 1, and a total with any other claim is then no part of it.
    """

    count: ClaimCounts
    claims: Discrete
    weight: float = 1.0


def _merged(amounts: Array, probabilities: Array) -> tuple[Array, Array]:
    order = np.argsort(amounts, kind="stable")
    amounts, probabilities = amounts[order], probabilities[order]
    is_new = np.diff(amounts, prepend=-np.inf) > SAME_AMOUNT * amounts
    return amounts[is_new], np.bincount(np.cumsum(is_new) - 1, probabilities)


def listed_totals(count: ClaimCounts, severity: Distribution) -> tuple[Apart, Array, Array] | None:
    """Every positive total of one of the severity's own amounts, of two, and so on for as many as can be listed."""
    amounts, probabilities = severity.atoms()
    positive = (amounts > 0) & (probabilities > 0)
    share = probabilities[positive].sum()
    if not share:
        return None
    claims = Discrete(amounts[positive], probabilities[positive] / share)
    # The chance of n claims above zero, all of them among those amounts.
    chances = aggregate_by_transform(count, np.array([float(severity.cdf(0.0)), share]), _MOST_CLAIMS + 1)
    totals, shares, found, sums = np.zeros(1), np.ones(1), [], 0
    for chance in chances[1 : np.flatnonzero(chances).max(initial=0) + 1]:
        sums += len(totals) * len(claims.amounts)
        if sums > _MOST_SUMS:
            break
        totals, shares = _merged(
            np.add.outer(claims.amounts, totals).ravel(), np.outer(claims.probabilities, shares).ravel()
        )
        totals, shares = totals[shares > _NEGLIGIBLE], shares[shares > _NEGLIGIBLE]
        found.append((totals, chance * shares))
    chances = chances[1 : len(found) + 1]
    if chances.sum() < 1e-9 * (1 - float(severity.cdf(0.0))) * min(count.mean, 1):
        return None
    listed = ListedCount(Discrete(np.arange(1.0, len(found) + 1), chances / chances.sum()))
    return Apart(listed, claims, chances.sum()), *_merged(*map(np.concatenate, zip(*found, strict=True)))
