from datetime import date

import numpy as np
import pytest

from tests.support import case_inputs
from tests.workbooks.support import overall_check, refreshed

NAME = "1989-burville-matched-portfolio"


def market(payments, portfolios, top_coupon):
    random, shape = np.random.default_rng(portfolios), (len(payments), portfolios)
    return {
        "first_payment_date": date(2027, 3, 31),
        "first_payment_time": 0.25,
        "first_year_coupon_share": 0.25,
        "portfolio_name": list("VWXYZ")[:portfolios],
        "selected_portfolio": 2,
        "liability_cash_flow": np.array(payments),
        "coupon_rate": random.uniform(0, top_coupon, shape),
        "price_per_100": random.uniform(70, 100, shape),
        "maturity_month": random.integers(1, 13, shape),
        "maturity_day": random.integers(1, 29, shape),
    }


SCENARIOS = {
    "strips and a year with no claims": market([500, 0, 300], 2, 0),
    "the room full": market(9000 * 0.9 ** np.arange(30), 5, 0.06),
}


@pytest.mark.parametrize("label", SCENARIOS)
def test_cost_and_rate_follow_the_data(label):
    inputs = SCENARIOS[label]
    results, payments = refreshed(NAME, inputs), inputs["liability_cash_flow"]
    years = np.arange(len(payments))
    for n, rate in enumerate(results["equivalent_discount_rate"]):
        for_par_of_1 = np.triu(np.outer(np.where(years == 0, 0.25, 1), inputs["coupon_rate"][:, n])) + np.eye(
            len(years)
        )
        par = np.linalg.solve(for_par_of_1, payments)
        maturities = map(date, 2027 + years, inputs["maturity_month"][:, n], inputs["maturity_day"][:, n])
        early = for_par_of_1 @ (par * [(date(day.year, 3, 31) - day).days for day in maturities])
        cost = par @ inputs["price_per_100"][:, n] / 100 - early @ np.where(early > 0, 0.05, 0.1) / 365
        assert results["total_cost"][n] == pytest.approx(cost)
        assert payments @ (1 + rate) ** -(years + 0.25) == pytest.approx(cost)
    assert len(results["total_cost"]) == len(inputs["portfolio_name"])
    assert results["market_value_surplus"] == pytest.approx(9800 - 1000 - results["total_cost"][1])
    assert results["treasury_cash_flows_total"] == pytest.approx(payments[:12])
    assert results["treasury_later_total"] == pytest.approx(payments[12:].sum())


def test_a_short_sale_and_a_missing_bond_fail_the_check():
    paper = case_inputs(NAME)
    assert "par value is negative" in overall_check(
        NAME, {"liability_cash_flow": [0, *paper["liability_cash_flow"][1:]]}
    )
    assert "give one for each year" in overall_check(NAME, {"liability_cash_flow": [*paper["liability_cash_flow"], 50]})


def test_a_bond_that_matures_before_it_is_bought_fails_the_check():
    assert "before the valuation date" in overall_check(NAME, {"first_payment_date": date(1989, 12, 31)})
