import numpy as np
import pytest

import xlcasact as xl
from tests.support import case, case_inputs, refused

PAPER = "1989-burville-matched-portfolio"


@pytest.mark.parametrize("sheet", range(5))
def test_burvilles_five_portfolios(sheet):
    inputs, printed = case_inputs(PAPER), np.array(case(PAPER)["figures"]["par_value"]["printed"])
    par = xl.cashflow_ladder(inputs["liability_cash_flow"], np.array(inputs["coupon_rate"])[:, sheet], 0.5)
    assert par == pytest.approx(printed[:, sheet], abs=0.5)


def test_a_year_with_no_payment_shows_the_short_sale():
    assert xl.cashflow_ladder([0, 110], 0.1) == pytest.approx([-10 / 1.1, 100])


def test_a_blank_year_is_not_closed_up():
    with refused("#VALUE!", "blank at position 2"):
        xl.cashflow_ladder([100, None, 110], [0.1, 0.1, 0.1])
