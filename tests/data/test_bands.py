import numpy as np
import pytest
from numpy.testing import assert_allclose

import xlcasact as xl
from tests.support import refused

SIZES = [1, 1.9, 1.5, 1.2, 1.1, 4, 5, 6, 7.99]
VALUES = [9, 1, 2, 4, 3, 10, 20, 30, 60]
EMPTY = [0, np.nan, np.nan, np.nan]


def test_only_a_band_of_more_than_four_is_trimmed():
    bands = xl.data_size_bands(SIZES, VALUES, 1, trim_above=4)
    assert_allclose(bands, [[1, 2, 5, 3, 1, 9], [2, 4, *EMPTY], [4, 8, 4, 30, 10, 60]])


def test_a_fixed_number_of_untrimmed_bands():
    bands = xl.data_size_bands(SIZES, VALUES, 1, 3, 4)
    assert_allclose(bands, [[1, 4, 5, 3.8, 1, 9], [4, 16, 4, 30, 10, 60], [16, 64, *EMPTY]])


def test_a_size_on_an_edge_is_in_the_band_above():
    assert list(xl.data_size_bands([0.3, 0.9], [1, 1], 0.1, multiple=3)[:, 2]) == [0, 1, 1]


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [((1.05,), "below first_floor"), ((1, 2), "last band ends at 4"), ((1, 5, 1), "multiple is 1")],
)
def test_refusals(arguments, reason):
    with refused("#NUM!", reason):
        xl.data_size_bands(SIZES, VALUES, *arguments)
