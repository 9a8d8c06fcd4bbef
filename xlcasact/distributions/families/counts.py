"""Claim counts of the (a, b, 0) and (a, b, 1) classes, in which p(n) = (a + b / n) p(n - 1)."""

import math
from abc import abstractmethod
from functools import lru_cache
from typing import Any, ClassVar, Self

import numpy as np
import scipy

from xlcasact.catalogue import Array, CasactError, require
from xlcasact.catalogue.cells import Domain
from xlcasact.catalogue.kinds import FRACTION, NON_NEGATIVE, POSITIVE, WHOLE
from xlcasact.distributions.base import SAME_AMOUNT, spelled
from xlcasact.distributions.discrete import Discrete
from xlcasact.distributions.families.base import Family
from xlcasact.numerics.solving import least_where

MOST_COUNTS_LISTED = 4_000_000
_ABOVE_ZERO_TO_ONE = Domain("above 0 and at most 1", lambda p: 0 < p <= 1)
_INSIDE_ZERO_AND_ONE = Domain("above 0 and below 1", lambda p: 0 < p < 1)


class PanjerCount(Family):
    """A count with Panjer's recursion. Its layers are read from the list of its probabilities."""

    discrete = True
    nodes = 1
    a: float
    b: float
    expected: float
    # p(1) less (a + b) p(0), which is 0 in the (a, b, 0) class.
    first_step = 0.0

    @abstractmethod
    def log_pgf(self, less_one: Any) -> Any:
        """ln E[z^N] at z = 1 + less_one, real or complex. The offset keeps the digits near z = 1."""

    @abstractmethod
    def _log_mass(self, n: Array) -> Array: ...

    @abstractmethod
    def _tail(self, n: Array, upper: bool) -> Array: ...

    def _at(self, x: Any, upper: bool) -> Array:
        n = np.floor(np.asarray(x, dtype=float) * (1 + SAME_AMOUNT))
        inside = self._tail(np.clip(n, self.low, min(self.high, 1e100)), upper)
        return np.where(n < self.low, float(upper), np.where(n >= self.high, float(not upper), inside))

    def cdf(self, x: Any) -> Array:
        return self._at(x, upper=False)

    def sf(self, x: Any) -> Array:
        return self._at(x, upper=True)

    def log_density(self, x: Any) -> Array:
        n = np.rint(x)
        possible = (np.abs(x - n) <= SAME_AMOUNT * n) & (n >= self.low) & (n <= self.high)
        return np.where(possible, self._log_mass(np.clip(n, self.low, self.high)), -math.inf)

    def mass(self, x: Any) -> Array:
        return np.exp(self.log_density(x))

    def atoms(self) -> tuple[Array, Array]:
        return _listed(self).atoms()

    @property
    def edges(self) -> Array:
        return _listed(self).amounts

    def quantile(self, p: Any) -> Array:
        return np.where(np.equal(p, 0), self.low, np.where(np.equal(p, 1), self.high, _listed(self).quantile(p)))

    def excess(self, attachment: Any, limit: Any = math.inf, order: float = 1) -> Array:
        return _listed(self).excess(attachment, limit, order)

    def between(self, bounds: Array) -> Array:
        return _listed(self).between(bounds)

    def overshoot(self, bounds: Array, probabilities: Array) -> Array:
        return _listed(self).overshoot(bounds, probabilities)

    def moment(self, order: float) -> float:
        return self.expected if order == 1 else super().moment(order)

    def factorial_moment(self, order: int) -> float:
        """E[N (N - 1) ... (N - order + 1)]."""
        return self.expected * math.prod((self.a * j + self.b) / (1 - self.a) for j in range(2, order + 1))

    def central_moment(self, order: int) -> float:
        variance = self.expected / (1 - self.a)
        return variance if order == 2 else variance * (1 + self.a) / (1 - self.a)

    def list_probabilities(self) -> Discrete:
        """Every count whose probability is not lost to underflow, or failing that every one that matters."""
        negligible = np.array([1e-300, 1e-20])
        bounds = np.full(2, self.low), np.full(2, min(self.high, 2.0**53))
        firsts = least_where(lambda n: self.cdf(n) > negligible, *bounds)
        lasts = least_where(lambda n: self.sf(n) <= negligible, *bounds)
        for first, last in zip(np.rint(firsts), np.rint(lasts), strict=True):
            if last - first < MOST_COUNTS_LISTED and last < 2.0**52:
                counts = np.arange(first, last + 1)
                probabilities = self.mass(counts)
                return Discrete(counts, probabilities / probabilities.sum())
        raise _too_spread(self)


def _too_spread(count: PanjerCount) -> CasactError:
    return CasactError(f"{count.text} spreads over more than {MOST_COUNTS_LISTED:,} counts; use a continuous family.")


