"""Grouped likelihood and minimum distance, on Klugman and Parsa's examples and on other data."""

import numpy as np
import pytest
from scipy import integrate, stats

import xlcasact
from tests.support import case, case_inputs, refused

NAME = "1993-klugman-minimum-distance"
INPUTS, FIGURES = case_inputs(NAME), case(NAME)["figures"]
LIMITS, COUNTS = np.array(INPUTS["class_upper_limits"], dtype=float), INPUTS["class_counts"]
LEVS = np.array(FIGURES["table_1_empirical_lev"]["printed"])
LAGS, REPORTED = INPUTS["report_lags"], np.array(INPUTS["cumulative_claims"]) / 463
LAG_WEIGHTS = np.where(REPORTED < 0.5, 4, 1 / (np.minimum(REPORTED, 461 / 463) * (1 - np.minimum(REPORTED, 461 / 463))))
LAG_FIT = ("burr", LAGS, REPORTED, 463, LAG_WEIGHTS, "cdf", 0, True)
PAPERS_ORDER = [0, 2, 1]


def printed(name):
    figure = FIGURES[name]
    values = np.array(figure["printed"], dtype=float)
    for misprint in figure.get("misprints", []):
        values[tuple(misprint["at"])] = misprint["correct"]
    return pytest.approx(values, abs=figure["tolerance"], rel=figure.get("relative", 0))


def test_the_grouped_pareto():
    fit = xlcasact.fit_grouped("pareto", [*LIMITS[:-1], None], COUNTS)
    assert (fit[3], fit[4]) == (printed("pareto_mle_alpha"), printed("pareto_mle_lambda"))
    chances = -np.diff(stats.lomax.sf([0, *LIMITS[:-1], np.inf], fit[3], scale=fit[4]))
    assert fit[1] == pytest.approx(COUNTS @ np.log(chances), abs=1e-6)


def test_the_truncated_burr():
    arguments = ("burr", LAGS, 463 * np.diff(REPORTED, prepend=0), 0, True)
    assert xlcasact.fit_grouped(*arguments)[3:6][PAPERS_ORDER].astype(float) == printed("burr_mle")
    covariance = xlcasact.fit_grouped_covariance(*arguments)
    assert covariance[np.ix_(PAPERS_ORDER, PAPERS_ORDER)] == printed("burr_mle_covariance")
    assert np.isnan(covariance[3]).all()


def test_expected_counts_give_the_covariance_of_a_study():
    counts = -500 * np.diff(stats.lomax.sf([0, *INPUTS["study_limits"], np.inf], 3, scale=500))
    covariance = xlcasact.fit_grouped_covariance("pareto", [*INPUTS["study_limits"], None], counts)
    assert covariance[:2, :2] == printed("study_mle_covariance")


def test_the_minimum_lev_pareto():
    fit = xlcasact.fit_distance("pareto", LIMITS, LEVS)
    assert (fit[2], fit[3]) == (printed("pareto_min_lev_alpha"), printed("pareto_min_lev_lambda"))
    assert fit[1] == printed("distance_at_minimum")
    assert fit[6] is None
    hessian = xlcasact.fit_distance_covariance("pareto", LIMITS, LEVS, 6656, matrix="hessian")
    assert hessian[:2, :2] == printed("distance_hessian")


def test_the_minimum_lev_covariance_follows_the_papers_closed_forms():
    fit = xlcasact.fit_distance("pareto", LIMITS, LEVS, 6656)
    alpha, scale = fit[2:4]

    def lev(alpha, scale):
        return scale / (alpha - 1) * (1 - (scale / (scale + LIMITS)) ** (alpha - 1))

    def slopes(alpha, scale):
        return np.column_stack([lev(alpha + 1e-20j, scale).imag, lev(alpha, scale + 1e-20j).imag]) * 1e20

    def gradient(alpha, scale):
        return 2 * (lev(alpha, scale) - LEVS) @ slopes(alpha, scale)

    a = np.array([gradient(alpha + u, scale + v) - gradient(alpha - u, scale - v) for u, v in 1e-6 * np.eye(2)]) / 2e-6
    low, high = np.minimum.outer(LIMITS, LIMITS), np.maximum.outer(LIMITS, LIMITS)
    # Equation 4.3.
    products = 2 * scale**2 - scale**alpha * (scale + low) ** (1 - alpha) * (alpha * low + 2 * scale)
    products = (products / (alpha - 2) - scale**alpha * (scale + high) ** (1 - alpha) * low) / (alpha - 1)
    response = np.linalg.solve(a, 2 * slopes(alpha, scale).T)
    expected = response @ (products - np.outer(lev(alpha, scale), lev(alpha, scale))) @ response.T / 6656
    assert xlcasact.fit_distance_covariance("pareto", LIMITS, LEVS, 6656)[:2, :2] == pytest.approx(expected, rel=1e-5)
    assert fit[6:8].tolist() == pytest.approx(np.sqrt(expected.diagonal()), rel=1e-5)


