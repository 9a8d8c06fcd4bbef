import numpy as np
import pytest
from scipy import stats

from tests.workbooks.support import overall_check, refreshed

NAME = "1997-dean-credibility-introduction"


def experience(years, states):
    random = np.random.default_rng(years)
    return {
        "state_year": np.arange(2001, 2001 + years),
        "state_name": list("ABCDEF")[:states],
        "earned_premium": random.uniform(50, 150, (years, states)) * 3.0 ** np.arange(states),
        "loss_ratios": random.uniform(0.2, 1.3, (years, states)),
        "exposure_year": np.arange(2001, 2001 + years),
        "insured_trucks": random.integers(100, 900, years),
        "incurred_losses": random.integers(0, 10**6, years),
        "permissible_loss_ratio": 0.68,
        "full_credibility_premium": 90_000,
        "loss_ratio_trend": 0.04,
        "loss_ratio_places": 3,
        "probability": 0.95,
        "error_margin": 0.06,
        "severity_cv": 2,
        "variance_to_mean": 1.3,
    }


SCENARIOS = {"one state": experience(2, 1), "the room full": experience(20, 6)}


@pytest.mark.parametrize("label", SCENARIOS)
def test_the_indication_and_the_standard_follow_the_data(label):
    inputs = SCENARIOS[label]
    results = refreshed(NAME, inputs)
    ratio = np.average(inputs["loss_ratios"], weights=inputs["earned_premium"], axis=0)
    z = np.minimum(np.sqrt(inputs["earned_premium"].sum(axis=0) / 90_000), 1)
    assert results["exact_indication"] == pytest.approx(z * (ratio / 0.68 - 1) + (1 - z) * 0.04)
    assert results["weighted_indication"] == pytest.approx(z * (ratio.round(3) / 0.68 - 1) + (1 - z) * 0.04)
    assert results["pure_premium"] == pytest.approx(inputs["incurred_losses"] / inputs["insured_trucks"])
    assert results["indicated_standard"] == pytest.approx((stats.norm.ppf(0.975) / 0.06) ** 2 * 5.3)


def test_a_premium_with_no_loss_ratio_fails_the_check():
    assert "has no loss ratio" in overall_check(NAME, {"loss_ratios": [[0.5]] * 5})


def test_a_standard_for_severity_alone():
    results = refreshed(NAME, {"variance_to_mean": 0, "severity_cv": 3})
    assert results["indicated_standard"] == pytest.approx((stats.norm.ppf(0.95) * 3 / 0.1) ** 2)
