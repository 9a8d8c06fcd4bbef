import math

import mpmath
import numpy as np
import pytest
from scipy import optimize, stats

import xlcasact
from tests.support import refused
from xlcasact.distributions import parse
from xlcasact.fitting.tails import log_tail

# Each family's true parameters, and the same distribution as scipy defines it.
FAMILIES = {
    "exponential": ([900], lambda mean: stats.expon(scale=mean)),
    "gamma": ([1.7, 600], lambda shape, scale: stats.gamma(shape, scale=scale)),
    "weibull": ([0.7, 800], lambda shape, scale: stats.weibull_min(shape, scale=scale)),
    "lognormal": ([6.5, 1.3], lambda mu, sigma: stats.lognorm(sigma, scale=math.exp(mu))),
    "pareto": ([1.8, 1200], lambda shape, scale: stats.lomax(shape, scale=scale)),
    "loglogistic": ([1.5, 700], lambda shape, scale: stats.fisk(shape, scale=scale)),
    "invgamma": ([2.2, 1500], lambda shape, scale: stats.invgamma(shape, scale=scale)),
    "invweibull": ([1.4, 500], lambda shape, scale: stats.invweibull(shape, scale=scale)),
    "invgauss": ([1000, 600], lambda mean, shape: stats.invgauss(mean / shape, scale=shape)),
    "burr": ([0.7, 2.5, 600], lambda alpha, gamma, scale: stats.burr12(gamma, alpha, scale=scale)),
    "genpareto": ([2, 3, 500], lambda alpha, tau, scale: stats.betaprime(tau, alpha, scale=scale)),
    "trgamma": ([2, 0.8, 400], lambda alpha, tau, scale: stats.gengamma(alpha, tau, scale=scale)),
}


def observed(reference, size, seed=1):
    """Payments under a mix of deductibles and limits."""
    generator = np.random.default_rng(seed)
    attachment, limit = generator.choice([0, 100, 250], size), generator.choice([2000, 10_000], size)
    ground_up = reference.rvs(size, random_state=generator)
    seen = ground_up > attachment
    return np.minimum(ground_up - attachment, limit)[seen], limit[seen], attachment[seen]


def log_likelihood(reference, losses, limit, attachment):
    exact = losses < limit
    ground_up = losses + attachment
    deductibles, counts = np.unique(attachment, return_counts=True)
    return (
        reference.logpdf(ground_up[exact]).sum()
        + np.log(reference.sf(ground_up[~exact])).sum()
        - counts @ np.log(reference.sf(deductibles))
    )


@pytest.mark.parametrize("family", FAMILIES)
def test_the_fit_is_the_top_of_an_independent_likelihood_and_its_covariance_is_the_curvature(family):
    truth, reference = FAMILIES[family]
    claims, size = observed(reference(*truth), 1000), len(truth)
    fit = xlcasact.fit_claims(family, *claims)
    values, errors = fit[3 : 3 + size].astype(float), fit[7 : 7 + size].astype(float)
    covariance = xlcasact.fit_claims_covariance(family, *claims)[:size, :size]
    top = log_likelihood(reference(*values), *claims)
    assert fit[1:3].tolist() == pytest.approx([top, 2 * size - 2 * top], abs=1e-7)
    assert errors == pytest.approx(np.sqrt(covariance.diagonal()))
    assert np.all(np.abs(values - truth) < 4 * errors)
    # A move of t standard errors, either way along any axis of the covariance, costs t^2 / 2.
    for axis in np.linalg.cholesky(covariance).T:
        for move in (1e-3, -1e-3):
            cost = top - log_likelihood(reference(*(values + move * axis)), *claims)
            assert cost == pytest.approx(move**2 / 2, rel=0.01)


