import math

import numpy as np
import pytest

import xlcasact as x
from tests.support import refused


def one_by_one(order, loss, limits, attachments, shares):
    rows = np.zeros((len(order), 2))
    left = loss
    for step in sorted(set(order)):
        now = [i for i, own in enumerate(order) if own == step]
        for i in now:
            rows[i] = left, shares[i] * min(max(left - attachments[i], 0), limits[i])
        left -= rows[now, 1].sum()
    return np.vstack([rows, [loss, loss - left]])


def test_powells_two_orders():
    terms = 250_000, [None, 100_000], [None, 150_000], [0.2, None]
    assert x.treaty_inuring([1, 2], *terms)[:, 1] == pytest.approx([50_000, 50_000, 100_000])
    assert x.treaty_inuring([2, 1], *terms)[:, 1] == pytest.approx([30_000, 100_000, 130_000])
    assert x.treaty_inuring_premium([1, 2], 1000, [0.2, 0.1])[:, 1] == pytest.approx([200, 80, 280])
    assert x.treaty_inuring_premium([2, 1], 1000, [0.2, 0.1])[:, 1] == pytest.approx([180, 100, 280])


@pytest.mark.parametrize("seed", range(40))
def test_any_program_agrees_with_applying_it_to_each_loss(seed):
    generator = np.random.default_rng(seed)
    terms = [generator.choice(values, 6) for values in ([10, 25, 70, math.inf], [0, 10, 35, 80], [0, 0.3, 0.5, 1])]
    order, losses = generator.permutation(6), np.append(generator.uniform(0, 400, 7), [0, 10, 35])
    expected = sum(one_by_one(order, loss, *terms) for loss in losses)
    assert x.treaty_inuring(order, losses, *terms) == pytest.approx(expected, abs=1e-9)
    severity = x.dist_empirical(losses)
    assert x.treaty_expected_inuring(order, severity, *terms) == pytest.approx(expected / 10, abs=1e-9)


def test_the_layers_of_a_tower_see_the_same_loss_and_premium():
    order, terms = [1, 2, 2], ([math.inf, 0.2, 0.5], [0, 0.1, 0.3], [0.3, 1, 1])
    assert x.treaty_inuring(order, 1, *terms) == pytest.approx(one_by_one(order, 1, *terms))
    assert x.treaty_inuring_premium(order, 100, [0.3, 0.1, 0.05])[:, 1] == pytest.approx([30, 7, 3.5, 40.5])


def test_treaties_side_by_side_cannot_take_more_than_there_is():
    with refused("#NUM!", "more than the whole of a layer"):
        x.treaty_inuring([1, 1], 500, [200, 200], [100, 250])
    with refused("#NUM!", "more than the whole premium"):
        x.treaty_inuring_premium([1, 1], 500, [0.7, 0.4])


def test_an_excess_treaty_behind_a_quota_share_of_exponential_claims():
    table = x.treaty_expected_inuring([1, 2], "exponential(mean=100)", [None, 60], [0, 30], [0.4, 1])
    assert table[:2] == pytest.approx(np.array([[100, 40], [60, 60 * (math.exp(-0.5) - math.exp(-1.5))]]))
