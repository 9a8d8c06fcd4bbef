import mpmath as mp
import numpy as np
import pytest
from scipy import stats

import xlcasact
from tests.support import refused

both = pytest.mark.parametrize("aggregate", [xlcasact.panjer_agg, xlcasact.fft_agg])
LOGNORMAL = "lognormal(mu=7, sigma=1)"


@both
def test_a_large_poisson_mean_does_not_underflow(aggregate):
    assert xlcasact.dist_cdf(745, aggregate(745, [[1, 1]])) == pytest.approx(0.509742405, abs=5e-10)
    total = aggregate(1000, [[1, 1]])
    assert xlcasact.dist_cdf(1000, total) == pytest.approx(0.508409367, abs=5e-10)
    assert xlcasact.dist_quantile(0.99, total) == 1074


@both
def test_claims_of_zero(aggregate):
    assert aggregate("negbin(size=2, prob=0.5)", [[0, 0.5], [1, 0.5]])[:3, 1] == pytest.approx([4 / 9, 8 / 27, 4 / 27])


@both
def test_a_binomial_whose_recursion_is_unstable(aggregate):
    total = aggregate("binomial(size=100, prob=0.95)", [[1, 0.2], [2, 0.3], [3, 0.1], [4, 0.4]])
    assert total.min() >= 0
    assert [xlcasact.dist_mean(total), xlcasact.dist_cdf(260, total)] == pytest.approx([256.5, 0.6195354], rel=1e-7)


@pytest.mark.parametrize(
    "count",
    [
        *(
            "poisson(30)",
            "negbin(0.001, 0.3)",
            "negbin(9, 0.4)",
            "geometric(0.2)",
            "logarithmic(0.7)",
            "binomial(25, 0.9)",
        ),
        *("poisson(4, p0=0)", "negbin(2, 0.5, p0=0.7)", "binomial(6, 0.5, p0=0)", "negbin(-0.4, 0.3, p0=0.1)"),
        *("table(2: 0.5, 3: 0.2, 7: 0.3)", "mix(0.5: poisson(1), 0.5: binomial(3, 0.5))", "poisson(0)"),
    ],
)
def test_every_kind_of_count_against_the_sum_over_counts(count):
    severity = np.append(0.1, 0.9 * stats.geom.pmf(np.arange(1, 400), 0.02))
    expected, power = np.zeros(400), np.eye(400)[0]
    for chance in xlcasact.dist_pdf(np.arange(330), count):
        expected, power = expected + chance * power, np.convolve(power, severity)[:400]
    table = np.column_stack([5 * np.arange(400), severity])
    assert xlcasact.panjer_agg(count, table)[:, 1] == pytest.approx(expected, rel=1e-9, abs=0)
    assert xlcasact.fft_agg(count, table)[:, 1] == pytest.approx(expected, rel=0, abs=2e-13)


@pytest.mark.parametrize(("mean", "points"), [(3, 180), (2000, 5000), (100_000, 112_000)])
def test_small_probabilities_are_right_to_nine_digits(mean, points):
    chances = xlcasact.panjer_agg(mean, [[1, 1]], 1, points)[:, 1]
    for k in np.flatnonzero(chances > 1e-250)[[0, 1, 40, -40, -1]].tolist():
        with mp.workdps(40):
            assert chances[k] == pytest.approx(
                float(mp.exp(k * mp.log(mean) - mean - mp.loggamma(k + 1))), rel=1e-9, abs=0
            )


@pytest.mark.parametrize(("mean", "points"), [(100, 64), (100, 1500), (5, 8), (1e-9, 50), (3000, 4)])
def test_a_short_grid_gets_no_wrapped_probability(mean, points):
    exact = xlcasact.panjer_agg(mean, LOGNORMAL, 100, points)[:, 1]
    found = xlcasact.fft_agg(mean, LOGNORMAL, 100, points)[:, 1]
    assert found == pytest.approx(exact, rel=0, abs=2e-13 * min(mean, 1))
    assert np.all(found[exact < 1e-25] < 1e-25)


