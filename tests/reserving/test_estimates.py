import numpy as np
import pytest
from numpy.testing import assert_allclose

import xlcasact as xl
from tests.reserving.published import TAYLOR_ASHE
from tests.support import case, case_inputs, refused

_ = np.nan
WITH_ZERO = [[100, 150, 165], [0, 60, _], [80, _, _]]


def test_chain_ladder_on_taylor_and_ashe():
    assert_allclose(xl.reserve_chain_ladder(TAYLOR_ASHE).sum(axis=0), [53038945.61, 18680855.61], rtol=0, atol=0.005)


def test_chain_ladder_counts_a_zero():
    assert_allclose(xl.reserve_chain_ladder(WITH_ZERO), [[165, 0], [66, 6], [184.8, 104.8]])


def test_chain_ladder_takes_selections_and_a_tail():
    assert_allclose(xl.reserve_chain_ladder(WITH_ZERO, [1.5, _], 2)[:, 0], [330, 132, 264])


def test_chain_ladder_asks_for_a_factor_that_it_lacks():
    with refused("#NUM!", "Select one at position 1"):
        xl.reserve_chain_ladder([[0, 50], [0, _]])


@pytest.mark.parametrize(("iterations", "ultimate"), [(1, 400 + 660), (2, 400 + 0.6 * 1060), (200, 400 / 0.4)])
def test_bornhuetter_ferguson_iterates_towards_the_chain_ladder(iterations, ultimate):
    assert_allclose(xl.reserve_bf([400], [1100], [0.4], iterations), [[ultimate, ultimate - 400]])


def test_bornhuetter_ferguson_with_nothing_reported_or_too_much():
    assert_allclose(xl.reserve_bf([0, 120, _], 100, [0, 1.25, _]), [[100, 100], [95, -25], [_, _]])


def test_cape_cod_gives_graces_exhibit_4():
    result = xl.reserve_cape_cod([200, 200, 100, 100, 0], [1500] * 5, [1, 1, 1, 0.6, 0])
    figures = case("1993-grace-salvage-subrogation")["figures"]
    assert_allclose(result[:, 0], figures["exhibit_4_gross_ultimate"]["printed"], atol=0.5)
    assert_allclose(result[:, 2], 1 / 9)


@pytest.mark.parametrize("decay", [0, 0.6, 1])
def test_cape_cod_weighs_by_distance_across_a_blank_row(decay):
    rows = [0, 1, 3, 4]
    reported, exposure, share = np.array([[90, 70, _, 55, 10], [100, 120, 5, 130, 150], [1, 0.8, 0.6, 0.5, 0.1]])
    weights = decay ** np.abs(np.subtract.outer(rows, rows))
    ratios = weights @ reported[rows] / (weights @ (exposure * share)[rows])
    result = xl.reserve_cape_cod(reported, exposure, share, decay)
    assert_allclose(result[:, 2], np.insert(ratios, 2, _))
    assert_allclose(result[rows, 1], ratios * (exposure * (1 - share))[rows])


def test_cape_cod_refusals():
    with refused("#NUM!", "origin 2"):
        xl.reserve_cape_cod([90, 0], [100, 100], [1, 0], 0)
    with refused("#NUM!", "exposure holds -100"):
        xl.reserve_cape_cod([90, 0], [100, -100], [1, 0.5])


def test_case_reserves_give_atkinsons_exhibit():
    name = "1989-atkinson-case-reserve-ibnr"
    given, figures = case_inputs(name), case(name)["figures"]
    result = xl.reserve_from_case(given["case_reserves"], given["reported_ldf"], given["paid_ldf"])
    assert_allclose(
        result.T, [figures[key]["printed"] for key in ("ultimate_loss", "paid_loss", "ibnr_reserve")], atol=0.5
    )


def test_case_reserves_need_payment_to_lag_reporting():
    with refused("#NUM!", "paid_to_ultimate is 1.2 where reported_to_ultimate is 1.2"):
        xl.reserve_from_case([10, 10], [1.5, 1.2], [2, 1.2])


def test_amounts_that_cancel_give_no_factor():
    triangle = [[0.1, 150], [0.2, 100], [-0.3, 168], [120, _]]
    assert np.isnan(xl.tri_factors(triangle)).all()
    with refused("#NUM!", "no factor from column 1"):
        xl.reserve_chain_ladder(triangle)


def test_amounts_that_change_sign_need_a_selected_factor():
    triangle = [[-10, 150], [5, 168], [120, _]]
    with refused("#NUM!", "is -63.6, since its amounts change sign"):
        xl.reserve_chain_ladder(triangle)
    assert xl.reserve_chain_ladder(triangle, [2])[2, 1] == 120
    assert xl.reserve_chain_ladder([[-100, -150], [-10, _]])[1, 1] == -5


@pytest.mark.parametrize("method", [xl.reserve_bf, xl.reserve_cape_cod])
@pytest.mark.parametrize("shares", [[90, 40], [1.11, 2.5]])
def test_percentages_and_factors_are_not_taken_for_shares(method, shares):
    with refused("#NUM!", "Give a fraction"):
        method([900, 400], [1000, 1100], shares)
