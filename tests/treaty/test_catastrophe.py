import math
from itertools import product

import numpy as np
import pytest
from scipy import stats

import xlcasact as x
from tests.support import case, case_inputs, refused

RATES = np.array([0.2, 0.05, 0.01])


def every_year(losses):
    """The largest event, the total and the probability of each combination of counts."""
    counts = np.array(list(product(range(12), repeat=3)))
    return ((counts > 0) * losses).max(axis=1), counts @ losses, stats.poisson.pmf(counts, RATES).prod(axis=1)


@pytest.mark.parametrize("losses", [[10, 40, 100], [1_234_567.891, 4_000_000 * math.pi, 98_765_432.1]])
def test_curves_agree_with_a_list_of_every_possible_year(losses):
    largest, total, chances = every_year(np.array(losses))
    amounts = np.array([0, losses[0] / 2, *losses, 2.5 * losses[0], 1.05 * losses[1], 1.55 * losses[2]])
    expected = [[chances @ (largest > amount), chances @ (total > amount)] for amount in amounts]
    assert x.treaty_exceedance(amounts, losses, RATES) == pytest.approx(np.array(expected), abs=1e-7)

    periods = [2, 5, 20, 50, 250, 1000, 10_000]
    expected = [
        [min(v for v in set(year) if chances @ (year > v) <= 1 / period) for year in (largest, total)]
        for period in periods
    ]
    assert x.treaty_return_period_loss(periods, losses, RATES) == pytest.approx(np.array(expected), rel=1e-4)


def test_a_large_table_of_exponential_losses():
    losses = -1e6 * np.log((np.arange(20_000) + 0.5) / 20_000)
    amounts, counts = np.array([5e5, 3e6, 6e6]), np.arange(1, 30)
    annual = stats.gamma.sf(amounts[:, None], counts, scale=1e6) @ stats.poisson.pmf(counts, 2)
    expected = np.column_stack([-np.expm1(-2 * np.exp(-amounts / 1e6)), annual])
    assert x.treaty_exceedance(amounts, losses, np.full(20_000, 1e-4)) == pytest.approx(expected, abs=1e-4)


def test_a_probability_is_not_taken_for_a_return_period():
    with refused("#NUM!", "above 1 year"):
        x.treaty_return_period_loss(0.01, [10], [0.1])


def test_homans_exhibit_1():
    given, figures = case_inputs("1997-homan-reinsurance-costs"), case("1997-homan-reinsurance-costs")["figures"]
    table = x.treaty_allocation(given["expected_treaty_loss"], given["subject_premium"], 9_250_000, 0.35)
    for column, name in zip(table.T, ["loss_based_premium", "residual_allocation", "total_allocation"], strict=True):
        assert column == pytest.approx(figures[f"exhibit_1_{name}"]["printed"], abs=0.5)