@both
@pytest.mark.parametrize(
    ("count", "severity"), [(5, LOGNORMAL), (1000, "gamma(2, 50)"), (0.01, "layer(pareto(1.5, 900), 1e5)")]
)
def test_a_chosen_grid_holds_the_whole_distribution(aggregate, count, severity):
    exact = xlcasact.dist_compound(count, severity)
    total = aggregate(count, severity)
    assert xlcasact.dist_mean(total) == pytest.approx(xlcasact.dist_mean(exact), rel=1e-5)
    assert xlcasact.dist_sd(total) == pytest.approx(xlcasact.dist_sd(exact), rel=1e-3)
    for given in ({"points": 3000}, {"step": 250}, {"step": 250, "method": "up"}):
        assert aggregate(count, severity, **given)[:, 1].sum() == pytest.approx(1, abs=1e-9)


def test_a_hundred_thousand_claims_on_a_chosen_grid():
    total = xlcasact.fft_agg(100_000, LOGNORMAL)
    assert [xlcasact.dist_mean(total), xlcasact.dist_quantile(0.99, total)] == pytest.approx(
        [180_804_241, 183_007_000], rel=1e-4
    )


def test_what_cannot_be_done_well_is_refused_with_the_better_way():
    with refused("#NUM!", "DIST_COMPOUND"):
        xlcasact.fft_agg(5, "pareto(1.1, 1000)")
    with refused("#NUM!", "FFT_AGG"):
        xlcasact.panjer_agg(5, LOGNORMAL, 1, 1_000_000)
    with refused("#NUM!", "nothing is known beyond 1"):
        xlcasact.panjer_agg(5, [[0, 0.5], [1, 0.3]], 1, 3)
    with refused("#NUM!", "exchanged"):
        xlcasact.panjer_agg(LOGNORMAL, "poisson(5)")


@pytest.mark.parametrize(
    ("count", "peer"),
    [(2, stats.poisson(2)), ("negbin(3, 0.6)", stats.nbinom(3, 0.6)), ("binomial(5, 0.3)", stats.binom(5, 0.3))],
)
def test_the_continuous_recursion_gives_the_compound_gamma(count, peer):
    x, density, cdf, _, _ = xlcasact.panjer_continuous(count, "gamma(2, 100)", 150, 8, "quadratic", 150).T
    n = np.arange(1, 80)
    assert density == pytest.approx(stats.gamma.pdf(x[:, None], 2 * n, scale=100) @ peer.pmf(n), rel=3e-5)
    assert cdf == pytest.approx(1 - stats.gamma.sf(x[:, None], 2 * n, scale=100) @ peer.pmf(n), abs=1e-5)
    with refused("#NUM!", "probability of its own"):
        xlcasact.panjer_continuous(count, "layer(gamma(2, 100), 500)", 150, 8)


def test_a_normal_severity_serves_where_its_negative_amounts_are_negligible():
    n = np.arange(1, 40)
    above = stats.norm.sf(350, 100 * n, 10 * np.sqrt(n)) @ stats.poisson.pmf(n, 3)
    assert xlcasact.dist_sf(350, xlcasact.dist_compound(3, "normal(100, 10)")) == pytest.approx(above, abs=1e-6)
    assert xlcasact.dist_mean(xlcasact.panjer_agg(3, "normal(100, 10)")) == pytest.approx(300, rel=1e-7)
    with refused("#NUM!", "negative amounts"):
        xlcasact.dist_compound(3, "normal(100, 30)")


def test_a_chosen_grid_suits_the_points_the_method_and_the_table():
    with refused("#NUM!", "too coarse"):
        xlcasact.fft_agg(5, "pareto(1.5, 1000)", points=4096)
    rounded = xlcasact.fft_agg(300, "lognormal(7, 1.5)", method="round")
    assert xlcasact.dist_mean(rounded) == pytest.approx(300 * np.exp(7 + 1.125), rel=1e-3)
    assert xlcasact.panjer_agg(5, [[1000, 0.6], [25000, 0.3], [100000, 0.1]], points=200)[1, 0] == 1000
