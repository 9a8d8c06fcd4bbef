import math

import mpmath as mp
import numpy as np
import pytest
import scipy

import xlcasact as xl
from tests.support import case, case_inputs, refused

WANG = "1997-wang-ph-transforms"
EXAMPLE_4 = "mix(0.9: table(0: 1), 0.1: pareto(shape=1.2, scale=2000))"
KINDS = [("ph", 0.6), ("wang", 0.7), ("dual", 3.5)]


def distorted(kind, r, s):
    if kind == "wang":
        return scipy.special.ndtr(scipy.special.ndtri(s) + r)
    return s**r if kind == "ph" else 1 - (1 - s) ** r


def by_reweighting(amounts, probabilities, kind, r):
    """The mean of a table under the distorted probabilities."""
    from_each = np.minimum(np.append(np.cumsum(probabilities[::-1])[::-1], 0), 1)
    from_each[0] = 1
    return -np.diff(distorted(kind, r, from_each)) @ amounts


@pytest.mark.parametrize(
    ("dist", "kind", "r", "expected"),
    [
        *[("exponential(mean=7)", "ph", r, 7 / r) for r in (1e-4, 0.01, 0.5, 1, 1000)],
        *[("uniform(low=-3, high=5)", "ph", r, -3 + 8 / (1 + r)) for r in (0, 0.01, 0.5, 1000)],
        *[("uniform(low=-9, high=-1)", "dual", r, -1 - 8 / (1 + r)) for r in (0.5, 2, 1e6)],
        *[("normal(mean=5, sd=2)", "wang", r, 5 + 2 * r) for r in (-3, 0, 0.5, 10)],
        *[("lognormal(mu=7, sigma=3)", "wang", r, math.exp(11.5 + 3 * r)) for r in (-3, 0.5, 10)],
        *[(f"normal(mean={m}, sd=1)", "dual", 2, m + 1 / math.sqrt(math.pi)) for m in (0, -35, 1e9, -1e9)],
        ("exponential(mean=1e-200)", "ph", 0.5, 2e-200),
        ("exponential(mean=1e200)", "dual", 3, 11e200 / 6),
        ("weibull(shape=0.2, scale=3)", "ph", 0.3, 360 / 0.3**5),
        ("pareto1(shape=3, minimum=10)", "ph", 0.5, 30),
        ("burr(alpha=4, gamma=2, scale=10)", "ph", 0.25, 5 * math.pi),
        ("geometric(prob=0.3)", "ph", 0.5, 1 / (0.7**-0.5 - 1)),
        ("binomial(size=2000, prob=0.1)", "ph", 0, 2000),
        ("poisson(mean=0)", "ph", 0.5, 0),
        ("table(-5: 0.5, -1: 0.5)", "ph", 0, -1),
        ("table(-1e18: 1e-20, 1: 1)", "wang", 0, 0.99),
        ("layer(exponential(mean=1000), limit=1e6)", "ph", 0.01, -1e5 * math.expm1(-10)),
        ("layer(pareto(shape=3, scale=10), attachment=90, conditional=true)", "ph", 0.5, 200),
        ("mix(0.75: table(0: 1), 0.25: pareto(shape=3, scale=10))", "ph", 0.5, 10),
    ],
)
def test_closed_forms(dist, kind, r, expected):
    assert xl.riskload_distortion(dist, kind, r) == pytest.approx(expected, rel=1e-12, abs=0)


@pytest.mark.parametrize(("shape", "index"), [(2, 0.5001), (1.000001, 1), (0.8, 2), (0.01, 200), (5, 0.21)])
def test_a_barely_finite_pareto(shape, index):
    price = xl.riskload_distortion(f"pareto(shape={shape}, scale=1000)", "ph", index)
    assert price == pytest.approx(1000 / (shape * index - 1), rel=1e-9)


@pytest.mark.parametrize(
    ("dist", "kind", "r"),
    [
        ("pareto(shape=2, scale=1)", "ph", 0.5),
        ("pareto(shape=1.2, scale=1)", "ph", 5 / 6),
        ("pareto(shape=1, scale=1)", "wang", 0),
        ("pareto(shape=0.99, scale=1)", "wang", -3),
        ("loglogistic(shape=1, scale=1)", "dual", 0.5),
        ("mix(0.999: exponential(mean=1), 0.001: invgamma(shape=1.5, scale=1))", "ph", 0.6),
        ("exponential(mean=1)", "ph", 0),
    ],
)
def test_an_infinite_price_is_refused(dist, kind, r):
    with refused("#NUM!", "infinite"):
        xl.riskload_distortion(dist, kind, r)


