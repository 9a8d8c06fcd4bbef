import numpy as np
import pytest

import xlcasact as xl
from tests.support import case, refused

CONCEPTS = case("1993-bingham-surplus-concepts")["figures"]
PERSPECTIVES = case("1993-bingham-rate-of-return")["figures"]
TAX_LAW = {"tax_interest": 0.08, "taxed_unearned": 0.1}
BASE = (0.8, 0.3, [0.25] * 4, 0.08, 0.34)
METHODS = ["present value", "irr", "calendar"]
LONG = 0.93 ** np.arange(50) / np.sum(0.93 ** np.arange(50))
LINES = {
    "one year": {"loss_ratio": 0.6, "pattern": [1], "interest": 0.05},
    "fifty years": {"loss_ratio": 0.95, "pattern": LONG, "interest": 0.06, "tax_pattern": [0.1] * 10},
    "no interest": {"loss_ratio": 0.7, "pattern": [0.5, 0, 0.5], "interest": 0},
    "salvage": {"loss_ratio": 0.7, "pattern": [0.7, -0.1, 0.4], "interest": -0.01},
}


def terms(line, basis):
    return LINES[line] | TAX_LAW | {"expense_ratio": 0.27, "tax_rate": 0.21, "leverage": 2.5, "basis": basis}


def test_appendix_b():
    year = xl.return_accident_year.frame(10000, *BASE, 4, **TAX_LAW)
    assert year.iloc[1:, 1:7].T.to_numpy() == pytest.approx(
        np.array(CONCEPTS["balance_sheet_nominal"]["printed"])[:, :4], abs=0.5
    )
    assert list(year.net_income) == pytest.approx([0, -209, 359, 245, 125], abs=0.5)
    assert list(year.tax_paid) == pytest.approx([468, -520, -140, -97, -50], abs=0.5)
    assert list(year.shareholder_flow) == pytest.approx([-2000, 708, 656, 604, 552], abs=0.5)


def test_the_measures_part_where_surplus_is_held_for_one_year():
    returns = xl.return_on_surplus(*BASE, 2, "premium", method=METHODS, **TAX_LAW)
    assert returns == pytest.approx([0.101, 0.095, 0.111], abs=5e-4)


@pytest.mark.parametrize("basis", ["reserve", "net", "premium"])
@pytest.mark.parametrize("line", LINES)
def test_the_balance_sheet_balances_against_the_cash(line, basis):
    year = xl.return_accident_year.frame(1000, **terms(line, basis))
    cash = np.cumsum(year.underwriting_flow + year.investment_income - year.shareholder_flow)
    assert list(cash) == pytest.approx([*year.assets[1:], 0], abs=1e-9)
    assert list(year.iloc[:, 2:7].sum(axis=1)) == pytest.approx(list(year.assets))
    retained = np.cumsum(year.net_income - year.dividend)
    assert list(retained[1:]) == pytest.approx([*year.retained_earnings[2:], 0], abs=1e-9)
    assert year.tax_paid.sum() == pytest.approx(0.21 * 1000 * (0.73 - LINES[line]["loss_ratio"]))


@pytest.mark.parametrize("basis", ["reserve", "net"])
@pytest.mark.parametrize("line", LINES)
def test_the_three_returns_agree_where_surplus_follows_the_liabilities(line, basis):
    year = xl.return_accident_year.frame(1000, **terms(line, basis))[1:]
    followed = year.loss_reserve if basis == "reserve" else year.assets - year.surplus
    assert list(followed / year.surplus) == pytest.approx([2.5] * len(year))
    returns = xl.return_on_surplus(method=METHODS, **terms(line, basis))
    assert [*returns, *(year.dividend / year.surplus)] == pytest.approx([returns[0]] * (3 + len(year)), rel=1e-9)


def test_one_untaxed_year_by_arithmetic():
    # Assets of 70 + 30 earn 5; the loss of 60 leaves 45 for the 30 put in.
    assert xl.return_on_surplus(0.6, 0.3, [1], 0.05, 0, 2) == pytest.approx(0.5)


