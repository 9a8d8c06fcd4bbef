import math
from itertools import product

import numpy as np
import pytest
from scipy import integrate, stats

import xlcasact as x
from tests.support import refused

CLAIMS = [[50, 0.4], [130, 0.3], [175, 0.2], [500, 0.1]]
COUNTS = [[0, 0.2], [1, 0.3], [2, 0.2], [4, 0.3]]


def test_one_reinstatement_caps_the_lower_layer_only():
    assert list(x.treaty_recovery([150, 350, 500], 100, 100, reinstatements=1)) == [50, 100, 50]
    assert sum(x.treaty_recovery([150, 350, 500], 200, 200, reinstatements=1)) == 350


def test_the_aggregate_limit_caps_what_the_deductible_leaves():
    assert list(x.treaty_recovery([150, 350, 500, 500], 100, 100, 70, 150)) == [0, 80, 70, 0]


def test_each_year_has_its_own_aggregate_terms():
    recoveries = x.treaty_recovery([300, 300, None, 300, 300], 100, 0, 30, 120, years=[2023, 2024, None, "2023", 2023])
    assert recoveries == pytest.approx([70, 70, np.nan, 50, 0], nan_ok=True)


def test_reinstatements_are_pro_rata_to_amount_and_time_until_none_is_left():
    assert x.treaty_reinstatement_premium([100_000], 1, 1_000_000, 1) == pytest.approx([0.1])
    premiums = x.treaty_reinstatement_premium([60, 100, 40], 20, 100, 1.5, 1, [0.75, 0.5, 0.25])
    assert premiums == pytest.approx([30 * 0.6 * 0.75, 30 * 0.4 * 0.5, 0])
    with refused("#NUM!", "more than the limit"):
        x.treaty_reinstatement_premium([350], 20, 100, 1)


@pytest.mark.parametrize(
    ("deductible", "aggregate_limit", "reinstatements"),
    [
        (0, None, None),
        (0, None, 0),
        (0, None, 1),
        (40, None, 2),
        (40, 150, 2),
        (105, 130, None),
        (0, 0, 1),
        (900, 9, 1),
    ],
)
def test_expected_values_agree_with_a_list_of_every_possible_year(deductible, aggregate_limit, reinstatements):
    restored = math.inf if reinstatements is None else 100 * reinstatements
    cover = min(math.inf if aggregate_limit is None else aggregate_limit, restored + 100)
    years = [(year, chance) for n, chance in COUNTS for year in product(CLAIMS, repeat=n)]
    chances = np.array([chance * math.prod(p for _, p in year) for year, chance in years])
    totals = np.array([sum(min(max(claim - 100, 0), 100) for claim, _ in year) for year, _ in years])
    ceded = np.clip(totals - deductible, 0, cover)
    mean, reinstated = chances @ ceded, chances @ np.minimum(ceded, restored) / 100
    sd = math.sqrt(chances @ (ceded - mean) ** 2)

    terms = COUNTS, CLAIMS, 100, 100, deductible, aggregate_limit, reinstatements
    expected = [mean, sd, chances @ (ceded > 0), chances @ (ceded == cover), reinstated]
    assert x.treaty_expected_recovery(*terms) == pytest.approx(expected, abs=1e-9)
    assert x.treaty_pure_premium(*terms) == pytest.approx(mean)
    paid_for = 0 if reinstatements is None else reinstated
    assert x.treaty_pure_premium(*terms, 1.25) == pytest.approx(mean / (1 + 1.25 * paid_for))


def test_a_continuous_severity_against_the_gamma_sums_of_exponential_claims():
    # Above its attachment an exponential is the same exponential, and a limit of 60 means never binds.
    hits = 5 * math.exp(-1)
    counts = np.arange(1, 40)

    def survival(total):
        return stats.poisson.pmf(counts, hits) @ stats.gamma.sf(total, counts, scale=1000)

    expected = integrate.quad(survival, 1500, 4500)[0]
    found = x.treaty_pure_premium(5, "exponential(mean=1000)", 60_000, 1000, 1500, 3000, 2, 1)
    assert found == pytest.approx(expected / (1 + expected / 60_000), abs=1e-5 * hits * 1000)


def test_the_cover_is_exhausted_by_one_full_loss_or_by_smaller_ones():
    hits = 2 * math.exp(-1)
    counts = np.arange(1, 30)
    exhausts = stats.poisson.pmf(counts, hits) @ stats.gamma.sf(500, counts, scale=1000)
    found = x.treaty_expected_recovery(2, "exponential(mean=1000)", 500, 1000, reinstatements=0)
    assert found[2:] == pytest.approx([-math.expm1(-hits), exhausts, 0], abs=1e-6)


def test_a_remote_layer_on_a_large_book_keeps_its_digits():
    # The claims that reach it are Poisson with mean 1e-3, so two full losses in a year hardly happen.
    found = x.treaty_pure_premium(100_000, "pareto1(shape=2, minimum=1000)", 1e7, 1e7, reinstatements=2)
    assert found == pytest.approx(100_000 * 1000**2 * (1 / 1e7 - 1 / 2e7), rel=1e-5)


def test_a_layer_that_no_claim_reaches_costs_nothing():
    assert x.treaty_pure_premium(3, CLAIMS, 100, 500, 10, None, 1, 1) == 0
    assert x.treaty_pure_premium(2, "exponential(mean=1)", 100, 700, 0, None, 1, 1) == 0
    assert list(x.treaty_expected_recovery(3, "uniform(low=0, high=9)", 100, 500, 0, None, 1)) == [0] * 5


def test_one_full_loss_exhausts_the_cover_when_the_severity_is_a_list_of_claims():
    # The smaller claim would have to occur 43 times.
    found = x.treaty_expected_recovery(1, [[123_456.789, 0.7], [2e6, 0.3]], 1e6, 1e5, reinstatements=0)
    assert found[3] == pytest.approx(-math.expm1(-0.3), abs=1e-7)


@pytest.mark.parametrize(
    ("severity", "hit"),
    [("pareto1(shape=1.5, minimum=300)", 1), ("mix(0.75: uniform(0, 50), 0.25: uniform(200, 900))", 0.25)],
)
def test_a_layer_that_every_claim_misses_or_goes_through(severity, hit):
    counts = np.arange(60)
    chances, ceded = stats.poisson.pmf(counts, 4 * hit), np.clip(100 * counts - 50, 0, 400)
    expected = chances @ ceded / (1 + 0.5 * chances @ np.minimum(ceded, 300) / 100)
    assert x.treaty_pure_premium(4, severity, 100, 100, 50, None, 3, 0.5) == pytest.approx(expected)
