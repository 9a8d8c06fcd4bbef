import numpy as np
from numpy.testing import assert_allclose

import xlcasact as xl
from tests.support import formula, refused

_ = np.nan
WITH_ROOM = [[100, 150, 165, _], [0, 60, _, _], [80, _, _, _], [_, _, _, _]]


def test_complete_keeps_the_shape_of_the_range():
    square = [[100, 150, 165, _], [0, 60, 66, _], [80, 168, 184.8, _], [_, _, _, _]]
    assert_allclose(xl.tri_complete(WITH_ROOM), square)


def test_selections_replace_averages_one_by_one_and_may_run_past_the_data():
    square = [[100, 150, 165, 330], [0, 60, 66, 132], [80, 120, 132, 264], [_, _, _, _]]
    assert_allclose(xl.tri_complete(WITH_ROOM, [1.5, _, 2, 7]), square)
    assert_allclose(1 / xl.tri_share_reported(WITH_ROOM, [1.5, _, 2, _], 1.5), [3, 3.3, 4.95, _])


def test_a_hole_is_not_filled():
    assert_allclose(xl.tri_complete([[100, _, 180], [100, 150, 165], [10, _, _]])[::2], [[100, _, 180], [10, 15, 16.5]])


def test_nothing_is_expected_while_every_origin_is_at_zero():
    triangle = [[0, 0, 100, 200], [0, 0, 50, _], [0, 0, _, _], [0, _, _, _]]
    assert_allclose(xl.tri_share_reported(triangle), [1, 0.5, 0, 0])
    with refused("#NUM!", "no factor from column 1"):
        xl.tri_complete(triangle)


def test_a_missing_factor_matters_only_if_an_origin_needs_it():
    assert_allclose(xl.tri_share_reported([[_, 100, 125], [_, 80, _]]), [1, 0.8])
    with refused("#NUM!", "Select one at position 2"):
        xl.tri_share_reported([[0, 0, 0], [10, 20, _], [10, _, _]])


def test_too_few_factors_are_refused():
    with refused("#VALUE!", "3 ages need 2"):
        xl.tri_share_reported(WITH_ROOM, [1.5])


def test_a_square_too_large_for_memory_is_refused():
    with refused("#NUM!", "the most is 10,000,000"):
        xl.reserve_chain_ladder(np.ones((4000, 2)), np.ones(4000))


def test_an_ultimate_of_zero_has_no_shares():
    with refused("#NUM!", "fall to 0 after column 2"):
        xl.tri_share_reported([[100, 150, 0], [110, 168], [120]])


def test_ages_or_a_future_of_zeros_in_the_range_are_refused():
    with refused("#NUM!", "Leave the ages out"):
        xl.tri_complete([[12, 24, 36], [100, 150, 165], [0, 60], [80]])
    with refused("#NUM!", "zeros where its future"):
        xl.tri_complete([[100, 150, 165], [10, 60, 0], [80, 0, 0]])


def test_a_result_by_row_pairs_with_a_range_that_has_a_header():
    triangle = '{"First","Second";1,2;3,""}'
    reserves = formula(f'RESERVE_BF(TRI_LATEST({triangle}),{{"Expected";5;5}},TRI_SHARE_REPORTED({triangle}))')
    assert reserves == [["", ""], [2, 0], [5.5, 2.5]]
