import numpy as np
import pytest
from scipy import integrate, optimize, stats

from tests.workbooks.support import overall_check, refreshed

NAME = "1993-gillam-injured-worker-mortality"


def death_rates(ages, a, b, c):
    return np.array([1 - np.exp(-integrate.quad(lambda x: a + b * c**x, age, age + 1)[0]) for age in ages])


def study(ages, seed):
    random = np.random.default_rng(seed)
    lives = random.integers(2000, 9000, len(ages))
    return {
        "study_age": ages,
        "study_lives": lives,
        "study_deaths": random.binomial(lives, death_rates(ages, 0.003, 4e-5, 1.095)),
        "standard_mortality": death_rates(ages, 0.001, 3e-5, 1.1),
        "interest_rate": 0.03,
        "payments_per_year": 4,
        "pensioner_age": ages,
        "pensioner_count": random.integers(1, 50, len(ages)),
        "pensioner_benefit": random.integers(5000, 40000, len(ages)),
    }


SCENARIOS = {"a few ages": study(np.arange(35, 91, 5), 1), "the room full": study(np.arange(0, 120) * 0.75 + 15, 2)}


@pytest.mark.parametrize("label", SCENARIOS)
def test_fits_test_and_reserve_follow_the_data(label):
    inputs = SCENARIOS[label]
    results = refreshed(NAME, inputs)
    ages, lives, deaths = inputs["study_age"], inputs["study_lives"], inputs["study_deaths"]

    def loss(logs):
        a, b, c = np.exp(logs[0]), np.exp(logs[1] - 70 * logs[2]), np.exp(logs[2])
        q = 1 - np.exp(-a - b * c**ages * (c - 1) / np.log(c))
        return -stats.binom.logpmf(deaths, lives, q).sum()

    best = optimize.minimize(loss, [-6, -4, 0.09], method="Nelder-Mead", options={"xatol": 1e-9, "fatol": 1e-11})
    a, b, c = np.exp([best.x[0], best.x[1] - 70 * best.x[2], best.x[2]])
    assert results["injured_makeham"] == pytest.approx([a, b, c], rel=1e-5)
    assert results["standard_makeham"] == pytest.approx([0.001, 3e-5, 1.1], rel=1e-7)
    standard = stats.binom.logpmf(deaths, lives, death_rates(ages, 0.0007447, 5.728e-05, 1.093)).sum()
    assert results["likelihood_ratio_statistic"] == pytest.approx(2 * (-best.fun - standard))

    times = np.arange(1, 520) / 4
    survival = np.exp(-a * times - b * c ** ages[:, None] * (c**times - 1) / np.log(c))
    annuities = survival @ 1.03**-times / 4
    assert results["injured_annuity"] == pytest.approx(annuities, rel=1e-5)
    benefits = inputs["pensioner_count"] * inputs["pensioner_benefit"]
    assert results["injured_reserve_total"] == pytest.approx(benefits @ annuities, rel=1e-5)


def test_more_deaths_than_lives_fails_the_check():
    inputs = SCENARIOS["a few ages"]
    assert "more deaths than lives" in overall_check(NAME, inputs | {"study_deaths": inputs["study_lives"] + 1})


def test_a_rate_typed_as_a_whole_percentage_fails_the_check():
    assert "Interest rate" in overall_check(NAME, {"interest_rate": 6})
