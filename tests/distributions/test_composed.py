"""Tables, mixtures and layers, their text, and the laws that every distribution obeys."""

import random

import numpy as np
import pytest
from scipy import stats

import xlcasact
from tests.support import formula, refused
from xlcasact.distributions import parse

TABLE = [[0, 0.9], [100, 0.08], [200, 0.02]]
KINDS = [
    "lognormal(mu=5, sigma=1.2)",
    "table(0: 0.5, 33.3: 0.25, 400: 0.25)",
    "negbin(size=3, prob=0.02)",
    "mix(0.7: exponential(mean=50), 0.2: pareto(shape=3.5, scale=900), 0.1: table(250: 1))",
    "layer(pareto(shape=1.2, scale=300), limit=1000, attachment=200)",
    "layer(mix(0.5: poisson(mean=40), 0.5: gamma(shape=2, scale=90)), attachment=45, conditional=true)",
    "compound(poisson(mean=2), layer(lognormal(mu=4, sigma=1.5), limit=250))",
    "layer(compound(negbin(size=2, prob=0.4), table(10: 0.6, 50: 0.4)), limit=300, attachment=20)",
    (
        "compound(table(0: 0.2, 2: 0.8), mix(0.5: compound(poisson(mean=1), gamma(shape=2, scale=30)), 0.5: "
        "uniform(low=0, high=90)))"
    ),
]


@pytest.mark.parametrize("text", KINDS)
def test_laws(text):
    mean, cuts = xlcasact.dist_mean(text), np.array([0, 10, 75.5, 260, 2000])
    assert parse(text).text == text
    layers = xlcasact.dist_excess(cuts[:-1], text, np.diff(cuts))
    assert np.cumsum(layers) == pytest.approx(xlcasact.dist_lev(cuts[1:], text), rel=1e-9)
    assert layers.sum() + xlcasact.dist_excess(2000, text) == pytest.approx(mean, rel=1e-5)
    assert xlcasact.dist_mean(xlcasact.dist_layer(text, 184.5, 75.5)) == pytest.approx(layers[2])
    assert xlcasact.dist_cdf(cuts, text) + xlcasact.dist_sf(cuts, text) == pytest.approx(1)

    p = np.array([0.05, 0.3, 0.5, 0.75, 0.9, 0.999])
    x = xlcasact.dist_quantile(p, text)
    assert np.all(xlcasact.dist_cdf(x, text) >= p - 1e-12)
    assert np.all(xlcasact.dist_cdf(x - 1e-6, text) < p)
    assert np.all(xlcasact.dist_tvar(p, text) >= x - 1e-9)

    draws = xlcasact.dist_sample(text, 40_000, 7)
    assert list(draws) == list(xlcasact.dist_sample(text, 40_000, 7))
    assert (draws[:, None] <= cuts).mean(axis=0) == pytest.approx(xlcasact.dist_cdf(cuts, text), abs=0.008)
    assert np.mean(np.minimum(draws, 260) ** 2) == pytest.approx(xlcasact.dist_lev(260, text, 2), rel=0.03)
    assert draws.std() == pytest.approx(xlcasact.dist_sd(text), rel=0.15)

    amounts, chances = xlcasact.dist_discretize(text, 7.5, 200).T
    assert np.minimum(amounts, 750) @ chances + 750 * (1 - chances.sum()) == pytest.approx(xlcasact.dist_lev(750, text))


def test_tail_measures_differ_where_the_quantile_has_a_probability():
    assert [xlcasact.dist_tvar(0.95, TABLE), xlcasact.dist_cte(0.95, TABLE)] == pytest.approx([140, 200])
    assert list(xlcasact.dist_quantile([0, 0.9, 0.98, 0.980001, 1], TABLE)) == [0, 0, 100, 200, 200]
    assert xlcasact.dist_quantile(0.8, [[1, 0.7], [2, 0.1], [3, 0.2]]) == 2


def test_a_table_may_have_a_header_blanks_repeats_and_any_order():
    assert (
        xlcasact.dist_mean([["amount", "chance"], [200, 0.01], [None, None], [0, 0.9], [100, 0.08], [200, 0.01]]) == 12
    )
    assert xlcasact.dist_mean([[0, 100, 200], [0.9, 0.08, 0.02]]) == 12
    assert formula("DIST_EMPIRICAL({5;1;5;9}, {1;2;3;2})") == [[1, 0.25], [5, 0.5], [9, 0.25]]


def test_a_table_that_stops_short_answers_only_what_it_knows():
    short = [[0, 0.5], [100, 0.3]]
    assert [
        xlcasact.dist_sf(100, short),
        xlcasact.dist_lev(100, short),
        xlcasact.dist_quantile(0.8, short),
    ] == pytest.approx([0.2, 50, 100])
    assert xlcasact.dist_mean(xlcasact.dist_layer(short, 60, 40)) == pytest.approx(30)
    for dist in (
        short,
        xlcasact.dist_layer(short, 500),
        xlcasact.dist_mix(["table(0: 0.5, 100: 0.3)", "table(5: 1)"], [0.9, 0.1]),
        xlcasact.dist_compound(1, short),
    ):
        for reading in ("dist_mean", "dist_sd"):
            with refused("#NUM!", "nothing is known beyond 100"):
                getattr(xlcasact, reading)(dist)
        for reading, at in (
            ("dist_cdf", 101),
            ("dist_pdf", 101),
            ("dist_lev", 150),
            ("dist_quantile", 0.95),
            ("dist_tvar", 0.5),
            ("dist_excess", 0),
        ):
            with refused("#NUM!", "nothing is known beyond 100"):
                getattr(xlcasact, reading)(at, dist)
    assert xlcasact.dist_mean([[0, 0.5], [100, 0.5 - 9e-10]]) == pytest.approx(50)


