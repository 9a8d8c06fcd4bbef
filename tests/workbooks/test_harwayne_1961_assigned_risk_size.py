import numpy as np
import pytest
from scipy import stats

from tests.workbooks.support import overall_check, refreshed

NAME = "1961-harwayne-assigned-risk-size"
BASIS = {"at_fault_share": 0.65, "experience_years": 5, "variance_to_mean": 1.6, "frequency_decimals": 3}


def region(name, classes):
    random = np.random.default_rng(classes)
    return {
        f"{name}_class": range(1, classes + 1),
        f"{name}_frequency": random.uniform(0.01, 0.3, classes),
        f"{name}_voluntary_share": random.uniform(0.4, 1, classes),
    }


SCENARIOS = {
    "one region": BASIS | region("city", 2) | region("upstate", 0),
    "the room full": BASIS | region("city", 20) | region("upstate", 20),
}


@pytest.mark.parametrize(("label", "name"), [("one region", "city"), ("the room full", "upstate")])
def test_table_a_follows_the_data(label, name):
    inputs = SCENARIOS[label]
    results = refreshed(NAME, inputs)
    at_fault, voluntary = 0.65 * inputs[f"{name}_frequency"], inputs[f"{name}_voluntary_share"]
    mean = 5 * at_fault.round(3)
    assert results[f"{name}_ratio"] == pytest.approx(voluntary / stats.poisson.pmf(0, mean))
    assert results[f"{name}_exact_ratio"] == pytest.approx(voluntary / stats.poisson.pmf(0, 5 * at_fault))
    assert results[f"{name}_mixed_fault_free"] == pytest.approx(stats.nbinom.pmf(0, mean / 0.6, 1 / 1.6))
    assert results[f"{name}_expected_residual"] == pytest.approx(stats.poisson.sf(0, 5 * at_fault))
    assert results[f"{name}_residual_ratio"] == pytest.approx((1 - voluntary) / stats.poisson.sf(0, 5 * at_fault))


def test_a_short_column_in_the_second_region_fails_the_check():
    assert "half filled" in overall_check(NAME, {"upstate_frequency": [0.05]})


def test_claims_for_each_hundred_risks_fail_the_check():
    assert "at most 1" in overall_check(NAME, {"city_frequency": [4.5] * 7})
