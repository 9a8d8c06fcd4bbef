import math

import numpy as np
import pytest

import xlcasact as xl
from tests.support import refused


def test_the_one_page_example():
    assert 8000 * xl.return_tax_balance(2.5, 0.08, 0.34, 0.08) == pytest.approx([-849, -786], abs=0.5)


# The second and third are where the paper's formulas are 0 / 0.
@pytest.mark.parametrize(("interest", "tax_interest"), [(0.08, 0.06), (0.1, 0.075), (0, 0.05), (0.05, 0)])
@pytest.mark.parametrize("tax_lag", [None, 1, 2, 6.5])
def test_whole_years_are_a_sum_of_opening_balances(interest, tax_interest, tax_lag):
    years = np.arange(1, 5)
    balances = -0.25 * (1 - (1.0 + tax_interest) ** np.minimum(years - 1 - (tax_lag or 4), 0))
    expected = [balances.sum(), balances @ (1 + 0.75 * interest) ** -years]
    assert xl.return_tax_balance(4, interest, 0.25, tax_interest, tax_lag) == pytest.approx(expected, abs=1e-14)


def test_a_loss_paid_long_after_the_tax_law_assumes_agrees_with_the_full_model():
    year = xl.return_accident_year.frame(1, 1, 0, [0] * 9 + [1], 0.08, 0.34, 4, "reserve", [0, 0, 1], 0.08)
    expected = [year.discount_tax.sum(), year.discount_tax @ 1.0528**-year.year]
    assert xl.return_tax_balance(10, 0.08, 0.34, 0.08, 3) == pytest.approx(expected)


def test_an_untaxed_benchmark_is_the_deviation_of_a_product():
    deviation = 0.8 * 3 * math.sqrt(0.1**2 + 0.2**2 + 0.1**2 * 0.2**2)
    assert xl.return_benchmark_surplus(0.8, 3, 0.1, 0.2, 2) == pytest.approx([2.4, 2 * deviation])
    assert xl.return_benchmark_surplus(0.8, 3, 0, 0, 2)[1] == 0


def test_a_taxed_benchmark_agrees_with_a_simulation():
    def funds(ratio, lag):
        return ratio * (lag - 0.34 * (lag - (1 - 1.08**-lag) / 0.08)) - 0.034

    random = np.random.default_rng(1)
    deviation = funds(random.normal(0.8, 0.08, 400_000), random.normal(10, 3, 400_000)).std()
    mean, surplus = xl.return_benchmark_surplus(0.8, 10, 0.1, 0.3, 2.33, 0.34, 0.08, 0.1)
    assert mean == pytest.approx(funds(0.8, 10))
    assert surplus == pytest.approx(2.33 * deviation, rel=0.004)


def test_a_lag_too_variable_to_be_normal_is_refused():
    with refused("#NUM!", "lag_cv"):
        xl.return_benchmark_surplus(0.8, 3, 0.1, 0.9, 2)
