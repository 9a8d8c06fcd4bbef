"""Totals with a probability of their own, and other readings at a distribution's edges."""

import itertools
import math

import numpy as np
import pytest
from scipy import stats

import xlcasact
from tests.support import formula, refused


def test_a_table_with_no_grid_is_exact():
    amounts, chances = np.array([10.01, 5000.37, 2500000.5]), np.array([0.7, 0.29, 0.01])
    counts = np.array(list(itertools.product(range(25), range(18), range(8))))
    totals, probabilities = counts @ amounts, stats.poisson.pmf(counts, 3 * chances).prod(axis=1)
    total = xlcasact.dist_compound(3, np.column_stack([amounts, chances]))
    for p in (0.5, 0.9):
        above = totals > xlcasact.dist_quantile(p, total) + 1e-6
        assert probabilities[above].sum() <= 1 - p
        assert xlcasact.dist_cte(p, total) == pytest.approx(np.average(totals[above], weights=probabilities[above]))


@pytest.mark.parametrize("p0", ["", ", p0=0.2"])
def test_the_first_jumps_of_a_long_table_are_kept(p0):
    claims = np.sort(np.random.default_rng(1).lognormal(10, 0.2, 40))
    total = xlcasact.dist_compound(f"poisson(2{p0})", xlcasact.dist_empirical(claims))
    none, one = (0.2, 0.8 * 2 / math.expm1(2)) if p0 else (math.exp(-2), 2 * math.exp(-2))
    assert xlcasact.dist_cdf(claims[:3], total) == pytest.approx(none + one * np.arange(1, 4) / 40, abs=1e-7)


def test_limits_with_no_common_grid_keep_their_jumps():
    profile = "mix(0.5: layer(pareto(1, 1e5), limit=100000), 0.5: layer(pareto(1, 1e5), limit=333333.3))"
    assert xlcasact.dist_pdf(1e5, xlcasact.dist_compound(0.5, profile)) == pytest.approx(0.125 * math.exp(-0.5))


@pytest.mark.parametrize("minimum", [100000, 99999])
def test_a_layer_that_every_claim_exhausts_or_all_but(minimum):
    total = f"compound(4, layer(pareto1(1.5, {minimum}), limit=100000))"
    assert xlcasact.dist_sf(150000, total) == pytest.approx(stats.poisson.sf(1, 4))


def test_a_mixtures_quantile_stops_before_a_gap():
    assert xlcasact.dist_quantile(0.9, "mix(0.9: uniform(0, 100), 0.1: pareto1(2, 1000))") == pytest.approx(100)


def test_many_limited_moments_at_once():
    limits = np.array([3000.0, 0.0, 10.0, 3000.0, 1e7])
    exact = 2e6 * stats.gamma.cdf(limits, 2, scale=1000)
    assert xlcasact.dist_lev(limits, "layer(exponential(1000))", 2) == pytest.approx(exact, rel=1e-9)


def test_a_count_takes_a_range_of_means_and_a_column_of_distributions_a_header():
    assert formula('DIST_MEAN(DIST_COMPOUND({1;2;3},"exponential(10)"))') == [[10], [20], [30]]
    assert formula('DIST_SD({"Curve";"normal(mean=-1, variance=4)"})') == [[""], [2]]


def test_what_would_be_misread_or_guessed_is_refused():
    with refused("#VALUE!", "thousands separator"):
        xlcasact.dist_mean("layer(pareto(2, 100000), 750,000)")
    with refused("#NUM!", "further out"):
        xlcasact.dist_mean("layer(compound(5, gamma(2, 500)), attachment=40000, conditional=true)")


def test_a_steady_count_of_claims_that_mostly_reach_their_limit():
    chance = np.random.default_rng(1)
    claims = np.minimum(chance.lognormal(14, 1.8, (100_000, 20)), 50_000) * (chance.random((100_000, 20)) < 0.9)
    total = xlcasact.dist_compound("binomial(20, 0.9)", "layer(lognormal(14, 1.8), limit=50000)")
    amounts = np.array([775_000, 875_000, 975_000])
    assert xlcasact.dist_sf(amounts, total) == pytest.approx((claims.sum(axis=1) > amounts[:, None]).mean(1), abs=0.006)
