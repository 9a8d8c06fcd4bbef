import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose

import xlcasact as xl
from tests.reserving.published import RAA, TAYLOR_ASHE
from tests.support import refused

_ = np.nan


@pytest.mark.parametrize(("method", "exponent"), [("bayesian", 7.175), ("unadjusted", 7.125), ("frequentist", 7.075)])
def test_the_sign_of_the_parameter_variance(method, exponent):
    assert xl.reserve_loglinear_mean(7, 0.1, 0.25, method) == pytest.approx(np.exp(exponent))


@pytest.mark.parametrize("freedom", [1, 10, 5000])
@pytest.mark.parametrize(("parameter", "process"), [(0.1, 0.25), (3, 0.5), (0, 20), (20, 0)])
def test_finneys_function_is_the_hypergeometric(freedom, parameter, process):
    expected = mpmath.hyp0f1(freedom / 2, freedom * (process - parameter) / 4)
    assert xl.reserve_loglinear_mean(0, parameter, process, "finney", freedom) == pytest.approx(
        float(expected), rel=1e-7
    )


@pytest.mark.parametrize("scale", [1, 1e12])
def test_one_predictor_follows_the_textbook_formulas(scale):
    x, logs = np.array([1, 2, 3, 4, 6.0]), np.log([500, 310, 170, 105])
    line = np.polyval(np.polyfit(x[:4], logs, 1), x)
    variance = np.sum((logs - line[:4]) ** 2) / 2
    expected = [line, variance * (1 / 4 + (x - 2.5) ** 2 / 5), [variance] * 5, [2] * 5]
    assert_allclose(xl.reserve_loglinear_fit([500, 310, 170, 105, _], x * scale).T, expected)


def test_a_triangle_matches_the_normal_equations():
    cells = [(i, j) for i in range(10) for j in range(10)]
    design = np.array([[1, *(i == k for k in range(1, 10)), *(j == k for k in range(1, 10))] for i, j in cells], float)
    past = np.array([i + j < 10 for i, j in cells])
    logs = np.log(np.concatenate([np.diff(row, prepend=0) for row in TAYLOR_ASHE]))
    inverse = np.linalg.inv(design[past].T @ design[past])
    mu = design @ inverse @ design[past].T @ logs
    s2 = np.sum((logs - mu[past]) ** 2) / 36
    v = s2 * np.diag(design @ inverse @ design.T)
    assert_allclose(xl.reserve_loglinear_square(TAYLOR_ASHE).ravel(), mu)
    assert_allclose(xl.reserve_loglinear_square(TAYLOR_ASHE, "parameter variance").ravel(), v)
    reserves = np.where(past, 0, np.exp(mu + s2 / 2 + v / 2)).reshape(10, 10).sum(axis=1)
    assert_allclose(xl.reserve_loglinear(TAYLOR_ASHE)[:, 1], reserves)


def test_an_exact_pattern_with_a_hole_room_and_a_tail():
    triangle = [[80, 120, 140, 150, _], [160, _, 280, _, _], [40, 60, _, _, _], [8, _, _, _, _], [_] * 5]
    assert_allclose(xl.reserve_loglinear(triangle, "finney", tail=2)[:, 0], [300, 600, 150, 30, _])


def test_a_selected_factor_replaces_the_regression_for_its_step():
    triangle = [[80, 120, 140, 150], [160, 240, 280], [40, 60], [8]]
    ultimates = np.array([150, 280 + 20, 60 * 2 + 5, (8 + 4) * 2 + 1]) * 1.1 * 1.5
    assert_allclose(xl.reserve_loglinear(triangle, "bayesian", [_, 2, _, 1.1], 1.5)[:, 0], ultimates)


def test_a_step_that_falls_needs_a_selected_factor():
    triangle = [[80, 120, 110, 120], [160, 240, 250], [40, 60], [8]]
    assert_allclose(xl.reserve_loglinear(triangle, factors=[_, 0.5, _])[:, 0], [120, 270, 35, 7])


def test_refusals():
    with refused("#NUM!", "Select one at position 10"):
        xl.reserve_loglinear(TAYLOR_ASHE, factors=[*[_] * 10, 1.1])
    with refused("#NUM!", "moves by -103 into column 7 of origin 2"):
        xl.reserve_loglinear(RAA)
    with refused("#NUM!", "3 amounts for 3 parameters"):
        xl.reserve_loglinear([[100, 150], [110]])
    with refused("#NUM!", "follows from the others"):
        xl.reserve_loglinear_fit([5, 4, 3, 2], [[1, 2], [2, 4], [3, 6], [4, 8]])
    with refused("#NUM!", "degrees_of_freedom is blank"):
        xl.reserve_loglinear_mean(7, 0.1, 0.25, "finney")
