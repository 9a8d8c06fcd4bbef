"""Each family against its textbook survival function, evaluated and integrated to 30 digits."""

import mpmath as mp
import numpy as np
import pytest
from scipy import stats

import xlcasact
from tests.support import formula, refused
from xlcasact.distributions.families import FAMILIES

mp.mp.dps = 30


def upper_gamma(shape, x):
    return mp.gammainc(shape, x, mp.inf, regularized=True)


def beta_tail(alpha, gamma, tau, x):
    return mp.betainc(alpha, tau, 0, 1 / (1 + (x / 1000) ** gamma), regularized=True)


def mbbefd(b, g):
    b, g = mp.mpf(b) + mp.mpf(10) ** -14, mp.mpf(g)
    return lambda x: (1 - b) / ((g - 1) * b ** (1 - x) + 1 - g * b) if x < 1 else 0


SURVIVAL = {
    "exponential(1000)": lambda x: mp.exp(-x / 1000),
    "gamma(0.3, 1000)": lambda x: upper_gamma(0.3, x / 1000),
    "weibull(0.5, 1000)": lambda x: mp.exp(-mp.sqrt(x / 1000)),
    "loglogistic(1, 1000)": lambda x: 1 / (1 + x / 1000),
    "loglogistic(3.5, 1000)": lambda x: 1 / (1 + (x / 1000) ** 3.5),
    "invgamma(2, 1000)": lambda x: mp.gammainc(2, 0, 1000 / x, regularized=True),
    "invweibull(1, 1000)": lambda x: -mp.expm1(-1000 / x),
    "lognormal(7, 1.5)": lambda x: mp.ncdf((7 - mp.log(x)) / 1.5),
    "pareto(0.8, 1000)": lambda x: (1 + x / 1000) ** -0.8,
    "pareto(1, 1000)": lambda x: 1 / (1 + x / 1000),
    "pareto(1.000000001, 1000)": lambda x: (1 + x / 1000) ** -1.000000001,
    "pareto(2, 1000)": lambda x: (1 + x / 1000) ** -2,
    "pareto1(1, 1000)": lambda x: min(1000 / x, 1),
    "pareto1(2.5, 1000)": lambda x: min(1000 / x, 1) ** 2.5,
    "burr(0.5, 2, 1000)": lambda x: (1 + (x / 1000) ** 2) ** -0.5,
    "trgamma(2.5, 0.7, 1000)": lambda x: upper_gamma(2.5, (x / 1000) ** 0.7),
    "genpareto(2, 3, 1000)": lambda x: beta_tail(2, 1, 3, x),
    "trbeta(2, 1.5, 2, 1000)": lambda x: beta_tail(2, 1.5, 2, x),
    "invgauss(1000, 300)": lambda x: (
        mp.ncdf(-mp.sqrt(300 / x) * (x / 1000 - 1)) - mp.exp(0.6) * mp.ncdf(-mp.sqrt(300 / x) * (x / 1000 + 1))
    ),
    "shiftedgamma(5000, 1000, 1)": lambda x: upper_gamma(4, max(x - 3000, 0) / 500),
    "uniform(200, 900)": lambda x: min(max((900 - x) / 700, 0), 1),
    "mbbefd(0.2, 20)": mbbefd(0.2, 20),
    "mbbefd(1, 20)": mbbefd(1, 20),
    "mbbefd(0.05, 20)": mbbefd(0.05, 20),
    "swissre(4)": mbbefd(mp.exp(3.1 - 3), mp.exp(4 * 1.26)),
}


def area(survival, start, end, order=1):
    start, end = mp.mpf(start), mp.mpf(end)
    marks = [start + (end - start) * mp.mpf(8) ** -k for k in range(9)] + [
        x for x in (1, 200, 900, 1000, 3000) if start < x < end
    ]
    scale = survival(start) if start else 1
    with mp.workdps(18 if start else 20):
        return float(
            scale
            * mp.quad(
                lambda x: order * (x - start) ** (order - 1) * survival(x) / scale,
                sorted([start, *marks]),
                method="gauss-legendre" if start else "tanh-sinh",
                maxdegree=4,
            )
        )