@pytest.mark.parametrize(
    ("dist", "survival", "kind", "r"),
    [
        ("lognormal(mu=0, sigma=3)", lambda x: mp.ncdf(-mp.log(x) / 3), "ph", 0.2),
        ("gamma(shape=0.1, scale=3)", lambda x: mp.gammainc(0.1, x / 3, regularized=True), "ph", 0.1),
        ("invweibull(shape=1.05, scale=1)", lambda x: -mp.expm1(-(x ** mp.mpf(-1.05))), "dual", 7),
        (
            "mix(0.9: exponential(1), 0.1: pareto(1.3, 5))",
            lambda x: 0.9 * mp.exp(-min(x, 1e4)) + 0.1 * (1 + x / 5) ** -1.3,
            "ph",
            0.8,
        ),
    ],
)
def test_against_high_precision_integration(dist, survival, kind, r):
    def integrand(log_x):
        s = survival(mp.exp(log_x))
        return mp.exp(log_x) * (s**r if kind == "ph" else -mp.expm1(r * mp.log1p(-s)))

    cuts = [-40, -10, -2, 0, 2, 4, 6, 8] + ([] if dist.startswith("gamma") else [20, 40, 60, 120, 400, 1500])
    assert xl.riskload_distortion(dist, kind, r) == pytest.approx(float(mp.quad(integrand, cuts)), rel=1e-10)


@pytest.mark.parametrize(("shape", "r"), [(2.5, 1.0), (1.01, 0.5), (1, -0.5)])
def test_the_wang_transform_of_a_pareto_against_its_quantiles(shape, r):
    def weighted_quantile(z):
        return (mp.ncdf(-z) ** (-1 / mp.mpf(shape)) - 1) * mp.npdf(z - r)

    expected = mp.quad(weighted_quantile, [-12, -3, 0, 3, 10, 30, 50, 70, 100, 200])
    assert xl.riskload_distortion(f"pareto(shape={shape}, scale=1)", "wang", r) == pytest.approx(float(expected), 1e-10)


@pytest.mark.parametrize(("kind", "r"), KINDS)
def test_a_table_with_gains_and_losses(kind, r):
    amounts, probabilities = np.array([-400, -30, 0, 25, 1000.0]), np.array([0.125, 0.25, 0.375, 0.1875, 0.0625])
    table = np.column_stack([amounts, probabilities])[::-1]
    assert xl.riskload_distortion(table, kind, r) == pytest.approx(by_reweighting(amounts, probabilities, kind, r))


@pytest.mark.parametrize(
    "dist",
    [
        "trbeta(2, 1.5, 0.7, 100)", "trgamma(2, 0.6, 100)", "genpareto(3, 2, 100)", "invgauss(100, 30)",
        "invgamma(2.5, 100)", "swissre(3)", "mbbefd(5, 1)", "normalpower(10, 20, 1.5)", "shiftedgamma(10, 20, 3)",
        "negbin(2, 0.1, p0=0.4)", "logarithmic(0.9)", "binomial(12, 0.3)", "layer(normal(0, 5), 7, 1)",
    ],
)  # fmt: skip
@pytest.mark.parametrize(("kind", "r"), KINDS)
def test_every_family_against_the_average_of_its_quantiles(dist, kind, r):
    chances = scipy.special.expit(np.linspace(-33, 33, 6001))
    weights = -np.diff(distorted(kind, r, 1 - chances))
    expected = xl.dist_quantile((chances[1:] + chances[:-1]) / 2, dist) @ weights
    assert xl.riskload_distortion(dist, kind, r) == pytest.approx(expected, rel=2e-3)


