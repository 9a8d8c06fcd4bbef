import numpy as np
import pytest

from tests.workbooks.support import overall_check, refreshed

NAME = "1989-atkinson-case-reserve-ibnr"


def book_on_benchmark(years):
    """A book that follows its benchmark exactly, from ultimates of 1,000, 2,000 and so on."""
    age = np.arange(1, years + 1)
    ultimate, reported, paid = 1000 * age, 1.02 - 0.7**age, 1 - 0.9**age
    return {
        "age_months": 12 * age,
        "reported_ldf": 1 / reported,
        "paid_ldf": 1 / paid,
        "case_reserves": ultimate * (reported - paid),
        "actual_paid": ultimate * paid + 5,
    }


SCENARIOS = {"one year": book_on_benchmark(1), "the room full": book_on_benchmark(40)}


@pytest.mark.parametrize("label", SCENARIOS)
def test_the_true_ibnr_is_recovered(label):
    inputs = SCENARIOS[label]
    results, ultimate = refreshed(NAME, inputs), inputs["age_months"] / 12 * 1000
    ibnr = ultimate - ultimate / inputs["reported_ldf"]
    assert results["ibnr_reserve"] == pytest.approx(ibnr)
    assert results["ibnr_to_case"] == pytest.approx(ibnr / inputs["case_reserves"])
    assert results["unpaid_loss_total"] == pytest.approx(np.sum(ultimate - ultimate / inputs["paid_ldf"]))
    assert results["paid_gap"] == pytest.approx([5] * len(ultimate))


def test_equal_factors_fail_the_check():
    assert "not above the reported" in overall_check(NAME, {"paid_ldf": [3.9, 1.95, 1.65, 1.2]})
