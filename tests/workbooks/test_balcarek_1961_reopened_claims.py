import numpy as np
import pytest

from tests.workbooks.support import overall_check, refreshed

NAME = "1961-balcarek-reopened-claims"


def history(years, lags, recent, **changes):
    """Rates on the curve 0.01 / t^2, but for a swing in the first year that averages to nothing."""
    rates = np.tile(0.01 / np.arange(1.0, lags + 1) ** 2, (years, 1))
    rates[:, 0] += 0.002 * (-1) ** np.arange(years)
    return {
        "closing_year": 1990 + np.arange(years),
        "reopening_rate": [row[: years - n] for n, row in enumerate(rates.tolist())],
        "unemployment_rate": np.random.default_rng(1).uniform(0.03, 0.1, years),
        "correlation_start_year": 1996,
        "recent_year": 2000 + np.arange(recent),
        "closed_claims": 1000 + 100 * np.arange(recent),
        "average_paid": 900 + 20 * np.arange(recent),
        "selected_cost_ratio": 3,
    } | changes


SCENARIOS = {
    "few years, no unemployment": history(
        4,
        3,
        3,
        unemployment_rate=None,
        paid_per_closed_claim=None,
        cost_per_reopened_claim=None,
        probability_basis="observed",
    ),
    "the room full": history(30, 12, 24),
}


@pytest.mark.parametrize("label", SCENARIOS)
def test_the_reserve_follows_the_data(label):
    inputs = SCENARIOS[label]
    results, lags = refreshed(NAME, inputs), len(inputs["reopening_rate"][0])
    assert [results["curve_coefficient"], results["curve_exponent"]] == pytest.approx([0.01, 2])
    ahead = [sum(0.01 / t**2 for t in range(ago + 1, lags + 1)) for ago in range(len(inputs["recent_year"]))][::-1]
    assert results["reserve"] == pytest.approx(3 * inputs["closed_claims"] * inputs["average_paid"] * ahead)


def test_the_later_correlation_starts_with_its_year_of_reopening():
    inputs = SCENARIOS["the room full"]
    first_year = [row[0] for row in inputs["reopening_rate"]]
    expected = [np.corrcoef(first_year[skip:], inputs["unemployment_rate"][skip:])[0, 1] for skip in (0, 5)]
    assert refreshed(NAME, inputs)["unemployment_correlation"] == pytest.approx(expected)


def test_years_out_of_order_fail_the_check():
    assert "one more than the year above" in overall_check(NAME, {"recent_year": range(1959, 1951, -1)})


def test_too_few_years_of_closings_fail_the_check():
    assert "as many years of closings" in overall_check(NAME, history(6, 4, 3))
