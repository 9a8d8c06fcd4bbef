import numpy as np
import pytest
from scipy import optimize, stats

from tests.workbooks.support import overall_check, refreshed

NAME = "1993-gillam-california-table-l"


def scenario(plans, rows):
    """Losses are exponential, so the charge is exp(-r). Every claim is 1,000, so totals are Poisson."""
    random, ratios = np.random.default_rng(plans), np.linspace(0, 4, rows)
    loss_ratio, minimum = random.uniform(0.55, 0.7, plans), random.uniform(0.6, 0.7, plans)
    width = (1.5 - minimum) / (1.1 * loss_ratio * 1.04)
    low = np.log(-np.expm1(-width) * 1.1 * loss_ratio / (0.2 + loss_ratio - minimum / 1.04))
    savings = np.exp(-low) + low - 1
    return {
        "table_m_entry_ratios": ratios,
        "table_m_charges": np.exp(-ratios),
        "pool_conversion_factor": 1.1,
        "pool_tax_multiplier": 1.05,
        "pool_minimum": 0.8,
        "pool_loss_ratio": 0.7,
        "premium_range": [f"Size {size}" for size in range(plans)],
        "risk_counts": random.integers(1, 90, plans),
        "average_premiums": random.uniform(1e4, 1e6, plans),
        "expected_loss_ratios": loss_ratio,
        "tax_multipliers": [1.04] * plans,
        "premium_discounts": [0.1] * plans,
        "expense_ratios": [0.2] * plans,
        "conversion_factors": [1.1] * plans,
        "minimum_factors": minimum,
        "maximum_factors": [1.5] * plans,
        "minimum_entry_ratios": low,
        "current_charges": np.exp(-low - width),
        "current_savings": savings,
        "updated_loss_ratios": loss_ratio * 1.02,
        "updated_charges": np.exp(-low - width) + 0.02,
        "updated_savings": savings + 0.005,
        "rounding_decimals": 12,
        "claim_count": 6,
        "claim_severity": "table(1000: 1)",
        "accident_limit": 800,
    }


SCENARIOS = {"one plan": scenario(1, 9), "the room full": scenario(12, 1001)}


@pytest.mark.parametrize("label", SCENARIOS)
def test_one_plan_the_impact_and_the_built_tables_follow_the_data(label):
    inputs = SCENARIOS[label]
    results = refreshed(NAME, inputs)

    def expected_premium(maximum):
        ends = (np.array([0.8, maximum]) / 1.05 - 0.28) / 0.77
        return (
            0.8 - 1.05 * 0.77 * np.diff(np.interp(ends, inputs["table_m_entry_ratios"], inputs["table_m_charges"]))[0]
        )

    assert results["plan_premium"][1] == pytest.approx(expected_premium(1.5))
    assert expected_premium(results["needed_maximum"]) == pytest.approx(1.05 * 0.98)

    loss_ratio, premium = inputs["expected_loss_ratios"], inputs["risk_counts"] * inputs["average_premiums"]
    basic = inputs["minimum_factors"] / 1.04 - 1.1 * loss_ratio * inputs["minimum_entry_ratios"]
    updated = basic + 1.1 * 1.02 * loss_ratio * (1 - inputs["updated_charges"] + inputs["updated_savings"])
    change = premium @ updated / (premium @ (0.2 + loss_ratio)) - 1
    assert results["exhibit_1_basic_factor"] == pytest.approx(basic)
    assert [results["overall_change"], results["exact_change_total"]] == pytest.approx([change, change])

    chance, limited = stats.poisson.pmf(np.arange(60), 6), np.arange(60) * 0.8 / 6
    charges = 1 - np.minimum(limited, np.arange(61)[:, None] * 0.05) @ chance
    assert results["built_l_charge"] == pytest.approx(charges)
    balanced = optimize.brentq(lambda b: np.clip(1.07 * (b + 1.125 * 0.62 * limited), 0.7, 1.2) @ chance - 0.8988, 0, 1)
    assert results["limited_plan"][0] == pytest.approx(balanced)


def test_a_changed_plan_is_marked_and_an_old_group_need_not_be_covered():
    results = refreshed(NAME, {"minimum_factors": [0.7, 0.7, 0.65, 0.55, 0.45], "old_size_range": [140_000, 149_999]})
    assert list(results["valued_fit"]) == ["NO", "yes", "yes", "yes", "yes"]
    assert "Read Table M again" in results["readings_verdict"]
    assert results["unlisted_chance"] == pytest.approx(0.465)


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"new_size_ranges": [[156_000, 168_490], [144_650, 156_076]]}, "overlap"),
        ({"new_size_ranges": [[156_077, None], [144_650, 156_076]]}, "lacks an end"),
        ({"plan_minimum": 0.95}, "minimum must be below"),
    ],
)
def test_inputs_that_do_not_fit_fail_the_check(inputs, message):
    assert message in overall_check(NAME, inputs)
