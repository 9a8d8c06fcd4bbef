import math

import pytest

import xlcasact as xl
from tests.support import refused

# The five-year 9% bond of Bender's Appendix B.
BOND = [45] * 9 + [1045], [n / 2 for n in range(1, 11)]


def price(interest):
    return sum(amount / (1 + interest) ** time for amount, time in zip(*BOND, strict=True))


def test_benders_bond():
    assert xl.cashflow_pv(*BOND, [0.09, 0.065]) == pytest.approx([1007.70, 1109.87], abs=0.01)
    assert xl.cashflow_moment(*BOND, 0.09, [0, 1, 2]) == pytest.approx([1, 4.1383, 19.1997], abs=2e-4)
    assert xl.cashflow_pv_estimate(*BOND, 0.09, 0.065, [0, 1, 2]) == pytest.approx([1007.7, 1103.35, 1109.54], abs=0.01)
    assert xl.cashflow_breakeven_time(*BOND, 0.09, 0.065) == pytest.approx(4.1621, abs=2e-4)


def test_duration_and_convexity_are_the_derivatives_of_the_price():
    up, level, down = price(0.0901), price(0.09), price(0.0899)
    modified = (down - up) / 2e-4 / level
    assert xl.cashflow_duration(*BOND, 0.09, "modified") == pytest.approx(modified)
    assert xl.cashflow_duration(*BOND, 0.09) == pytest.approx(1.09 * modified)
    assert xl.cashflow_convexity(*BOND, 0.09) == pytest.approx((up + down - 2 * level) / 1e-8 / level)


def test_the_series_converges_to_the_price():
    assert xl.cashflow_pv_estimate(*BOND, 0.09, 0.2, 50) == pytest.approx(price(0.2), rel=1e-13)


@pytest.mark.parametrize("new", [-0.3, 0, 0.065, 0.12, 0.8, 50])
def test_holding_to_the_breakeven_time_earns_the_original_yield(new):
    time = xl.cashflow_breakeven_time(*BOND, 0.09, new)
    assert price(new) * (1 + new) ** time == pytest.approx(price(0.09) * 1.09**time, rel=1e-12)


@pytest.mark.parametrize("change", [0, 1e-15, -1e-12])
def test_the_breakeven_time_tends_to_the_duration(change):
    duration = sum(t * a / 1.09**t for a, t in zip(*BOND, strict=True)) / price(0.09)
    assert xl.cashflow_breakeven_time(*BOND, 0.09, 0.09 + change) == pytest.approx(duration, rel=1e-11)


def test_a_curve_is_joined_by_lines_and_level_beyond_its_ends():
    value = xl.cashflow_pv_curve([100, 200, 300], [0.5, 2, 9], [1, 5], [0.02, 0.06], 0.01)
    assert value == pytest.approx(100 / math.sqrt(1.03) + 200 / 1.04**2 + 300 / 1.07**9)


def test_a_blank_drops_its_pair_and_a_past_payment_accumulates():
    assert xl.cashflow_pv([100, None, 50], [-1, 2, 0], 0.1) == pytest.approx(160)


@pytest.mark.parametrize(
    ("function", "arguments", "reason"),
    [
        (xl.cashflow_duration, ([-100, 110], [0, 1], 0.1), "is zero"),
        (xl.cashflow_breakeven_time, ([-100, 110], [0, 1], 0.05, 0.2), "changes sign"),
        (xl.cashflow_pv_curve, ([1], [1], [5, 1], [0.1, 0.1]), "from 5 to 1"),
        (xl.cashflow_pv_curve, ([1], [1], [1], [0.1], -2), "spread"),
        (xl.cashflow_pv_estimate, (*BOND, 0.1, 0.2, 1e9), "order"),
        (xl.cashflow_pv, ([100], [46_000], 0.05), "not a date"),
        (xl.cashflow_duration, ([100], [2027], 0.05), "calendar year"),
        (xl.cashflow_pv_curve, ([100], [1], [2027], [0.05]), "calendar year"),
    ],
)
def test_refusals(function, arguments, reason):
    with refused("#NUM!", reason):
        function(*arguments)
