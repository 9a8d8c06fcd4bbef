import numpy as np
import pytest

from tests.workbooks.support import overall_check, refreshed

NAME = "1993-feldblum-risk-loads-reply"


def accounts(count):
    random = np.random.default_rng(count)
    return {
        "portfolio_sd": 2e6,
        "surplus_multiple": 2.5,
        "surplus_cost": 0.06,
        "account_name": [f"Account {number}" for number in range(count)],
        "account_loss": random.uniform(1e4, 1e5, count),
        "account_sd": random.uniform(1e4, 3e6, count),
        "account_correlation": np.where(np.arange(count) % 2, random.uniform(-1, 1, count), np.nan),
        "risk_means": [30, 70],
        "risk_variances": [400, 1200],
        "portfolio_sizes": [1, 24],
    }


SCENARIOS = {"two accounts": accounts(2), "the room full": accounts(500)}


@pytest.mark.parametrize("label", SCENARIOS)
def test_loads_and_the_exhibit_follow_the_data(label):
    inputs = SCENARIOS[label]
    results = refreshed(NAME, inputs)
    sd, correlation = inputs["account_sd"], np.nan_to_num(inputs["account_correlation"])
    added = np.sqrt(4e12 + sd**2 + 4e6 * correlation * sd) - 2e6
    assert results["load_ratio"] == pytest.approx(0.15 * added / inputs["account_loss"])
    assert results["exhibit_1_expected_losses"].tolist() == [[30, 60, 100], [720, 750, 790]]
    expected = np.sqrt([[800, 1600], [10_000, 10_800]]) - np.sqrt([[400], [9600]])
    assert results["exhibit_1_marginal_std_dev"] == pytest.approx(expected)


def test_an_account_with_no_standard_deviation_fails_the_check():
    assert "half filled" in overall_check(NAME, SCENARIOS["two accounts"] | {"account_sd": [5000]})
