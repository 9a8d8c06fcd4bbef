import numpy as np
import pytest

import xlcasact as xl
from tests.support import refused

AGES = np.arange(20, 101)
MORTALITY = np.append(0.0005 * 1.085 ** np.arange(80), 1)
COSTS = 500.0 + 30 * AGES
WITHDRAWAL = 2 / AGES
INDEX = 1.05 ** np.arange(81)
BASIS = (AGES, MORTALITY, COSTS, 0.04, INDEX, WITHDRAWAL)
SHORT = ([64, 65, 66], [0.1, 0.5, 1], [70, 100, 200], 0.21)


def test_latimers_indices():
    assert xl.life_cost_index(range(6), 0.09, 0.02) == pytest.approx([1, 1.09, 1.1782, 1.2646, 1.3492, 1.432])
    assert 29.75 * xl.life_cost_index(70, 0.07, 0.03, -0.99) == pytest.approx(24.65, abs=0.005)


def test_the_increase_stops_at_the_floor():
    assert xl.life_cost_index([2, 50], 0.1, 0.5) == pytest.approx([1.15, 1.15])
    assert xl.life_cost_index(4, 0.08, 0.25, 0.05, "compound") == pytest.approx(1.08 * 1.06 * 1.05 * 1.05)
    assert xl.life_cost_index([0, 2], -0.1, method="compound") == pytest.approx([1, 0.81])


def test_a_short_table_by_arithmetic():
    retired = 100 * 0.75 / 1.1 + 200 * 0.25 / 1.1**3
    assert xl.life_retiree_cost([64, 65], 65, *SHORT) == pytest.approx([0.9 / 1.21 * retired, retired])
    trended = 0.9 * 0.8 / 1.21 * (2 * 100 * 0.75 / 1.1 + 3 * 200 * 0.25 / 1.1**3)
    assert xl.life_retiree_cost(64, 65, *SHORT, [1, 2, 3], 0.2) == pytest.approx(trended)


@pytest.mark.parametrize("growth", [0, 0.03])
def test_the_past_service_cost_is_the_fund_that_past_normal_costs_built(growth):
    value, normal, annuity, past = xl.life_entry_age_funding(50, 30, 65, *BASIS, growth)
    fund = 0
    for age in range(30, 50):
        stays = (1 - MORTALITY[age - 20]) * (1 - WITHDRAWAL[age - 20])
        fund = (fund * 1.04 + normal * (1 + growth) ** (age - 50) * (1 + stays) / 2 * 1.04**0.5) / stays
    assert past == pytest.approx(fund)
    assert value == pytest.approx(past + normal * annuity)
    assert value == pytest.approx(xl.life_retiree_cost(50, 65, *BASIS))


def test_an_entrant_has_no_past_service_and_a_retiree_no_normal_cost():
    entrant, retiree, again = xl.life_entry_age_funding([30, 70, 30], 30, 65, *BASIS)
    assert entrant[3] == pytest.approx(0, abs=1e-9)
    assert list(retiree) == [retiree[0], 0, 0, retiree[0]]
    assert list(again) == list(entrant)


@pytest.mark.parametrize(
    ("function", "arguments", "reason"),
    [
        (xl.life_cost_index, (2030, 0.05), "from the base year"),
        (xl.life_cost_index, (100, 0.07, 0.03, -0.99), "below zero"),
        (xl.life_cost_index, (5, 0.03, 0.1, 0.05), "cannot slow"),
        (xl.life_retiree_cost, (64, 65, *SHORT, [1, 2]), "needs 3"),
        (xl.life_retiree_cost, (64, 70, *SHORT), "beyond the table"),
        (xl.life_retiree_cost, (64, 65, [64, 65], [0.1, 0.5], [1, 1], 0), "still living"),
        (xl.life_entry_age_funding, (64, 65, 65, *SHORT), "above age"),
        (xl.life_entry_age_funding, (64, 30, 65, *SHORT), "entry_age is 30; the table starts"),
    ],
)
def test_refusals(function, arguments, reason):
    with refused("#NUM!", reason):
        function(*arguments)