@pytest.mark.parametrize("text", SURVIVAL)
def test_closed_forms_hold_at_singular_parameters_and_far_in_the_tail(text):
    survival, unit = SURVIVAL[text], 0.4 if text.startswith(("mbbefd", "swissre")) else 500.0
    close = {"rel": 2e-9, "abs": 0}
    far = next(x for x in (1e9, 2e5, 5e4, 850, 0.9) if survival(mp.mpf(x)) > 1e-200)
    for x in (unit, far):
        assert xlcasact.dist_sf(x, text) == pytest.approx(float(survival(mp.mpf(x))), **close)
        assert xlcasact.dist_cdf(x, text) == pytest.approx(float(1 - survival(mp.mpf(x))), **close)
    slope = -(survival(far * (1 + mp.mpf(1e-8))) - survival(far * (1 - mp.mpf(1e-8)))) / (2e-8 * far)
    assert xlcasact.dist_pdf(far, text) == pytest.approx(float(slope), rel=1e-6, abs=0)
    for order in (1, 2, 0.5):
        assert xlcasact.dist_lev(18 * unit, text, order) == pytest.approx(area(survival, 0, 18 * unit, order), rel=2e-8)
    for start, width in ((unit, 3 * unit), (far, far / 20), (far, far * 2.0**-20)):
        assert xlcasact.dist_excess(start, text, width) == pytest.approx(area(survival, start, start + width), **close)


@pytest.mark.parametrize("text", [*SURVIVAL, "normal(-5, 2)", "normalpower(5000, 1000, 0.4)"])
def test_quantiles_invert(text):
    p = np.array([1e-6, 0.01, 0.5, 0.9, 0.999, 1 - 1e-10])
    x = xlcasact.dist_quantile(p, text)
    inside = x != 1
    assert xlcasact.dist_cdf(x[inside], text) == pytest.approx(p[inside], rel=1e-8)
    assert xlcasact.dist_sf(x[inside], text) == pytest.approx(1 - p[inside], rel=1e-5, abs=0)


@pytest.mark.parametrize(
    ("text", "peer"),
    [
        ("gamma(3, 7)", stats.gamma(3, scale=7)),
        ("weibull(1.5, 7)", stats.weibull_min(1.5, scale=7)),
        ("loglogistic(5, 7)", stats.fisk(5, scale=7)),
        ("invgamma(5, 7)", stats.invgamma(5, scale=7)),
        ("invweibull(5, 7)", stats.invweibull(5, scale=7)),
        ("lognormal(2, 0.5)", stats.lognorm(0.5, scale=np.exp(2))),
        ("lognormal(2, 0.001)", stats.lognorm(0.001, scale=np.exp(2))),
        ("pareto(5, 7)", stats.lomax(5, scale=7)),
        ("pareto1(5, 7)", stats.pareto(5, scale=7)),
        ("invgauss(7, 14)", stats.invgauss(0.5, scale=14)),
        ("normal(7, 5)", stats.norm(7, 5)),
        ("uniform(-1, 9)", stats.uniform(-1, 10)),
        ("negbin(2.5, 0.2)", stats.nbinom(2.5, 0.2)),
        ("binomial(40, 0.3)", stats.binom(40, 0.3)),
    ],
)
def test_moments_and_the_way_back_from_them(text, peer):
    mean, variance, skewness = peer.stats("mvs")
    assert [xlcasact.dist_mean(text), xlcasact.dist_sd(text)] == pytest.approx([mean, variance**0.5])
    assert xlcasact.dist_skewness(text) == pytest.approx(skewness, rel=1e-5)
    assert xlcasact.dist_moment(2, text) == pytest.approx(variance + mean**2)
    family = text.partition("(")[0]
    for again in (
        xlcasact.dist_from_moments(family, mean, variance**0.5 / mean),
        f"{family}(mean={mean}, variance={variance})",
    ):
        assert xlcasact.dist_quantile([0.1, 0.99], again) == pytest.approx(peer.ppf([0.1, 0.99]))


def test_a_damage_ratio_from_its_moments():
    text = xlcasact.dist_from_moments("mbbefd", 0.1, 2)
    assert [xlcasact.dist_mean(text), xlcasact.dist_sd(text)] == pytest.approx([0.1, 0.2])
    assert xlcasact.dist_pdf(1, "mbbefd(3, 25)") == pytest.approx(1 / 25)
    assert xlcasact.dist_mean("swissre(0)") == 1


