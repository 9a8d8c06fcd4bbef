import math

import numpy as np
import pytest
from scipy import integrate

from tests.support import refused
from xlcasact import dev_earned, dev_pattern

LAG = "exponential(mean=24)"


@pytest.mark.parametrize(("basis", "spreads"), [("accident", 1), ("policy", 2), ("underwriting", 3)])
def test_a_fully_earned_year_has_philbricks_closed_form(basis, spreads):
    years = np.array([3, 4.3, 10])
    expected = 1 - np.exp(-0.5 * years) * (math.expm1(0.5) / 0.5) ** spreads
    assert dev_pattern(12 * years, LAG, basis) == pytest.approx(expected, rel=1e-12)


def test_an_age_inside_the_period_is_a_share_of_the_whole_period():
    assert dev_pattern([0, 6], LAG) == pytest.approx([0, 0.5 - 2 * (1 - math.exp(-0.25))], rel=1e-12)


def test_exposure_is_earned_as_the_diagrams_show():
    assert dev_earned([0, 3, 12, 99]) == pytest.approx([0, 0.25, 1, 1])
    assert dev_earned([6, 12, 18, 24], "policy") == pytest.approx([1 / 8, 1 / 2, 7 / 8, 1])
    assert dev_earned([12, 18, 24, 36], "underwriting") == pytest.approx([1 / 6, 1 / 2, 5 / 6, 1])
    assert dev_earned([6, 12, 18], "policy", 6) == pytest.approx([1 / 4, 3 / 4, 1])
    assert dev_earned([1, 1.5, 3], "accident", written=[1, 2, 1]) == pytest.approx([1 / 4, 1 / 2, 1])


def test_uneven_writing_and_a_steep_start_agree_with_a_double_integral():
    def reported(loss_date, written_date):
        return -math.expm1(-math.sqrt(max(4.5 - written_date - loss_date, 0) / 10))

    months = [integrate.dblquad(reported, m, m + 1, 0, lambda s: 4.5 - s, epsabs=1e-9)[0] / 6 for m in range(3)]
    found = dev_pattern(4.5, "weibull(shape=0.5, scale=10)", "policy", 6, [1, 0, 3])
    assert found == pytest.approx(np.average(months, weights=[1, 0, 3]), rel=1e-7)


def test_a_table_of_lags_shifts_the_earning():
    assert dev_pattern(9, [[0, 0.4], [2.5, 0.6], [3, 0]]) == pytest.approx(0.4 * 9 / 12 + 0.6 * 6.5 / 12)


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ((12, "normal(mean=5, sd=3)"), "negative lag"),
        ((12, LAG, "policy", 999), "term_months is 999"),
        ((12, LAG, "policy", 12, [0, 0]), "0 in every month"),
        ((12, LAG, "policy", 12, [1, -1]), "written holds -1"),
        ((np.arange(1e5), LAG), "too many"),
    ],
)
def test_refusals(arguments, reason):
    with refused("#NUM!", reason):
        dev_pattern(*arguments)
