from datetime import date

import numpy as np
import pytest
from numpy.testing import assert_allclose

import xlcasact as xl
from tests.support import refused


def test_murrins_procedure():
    effective, expiry = [date(1958, 7, 1), date(1959, 7, 1)], [date(1961, 7, 1), date(1960, 7, 1)]
    present = [300, 110] * xl.onlevel_policy_factor(date(1959, 1, 1), 0.1, effective)
    year = date(1959, 1, 1), date(1959, 12, 31)
    assert xl.rate_earned_premium([300, 110], effective, expiry, *year, "months") == pytest.approx(155)
    assert xl.rate_earned_premium(present, effective, expiry, *year, "months") == pytest.approx(165)


def test_it_agrees_with_a_count_of_days():
    random = np.random.default_rng(1)
    effective, days = random.integers(45000, 45700, 40), random.integers(1, 400, 40)
    premium = random.normal(500, 400, 40)
    daily = np.zeros(1200)
    for first, length, amount in zip(effective - 45000, days, premium, strict=True):
        daily[first : first + length] += amount / length
    starts = np.arange(46100, 44999, -100)
    earned = xl.rate_earned_premium(premium, effective, effective + days, starts, starts + 99)
    assert_allclose(earned, daily.reshape(12, 100).sum(axis=1)[::-1])
    assert earned.sum() == pytest.approx(premium.sum())


def test_an_audit_is_earned_on_its_day():
    assert_allclose(xl.rate_earned_premium(70, 45474, 45474, [45473, 45474, 45475], [45473, 45474, 45475]), [0, 70, 0])


def test_level_writings_approach_the_parallelogram():
    effective = np.arange("2023-01-01", "2025-01-01", dtype="datetime64[D]")
    present = np.where(effective >= np.datetime64("2024-07-01"), 1.1, 1.0)
    year = date(2024, 1, 1), date(2024, 12, 31)
    expiry = effective + np.timedelta64(365, "D")
    at_present, actual = (xl.rate_earned_premium(p, effective, expiry, *year) for p in ([1.1] * 731, present))
    assert at_present / actual == pytest.approx(1.086419753, abs=3e-4)


def test_a_policy_that_expires_before_it_starts_is_refused():
    with refused("#NUM!", "10 days before effective_dates in the record whose premium is 70"):
        xl.rate_earned_premium([50, 70], [45000, 45474], [45365, 45464], 45000, 46000)