def test_a_normals_limited_mean_and_tail_count_its_negative_amounts():
    assert xlcasact.dist_lev(1, "normal(0, 1)") == pytest.approx(-stats.norm.pdf(1) + stats.norm.sf(1))
    assert xlcasact.dist_tvar(0.1, "normal(0, 1)") == pytest.approx(stats.norm.pdf(stats.norm.ppf(0.1)) / 0.9)


def test_the_approximations_follow_their_formulas():
    total, z = xlcasact.dist_compound(20, "exponential(100)"), stats.norm.ppf(0.99)
    mean, sd, skewness = 2000, 100 * 40**0.5, 120 / 40**1.5
    power = mean + sd * (z + skewness * (z * z - 1) / 6)
    assert xlcasact.dist_quantile(0.99, xlcasact.dist_approximate(total)) == pytest.approx(power)
    shifted = stats.pearson3(skewness, mean, sd).ppf(0.99)
    assert xlcasact.dist_quantile(0.99, xlcasact.dist_approximate(total, "shiftedgamma")) == pytest.approx(shifted)


COUNTS = {
    "poisson(3.5)": stats.poisson(3.5),
    "geometric(0.3)": stats.nbinom(1, 0.3),
    "logarithmic(0.8)": stats.logser(0.8),
    "negbin(0.4, 0.1)": stats.nbinom(0.4, 0.1),
    "binomial(12, 0.35)": stats.binom(12, 0.35),
}


@pytest.mark.parametrize("text", COUNTS)
@pytest.mark.parametrize("p0", [None, 0, 0.6])
def test_counts_with_and_without_their_own_zero(text, p0):
    n = np.arange(600.0)
    chances = COUNTS[text].pmf(n)
    if p0 is not None:
        text, chances = f"{text[:-1]}, p0={p0})", np.append(p0, chances[1:] * (1 - p0) / (1 - chances[0]))
    assert xlcasact.dist_pdf(n[:60], text) == pytest.approx(chances[:60], rel=1e-10, abs=0)
    assert xlcasact.dist_cdf([-1, 0, 2.5, 7], text) == pytest.approx([0, *np.cumsum(chances)[[0, 2, 7]]])
    assert xlcasact.dist_sf(11, text) == pytest.approx(chances[12:].sum(), rel=1e-9, abs=0)
    assert xlcasact.dist_pdf(2.5, text) == 0
    assert xlcasact.dist_quantile(0.9, text) == np.searchsorted(np.cumsum(chances), 0.9)
    mean = n @ chances
    assert xlcasact.dist_sd(text) == pytest.approx(((n - mean) ** 2 @ chances) ** 0.5)
    assert xlcasact.dist_skewness(text) == pytest.approx((n - mean) ** 3 @ chances / ((n - mean) ** 2 @ chances) ** 1.5)
    assert xlcasact.dist_excess(1.5, text, 4) == pytest.approx(np.clip(n - 1.5, 0, 4) @ chances)


def test_the_extended_truncated_negative_binomial():
    chances = np.array([float(mp.binomial(k - 1.5, k)) * 0.6**k for k in range(1, 9)]) / (0.4**0.5 - 1)
    assert xlcasact.dist_pdf(range(1, 9), "negbin(size=-0.5, prob=0.4, p0=0)") == pytest.approx(chances)


def test_every_family_is_tested():
    assert {text.partition("(")[0] for text in [*SURVIVAL, *COUNTS]} | {"normal", "normalpower"} == set(FAMILIES)


def test_the_hard_cases():
    assert formula('DIST_LEV(9000, "pareto(shape=1, scale=1000)")') == pytest.approx(2302.585, abs=5e-4)
    assert formula('IFERROR(DIST_LEV(1000, "lognormal(mu=7, sigma=-1)"), "bad")') == "bad"
    assert formula('SUM(1, DIST_LEV(1000, "lognormal(mu=7, sigma=-1)"))') == "#NUM!"
    assert formula('DIST_LEV({1000;5000}, "pareto1(2, 9000)")') == [[1000], [5000]]
    assert formula('DIST_LEV({1000,5000}, "pareto1(2, 9000)")') == [[1000, 5000]]
    for reading in (xlcasact.dist_mean, lambda d: xlcasact.dist_excess(5, d), lambda d: xlcasact.dist_tvar(0.5, d)):
        with refused("#NUM!", "infinite"):
            reading("pareto(shape=0.8, scale=1000)")