@pytest.mark.parametrize("index", [1, 0.8, 0.5, 0.3, 0.1, 0.03])
def test_an_aggregate_with_a_closed_form(index):
    # Geometric counts of exponential claims have S(x) = 0.8 exp(-x / 50).
    total = "compound(geometric(prob=0.2), exponential(mean=10))"
    assert xl.riskload_distortion(total, "ph", index) == pytest.approx(0.8**index * 50 / index, rel=1e-4)
    assert xl.riskload_layer(total, "ph", index, 100, 50) == pytest.approx(
        0.8**index * 50 / index * (math.exp(-index) - math.exp(-3 * index)), rel=1e-4
    )


@pytest.mark.parametrize(("kind", "r"), KINDS)
def test_an_aggregate_on_a_grid_is_exact(kind, r):
    counts = np.arange(80)
    probabilities = np.array([math.exp(-2) * 2**k / math.factorial(k) for k in range(80)])
    expected = by_reweighting(10.0 * counts, probabilities, kind, r)
    assert xl.riskload_distortion("compound(2, table(10: 1))", kind, r) == pytest.approx(expected, rel=1e-11)


@pytest.mark.parametrize(("claims", "index"), [(0.05, 0.2), (100, 0.1)])
def test_a_strong_load_on_poisson_claims_against_their_gamma_sums(claims, index):
    counts, amounts = np.arange(1, 700)[:, None], np.linspace(0, 100 + 4 * claims, 2001) * 1000
    chances = np.exp(counts * math.log(claims) - claims - scipy.special.gammaln(counts + 1))
    survival = (chances * scipy.special.gammaincc(2 * counts, amounts / 500)).sum(axis=0)
    expected, total = scipy.integrate.simpson(survival**index, x=amounts), f"compound({claims}, gamma(2, 500))"
    assert xl.riskload_distortion(total, "ph", index) == pytest.approx(expected, rel=1e-4)
    assert xl.riskload_implied_parameter(total, "ph", expected) == pytest.approx(index, rel=5e-4)


def test_a_strong_load_on_an_aggregate_on_a_grid():
    expected = 10 * (scipy.special.gammainc(np.arange(1, 200), 2) ** 0.1).sum()
    assert xl.riskload_distortion("compound(2, table(10: 1))", "ph", 0.1) == pytest.approx(expected, rel=1e-4)


def test_beyond_a_heavy_claims_limit_it_takes_a_second_claim():
    # One claim at the limit has a chance of 3e-12. The total then passes it by what the other claims add.
    total = "compound(3, layer(pareto(2, 1000), limit=1e9))"
    assert xl.riskload_layer(total, "ph", 0.5, 1e9, 1.1e9) < math.sqrt(3e-12 * 3 * (1000 / 1e8) ** 2) * 1e9
    one_claim = math.sqrt(3) * 1000 * math.log(1e9 / 1e8)
    assert xl.riskload_layer(total, "ph", 0.5, None, 1e8) == pytest.approx(one_claim, rel=1e-3)


def test_an_aggregate_of_at_most_one_heavy_claim_keeps_its_tail():
    total = "compound(binomial(size=1, prob=0.25), pareto(shape=2.1, scale=10))"
    assert xl.riskload_distortion(total, "ph", 0.5) == pytest.approx(0.5 * 10 / 0.05, rel=1e-4)


@pytest.mark.parametrize(
    ("dist", "index"), [("lognormal(7, 3)", 0.1), ("compound(2, compound(2, exponential(10)))", 0.1)]
)
def test_a_price_that_rests_on_lost_probabilities_is_refused(dist, index):
    with refused("#NUM!", "too small to calculate"):
        xl.riskload_distortion(dist, "ph", index)
    with refused("#NUM!", "too small to calculate"):
        xl.riskload_layer(dist, "ph", index, 1e300)


def test_a_mixture_that_would_take_too_long_is_refused():
    with refused("#NUM!", "too many different"):
        xl.riskload_distortion(xl.dist_mix([f"exponential({n})" for n in range(1, 501)], [0.002] * 500), "ph", 0.8)


def test_a_layer_that_passes_a_tables_last_amount_ends_there():
    amounts = 0.1 * np.arange(1, 65)
    attachments = np.linspace(0, 0.09, 40)
    whole = by_reweighting(amounts, np.full(64, 1 / 64), "ph", 0.5)
    prices = xl.riskload_layer(np.column_stack([amounts, np.full(64, 1 / 64)]), "ph", 0.5, 100, attachments)
    assert prices == pytest.approx(whole - attachments, rel=1e-12)