def test_late_salvage_is_allowed_where_surplus_is_held_for_one_year():
    profit = 70 - 60 * (1.1 / 1.05 - 0.1 / 1.05**2)
    assert xl.return_on_surplus(0.6, 0.3, [1.1, -0.1], 0.05, 0, 2, "premium") == pytest.approx(
        0.05 + profit * 1.05 / 50
    )


@pytest.mark.parametrize("basis", ["reserve", "net", "premium"])
@pytest.mark.parametrize("line", LINES)
def test_the_target_loss_ratio_earns_the_target(line, basis):
    given = terms(line, basis)
    del given["loss_ratio"]
    assert xl.return_on_surplus(xl.return_target_loss_ratio(0.12, **given), **given) == pytest.approx(0.12, rel=1e-10)


@pytest.mark.parametrize(("row", "years"), [(0, 1), (1, 3), (2, 5)])
def test_combined_ratios_for_target_returns(row, years):
    pattern = [0] * (years - 1) + [1]
    ratios = xl.return_target_loss_ratio([0.25, 0.15, 0.0528], 0.3, pattern, 0.08, 0.34, 4, "net", **TAX_LAW)
    assert ratios + 0.3 == pytest.approx(PERSPECTIVES["grid_combined_ratio"]["printed"][row], abs=5.5e-4)


def test_growth_depresses_the_calendar_return():
    line = (0.3, [0, 0, 0, 1], 0.08, 0.34, 4)
    ratio = xl.return_target_loss_ratio(0.15, *line, **TAX_LAW)
    returns = xl.return_on_surplus(ratio, *line, method="calendar", growth=[0, 0.1, 0.25, 0.4], **TAX_LAW)
    assert returns == pytest.approx(CONCEPTS["growth_table_ros"]["printed"][3], abs=5.5e-4)


def test_the_table_has_a_row_for_each_cell_of_the_longer_pattern():
    table = xl.return_accident_year(100, 0.8, 0.3, [1, None, None, None], 0.05, 0.2, 3, None, [0.5, 0.5], 0.05)
    np.testing.assert_array_equal(table[:, 0], [0, 1, 2, np.nan, np.nan])


def test_calendar_years():
    surplus = xl.return_calendar_years([2000, 1500, 1000, 500], 8, 0.1).ravel()
    assert surplus == pytest.approx(CONCEPTS["growth_calendar_surplus"]["printed"][:-1], abs=1)
    block = xl.return_calendar_years([[1, 10], [2, 20], [None, None]], 2)
    np.testing.assert_array_equal(block, [[1, 10], [3, 30], [2, 20], [np.nan, np.nan]])
    np.testing.assert_array_equal(xl.return_calendar_years([[1, 2]], 3, 1, 3), [[1, 4, 8]])


@pytest.mark.parametrize(
    ("change", "error", "reason"),
    [
        ({"pattern": [0.25, 0.5, 1]}, "#NUM!", "pattern adds to 1.75"),
        ({"pattern": [0.5, None, 0.5]}, "#VALUE!", "blank in year 2"),
        ({"pattern": [1.2, -0.2]}, "#NUM!", "more than the whole by year 1"),
        ({"pattern": [0.001] * 1000}, "#NUM!", "1000 years"),
        ({"tax_pattern": [0.9]}, "#NUM!", "tax_pattern adds to 0.9"),
        ({"basis": "net", "tax_pattern": [0.2] * 5}, "#NUM!", "Net liabilities are negative"),
        ({"loss_ratio": 5, "method": "irr"}, "#NUM!", "No rate"),
    ],
)
def test_refusals(change, error, reason):
    with refused(error, reason):
        xl.return_on_surplus(**terms("one year", "reserve") | change)


def test_a_target_out_of_reach_is_refused():
    with refused("#NUM!", "no loss ratio above 0"):
        xl.return_target_loss_ratio(5, 0.3, [1], 0.05, 0.2, 1, "premium")


def test_calendar_years_refuse_a_gap_and_too_many_years():
    with refused("#VALUE!", "blank in year 2"):
        xl.return_calendar_years([1, None, 3], 2)
    with refused("#NUM!", "the most is 1,000"):
        xl.return_calendar_years([1, 2], 1e12)
