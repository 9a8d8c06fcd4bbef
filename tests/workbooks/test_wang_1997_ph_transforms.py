import math

import numpy as np
import pytest

from tests.workbooks.support import overall_check, refreshed

NAME = "1997-wang-ph-transforms"
MEAN = 4e5


def exponential_layer(attachment, limit, index, chance=1.0):
    return chance**index * MEAN / index * np.exp(-index * attachment / MEAN) * -np.expm1(-index * limit / MEAN)


def cover_price(losses, limit, attachment, index):
    """The largest of n years has the distorted weight (1 / n)^index, the largest two (2 / n)^index, and so on."""
    weights = np.diff((np.arange(len(losses) + 1) / len(losses)) ** index)
    return np.clip(np.sort(losses)[::-1] - attachment, 0, limit) @ weights


def scenario(layers, covers, years):
    attachments, cover_attachments = 1e5 * np.arange(1, layers + 1), 1e6 * np.arange(1, covers + 1)
    losses = 3e6 * np.random.default_rng(years).pareto(1.5, years) * (np.arange(years) % 2)
    return {
        "claim_probability": 0.3,
        "layer_other_severity": f"exponential(mean={MEAN})",
        "layer_limit": 1e5,
        "layer_index": 0.7,
        "layer_attachments": attachments,
        "layer_own_limits": [3e5],
        "layer_quotes": [exponential_layer(1e5, 3e5, 0.62, 0.3)],
        "deviation_attachments": attachments,
        "ilf_pareto_shape": 2,
        "ilf_index": 0.5,
        "policy_limits": attachments,
        "cover_limits": [1e6] * covers,
        "cover_attachments": cover_attachments,
        "cover_quotes": [cover_price(losses, 1e6, attachment, 0.9) for attachment in cover_attachments],
        "year_losses": losses,
        "years_simulated": years,
    }


SCENARIOS = {"one of each": scenario(1, 1, 20), "the room full": scenario(15, 10, 10_000)}


@pytest.mark.parametrize("label", SCENARIOS)
def test_layers_limits_and_covers_follow_the_inputs(label):
    inputs = SCENARIOS[label]
    results = refreshed(NAME, inputs)
    attachments = inputs["layer_attachments"]
    widths = np.where(attachments == 1e5, 3e5, 1e5)
    assert results["table_3_risk_adjusted_premium"] == pytest.approx(exponential_layer(attachments, widths, 0.7, 0.3))
    with_minimum = 0.98 * exponential_layer(attachments, widths, 0.85, 0.3) + 0.02 * widths
    assert results["table_5_mixture_premium"] == pytest.approx(with_minimum)
    assert results["quoted_index"] == pytest.approx([0.62])
    deviation = exponential_layer(attachments, 1e5, 0.5, 0.3) - exponential_layer(attachments, 1e5, 1, 0.3)
    assert results["example_8_right_tail_deviation"] == pytest.approx(deviation)
    assert results["table_4_ilf_with_load"] == pytest.approx(np.log1p(attachments / 5000) / math.log(21))

    loaded = np.array([cover_price(inputs["year_losses"], 1e6, start, 0.8) for start in inputs["cover_attachments"]])
    assert results["cover_premium"] == pytest.approx(0.99 * loaded + 1e4)
    assert results["cover_quoted_index"] == pytest.approx([0.9] * len(loaded))


def test_leaving_out_the_years_with_no_loss_fails_the_check():
    assert "year with no loss" in overall_check(NAME, {"year_losses": [9e6, 3e7]})
