import numpy as np
import pytest

import xlcasact as x
from tests.support import case, case_inputs, refused

PAPER = "1993-mahler-experience-rating-credibility"
PRIMARY, EXCESS = [1400, 1.1, 5140], [10200, 1.75, 407650]


def test_a_single_split_with_an_accident_limit():
    found = x.xmod_split([0, 1200, 8000, 90000], 5000, 50000)
    assert found.tolist() == [[0, 0], [1200, 0], [5000, 3000], [5000, 45000]]


def test_a_multi_split_meets_bailey_for_a_risk_with_no_excess_weight():
    name = "1961-bailey-experience-rating"
    primary = x.xmod_split(case_inputs(name)["sample_loss_sizes"], 750, 29000, 3000)[:, 0]
    printed = np.array(case(name)["figures"]["wc_addition"]["printed"])[:, 1]
    assert primary * 1070 / (1070 + 7500) == pytest.approx(printed, abs=0.5)


def test_weights_and_ballasts_round_to_mahler_exhibit_5():
    found = x.xmod_weight_ballast(case_inputs(PAPER)["expected_losses"], PRIMARY, EXCESS, 7500, 150000, 0.07)
    weights, ballasts = (np.array(case(PAPER)["figures"][key]["printed"])[:, 1] for key in ("weight", "ballast"))
    assert found[:, 0] == pytest.approx(weights, abs=0.005)
    assert found[:, 1] == pytest.approx(ballasts, abs=50)


def test_weight_and_ballast_restate_the_two_credibilities():
    expected = np.geomspace(100, 1e9, 8)
    weight, ballast, _ = x.xmod_weight_ballast(expected, PRIMARY, EXCESS).T
    assert expected / (expected + ballast) == pytest.approx((expected + 1400) / (1.1 * expected + 6540))
    assert weight * expected / (expected + ballast) == pytest.approx((expected + 10200) / (1.75 * expected + 417850))


def test_the_modification_is_the_credibility_form():
    primary = 100_000 / 114_900
    credited = 1 + primary * (41_000 - 30_000) / 100_000 + 0.21 * primary * (95_000 - 70_000) / 100_000
    assert x.xmod_modification(41_000, 95_000, 100_000, 0.3, 0.21, 14_900) == pytest.approx(credited)


def test_expected_losses_give_one_and_the_cap_holds():
    assert x.xmod_modification([900, 5e4], 2100, 3000, 0.3, 0.07, 7500, 1.6) == pytest.approx([1, 1.6])


def test_refusals():
    with refused("#VALUE!", "excess_constants must hold three"):
        x.xmod_weight_ballast(1000, PRIMARY, EXCESS[:2])
    with refused("#NUM!", "J 1 or more"):
        x.xmod_weight_ballast(1000, [1400, 0.1, 5140], EXCESS)
