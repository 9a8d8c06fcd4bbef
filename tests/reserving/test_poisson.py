import math

import numpy as np
import pytest
from scipy import stats

from tests.support import refused
from xlcasact import reserve_poisson_fit

_ = None


def test_two_classes_have_a_closed_form():
    counts, exposure = np.array([4, 6, 30, 10]), np.array([100, 100, 150, 50])
    found = reserve_poisson_fit(counts, [0, 0, 1, 1], exposure)
    errors = np.sqrt([1 / 10, 1 / 10 + 1 / 40])
    deviances = [
        2 * np.sum(stats.poisson.logpmf(counts, counts) - stats.poisson.logpmf(counts, means))
        for means in (exposure / 8, [5, 5, 30, 10])
    ]
    assert found == pytest.approx(np.column_stack([np.log([0.05, 4]), errors, errors * math.sqrt(0.2), deviances]))


@pytest.mark.parametrize(("size", "unit"), [(1, 1), (1e9, 1e-6), (1e-3, 1e8)])
def test_the_likelihood_equations_hold_in_any_units(size, unit):
    generator = np.random.default_rng(3)
    predictors, exposure = generator.normal([2000, 0, 1], [5, 1, 0.2], (300, 3)), generator.uniform(1, 50, 300)
    counts = size * generator.poisson(exposure * np.exp(-202 + predictors @ [0.1, 1.5, -1]))
    coefficients, errors, *_ = reserve_poisson_fit(counts, predictors * unit, exposure).T
    design, units = np.column_stack([np.ones(300), predictors]), np.array([1, unit, unit, unit])
    means = exposure * np.exp(design @ (coefficients * units))
    assert means @ design == pytest.approx(counts @ design, rel=1e-9)
    assert errors * units == pytest.approx(np.sqrt(np.diag(np.linalg.inv(design.T * means @ design))), rel=1e-6)


def test_origin_and_age_classes_give_the_chain_ladder():
    classes = [[0, 0, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1], [1, 0, 0, 0], [1, 0, 1, 0], [0, 1, 0, 0]]
    constant, _, newest, second, _ = reserve_poisson_fit([100, 50, 15, 120, 70, 80], classes)[:, 0]
    assert math.exp(constant + newest + second) == pytest.approx(80 * (340 / 220 - 1))


def test_blanks_and_empty_cells_are_left_out():
    found = reserve_poisson_fit([2, 8, 6, 5, 0], [[_, 0, 0], [_, 1, 0], [_, 0, 1], [_, _, 1], [_, 1, 1]], [1] * 4 + [0])
    assert found[:, 0] == pytest.approx(np.log([2, np.nan, 4, 3]), nan_ok=True)
    assert np.isnan(found[:, 2]).all()


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        (([3, 5, 0, 0], [0, 0, 1, 1]), "runs off to infinity"),
        (([0, 0, 0, 7], [1, 2, 3, 4]), "runs off to infinity"),
        (([3, 5, 4], [[1, 2], [2, 4], [3, 6]]), "Column 2 of predictors"),
        (([3, 5, 4], [7, 7, 7]), "Column 1 of predictors"),
        (([3, 5], [[1, 2], [2, 7]]), "2 complete cells for 3"),
        (([3, 5], [1, 2], [1, 0]), "5 claims and an exposure of 0"),
        (([0, 0], [1, 2]), "nothing to fit"),
    ],
)
def test_refusals(arguments, reason):
    with refused("#NUM!", reason):
        reserve_poisson_fit(*arguments)