@pytest.mark.parametrize(
    ("dist", "error", "reason"),
    [
        ([100, 200, 300], "#VALUE!", "DIST_EMPIRICAL"),
        ([[1, 0.7], [2, 0.7]], "#NUM!", "add to 1.4"),
        ([[1, -0.5], [2, 1.5]], "#NUM!", "-0.5"),
        (5, "#VALUE!", "must be a distribution"),
        ("lognormol(7, 1)", "#VALUE!", "Did you mean lognormal"),
        ("lognormal(mu=7)", "#VALUE!", "takes mu, sigma"),
        ("lognormal(mu=7, sigma=1, mu=2)", "#VALUE!", "not a distribution"),
        ("lognormal(mu=7,5, sigma=1)", "#VALUE!", "decimal point"),
        ("pareto(2, 1,000)", "#VALUE!", "thousands"),
        ("gamma(shape=2, scale=5, p0=0)", "#VALUE!", "not one of them"),
        ("pareto(mean=5, cv=0.5)", "#NUM!", "above 1"),
        ("binomial(2.5, 0.5)", "#NUM!", "whole"),
        ("mix(0.5: poisson(1), 0.4: poisson(2))", "#NUM!", "add to 0.9"),
        ("compound(gamma(2, 1), gamma(2, 1))", "#NUM!", "continuous"),
        ("compound(2, normal(5, 1))", "#NUM!", "negative amounts"),
        ("__import__('os').getcwd()", "#VALUE!", "not a distribution"),
        ("layer(" * 13 + "poisson(1)" + ")" * 13, "#NUM!", "nested"),
        ("poisson(1) " + "x" * 40_000, "#NUM!", "32,767"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_bad_distribution_is_refused_with_its_cause(dist, error, reason):
    with refused(error, reason):
        xlcasact.dist_mean(dist)


def test_text_keeps_every_digit_and_is_never_thinned():
    assert parse(xlcasact.dist("LogNormal", 1 / 3, 1e-7)).values == (1 / 3, 1e-7)
    assert (
        xlcasact.dist("pareto", 2, 1000)
        == parse(" PARETO ( scale = 1e3 , shape = 200% ) ").text
        == "pareto(shape=2, scale=1000)"
    )
    with refused("#NUM!", "DIST_DISCRETIZE.*FFT_AGG"):
        xlcasact.dist_compound(3, xlcasact.dist_empirical(np.arange(5000) / 7))


def test_a_range_of_texts_is_read_one_by_one():
    assert formula('DIST_MEAN({"poisson(2)","";"exponential(5)","table(1: 1)"})') == [[2, ""], [5, 1]]


def test_mangled_text_is_read_or_refused_and_nothing_else():
    chance, read = random.Random(1), 0
    for _ in range(3000):
        text = list(chance.choice(KINDS))
        for _ in range(chance.randint(1, 3)):
            start = chance.randrange(len(text))
            text[start : start + chance.randint(0, 4)] = chance.choice(
                [*"(),:=-.e0 %\u0663\n", "1e999", "true", "p0=0", "table()", "mix(1:"]
            )
        try:
            dist = parse("".join(text))
        except xlcasact.CasactError:
            continue
        assert parse(dist.text) == dist
        read += 1
    assert read > 20


@pytest.mark.parametrize(("method", "shift"), [("round", 0.5), ("down", 1), ("up", 0)])
def test_a_grid_leaves_out_what_is_beyond_it(method, shift):
    amounts, chances = xlcasact.dist_discretize("gamma(2, 500)", 300, 6, method).T
    assert list(amounts) == [0, 300, 600, 900, 1200, 1500]
    assert np.cumsum(chances) == pytest.approx(stats.gamma.cdf(amounts + 300 * shift, 2, scale=500), rel=1e-11)


def test_amounts_on_a_boundary_go_where_exact_ones_would():
    table = [[0.3, 0.5], [0.15, 0.25], [0.42, 0.25]]
    found = {
        method: list(xlcasact.dist_discretize(table, 0.1, 6, method)[:, 1] * 4)
        for method in ("round", "down", "up", "mean")
    }
    assert found["round"] == [0, 0, 1, 2, 1, 0]
    assert found["down"] == [0, 1, 0, 2, 1, 0]
    assert found["up"] == [0, 0, 1, 2, 0, 1]
    assert found["mean"] == pytest.approx([0, 0.5, 0.5, 2, 0.8, 0.2])


def test_the_mean_method_keeps_the_digits_of_small_probabilities():
    chances = xlcasact.dist_discretize("exponential(1)", 0.01, 50_000)[1:, 1]
    assert chances == pytest.approx(
        np.exp(-0.01 * np.arange(1, 50_000)) * 4 * np.sinh(0.005) ** 2 / 0.01, rel=1e-10, abs=0
    )


def test_pairs_match_probability_and_mean_and_refuse_a_negative_probability():
    _, first, second = xlcasact.dist_discretize("uniform(0, 5)", 1, 3, "pairs")[:, 1]
    assert [first + second, first + 2 * second] == pytest.approx([0.5, 2.5**2 / 10])
    with refused("#NUM!", "negative probability"):
        xlcasact.dist_discretize("exponential(1)", 5, 4, "pairs")
