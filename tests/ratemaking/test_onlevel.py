from datetime import date

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad

import xlcasact as xl
from tests.support import case, case_inputs, refused

BILL = "1989-bill-on-level-factors"
STARTS = [date(year, 1, 1) for year in (2024, 2025, 2026)]
ENDS = [date(year, 12, 31) for year in (2024, 2025, 2026)]


def earned_since(change, period, term, growth):
    """The definition: each moment's writings times the overlap of their term with the period."""

    def earned(x):
        return (1 + growth) ** (x / 12) * (min(x + term, period) - max(x, 0))

    start = min(max(change, -term), period)
    return quad(earned, start, period, points=[0, period - term], epsabs=0, epsrel=1e-12)[0]


@pytest.mark.parametrize("change", [date(2024, 7, 1), 45474, "2024-07-01"])
def test_a_rise_at_mid_year(change):
    assert_allclose(xl.onlevel_factor(change, 0.1, STARTS, ENDS), [1.086419753, 1.011494253, 1], atol=1e-9)


@pytest.mark.parametrize(("block", "term"), [("annual", 12), ("semiannual", 6)])
def test_bills_table(block, term):
    inputs, figure = case_inputs(BILL), case(BILL)["figures"][f"{block}_portion_earned"]
    expected = np.array(figure["printed"])
    for misprint in figure.get("misprints", []):
        expected[tuple(misprint["at"])] = misprint["correct"]
    portions = xl.onlevel_portion(inputs[f"{block}_change_months"], 12, term, [[0, *inputs["growth_rates"]]])
    assert_allclose(portions, expected, atol=0.00050001)


def test_bills_quarterly_example():
    assert xl.onlevel_portion(-1.5, 8, 3) == pytest.approx(0.953125)
    factor = xl.onlevel_factor(date(1987, 11, 16), 0.2, date(1988, 1, 1), date(1988, 8, 31), 3)
    assert factor == pytest.approx(1.2 / (1 + 0.953125 * 0.2))


@pytest.mark.parametrize("growth", [0, 1e-12, 1e-6, 0.25, -0.9, 30])
@pytest.mark.parametrize(("period", "term"), [(12, 12), (3, 36), (60, 6), (0.03, 12)])
def test_the_portion_is_the_integral(period, term, growth):
    changes = np.linspace(-term - 1, period + 1, 9)
    whole = earned_since(-term, period, term, growth)
    expected = [earned_since(change, period, term, growth) / whole for change in changes]
    assert_allclose(xl.onlevel_portion(changes, period, term, growth), expected, atol=1e-11)


def test_several_changes_in_any_order():
    dates, changes = [date(2024, 10, 1), date(2023, 7, 1), None, date(2024, 4, 1)], [-0.02, 0.05, None, 0.1]
    areas = np.array([4, 19, 8, 1]) / 32
    levels = np.cumprod([1, 1.05, 1.1, 0.98])
    assert xl.onlevel_factor(dates, changes, STARTS[0], ENDS[0]) == pytest.approx(levels[-1] / (areas @ levels))


def test_changes_on_one_day_compound():
    twice = xl.onlevel_factor([45474, 45474], [0.1, 0.2], STARTS[0], ENDS[0])
    assert twice == pytest.approx(1.32 / (1 + 0.32 / 8))


def test_each_period_may_have_its_own_term():
    factors = xl.onlevel_factor(45474, 0.1, [STARTS[0]] * 2, [ENDS[0]] * 2, [12, 6])
    assert_allclose(factors, [1.1 / 1.0125, 1.1 / 1.025])


def test_written_premium():
    assert_allclose(xl.onlevel_written_factor(date(2025, 4, 1), 0.1, STARTS, ENDS), [1.1, 1.1 / 1.075, 1])
    after = (1.44 - 1.2) / (1.44 - 1)
    assert xl.onlevel_written_factor(45474, 0.1, STARTS[0], ENDS[0], 0.44) == pytest.approx(1.1 / (1 + 0.1 * after))


def test_a_policy_written_on_the_day_has_the_change():
    factors = xl.onlevel_policy_factor([45474, 45000], [0.1, 0.05], [44999, 45000, 45473.9, 45474, None])
    assert_allclose(factors, [1.155, 1.1, 1.1, 1, np.nan])


@pytest.mark.parametrize(
    ("function", "arguments", "dates"),
    [
        (xl.onlevel_factor, [45474, 0.1, 45292, 45657], [0, 2, 3]),
        (xl.onlevel_written_factor, [45474, 0.1, 45292, 45657], [0, 2, 3]),
        (xl.onlevel_policy_factor, [45474, 0.1, 45292], [0, 2]),
        (xl.rate_earned_premium, [100, 45292, 45658, 45292, 45657], [1, 2, 3, 4]),
    ],
)
def test_a_year_in_place_of_any_date_is_refused(function, arguments, dates):
    for position in dates:
        with refused("#NUM!", "not a year"):
            function(*arguments[:position], 2024, *arguments[position + 1 :])


def test_refusals():
    with refused("#NUM!", "period_end is before period_start"):
        xl.onlevel_factor(45474, 0.1, ENDS[0], STARTS[0])
    with refused("#NUM!", "term_months is 0"):
        xl.onlevel_factor(45474, 0.1, STARTS[0], ENDS[0], 0)
    with refused("#NUM!", "rate_changes is -1"):
        xl.onlevel_factor(45474, -1, STARTS[0], ENDS[0])
    with refused("#NUM!", "too steep"):
        xl.onlevel_portion(0, 12, 12, 1e300)
    with refused("#NUM!", "write 5% as 0.05"):
        xl.onlevel_policy_factor(range(45000, 45010), [5] * 10, 45474)
