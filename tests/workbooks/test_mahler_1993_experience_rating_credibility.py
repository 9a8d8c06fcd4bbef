import numpy as np
import pytest

from tests.credibility.reference import split_credibility, split_variances
from tests.workbooks.support import overall_check, refreshed

NAME = "1993-mahler-experience-rating-credibility"
PARTS = ("primary", "excess", "covariance")


def scenario(sizes, bands, risks, years, claims, expected):
    random = np.random.default_rng(risks)
    yearly = random.uniform(4e4, 6e4, (risks, years))
    quality = random.gamma(8, 1 / 8, (risks, 1))
    moments = random.uniform(0.9, 1.1, (6, bands)) * [[0.04], [0.6], [0.1], [0.05], [2.5], [0.2]]
    names = [f"{level}_{part}" for level in ("between", "within") for part in PARTS]
    return dict(zip(names, moments, strict=True)) | {
        "state_reference_point": 2e6,
        "revised_d_ratio": 0.4,
        "expected_losses": np.geomspace(2000, 3e7, sizes),
        "small_risk_expected_losses": np.linspace(5000, 20_000, sizes),
        "study_size_bands": np.geomspace(1e4, 1e6, bands)[:, None] * [1, 1.3],
        "yearly_expected": yearly,
        "yearly_primary": yearly * quality * random.gamma(9, 0.04, yearly.shape),
        "yearly_excess": yearly * quality * random.gamma(3, 0.2, yearly.shape) * random.gamma(5, 0.2, (risks, 1)),
        "risk_expected_losses": expected,
        "risk_claims": random.lognormal(7, 2, claims),
    }


SCENARIOS = {"little data": scenario(2, 2, 40, 2, 0, 80_000), "the room full": scenario(30, 15, 500, 4, 300, 10_000)}


def plan(expected):
    """The primary and excess credibilities, by way of the unrounded credibility formulas."""
    ballast, excess_ballast = (
        expected * (j * expected + (i + k) * 2e6) / (expected + i * 2e6) - expected
        for i, j, k in ((0.0028, 1.1, 0.01028), (0.0204, 1.75, 0.8153))
    )
    ballast = np.round(np.maximum(ballast, 7500), -2)
    weight = np.round((expected + ballast) / (expected + np.maximum(excess_ballast, 150_000)), 2)
    return expected / (expected + ballast) * np.array([np.ones_like(weight), np.maximum(weight, 0.07)])


@pytest.mark.parametrize("label", SCENARIOS)
def test_the_tables_the_modification_and_the_estimates_follow_the_data(label):
    inputs = SCENARIOS[label]
    results = refreshed(NAME, inputs)
    assert results["overall_credibility"][:, 1] == pytest.approx([0.4, 0.6] @ plan(inputs["expected_losses"]))
    assert results["maximum_credit"][:, 2] == pytest.approx([0.2, 0.8] @ plan(inputs["small_risk_expected_losses"]))

    expected, claims = inputs["risk_expected_losses"], inputs["risk_claims"]
    actual = np.array([claims.clip(0, 5000).sum(), (claims.clip(5000, 50_000) - 5000).sum()])
    uncapped = 1 + plan(expected) @ (actual / expected - [0.4, 0.6])
    assert results["uncapped_modification"] == pytest.approx(uncapped)
    assert results["modification"] == pytest.approx(min(uncapped, 1.8))

    between, within = split_variances(*(inputs[f"yearly_{part}"] / inputs["yearly_expected"] for part in PARTS[:2]))
    found = [results[f"own_joint_{part}_credibility"] for part in PARTS[:2]]
    assert found == pytest.approx(split_credibility(between, within / 3))
    bands = zip(
        *(np.transpose([inputs[f"{level}_{part}"] for part in PARTS]) for level in ("between", "within")), strict=True
    )
    assert results["joint_excess_credibility"] == pytest.approx([split_credibility(*band)[1] for band in bands])


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"mod_cap_upper_bounds": [5000, 15_000, 10_000]}, "above the one before"),
        ({"primary_constants": [0.0028, 0.9, 0.01]}, "J must be 1 or more"),
        ({"yearly_excess": [[0, 0]] * 150}, "a year lacks"),
    ],
)
def test_bad_data_fails_the_check(inputs, message):
    assert message in overall_check(NAME, inputs)
