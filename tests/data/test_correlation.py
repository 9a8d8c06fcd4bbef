import numpy as np
import pytest
from scipy import stats

import xlcasact as xl
from tests.support import refused


@pytest.mark.parametrize(("size", "levels"), [(7, 3), (60, 5), (60, 10**9), (3000, 400)])
def test_against_scipy(size, levels):
    random = np.random.default_rng(size)
    x = random.integers(levels, size=size)
    y = random.integers(levels, size=size) - x
    assert xl.data_rank_correlation(x, y) == pytest.approx(stats.spearmanr(x, y).statistic)
    assert xl.data_rank_correlation(x, y, "kendall") == pytest.approx(stats.kendalltau(x, y).statistic)


def test_one_pair_of_six_out_of_order():
    assert xl.data_rank_correlation([1, 2, 3, None, 4], [1, 3, 2, 0, 4], "kendall") == pytest.approx(4 / 6)


def test_rounding_does_not_break_a_tie():
    assert xl.data_rank_correlation([0.1 + 0.2, 0.3, 1], [5, 5, 6]) == pytest.approx(1)


def test_a_constant_is_refused():
    with refused("#NUM!", "Every value of y is the same"):
        xl.data_rank_correlation([1, 2], [3, 3])
