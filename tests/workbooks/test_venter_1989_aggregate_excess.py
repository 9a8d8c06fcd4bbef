import numpy as np
import pytest
from scipy import stats

from tests.workbooks.support import refreshed

NAME = "1989-venter-aggregate-excess"
SCENARIOS = {
    "gamma claims": {
        "other_severity": "gamma(shape=3, scale=400)",
        "expected_claims": [0.5, 2, 8],
        "row_spacing": 600,
        "steps_per_row": [2, 6, 20, 120],
    },
    "another Pareto": {"pareto_scale": 5000, "pareto_shape": 2, "row_spacing": 1000, "steps_per_row": [3, 7, 20, 50]},
}


def test_both_recursions_give_the_compound_gamma():
    results = refreshed(NAME, SCENARIOS["gamma claims"])
    for level, claims, rows in (("low", 0.5, 11), ("mid", 2, 21), ("high", 8, 41)):
        amounts, counts = 600.0 * np.arange(rows)[:, None], np.arange(1, 80)
        chances = stats.poisson.pmf(counts, claims)
        cdf = 1 - stats.gamma.sf(amounts, 3 * counts, scale=400) @ chances
        above = 1200 * counts * stats.gamma.sf(amounts, 3 * counts + 1, scale=400)
        ratio = (above - amounts * stats.gamma.sf(amounts, 3 * counts, scale=400)) @ chances / (1200 * claims)
        assert results[f"quadratic_cdf_{level}"][:, 3] == pytest.approx(cdf, abs=3e-5)
        assert results[f"discrete_excess_ratio_{level}"][:, 3] == pytest.approx(ratio, abs=3e-5)
        assert results[f"proper_quadratic_ratio_{level}"][:, 3] == pytest.approx(ratio, abs=1e-4)
    higher = 1 - stats.gamma.sf(amounts + 150, 3 * counts, scale=400) @ chances
    assert results["half_step_cdf_high"][1:] == pytest.approx(higher[1:], abs=3e-5)


def test_a_pareto_at_its_singular_shape_matches_a_simulation():
    results = refreshed(NAME, SCENARIOS["another Pareto"])
    random = np.random.default_rng(4)
    counts = random.poisson(1, 400_000)
    totals = np.bincount(np.repeat(np.arange(len(counts)), counts), 5000 * random.pareto(2, counts.sum()), len(counts))
    amounts = 1000.0 * np.arange(21)
    assert results["trapezoid_cdf_mid"][:, 3] == pytest.approx([(totals <= x).mean() for x in amounts], abs=0.003)
    ratios = [1 - np.minimum(totals, x).mean() / 5000 for x in amounts]
    assert results["discrete_excess_ratio_mid"][:, 3] == pytest.approx(ratios, abs=0.006)
