import numpy as np
import pytest
from scipy.optimize import linprog

from tests.workbooks.support import overall_check, refreshed

NAME = "1961-mcintosh-fire-schedule-limits"


def schedule(classes, charges):
    """Rates and judgments that a known schedule meets."""
    random = np.random.default_rng(charges)
    shares, known = random.random((classes, charges)), random.uniform(0.1, 0.5, charges)
    free = np.arange(charges, classes, -1)
    return {
        "hazard_share": shares,
        "target_rate": shares @ known,
        "trial_charges": known,
        "free_charges_a": np.arange(1, len(free) + 1),
        "free_charges_b": free,
        "judgment_ratios": known[free[1:] - 1] / known[-1],
        "bounded_charge": 1,
        "bounded_charge_ratios": np.array([0.95, 1.05]) * known[0] / known[-1],
    }


RULES_ONLY = {
    "hazard_share": [[1, 0.5, 0]],
    "target_rate": [10],
    **dict.fromkeys(["free_charges_a", "free_charges_b", "judgment_ratios", "bounded_charge", "bounded_charge_ratios"]),
    "further_charge": [1, 2],
    "further_base": [None, 1],
    "further_low": [None, 0.5],
    "further_high": [9, 2],
}
SCENARIOS = {"one free charge": schedule(2, 3), "the room full": schedule(10, 14), "rules only": RULES_ONLY}


@pytest.mark.parametrize("label", ["one free charge", "the room full"])
def test_the_algebra_and_the_programs_agree_with_the_data(label):
    inputs = SCENARIOS[label]
    results = refreshed(NAME, inputs)
    shares, rates = inputs["hazard_share"], inputs["target_rate"]
    units = np.eye(shares.shape[1])
    limits = [[sign * linprog(sign * unit, A_eq=shares, b_eq=rates).fun for sign in (1, -1)] for unit in units]
    assert results["charge_limits"] == pytest.approx(np.array(limits), abs=1e-9)
    assert results["produced_rate"] == pytest.approx(rates)
    assert shares @ results["general_solution_a"][:, -1] == pytest.approx(rates)

    for name in ("extreme_points", "charges_at_limits", "charges_at_narrowed_limits"):
        assert np.abs(results[name].T @ shares.T - rates).max() < 1e-9
    assert results["charges_at_limits"].min(axis=0) == pytest.approx([0, 0], abs=1e-9)
    ends = np.sort(results["charges_at_narrowed_limits"])
    assert np.c_[results["ruled_lowest"], results["ruled_highest"]] == pytest.approx(ends, abs=1e-8)
    assert np.all((ends[:, 0] < inputs["trial_charges"]) & (inputs["trial_charges"] < ends[:, 1]))


def test_further_rules_need_no_free_charges():
    results = refreshed(NAME, RULES_ONLY)
    assert results["ruled_lowest"] == pytest.approx([5, 4, 0])
    assert results["ruled_highest"] == pytest.approx([8, 10])


def test_two_classes_alike_count_as_one():
    results = refreshed(NAME, RULES_ONLY | {"hazard_share": [[1, 0.5, 0]] * 2, "target_rate": [10, 10]})
    assert results["extreme_points"] == pytest.approx(np.array([[0, 10], [20, 0], [0, 0]]))
    assert list(results["basic_solution_counts"]) == [2, 0]


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"bounded_charge_ratios": [3, 4]}, "keeps these rules"),
        ({"free_charges_a": [1, 2]}, "as many charges"),
        ({"free_charges_a": [1, 1, 2]}, "a charge twice"),
        ({"bounded_charge": 9}, "no shares on Inputs"),
        ({"further_base": [2]}, "half filled"),
        ({"hazard_share": [[1, 1, 1], [1, 0], [1, 0, 1]]}, "a share is missing"),
    ],
)
def test_an_impossible_input_fails_the_check(inputs, message):
    assert message in overall_check(NAME, inputs)
