import math
from fractions import Fraction

import pytest
from numpy.testing import assert_allclose

import xlcasact as xl
from tests.support import refused


@pytest.mark.parametrize(("rate", "confidence", "records"), [(0.01, 0.99, 459), (0.5, 0.875, 3), (0.9, 0.99, 2)])
def test_an_audit_of_an_unlimited_file(rate, confidence, records):
    assert xl.data_audit_sample(rate, confidence) == records


@pytest.mark.parametrize("population", [1, 20, 100, 150, 1000, 10_000])
@pytest.mark.parametrize("percent", [1, 7])
def test_an_audit_of_a_finite_file_is_the_least_that_will_do(population, percent):
    right = population - math.ceil(Fraction(percent * population, 100))

    def miss(records):
        return Fraction(math.comb(right, records), math.comb(population, records))

    records = int(xl.data_audit_sample(percent / 100, 0.99, population))
    assert miss(records) <= Fraction(1, 100) < miss(records - 1)


def test_certainty_is_refused():
    with refused("#NUM!", "confidence is 1"):
        xl.data_audit_sample(0.01, 1)


def test_counts_against_shares():
    statistic = 100 / 50 + 25 / 30 + 25 / 20
    result = xl.data_profile_test(list("ABC"), list("CBA"), [60, 25, 15], [0.2, 0.3, 0.5])
    assert_allclose(result, [statistic, 2, math.exp(-statistic / 2), 0, 0])


def test_new_codes_come_first_and_void_the_p_value():
    codes, prior = ["a", "A", "010", 10, None, "a", "x", "x", "a"], ["A", "10", "b", "A"]
    assert xl.data_profile(codes, prior, rows=6).tolist() == [
        ["x", 2, 0, None, "new"],
        ["010", 1, 0, None, "new"],
        ["b", 0, 2, 2, "gone"],
        [10, 1, 2, 0.5, None],
        ["a", 4, 4, 0, None],
        [None] * 5,
    ]
    assert_allclose(xl.data_profile_test(codes, prior), [2.5, 2, math.nan, 2, 1])


def test_a_profile_of_nothing_is_refused():
    with refused("#NUM!", "prior_counts add to 0"):
        xl.data_profile(["a", "b"], ["a", "b"], None, [0, 0])
