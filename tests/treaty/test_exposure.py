import math

import numpy as np
import pytest

import xlcasact as x
from tests.support import refused


def bernegger(ratio, c):
    b, g = math.exp(3.1 - 0.15 * c * (1 + c)), math.exp(c * (0.78 + 0.12 * c))
    return np.log(((g - 1) * b + (1 - g * b) * b ** np.minimum(ratio, 1)) / (1 - b)) / math.log(g * b)


@pytest.mark.parametrize("c", [1.5, 3, 5])
@pytest.mark.parametrize("deductible", [0, 20])
def test_shares_follow_the_closed_form_of_the_curve(c, deductible):
    values = np.array([100, 250, 600, 5000])
    bottom, top, kept = (bernegger((deductible + amount) / values, c) for amount in (250, 1000, 0))
    found = x.treaty_exposure_share(values, f"swissre(c={c})", 750, 250, deductible)
    assert found == pytest.approx((top - bottom) / (1 - kept), abs=1e-12)


def test_a_scale_gives_the_shares_of_the_losses_it_was_made_from():
    damage = np.array([0.6, 0.05, 1.2, 0.2])
    scale = [np.minimum(damage, ratio).sum() / damage.sum() for ratio in damage]
    paid = np.maximum(damage * 1000 - 30, 0)
    expected = np.clip(paid - 400, 0, 700).sum() / paid.sum()
    assert x.treaty_first_loss_share(1000, damage, scale, 700, 400, 30) == pytest.approx(expected)
    assert x.treaty_exposure_share(1000, x.dist_empirical(damage), 700, 400, 30) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("ratios", "shares", "reason"),
    [
        ([0, 1], [0.1, 1], "must be 0 there"),
        ([0.5, 0.5, 1], [0.5, 0.6, 1], "twice"),
        ([0.2, 0.5, 1], [0.7, 0.6, 1], "never fall"),
        ([0.2, 0.5], [0.5, 0.8], "end at 1"),
        ([10, 50, 100], [0.5, 0.8, 1], "fractions of insured value"),
    ],
)
def test_what_is_not_a_scale_is_refused(ratios, shares, reason):
    with refused("#NUM!", reason):
        x.treaty_first_loss_share(1000, ratios, shares, 500, 100)


def test_amounts_are_not_taken_for_damage_ratios():
    with refused("#NUM!", "fractions of insured value"):
        x.treaty_exposure_share(1000, "lognormal(mu=7, sigma=1)", 500, 100)


def test_a_deductible_must_leave_some_loss():
    with refused("#NUM!", "leaves no loss"):
        x.treaty_exposure_share(1000, "swissre(c=3)", 500, 100, 1000)
