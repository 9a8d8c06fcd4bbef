import numpy as np
import pytest
from scipy import integrate, stats

import xlcasact as x
from tests.support import case, refused

SCALE = [0.75, 0.45, 0.65], [0.2, 0.4, 0.3]


def expectation(clause, shape, scale, bends):
    density = stats.gamma(shape, scale=scale).pdf
    return integrate.quad(lambda v: clause(v) * density(v), 0, 80 * scale, points=bends)[0]


def test_the_scale_bends_at_its_points_and_is_level_outside_them():
    assert x.treaty_sliding_commission([0, 0.55, 0.66, 2], *SCALE) == pytest.approx([0.4, 0.35, 0.29, 0.2])


def test_a_scale_needs_two_different_points():
    with refused("#NUM!", "at least two"):
        x.treaty_sliding_commission(0.6, [0.6], [0.3])
    with refused("#NUM!", "twice"):
        x.treaty_sliding_commission(0.6, [0.6, 0.6], [0.3, 0.2])


def test_expected_commission_of_a_loss_ratio_or_of_losses():
    def commission(ratio):
        return min(0.4, max(0.2, 0.3 + (0.65 - ratio) * (0.5 if ratio < 0.65 else 1)))

    expected = expectation(commission, 12, 0.05, SCALE[0])
    assert x.treaty_expected_commission("gamma(shape=12, scale=0.05)", *SCALE) == pytest.approx(expected)
    assert x.treaty_expected_commission("gamma(shape=12, scale=50)", *SCALE, 1000) == pytest.approx(expected)


def test_losses_are_not_taken_for_loss_ratios():
    with refused("#NUM!", "with their premium"):
        x.treaty_expected_commission("gamma(shape=12, scale=50)", *SCALE)


def test_powells_swing_rates():
    assert x.treaty_swing_rate([0, 600_000, 2e6], 1e7, 0.02, 0.03, 0.09) == pytest.approx([0.03, 0.08, 0.09])
    with refused("#NUM!", "above the maximum"):
        x.treaty_swing_rate(1, 10, 0, 0.09, 0.03)


@pytest.mark.parametrize("terms", [(0.02, 0.03, 0.09), (0.04, 0.03, 0.09), (0.1, 0.03, 0.09), (0, 0.05, np.inf)])
def test_expected_swing_rate(terms):
    margin, low, high = terms
    bends = [800 * (bound - margin) for bound in (low, high) if margin < bound < np.inf] or None
    expected = expectation(lambda losses: min(max(1.25 * losses / 1000 + margin, low), high), 2, 20, bends)
    assert x.treaty_expected_swing_rate("gamma(shape=2, scale=20)", 1000, *terms, 1.25) == pytest.approx(expected)


def test_an_unlimited_swing_on_an_infinite_mean_is_refused():
    with refused("#NUM!", "infinite"):
        x.treaty_expected_swing_rate("pareto(shape=0.9, scale=10)", 1000)


def test_powells_table_1():
    printed = case("1986-powell-treaty-accounting")["figures"]["table_1_ceded_premium"]["printed"]
    table = x.treaty_minimum_deposit([2000, 5000, 9000, 11000], 0.1, 1000, term_elapsed=[0.25, 0.5, 0.75, 1])
    assert table == pytest.approx(np.column_stack([printed, [0, 0, 150, 100]]))


def test_a_minimum_below_the_deposit_allows_a_refund():
    assert x.treaty_minimum_deposit(7000, 0.1, 1000, 800) == pytest.approx([700, 1000, 800, -200])
    outcomes = [[7000, 0.5], [9000, 0.25], [14000, 0.25]]
    assert x.treaty_expected_adjustment(outcomes, 0.1, 1000, [800, None]) == pytest.approx([-25, 100])
