import numpy as np
import pytest

from tests.workbooks.support import overall_check, refreshed

NAME = "1993-feldblum-property-exposure-rating"
RATIOS = np.linspace(0, 1.2, 150)
SHARES = np.sqrt(RATIOS / 1.2)


def profile(bands, layers, **others):
    random = np.random.default_rng(bands)
    return others | {
        "insured_value": random.uniform(1e5, 5e6, bands).round(),
        "premium": random.uniform(1e5, 1e6, bands).round(),
        "loss_ratio": random.uniform(0.4, 0.8, bands),
        "limit": 2e5 * 2 ** np.arange(layers),
        "attachment": 2e5 * 2 ** np.arange(layers),
        "reinsurer_loss_ratio": np.full(layers, 0.7),
    }


SCENARIOS = {
    "one band on a curve": profile(
        1, 1, curve="mbbefd(b=4, g=25)", deductible=None, scale_ratio=None, scale_share=None
    ),
    "the room full on a scale": profile(
        100, 4, basis="scale", deductible=np.full(100, 5000), scale_ratio=RATIOS, scale_share=SHARES
    ),
}


@pytest.mark.parametrize("label", SCENARIOS)
def test_rates_follow_the_profile(label):
    inputs = SCENARIOS[label]
    results = refreshed(NAME, inputs)

    def below(amount):
        if "curve" in inputs:
            return np.log((96 - 99 * 4 ** np.minimum(amount / inputs["insured_value"], 1)) / -3) / np.log(100)
        return np.interp((amount + 5000) / inputs["insured_value"], RATIOS, SHARES)

    expected = inputs["premium"] * inputs["loss_ratio"]
    losses = [expected @ ((below(2 * start) - below(start)) / (1 - below(0))) for start in inputs["attachment"]]
    assert results["premium_rate"] == pytest.approx(np.array(losses) / 0.7 / inputs["premium"].sum())
    assert results["slope_rises"] == 0


def test_a_scale_that_is_not_concave_is_pointed_out():
    assert refreshed(NAME, {"scale_ratio": [0.1, 0.5, 1], "scale_share": [0.5, 0.6, 1]})["slope_rises"] == 1


def test_a_scale_that_stops_short_fails_the_check():
    assert "ends at a share" in overall_check(NAME, {"basis": "scale", "scale_ratio": [0.5], "scale_share": [0.8]})
