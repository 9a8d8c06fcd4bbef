import numpy as np
import pytest

from tests.workbooks.support import overall_check, refreshed

NAME = "1989-cunningham-profit-margins"


def industries(corporations, partnerships, years, payments):
    random = np.random.default_rng(years)
    groups = corporations + partnerships
    return {
        "industry_group": [f"Group {n}" for n in range(groups)],
        "margin_year": 2025 - np.arange(years),
        "tax_rate": random.uniform(0.2, 0.4, years),
        "interest_expense_ratio": random.uniform(0, 0.03, (groups, years)),
        "corporate_net_margin": random.uniform(-0.02, 0.1, (corporations, years)),
        "partnership_pretax_margin": random.uniform(0.1, 0.2, (partnerships, years)),
        "payment_time": np.arange(payments) / 4,
        "risky_payment": random.uniform(10, 90, payments),
        "risk_free_rate": 0.03,
    }


SCENARIOS = {"no partnerships": industries(3, 0, 2, 0), "the room full": industries(15, 9, 10, 60)}


@pytest.mark.parametrize("label", SCENARIOS)
def test_margins_and_equivalents_follow_the_data(label):
    inputs = SCENARIOS[label]
    results, kept = refreshed(NAME, inputs), 1 - inputs["tax_rate"]
    before_tax = np.vstack([inputs["corporate_net_margin"] / kept, inputs["partnership_pretax_margin"]])
    adjusted = (before_tax + inputs["interest_expense_ratio"]) * kept
    assert results["adjusted_margin"] == pytest.approx(adjusted)
    assert results["median_margin"] == pytest.approx(np.median(adjusted.mean(axis=1)))
    assert results["sure_value"] == pytest.approx(inputs["risky_payment"] @ 1.1 ** -inputs["payment_time"])
    assert results["certain_equivalent"] == pytest.approx(30)


def test_a_group_with_no_margin_fails_the_check():
    assert "Each group needs" in overall_check(NAME, {"partnership_pretax_margin": [[0.1] * 5]})
