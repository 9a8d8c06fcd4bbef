import numpy as np
import pytest
from scipy import stats

from tests.workbooks.support import overall_check, refreshed

NAME = "1986-philbrick-development-pattern-conversion"
STEPS = 40


def pattern(ages, lag, written, spreads):
    """The midpoint rule, in steps of a fortieth of a month."""
    weights = np.repeat(written, STEPS)
    for months in spreads:
        weights = np.convolve(weights, np.ones(months * STEPS))
    times = (np.arange(len(weights)) + (1 + len(spreads)) / 2) / STEPS
    return lag.cdf(ages[:, None] - times) @ weights / weights.sum()


LAGS = {"a quarter from a few ages": stats.gamma(1.5, scale=14), "the room full": stats.fisk(1.3, scale=20)}
FEW, MANY = np.array([12, 24, 36, 60]), np.arange(6, 241, 6)
SCENARIOS = {
    "a quarter from a few ages": {
        "lag_family": "gamma",
        "given_ages_in_months": FEW,
        "given_accident_year_factors": 1 / pattern(FEW, LAGS["a quarter from a few ages"], [1] * 12, []),
        "ages_in_months": [3, 6, 30],
        "new_term": 6,
        "new_written": [2, 1, 1],
    },
    "the room full": {
        "given_basis": "policy",
        "lag_family": "loglogistic",
        "given_term": 6,
        "given_written": np.arange(1, 13),
        "given_ages_in_months": MANY,
        "given_accident_year_factors": 1 / pattern(MANY, LAGS["the room full"], np.arange(1, 13), [6]),
        "ages_in_months": np.arange(3, 181, 3),
        "new_term": 12,
        "new_written": [1] * 12,
    },
}


@pytest.mark.parametrize("label", SCENARIOS)
def test_each_pattern_is_that_of_the_lag_behind_the_given_one(label):
    inputs = SCENARIOS[label]
    results, ages, term = refreshed(NAME, inputs), np.array(inputs["ages_in_months"]), inputs["new_term"]
    for basis, spreads in {"accident": [], "policy": [term], "underwriting": [12, term]}.items():
        expected = pattern(ages, LAGS[label], inputs["new_written"], spreads)
        assert results[f"{basis}_factor"] == pytest.approx(1 / expected, rel=2e-4)


def test_a_pattern_that_the_family_cannot_follow_fails_the_check():
    factors = [4, 1.2, 0.9, 0.95, 1, 1, 1, 1]
    assert "misses the given pattern" in overall_check(NAME, {"given_accident_year_factors": factors})


def test_an_age_before_any_exposure_has_no_factor():
    factors = refreshed(NAME, {"new_written": [0] * 6 + [1] * 6, "ages_in_months": [3, 600]})["policy_factor"]
    assert factors == pytest.approx([np.nan, 1], nan_ok=True)
