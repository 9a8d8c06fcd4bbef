import numpy as np
import pytest

from tests.workbooks.support import overall_check, refreshed

NAME = "1961-otteson-reinsurance-seminar"


def record(years, claims):
    random = np.random.default_rng(years)
    premium = random.uniform(1, 2, years).round(2) * 1e8
    return {
        "record_year": 2001 + np.arange(years),
        "record_premium": premium,
        "record_losses": premium * random.uniform(0.5, 1, years),
        "claim_year": 2001 + random.integers(0, years, claims),
        "claim_amount": random.lognormal(12, 0.8, claims).round(),
        "limit": 300_000,
        "attachment": 150_000,
        "stop_attachment": 0.6,
    }


SCENARIOS = {"three years": record(3, 4), "the room full": record(20, 2000)}


@pytest.mark.parametrize("label", SCENARIOS)
def test_burning_costs_follow_the_record(label):
    inputs = SCENARIOS[label]
    results = refreshed(NAME, inputs)
    years, premium, losses, claims = (
        inputs[n] for n in ("record_year", "record_premium", "record_losses", "claim_amount")
    )
    layer = np.clip(claims - 150_000, 0, 300_000)
    assert results["layer_losses"] == pytest.approx([layer[inputs["claim_year"] == year].sum() for year in years])
    limited = losses.sum() - claims.sum() + np.minimum(claims, 100_000).sum()
    assert results["burning_rate_on_losses"] == pytest.approx(layer.sum() / limited)

    ratios = losses / premium
    trend = np.polyval(np.polyfit(years, ratios, 1), years)
    charges = {
        "stop_loss_ratio": np.clip(ratios - 0.6, 0, 0.2),
        "level_charge": np.maximum(ratios - losses.sum() / premium.sum(), 0),
        "trend_charge": np.maximum(ratios - trend, 0),
    }
    for name, charge in charges.items():
        assert results[f"{name}_total"] == pytest.approx(np.average(charge, weights=premium))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"claim_year": [2001, 2002, 2003, 1999]}, "not on Years"),
        ({"record_year": [2001, 2002, 2002]}, "listed twice"),
        ({"claim_amount": [9e9, 1, 1, 1]}, "more than its losses"),
    ],
)
def test_a_record_that_does_not_add_up_fails_the_check(change, message):
    assert message in overall_check(NAME, SCENARIOS["three years"] | change)
