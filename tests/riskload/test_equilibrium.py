from itertools import combinations

import numpy as np
import pytest

import xlcasact as xl
from tests.support import case, case_inputs, refused

MEYERS = "1993-meyers-risk-load-reinsurance"
GIVEN, FIGURES = case_inputs(MEYERS), case(MEYERS)["figures"]
PARETO = "pareto(shape=1.1, scale=5000)"
MARKET = GIVEN["market_policy_limits"], GIVEN["market_claim_counts"]


def test_table_1():
    costs = xl.riskload_equilibrium(GIVEN["policy_limits"], 0, PARETO, 2e-7, *MARKET, 0.001, 0.02)
    assert costs == pytest.approx(np.array(FIGURES["table_1_costs"]["printed"]), abs=0.5)


def test_table_9_where_parameter_risk_rises_with_the_attachment():
    costs = xl.riskload_equilibrium(1000, np.arange(0, 8000, 1000), PARETO, 2e-5, *MARKET, 0.02)
    assert costs == pytest.approx(np.array(FIGURES["table_9_costs"]["printed"][1:]), abs=0.5)


def test_a_claim_of_one_size_by_arithmetic():
    # The claim is 70, 100 or 130. The layer takes 0, 20 or 40, and the book 5 claims of 70, 100 or 110.
    chances, layer, book = np.array([1, 4, 1]) / 6, np.array([0, 20, 40]), 5 * np.array([70, 100, 110])
    process = 0.01 * 1.5 * chances @ layer**2
    parameter = 0.02 * (1.2 * chances @ (layer * book) - (chances @ layer) * (chances @ book))
    costs = xl.riskload_equilibrium(40, 80, "table(100: 1)", 0.01, 110, 5, 0.03, 0.2, 1.5, 3)
    assert costs == pytest.approx([20, process / 3, parameter])


def test_with_nothing_unknown_there_is_no_parameter_risk():
    assert xl.riskload_equilibrium(1e6, 0, PARETO, 2e-7, *MARKET)[2] == 0


def test_the_retentions_and_costs_of_table_3():
    assert xl.riskload_best_layers(5e5, 1, PARETO, 2e-7, 0.1, 0.001, steps=10) == pytest.approx(
        [35e4, 5e5, 614], abs=0.5
    )
    assert xl.riskload_best_layers(5e6, 1, PARETO, 2e-7, 0.1, 0.001, steps=50) == pytest.approx(
        [2e6, 5e6, 3833], abs=0.5
    )


@pytest.mark.parametrize("severity", ["lognormal(mu=9, sigma=2)", "table(1000: 0.9, 333333: 0.07, 2000000: 0.03)"])
@pytest.mark.parametrize(("excess_layers", "shares"), [(1, 4), (3, 1)])
def test_the_search_matches_trying_every_programme(severity, excess_layers, shares):
    def cost(tops):
        expected, process, _ = xl.riskload_equilibrium(
            np.diff([0, *tops]), [0, *tops[:-1]], severity, 1e-6, 1, 1, 0.05, 0, 1.4
        ).T
        return process[0] + process[1:].sum() / shares + 0.2 * expected[1:].sum()

    least = min(cost([*cuts, 7e5]) for cuts in combinations(1e5 * np.arange(1, 7), excess_layers))
    *found, its_cost = xl.riskload_best_layers(7e5, excess_layers, severity, 1e-6, 0.2, 0.05, 1.4, shares, 7)
    assert [cost(found), its_cost] == pytest.approx([least, least], rel=1e-10)


def test_reinsurance_that_does_not_pay_is_one_step_wide_and_a_blank_row_stays():
    tops = xl.riskload_best_layers([None, 1000], 2, PARETO, 0, 0.1)
    assert np.isnan(tops[0]).all()
    assert tops[1, :3].tolist() == [980, 990, 1000]


def test_refusals():
    with refused("#NUM!", "below 1/3"):
        xl.riskload_equilibrium(1e6, 0, PARETO, 2e-7, *MARKET, 0.34)
    with refused("#NUM!", "steps is 3; it must be from 4"):
        xl.riskload_best_layers(1e6, 3, PARETO, 2e-7, 0.1, steps=3)
    with refused("#NUM!", "nothing is known beyond"):
        xl.riskload_best_layers(1e6, 1, "table(1: 0.5, 2: 0.4)", 2e-7, 0.1)
