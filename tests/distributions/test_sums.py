from collections import defaultdict

import numpy as np
import pytest
from scipy import stats

import xlcasact
from tests.support import case_inputs, refused

SEVERITY = [[0, 0.1], [100, 0.4], [200, 0.2], [300, 0.2], [700, 0.1]]


def test_two_poissons_add_to_a_poisson():
    total = xlcasact.dist_convolve("poisson(2)", "poisson(3.5)", 1, 300)
    assert total[:100, 1] == pytest.approx(stats.poisson.pmf(np.arange(100), 5.5), rel=1e-11)


def test_a_sum_fills_its_points_and_leaves_out_what_is_beyond():
    coin = [[0, 0.5], [10, 0.5]]
    assert xlcasact.dist_convolve(coin, coin, 10, 4).tolist() == [[0, 0.25], [10, 0.5], [20, 0.25], [30, 0]]
    assert xlcasact.dist_convolve(coin, coin, 10, 2).tolist() == [[0, 0.25], [10, 0.5]]


def by_enumeration(count_probabilities, retention, aggregate, points):
    """Follows the retained and the ground-up total claim by claim."""
    states, paid = {(0, 0): 1.0}, np.zeros(points)
    for chance in count_probabilities:
        following = defaultdict(float)
        for (retained, total), p in states.items():
            if total - retained < 100 * points:
                paid[(total - retained) // 100] += chance * p
                for amount, q in SEVERITY:
                    following[min(retained + min(amount, retention), aggregate), total + amount] += p * q
        states = following
    return paid


CLAIMS = np.arange(70)
COUNTS = {
    "poisson(4)": stats.poisson.pmf(CLAIMS, 4),
    "negbin(2, 0.5)": stats.nbinom.pmf(CLAIMS, 2, 0.5),
    "binomial(6, 0.7)": stats.binom.pmf(CLAIMS, 6, 0.7),
    "poisson(mean=3, p0=0.5)": np.append(0.5, stats.poisson.pmf(CLAIMS[1:], 3) / 2 / -np.expm1(-3)),
    "table(1: 0.5, 4: 0.5)": [0, 0.5, 0, 0, 0.5],
}


@pytest.mark.parametrize("count", COUNTS)
@pytest.mark.parametrize(("retention", "aggregate"), [(200, 500), (200, 0), (700, 300), (100, 2000)])
def test_cover_over_a_retention_matches_enumeration(count, retention, aggregate):
    found = xlcasact.dist_over_retention(count, SEVERITY, retention, aggregate, 100, 25)
    assert found[:, 1] == pytest.approx(by_enumeration(COUNTS[count], retention, aggregate, 25), abs=1e-12)


def test_every_claim_may_be_large():
    found = xlcasact.dist_over_retention(2, [[300, 1.0], [400, 0.0]], 100, 100, 100, 9)[:, 1]
    assert found[[0, 2, 5, 8]] == pytest.approx(stats.poisson.pmf(range(4), 2))


def test_the_mean_is_the_ground_up_mean_less_what_is_retained():
    severity = "layer(pareto(shape=1.5, scale=20000), limit=1000000)"
    found = xlcasact.dist_over_retention(20, severity, 100_000, 600_000, 1000, 16_000)
    retained = xlcasact.dist_lev(600_000, xlcasact.dist_compound(20, xlcasact.dist_layer(severity, 100_000)))
    assert xlcasact.dist_mean(found) == pytest.approx(20 * xlcasact.dist_mean(severity) - retained, rel=1e-4)


def test_schumis_chance_of_no_payment():
    severity = case_inputs("1989-schumi-underlying-aggregate")["severity_probabilities"]
    table = np.column_stack([100 * np.arange(1, 21), np.array(severity) / sum(severity)])
    found = xlcasact.dist_over_retention("negbin(mean=10, variance=11)", table, 500, 1000, 100, 5)
    # The case's value is rescaled for a tail of up to 0.0001 that the paper cuts off.
    assert found[0, 1] == pytest.approx(0.2136365, rel=1e-4)


def test_retentions_must_lie_on_the_grid():
    with refused("#NUM!", "aggregate_retention is 250; it must be a multiple"):
        xlcasact.dist_over_retention(2, SEVERITY, 200, 250, 100, 10)


def test_too_much_work_is_refused():
    with refused("#NUM!", "too much work"):
        xlcasact.dist_over_retention(1e4, "exponential(1000)", 10, 100, 1, 100_000)