@lru_cache(maxsize=8)
def _listed(count: PanjerCount) -> Discrete:
    return count.list_probabilities()


class Poisson(PanjerCount):
    name = "poisson"
    parameters: ClassVar = {"mean": NON_NEGATIVE}

    def prepare(self, mean: float) -> None:
        self.a, self.b, self.expected, self.high = 0.0, mean, mean, math.inf if mean else 0.0

    @classmethod
    def from_moments(cls, mean: float, cv: float) -> Self:
        require(abs(mean * cv**2 - 1) < 1e-9, "The variance is {}; a Poisson's equals its mean.", (mean * cv) ** 2)
        return cls(mean)

    def log_pgf(self, less_one: Any) -> Any:
        return self.expected * less_one

    def _log_mass(self, n: Array) -> Array:
        return scipy.special.xlogy(n, self.expected) - self.expected - scipy.special.gammaln(n + 1)

    def _tail(self, n: Array, upper: bool) -> Array:
        return (scipy.special.gammainc if upper else scipy.special.gammaincc)(n + 1, self.expected)


class NegativeBinomial(PanjerCount):
    name = "negbin"
    parameters: ClassVar = {"size": POSITIVE, "prob": _ABOVE_ZERO_TO_ONE}

    def prepare(self, *values: float) -> None:
        self.size, self.prob = values
        self.a, self.b = 1 - self.prob, (self.size - 1) * (1 - self.prob)
        self.expected, self.high = self.size * self.a / self.prob, math.inf if self.a else 0.0

    @classmethod
    def from_moments(cls, mean: float, cv: float) -> Self:
        variance = (mean * cv) ** 2
        require(
            variance > mean * (1 + 1e-12), "The variance is {}; a negbin's is above its mean of {}.", variance, mean
        )
        return cls(mean**2 / (variance - mean), mean / variance)

    def log_pgf(self, less_one: Any) -> Any:
        return -self.size * scipy.special.log1p(-self.a / self.prob * less_one)

    def _log_mass(self, n: Array) -> Array:
        ways = -scipy.special.betaln(self.size, n + 1) - np.log(n + self.size)
        return ways + self.size * math.log(self.prob) + scipy.special.xlog1py(n, -self.prob)

    def _tail(self, n: Array, upper: bool) -> Array:
        return (scipy.special.betaincc if upper else scipy.special.betainc)(self.size, n + 1, self.prob)


class Geometric(NegativeBinomial):
    name = "geometric"
    parameters: ClassVar = {"prob": _ABOVE_ZERO_TO_ONE}

    def prepare(self, *values: float) -> None:
        super().prepare(1.0, *values)

    @classmethod
    def from_moments(cls, mean: float, cv: float) -> Self:
        require(abs(cv**2 - 1 - 1 / mean) < 1e-9, "cv is {}; this geometric's is {}.", cv, math.sqrt(1 + 1 / mean))
        return cls(1 / (1 + mean))


class Binomial(PanjerCount):
    name = "binomial"
    parameters: ClassVar = {"size": WHOLE, "prob": FRACTION}

    def prepare(self, size: float, prob: float) -> None:
        self.size, self.prob, self.expected = size, prob, size * prob
        self.low, self.high = size * (prob == 1), size * (prob > 0)

    @classmethod
    def from_moments(cls, mean: float, cv: float) -> Self:
        variance = (mean * cv) ** 2
        require(
            variance < mean * (1 - 1e-12), "The variance is {}; a binomial's is below its mean of {}.", variance, mean
        )
        size = mean**2 / (mean - variance)
        require(
            abs(size - round(size)) < 1e-9 * size, "These moments need a binomial size of {}; it must be whole.", size
        )
        return cls(round(size), mean / round(size))

    def log_pgf(self, less_one: Any) -> Any:
        if not self.size:
            return 0 * less_one
        log_trial = scipy.special.log1p(self.prob * less_one)
        # Apart, so that the log of zero stays -inf and does not turn its angle to NaN.
        return (
            self.size * log_trial.real + 1j * self.size * log_trial.imag
            if np.iscomplexobj(log_trial)
            else self.size * log_trial
        )

    def factorial_moment(self, order: int) -> float:
        return math.prod((self.size - j) * self.prob for j in range(order))

    def central_moment(self, order: int) -> float:
        return self.expected * (1 - self.prob) * (1 if order == 2 else 1 - 2 * self.prob)

    def _log_mass(self, n: Array) -> Array:
        ways = -scipy.special.betaln(n + 1, self.size - n + 1) - math.log1p(self.size)
        return ways + scipy.special.xlogy(n, self.prob) + scipy.special.xlog1py(self.size - n, -self.prob)

    def _tail(self, n: Array, upper: bool) -> Array:
        return (scipy.special.betainc if upper else scipy.special.betaincc)(n + 1, self.size - n, self.prob)


