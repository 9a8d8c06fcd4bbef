"""Any distribution of whole numbers, seen as the claim count of an aggregate loss."""

import math
from typing import Any, TypeAlias

import numpy as np
import scipy

from xlcasact.catalogue import Array, require
from xlcasact.distributions.base import Distribution
from xlcasact.distributions.discrete import Discrete, as_table
from xlcasact.distributions.families.counts import PanjerCount, ZeroModified

MOST_LISTED_COUNT = 100_000
_MOST_TERMS = 1_000_000_000


class ListedCount(Discrete):
    """A count known by its list of probabilities."""

    def __init__(self, table: Discrete) -> None:
        possible = table.probabilities > 0
        super().__init__(np.rint(table.amounts[possible]), table.probabilities[possible] / table.probabilities.sum())

    def log_pgf(self, less_one: Any) -> Any:
        """ln E[z^N] at z = 1 + less_one. Counts too unlikely to change the last digit are left out."""
        matters = self.probabilities > 1e-22
        first = self.amounts[matters][0]
        coefficients = np.bincount((self.amounts[matters] - first).astype(int), self.probabilities[matters])
        require(
            len(coefficients) * np.size(less_one) <= _MOST_TERMS,
            "count has {} likely values, too many to take one by one. Use a poisson or a negbin; or for a mixture of "
            "counts, mix their compounds with DIST_MIX.",
            len(coefficients),
        )
        z = 1 + np.asarray(less_one)
        total = np.full_like(z, coefficients[-1])
        for coefficient in coefficients[-2::-1]:
            total *= z
            total += coefficient
        if not first:
            return np.log(total)
        log_z = scipy.special.log1p(less_one)
        return np.log(total) + first * log_z.real + (1j * first * log_z.imag if np.iscomplexobj(z) else 0)

    def factorial_moment(self, order: int) -> float:
        return float((self.probabilities * math.prod(self.amounts - j for j in range(order))).sum())


ClaimCounts: TypeAlias = PanjerCount | ListedCount


def as_count(dist: Distribution) -> ClaimCounts:
    if isinstance(dist, PanjerCount | ListedCount):
        return dist
    require_count(dist)
    table = as_table(dist)
    require(
        table.high <= MOST_LISTED_COUNT, "count reaches {}; as a table it may reach {}.", table.high, MOST_LISTED_COUNT
    )
    return ListedCount(table)


def require_count(dist: Distribution) -> None:
    """Refuse a distribution that is not one of whole numbers from 0."""
    if isinstance(dist, PanjerCount):
        return
    advice = "A count is a Poisson mean, a family such as negbin, or a table of whole numbers."
    require(dist.discrete, f"count is a continuous distribution. {advice} Are count and severity exchanged?")
    dist.require_known(math.inf)
    amounts = dist.atoms()[0]
    require(
        (amounts >= 0) & (np.abs(amounts - np.rint(amounts)) < 1e-9), f"count takes the value {{}}. {advice}", amounts
    )


def unmodified(count: ClaimCounts) -> tuple[ClaimCounts, float]:
    """The count without its `p0`, and the factor that the `p0` puts on the chance of every positive total."""
    return (count.unmodified, count.factor) if isinstance(count, ZeroModified) else (count, 1.0)


def chance_of_no_loss(count: ClaimCounts, chance_of_zero: float) -> float:
    """E[chance_of_zero^N]: the probability that every claim is zero."""
    if isinstance(count, ZeroModified):
        log_all, log_none = (float(count.unmodified.log_pgf(np.float64(z - 1))) for z in (chance_of_zero, 0.0))
        return count.p0 + (count.factor * math.exp(log_all) * -math.expm1(log_none - log_all) if log_all > -700 else 0)
    if isinstance(count, ListedCount):
        return float((count.probabilities * chance_of_zero**count.amounts).sum())
    return float(np.exp(count.log_pgf(np.float64(chance_of_zero - 1))))


def chernoff_bound(count: ClaimCounts, severity: Array, log_probability: float, upper: bool) -> float:
    """A grid point beyond which the total lies with a probability below e^log_probability, on the given side."""
    points = np.flatnonzero(severity)
    weights = severity[points]
    if not len(points) or not points[-1]:
        return 0.0
    first, second = (weights * points).sum(), (weights * points.astype(float) ** 2).sum()
    spread = math.sqrt(count.mean * second + max(count.variance - count.mean, 0) * first**2) or 1.0
    slopes = (
        np.geomspace(0.003, 3000, 40) / max(spread, points[-1] / 10) if upper else -np.geomspace(2, 200, 9) / spread
    )
    less_one = np.array([(weights * np.expm1(slope * points)).sum() for slope in slopes]) + min(weights.sum() - 1, 0)
    bounds = (count.log_pgf(np.maximum(less_one, -1.0)) - log_probability) / slopes
    bounds = bounds[np.isfinite(bounds)]
    if upper:
        return float(np.ceil(min(max(bounds.min(initial=math.inf), 0), count.high * points[-1])))
    return float(np.floor(bounds.max(initial=0.0)))
