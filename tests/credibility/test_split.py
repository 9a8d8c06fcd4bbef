import numpy as np
import pytest

import xlcasact as x
from tests.credibility.reference import split_credibility, split_variances
from tests.support import case, case_inputs, refused

PAPER = "1993-mahler-experience-rating-credibility"
MOMENTS = [f"{level}_{part}" for level in ("between", "within") for part in ("primary", "excess", "covariance")]


@pytest.mark.parametrize(("kind", "cap"), [("joint", None), ("capped", 1)])
def test_mahler_exhibit_a2(kind, cap):
    found = x.cred_split(*map(case_inputs(PAPER).get, MOMENTS), cap)
    for column, part in enumerate(["primary", "excess"]):
        figure = case(PAPER)["figures"][f"{kind}_{part}_credibility"]
        assert found[:, column] == pytest.approx(figure["printed"], abs=figure["tolerance"])


def test_the_pair_solves_the_normal_equations():
    between, within = [0.05, 1.2, 0.18], [0.1, 6.4, 0.46]
    pair = split_credibility(between, within)
    explained = pair @ [0.05 + 0.18, 1.2 + 0.18] / (0.05 + 1.2 + 2 * 0.18)
    assert x.cred_split(*between, *within) == pytest.approx([*pair, explained])


def test_variances_follow_appendix_a():
    primary, excess = np.random.default_rng(5).gamma(2, size=(2, 30, 4))
    assert x.cred_split_variances(primary, excess) == pytest.approx(np.ravel(split_variances(primary, excess)))


def test_weighted_covariances_add_up_to_the_variance_of_the_total():
    primary, excess, weights = np.random.default_rng(6).gamma(2, size=(3, 20, 5))
    excess[3, 1] = primary[7, 4] = np.nan
    parts = x.cred_split_variances(primary, excess, weights).reshape(2, 3)
    assert parts @ [1, 1, 2] == pytest.approx(x.cred_variances(primary + excess, weights)[2:])


def test_a_negative_variance_between_risks_gives_that_part_no_credibility():
    assert x.cred_split(1, -2, 0.5, 3, 9, 2) == pytest.approx([0.25, 0, 0.25])
    assert x.cred_split(-1, 3, 0.5, 3, 9, 2) == pytest.approx([0, 0.25, 0.25])
    assert list(x.cred_split(-1, -3, 0.5, 3, 9, 2)) == [0, 0, 0]


def test_a_between_correlation_above_one_is_held_to_one():
    assert x.cred_split(1, 4, 5, 3, 9, 2)[:2] == pytest.approx(split_credibility([1, 4, 2], [3, 9, 2]))


def test_refusals():
    with refused("#NUM!", "within_covariance is 7"):
        x.cred_split(1, 4, 1, 4, 9, 7)
    with refused("#NUM!", "perfectly correlated"):
        x.cred_split(1, 4, 2, 1, 4, 2)