def test_the_minimum_distance_burr_and_its_test():
    assert xlcasact.fit_distance(*LAG_FIT)[2:5][PAPERS_ORDER].astype(float) == printed("burr_min_distance")
    statistic, degrees, p_value, unadjusted = xlcasact.fit_distance_test(*LAG_FIT)
    assert (statistic, unadjusted) == (printed("chi_square_projected"), printed("chi_square_plain"))
    assert degrees == printed("chi_square_degrees")
    assert p_value == pytest.approx(stats.chi2.sf(statistic, 24))


def test_a_point_with_no_weight_is_left_out():
    weights = np.arange(len(LEVS)) % 3 > 0
    kept = xlcasact.fit_distance_test("pareto", LIMITS[weights], LEVS[weights], 6656)
    assert xlcasact.fit_distance_test("pareto", LIMITS, LEVS, 6656, 1.0 * weights) == pytest.approx(kept, rel=1e-5)


@pytest.mark.parametrize("scale", [1e-3, 1e7])
@pytest.mark.parametrize("truncated", [False, True])
@pytest.mark.parametrize(
    ("family", "reference"),
    [("weibull", stats.weibull_min(0.6)), ("gamma", stats.gamma(3)), ("invgamma", stats.invgamma(0.8))],
)
def test_exact_data_above_a_deductible_give_back_their_parameters(family, reference, truncated, scale):
    bounds = np.array([0.2, 0.5, 1, 2, 4, 9])
    beyond = reference.sf(9) * truncated

    def survival(x):
        return (reference.sf(x) - beyond) / (reference.sf(0.2) - beyond)

    cdf = 1 - survival(bounds[1:])
    lev = 0.2 + np.cumsum([integrate.fixed_quad(survival, *bounds[i : i + 2], n=30)[0] for i in range(5)])
    points, terms = scale * bounds[1:], (0.2 * scale, truncated)
    truth = pytest.approx([reference.args[0], scale], rel=1e-6)
    assert xlcasact.fit_distance(family, points, scale * lev, None, 1, "lev", *terms)[2:4].tolist() == truth
    assert xlcasact.fit_distance(family, points, cdf, None, 1, "cdf", *terms)[2:4].tolist() == truth
    tops, counts = [*points, None][: 6 - truncated], np.diff(cdf, prepend=0, append=1)[: 6 - truncated]
    assert xlcasact.fit_grouped(family, tops, counts, *terms)[3:5].tolist() == truth


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        (("pareto", [100, 50, 200], [1, 2, 3]), "tops has 50 after 100"),
        (("pareto", [100, None, 200], [1, 2, 3]), "Only the last band"),
        (("pareto", [100, 200, None], [1, 2, 3], 0, True), "truncated data need one"),
        (("burr", [100, 200, None], [1, 2, 3]), "needs at least 4"),
        (("gamma", [100, 200, 300], [0, 7, 0]), "does not converge"),
        (("gamma", [100, 200, 300], [0, 0, 0]), "some claims"),
    ],
)
def test_bands_that_cannot_be_fitted_are_refused(arguments, reason):
    with refused("#NUM!", reason):
        xlcasact.fit_grouped(*arguments)


def test_values_of_the_wrong_measure_are_refused():
    with refused("#NUM!", "from 0 to 1"):
        xlcasact.fit_distance("pareto", LIMITS, LEVS, measure="cdf")
    with refused("#NUM!", "no more than its point"):
        xlcasact.fit_distance("pareto", LEVS[:-1], LIMITS[:-1])