def test_the_transformed_beta_agrees_with_a_simplex_search():
    losses = 700 * stats.betaprime(0.6, 1.2).rvs(1500, random_state=3) ** 0.5

    def badness(logs):
        alpha, gamma, tau, scale = np.exp(logs)
        powers = (losses / scale) ** gamma
        return -(stats.betaprime.logpdf(powers, tau, alpha) + np.log(gamma * powers / losses)).sum()

    best = optimize.minimize(badness, np.log([1.2, 2, 0.6, 700]), method="Nelder-Mead", tol=1e-7)
    assert xlcasact.fit_claims("trbeta", losses)[3:7].tolist() == pytest.approx(np.exp(best.x), rel=1e-4)


@pytest.mark.parametrize("scale", [1e-100, 1e-3, 1, 1e9, 1e100])
@pytest.mark.parametrize("sigma", [1e-3, 1, 4])
def test_the_lognormal_has_its_closed_form_at_any_scale_and_spread(scale, sigma):
    logs = np.random.default_rng(2).normal(math.log(scale), sigma, 400)
    fit = xlcasact.fit_claims("lognormal", np.exp(logs))
    assert fit[3] == pytest.approx(logs.mean(), abs=1e-7 * sigma)
    assert fit[[4, 7, 8]].tolist() == pytest.approx(logs.std() / np.sqrt([1, 400, 800]), rel=1e-4)


def test_a_claim_at_its_limit_may_lie_where_the_survival_function_underflows():
    losses = np.append(np.linspace(1, 199, 5000), 1e6)
    fit = xlcasact.fit_claims("exponential", losses, 1e6, 500)
    mean = losses.sum() / 5000
    assert fit[[3, 7]].tolist() == pytest.approx([mean, mean / math.sqrt(5000)], rel=1e-5)


@pytest.mark.parametrize(
    ("dist", "x", "upper", "exact"),
    [
        ("gamma(2.5, 10)", 1e5, True, lambda: mpmath.gammainc(2.5, 1e4, regularized=True)),
        ("lognormal(0, 0.1)", 100, True, lambda: mpmath.ncdf(-10 * mpmath.log(100))),
        ("invweibull(2, 100)", 1, False, lambda: mpmath.exp(-(10**4))),
    ],
)
def test_far_tails_keep_their_logs(dist, x, upper, exact):
    with np.errstate(all="ignore"):
        assert log_tail(parse(dist), np.array([x]), upper)[0] == pytest.approx(float(mpmath.log(exact())), abs=1e-8)


@pytest.mark.parametrize("dist", ["weibull(3, 100)", "gamma(2, 100)", "invgauss(100, 50)", "burr(2, 3, 100)"])
def test_a_log_tail_falls_all_the_way_out(dist):
    with np.errstate(all="ignore"):
        logs = log_tail(parse(dist), np.geomspace(1, 1e300, 3000))
    assert np.all(logs[1:] <= logs[:-1])


def test_the_single_parameter_pareto_starts_at_the_attachment():
    losses = np.array([2e4, 7e4, 1.5e5, 4e5, 9e5, 9e5])
    shape = 4 / np.log1p(losses / 1e5).sum()
    fit = xlcasact.fit_claims("pareto1", losses, 9e5, 1e5)
    assert fit[[3, 4, 7]].tolist() == pytest.approx([shape, 1e5, shape / 2], rel=1e-5)
    assert fit[8] is None
    with refused("#NUM!", "lowest attachment"):
        xlcasact.fit_claims("pareto1", losses)


def test_blank_rows_and_blank_terms_take_their_defaults():
    fit = xlcasact.fit_claims("exponential", [100, None, 300, 500], [None, None, None, 500], [50, None, None, 0])
    assert fit[3] == pytest.approx(450)


def test_a_pareto_of_light_tailed_claims_does_not_converge():
    with refused("#NUM!", "pareto fit does not converge"):
        xlcasact.fit_claims("pareto", np.linspace(10, 1000, 50))


