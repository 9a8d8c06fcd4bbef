import numpy as np
import pytest

import xlcasact as xl


def test_cunninghams_restaurants_and_lawyers():
    assert xl.return_unlevered_margin(0.042, 0.019, 0.34) == pytest.approx(0.055, abs=5e-4)
    assert xl.return_unlevered_margin(0.162, 0.014, 0.34, True) == pytest.approx(0.116, abs=5e-4)


def test_certain_equivalents_of_the_risky_perpetuity_are_worth_its_1000():
    times = np.arange(1, 500)
    assert xl.return_certain_equivalent(100, times, 0.1, 0.08) @ 1.08**-times == pytest.approx(1000)
