import math

import numpy as np
import pytest

import xlcasact as xl
from tests.support import refused

AGES = np.arange(20, 131)
# The Standard Ultimate Survival Model: Makeham's law with a = 0.00022, b = 0.0000027 and c = 1.124.
RATES = np.append(1 - np.exp(-0.00022 - 2.7e-6 * 1.124 ** AGES[:-1] * 0.124 / math.log(1.124)), 1)


def test_a_short_table_by_arithmetic():
    assert xl.life_annuity(98, [98, 99, 100], [0.2, 0.5, 1], 0.1) == pytest.approx(0.8 / 1.1 + 0.4 / 1.21)
    assert xl.life_annuity(99, [98, 99, 100], [0.2, 0.5, 1], 0.1, 1, True) == pytest.approx(1 + 0.5 / 1.1)


def test_deaths_are_even_within_a_year_of_age():
    assert xl.life_annuity(98.5, [98, 99, 100], [0.2, 0.5, 1], 0) == pytest.approx((0.6 + 0.2) / 0.9)


@pytest.mark.parametrize("options", [(), (1, True), (1, False, 0.03), (1, True, 0.02, 10), (1, False, 0, 7.5)])
def test_yearly_payments_agree_with_the_law_behind_the_table(options):
    by_law = xl.makeham_annuity([20, 65, 90], 0.00022, 2.7e-6, 1.124, 0.05, *options)
    assert xl.life_annuity([20, 65, 90], AGES, RATES, 0.05, *options) == pytest.approx(by_law, rel=1e-12)


def test_monthly_payments_follow_the_textbook_identity_for_even_deaths():
    i, d = 0.05, 0.05 / 1.05
    i12, d12 = 12 * (1.05 ** (1 / 12) - 1), 12 * (1 - 1.05 ** (-1 / 12))
    yearly = xl.makeham_annuity(65, 0.00022, 2.7e-6, 1.124, i, 1, True)
    assert xl.life_annuity(65, AGES, RATES, i, 12, True) == pytest.approx((i * d * yearly - i + i12) / (i12 * d12))


def test_an_open_table_serves_only_a_term_within_it():
    assert xl.life_annuity(60, [60, 61], [0.1, 0.2], 0, term=2) == pytest.approx(0.9 + 0.72)
    with refused("#NUM!", "stops at age 62 with some still living"):
        xl.life_annuity(60, [60, 61], [0.1, 0.2], 0)


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ((59, [60, 61], [0.1, 1], 0), "starts at 60"),
        ((62, [60, 61], [0.1, 1], 0), "nobody"),
        ((61, [60, 61], [1, 1], 0), "nobody"),
        ((60, [60, 61, 62], [0.1, None, 1], 0), "from 60 to 62"),
        ((60, [60, 61], [1000, 900], 0), "mortality"),
        ((60, [60, 61], [0.1, 1], 0, 1e9), "per_year"),
    ],
)
def test_refusals(arguments, reason):
    with refused("#NUM!", reason):
        xl.life_annuity(*arguments)
