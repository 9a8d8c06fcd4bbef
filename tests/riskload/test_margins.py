import math

import numpy as np
import pytest

import xlcasact as xl
from tests.support import case, refused


def test_feldblums_exhibit_1():
    printed = case("1993-feldblum-risk-loads-reply")["figures"]["exhibit_1_marginal_std_dev"]["printed"]
    added = xl.riskload_marginal_sd(np.sqrt([[99e6, 999e6]]), np.sqrt([[990e9], [495e9]]))
    assert added == pytest.approx(np.array(printed), abs=0.01)


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [((3, 4), 1), ((3, 4, 1), 3), ((3, 4, -1), -3), ((9, 4, -1), 1), ((3, 5, 0.5), 2), ((0, 0), 0), ((3, 0), 3),
     ((1, 1e12), 5e-13), ((3e200, 4e200), 1e200)],
)  # fmt: skip
def test_marginal_standard_deviations(arguments, expected):
    assert xl.riskload_marginal_sd(*arguments) == pytest.approx(expected, rel=1e-14, abs=0)


def test_a_correlation_above_one():
    with refused("#NUM!", "correlation is 1.2"):
        xl.riskload_marginal_sd(1, 1, 1.2)


@pytest.mark.parametrize(
    ("ratio", "dist", "expected"),
    [
        (0.003, "exponential(mean=2e9)", -2e9 * math.log(0.003)),
        (0.003, "pareto(shape=1.5, scale=1)", 0.003**-2 - 1),
        (0.1, [[0, 0.9], [100, 0.08], [200, 0.02]], 140),
        (0.02, "table(50: 1)", 49),
        (1, "gamma(shape=2, scale=5)", 0),
        (0.25, "uniform(low=-10, high=30)", 30 - math.sqrt(200)),
    ],
)
def test_assets_for_a_deficit_ratio(ratio, dist, expected):
    assert xl.riskload_deficit_assets(ratio, dist) == pytest.approx(expected, rel=1e-12, abs=1e-12)


def test_philbricks_asset_factor():
    assert xl.riskload_deficit_assets(0.003, "lognormal(mean=1, cv=0.12848)") == pytest.approx(1.233475, abs=1.4e-5)


@pytest.mark.parametrize(
    ("ratio", "dist", "reason"),
    [
        (3, "exponential(mean=1)", "at most 1"),
        (0.01, "pareto(shape=1, scale=1)", "infinite"),
        (0.01, "pareto(shape=1.001, scale=1)", "no assets meet it"),
        (0.01, "normal(mean=-1, sd=1)", "mean of -1"),
        (0.01, "table(1: 0.5, 2: 0.4)", "nothing is known"),
        (1e-14, "compound(geometric(prob=0.2), exponential(mean=10))", "too small to calculate"),
    ],
)
def test_targets_that_cannot_be_met(ratio, dist, reason):
    with refused("#NUM!", reason):
        xl.riskload_deficit_assets(ratio, dist)


def test_philbricks_opening_margins():
    opening = xl.riskload_runoff_margin([300, 200, 100], 1.233475, 0.06, 0.15)[0]
    assert opening == pytest.approx([561.09, 131.00, 16.14, 114.87], abs=0.006)


@pytest.mark.parametrize("timing", [0, 0.3, 1])
def test_investors_earn_their_return_in_every_year(timing):
    payments, factors = np.array([50, 0, 300, -20, 90.0]), np.array([1.2, 1.25, 1.3, 1.5, 2])
    loss, _, narrow, surplus = xl.riskload_runoff_margin(payments, factors, 0.04, 0.12, timing).T
    assets_at_year_end = factors * loss * 1.04 - payments * 1.04 ** (1 - timing)
    owed_to_policyholders = np.append((loss + narrow)[1:], 0)
    assert assets_at_year_end - owed_to_policyholders == pytest.approx(1.12 * surplus)


def test_a_gap_in_the_payments_is_refused():
    with refused("#VALUE!", "blank at position 2"):
        xl.riskload_runoff_margin([300, None, 100], 1.2, 0.06, 0.15)