class _FromFactorialMoments(PanjerCount):
    """The (a, b, 1) counts, whose central moments have no shorter form."""

    def central_moment(self, order: int) -> float:
        first, second = self.expected, self.factorial_moment(2)
        variance = max(second + first - first**2, 0.0)
        if order == 2:
            return variance
        return self.factorial_moment(3) + 3 * second + first - 3 * first * variance - first**3


class Logarithmic(_FromFactorialMoments):
    name = "logarithmic"
    parameters: ClassVar = {"prob": _INSIDE_ZERO_AND_ONE}
    low = 1.0

    def prepare(self, *values: float) -> None:
        self._prepare(0.0, *values)

    def _prepare(self, size: float, ratio: float) -> None:
        """The logarithmic is the truncated negative binomial of size 0."""
        self.size, self.a, self.b = size, ratio, (size - 1) * ratio
        self.total = float(self._unscaled_pgf(1.0))
        self.first_step = ratio / self.total
        self.expected = self.first_step * (1 - ratio) ** (-size - 1)

    def _unscaled_pgf(self, z: Any) -> Any:
        logarithm = -scipy.special.log1p(-self.a * z)
        return scipy.special.expm1(self.size * logarithm) / self.size if self.size else logarithm

    def log_pgf(self, less_one: Any) -> Any:
        return np.log(self._unscaled_pgf(1 + less_one) / self.total)

    def _log_mass(self, n: Array) -> Array:
        ways = -scipy.special.betaln(self.size + 1, n) - np.log(n * (n + self.size))
        return ways + n * math.log(self.a) - math.log(self.total)

    def _tail(self, n: Array, upper: bool) -> Array:
        return _listed(self).sf(n) if upper else _listed(self).cdf(n)

    def list_probabilities(self) -> Discrete:
        needed = -1 / math.log(self.a)
        if 46 * needed > MOST_COUNTS_LISTED:
            raise _too_spread(self)
        counts = np.arange(1.0, min(700 * needed + 3, MOST_COUNTS_LISTED))
        return Discrete(counts, self.mass(counts))


class ExtendedNegativeBinomial(Logarithmic):
    """The truncated negative binomial with a size between -1 and 0. It is written as a negbin with `p0`."""

    name = "negbin"
    parameters: ClassVar = {"size": Domain("above -1, and not 0", lambda r: -1 < r < 0), "prob": _INSIDE_ZERO_AND_ONE}

    def prepare(self, *values: float) -> None:
        self._prepare(values[0], 1 - values[1])


class ZeroModified(_FromFactorialMoments):
    """A count with its own probability of zero. The other probabilities are the unmodified ones times `factor`."""

    def __init__(self, unmodified: PanjerCount, p0: float) -> None:
        require(0 <= p0 <= 1, "p0 is {}; it must be a probability from 0 to 1.", p0)
        positive = float(unmodified.sf(0.0))
        require(positive > 0, f"{unmodified.text} is always zero, so it cannot take a p0.")
        self.unmodified, self.p0, self.factor = unmodified, p0, (1 - p0) / positive
        self.values, self.expected = (*unmodified.values, p0), self.factor * unmodified.expected
        self.low, self.high = 0.0 if p0 else max(unmodified.low, 1.0), unmodified.high if p0 < 1 else 0.0

    @property
    def text(self) -> str:
        return f"{self.unmodified.text[:-1]}, p0={spelled(self.p0)})"

    def log_pgf(self, less_one: Any) -> Any:
        return scipy.special.log1p(self.factor * scipy.special.expm1(self.unmodified.log_pgf(less_one)))

    def factorial_moment(self, order: int) -> float:
        return self.factor * self.unmodified.factorial_moment(order)

    def _log_mass(self, n: Array) -> Array:
        return np.where(n == 0, np.log(self.p0), np.log(self.factor) + self.unmodified.log_density(n))

    def _tail(self, n: Array, upper: bool) -> Array:
        above = np.minimum(self.factor * self.unmodified.sf(n), 1.0)
        if upper or self.factor > 2:
            return above if upper else 1 - above
        return np.minimum(self.p0 + self.factor * (self.unmodified.cdf(n) - self.unmodified.cdf(0.0)), 1.0)

    def list_probabilities(self) -> Discrete:
        counts, probabilities = self.unmodified.atoms()
        return Discrete(np.append(0.0, counts[counts > 0]), np.append(self.p0, self.factor * probabilities[counts > 0]))