@pytest.mark.parametrize(
    ("arguments", "error", "reason"),
    [
        (("gamma", [100, 0, 300]), "#NUM!", "closed without payment"),
        (("gamma", [100, 200, 600], 500), "#NUM!", "600, above its limit of 500"),
        (("gamma", [100, 100, 500], 500), "#NUM!", "1 different amounts"),
        (("gamma", [1, 2, 3], None, 1e300), "#NUM!", "lost beside its attachment"),
        (("poisson", [1, 2, 3]), "#VALUE!", "FIT_COUNTS"),
    ],
)
def test_claims_that_cannot_be_fitted_are_refused(arguments, error, reason):
    with refused(error, reason):
        xlcasact.fit_claims(*arguments)


def test_kaplan_meier_counts_only_the_claims_at_risk():
    # Ground-up 100, 200 (capped), 300 (seen from 150), 400 and 500 (capped, seen from 300).
    found = xlcasact.fit_kaplan_meier(
        [50, 100, 250, 300, 400, 500, 501], [100, 200, 150, 400, 200], [1000, 200, 1000, 1000, 200], [0, 0, 150, 0, 300]
    )
    assert found[:-1] == pytest.approx([1, 2 / 3, 2 / 3, 1 / 3, 1 / 6, 1 / 6])
    assert np.isnan(found[-1])


@pytest.mark.parametrize(("limit", "at_20"), [(None, np.nan), ([20, 20, 9999, 9999], 0.5)])
def test_kaplan_meier_is_blank_beyond_claims_that_do_not_overlap(limit, at_20):
    claims = [10, 20, 500, 700], limit, [0, 0, 1000, 1000]
    found = xlcasact.fit_kaplan_meier([15, 20, 900, 1600], *claims)
    assert found == pytest.approx([0.5, at_20, np.nan, np.nan], nan_ok=True)
    assert xlcasact.fit_kaplan_meier([15, 1600, 1700], *claims, 1000) == pytest.approx([1, 0.5, 0])
    with refused("#NUM!", "no ground-up loss is above"):
        xlcasact.fit_kaplan_meier(15, *claims, 1700)


def test_the_delta_method_gives_the_closed_forms():
    covariance, dist = [[0.04, 0.01], [0.01, 0.02]], "lognormal(mu=0, sigma=1.5)"
    z = stats.norm.ppf(0.99)
    assert xlcasact.fit_standard_error(0.99, dist, covariance, "quantile") == pytest.approx(
        math.exp(1.5 * z) * math.sqrt(0.04 + 0.02 * z + 0.02 * z**2)
    )
    assert xlcasact.fit_standard_error(1, dist, covariance, "cdf") == pytest.approx(stats.norm.pdf(0) / 1.5 * 0.2)
    # The slope of m (e^(-a/m) - e^(-b/m)) by m is (1 + a/m) e^(-a/m) - (1 + b/m) e^(-b/m).
    layer = xlcasact.fit_standard_error(100, "exponential(100)", [[25]], "excess", 200)
    assert layer == pytest.approx(5 * (2 / math.e - 4 / math.e**3))
    # Above any threshold the mean excess is m itself.
    assert xlcasact.fit_standard_error(700, "exponential(100)", [[25]], "excess", None, 700) == pytest.approx(5)
    # For claims counted above 700, 700 and 600 it is m (2 + e^(-100/m)) / 3.
    mixed = xlcasact.fit_standard_error(700, "exponential(100)", [[25]], "excess", None, [700, None, 700, 600])
    assert mixed == pytest.approx(5 * (2 + 2 / math.e) / 3)
    assert xlcasact.fit_standard_error(100, "exponential(100)", [[25]]) == pytest.approx(5 * (1 - 2 / math.e))


@pytest.mark.parametrize("covariance", [[[1.0]], [[1, 2], [2, 1]], [[1, 0.5], [0, 1]], [[-1, 0], [0, 1]]])
def test_a_matrix_that_is_no_covariance_is_refused(covariance):
    with refused("#NUM!", "covariance"):
        xlcasact.fit_standard_error(100, "gamma(2, 100)", covariance)
