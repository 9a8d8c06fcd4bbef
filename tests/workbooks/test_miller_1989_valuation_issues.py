import numpy as np
import pytest

from tests.workbooks.support import overall_check, refreshed

NAME = "1989-miller-valuation-issues"
FACTORS = ["obligation_amount", "obligation_timing", "assets_received", "premiums_received"]


def company(scenarios, times, terms):
    random = np.random.default_rng(times)
    return {
        "scenario_name": [f"Case {n}" for n in range(scenarios)],
        "scenario_probability": random.dirichlet(np.ones(scenarios)),
        **{name: random.uniform(-0.02, 0.02, scenarios) for name in ("rate_change", "added_inflation")},
        **{name: random.uniform(0.7, 1.3, scenarios) for name in FACTORS},
        "flow_time": np.arange(times) / 3,
        **{
            f"{name}_flow": random.uniform(0, top, times)
            for name, top in {"asset": 9, "premium": 1, "obligation": 10}.items()
        },
        "curve_term": np.arange(terms) + 1,
        "spot_rate": random.uniform(0.02, 0.06, terms),
        "capital_added": 50,
    }


SCENARIOS = {"two scenarios and a flat curve": company(2, 3, 1), "the room full": company(12, 120, 30)}


@pytest.mark.parametrize("label", SCENARIOS)
def test_net_worth_follows_the_data(label):
    inputs = SCENARIOS[label]
    results, chances = refreshed(NAME, inputs), inputs["scenario_probability"]

    def discount(times):
        return (1 + np.interp(times, inputs["curve_term"], inputs["spot_rate"]) + inputs["rate_change"]) ** -times

    times = inputs["flow_time"][:, None]
    due = times * inputs["obligation_timing"]
    worth = (
        inputs["asset_flow"] @ discount(times) * inputs["assets_received"]
        + inputs["premium_flow"] @ discount(times) * inputs["premiums_received"]
        - inputs["obligation_flow"]
        @ (discount(due) * (1 + inputs["added_inflation"]) ** due)
        * inputs["obligation_amount"]
    )
    assert results["net_worth"] == pytest.approx(worth)
    assert results["net_worth_deviation"] ** 2 == pytest.approx(chances @ worth**2 - (chances @ worth) ** 2)
    assert results["shortfall_chance"] == pytest.approx(chances[worth < 0].sum())
    assert results["return_on_equity"] == pytest.approx((chances @ worth - 1780 + 120 - 50) / 1780)


def test_probabilities_that_miss_1_fail_the_check():
    assert "add to 100%" in overall_check(NAME, {"scenario_probability": [0.2] * 6})


def test_obligations_entered_as_negative_amounts_fail_the_check():
    assert "as positive amounts" in overall_check(NAME, {"obligation_flow": [-1000] * 8})
