import itertools

import numpy as np
import pytest

import xlcasact
from tests.support import refused

ACTUAL, EXPECTED = np.array([0.0, 90, 210, 40, 160]), np.array([80.0, 100, 120, 90, 110])


def test_percentiles_are_those_of_all_possible_groups():
    ratios = sorted(ACTUAL[list(g)].sum() / EXPECTED[list(g)].sum() for g in itertools.combinations(range(5), 2))
    assert xlcasact.data_resampled_ratio(np.arange(0.05, 1, 0.1), ACTUAL, EXPECTED, 2) == pytest.approx(ratios)


def test_a_group_cannot_exceed_the_data():
    with refused("#NUM!", "only 5 rows"):
        xlcasact.data_resampled_ratio(0.5, ACTUAL, EXPECTED, 6)
