import numpy as np
import pytest
from scipy import integrate, optimize, stats

import xlcasact
from tests.support import case_inputs, refused

# The Standard Ultimate Survival Model of Dickson, Hardy and Waters.
CURVE = (0.00022, 2.7e-6, 1.124)


def survival(age, years, a, b, c):
    return np.exp(-integrate.quad(lambda x: a + b * c**x, age, age + years)[0])


@pytest.mark.parametrize("curve", [CURVE, (0.01, 0.02, 1), (0.01, 0.02, 1 + 1e-12), (0, 0.3, 0.9), (-1e-4, 1e-4, 1.1)])
def test_death_probability_is_the_integral_of_the_force(curve):
    assert xlcasact.makeham_q(47.5, *curve, 12.25) == pytest.approx(1 - survival(47.5, 12.25, *curve), rel=1e-10)


def test_extremes_keep_their_digits():
    assert xlcasact.makeham_q(0, 1e-18, 0, 1.1) == pytest.approx(1e-18, rel=1e-12, abs=0)
    assert list(xlcasact.makeham_q(1e5, *CURVE, [0, 1])) == [0, 1]


def test_impossible_ages_and_forces_are_refused():
    with refused("#NUM!", "age is -1"):
        xlcasact.makeham_q(-1, *CURVE)
    with refused("#NUM!", "negative from age 20"):
        xlcasact.makeham_q(20, -0.01, 1e-5, 1.1)
    with refused("#NUM!", "do not die away"):
        xlcasact.makeham_annuity(30, 0.01, 0, 1, 0.02, escalation=0.05)


@pytest.mark.parametrize(
    ("per_year", "in_advance", "escalation", "term"), [(1, False, 0, None), (12, True, 0.03, 10), (4, False, 0.02, 7.3)]
)
def test_an_annuity_is_the_sum_of_its_payments(per_year, in_advance, escalation, term):
    times = np.arange(0 if in_advance else 1, 80 * per_year) / per_year
    times = times[(times < (term or 80)) | ((times == term) & (not in_advance))]
    expected = sum(((1 + escalation) / 1.05) ** t * survival(65, t, *CURVE) for t in times) / per_year
    assert xlcasact.makeham_annuity(65, *CURVE, 0.05, per_year, in_advance, escalation, term) == pytest.approx(expected)


def test_an_annuity_under_a_constant_force_is_a_geometric_series():
    ratio = np.exp(-0.002) / 1.001
    assert xlcasact.makeham_annuity(40, 0.002, 0, 1.1, 0.001) == pytest.approx(ratio / (1 - ratio), rel=1e-12)


@pytest.mark.parametrize("ages", [np.arange(20.0, 100), np.arange(60.0, 71), np.array([10.0, 50, 90])])
@pytest.mark.parametrize("curve", [CURVE, (0.01, 3e-4, 1.06), (0, 5e-5, 1.1)])
@pytest.mark.parametrize("method", ["likelihood", "least_squares"])
def test_a_fit_recovers_the_curve_behind_exact_rates(ages, curve, method):
    rates = [1 - survival(age, 1, *curve) for age in ages]
    assert xlcasact.makeham_fit(ages, rates, 1000 - ages, method) == pytest.approx(curve, rel=1e-6, abs=1e-11)


def test_the_fit_gives_gillams_constants_and_likelihood():
    study = case_inputs("1993-gillam-injured-worker-mortality")
    ages, lives, deaths = (np.array(study[f"study_{key}"]) for key in ("age", "lives", "deaths"))
    curve = xlcasact.makeham_fit(ages, deaths / lives, lives)
    assert curve == pytest.approx([5.671e-3, 1.156e-5, 1.115], rel=5e-4)
    assert xlcasact.life_log_likelihood(lives, deaths, xlcasact.makeham_q(ages, *curve)) == pytest.approx(
        -136.84, abs=0.005
    )


@pytest.mark.parametrize("seed", range(12))
def test_no_general_optimizer_finds_a_better_fit_to_noisy_data(seed):
    random, ages = np.random.default_rng(seed), np.arange(45.0, 95)
    lives = random.integers(100, 900, len(ages))
    deaths = random.binomial(lives, xlcasact.makeham_q(ages, 0.001 * (seed % 3), 4e-5, 1.1))
    a, b, c = xlcasact.makeham_fit(ages, deaths / lives, lives)

    def loss(point):
        force = point[0] ** 2 + np.exp(point[1] + point[2] * (ages - 70))
        return -stats.binom.logpmf(deaths, lives, -np.expm1(-force)).sum()

    best = optimize.minimize(loss, [0.03, -3.5, 0.1], method="Nelder-Mead", options={"fatol": 1e-10, "xatol": 1e-8})
    assert -stats.binom.logpmf(deaths, lives, xlcasact.makeham_q(ages, a, b, c)).sum() <= best.fun + 1e-7


@pytest.mark.parametrize("rates", [[0.05, 0.04, 0.03, 0.02], [0.01] * 4, [0, 0, 0, 0.1]])
def test_rates_with_no_makeham_curve_are_refused(rates):
    with refused("#NUM!", "did not converge"):
        xlcasact.makeham_fit([40, 50, 60, 70], rates, [100] * 4)
