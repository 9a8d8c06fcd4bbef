import numpy as np
import pytest

from tests.workbooks.bingham import ECONOMY, LONG, SHORT, linked_year
from tests.workbooks.support import overall_check, refreshed

NAME = "1993-bingham-rate-of-return"
PRICING = ECONOMY | {"liability_to_surplus": 3, "detail_target_return": 0.12, "priced_payout": "pattern"}
LAGS = {"premium_lag": 0.25, "loss_lag": 4, "expense_lag": 0.5, "tax_loss_lag": 3, "surplus_yield": 0.07}
SCENARIOS = {
    "one untaxed year": PRICING | LAGS | SHORT,
    "the room full": PRICING | LAGS | LONG | {"priced_basis": "reserve"},
}


@pytest.mark.parametrize("label", SCENARIOS)
def test_price_and_returns_follow_the_line(label):
    inputs = SCENARIOS[label]
    results, (expected, income, _) = refreshed(NAME, inputs), linked_year(inputs, 3)
    assert [results["base_return"], results["base_shareholder_irr"]] == pytest.approx([expected] * 2)
    assert results["base_shown_shareholder"][-1] == pytest.approx(-income.sum())
    assert [results["priced_return"], results["priced_shareholder_irr"]] == pytest.approx([0.12] * 2)
    if label == "the room full":
        assert linked_year(inputs, 3, results["priced_loss_ratio"])[0] == pytest.approx(0.12)
    else:
        assert results["priced_loss_ratio"] == pytest.approx(0.74 * (1.05 - 0.07 / 3))

    tax, loss = inputs["tax_rate"], inputs["loss_ratio"]
    rate, years = 0.05 * (1 - tax), np.arange(1.0, 5)
    credit = np.array([-1, loss, 0.26]) @ (1 - (1 + rate) ** -np.array([0.25, 4, 0.5]))
    early_tax = tax * (loss * (1 - 1.03 ** (years - 4)) + 0.1 * (years == 1))
    operating = (0.74 - loss) * (1 - tax) + credit - rate * early_tax @ (1 + rate) ** -years
    assert results["one_page_return"] == pytest.approx(operating / (credit / rate / 3) + 0.07 * (1 - tax))
    nominal = results["one_page_total_income"][0] / results["one_page_surplus_balance"][0]
    assert nominal == pytest.approx(results["one_page_return"])


def test_premium_collected_after_the_losses_fails_the_check():
    assert "no funds" in overall_check(NAME, {"premium_lag": 3})
