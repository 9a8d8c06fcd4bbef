import numpy as np
import pytest
from numpy.testing import assert_allclose

import xlcasact as xl
from tests.support import case, case_inputs, refused

MCINTOSH = "1961-mcintosh-fire-schedule-limits"
SHARES, RATES = (np.array(case_inputs(MCINTOSH)[name]) for name in ("hazard_share", "target_rate"))
PRINTED = {name: figure["printed"] for name, figure in case(MCINTOSH)["figures"].items()}
EQUAL = [[2, 1, 1, 1], [4, 1, 1, 1]]


def test_equation_3b():
    expected = np.array(PRINTED["general_solution_b"])
    expected[4, :2] = -7, 8.75
    assert_allclose(xl.rate_schedule_solution(SHARES, RATES, [1, 2, 4]), expected, atol=1e-12)


def test_with_no_free_charge_there_is_one_schedule():
    assert_allclose(xl.rate_schedule_solution([[1, 0.5], [1, 0]], [0.5, 0.3]), [[0.3], [0.4]])


def test_the_corners():
    assert_allclose(xl.rate_schedule_corners(SHARES, RATES), PRINTED["extreme_points"], atol=0.00050001)
    possible = (xl.rate_schedule_corners(SHARES, RATES, include_negative=True) >= 0).all(axis=0)
    assert [possible.sum(), (~possible).sum()] == PRINTED["basic_solution_counts"]
    assert_allclose(xl.rate_schedule_corners(SHARES, RATES, 2), np.array(PRINTED["extreme_points"])[:, :2], atol=0.0005)


def test_a_corner_that_several_bases_reach_is_listed_once():
    assert_allclose(xl.rate_schedule_corners([[1, 1, 0], [1, 0, 1]], [2, 2]), [[0, 2], [2, 0], [2, 0]])


def test_a_class_that_follows_from_the_others_changes_no_corner():
    mix = np.array([0.2, 0.3, 0.5])
    corners = xl.rate_schedule_corners(np.vstack([mix @ SHARES, SHARES]), [mix @ RATES, *RATES])
    assert_allclose(corners, PRINTED["extreme_points"], atol=0.00050001)
    assert_allclose(xl.rate_schedule_corners([[1, 0], [0, 1], [1, 1]], [1, 2, 3]), [[1], [2]])


@pytest.mark.parametrize("scale", [1e-9, 1, 1e9])
def test_the_limits_at_each_stage(scale):
    assert_allclose(xl.rate_schedule_limits(SHARES, RATES * scale) / scale, PRINTED["charge_limits"], atol=0.0005)
    assert_allclose(xl.rate_schedule_limits(SHARES, RATES * scale, EQUAL)[0] / scale, [1.4 / 6.25, 0.68 / 2.5])
    narrowed = xl.rate_schedule_limits(SHARES, RATES * scale, [*EQUAL, [None] * 4, [5, 1, 0.1, 0.4]])
    assert_allclose(narrowed[0] / scale, [1.4 / 6.15, 1.4 / 5.85])


def test_the_limits_are_those_of_the_corners():
    random = np.random.default_rng(3)
    shares = random.random((5, 11)) * (random.random((5, 11)) < 0.8)
    rates = shares @ random.random(11)
    corners = xl.rate_schedule_corners(shares, rates)
    assert_allclose(shares @ corners, np.broadcast_to(rates[:, None], (5, corners.shape[1])))
    assert_allclose(xl.rate_schedule_limits(shares, rates).T, [corners.min(axis=1), corners.max(axis=1)], atol=1e-9)


@pytest.mark.parametrize("base", [None, 0])
def test_a_rule_with_no_base_bounds_the_charge_itself(base):
    assert_allclose(xl.rate_schedule_limits([[1, 0.5]], 10, [[1, base, 4, None]]), [[4, 10], [0, 12]])


def test_a_hazard_that_no_class_has_is_unlimited():
    assert_allclose(xl.rate_schedule_limits([[1, 0]], 2), [[2, 2], [0, np.nan]])


def test_blank_rows_and_columns_are_room():
    shares, blank = [[1, None, 0.5, None], [None] * 4], [np.nan] * 3
    solution = xl.rate_schedule_solution(shares, [2, None], [3, None])
    assert_allclose(solution, [[-0.5, 2, np.nan], blank, [1, 0, np.nan], blank])
    assert_allclose(xl.rate_schedule_corners(shares, [2, None], 3), [[0, 2, np.nan], blank, [4, 0, np.nan], blank])
    assert_allclose(xl.rate_schedule_limits(shares, [2, None], [[3, 1, 2, 2]])[::2], [[1, 1], [2, 2]])


@pytest.mark.parametrize(
    ("function", "arguments", "error", "reason"),
    [
        ("limits", ([[1, 1], [1, 0.5]], [1, 3]), "#NUM!", "No charges of 0 or more"),
        ("limits", (SHARES, RATES, [*EQUAL, [5, 1, 3, 4]]), "#NUM!", "No charges of 0 or more"),
        ("limits", (SHARES, RATES, [[7, 1, 0, 1]]), "#NUM!", "rules names charge 7"),
        ("limits", (SHARES, RATES, [[2, 1, 3, 1]]), "#NUM!", "above its high"),
        ("limits", (SHARES, RATES, [[2, 1, None, None]]), "#VALUE!", "a low or a high"),
        ("limits", (SHARES, RATES, [[2, 1, 3]]), "#VALUE!", "must have 4"),
        ("limits", ([[1, None], [1, 1]], [1, 3]), "#VALUE!", "enter 0"),
        ("corners", ([[1, 1], [1, 0.5]], [1, 3]), "#NUM!", "No charges of 0 or more"),
        ("corners", ([[1, 1, 0], [2, 2, 0]], [1, 3]), "#NUM!", "rates holds 1 for a class .* give it 1.5"),
        ("solution", ([[1, 1, 0], [2, 2, 0]], [1, 2], 3), "#NUM!", "follow from those of the others"),
        ("corners", (np.eye(10, 40), np.ones(10)), "#NUM!", "too many corners"),
        ("solution", (SHARES, RATES, [1, 1, 2]), "#NUM!", "must name 3 different"),
        ("solution", ([[1, 1, 0], [1, 1, 1]], [1, 2], 3), "#NUM!", "do not fix the charges"),
    ],
)
def test_refusals(function, arguments, error, reason):
    with refused(error, reason):
        getattr(xl, f"rate_schedule_{function}")(*arguments)