def test_a_table_that_stops_short_prices_only_the_layers_that_it_covers():
    short = [[1, 0.5], [3, 0.4]]
    assert xl.riskload_layer(short, "ph", 0.5, 3) == pytest.approx(1 + 2 * math.sqrt(0.5))
    with refused("#NUM!", "nothing is known beyond 3"):
        xl.riskload_layer(short, "ph", 0.5, 3, 0.1)
    with refused("#NUM!", "nothing is known beyond 3"):
        xl.riskload_distortion(short, "ph", 0.5)


@pytest.mark.parametrize(("kind", "r"), [("ph", -0.1), ("wang", 11), ("dual", 0)])
def test_a_parameter_out_of_range(kind, r):
    with refused("#NUM!", f'for "{kind}" it must be from'):
        xl.riskload_distortion("exponential(mean=1)", kind, r)


def test_wangs_tables_of_layers_and_his_count():
    given, figures = case_inputs(WANG), case(WANG)["figures"]
    at_085 = xl.riskload_layer(EXAMPLE_4, "ph", 0.85, 1000, given["layer_attachments"])
    assert 0.98 * at_085 + 20 == pytest.approx(figures["table_5_mixture_premium"]["printed"], abs=5e-4)
    assert xl.riskload_distortion("poisson(2)", "ph", 0.7) == pytest.approx(2.527, abs=5e-4)


@pytest.mark.parametrize("attachment", [0, 5000, 1e9, 1e15])
def test_a_thin_layer_where_the_closed_form_is_singular(attachment):
    expected = 0.1 ** (5 / 6) * 2000 * math.log1p(1000 / (2000 + attachment))
    assert xl.riskload_layer(EXAMPLE_4, "ph", 5 / 6, 1000, attachment) == pytest.approx(expected, rel=1e-12, abs=0)


def test_layers_beyond_the_last_probability_that_a_double_holds():
    expected = 1e3 / 0.02 * math.exp(-20) * -math.expm1(-1)
    assert xl.riskload_layer("exponential(1000)", "ph", 0.02, 5e4, 1e6) == pytest.approx(expected, rel=1e-10)
    assert xl.riskload_distortion("layer(exponential(1000), 1000, 1e6)", "ph", 0.5) == pytest.approx(0, abs=1e-200)


@pytest.mark.parametrize(("kind", "r"), KINDS)
def test_layers_of_a_long_table_add_up(kind, r):
    amounts = np.sort(np.random.default_rng(5).lognormal(10, 2, 2**14))
    table = np.column_stack([amounts, np.full(2**14, 2.0**-14)])
    tower = xl.riskload_layer(table, kind, r, [1e4, 9e4, None], [0, 1e4, 1e5])
    assert sum(tower) == pytest.approx(by_reweighting(*table.T, kind, r), rel=1e-10)


@pytest.mark.parametrize(
    ("dist", "kind", "premium", "layer", "expected"),
    [
        ("pareto(shape=2, scale=2000)", "ph", 20000, (), 0.55),
        ("exponential(mean=1e9)", "ph", 0.5e9, (), 2),
        ("lognormal(mu=0, sigma=2)", "wang", math.exp(2.6), (), 0.3),
        ("uniform(low=0, high=1)", "dual", 0.8, (), 4),
        ([[0, 0.99], [500, 0.01]], "ph", 10, (100, 200), 0.5),
    ],
)
def test_the_parameter_that_a_quote_implies(dist, kind, premium, layer, expected):
    assert xl.riskload_implied_parameter(dist, kind, premium, *layer) == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        (("exponential(mean=10)", "ph", 101, 100), "more than 100"),
        (("uniform(low=50, high=60)", "dual", 40), "less than 53.33"),
        (("uniform(low=50, high=60)", "ph", 20, 20), "certain"),
        (("uniform(low=50, high=60)", "ph", 20, 20, 70), "certain"),
        (("pareto(shape=0.5, scale=1)", "wang", 20), "infinite at every parameter"),
    ],
)
def test_a_quote_that_implies_no_one_parameter(arguments, reason):
    with refused("#NUM!", reason):
        xl.riskload_implied_parameter(*arguments)
