import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

import xlcasact as xl
from tests.reserving.published import MORTGAGE, RAA, TAYLOR_ASHE
from tests.support import refused

_ = np.nan
# One column of two ratios about a factor of 1.5, so sigma^2 = 2 and the factor's variance is 2 / 200.
TWO_AGES = [[100, 140], [100, 160], [50, _]]


def test_taylor_and_ashe():
    result = xl.reserve_mack(TAYLOR_ASHE)
    reserves = [0, 94634, 469511, 709638, 984889, 1419459, 2177641, 3920301, 4278972, 4625811]
    errors = [0, 75535, 121699, 133549, 261406, 411010, 558317, 875328, 971258, 1363155]
    assert_allclose(result[:-1, 1:].T, [reserves, errors], atol=0.5)
    assert_allclose(result[-1], [53038945.61, 18680855.61, 2447094.86], rtol=0, atol=0.005)


def test_raa():
    assert_allclose(xl.reserve_mack(RAA)[-1], [213122.23, 52135.23, 26909.01], rtol=0, atol=0.005)
    errors = xl.reserve_mack(RAA, "Log-linear")[:, 2]
    assert_allclose(errors[:-1], [0, 143, 592, 713, 1452, 1995, 2204, 5354, 6332, 24566], atol=0.5)
    assert errors[-1] == pytest.approx(26880.74, abs=0.005)


def test_a_tail_with_its_own_sigma_and_error():
    result = xl.reserve_mack(MORTGAGE, "mack", False, None, 1.05, 71, 0.02)
    errors = [106544, 179977, 249708, 417857, 670156, 1127984, 1377496, 1901740, 2293437]
    assert_allclose(result[:-1, 2], errors, atol=0.5)
    assert_allclose(result[-1], [48905312.55, 16875554.55, 4053667.67], rtol=0, atol=0.005)


def test_labels_keep_the_third_place():
    assert list(xl.reserve_mack(RAA, "mack", True)[0]) == ["ultimate", "reserve", "standard_error"]


def test_the_last_sigma_is_zero_when_development_has_stopped():
    triangle = [[100, 150, 150, 150, 150], [110, 176, 176, 176], [120, 168, 168], [130, 195], [140]]
    assert_allclose(xl.reserve_mack(triangle)[-1, 1:], [69.695652, 11.826566], rtol=1e-7)


def test_a_selection_moves_the_reserve_and_keeps_the_columns_variance():
    assert_allclose(xl.reserve_mack(TWO_AGES, factors=[2])[2], [100, 50, math.sqrt(50 * 2 + 50**2 * 0.01)])


def test_a_tail_takes_its_share_of_the_nearest_columns_variability():
    # 1.1 is a fifth of the way from 1 to 1.5.
    error = math.sqrt(140 * 2 + 140**2 * 0.01) / 5
    assert_allclose(xl.reserve_mack(TWO_AGES, tail=1.1)[0], [154, 14, error])
    assert_allclose(xl.reserve_mack(TWO_AGES, factors=[_, 1.1])[0], [154, 14, error])


@pytest.mark.parametrize(("last_sigma", "square"), [(3, 9), ("3", 9), ("mack", 2)])
def test_the_sigma_of_a_lone_ratio(last_sigma, square):
    error = xl.reserve_mack([[100, 140, 154], [100, 160], [50]], last_sigma)[1, 2]
    assert error == pytest.approx(math.sqrt(square * (160 + 160**2 / 140)))


def test_zeros_count_in_the_factor_and_a_hole_does_not():
    result = xl.reserve_mack([[_, 500], [0, 20], *TWO_AGES, [0, _]])
    square = 100 * 0.2**2
    assert_allclose(result[-3:-1], [[80, 30, math.sqrt(square * (50 + 50**2 / 200))], [0, 0, 0]])


def test_room_changes_nothing_and_the_total_follows_it():
    room = np.full((12, 13), _)
    for i, row in enumerate(RAA):
        room[i, : len(row)] = row
    assert_allclose(xl.reserve_mack(room)[-3:], [[_, _, _], [_, _, _], [213122.23, 52135.23, 26909.01]], atol=0.005)


@pytest.mark.parametrize(
    ("arguments", "error", "reason"),
    [
        ([[[100, 150], [-5, 20], [10]]], "#NUM!", "holds -5"),
        ([[[100, 150], [110]]], "#NUM!", "Give last_sigma as a number"),
        ([[[100, 140, 154], [100, 160], [50]], "loglinear"], "#NUM!", "two sigmas"),
        ([RAA, "median"], "#VALUE!", 'must be "mack", "loglinear" or a number'),
        ([RAA, -1], "#NUM!", "last_sigma is -1"),
    ],
)
def test_refusals(arguments, error, reason):
    with refused(error, reason):
        xl.reserve_mack(*arguments)
