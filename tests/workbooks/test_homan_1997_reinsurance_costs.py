import numpy as np
import pytest

from tests.workbooks.support import overall_check, refreshed

NAME = "1997-homan-reinsurance-costs"


def filing(states, reviewed, years, limit):
    random = np.random.default_rng(years)
    non_wind = random.uniform(1e7, 2e7, years).round()
    names = [f"State {number}" for number in range(states)]
    return {
        "states": names,
        "subject_premium": random.uniform(1e7, 3e7, states).round(),
        "expected_treaty_loss": random.uniform(0, 1e6, states).round(),
        "treaty_premium": states * 1.4e6,
        "years": 2025 - np.arange(years),
        "wind_losses": (non_wind * np.append([3, 0.9], random.lognormal(-2, 0.7, years - 2))).round(),
        "non_wind_losses": non_wind,
        "treaty_threshold": 8e6,
        "treaty_limit": limit,
        "modeled_event_loss": 3e7,
        "median_rule": "ordinary",
        "review_states": names[::-1][:reviewed],
        "indicated_state": names[-reviewed],
        "building_average_amount": np.full(reviewed, 3e5),
        "replacement_cost_share": np.full(reviewed, 0.5),
        "building_value_share": np.full(reviewed, 0.97),
        "building_premium_share": np.full(reviewed, 0.9),
        "current_expense_ratio": np.linspace([0.25, 0.3], [0.3, 0.35], reviewed),
    }


SCENARIOS = {"a small filing": filing(2, 1, 6, None), "the room full": filing(60, 10, 80, 5e6)}


def wind_factor(inputs):
    level = inputs["non_wind_losses"][:3].mean() * 1.045**3
    gross = inputs["wind_losses"] / inputs["non_wind_losses"] * level
    gross = gross[gross <= 3e7]
    median = np.median(gross) / level

    def factor(wind):
        net = (wind - 0.95 * np.clip(wind - 8e6, 0, inputs["treaty_limit"])) / level
        excess = (net - median) * ((net > 1.5 * median) & (net >= 0.25))
        return 1 + np.mean(excess) * np.mean(1 / (1 + net - excess))

    return 0.98 * factor(gross) + 0.02 * factor(3e7)


@pytest.mark.parametrize("label", SCENARIOS)
def test_the_indication_follows_the_filing(label):
    inputs = SCENARIOS[label]
    results = refreshed(NAME, inputs)
    premium, loaded = inputs["subject_premium"], 1.35 * inputs["expected_treaty_loss"]
    allocation = loaded + (inputs["treaty_premium"] - loaded.sum()) * premium / premium.sum()
    assert results["exhibit_1_total_allocation"] == pytest.approx(allocation)
    assert results["counted_ratio"][0] == "left out"
    assert results["exhibit_2_excess_wind_factor"] == pytest.approx(wind_factor(inputs))

    state = inputs["states"].index(inputs["indicated_state"])
    load = allocation[state] / premium[state] * np.array([0.97 / 0.9, 0.03 / 0.1])
    variable = np.minimum(load, inputs["treaty_premium"] / premium.sum())
    needed = np.array([0.58 * wind_factor(inputs), 0.55]) + load - variable
    assert results["indicated_change"] == pytest.approx(
        needed / (1 - inputs["current_expense_ratio"][-1] - variable) - 1
    )


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"reinsurer_load": 0.5}, "a negative share"),
        ({"review_states": ["A", "Z"]}, "not on States"),
        ({"current_expense_ratio": [[0.3, 0.3], [0.3, None]]}, "ratio is missing"),
    ],
)
def test_a_filing_that_does_not_add_up_fails_the_check(change, message):
    assert message in overall_check(NAME, change)
