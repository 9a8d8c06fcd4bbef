import numpy as np
import pytest
from scipy import stats

import xlcasact as x
from tests.support import case, refused

FIGURES = case("1993-finger-doctor-merit-rating")["figures"]
METHODS = ["excess", "regression", "claim_free", "woll"]
COUNTS, DOCTORS, LATER = range(6), [91, 36, 17, 6, 2, 1], [13, 8, 6, 1, 0, 1]


def test_finger_exhibit_2():
    variance, credibility = x.xmod_merit_variance(COUNTS, DOCTORS, LATER, METHODS).T
    assert variance == pytest.approx(FIGURES["exhibit_2_beta"]["printed"], abs=0.0005)
    assert credibility[:3] == pytest.approx(FIGURES["exhibit_2_credibility"]["printed"], abs=0.0005)


def test_a_row_for_each_insured_gives_the_same_as_groups():
    each = np.repeat(COUNTS, DOCTORS), None, np.repeat(np.divide(LATER, DOCTORS), DOCTORS)
    assert x.xmod_merit_variance(*each, METHODS) == pytest.approx(
        x.xmod_merit_variance(COUNTS, DOCTORS, LATER, METHODS)
    )


def test_every_method_recovers_the_variance_of_a_gamma_mixture():
    counts = np.arange(150)
    insureds = stats.nbinom.pmf(counts, 2.5, 2.5 / (2.5 + 0.8))
    found = x.xmod_merit_variance(counts, insureds, insureds * (2.5 + counts), METHODS)
    assert found == pytest.approx(np.tile([0.4, 0.8 / 3.3], (4, 1)))


def test_a_negative_variance_is_shown_and_gives_no_credibility():
    assert x.xmod_merit_variance([0, 1]) == pytest.approx([-1, 0])
    assert x.xmod_merit_discount(5, 0.1, -1) == pytest.approx([0, 0, 0.5, np.exp(-0.5)])


def test_finger_occurrence_discounts():
    discounts = x.xmod_merit_discount(range(6), 0.2, 0.5, None, [0.1, 0.5, 0.7, 0.8, 0.9])[:, 0]
    assert np.diff(discounts) == pytest.approx(FIGURES["occurrence_yearly_discount"]["printed"], abs=0.0005)


def test_shifting_risks_meet_finger_exhibit_7():
    discounts = x.xmod_merit_discount(range(1, 21), 0.5, 0.4, 0.1)[:, 0]
    assert discounts == pytest.approx(np.array(FIGURES["exhibit_7_part_1"]["printed"])[:, 1], abs=0.0005)


def test_discounts_and_surcharges_together_are_in_balance():
    discount, surcharge, _, claim_free = x.xmod_merit_discount(5, 0.1, 0.5)
    counts = np.arange(60)
    insureds = stats.nbinom.pmf(counts, 2, 2 / 2.5)
    assert claim_free == pytest.approx(insureds[0])
    assert x.xmod_off_balance(1 - discount + counts * surcharge, insureds) == pytest.approx([0, 1])


def test_finger_off_balance_example():
    assert x.xmod_off_balance([0.75, 1], [80, 20]) == pytest.approx([0.2, 1.25])


@pytest.mark.parametrize(
    ("function", "arguments", "error", "reason"),
    [
        (x.xmod_merit_variance, ([0, 1], None, None, "woll"), "#VALUE!", "needs later_claims"),
        (x.xmod_merit_variance, ([1, 2], None, [1, 1], "claim_free"), "#NUM!", "count of 0"),
        (x.xmod_merit_variance, ([0, 1], None, [0, 1], "woll"), "#NUM!", "no later claims"),
        (x.xmod_merit_variance, ([0, 0],), "#NUM!", "same count"),
        (x.xmod_merit_variance, ([0, 1.5],), "#NUM!", "whole"),
        (x.xmod_merit_discount, (3, 0.1, 0.5, 0, [0.2, 0.6]), "#NUM!", "covers only 2"),
        (x.xmod_merit_discount, (3, 0.1, 0.5, 0, [0.1, 0.4, 0.2]), "#NUM!", "cumulative"),
    ],
)
def test_refusals(function, arguments, error, reason):
    with refused(error, reason):
        function(*arguments)
