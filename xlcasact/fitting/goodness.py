"""Tests of fit, and the ranking of families."""

import math
from typing import Any, Literal

import numpy as np
import scipy

from xlcasact.catalogue import (
    Array,
    CasactError,
    Count,
    Flag,
    KeyList,
    Mask,
    NonNegative,
    NonNegativeList,
    NumberList,
    PositiveList,
    Row,
    Table,
    Whole,
    require,
    worksheet_function,
)
from xlcasact.distributions import Dist, Distribution
from xlcasact.distributions.base import LARGEST
from xlcasact.distributions.families.base import Family
from xlcasact.fitting.claims import ClaimsFitter
from xlcasact.fitting.curves import PARAMETERS, curve_name
from xlcasact.fitting.sample import Claims, product_limit
from xlcasact.fitting.tails import log_tail
from xlcasact.numerics.draws import DEFAULT_SEED, generator_for
from xlcasact.numerics.solving import least_where

MOST_SIMULATED_CLAIMS = 2_500_000
MOST_REFITS = 1600


def _hazards(dist: Distribution, amounts: Array, attachments: Array) -> Array:
    """-ln P(X > amount | X > attachment). Of a loss from `dist` it is standard exponential, whatever the deductible."""
    distinct, position = np.unique(np.concatenate([attachments, amounts]), return_inverse=True)
    logs = log_tail(dist, distinct)
    small = logs > -1e-3
    logs[small] = np.log1p(-dist.cdf(distinct[small]))
    at_start, at_end = logs[position].reshape(2, -1)
    return np.maximum(at_start - at_end, 1e-300)


def _gaps(hazards: Array, capped: Mask) -> Array:
    """The Kolmogorov-Smirnov and Anderson-Darling statistics of hazards against the standard exponential."""
    steps, survival = product_limit(hazards, capped, np.zeros(len(hazards)))
    ends, survival = np.concatenate([[0.0], steps, [hazards.max()]]), np.append(1.0, survival)
    model = -np.expm1(-ends)
    widest = max(np.abs(1 - survival - model[:-1]).max(), np.abs(1 - survival - model[1:]).max())
    log_model = np.log(model[1:])
    area = survival**2 @ np.diff(ends) + (1 - survival[1:]) ** 2 @ np.diff(log_model) - model[-1]
    if survival[-1] == 0:
        area -= log_model[-1] + 1 - model[-1]
    return np.array([widest, len(hazards) * area])


def _statistics(dist: Distribution, claims: Claims) -> Array:
    return _gaps(_hazards(dist, claims.amounts, claims.attachments), claims.capped)


@worksheet_function(example="=FIT_RANK({120;450;800;950;1500;2600;3100;5000;5000}, 5000, 250)", apart=["families"])
def fit_rank(
    losses: NumberList,
    limit: PositiveList = math.inf,
    attachment: NonNegativeList = 0,
    criterion: Literal["aic", "bic"] = "aic",
    families: KeyList | None = None,
) -> Table:
    """Fits every size family to individual claims, as FIT_CLAIMS does, and lists the fits, the best first.

    There is a row for each family, 14 by default. A family that has no fit comes last, with the reason in its note.
    The ranking says which fits best, not that any fits well: see FIT_TEST, which also defines ks and ad.

    Args:
        losses: The payment on each claim: net of its deductible, and at most its limit.
        limit: The most payable, for each claim or one for all. Default: unlimited.
        attachment: The deductible or reporting threshold, for each claim or one for all. Default 0.
        criterion: What to rank by: "aic" (default) or "bic", which charges more for each parameter.
        families: The names of the families to try. Default: all that FIT_CLAIMS takes.

    Columns:
        dist: The fitted distribution's text.
        family: The family's name.
        log_likelihood: The log of the likelihood at the fit.
        aic: 2 k - 2 log_likelihood, for k estimated parameters. Lower is better.
        bic: k ln n - 2 log_likelihood, for n claims. Lower is better.
        ks: The Kolmogorov-Smirnov statistic.
        ad: The Anderson-Darling statistic.
        note: Why the family has no fit, or that the fit's mean is infinite.

    Source:
        Klugman, Panjer and Willmot, Loss Models, on model selection.
    """
    names = list(PARAMETERS) if families is None else [curve_name(str(family)) for family in families]
    require(len(set(names)) == len(names), "families names a family twice; name each once.")
    fitter = ClaimsFitter(Claims.paid(losses, limit, attachment))
    fits: list[list[Any]] = []
    failures: list[list[Any]] = []
    for name in names:
        try:
            fit = fitter.fit(name)
        except CasactError as refusal:
            failures.append([None, name, *[None] * 5, str(refusal)])
            continue
        log_likelihood = fitter.whole.log(fit.dist)
        criteria = len(fit.errors) * np.array([2, math.log(len(losses))]) - 2 * log_likelihood
        note = "The mean is infinite." if fit.dist.tail_index <= 1 else None
        fits.append([fit.dist.text, name, log_likelihood, *criteria, *_statistics(fit.dist, fitter.claims), note])
    if not fits:
        raise CasactError(f"No family has a fit. {failures[0][-1]}")
    return sorted(fits, key=lambda row: row[3 if criterion == "aic" else 4]) + failures


