import math

import numpy as np
import pytest
from scipy import optimize, special

from tests.support import case_inputs, refused
from xlcasact import dev_curve_fit, dev_pattern, dist_cdf

CURVES = {
    "weibull": lambda t, shape, scale: 1 - np.exp(-((t / scale) ** shape)),
    "loglogistic": lambda t, shape, scale: 1 / (1 + (scale / t) ** shape),
    "gamma": lambda t, shape, scale: special.gammainc(shape, t / scale),
}
AGES = np.arange(1.0, 13)


@pytest.mark.parametrize(
    ("year", "level", "scale", "error"), [(1975, 0.754, 2.24, 18.2), (1976, 0.702, 2.54, 18.2), (1980, 0.696, 3, 34.7)]
)
def test_clarkes_figures(year, level, scale, error):
    rows = case_inputs("1986-clarke-london-market-reserving")["loss_ratios"][4:]
    ratios, years = [row[year - 1971] for row in rows], np.arange(5, 59) / 4
    _, a, c, b, squared_error = dev_curve_fit(years, ratios, "weibull", years, 1.5)
    assert (a, b, c) == (pytest.approx(level, abs=5e-4), pytest.approx(scale, abs=0.01), 1.5)
    assert 1e4 * squared_error / sum(ratio is not None for ratio in ratios) == pytest.approx(error, abs=0.25)


@pytest.mark.parametrize("family", CURVES)
@pytest.mark.parametrize(
    ("ultimate", "shape", "scale", "unit"), [(3e9, 0.7, 2, 365), (1e-4, 3, 2.5, 1), (80, 1.4, 9, 12)]
)
def test_exact_data_give_back_their_curve_at_any_scale(family, ultimate, shape, scale, unit):
    amounts = ultimate * CURVES[family](AGES, shape, scale)
    text, *found, _ = dev_curve_fit(AGES * unit, amounts, family)
    assert found == pytest.approx([ultimate, shape, scale * unit], rel=1e-7)
    assert ultimate * dist_cdf(AGES * unit, text) == pytest.approx(amounts, rel=1e-7)


@pytest.mark.parametrize("family", CURVES)
def test_noisy_data_agree_with_a_search_that_starts_at_the_truth(family):
    def curve(t, ultimate, shape, scale):
        return ultimate * CURVES[family](t, shape, scale)

    amounts = curve(AGES, 500, 1.6, 3) + np.random.default_rng(1).normal(0, 12, len(AGES))
    expected = optimize.curve_fit(curve, AGES, amounts, [500, 1.6, 3], sigma=AGES**-0.5, ftol=1e-14)[0]
    _, *found, error = dev_curve_fit(AGES, amounts, family, AGES)
    assert found == pytest.approx(expected, rel=1e-5)
    assert error == pytest.approx(AGES @ (amounts - curve(AGES, *expected)) ** 2)


def test_with_shape_and_scale_held_one_point_gives_the_development_method():
    assert dev_curve_fit([2], [50], shape=1, scale=2)[1] == pytest.approx(50 / (1 - math.exp(-1)))


def test_a_point_with_no_weight_is_left_out():
    amounts = np.append(7 * CURVES["weibull"](AGES[:-1], 2, 4), 1e12)
    assert dev_curve_fit(AGES, amounts, weights=[1] * 11 + [0])[1] == pytest.approx(7)


def test_a_policy_year_pattern_gives_back_the_lag_behind_it():
    years = np.arange(2.0, 8)
    shares = 1 - np.exp(-0.5 * years) * (math.expm1(0.5) / 0.5) ** 2
    assert dev_curve_fit(12 * years, shares, "exponential", ultimate=1, basis="policy")[3] == pytest.approx(24)


def test_a_fit_inside_the_period_inverts_the_pattern():
    period = {"basis": "underwriting", "term_months": 6, "written": [5, 1, 1]}
    shares = dev_pattern(6 * AGES, "weibull(shape=0.6, scale=15)", **period)
    assert list(dev_curve_fit(6 * AGES, shares, **period)[1:4]) == pytest.approx([1, 0.6, 15], rel=1e-6)


@pytest.mark.parametrize("family", [*CURVES, "exponential"])
@pytest.mark.parametrize("amounts", [AGES**2, np.ones(12), 20 - AGES], ids=["accelerating", "level", "falling"])
def test_data_with_no_best_curve_are_refused(family, amounts):
    with refused("#NUM!", "did not converge"):
        dev_curve_fit(AGES, amounts, family)


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ({"ages": [0, 1, 1, 2], "cumulative": [0, 1, 2, 3]}, "at 2 ages above 0; this fit needs at least 3"),
        ({"ages": AGES, "cumulative": 0 * AGES}, "never above 0"),
        ({"ages": AGES, "cumulative": AGES, "family": "exponential", "shape": 2}, "always 1"),
        ({"ages": AGES, "cumulative": AGES, "term_months": 6}, "need a basis"),
    ],
)
def test_refusals(arguments, reason):
    with refused("#NUM!", reason):
        dev_curve_fit(**arguments)


def test_a_short_tail_is_fitted_although_the_nearest_starts_lie_on_a_plateau():
    ages, shares = np.array([12, 24, 36, 48]), 1 / np.array([1.12, 1.01, 1.002, 1])
    lags = ages[:, None] - np.arange(0.001, 12, 0.002)

    def pattern(_ages, shape, scale):
        return CURVES["weibull"](lags, shape, scale).mean(axis=1)

    expected = optimize.curve_fit(pattern, ages, shares, [0.5, 0.6])[0]
    assert list(dev_curve_fit(ages, shares, ultimate=1, basis="accident")[2:4]) == pytest.approx(expected, rel=1e-3)
