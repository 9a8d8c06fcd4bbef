import numpy as np
import pytest

from tests.support import case_inputs
from tests.workbooks.support import overall_check, refreshed

NAME = "1961-bailey-experience-rating"
PAPER = case_inputs(NAME)


def scenario(sizes, samples, claims):
    grid = np.geomspace(20, 2e5, sizes)
    return {
        "loss_size_grid": grid,
        "claim_survival": np.append(1, (300 / (300 + grid[:-1])) ** 1.4),
        "sample_loss_sizes": np.geomspace(7, 3e5, samples),
        "expected_claims": [0.5, 5, 40, 600],
        "credibility_k": 3,
        "wc_accident_limit": 20_000,
        "risk_expected_losses": 50_000,
        "risk_claims": np.random.default_rng(1).lognormal(6, 2, claims),
    }


SCENARIOS = {"a few sizes and no claims": scenario(6, 3, 0), "the room full": scenario(300, 10, 200)}


def multi_split(losses, expected):
    primary = np.where(losses > 750, np.round(3750 * losses / (losses + 3000)), losses)
    weight = np.clip((expected - 10_000) / 280_000, 0, 1)
    return expected / (expected + (1 - weight) * 7500) * (weight * losses + (1 - weight) * primary)


@pytest.mark.parametrize("label", SCENARIOS)
def test_the_standard_the_plans_and_the_rating_follow_the_data(label):
    inputs = SCENARIOS[label]
    results = refreshed(NAME, inputs)
    grid, survival, samples = inputs["loss_size_grid"], inputs["claim_survival"], inputs["sample_loss_sizes"]
    share = -np.diff(survival, append=0)

    def standard(losses, claims):
        values = np.cumsum(np.diff(grid, prepend=0) * claims * survival / (claims * survival + 3))
        return np.interp(losses, np.append(0, grid), np.append(0, values))

    def plans(losses, risk, accident_limit):
        terms = [PAPER[f"compare_{term}"][risk] for term in ("wc_expected", "full_limit", "pa_credibility", "pa_limit")]
        return np.vstack(
            [
                [multi_split(losses.clip(0, accident_limit), expected), losses.clip(0, full), z * losses.clip(0, limit)]
                for expected, full, z, limit in zip(*terms, strict=True)
            ]
        )

    for risk, claims in enumerate(inputs["expected_claims"]):
        assert results["primary_loss"][:, risk] == pytest.approx(standard(samples, claims))
        assert results[f"comparison_{risk + 1}_addition"] == pytest.approx(plans(samples, risk, 20_000).T)
        assert results["comparison_average"][risk] == pytest.approx(plans(grid, risk, None) @ share)
        errors = np.abs(plans(grid, risk, 20_000) - standard(grid, claims)) @ share
        assert results["limited_error"][risk] == pytest.approx(errors[::3])
        assert results["comparison_average_error"][risk, [1, 2, 4, 5]] == pytest.approx(errors[[1, 2, 4, 5]])

    losses, claims = inputs["risk_claims"], 50_000 / (share @ grid)
    assert results["risk_mod"] == pytest.approx(
        1 + (losses.clip(0, 12_500).sum() - claims * share @ grid.clip(0, 12_500)) / 50_000
    )
    deviation = standard(losses, claims).sum() - claims * share @ standard(grid, claims)
    assert results["standard_mod"] == pytest.approx(1 + deviation / 50_000)


def test_sizes_out_of_order_fail_the_check():
    assert "above the one before" in overall_check(
        NAME, {"loss_size_grid": [10, 500, 100], "claim_survival": [1, 0.5, 0.1]}
    )
