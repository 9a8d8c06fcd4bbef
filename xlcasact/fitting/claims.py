"""Maximum likelihood for individual claims with deductibles and limits."""

import math
from dataclasses import replace

import numpy as np

from xlcasact.catalogue import (
    Each,
    EachNonNegative,
    NonNegative,
    NonNegativeList,
    NumberList,
    PositiveList,
    Row,
    Table,
    Text,
    require,
    with_blanks,
    worksheet_function,
)
from xlcasact.fitting.curves import Curve, Estimate, likelihood_row, matrix_cells
from xlcasact.fitting.sample import Claims, product_limit
from xlcasact.fitting.search import Search, jacobian


class ClaimsFitter:
    """Fits families to one set of claims. A search runs on a condensed sample, and the whole one finishes it."""

    def __init__(self, claims: Claims) -> None:
        self.claims, self.whole = claims, claims.likelihood()
        self.condensed = self.whole.condensed()

    def curve(self, family: str) -> Curve:
        amounts = self.claims.amounts
        return Curve(family, amounts, np.ones(len(amounts)), float(self.claims.attachments.min()))

    def rough_search(self, curve: Curve) -> Search:
        return curve.search(lambda dist: -self.condensed.log(dist) / len(self.claims.amounts))

    def _finished(self, curve: Curve, rough: Search) -> Search:
        """One Newton step on the whole sample is enough if it is tiny, as it nearly always is."""
        count = len(self.claims.amounts)
        slopes = jacobian(lambda at: np.array([self.whole.log(curve.member(at)) / count]), rough.at)[0]
        move = np.linalg.solve(curve.hessian_at_minimum(rough), slopes)
        if np.abs(move).max() < 3e-5:
            return replace(rough, at=rough.at + move)
        return curve.search(lambda dist: -self.whole.log(dist) / count, rough.at)

    def fit(self, family: str) -> Estimate:
        curve = self.curve(family)
        require(
            len(self.whole.exact.amounts) >= curve.size,
            f"losses has {{}} different amounts below their limits; the {curve.name} needs at least {{}}.",
            len(self.whole.exact.amounts),
            curve.size,
        )
        found = self.rough_search(curve)
        found = found if found.hessian is None else self._finished(curve, found)
        return curve.estimate(found.at, np.linalg.inv(curve.hessian_at_minimum(found)) / len(self.claims.amounts))


@worksheet_function(example='=FIT_CLAIMS("lognormal", {120;450;800;1500;2600;5000;5000}, 5000, 250)')
def fit_claims(
    family: Text, losses: NumberList, limit: PositiveList = math.inf, attachment: NonNegativeList = 0
) -> Row:
    """Fits a ground-up size distribution to individual claims, with deductibles and limits, by maximum likelihood.

    Each loss is min(X - attachment, limit), seen only where X exceeds the attachment, as in DIST_LAYER. The likelihood
    is the product of f(attachment + loss) / S(attachment), for the density f and the survival function S. A loss that
    equals its limit has S in place of f. The standard errors come from the observed information.

    A fit that does not converge is #NUM!: it often means that a simpler family, which this one tends to, fits better.
    With three or four parameters and few claims the likelihood can have several peaks; the fit is the one that the
    search climbs from the middle of the family.

    The families are exponential, gamma, weibull, lognormal, pareto, loglogistic, invgamma, invweibull, invgauss, burr,
    genpareto, trgamma, trbeta and pareto1, whose minimum is set to the lowest attachment.

    Args:
        family: The family's name, such as "lognormal".
        losses: What was paid on each claim: net of its deductible, and at most its limit.
        limit: The most that could be paid, for each claim or one for all. Default: unlimited.
        attachment: The deductible or reporting threshold, for each claim or one for all. Default 0.

    Columns:
        dist: The fitted distribution's text.
        log_likelihood: The log of the likelihood at the fit.
        aic: Akaike's criterion: twice the number of estimated parameters, less twice the log-likelihood.
        p1: The first parameter, in DIST's order.
        p2: The second, or blank.
        p3: The third, or blank.
        p4: The fourth, or blank.
        standard_error_1: The standard error of p1.
        standard_error_2: Of p2.
        standard_error_3: Of p3.
        standard_error_4: Of p4.

    Source:
        Klugman, Panjer and Willmot, Loss Models, on maximum likelihood for truncated and censored data.
    """
    fitter = ClaimsFitter(Claims.paid(losses, limit, attachment))
    fit = fitter.fit(family)
    return likelihood_row(fit.dist, fit.errors, fitter.whole.log(fit.dist), len(fit.errors))


@worksheet_function(example='=FIT_CLAIMS_COVARIANCE("lognormal", {120;450;800;1500;2600;5000;5000}, 5000, 250)')
def fit_claims_covariance(
    family: Text, losses: NumberList, limit: PositiveList = math.inf, attachment: NonNegativeList = 0
) -> Table:
    """The covariance matrix of FIT_CLAIMS's parameters: the inverse of the observed information.

    It has four rows and four columns, in DIST's order, blank where fewer parameters are estimated.

    Args:
        family: The family's name, as for FIT_CLAIMS.
        losses: What was paid on each claim, as for FIT_CLAIMS.
        limit: Each claim's limit, or one for all. Default: unlimited.
        attachment: Each claim's deductible, or one for all. Default 0.
    """
    return matrix_cells(ClaimsFitter(Claims.paid(losses, limit, attachment)).fit(family).covariance)


@worksheet_function(example="=FIT_KAPLAN_MEIER({500;1000;3000}, {120;450;800;1500;2600;5000;5000}, 5000, 250)")
def fit_kaplan_meier(
    x: EachNonNegative,
    losses: NumberList,
    limit: PositiveList = math.inf,
    attachment: NonNegativeList = 0,
    threshold: NonNegative = 0.0,
) -> Each:
    """The claims' own estimate of the chance that a ground-up loss exceeds x, allowing for deductibles and limits.

    It is Kaplan and Meier's product: of 1 - claims of a size / claims that could have been seen at that size, over
    the sizes up to x. It is given that the loss exceeds t, the threshold or the lowest attachment if that is higher, so
    compare it with DIST_SF(x) / DIST_SF(t). If few claims have the lowest attachments, set a threshold above them.

    The result is blank where the claims say nothing: beyond the largest, if that is at its limit, and beyond any size
    at which the claims with lower attachments run out before those with higher ones begin.

    Args:
        x: The ground-up amount.
        losses: What was paid on each claim, net of its deductible and at most its limit.
        limit: The limit of each claim, or one for all. Default: unlimited.
        attachment: The deductible of each claim, or one for all. Default 0.
        threshold: Only ground-up losses above this amount are counted. Default 0.

    Source:
        Klugman, Panjer and Willmot, Loss Models, on estimation for modified data.
    """
    claims = Claims.paid(losses, limit, attachment).above(threshold)
    amounts, survival = product_limit(claims.amounts, claims.capped, claims.attachments)
    found = np.append(1.0, survival)[np.searchsorted(amounts, x, side="right")]
    ends_early = np.any(amounts[survival == 0] < claims.amounts.max())
    return with_blanks(np.where(np.where(found > 0, x > claims.reach(), ends_early), np.nan, found))