def _own_fit(dist: Distribution, claims: Claims, draws: int) -> Family:
    advice = "Give the first cell of FIT_CLAIMS, or set fitted to FALSE for a curve from elsewhere."
    if not (isinstance(dist, Family) and dist.name in PARAMETERS):
        raise CasactError(f"dist is not of a family that can be fitted. {advice}")
    fitter = ClaimsFitter(claims)
    best = fitter.fit(dist.name)
    shortfall = fitter.whole.log(best.dist) - fitter.whole.log(dist)
    require(shortfall < 0.05, f"dist is not the {dist.name}'s fit to these claims. {advice}")
    most = MOST_REFITS // max(len(best.errors), 2) ** 2
    require(draws <= most, f"draws is {{}}; with a fitted {dist.name} the most is {{}}.", draws, most)
    return dist


class _Refits:
    """Samples from a fitted curve, with the claims' limits and attachments, each tested against its own fit.

    Amounts are read from a table by hazard, since a quantile has no digits left above a remote attachment.
    """

    def __init__(self, dist: Family, claims: Claims) -> None:
        self.family, self.claims, self.lowest = dist.name, claims, claims.attachments.min()
        self.starts = _hazards(dist, claims.attachments, np.full(len(claims.attachments), self.lowest))
        hazards = np.geomspace(1e-9, self.starts.max() + 25, 1000)
        lows = np.full(len(hazards), np.nextafter(self.lowest, math.inf))
        amounts = least_where(lambda x: _hazards(dist, x, lows) >= hazards, lows, np.full(len(hazards), LARGEST))
        self.table = np.log(hazards), np.log(amounts - self.lowest)

    def statistics(self, hazards: Array) -> Array:
        attachments, tops = self.claims.attachments, self.claims.tops
        amounts = self.lowest + np.exp(np.interp(np.log(self.starts + hazards), *self.table))
        simulated = Claims(np.clip(amounts, np.nextafter(attachments, math.inf), tops), attachments, tops)
        fitter = ClaimsFitter(simulated)
        curve = fitter.curve(self.family)
        # A search that runs toward a limit of the family still ends at a curve that fits as well as any member.
        return _statistics(curve.member(fitter.rough_search(curve).at), simulated)


