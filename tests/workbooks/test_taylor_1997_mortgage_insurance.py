import numpy as np
import pytest

from tests.support import case_inputs
from tests.workbooks.support import overall_check, refreshed

NAME = "1997-taylor-mortgage-insurance"
COEFFICIENTS = [-5, -0.6, 2.5, -1.2, -3]
# The third scenario on Inputs.
PRICE_SHOCK, PRICE_GROWTH, AFFORDABILITY_SHOCK = -0.2, 0.02, -0.1
UNUSED = [
    "observed_claim_amounts",
    "fitted_claim_amounts",
    "loan_size_ratio_past_claims",
    "loan_size_ratio_model_claims",
]


def expected(inputs, periods):
    """The model's claims and G in every cell, past and future, worked from the economic series."""
    earnings, prices, rates = (
        inputs[name] for name in ("average_weekly_earnings", "consumer_price_index", "mortgage_rate")
    )
    weeks = np.arange(1, 20 * 52 + 1) / 52
    repayment = np.array([1 / np.sum((1 + rate) ** -weeks) for rate in rates])
    left = 1308.47 - 275.03 - 743.08 * prices / prices[0] * earnings[0] / earnings - 174.68 * repayment / repayment[0]
    lagged = left[1:] + left[:-1]
    lagged = np.append(lagged, [lagged[-1] * (1 + AFFORDABILITY_SHOCK)] * 30)
    houses = inputs["housing_price_index"]
    houses = np.append(houses, houses[-1] * (1 + PRICE_SHOCK) * (1 + PRICE_GROWTH) ** np.arange(30))
    cohort, age = np.indices((len(inputs["loans_advanced"]), inputs["last_age"] + 1))
    growth = houses[cohort + age] / houses[cohort]
    terms = [1, age, np.log(age + 0.5), np.log(lagged[cohort + age] / lagged[cohort]), np.log(growth)]
    claims = (inputs["loans_advanced"] * inputs["risk_mix_factor"])[:, None] * np.exp(
        sum(map(np.multiply, COEFFICIENTS, terms))
    )
    return claims, growth, cohort + age >= periods


def portfolio(cohorts, periods, last_age):
    random = np.random.default_rng(cohorts)
    inputs = dict.fromkeys(UNUSED) | {
        "first_advance_year": 2010,
        "budget_base_year": 2008,
        "first_year_months": 12,
        "last_age": last_age,
        "coefficients_used": "fitted",
        "loans_advanced": random.integers(5000, 9000, cohorts),
        "risk_mix_factor": random.uniform(0.8, 1.2, cohorts),
        "average_loan": random.uniform(2e5, 4e5, cohorts),
        "average_weekly_earnings": 900 * 1.03 ** np.arange(periods + 2),
        "consumer_price_index": np.cumprod(random.uniform(1.01, 1.04, periods + 2)),
        "mortgage_rate": random.uniform(0.04, 0.06, periods + 2),
        "housing_price_index": 100 * np.cumprod(random.uniform(0.92, 1.15, periods)),
    }
    claims, _, future = expected(inputs, periods)
    return inputs | {"claim_counts": np.where(future, np.nan, np.round(claims, 3))}


SCENARIOS = {"a closed book of four years": portfolio(4, 6, 7), "the room full": portfolio(15, 15, 14)}


@pytest.mark.parametrize("label", SCENARIOS)
def test_the_regression_finds_the_model_behind_the_claims_and_the_forecast_follows_it(label):
    inputs = SCENARIOS[label]
    results = refreshed(NAME, inputs)
    claims, growth, future = expected(inputs, len(inputs["housing_price_index"]))
    assert results["coefficients"] == pytest.approx(COEFFICIENTS, rel=1e-3)
    amounts = claims * future * inputs["average_loan"][:, None] * (0.1622 + 0.0494 * growth)
    assert results["third_amount"] == pytest.approx(amounts.sum(axis=1), rel=1e-3)

    shares, latest = results["separation_development"], results["yearly_index"][-1]
    by_separation = inputs["loans_advanced"] / 1e4 * (future[:, : len(shares)] @ shares) * latest
    assert results["separation_claims"] == pytest.approx(by_separation)


def test_the_papers_coefficients_on_another_book_fail_the_check():
    inputs = SCENARIOS["a closed book of four years"] | {"coefficients_used": "selected"}
    assert "do not suit these claims" in overall_check(NAME, inputs)


def test_a_scenario_with_more_claims_than_loans_fails_the_check():
    assert "more claims than loans" in overall_check(NAME, {"price_shock": [0, 0, -0.5]})


def test_a_blank_in_place_of_no_claims_fails_the_check():
    counts = [list(row) for row in case_inputs(NAME)["claim_counts"]]
    counts[0][7] = None
    assert "Type 0 if it had no claims" in overall_check(NAME, {"claim_counts": counts})
    assert "stops too soon" in overall_check(NAME, {"claim_counts": counts, "unobserved_cells": 1, "last_age": 9})
