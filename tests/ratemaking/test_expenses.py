import numpy as np
import pytest
from numpy.testing import assert_allclose

import xlcasact as xl
from tests.support import refused

PREMIUM = 1.5 * 2.0 ** np.arange(8)


@pytest.mark.parametrize("scale", [1e-3, 1, 1e9])
def test_points_on_harwaynes_curve_give_it_back(scale):
    logs = np.log10(PREMIUM * scale)
    curve = xl.rate_expense_curve(PREMIUM * scale, 0.3235 - 0.03252 * logs - 0.00044 * logs**2, degree=2)
    assert_allclose(curve, [0.3235, -0.03252, -0.00044], rtol=1e-9)


def test_a_weight_counts_as_so_many_companies():
    ratios, companies = np.array([0.3, 0.32, 0.31, 0.29, 0.27, 0.26, 0.27, 0.24]), [10, 14, 14, 11, 9, 6, 0, 1]
    line = np.polyfit(np.log10(PREMIUM).repeat(companies), ratios.repeat(companies), 1)
    assert_allclose(xl.rate_expense_curve(PREMIUM, ratios, companies), line[::-1])


@pytest.mark.parametrize(("premium", "weights"), [([5, 5, 5], 1), ([1, 1, 1], 1), ([2, 4, 8], [0, 3, 0])])
def test_one_size_fixes_no_line(premium, weights):
    with refused("#NUM!", "needs 2 clearly different premiums"):
        xl.rate_expense_curve(premium, [0.3, 0.2, 0.25], weights)
