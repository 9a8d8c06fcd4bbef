import numpy as np
import pytest

import xlcasact as x
from tests.credibility.reference import buhlmann_straub, invented_block
from tests.support import refused


def test_equal_weights_in_closed_form():
    # The means are 8 and 12 and the variances 9 and 1. So within is 5, between is 8 - 5/3, and Z is 19/24.
    found = x.cred_buhlmann_straub([[5, 8, 11], [11, 13, 12]])
    assert found == pytest.approx(np.array([[101 / 12, 19 / 24, 8], [139 / 12, 19 / 24, 12]]))
    assert x.cred_variances([[5, 8, 11], [11, 13, 12]]) == pytest.approx([15 / 19, 10, 19 / 3, 5])


@pytest.mark.parametrize(("risks", "years"), [(4, 3), (60, 10)])
def test_missing_years_and_unequal_weights(risks, years):
    ratios, weights = invented_block(risks, years, seed=3)
    rows, variances = buhlmann_straub(ratios, weights)
    assert x.cred_buhlmann_straub(ratios, weights) == pytest.approx(rows, rel=1e-12)
    assert x.cred_variances(ratios, weights) == pytest.approx(variances, rel=1e-12)


def test_the_estimates_add_to_the_actual_losses_in_any_unit():
    ratios, weights = (np.array(block, dtype=float) for block in invented_block(12, 5, seed=1))
    estimates = x.cred_buhlmann_straub(ratios * 1e-6, weights * 1e12)[:, 0] * 1e6
    assert estimates @ np.nansum(weights, axis=1) == pytest.approx(np.nansum(ratios * weights), rel=1e-12)


def test_a_negative_variance_between_risks_gives_no_credibility():
    ratios, weights = [[1, 9], [8, 3]], [[1, 1], [2, 2]]
    assert x.cred_buhlmann_straub(ratios, weights) == pytest.approx(np.array([[16 / 3, 0, 5], [16 / 3, 0, 5.5]]))
    assert x.cred_variances(ratios, weights) == pytest.approx([np.nan, 16 / 3, -169 / 16, 28.5], nan_ok=True)


def test_risks_that_never_vary_are_fully_credible():
    assert x.cred_buhlmann_straub([[1, 1], [3, 3]]).tolist() == [[1, 1, 1], [3, 1, 3]]


@pytest.mark.parametrize("ratio", [0.1, 0.63, 1 / 3, 7e8])
def test_ratios_that_differ_only_by_rounding_have_no_credibility(ratio):
    weights = np.random.default_rng(1).uniform(1, 99, (5, 4))
    ratios = ratio * weights / weights
    assert not x.cred_buhlmann_straub(ratios, weights)[:, 1].any()
    assert x.cred_variances(ratios, weights) == pytest.approx([np.nan, ratio, 0, 0], abs=0, rel=1e-14, nan_ok=True)


def test_a_variance_between_risks_of_exactly_zero_has_no_k():
    # The means have a variance of 0.01, which is just what a within variance of 0.02 gives over two years.
    assert np.isnan(x.cred_variances([[0.1, 0.3], [0.2, 0.4], [0.3, 0.5]])[0])


def test_a_zero_ratio_counts_and_a_zero_weight_does_not():
    ratios, weights = [[0, 2, 99], [7, 9, 8], [None] * 3, [5, 5, 5]], [[1, 2, 0], [1, 1, 3], [None] * 3, [0, 0, 0]]
    rows, (_, complement, _, _) = buhlmann_straub([[0, 2, None], [7, 9, 8]], weights[:2])
    expected = np.vstack([rows, [np.nan] * 3, [complement, 0, np.nan]])
    assert x.cred_buhlmann_straub(ratios, weights) == pytest.approx(expected, nan_ok=True)


@pytest.mark.parametrize(
    ("arguments", "error", "reason"),
    [
        (([[1, 2, 3]],), "#NUM!", "two risks"),
        (([[1, None], [None, 2]],), "#NUM!", "two years"),
        (([[1, 2], [3, 4]], [[1, -1], [1, 1]]), "#NUM!", "weights holds -1"),
        (([[1, 2], [3, 4]], [1, 1]), "#VALUE!", "equally wide"),
        (([[1e300, 2], [3, 4]],), "#NUM!", "overflow"),
    ],
)
def test_refusals(arguments, error, reason):
    with refused(error, reason):
        x.cred_buhlmann_straub(*arguments)
