import numpy as np
import pytest

import xlcasact as xl
from tests.support import refused
from xlcasact.cashflow.rates import implied_rates


def test_burvilles_treasuries():
    payments = [1200, 1300, 1100, 850, 750, 500, 400, 300, 200, 130, 100, 100]
    assert xl.cashflow_implied_rate(payments, np.arange(12) + 0.5, 5284) == pytest.approx(0.0872, abs=5e-5)


@pytest.mark.parametrize("rate", [-0.95, -0.01, 0, 1e-9, 0.07, 40])
@pytest.mark.parametrize("scale", [1e-200, 1, 1e200])
def test_a_rate_is_recovered_at_any_scale_and_in_any_order(rate, scale):
    amounts, times = scale * np.array([3, 1, 4, 1]), np.array([7.5, 0.25, 30, 7.5])
    value = amounts @ (1.0 + rate) ** -times
    assert xl.cashflow_implied_rate(amounts, times, value) == pytest.approx(rate, rel=1e-12, abs=1e-14)


def test_two_rates_are_refused_and_named_unless_bounds_choose():
    flows = [-1600, 10000, -10000], [0, 1, 2]
    with refused("#NUM!", r"not unique: 2 rates .*\(0.25, 4\)"):
        xl.cashflow_implied_rate(*flows)
    assert xl.cashflow_implied_rate(*flows, high=1) == pytest.approx(0.25)
    assert xl.cashflow_implied_rate(*flows, low=1) == pytest.approx(4)


def test_the_rates_are_counted():
    # -100 + 230 v - 132 v^2 is greatest at about 0.19, is 0 at 10% and 20%, and tends to -100.
    assert xl.cashflow_rate_count([-100, 230, -132], [0, 1, 2], [1, 0, -150]).tolist() == [0, 2, 1]


def test_rates_too_close_for_a_search_on_a_grid_are_both_found():
    assert implied_rates(np.poly([1.1, 1.10001]), np.arange(3.0)) == pytest.approx([0.1, 0.10001], abs=1e-9)


def test_a_value_that_only_touches_zero_has_one_rate():
    assert xl.cashflow_implied_rate([-100, 220, -121], [0, 1, 2]) == pytest.approx(0.1)


def test_every_rate_agrees_with_the_roots_of_the_polynomial():
    random = np.random.default_rng(1)
    for _ in range(60):
        amounts = random.normal(size=random.integers(2, 16))
        roots = np.roots(amounts)
        expected = np.sort(roots[(roots.imag == 0) & (roots.real > 0)].real) - 1
        assert implied_rates(amounts, np.arange(float(len(amounts)))) == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        (([1, 2], [0, 1]), "No rate"),
        (([-100, 150, -100], [0, 1, 2]), "No rate"),
        (([110], [1], 100, 0.2), "No rate .* low and high"),
        (([0.1, 0.2, -0.3], [1, 1, 1]), "any rate"),
        (([1, -1] * 200, range(400)), "change sign 399 times"),
        (([-100, 110], [46_000, 46_365]), "not a date"),
        (([110], [1], 100, 0.2, 0.1), "below high"),
    ],
)
def test_refusals(arguments, reason):
    with refused("#NUM!", reason):
        xl.cashflow_implied_rate(*arguments)
