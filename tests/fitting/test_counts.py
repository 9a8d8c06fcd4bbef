import math

import mpmath
import numpy as np
import pytest
from scipy import optimize, stats

import xlcasact
from tests.support import case_inputs, refused

SIMON = case_inputs("1961-simon-negative-binomial-fitting")
COUNTS, UNITS = np.array(SIMON["accident_count"]), np.array(SIMON["observed_elements"])


@pytest.mark.parametrize(
    ("zeros", "method", "r", "q"),
    [
        ("complete", "moments", 1.4974, 2.1407),
        ("complete", "likelihood", 1.47364, 2.15907),
        ("truncated", "moments", 1.4983, 2.1402),
        ("truncated", "likelihood", 2.16365, 1.88079),
    ],
)
def test_simons_four_fits(zeros, method, r, q):
    fit = xlcasact.fit_counts("negbin", COUNTS, UNITS, zeros, method)
    assert (fit[3], 1 / fit[4]) == pytest.approx((r, q), abs=5e-5)
    assert fit[0].endswith("p0=0)") == (zeros == "truncated")


@pytest.mark.parametrize("zeros", ["complete", "truncated", "modified"])
@pytest.mark.parametrize(
    ("family", "reference"),
    [
        ("poisson", stats.poisson),
        ("negbin", stats.nbinom),
        ("geometric", lambda prob: stats.nbinom(1, prob)),
        ("logarithmic", stats.logser),
    ],
)
def test_the_fit_tops_the_likelihood_and_its_errors_are_the_curvature(family, reference, zeros):
    units = UNITS * (COUNTS > 0) if (family, zeros) == ("logarithmic", "complete") else UNITS

    def log_likelihood(values):
        count = reference(*values[: len(values) - (zeros == "modified")])
        if zeros == "complete":
            return units[units > 0] @ count.logpmf(COUNTS[units > 0])
        positive = units[1:] @ (count.logpmf(COUNTS[1:]) - count.logsf(0))
        return positive + (99 * math.log(values[-1]) + 199 * math.log1p(-values[-1]) if zeros == "modified" else 0)

    fit = xlcasact.fit_counts(family, COUNTS, units, zeros)
    errors = np.array([error for error in fit[7:] if error is not None])
    values = fit[3 : 3 + len(errors)].astype(float)
    top, moves = log_likelihood(values), 1e-3 * np.diag(errors)
    assert fit[1:3].tolist() == pytest.approx([top, 2 * len(errors) - 2 * top])
    assert all(abs(log_likelihood(values + move) - log_likelihood(values - move)) < 1e-8 for move in moves)
    bends = [
        [sum(s * t * log_likelihood(values + s * u + t * v) for s in (1, -1) for t in (1, -1)) for u in moves]
        for v in moves
    ]
    assert np.linalg.inv(np.array(bends) / -4e-6).diagonal() == pytest.approx(1, rel=1e-3)


def test_counts_that_are_nearly_poisson_keep_their_digits():
    counts = np.arange(12)
    units = np.round(1e12 * stats.nbinom.pmf(counts, 2e4, 2e4 / (2e4 + 0.3)))
    with mpmath.workdps(50):
        total, claims = mpmath.mpf(units.sum()), mpmath.mpf(units @ counts)

        def score(r):
            harmonic = sum(int(n) / (r + j) for x, n in enumerate(units) for j in range(x))
            return harmonic - total * mpmath.log1p(claims / total / r)

        size = float(mpmath.findroot(score, (1e4, 4e4), solver="anderson"))
    assert xlcasact.fit_counts("negbin", counts, units)[3] == pytest.approx(size, rel=1e-6)


def test_a_few_years_of_large_counts():
    years = np.array([10_450, 11_900, 9_800, 12_300, 10_950])

    def badness(log_size):
        return -stats.nbinom.logpmf(years, math.exp(log_size), 1 / (1 + years.mean() / math.exp(log_size))).sum()

    size = math.exp(optimize.minimize_scalar(badness, bounds=(0, 10)).x)
    assert xlcasact.fit_counts("negbin", years)[3] == pytest.approx(size, rel=1e-4)


@pytest.mark.parametrize("zeros", ["complete", "truncated"])
@pytest.mark.parametrize("units", [[10, 28, 33, 20, 7, 2], [1, 5, 18, 33, 31, 12], [28, 37, 25, 9, 2, 1]])
def test_the_binomial_is_the_best_of_every_whole_size(units, zeros):
    first = int(zeros == "truncated")
    counts, weights = np.arange(first, 6), np.array(units[first:])

    def best(size):
        def badness(prob):
            return -weights @ (stats.binom.logpmf(counts, size, prob) - first * math.log1p(-((1 - prob) ** size)))

        return optimize.minimize_scalar(badness, bounds=(1e-3, 0.999), options={"xatol": 1e-9})

    fit = xlcasact.fit_counts("binomial", range(6), units, zeros)
    size = int(fit[3])
    assert (fit[4], fit[1]) == pytest.approx((best(size).x, -best(size).fun), rel=1e-6)
    assert all(best(other).fun > -fit[1] for other in (size - 1, size + 1, 2 * size) if other >= 5)
    if zeros == "complete":
        assert fit[8] == pytest.approx(math.sqrt(fit[4] * (1 - fit[4]) / size / weights.sum()))


def test_a_blank_in_a_table_of_counts_is_no_unit():
    assert xlcasact.fit_counts("poisson", [0, 1, 2, 9], [6, 3, 1, None])[3] == pytest.approx(0.5)


def test_counts_that_never_vary_are_a_certain_binomial():
    assert xlcasact.fit_counts("binomial", [3, 3, 3])[0] == "binomial(size=3, prob=1)"


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        (("negbin", [1, 2, 2, 3]), 'Use "poisson"'),
        (("negbin", [1, 2, 2, 3], 1, "complete", "moments"), 'Use "poisson"'),
        (("binomial", COUNTS, UNITS), 'Use "poisson"'),
        (("negbin", [1, 2, 3, 40], [500, 20, 5, 3], "truncated"), 'Use "logarithmic"'),
        (("logarithmic", COUNTS, UNITS), "Set zeros"),
        (("poisson", [0, 1], [5, 5], "truncated"), "above 1"),
        (("poisson", [0, 0]), "above 0"),
    ],
)
def test_counts_with_no_fit_are_refused(arguments, reason):
    with refused("#NUM!", reason):
        xlcasact.fit_counts(*arguments)
