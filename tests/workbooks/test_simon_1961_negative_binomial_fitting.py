import numpy as np
import pytest
from scipy import optimize, stats

from tests.workbooks.support import overall_check, refreshed

NAME = "1961-simon-negative-binomial-fitting"
SCENARIOS = {
    "no zero class": {
        "accident_count": [1, 2, 3, 4, 5],
        "observed_elements": [1317, 239, 42, 14, 4],
        "last_class": 4,
        "merit_fit": 4,
    },
    "no truncated fit": {"accident_count": range(8), "observed_elements": [7840, 1317, 239, 42, 14, 4, 4, 1]},
    "the room full": {
        "accident_count": np.arange(60),
        "observed_elements": np.round(50_000 * stats.nbinom.pmf(np.arange(60), 2, 0.2)) + 1,
        "last_class": 30,
        "years_observed": 3,
    },
}


@pytest.mark.parametrize("label", ["no zero class", "the room full"])
def test_the_likelihood_fit_its_test_and_the_relativities_follow_the_data(label):
    inputs = SCENARIOS[label]
    results = refreshed(NAME, inputs)
    counts, units, last = (
        np.array(inputs["accident_count"]),
        np.array(inputs["observed_elements"]),
        inputs["last_class"],
    )
    first = counts[0]
    row = 3 if first else 1

    def badness(logs):
        count = stats.nbinom(np.exp(logs[0]), 1 / (1 + np.exp(logs[1])))
        return -units @ (count.logpmf(counts) - count.logsf(first - 1))

    r, odds = np.exp(optimize.minimize(badness, [0, 0], method="Nelder-Mead", tol=1e-9).x)
    assert (results["fitted_r"][row], results["fitted_q"][row]) == pytest.approx((r, 1 + odds), rel=1e-4)

    count = stats.nbinom(r, 1 / (1 + odds))
    expected = np.append(count.pmf(np.arange(first, last)), count.sf(last - 1)) * units.sum() / count.sf(first - 1)
    observed = np.bincount(np.minimum(counts, last), units)[first:]
    assert results["fitted_frequency"][first:, row] == pytest.approx(expected, rel=1e-4)
    test = stats.chisquare(observed, expected, ddof=2)
    assert results["chi_square_probability"][row] == pytest.approx(test.pvalue, rel=1e-3)
    assert results["claim_free_units"][row] == pytest.approx(units.sum() * count.pmf(0) / count.sf(first - 1), rel=1e-4)

    # Bayes' theorem by integration, for two claims in four years.
    rates = stats.gamma(r, scale=odds / inputs.get("years_observed", 1))
    record, mean, none = (
        rates.expect(lambda m, f=f: f(m) * m**2 * np.exp(-4 * m), epsabs=0)
        for f in (np.ones_like, abs, lambda m: np.exp(-m))
    )
    assert results["relativity"][3, 2] == pytest.approx(mean / record / rates.mean(), rel=1e-4)
    assert results["claim_free_chance"][3, 2] == pytest.approx(none / record, rel=1e-4)


def test_the_complete_fits_stand_without_the_truncated_and_thin_classes_are_pooled():
    inputs = SCENARIOS["no truncated fit"]
    results, units = refreshed(NAME, inputs), np.array(inputs["observed_elements"])
    assert results["fit_found"].tolist() == ["yes", "yes", "no fit", "no fit"]
    claims = np.repeat(np.arange(8), units)
    count = stats.nbinom(claims.mean() ** 2 / (claims.var() - claims.mean()), claims.mean() / claims.var())
    expected = len(claims) * np.append(count.pmf(np.arange(4)), count.sf(3))
    assert len(claims) * count.sf(4) < 5
    test = stats.chisquare([*units[:4], units[4:].sum()], expected, ddof=2)
    assert results["pooled_probability"][0] == pytest.approx(test.pvalue)


def test_counts_that_no_negative_binomial_fits_fail_the_check():
    inputs = {"accident_count": [0, 1, 2], "observed_elements": [20, 50, 30]}
    assert "Use the Poisson" in overall_check(NAME, inputs)


def test_merit_rating_needs_a_fit_that_exists():
    assert "must be 3 or 4" in overall_check(NAME, SCENARIOS["no zero class"] | {"merit_fit": 2})
