import numpy as np
import pytest

from tests.workbooks.support import overall_check, refreshed

NAME = "1961-blumenfeld-hospital-insurance"


def stays(lengths, covered_days):
    return {
        "day_share": None,
        "stay_length": lengths,
        "stay_count": np.ceil(900 * 0.97**lengths),
        "covered_days": covered_days,
        "waiting_days": [0, 2, 2, 14, 30, 400],
        "benefit_days": [10, None, 5, 1000, None, 5],
    }


SCENARIOS = {
    "a few stays": stays(np.array([3, 1, 45, 8]), 30),
    "the room full": stays(np.arange(2, 368), 366),
    "a complete table": {"day_share": [0.4, 0.3, 0.2, 0.1], "waiting_days": [1, 5, 2], "benefit_days": [None, None, 7]},
    "a short table": {"day_share": [0.25, 0.2, 0.1], "waiting_days": [1, 1, 3, 4], "benefit_days": [2, 3]},
}


@pytest.mark.parametrize("label", ["a few stays", "the room full"])
def test_plans_pay_what_they_would_on_each_stay(label):
    inputs = SCENARIOS[label]
    results = refreshed(NAME, inputs)
    covered, counts = np.minimum(inputs["stay_length"], inputs["covered_days"]), inputs["stay_count"]
    paid = np.array(
        [np.clip(covered - w, 0, n) for w, n in zip(inputs["waiting_days"], inputs["benefit_days"], strict=True)]
    )
    assert results["plan_cost"] == pytest.approx(paid @ counts / (covered @ counts))
    assert results["days_paid"] == pytest.approx(paid @ counts / counts.sum())
    assert results["claims_left"] == pytest.approx((paid > 0) @ counts / counts.sum())
    assert results["cumulative_day_share"][-1] == pytest.approx(1)


def test_a_plan_that_needs_days_beyond_the_table_says_so():
    results = refreshed(NAME, SCENARIOS["a short table"])
    assert results["plan_cost"].tolist() == pytest.approx([0.3, "beyond table", 0.45, "beyond table"])
    assert results["claims_left"].tolist() == pytest.approx([0.8, 0.8, "beyond table", "beyond table"])


def test_a_table_that_adds_to_the_whole_prices_every_plan():
    results = refreshed(NAME, SCENARIOS["a complete table"])
    assert results["plan_cost"] == pytest.approx([0.6, 0, 0.3])
    assert results["claims_left"] == pytest.approx([0.75, 0, 0.5])


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"stay_length": [3], "stay_count": [5]}, "clear the other"),
        ({"day_share": None, "stay_length": [3, 4], "stay_count": [5]}, "half filled"),
        ({"day_share": [0.1, 0.188, 0.265]}, "not the running sum"),
        ({"day_share": [0.6, 0.5]}, "more than 100%"),
        ({"covered_days": 10}, "cannot reach 100%"),
    ],
)
def test_bad_experience_fails_the_check(inputs, message):
    assert message in overall_check(NAME, inputs)
