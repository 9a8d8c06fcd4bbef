import numpy as np
import pytest

from tests.workbooks.bingham import ECONOMY, LONG, SHORT, linked_year
from tests.workbooks.support import overall_check, refreshed

NAME = "1993-bingham-surplus-concepts"
SCENARIOS = {
    "one untaxed year": ECONOMY | SHORT | {"reserve_to_surplus": 3},
    "the room full": ECONOMY | LONG | {"reserve_to_surplus": 3},
}


@pytest.mark.parametrize("label", SCENARIOS)
def test_returns_and_calendar_years_follow_the_line(label):
    inputs = SCENARIOS[label]
    results, (expected, income, surplus) = refreshed(NAME, inputs), linked_year(inputs, 3)
    measures = [results[f"{name}_return"][0] for name in ("present_value", "irr", "level")]
    exhibits = [*results["linked_return_on_surplus"][2], results["linked_calendar_irr"][1]]
    assert [*measures, *exhibits] == pytest.approx([expected] * 7)
    assert results["income_after_tax"][-1][:12] == pytest.approx([income.sum(), *income[:11]])
    assert results["annualized_balance"][-1][0] == pytest.approx(surplus.sum())

    sizes = 1.1 ** np.arange(inputs["accident_years"])
    assert results["growing_income"][1:] == pytest.approx(np.convolve(income, sizes))
    assert results["growth_calendar_surplus"][-1] == pytest.approx(surplus.sum() * sizes.sum())
    weights = 1.1 ** -np.arange(len(income))
    assert results["growing_return"][0] == pytest.approx(income @ weights / (surplus @ weights))
    assert linked_year(inputs, 3, results["target_loss_ratio"][0])[0] == pytest.approx(0.15)


def test_a_cumulative_pattern_fails_the_check():
    assert "not the running total" in overall_check(NAME, {"payout_pattern": [0.25, 0.5, 0.75, 1, 1]})
