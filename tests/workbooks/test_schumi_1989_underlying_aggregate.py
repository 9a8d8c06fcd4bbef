import numpy as np
import pytest
from scipy import stats

from tests.workbooks.support import overall_check, refreshed

NAME = "1989-schumi-underlying-aggregate"


def scenario(mean, variance, severity, retention, aggregate):
    return {
        "claim_count_mean": mean,
        "claim_count_variance": variance,
        "loss_unit": 2500,
        "primary_points": retention,
        "aggregate_points": aggregate,
        "severity_probabilities": np.divide(severity, np.sum(severity)),
    }


SCENARIOS = {
    "a Poisson and a short severity": scenario(3, 3, [5, 3, 0, 1, 1], 2, 5),
    "no claim above the retention": scenario(4, 6, [5, 3, 2], 3, 6),
    "claims of no size": scenario(8, 14, [5, 3, 1, 1], 2, 3)
    | {"zero_probability": 0.5, "severity_probabilities": [0.25, 0.15, 0.05, 0.05]},
    "the room full": scenario(12, 20, np.arange(1, 401) ** -2.2, 10, 30),
}


def payments(inputs):
    """The chance of each payment, from the joint transform of the retained and the excess total."""
    mean, variance, retention = inputs["claim_count_mean"], inputs["claim_count_variance"], inputs["primary_points"]
    sizes = np.arange(1, len(inputs["severity_probabilities"]) + 1)
    claim = np.zeros((256, 8 * len(sizes) + 64))
    claim[np.minimum(sizes, retention), np.maximum(sizes - retention, 0)] = inputs["severity_probabilities"]
    claim[0, 0] = inputs.get("zero_probability", 0)
    less_one, odds = np.fft.rfft2(claim) - 1, variance / mean - 1
    joint = np.fft.irfft2((1 - odds * less_one) ** (-mean / odds) if odds else np.exp(mean * less_one))
    retained, excess = np.indices(joint.shape)
    return np.bincount((excess + np.maximum(retained - inputs["aggregate_points"], 0)).ravel(), joint.ravel())


@pytest.mark.parametrize("label", SCENARIOS)
def test_the_cover_follows_the_inputs(label):
    results, chances = refreshed(NAME, SCENARIOS[label]), payments(SCENARIOS[label])
    amounts = 2500 * np.arange(len(chances))
    mean = amounts @ chances
    assert results["cover_mean"] == pytest.approx(mean)
    assert results["cover_sd"] == pytest.approx(np.sqrt((amounts - mean) ** 2 @ chances))
    assert results["no_payment"] == pytest.approx(chances[0])
    assert results["value_at_risk"] == pytest.approx(
        amounts[np.searchsorted(np.cumsum(chances), results["risk_level"])]
    )
    ratios = np.maximum(amounts - results["cover_amount"][:, None], 0) @ chances / mean
    assert results["cover_excess_ratio"] == pytest.approx(ratios, abs=1e-7)
    assert (results["traced"] == "yes") == (label in ("a Poisson and a short severity", "claims of no size"))


def test_the_trace_agrees_but_for_its_stopping():
    inputs = SCENARIOS["a Poisson and a short severity"]
    results = refreshed(NAME, inputs)
    assert results["step_probability"] == pytest.approx(stats.poisson.pmf([0, 5], 0.6))
    assert results["running_probabilities"][:, 1] == pytest.approx(payments(inputs)[:10], rel=2e-4)
    ground_up = payments(inputs | {"aggregate_points": 0})[results["direct_points"].astype(int)]
    assert results["conditional_probability"] == pytest.approx(ground_up, abs=5e-5)


@pytest.mark.parametrize(
    ("inputs", "message"),
    [({"claim_count_variance": 9}, "at least its mean"), ({"severity_probabilities": [0.5, 0.4]}, "must add to 1")],
)
def test_bad_inputs_fail_the_check(inputs, message):
    assert message in overall_check(NAME, inputs)
