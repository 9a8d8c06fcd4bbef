import numpy as np
import pytest

from tests.workbooks.support import overall_check, refreshed

NAME = "1986-fleming-foreign-exchange"


def subsidiary(years, origins, ages):
    random = np.random.default_rng(years)
    future = np.add.outer(range(origins), range(ages)) >= origins
    return {
        "opening_balances": [9e6, 2e6, 6e6, 3e6],
        "year_end_rates": random.uniform(1.1, 1.5, years + 1),
        "average_rates": random.uniform(1.1, 1.5, years),
        **{name: random.uniform(2e6, 4e6, years) for name in ("earned_premium", "incurred_losses", "paid_losses")},
        "paid_triangle": np.where(future, np.nan, np.cumsum(random.uniform(-10, 90, future.shape), axis=1)),
        "outstanding_triangle": np.where(future, np.nan, random.uniform(50, 300, future.shape)),
        "triangle_closing_rates": random.uniform(1.1, 1.5, origins),
        "triangle_average_rates": random.uniform(1.1, 1.5, origins),
    }


SCENARIOS = {"one year and a narrow triangle": subsidiary(1, 4, 2), "the room full": subsidiary(12, 15, 15)}


@pytest.mark.parametrize("label", SCENARIOS)
def test_equity_and_development_follow_the_data(label):
    inputs = SCENARIOS[label]
    results = refreshed(NAME, inputs)
    income, rates = inputs["earned_premium"] - inputs["incurred_losses"], inputs["year_end_rates"]
    equity = (5e6 + income.sum()) * rates[-1]
    assert results["translated_equity"][-1] == pytest.approx(equity)
    assert results["adjustment_to_date"][-1] == pytest.approx(
        equity - 5e6 * rates[0] - income @ inputs["average_rates"]
    )

    closing, average = inputs["triangle_closing_rates"], inputs["triangle_average_rates"]
    for origin, (paid, reserve) in enumerate(zip(inputs["paid_triangle"], inputs["outstanding_triangle"], strict=True)):
        paid, reserve = paid[~np.isnan(paid)], reserve[~np.isnan(paid)]
        years = origin + np.arange(len(paid))
        booked = np.diff(paid, prepend=0)[1:] @ average[years[1:]] + reserve[-1] * closing[years[-1]]
        development = (paid[-1] + reserve[-1] - paid[0] - reserve[0]) * closing[-1]
        expected = [development, booked - reserve[0] * closing[origin] - development]
        assert [results["true_development"][origin], results["exchange_movement"][origin]] == pytest.approx(expected)


def test_a_missing_rate_fails_the_check():
    assert "one rate for each later year" in overall_check(NAME, {"year_end_rates": [1, 0.5, 0.25]})
