import numpy as np
import pytest

from tests.workbooks.support import overall_check, refreshed

NAME = "1997-werland-earthquake-pricing"


def state(zones, choice):
    """Areas whose loss costs lie close to their zone's number."""
    random = np.random.default_rng(len(zones))
    values = random.uniform(1e5, 2e5, len(zones)).round()
    return {
        "zip_area": 90_000 + np.arange(len(zones)),
        "zip_insured_value": values,
        "zip_expected_loss": values * (zones + random.uniform(-0.1, 0.1, len(zones))),
        "zip_zone": zones if choice == "mine" else None,
        "zone_choice": choice,
        "suggested_zones": len(set(zones)),
        "round_steps": "no",
        "selected_cv": [0.4, 0.9, 1.5],
        "result_year": None,
        "underwriting_results": random.normal(0.1, 0.1, (30, 3)) if choice == "mine" else None,
    }


ZONES = {"a few areas, a zone unused": np.array([4, 1, 2, 4]), "the room full": np.arange(2000) % 15 + 1}
SCENARIOS = {label: state(ZONES[label], choice) for label, choice in zip(ZONES, ("mine", "suggested"), strict=True)}


@pytest.mark.parametrize("label", SCENARIOS)
def test_rates_follow_the_models_output(label):
    inputs, zones = SCENARIOS[label], ZONES[label]
    results = refreshed(NAME, inputs)
    values, losses = inputs["zip_insured_value"], inputs["zip_expected_loss"]
    reinsurance = (37_890_000 / 17_481_970 - 1) * 9_154_600 * 27_371_677 / 38_551_154
    profit = 0.05 / 0.65 / 1.3 * 1.5 / (0.801 * 0.4 + 0.194 * 0.9 + 0.005 * 1.5)
    rate = ((losses.sum() * 1.15 * 1.25 + reinsurance) / (values.sum() * 1.19) + 0.265) / (1 - 0.024 - profit)
    assert results["exhibit_1_indicated_rate"] == pytest.approx(rate)
    assert list(results["area_zone"]) == list(zones)
    for zone in set(zones):
        cost = losses[zones == zone].sum() / values[zones == zone].sum()
        assert results["exhibit_5_zone_rate"][zone - 1] == pytest.approx(rate * cost * values.sum() / losses.sum())


def test_an_area_without_a_zone_fails_the_check():
    assert "has no zone" in overall_check(NAME, {"zip_zone": [1] * 19})


def test_no_more_zones_are_suggested_than_there_are_loss_costs():
    areas = {"zip_insured_value": [5e5, 7e5, 9e5], "zip_expected_loss": [1e5, 7e5, 9e5], "zip_zone": [1, 1, 2]}
    assert list(refreshed(NAME, areas)["suggested_zone"]) == [1, 2, 2]
