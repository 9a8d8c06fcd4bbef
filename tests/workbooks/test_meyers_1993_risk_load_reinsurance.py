from itertools import combinations

import numpy as np
import pytest

from tests.workbooks.support import overall_check, refreshed

NAME = "1993-meyers-risk-load-reinsurance"
CHANCES, MEANS = np.array([1, 4, 1]) / 6, 1e6 * np.array([0.7, 1, 1.3])
RATES = [0.05, 0.08, 0.12]
SIZES = {"table_2": 2, "table_3": 2, "table_4": 3, "table_5": 4, "table_7": 2}


def scenario(limits, programmes, market):
    policy_limits = 2.4e5 * np.arange(1, limits + 1) ** 1.5
    return {
        "other_severity": "exponential(mean=1e6)",
        "scale_variance": 0.03,
        "count_uncertainty": 0.05,
        "count_dispersion": 0.5,
        "risk_load_multiplier": 1e-7,
        "reinsurance_charge_rates": RATES,
        "search_steps": 8,
        "policy_limits": policy_limits,
        "market_policy_limits": 1e5 * np.arange(1, market + 1),
        "market_claim_counts": [3] * market,
        "table_7_charge_rates": [0.1] * programmes,
        "table_7_share_counts": [5] * programmes,
        "table_7_other_shares": [2] * programmes,
    } | {
        f"{table}_layer_tops": np.outer(policy_limits[::-1][:programmes], np.arange(1, size + 1) / size)
        for table, size in SIZES.items()
    }


SCENARIOS = {"two limits and no selections": scenario(2, 0, 1), "the room full": scenario(12, 6, 25)}


def loaded_cost(inputs, tops, rate=0.0, shares=1):
    book = sum(3 * MEANS * -np.expm1(-limit / MEANS) for limit in inputs["market_policy_limits"])
    total = 0.0
    for low, high in zip([0, *tops], tops, strict=False):
        hit, width = np.exp(-low / MEANS), (high - low) / MEANS
        first, second = hit * MEANS * -np.expm1(-width), 2 * hit * MEANS**2 * (1 - (1 + width) * np.exp(-width))
        process = 1e-7 * CHANCES @ (second + 0.5 * first**2)
        parameter = 2e-7 * (1.05 * CHANCES @ (first * book) - (CHANCES @ first) * (CHANCES @ book))
        total += parameter + (first[1] * (1 + rate) + process / shares if low else first[1] + process)
    return total


@pytest.mark.parametrize("label", SCENARIOS)
def test_the_search_and_the_selections_follow_the_inputs(label):
    inputs = SCENARIOS[label]
    results = refreshed(NAME, inputs)
    limits = inputs["policy_limits"]
    basic = loaded_cost(inputs, limits[:1])

    def best(limit, layers, shares):
        programmes = combinations(limit * np.arange(1, 8) / 8, layers)
        return min(loaded_cost(inputs, [*cuts, limit], RATES[layers * shares - 1], shares) for cuts in programmes)

    structures = [(0, 1), (1, 1), (2, 1), (3, 1), (1, 2), (1, 3)]
    factors = np.array([[best(limit, *structure) for structure in structures] for limit in limits]) / basic
    assert results["searched_ilf"] == pytest.approx(factors)
    assert list(results["cheapest_structure"]) == list(results["searched_ilf_headers"][factors.argmin(axis=1)])

    for name, table, terms in [
        *((f"table_{n}_ilf", f"table_{n}", [RATES[SIZES[f"table_{n}"] - 2]]) for n in range(2, 6)),
        ("table_7_ilf", "table_7", [0.1, 5]),
        ("table_7_other_ilf", "table_7", [0.1, 2]),
    ]:
        expected = [loaded_cost(inputs, tops, *terms) / basic for tops in inputs[f"{table}_layer_tops"]]
        assert list(results[name]) == pytest.approx(expected)
    matched = results["table_5_summary"][1:]
    assert matched[~np.isnan(matched)] == pytest.approx(results["table_5_ilf"][::-1])


@pytest.mark.parametrize(
    "inputs",
    [{"table_4_layer_tops": [[1e5, None, 5e5]]}, {"table_7_share_counts": [3]}],
)
def test_a_programme_that_is_not_whole_fails_the_check(inputs):
    assert "half filled, or its amounts do not rise" in overall_check(NAME, inputs)
