import numpy as np
import pytest

from tests.workbooks.bingham import ECONOMY, LONG, SHORT, linked_year
from tests.workbooks.support import Results, overall_check, refreshed
from xlcasact.catalogue.errors import ErrorValue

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


def test_the_change_in_premium_is_for_the_lines_own_payout():
    inputs = ECONOMY | LONG | {"liability_to_surplus": 3}
    change = refreshed(NAME, inputs)["premium_change"]
    assert linked_year(inputs, 3, inputs["loss_ratio"] / (1 + change))[0] == pytest.approx(0.15)


def test_the_papers_overrun_of_the_tax_date_is_shown_apart():
    results, years = refreshed(NAME, {"loss_lag": 10, "tax_loss_lag": 3}), np.arange(1, 11)
    values, discount = 1.0528**-years, 1 - 1.08 ** (years - 4.0)
    for name, held in (("one_page_return", discount), ("sound_return", np.maximum(discount, 0))):
        funds = (8000 - 0.34 * 8000 * held - 340 * (years == 1)) @ values
        assert results[name] == pytest.approx(0.0528 + (0.0528 * funds - 660) / (2000 * values.sum()))


def test_flows_with_two_rates_or_with_none_say_so():
    recovered_late = {"payout_pattern": [1, 0, 0], "tax_payout_pattern": [0, 0, 1]}
    assert refreshed(NAME, recovered_late)["base_underwriting_irr"] == "no single rate"
    breaking_even = refreshed(NAME, SHORT | {"loss_ratio": 0.7 * 1.08})
    assert breaking_even["linked_irr"].tolist() == ["no single rate", pytest.approx(0.08), pytest.approx(0.08)]


def test_an_error_is_not_taken_for_flows_with_no_rate():
    assert Results(NAME, {"payout_pattern": [1, 1, 1, 1, 1]})["base_shareholder_irr"] is ErrorValue.NUM


def test_premium_collected_after_the_losses_fails_the_check():
    assert "no funds" in overall_check(NAME, {"premium_lag": 3})
