import numpy as np
import pytest

from tests.workbooks.support import overall_check, refreshed

NAME = "1961-mclean-group-experience-rating"


def scenario(periods, years, projected, levels, months, adjustment):
    random = np.random.default_rng(years)
    growth = 1.06 ** np.arange(years)
    days = random.uniform(0.9, 1.1, (3, years)) * [[9e4], [2e4], [0]]
    return {
        "group_year": [f"Year {period}" for period in range(periods)],
        "group_paid": random.uniform(2e5, 3e5, periods),
        "group_outstanding": random.uniform(0, 2e4, periods),
        "group_actual_premium": random.uniform(3e5, 4e5, periods),
        "group_manual_premium": random.uniform(4e5, 5e5, periods),
        "trend_years": np.arange(periods, 0, -1) + 0.5,
        "trend_factor_override": None,
        "selected_trend": 0.06,
        "group_contract_months": months,
        "selected_adjustment": adjustment,
        "cost_year": 2010 + np.arange(years),
        "contract_months": random.uniform(0.95e6, 1.05e6, years),
        "total_incurred": 3e8 * growth,
        "room_days": days,
        "room_amount": days * 900 * growth,
        "incidence_year": 2010 + np.arange(years),
        "incidence": random.uniform(0.97, 1.03, (years, 4)) * growth[:, None] * [100, 400, 40, 200],
        "projection_year": 2010 + years + np.arange(projected),
        "credibility_level": np.linspace(0.1, 1, levels),
        "present_lower_limit": np.linspace(2000, 60_000, levels),
    }


SCENARIOS = {
    "a small account, below the table": scenario(1, 4, 2, 3, [100, 200], 1),
    "the room full": scenario(5, 10, 5, 101, [3000, 5000], None),
}


def half_up(value):
    return np.floor(value + 0.5)


@pytest.mark.parametrize("label", SCENARIOS)
def test_trend_rescaling_and_renewal_follow_the_data(label):
    inputs = SCENARIOS[label]
    results = refreshed(NAME, inputs)
    amounts, months, incurred = inputs["room_amount"].sum(axis=0), inputs["contract_months"], inputs["total_incurred"]
    increases = ((incurred - amounts * (1 - 1 / 1.06)) / months)[1:] / (incurred / months)[:-1] - 1
    weighted = np.convolve(increases, [3, 2, 1], "valid") / 6
    assert results["exact_three_year_increase"][3:] == pytest.approx(weighted)
    assert results["weighted_increase"] == pytest.approx(weighted, abs=1e-5)

    slopes, starts = np.polyfit(inputs["incidence_year"], inputs["incidence"], 1)
    future = (starts + slopes * inputs["projection_year"][-2:].mean()).reshape(2, 2)
    diagnostic = [14, 42] * future.sum(axis=0) / inputs["incidence"][-1].reshape(2, 2).sum(axis=0)
    composites = np.average([*future, diagnostic], weights=[265_500, 509_000], axis=1)
    factor = half_up(half_up(half_up(composites) @ [1, 0.5, 0.5]) / 306 * 20) / 20
    limits = half_up(inputs["present_lower_limit"] / (inputs["selected_adjustment"] or factor))
    assert results["credibility_adjustment_factor"] == pytest.approx(factor)
    assert results["revised_upper_limit"] == pytest.approx(limits[1:] - 1)

    z = inputs["credibility_level"][limits <= np.dot(inputs["group_contract_months"], [1, 2.5])].max(initial=0)
    permissible = 0.88 + 0.01 * sum(z >= start for start in (0.65, 0.8, 0.9, 0.95))
    losses = (inputs["group_paid"] + inputs["group_outstanding"]) / inputs["group_manual_premium"].sum()
    factors = 1.06 ** inputs["trend_years"]
    assert results["exact_change"] == pytest.approx(z * (losses @ factors / permissible - 1))
    change = z * (np.round(losses @ factors.round(2), 2) / permissible - 1)
    assert [results["indicated_change"], results["renewal_rating"]] == pytest.approx(
        [change, np.round(change * 20) / 20]
    )


def test_an_override_that_departs_from_the_trend_is_used_and_pointed_out():
    results = refreshed(NAME, {"selected_trend": 0.05, "group_year": None})
    assert results["trend_factor"] == pytest.approx([1.29, 1.10])
    assert results["trend_basis"].startswith("NOT THE SELECTED TREND")
    assert list(results["trended_period"]) == ["Period 1", "Period 2", "Combined"]


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"cost_year": [1955, 1956, 1958, 1959, 1960]}, "consecutive"),
        ({"permissible_from_credibility": [0.95, 0.9, 0.8, 0.65, 0.05]}, "above the one before"),
    ],
)
def test_inputs_that_do_not_fit_fail_the_check(inputs, message):
    assert message in overall_check(NAME, inputs)
