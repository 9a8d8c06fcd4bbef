import numpy as np
from numpy.testing import assert_array_equal

import xlcasact as xl
from tests.support import refused

_ = np.nan


def test_latest_counts_a_zero_and_keeps_the_rows_of_the_room():
    triangle = [[100, _, 165, _], [110, 0, _, _], [_, _, _, _], [120, _, _, _], [_, _, _, _]]
    assert_array_equal(xl.tri_latest(triangle), [165, 0, _, 120, _])


def test_cumulative_and_incremental_undo_each_other():
    incremental = [[100, 50, -15, _], [0, 58, _, _], [120, _, _, _], [_, _, _, _]]
    cumulative = [[100, 150, 135, _], [0, 58, _, _], [120, _, _, _], [_, _, _, _]]
    assert_array_equal(xl.tri_cumulative(incremental), cumulative)
    assert_array_equal(xl.tri_incremental(cumulative), incremental)


def test_a_hole_leaves_two_increments_unknown():
    assert_array_equal(xl.tri_incremental([[100, _, 165, 170], [1, 3, 6, _]]), [[100, _, _, 5], [1, 2, 3, _]])


def test_a_missing_increment_is_not_taken_for_zero():
    with refused("#NUM!", "blank in column 2 of origin 1"):
        xl.tri_cumulative([[100, _, 15], [110, 58, _]])
