"""Fits of claim counts, with and without the class of no claims.

In each family the likelihood is greatest where the mean equals the data's, so only a size has to be searched for.
The binomial is handled as the negative binomial of size -n, and the Poisson as that of infinite size.
"""

import math
from typing import Literal

import numpy as np
import scipy

from xlcasact.catalogue import Array, NonNegativeList, Row, WholeList, require, worksheet_function
from xlcasact.distributions.families.counts import (
    Binomial,
    Geometric,
    Logarithmic,
    NegativeBinomial,
    PanjerCount,
    Poisson,
    ZeroModified,
)
from xlcasact.fitting.curves import likelihood_row
from xlcasact.fitting.search import jacobian
from xlcasact.numerics.solving import find_root

MOST_COUNT = 1_000_000

CountFamily = Literal["poisson", "negbin", "binomial", "geometric", "logarithmic"]

_LIKE_POISSON = 'The counts vary no {} than a Poisson\'s, so no {} fits best. Use "poisson".'
_LIKE_LOGARITHMIC = (
    'Without the zero class the negbin\'s size runs to 0 or below. Use "logarithmic", which it tends to.'
)
_NEARLY_ALL_ONES = "The counts above 1 have too little weight to fit."


class CountData:
    """The counts that the likelihood covers: all of them, or if `truncated` those above 0."""

    def __init__(self, counts: Array, weights: Array, truncated: bool) -> None:
        kept = (weights > 0) & (counts >= truncated)
        self.counts, self.weights, self.truncated = counts[kept], weights[kept], truncated
        require(
            np.any(self.counts > truncated), "No count with any weight is above {}, so there is no fit.", int(truncated)
        )
        self.units, self.largest = self.weights.sum(), int(self.counts.max())
        require(self.largest <= MOST_COUNT, "counts holds {}; the most is {}.", self.largest, MOST_COUNT)
        self.shares = np.bincount(self.counts.astype(int), self.weights / self.units)
        self.mean = self.factorial_moment(1)

    def factorial_moment(self, order: int) -> float:
        return float(self.shares @ math.prod(np.arange(self.largest + 1.0) - j for j in range(order)))

    def unmodified_mean(self, size: float, mean: float) -> float:
        """The mean with its zero class of the count of this size whose mean, as it is observed, is `mean`."""
        if not self.truncated or mean == -size:
            return mean

        def gap(whole: float) -> float:
            log_zero = -whole if size == math.inf else -size * np.log1p(whole / size)
            return -whole / np.expm1(log_zero) - mean

        return find_root(gap, 1e-14 * min(abs(size), 1.0), mean, _NEARLY_ALL_ONES)

    def score(self, size: float) -> float:
        """Simon's equation 37, in terms that do not cancel at a large size. It is 0 at the likeliest size."""
        ratio = self.unmodified_mean(size, self.mean) / size
        j = np.arange(self.largest)
        above = np.cumsum(self.shares[:0:-1])[::-1]
        shortfall = 1 - np.log1p(ratio) / ratio if abs(ratio) > 1e-4 else ratio * (1 / 2 - ratio / 3 + ratio**2 / 4)
        return float(self.mean * shortfall - above @ (j / (size + j)))

    def excess_dispersion(self) -> float:
        """How far the second factorial moment exceeds that of the Poisson fit, as a share of the latter."""
        return self.factorial_moment(2) / (self.mean * self.unmodified_mean(math.inf, self.mean)) - 1

    def log_likelihood(self, member: PanjerCount) -> float:
        observed = ZeroModified(member, 0.0) if self.truncated else member
        return float(self.weights @ observed.log_density(self.counts))

    def member(self, family: CountFamily, size: float, mean: float) -> PanjerCount:
        if family == "logarithmic":
            log_odds = find_root(lambda t: scipy.special.exprel(t) - mean, 1e-14, 40, _NEARLY_ALL_ONES)
            return Logarithmic(-math.expm1(-log_odds))
        whole = self.unmodified_mean(size, mean)
        if family == "poisson":
            return Poisson(whole)
        if family == "binomial":
            return Binomial(-size, min(-whole / size, 1.0))
        return NegativeBinomial(size, size / (size + whole)) if family == "negbin" else Geometric(1 / (1 + whole))


def _likeliest_size(data: CountData, family: CountFamily) -> float:
    if family == "negbin":
        reason = _LIKE_POISSON.format("more", family)
        require(data.excess_dispersion() > 1e-8, reason)
        require(data.score(1e-8) > 0, _LIKE_LOGARITHMIC if data.truncated else "The negbin's size runs to 0.")
        return math.exp(find_root(lambda log_size: data.score(math.exp(log_size)), math.log(1e-8), 25, reason))
    if family == "binomial":
        reason = _LIKE_POISSON.format("less", family)
        require(data.excess_dispersion() < -1e-8, reason)
        if data.shares[-1] > 1 - 1e-12 or data.score(-data.largest) <= 0:
            return -data.largest
        trials = find_root(lambda size: data.score(-size), data.largest, 1e11, reason)
        sizes = (-math.floor(trials), -math.ceil(trials))
        return max(sizes, key=lambda size: data.log_likelihood(data.member(family, size, data.mean)))
    return 1.0 if family == "geometric" else math.inf


