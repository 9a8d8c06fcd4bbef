import numpy as np
import pytest
from scipy import special

from tests.workbooks.support import overall_check, refreshed

NAME = "1997-klinker-parameter-variance"


def simulated(origins, ages, **settings):
    increments = np.random.default_rng(2).lognormal(8 - 0.2 * np.arange(ages), 0.4, (origins, ages))
    triangle = [row[: origins - n] for n, row in enumerate(increments.cumsum(axis=1).tolist())]
    return {"origin": range(origins), "triangle": triangle} | settings


SCENARIOS = {
    "five origins, three ages": simulated(5, 3, tail=1.05, shown_method="finney"),
    "the room full": simulated(15, 15, tail=1, shown_method="frequentist"),
}


@pytest.mark.parametrize("label", SCENARIOS)
def test_each_estimate_follows_from_the_regression(label):
    inputs = SCENARIOS[label]
    results, rows = refreshed(NAME, inputs), inputs["triangle"]
    origin, age = np.indices((len(rows), len(rows[0])))
    design = np.dstack([np.eye(len(rows))[origin], np.eye(len(rows[0]))[age][..., 1:]])
    past = origin + age < len(rows)
    logs = np.log(np.concatenate([np.diff(row, prepend=0) for row in rows]))
    inverse = np.linalg.inv(design[past].T @ design[past])
    mu, freedom = design @ (inverse @ design[past].T @ logs), past.sum() - len(inverse)
    s2 = np.sum((logs - mu[past]) ** 2) / freedom
    v = s2 * np.sum(design @ inverse * design, axis=2)
    means = {
        "frequentist": np.exp(mu + (s2 - v) / 2),
        "finney": np.exp(mu) * special.hyp0f1(freedom / 2, freedom * (s2 - v) / 4),
        "unadjusted": np.exp(mu + s2 / 2),
        "bayesian": np.exp(mu + (s2 + v) / 2),
    }
    latest = np.array([row[-1] for row in rows])
    for method, mean in means.items():
        ultimate = (latest + mean.sum(axis=1, where=~past)) * inputs["tail"]
        assert results[f"{method}_reserve"] == pytest.approx(ultimate - latest)
    assert results["future_increment"][~past] == pytest.approx(means[inputs["shown_method"]][~past])


def test_a_flat_increment_fails_the_check():
    assert "no logarithm" in overall_check(NAME, {"origin": [1, 2, 3], "triangle": [[5, 8, 8], [6, 9], [7]]})


def test_a_missing_latest_amount_fails_the_check():
    triangle = [[5, 8, 9, 10], [6, 9], [7, 12], [8]]
    assert "missing latest amount" in overall_check(NAME, {"origin": range(4), "triangle": triangle})
