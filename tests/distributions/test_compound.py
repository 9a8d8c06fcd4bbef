import numpy as np
import pytest
from scipy import stats

import xlcasact
from tests.support import refused
from xlcasact.distributions.compound import solved

COUNTS = {
    "poisson(1e-5)": stats.poisson(1e-5),
    "poisson(0.3)": stats.poisson(0.3),
    "poisson(40)": stats.poisson(40),
    "poisson(20000)": stats.poisson(20000),
    "negbin(1.5, 0.01)": stats.nbinom(1.5, 0.01),
    "binomial(4, 1)": stats.binom(4, 1),
    "logarithmic(0.9)": stats.logser(0.9),
    "table(0: 0.25, 1: 0.5, 2: 0.25)": stats.binom(2, 0.5),
}


def likely_counts(count):
    n = np.arange(max(count.ppf(1e-13), 1), count.isf(1e-13) + 2)
    return n, count.pmf(n)


@pytest.mark.parametrize("count", COUNTS)
@pytest.mark.parametrize("shape", [0.2, 6])
def test_gamma_claims_against_their_exact_series(count, shape):
    total, (n, chances) = xlcasact.dist_compound(count, f"gamma({shape}, 100)"), likely_counts(COUNTS[count])
    mean = 100 * shape * n @ chances
    x = xlcasact.dist_quantile(1 - chances.sum() * np.array([0.99, 0.8, 0.5, 0.1, 0.01, 1e-4]), total)[:, None]
    above = stats.gamma.sf(x, shape * n, scale=100)
    excess = (100 * shape * n * stats.gamma.sf(x, shape * n + 1, scale=100) - x * above) @ chances
    assert xlcasact.dist_excess(x[:, 0], total) == pytest.approx(excess, abs=1e-5 * mean)
    assert xlcasact.dist_sf(x[:, 0], total) == pytest.approx(above @ chances, rel=1e-3)
    assert xlcasact.dist_cdf(0, total) == pytest.approx(COUNTS[count].pmf(0))
    assert xlcasact.dist_moment(3, total) == pytest.approx(
        1e6 * (shape * n * (shape * n + 1) * (shape * n + 2)) @ chances
    )


def test_claims_with_no_mean_against_the_stable_law():
    # The sum of n Levy claims is Levy with n^2 times the scale.
    total, (n, chances) = xlcasact.dist_compound(3, "invgamma(0.5, 50)"), likely_counts(stats.poisson(3))
    x = np.array([100, 1e4, 1e7, 1e12, 1e30])
    assert xlcasact.dist_sf(x, total) == pytest.approx(
        stats.levy.sf(x[:, None], scale=100 * n**2) @ chances, rel=1e-3, abs=0
    )


@pytest.mark.parametrize("severity", ["pareto(1.1, 1000)", "lognormal(7, 2.5)", "layer(pareto(1.5, 900), 2000, 500)"])
def test_heavy_tails_against_the_recursion_on_a_fine_grid(severity):
    total, x = xlcasact.dist_compound(2.5, severity), np.array([300.0, 2000, 2100, 7000])
    exact = xlcasact.panjer_agg(2.5, severity, 0.5, 16_000)
    assert xlcasact.dist_lev(x, total) == pytest.approx(
        xlcasact.dist_lev(x, exact), abs=1e-5 * xlcasact.dist_mean(total)
    )


def test_totals_of_whole_limits_keep_their_own_probability():
    total, full = xlcasact.dist_compound(2, "layer(exponential(100), limit=50)"), np.exp(-0.5)
    assert xlcasact.dist_pdf([0, 50, 100], total) == pytest.approx(
        stats.poisson.pmf([0, 1, 2], 2) * full ** np.arange(3)
    )
    assert xlcasact.dist_quantile(xlcasact.dist_cdf(50, total) - 0.01, total) == 50


@pytest.mark.parametrize("mean", [2, 1000, 3e6])
def test_a_severity_on_a_grid_is_exact(mean):
    total, peer = xlcasact.dist_compound(mean, [[0, 0.5], [2.5, 0.5]]), stats.poisson(mean / 2)
    counts = peer.ppf([0.001, 0.5, 0.99])
    assert xlcasact.dist_cdf(2.5 * counts, total) == pytest.approx(peer.cdf(counts), abs=1e-9)
    assert list(xlcasact.dist_quantile([0.001, 0.5, 0.99], total)) == list(2.5 * counts)


def test_a_count_with_its_own_zero():
    total, (n, chances) = (
        xlcasact.dist_compound("poisson(800, p0=0.25)", "gamma(2, 1)"),
        likely_counts(stats.poisson(800)),
    )
    assert xlcasact.dist_sf([0, 1650], total) == pytest.approx(
        [0.75, 0.75 * stats.gamma.sf(1650, 2 * n) @ chances], rel=1e-4
    )


def test_a_hundred_thousand_claims_need_no_grid():
    total = xlcasact.dist_compound(100_000, "lognormal(mu=7, sigma=1)")
    assert xlcasact.dist_mean(total) == pytest.approx(180_804_241, abs=0.5)
    assert xlcasact.dist_quantile(0.99, total) == pytest.approx(183_007_000, rel=1e-5)
    with refused("#NUM!", "not resolved"):
        xlcasact.dist_quantile(1 - 1e-13, total)


def test_a_thousand_readers_share_one_calculation_in_a_bounded_cache():
    solved.cache_clear()
    total = xlcasact.dist_compound(7, "gamma(2, 123)")
    for x in range(1000):
        xlcasact.dist_cdf(x, total.upper() if x % 2 else total)
    assert solved.cache_info().misses == 1
    for mean in range(1, 40):
        xlcasact.dist_cdf(1, xlcasact.dist_compound(mean, [[1, 1]]))
    assert solved.cache_info().currsize < 20
