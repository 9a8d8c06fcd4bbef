import numpy as np
import pytest

from tests.credibility.reference import capped_relativities, holdout_errors
from tests.workbooks.support import overall_check, refreshed

NAME = "1989-mahler-practical-credibility"
FORMULAS = [
    lambda e, f: np.minimum(1, (e / f) ** (2 / 3)),
    lambda e, f: np.minimum(1, np.sqrt(e / f)),
    lambda e, k: e / (e + k),
    lambda e, k: (e + 30) / (e + k + 30),
    lambda e, k: e / (1.25 * e + k),
    lambda e, k: (e + 30) / (1.25 * e + k + 30),
]


def classes(count, **selection):
    random = np.random.default_rng(count)
    volume, current = random.lognormal(6, 1, count), random.uniform(0.6, 1.6, count)
    true = current * random.lognormal(0, 0.2, count)
    observed, later = true * random.lognormal(0, 1, (2, count)) ** (4 / np.sqrt(volume))
    return selection | {
        "class_name": np.arange(count),
        "class_volume": volume,
        "observed_relativity": observed,
        "current_relativity": current,
        "later_relativity": later,
        "class_weight": volume / current,
        "formula_i": [0, 0, 0, 30, 0, 30],
        "max_increase": 0.1,
        "max_decrease": 0.15,
        "credibility_power": 0.5,
        "medical_expected_losses": np.linspace(0, 2e6, min(count, 15)),
    }


SCENARIOS = {
    "a few classes": classes(12, selected_formula=2, selected_constant=900),
    "the room full": classes(600, selected_formula=6),
}
FOLLOWED = list(SCENARIOS)
SCENARIOS["experience that misleads"] = {
    "class_name": [1, 2, 3],
    "class_volume": [1e5, 2e6, 4e5],
    "observed_relativity": [1.4, 0.7, 1.0],
    "current_relativity": [1.2, 0.9, 0.8],
    "later_relativity": [1.1, 1.0, 0.7],
    "class_weight": [1, 20, 4],
}


@pytest.mark.parametrize("label", FOLLOWED)
def test_the_choice_and_the_estimates_follow_the_data(label):
    inputs = SCENARIOS[label]
    results = refreshed(NAME, inputs)
    volume, weights = inputs["class_volume"], inputs["class_weight"]
    observed, current, later = (inputs[f"{which}_relativity"] for which in ("observed", "current", "later"))
    trials = np.geomspace(0.01, 1e6, 2000)[:, None]
    least = [holdout_errors(z(volume, trials), observed, current, later, weights).min() for z in FORMULAS]
    assert results["best_error"] == pytest.approx(least, rel=1e-3)
    assert results["current_error"] == pytest.approx(np.average((current - later) ** 2, weights=weights))

    chosen = inputs["selected_formula"] - 1
    z = FORMULAS[chosen](volume, inputs.get("selected_constant", results["best_constant"][chosen]))
    expected = capped_relativities(z * observed + (1 - z) * current, weights, current, 0.1, 0.15)
    assert results["new_relativity"] == pytest.approx(expected)
    sizes = inputs["medical_expected_losses"][:, None]
    assert results["medical_credibility"] == pytest.approx(np.minimum(np.sqrt(sizes / [1_008_000, 800_000]), 1))


def test_experience_that_misleads_gets_no_credibility():
    results = refreshed(NAME, SCENARIOS["experience that misleads"])
    assert results["best_error"] == pytest.approx([0.01] * 6)
    assert list(results["class_credibility"]) == [0, 0, 0]
    assert results["new_relativity"] == pytest.approx([1.2, 0.9, 0.8])


def test_a_power_given_to_buhlmanns_formula_fails_the_check():
    assert "a power of 0.5" in overall_check(NAME, {"formula_method": ["buhlmann"] * 6})
