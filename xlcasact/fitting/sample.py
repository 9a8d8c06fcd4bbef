"""Individual claims as they are observed: seen only above a deductible, and cut off at a limit."""

import math
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from xlcasact.catalogue import Array, Mask, require
from xlcasact.distributions.families.base import Family
from xlcasact.fitting.tails import log_tail

MOST_CLAIMS = 1_000_000
_BINS = 60


class Tally(NamedTuple):
    """Amounts, and how many claims stand at each."""

    amounts: Array
    counts: Array

    @classmethod
    def of(cls, amounts: Array) -> Self:
        distinct, counts = np.unique(amounts, return_counts=True)
        return cls(distinct, counts.astype(float))

    def condensed(self) -> "Tally":
        """Two amounts for each narrow bin of ln X, with the bin's count and first three moments."""
        if len(self.amounts) <= 4 * _BINS:
            return self
        logs = np.log(self.amounts)
        cuts = np.union1d(np.linspace(logs[0], logs[-1], _BINS), logs[:: len(logs) // _BINS])
        bins = np.unique(np.searchsorted(cuts, logs), return_inverse=True)[1]
        counts = np.bincount(bins, self.counts)
        means = np.bincount(bins, self.counts * logs) / counts
        gaps = logs - means[bins]
        variances = np.maximum(np.bincount(bins, self.counts * gaps**2) / counts, 1e-24)
        leans = np.bincount(bins, self.counts * gaps**2 * gaps) / counts / variances / 2
        reaches = np.sqrt(variances + leans**2)
        sides = np.array([[-1.0], [1.0]])
        shares = (1 - sides * leans / reaches) / 2
        return Tally(np.exp(means + leans + sides * reaches).ravel(), (counts * shares).ravel())


class Likelihood(NamedTuple):
    """Ground-up losses that are known, those known only to exceed an amount, and the deductibles above 0."""

    exact: Tally
    capped: Tally
    deductibles: Tally

    def log(self, dist: Family) -> float:
        total = self.exact.counts @ dist.log_density(self.exact.amounts)
        if len(self.capped.amounts) or len(self.deductibles.amounts):
            tails = log_tail(dist, np.concatenate([self.capped.amounts, self.deductibles.amounts]))
            total += np.concatenate([self.capped.counts, -self.deductibles.counts]) @ tails
        return float(total)

    def condensed(self) -> "Likelihood":
        """Nearly the same likelihood from a few hundred amounts."""
        return Likelihood(*(tally.condensed() for tally in self))


@dataclass(frozen=True)
class Claims:
    """Each claim's ground-up amount as far as it is known, and the amounts between which it could be seen exactly."""

    amounts: Array
    attachments: Array
    tops: Array

    @classmethod
    def paid(cls, losses: Array, limit: Array | float, attachment: Array | float) -> Self:
        require(len(losses) <= MOST_CLAIMS, "losses has {} claims; the most is {}.", len(losses), MOST_CLAIMS)
        require(losses > 0, "losses holds {}; each must be above 0. Leave out claims closed without payment.", losses)
        require(
            losses <= limit * (1 + 1e-9),
            "losses holds {}, above its limit of {}. Give what was paid, net of the deductible and within the limit.",
            losses,
            limit,
        )
        amounts = attachment + np.where(losses >= limit * (1 - 1e-9), limit, losses)
        require(
            (amounts > attachment) & (amounts < math.inf),
            "losses holds {}, which is lost beside its attachment.",
            losses,
        )
        return cls(amounts, *np.broadcast_arrays(attachment, attachment + limit, losses)[:2])

    @property
    def capped(self) -> Mask:
        return self.amounts >= self.tops

    def above(self, threshold: float) -> "Claims":
        """What would have been seen if no attachment were below the threshold."""
        seen = self.amounts > threshold
        require(seen.any(), "threshold is {}; no ground-up loss is above it.", threshold)
        return Claims(self.amounts[seen], np.maximum(self.attachments[seen], threshold), self.tops[seen])

    def reach(self) -> float:
        """The amount up to which, from the lowest attachment on, some claim is always in view."""
        order = np.argsort(self.attachments)
        reached = np.maximum.accumulate(self.amounts[order])
        return float(reached[np.append(self.attachments[order][1:], math.inf) > reached][0])

    def likelihood(self) -> Likelihood:
        deductibles = self.attachments[self.attachments > 0]
        return Likelihood(*map(Tally.of, (self.amounts[~self.capped], self.amounts[self.capped], deductibles)))


def product_limit(amounts: Array, capped: Mask, attachments: Array) -> tuple[Array, Array]:
    """Kaplan and Meier's estimate: the distinct exact amounts, and the survival probability just above each."""
    exact = Tally.of(amounts[~capped])
    at_risk = np.searchsorted(np.sort(attachments), exact.amounts) - np.searchsorted(np.sort(amounts), exact.amounts)
    return exact.amounts, np.cumprod(1 - exact.counts / at_risk)
