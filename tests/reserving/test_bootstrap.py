import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import xlcasact as xl
from tests.reserving.published import RAA, TAYLOR_ASHE
from tests.support import refused

_ = np.nan


def square_of(rows):
    return np.array([[*row, *[_] * (len(rows[0]) - len(row))] for row in rows], dtype=float)


def poisson_prediction_error(triangle):
    """The analytic error of the over-dispersed Poisson model, from its fit as a generalized linear model."""
    amounts = np.diff(triangle, prepend=0).ravel()
    origin, age = np.divmod(np.arange(triangle.size), triangle.shape[1])
    design = np.hstack([np.eye(len(triangle))[origin], np.eye(triangle.shape[1])[age][:, 1:]])
    past = ~np.isnan(amounts)
    x, y = design[past], amounts[past]
    beta = np.linalg.lstsq(x, np.log(y))[0]
    for _step in range(20):
        information = x.T * np.exp(x @ beta) @ x
        beta += np.linalg.solve(information, x.T @ (y - np.exp(x @ beta)))
    means = np.exp(design @ beta)
    scale = np.sum((y - means[past]) ** 2 / means[past]) / (len(y) - len(beta))
    gradient = means[~past] @ design[~past]
    return np.sqrt(scale * (means[~past].sum() + gradient @ np.linalg.solve(information, gradient)))


@pytest.mark.parametrize("ages", [10, 6])
def test_the_spread_is_the_poisson_models(ages):
    triangle = square_of(TAYLOR_ASHE)[:, :ages]
    draws = xl.reserve_bootstrap(triangle, 40_000)
    assert draws.mean() == pytest.approx(xl.reserve_chain_ladder(triangle)[:, 1].sum(), rel=0.015)
    assert draws.std() == pytest.approx(poisson_prediction_error(triangle), rel=0.03)


def test_raa_agrees_with_the_published_simulation():
    # The manual prints one run of 999 draws, so its figures are good to about 3%.
    draws = xl.reserve_bootstrap(RAA, 40_000)
    assert_allclose(
        [draws.mean(), draws.std(), *np.quantile(draws, [0.75, 0.95])], [54444, 18711, 65615, 87033], rtol=0.04
    )


def test_a_seed_repeats_its_draws_whatever_the_room():
    with_room = np.pad(square_of(RAA), (0, 3), constant_values=_)
    assert_array_equal(xl.reserve_bootstrap(RAA, 50, 7), xl.reserve_bootstrap(with_room, 50, 7))
    assert not np.any(xl.reserve_bootstrap(RAA, 50, 7) == xl.reserve_bootstrap(RAA, 50, 8))


def test_a_perfect_fit_with_a_hole_and_a_fall_gives_the_chain_ladder():
    triangle = [[100, 200, 400, 300], [50, _, 200, 150], [10, 20, 40], [30, 60], [80]]
    assert_allclose(xl.reserve_bootstrap(triangle, 4), [-10 + 30 + 160] * 4)
    assert_allclose(xl.reserve_bootstrap(triangle, 4, 1, [3, _, 1], 1.5), [225 + 20 + 120 + 640] * 4)


def test_selections_and_a_tail_move_the_centre():
    factors = [3, _, 1.4, *[_] * 5, 0.95]
    expected = xl.reserve_chain_ladder(TAYLOR_ASHE, factors, 1.1)[:, 1].sum()
    assert xl.reserve_bootstrap(TAYLOR_ASHE, 20_000, 1, factors, 1.1).mean() == pytest.approx(expected, rel=0.015)


def test_columns_that_do_not_move_do_not_dilute_the_variance():
    young = square_of(TAYLOR_ASHE)[:, :4]
    stopped = np.where(np.isnan(square_of(TAYLOR_ASHE)[:, 4:]), _, young[:, 3:])
    draws = xl.reserve_bootstrap(np.hstack([young, stopped]), 40_000)
    assert draws.std() == pytest.approx(poisson_prediction_error(young), rel=0.03)


def test_a_column_of_zeros_needs_a_selection():
    recoveries = [[0, 100, 200], [0, 50, 100], [0, 70], [0]]
    with refused("#NUM!", "no factor from column 1"):
        xl.reserve_bootstrap(recoveries)
    assert_allclose(xl.reserve_bootstrap(recoveries, 3, 1, [2, _]), [70] * 3)


@pytest.mark.parametrize(
    ("triangle", "draws", "reason"),
    [
        ([[100, 150], [110]], 10, "too few amounts"),
        ([[10, 5, 0], [12, 7], [9]], 10, "cannot be fitted"),
        (np.ones((100, 100)), 100_000, "for a triangle of this size"),
    ],
)
def test_refusals(triangle, draws, reason):
    with refused("#NUM!", reason):
        xl.reserve_bootstrap(triangle, draws)
