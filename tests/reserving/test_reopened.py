import numpy as np
import pytest
from numpy.testing import assert_allclose

import xlcasact as xl
from tests.support import case, case_inputs, refused

NAME = "1961-balcarek-reopened-claims"


def test_the_curve_gives_balcareks_table_2():
    a, b = xl.reserve_reopening_curve(np.nanmean(np.array(case_inputs(NAME)["reopening_rate"], float), axis=0))
    assert b == pytest.approx(2.45, abs=0.005)
    assert_allclose(a * np.arange(1, 9) ** -b, case(NAME)["figures"]["fitted_probability"]["printed"], atol=5e-6)


@pytest.mark.parametrize("exponent", [-0.5, 0.3, 40])
def test_an_exact_curve_is_recovered(exponent):
    assert_allclose(xl.reserve_reopening_curve(0.01 * np.arange(1.0, 6) ** -exponent), [0.01, exponent])


def test_each_year_of_closing_has_its_remaining_probabilities():
    assert_allclose(
        xl.reserve_reopened([1000, 2000, 3000], [5, 6, 7], [0.1, 0.01], 2), [[0, 0], [20, 240], [330, 4620]]
    )
    assert_allclose(xl.reserve_reopened([3000], 7, [0.1, 0.01], 2), [[330, 4620]])


def test_refusals():
    with refused("#NUM!", "in a later one"):
        xl.reserve_reopening_curve([0.01, 0, 0])
    with refused("#NUM!", "probabilities holds 3.5"):
        xl.reserve_reopened([1000], 5, [3.5, 0.6], 2)
    with refused("#VALUE!", "Position matters"):
        xl.reserve_reopened([1000, None, 900], 5, [0.1], 2)