def _standard_errors(data: CountData, family: CountFamily, size: float) -> list[float | None]:
    """The mean and the size are uncorrelated, and the parameters' errors follow from theirs."""
    member = data.member(family, size, data.mean)
    variance = (ZeroModified(member, 0.0) if data.truncated else member).variance / data.units
    if family == "binomial":
        prob = member.values[1]
        return [None, prob * (1 - prob) / math.sqrt(variance) / data.units if prob < 1 else 0.0]
    above_least = data.mean - data.truncated

    def parameters(at: Array) -> Array:
        nudged = size * math.exp(at[1]) if family == "negbin" else size
        return np.array(data.member(family, nudged, data.mean + above_least * at[0]).values)

    variances = [variance / above_least**2, 0.0]
    if family == "negbin":
        slope = jacobian(lambda at: np.array([data.score(size * math.exp(at[0]))]), np.zeros(1), 1e-2)
        variances[1] = -1 / (data.units * slope.item())
    return np.sqrt(jacobian(parameters, np.zeros(2), 1e-3) ** 2 @ variances).tolist()


def _by_moments(data: CountData) -> PanjerCount:
    """Simon's equations 33 and 34 or, without the zero class, 24 and 25: from ratios of factorial moments."""
    first, second, third = (data.factorial_moment(order) for order in (1, 2, 3))
    odds = third / second - second / first if data.truncated else second / first - first
    require(odds > 1e-8 * second / first, _LIKE_POISSON.format("more", "negbin"))
    size = second / first / odds - 1 if data.truncated else first / odds
    require(size > 0, _LIKE_LOGARITHMIC)
    return NegativeBinomial(size, 1 / (1 + odds))


@worksheet_function(example='=FIT_COUNTS("negbin", {0;1;2;3;4;5}, {99;65;57;35;20;22})', spread=["weights"])
def fit_counts(
    family: CountFamily,
    counts: WholeList,
    weights: NonNegativeList | None = None,
    zeros: Literal["complete", "truncated", "modified"] = "complete",
    method: Literal["likelihood", "moments"] = "likelihood",
) -> Row:
    """Fits a claim count distribution to the numbers of claims of policies or years that have equal exposure.

    With zeros "truncated", the units with no claim are ignored and the fit has p0 = 0. With "modified", p0 is their
    share, and the other parameters are those of the truncated fit. Either way p0 is the last parameter, and the
    others are those of the unmodified count. A logarithmic has no zeros of its own.

    A negbin needs counts that vary more than a Poisson's, and a binomial less; otherwise the result is #NUM!. The
    binomial's size is whole, and its prob's standard error takes that size as known.

    Args:
        family: "poisson", "negbin", "binomial", "geometric" or "logarithmic".
        counts: The number of claims of each unit, or of each class of units.
        weights: The number of units with each count; a blank is none. Omitted, each count is one unit.
        zeros: How to treat the units with no claim: "complete" (default), "truncated" or "modified".
        method: "likelihood" (default) or, for a negbin, "moments", which divides by n and has no standard errors.

    Columns:
        dist: The fitted count's text.
        log_likelihood: The log of the likelihood, of the units with claims alone if zeros is "truncated".
        aic: Akaike's criterion. Compare a truncated fit's only with other truncated fits'.
        p1: The mean, size or prob that DIST takes first.
        p2: The next parameter, or blank.
        p3: The next, or blank.
        p4: Blank, so that the columns are those of FIT_CLAIMS.
        standard_error_1: The standard error of p1.
        standard_error_2: Of p2.
        standard_error_3: Of p3.
        standard_error_4: Blank.

    Source:
        Simon, Fitting Negative Binomial Distributions by the Method of Maximum Likelihood (1961).
    """
    weights = np.ones(len(counts)) if weights is None else weights
    require(weights.sum() < math.inf, "weights are beyond the range of the arithmetic.")
    p0 = float(weights[counts == 0].sum() / weights.sum())
    require(
        family != "logarithmic" or zeros != "complete" or not p0,
        'counts holds 0, which a logarithmic never is. Set zeros to "truncated" or "modified".',
    )
    data = CountData(counts, weights, zeros != "complete" or family == "logarithmic")
    errors: list[float | None]
    if method == "moments":
        require(family == "negbin", 'method is "moments", which is for the negbin. Use "likelihood".')
        member, errors = _by_moments(data), []
    else:
        size = _likeliest_size(data, family)
        member, errors = data.member(family, size, data.mean), _standard_errors(data, family, size)
    estimated = len(member.values) + (zeros == "modified")
    if zeros == "modified":
        errors += [math.sqrt(p0 * (1 - p0) / weights.sum())] if errors else []
        member = ZeroModified(member, p0)
        log_likelihood = float(weights[weights > 0] @ member.log_density(counts[weights > 0]))
        return likelihood_row(member, errors, log_likelihood, estimated)
    fitted = ZeroModified(member, 0.0) if zeros == "truncated" else member
    return likelihood_row(fitted, errors, data.log_likelihood(member), estimated)
