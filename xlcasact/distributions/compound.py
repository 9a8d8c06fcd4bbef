"""The aggregate loss: the total of a random number of independent claims."""

import math
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from xlcasact.catalogue import Array, require
from xlcasact.distributions.base import Distribution
from xlcasact.distributions.counting import (
    ClaimCounts,
    as_count,
    chance_of_no_loss,
    chernoff_bound,
    require_count,
    unmodified,
)
from xlcasact.distributions.discrete import TOTAL_TOLERANCE, Discrete, as_table, grid_step
from xlcasact.distributions.fourier import aggregate_by_transform, survival_in_window
from xlcasact.distributions.grid import without_negatives
from xlcasact.distributions.jumps import Apart, listed_totals
from xlcasact.distributions.ladder import RESOLUTION, Ladder
from xlcasact.distributions.mixture import Mixture
from xlcasact.distributions.recursion import aggregate_by_recursion, products_needed

MOST_EXACT_POINTS = 2**21
MOST_CLAIMS = 1e9
_QUICK_RECURSION = 4e9


class Compound(Distribution):
    """The moments are exact. Everything else is read from one calculation, which is made on first use."""

    def __init__(self, count: Distribution, severity: Distribution) -> None:
        require_count(count)
        severity = without_negatives(severity)
        self.given_count, self.count, self.severity = count, as_count(count), severity
        require(self.count.mean <= MOST_CLAIMS, "count has a mean of {}; the most is {}.", self.count.mean, MOST_CLAIMS)
        self.never = self.count.high == 0 or severity.high == 0
        self.low, self.high = self.count.low * severity.low, 0.0 if self.never else self.count.high * severity.high
        if not self.never:
            self.tail_index, self.known_to = severity.tail_index, severity.known_to
        self.discrete = self.never or (severity.discrete and self.lattice is not None)
        self.nodes = 1 if self.discrete else 8
        require(
            self.discrete or self.known_to == math.inf,
            "The severity's probabilities add to less than 1 and its amounts are not on a grid. Complete the table.",
        )

    @property
    def text(self) -> str:
        return self._text

    @cached_property
    def _text(self) -> str:
        return f"compound({self.given_count.text}, {self.severity.text})"

    @cached_property
    def lattice(self) -> tuple[float, Array, int, int] | None:
        """The step of the severity's atoms, their probabilities on that grid, and the totals' first and last point."""
        amounts, probabilities = (as_table(self.severity) if self.severity.discrete else self.severity).atoms()
        step = grid_step(amounts)
        if step is None or not len(amounts) or amounts[-1] / step > MOST_EXACT_POINTS:
            return None
        claim = np.bincount(np.rint(amounts / step).astype(int), probabilities)
        if self.known_to < math.inf:
            return step, claim, 0, len(claim) - 1
        if self.severity.discrete and claim.sum() > 1 - 2 * TOTAL_TOLERANCE:
            claim = claim / claim.sum()
        count, _ = unmodified(self.count)
        first, last = chernoff_bound(count, claim, -40, upper=False), chernoff_bound(count, claim, -70, upper=True)
        return (step, claim, int(first), int(last)) if 0 <= last - first < MOST_EXACT_POINTS else None

    @property
    def edges(self) -> Array:
        return solved(self).edges

    @property
    def resolution(self) -> float:
        if self.never:
            return 0.0
        inherited = self.count.mean * self.severity.resolution
        if self.discrete:
            assert self.lattice is not None
            return inherited + (1e-25 if _recursion_is_quick(self, self.lattice) else RESOLUTION)
        least = RESOLUTION * float(self.sf(0.0))
        if self.severity.high < math.inf:
            return inherited + least
        # Where one large claim explains the last resolved probabilities, its formula holds beyond them.
        far = solved(self).edges[np.argmax(self.sf(solved(self).edges) < 30 * least)]
        others = self.count.factorial_moment(2) / self.count.mean * float(self.severity.lev(far)[0])
        one_claim = self.count.mean * self.severity.sf(far - others)
        return inherited + (0.0 if abs(one_claim / self.sf(far) - 1) < 0.01 else least)

    def cdf(self, x: Any) -> Array:
        return solved(self).cdf(x)

    def sf(self, x: Any) -> Array:
        return solved(self).sf(x)

    def density(self, x: Any) -> Array:
        return solved(self).density(x)

    def atoms(self) -> tuple[Array, Array]:
        return solved(self).atoms()

    def between(self, bounds: Array) -> Array:
        return solved(self).between(bounds)

    def overshoot(self, bounds: Array, probabilities: Array) -> Array:
        return solved(self).overshoot(bounds, probabilities)

    def sample(self, generator: np.random.Generator, size: int) -> Array:
        return solved(self).sample(generator, size)

    def quantile(self, p: Any) -> Array:
        p = np.asarray(p, dtype=float)
        if not self.discrete:
            resolved = (
                (np.minimum(p, 1 - p) >= RESOLUTION / 2 * self.sf(0.0)) | (p == 0) | (p == 1) | (p <= self.cdf(0.0))
            )
            require(resolved, "p is {}; an aggregate loss is not resolved within 1e-10 of 0 or 1.", p)
        inside = np.clip(solved(self).quantile(np.where(p == 1, 0.0, p)), self.low, self.high)
        return np.where(p == 0, self.low, np.where(p == 1, self.high, inside))

    def excess(self, attachment: Any, limit: Any = math.inf, order: float = 1) -> Array:
        result = solved(self).excess(attachment, limit, order)
        whole = np.equal(attachment, 0) & np.equal(limit, math.inf)
        return np.where(whole, self.moment(order), result) if whole.any() and order in range(1, 11) else result

    def moment(self, order: float) -> float:
        if order not in range(1, 11) or self.never:
            return solved(self).moment(order)
        if order >= self.tail_index:
            return math.inf
        # E[e^(tS)] is the sum over j of E[N (N - 1) ... (N - j + 1)] (E[e^(tX)] - 1)^j / j!.
        k = int(order)
        series = np.array([0.0, *(self.severity.moment(j) / math.factorial(j) for j in range(1, k + 1))])
        power, total = np.ones(1), 0.0
        for j in range(1, k + 1):
            power = np.convolve(power, series)[: k + 1] / j
            total += self.count.factorial_moment(j) * power[k]
        return total * math.factorial(k)

    def central_moment(self, order: int) -> float:
        if self.never or order >= self.tail_index:
            return 0.0 if self.never else math.inf
        count, claim = self.count, self.severity
        if order == 2:
            return count.mean * claim.variance + count.variance * claim.mean**2
        between = 3 * count.variance * claim.mean * claim.variance
        return count.mean * claim.central_moment(3) + between + count.central_moment(3) * claim.mean**3