@worksheet_function(example='=FIT_TEST("lognormal(mu=7, sigma=1.2)", {120;450;800;1500;2600;5000}, 5000, 250, FALSE)')
def fit_test(
    dist: Dist,
    losses: NumberList,
    limit: PositiveList = math.inf,
    attachment: NonNegativeList = 0,
    fitted: Flag = True,
    draws: Count = 99,
    seed: Whole = DEFAULT_SEED,
) -> Row:
    """The Kolmogorov-Smirnov and Anderson-Darling tests of a size distribution against individual claims.

    Each claim becomes its percentile among the losses above its own attachment. The statistics compare the
    percentiles' distribution, by Kaplan and Meier's product where claims are at their limits, with the uniform.

    The p-values are simulated, since the printed tables are too kind to a curve that was fitted to the same claims.
    Each draw is a sample with the same limits and attachments, to which the family is fitted again. A p-value is
    (1 + the draws with as large a statistic) / (1 + draws).

    Args:
        dist: The ground-up distribution. It must be continuous.
        losses: The claims' payments: net of the deductible, and at most the limit.
        limit: The claims' limits, or one for all. Default: unlimited.
        attachment: The claims' deductibles, or one for all. Default 0.
        fitted: TRUE (default) if dist is FIT_CLAIMS's fit to these claims; FALSE if it comes from elsewhere.
        draws: The number of simulated samples. Default 99, which gives p-values in steps of 0.01.
        seed: Any whole number. Default 1.

    Columns:
        ks: The widest gap between the two distribution functions.
        ks_p_value: The chance of as wide a gap if the curve is right.
        ad: The Anderson-Darling statistic, which weighs the tails more.
        ad_p_value: The chance of as large a statistic if the curve is right.

    Source:
        Klugman, Panjer and Willmot, Loss Models, on model selection.
    """
    claims = Claims.paid(losses, limit, attachment)
    most = MOST_SIMULATED_CLAIMS // (len(losses) + 500)
    require(draws <= most, "draws is {}; with {} claims the most is {}.", draws, len(losses), most)
    require(not len(dist.atoms()[0]), "dist has amounts with a probability of their own; it must be continuous.")
    hazards = _hazards(dist, claims.amounts, claims.attachments)
    require(np.isfinite(hazards), "dist leaves no chance of a ground-up loss as large as {}.", claims.amounts)
    refits = _Refits(_own_fit(dist, claims, draws), claims) if fitted else None
    observed, ceilings = _gaps(hazards, claims.capped), _hazards(dist, claims.tops, claims.attachments)
    generator, as_large = generator_for(seed, draws), np.ones(2)
    for _ in range(draws):
        drawn = generator.standard_exponential(len(losses))
        if refits:
            as_large += refits.statistics(drawn) >= observed
        else:
            as_large += _gaps(np.minimum(drawn, ceilings), drawn >= ceilings) >= observed
    return np.column_stack([observed, as_large / (draws + 1)]).ravel()


def chi_square_row(statistic: float, degrees: int) -> list[float]:
    """The statistic, its degrees of freedom and its upper tail probability."""
    return [statistic, degrees, scipy.special.chdtrc(degrees, statistic)]


@worksheet_function(example="=FIT_CHI_SQUARE({99;65;57;35;42}, {95.9;75.8;50.4;31.3;44.6}, 2)")
def fit_chi_square(
    observed: NonNegativeList, expected: NonNegativeList, parameters: Whole = 0, least_expected: NonNegative = 5
) -> Row:
    """Pearson's chi-square test of the numbers observed in each class against those that a fit expects.

    The statistic is the sum of (observed - expected)^2 / expected. Going down the list, classes are pooled until they
    expect `least_expected`, and what is left at the end joins the last pool. The two totals must agree within 0.1%, so
    the last class must hold the whole tail.

    Args:
        observed: The number observed in each class.
        expected: The number expected in each class.
        parameters: How many parameters were estimated from these data. Default 0.
        least_expected: The least that a pooled class may expect. Default 5; 0 keeps the classes as they are.

    Columns:
        statistic: The chi-square statistic.
        degrees_of_freedom: The pooled classes, less 1, less the parameters.
        p_value: The chance of as large a statistic if the fit is right.

    Source:
        Simon, Fitting Negative Binomial Distributions by the Method of Maximum Likelihood (1961), Table 1.
    """
    require(
        abs(expected.sum() - observed.sum()) <= 1e-3 * observed.sum(),
        "expected adds to {} and observed to {}; they must agree. Does the last class hold the whole tail?",
        expected.sum(),
        observed.sum(),
    )
    starts, pooled = [0], 0.0
    for position, number in enumerate(expected.tolist(), 1):
        pooled += number
        if pooled > 0 and pooled >= least_expected:
            starts.append(position)
            pooled = 0.0
    starts.pop()
    degrees = len(starts) - 1 - parameters
    require(degrees > 0, "{} classes are left after pooling; the test needs at least {}.", len(starts), parameters + 2)
    if not least_expected:
        require((expected > 0) | (observed == 0), "A class holds {} where none is expected. Pool it.", observed)
    seen, foreseen = np.add.reduceat(observed, starts), np.add.reduceat(expected, starts)
    return chi_square_row(((seen - foreseen) ** 2 / foreseen).sum(), degrees)
