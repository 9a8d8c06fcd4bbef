import numpy as np
import pytest
from scipy import stats

import xlcasact as x
from tests.support import case, case_inputs, refused
from xlcasact.distributions import parse

PAPER = "1993-gillam-california-table-l"
TABLE = case_inputs(PAPER)["table_m_entry_ratios"], case_inputs(PAPER)["table_m_charges"]
RATIOS = np.array([0, 0.1, 0.5, 1, 1.7, 4, 30])


def test_an_exponential_in_closed_form():
    assert x.retro_charge(RATIOS, "exponential(mean=5e4)") == pytest.approx(np.exp(-RATIOS), rel=1e-11, abs=0)
    assert x.retro_savings(1e-9, "exponential(mean=5e4)") == pytest.approx(0.5e-18, rel=1e-8, abs=0)


def test_a_sample_by_averaging():
    sample = np.array([0, 0.2, 0.35, 0.5, 0.5, 2.05])
    gaps = sample / sample.mean() - RATIOS[:, None]
    assert x.retro_charge(RATIOS, x.dist_empirical(sample)) == pytest.approx(np.maximum(gaps, 0).mean(axis=1))
    assert x.retro_savings(RATIOS, x.dist_empirical(sample)) == pytest.approx(np.maximum(-gaps, 0).mean(axis=1))


def test_a_compound_by_its_series_of_gammas():
    n, level = np.arange(1, 80)[:, None], 6 * RATIOS
    excess = stats.poisson.pmf(n, 6) * (n * stats.gamma.sf(level, n + 1) - level * stats.gamma.sf(level, n))
    found = x.retro_charge(RATIOS, x.dist_compound(6, "exponential(mean=900)"))
    assert found == pytest.approx(excess.sum(axis=0) / 6, abs=1e-5)


@pytest.mark.parametrize(
    ("dist", "tolerance"),
    [
        ("lognormal(mu=11, sigma=0.9)", 1e-10),
        ("pareto(shape=1.2, scale=3)", 1e-10),
        ("normal(mean=1, sd=0.6)", 1e-10),
        ("table(0: 0.3, 5: 0.6, 40: 0.1)", 1e-12),
        ("compound(poisson(mean=6), exponential(mean=900))", 1e-5),
    ],
)
def test_savings_are_the_charge_plus_the_entry_ratio_less_one(dist, tolerance):
    losses = parse(dist)
    with np.errstate(all="ignore"):
        integrated = losses.shortfall(RATIOS * losses.mean) / losses.mean
    assert x.retro_savings(RATIOS, dist) == pytest.approx(integrated, abs=tolerance)
    assert x.retro_charge(RATIOS, dist) + RATIOS - 1 == pytest.approx(integrated, abs=tolerance)
    charge, savings = x.retro_table_l(RATIOS, dist, 0.15).T
    assert savings == pytest.approx(charge + RATIOS - 1, abs=tolerance)


def test_table_l_from_each_risks_limited_and_unlimited_losses():
    unlimited, limited = np.array([10, 40, 70, 120, 260]), np.array([10, 40, 60, 110, 180])
    charges = (unlimited - np.minimum(limited, 100 * RATIOS[:, None])).mean(axis=1) / 100
    assert x.retro_table_l(RATIOS, x.dist_empirical(limited), 0.2)[:, 0] == pytest.approx(charges)


def test_lookup_meets_gillam_example_1():
    assert x.retro_lookup(TABLE[0], *TABLE)[:, 1] == pytest.approx(case(PAPER)["figures"]["table_m_savings"]["printed"])
    assert x.retro_lookup(1.22 / 1.2, *TABLE, "nearest") == pytest.approx([0.18, 0.18, 1])
    assert x.retro_lookup(1.05, *TABLE) == pytest.approx([0.16, 0.21, 1.05])


def test_a_table_may_be_in_any_order():
    assert x.retro_lookup(1.05, TABLE[0][::-1], TABLE[1][::-1]) == pytest.approx([0.16, 0.21, 1.05])


def test_a_tie_takes_the_higher_row():
    assert x.retro_lookup([0.3, 0.7, 1.1], *TABLE, "nearest")[:, 2] == pytest.approx([0.4, 0.8, 1.2])


def test_a_table_is_read_past_an_end_only_where_it_is_exhausted():
    found = x.retro_lookup([0.1, 5], TABLE[0][1:], TABLE[1][1:])
    assert found[:, :2] == pytest.approx(np.array([[0.9, 0], [0, 4]]))
    for ratio in (0.1, 5):
        with refused("#NUM!", "only from 0.4 to 1.6"):
            x.retro_lookup(ratio, TABLE[0][2:-2], TABLE[1][2:-2], "nearest")


@pytest.mark.parametrize(
    ("function", "arguments", "reason"),
    [
        (x.retro_charge, (1, "pareto(shape=1, scale=5)"), "infinite"),
        (x.retro_savings, (1, "table(0: 1)"), "mean of 0"),
        (x.retro_table_l, (1, "exponential(mean=1)", 1), "below 1"),
        (x.retro_lookup, (1, [0, 1, 1], [1, 0.2, 0.1]), "holds 1 twice"),
        (x.retro_lookup, (1, [0, 1, 2], [0, 0.18, 1]), "must not rise"),
        (x.retro_lookup, (1, [0, 0.5, 2], [1, 0.3, 0]), "too low"),
    ],
)
def test_refusals(function, arguments, reason):
    with refused("#NUM!", reason):
        function(*arguments)
