import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

import xlcasact as xl
from tests.support import case, case_inputs, refused

_ = np.nan
WITH_ZERO = [[100, 150, 165], [0, 60, _], [80, _, _]]
SIX_RATIOS = [[100, 300], [200, 220], [100, 120], [300, 390], [100, 140], [100, 190], [100, _]]


def test_link_ratios_are_blank_after_a_zero():
    assert_allclose(xl.tri_link_ratios(WITH_ZERO), [[1.5, 1.1], [_, _], [_, _]])


@pytest.mark.parametrize(("average", "first"), [("volume", 2.1), ("simple", 1.5), ("regression", 1.5)])
def test_a_zero_is_an_observation(average, first):
    assert_allclose(xl.tri_factors(WITH_ZERO, average), [first, 1.1])


@pytest.mark.parametrize(
    ("options", "factor"),
    [
        ({}, 1360 / 900),
        ({"average": "simple"}, 9.9 / 6),
        ({"average": "regression"}, 236 / 170),
        ({"latest": 2}, 1.65),
        ({"latest": 50}, 1360 / 900),
        ({"average": "simple", "latest": 5, "drop_high": True, "drop_low": True}, 1.3),
        ({"drop_high": 2}, 870 / 700),
        ({"drop_low": 1}, 1140 / 700),
        ({"latest": 2, "drop_high": 1, "drop_low": 1}, 1.65),
        ({"include": [0, None, 1, 1, 1, False, None]}, 870 / 700),
        ({"latest": 3, "include": [1, 1, 1, 1, 0, 1, 1]}, 580 / 400),
    ],
)
def test_averages(options, factor):
    assert_allclose(xl.tri_factors(SIX_RATIOS, **options), [factor])


def test_one_of_each_tie_is_dropped():
    ratios = [[1, ratio] for ratio in (1.1, 1.1, 1.4, 2.0, 2.0)]
    assert_allclose(xl.tri_factors(ratios, "simple", None, 1, 1), [1.5])


def test_a_rise_from_zero_is_the_highest_ratio():
    assert_allclose(xl.tri_factors([[0, 60], [0, 0], [100, 150], [100, 130]], drop_high=1), [1.4])


@pytest.mark.parametrize("scale", [1e-200, 1e200])
def test_regression_holds_at_any_scale(scale):
    assert_allclose(xl.tri_factors(np.array(SIX_RATIOS) * scale, "regression"), [236 / 170])


def test_a_hole_loses_its_two_pairs_and_room_stays_blank():
    triangle = [[100, _, 180, _], [100, 150, 165, _], [100, 130, _, _], [_, _, _, _]]
    assert_allclose(xl.tri_factors(triangle), [1.4, 1.1, _])


def test_a_column_of_zeros_has_no_factor():
    assert_allclose(
        xl.tri_factors(case_inputs("1993-grace-salvage-subrogation")["recovery_triangle"]), [_, 5 / 3, 1, 1]
    )


def test_factors_refuse_the_wrong_shapes():
    with refused("#NUM!", "one column"):
        xl.tri_factors([100, 110])
    with refused("#VALUE!", "include has 1 columns"):
        xl.tri_factors(WITH_ZERO, include=[1, 1, 1])


def test_to_ultimate_ends_with_the_tail_and_is_unknown_before_a_gap():
    assert_allclose(xl.tri_to_ultimate([2, 1.5], 1.1), [3.3, 1.65, 1.1])
    assert_allclose(xl.tri_to_ultimate([3, _, 2, 1.5, _], 1.1), [_, _, 3.3, 1.65, 1.1, _])
    with refused("#NUM!", "factors holds 0"):
        xl.tri_to_ultimate([2, 0])


def test_two_diagonals_give_graces_exhibit_5():
    name = "1993-grace-salvage-subrogation"
    given, figures = case_inputs(name), case(name)["figures"]
    tail = 1 + given["recoveries_prior_years"] / given["recoveries_oldest_year"]
    factors, to_ultimate = xl.tri_diagonal_factors(
        [*given["recoveries_previous"], _], given["recoveries_latest"], tail
    ).T
    assert_allclose(factors, [*figures["exhibit_5_age_to_age"]["printed"][1:], _], atol=5e-5)
    assert_allclose(to_ultimate * given["recoveries_latest"], figures["exhibit_5_ultimate"]["printed"], atol=0.5)


def test_two_diagonals_are_unknown_after_a_zero():
    assert_allclose(xl.tri_diagonal_factors([100, 0, _], [110, 50, 0]), [[1.1, 1], [_, 1.1], [_, _]])


@pytest.mark.parametrize(("curve", "excess"), [("exponential", lambda k: 0.5**k), ("inverse_power", lambda k: k**-2)])
def test_tail_continues_an_exact_curve_past_gaps_and_room(curve, excess):
    factors = [1 + excess(1), _, 1 + excess(3), 1 + excess(4), 0.99, _, _]
    assert xl.tri_tail(factors, curve) == pytest.approx(math.prod(1 + excess(k) for k in range(6, 106)), rel=1e-12)
    assert xl.tri_tail(factors, curve, 1) == pytest.approx(1 + excess(6), rel=1e-12)


@pytest.mark.parametrize(
    ("factors", "reason"), [([1.5, 1, 0.9], "needs two"), ([1.1, 1.2], "do not fall"), ([1.1] * 7, "do not fall")]
)
def test_tail_refuses_what_no_curve_fits(factors, reason):
    with refused("#NUM!", reason):
        xl.tri_tail(factors)
