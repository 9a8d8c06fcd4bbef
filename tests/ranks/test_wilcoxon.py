import itertools

import numpy as np
import pytest
from scipy import stats

import xlcasact
from tests.support import formula, refused


def test_a_pair_with_a_blank_is_dropped():
    assert xlcasact.wilcoxon_v([5, None, 7, 9], [3, 4, 8, 5]) == pytest.approx(4 / 14**0.5)


def test_differences_tie_in_spite_of_floating_point():
    assert formula("WILCOXON_V({1.1;2.3;0.7;5}, {1;2.4;0.6;4.7})") == pytest.approx(6 / 28**0.5)
    assert formula("WILCOXON_RANKS({1000000.1;0.2;3}, {1000000;0.1;3})") == [[1.5], [1.5], [0]]
    assert formula("WILCOXON_V(0.1+0.2, 0.3)") == "#NUM!"


def test_small_differences_that_are_real_do_not_tie():
    assert list(xlcasact.wilcoxon_ranks([1e-20, -2e-20, 1 + 1e-12, 1])) == [1, -2, 4, 3]


def test_an_error_in_the_data_is_the_result():
    assert formula("WILCOXON_V({1;#N/A;3})") == "#N/A"


@pytest.mark.parametrize("seed", range(5))
def test_p_values_with_ties_match_every_choice_of_signs(seed):
    x = np.random.default_rng(seed).integers(-4, 6, 11).astype(float)
    ranks = stats.rankdata(np.abs(x[x != 0]))
    sums, observed = np.array(list(itertools.product([-1, 1], repeat=len(ranks)))) @ ranks, np.sign(x[x != 0]) @ ranks
    assert xlcasact.wilcoxon_p(x, alternative="greater") == pytest.approx(np.mean(sums >= observed))
    assert xlcasact.wilcoxon_p(x, alternative="less") == pytest.approx(np.mean(sums <= observed))
    assert xlcasact.wilcoxon_p(x) == pytest.approx(np.mean(np.abs(sums) >= abs(observed)))


def test_the_p_value_is_exact_up_to_a_thousand_pairs_and_normal_beyond():
    assert xlcasact.wilcoxon_p(np.arange(1, 1001), alternative="greater") == 2.0**-1000
    ones = np.repeat([1.0, -1.0], [530, 470])
    assert xlcasact.wilcoxon_p(ones) == pytest.approx(2 * stats.binom.sf(529, 1000, 0.5), rel=1e-10)
    x = np.random.default_rng(1).normal(0.05, 1, 1500)
    assert xlcasact.wilcoxon_p(x) == pytest.approx(stats.wilcoxon(x, method="approx", correction=False).pvalue)


def test_the_null_distribution_of_three_pairs():
    sums = [-7, -6, -5, -4, 0, 6, 8]
    assert list(xlcasact.wilcoxon_dist(sums, 3, False) * 8) == [0, 1, 0, 1, 2, 1, 0]
    assert list(xlcasact.wilcoxon_dist(sums, 3) * 8) == [0, 1, 1, 2, 5, 8, 8]
    with refused("#NUM!", "above 1,000"):
        xlcasact.wilcoxon_dist(0, 1001)