@lru_cache(maxsize=12)
def solved(total: Compound) -> Distribution:
    """The calculated distribution, checked against the exact mean. The latest few are kept for other cells."""
    if total.never:
        return Discrete(np.zeros(1), np.ones(1))
    result = Discrete(*_atoms_of(total, total.lattice)) if total.discrete else _with_ladder(total)
    if total.known_to == math.inf and total.tail_index > 1:
        found = float(result.excess(0.0)[0])
        require(
            abs(found - total.mean) <= 8e-6 * total.mean,
            "DIST_COMPOUND failed its own check: its mean is {} and the exact mean is {}. Put a limit on the severity "
            "with DIST_LAYER, or choose a grid with FFT_AGG.",
            found,
            total.mean,
        )
    return result


def _atoms_of(total: Compound, lattice: tuple[float, Array, int, int] | None) -> tuple[Array, Array]:
    """The totals that have a probability of their own. Without a common grid only zero is kept."""
    no_loss = chance_of_no_loss(total.count, float(total.severity.cdf(0.0)))
    if lattice is None:
        return np.zeros(1), np.array([no_loss])
    step, claim, first, last = lattice
    if _recursion_is_quick(total, lattice):
        return step * np.arange(last + 1.0), aggregate_by_recursion(total.count, claim, last + 1)
    if not first:
        return step * np.arange(last + 1.0), aggregate_by_transform(total.count, claim, last + 1)
    count, factor = unmodified(total.count)
    survival = _window(count, claim, first, last)
    amounts = step * np.append(0, np.arange(first, last + 1.0))
    return amounts, np.append(no_loss, -factor * np.diff(survival))


def _recursion_is_quick(total: Compound, lattice: tuple[float, Array, int, int]) -> bool:
    _, claim, _, last = lattice
    return last < MOST_EXACT_POINTS and products_needed(total.count, len(claim), last + 1) <= _QUICK_RECURSION


def _window(count: ClaimCounts, claim: Array, first: int, last: int) -> Array:
    reachable = math.exp(count.log_pgf(np.float64(min(claim.sum() - 1, 0)))) if claim.sum() < 1 - 1e-12 else 1.0
    survival = survival_in_window(count, claim, first, max(last + 1 - first, len(claim)))[: last + 1 - first]
    survival = np.minimum.accumulate(np.clip(np.append(reachable, survival), 0, reachable))
    return np.where(survival > 1e-11, survival, 0.0)


def _with_ladder(total: Compound) -> Distribution:
    """The totals with a probability of their own are kept apart, and the ladder has the rest."""
    count, factor = unmodified(total.count)
    severity, lattice = total.severity, total.lattice
    any_loss = -math.expm1(count.log_pgf(np.float64(-severity.sf(0.0))))
    require(any_loss > 1e-250, "The chance of any loss is too small to calculate.")
    amounts, probabilities = _atoms_of(total, lattice)
    if lattice is not None and probabilities[1:].sum() > 1e-13:
        apart: Apart | None = Apart(count, own := Discrete(*severity.atoms()))
        mass = -math.expm1(count.log_pgf(np.float64(-own.beyond)))
    elif lattice is None and (listed := listed_totals(count, severity)):
        apart, mass = listed[0], any_loss - listed[0].weight
        amounts, probabilities = np.append(0.0, listed[1]), np.append(probabilities, factor * listed[2])
    else:
        apart, mass, amounts, probabilities = None, any_loss, amounts[:1], probabilities[:1]
    if mass < 100 * RESOLUTION * any_loss:
        return Discrete(amounts, probabilities / probabilities.sum())
    rest = Ladder(count, severity, apart, mass, any_loss).climb()
    if probabilities.sum() == 0:
        return rest
    atoms = Discrete(amounts, probabilities / probabilities.sum())
    return Mixture([atoms, rest], np.array([probabilities.sum(), factor * mass]))
