import numpy as np
import pytest
from scipy import optimize, stats

from tests.workbooks.support import overall_check, refreshed

NAME = "1993-klugman-minimum-distance"
RANDOM = np.random.default_rng(8)
LOSSES, LAGS = RANDOM.lognormal(8, 1.5, 3000), 30 * RANDOM.weibull(1.4, 900)


def scenario(limits, lags):
    classes = np.searchsorted(limits, LOSSES)
    counts = np.bincount(classes, minlength=len(limits))
    totals = np.bincount(classes, LOSSES, len(limits))
    return {
        "size_family": "lognormal",
        "lag_family": "weibull",
        "lev_decimals": 12,
        "class_upper_limits": limits,
        "class_counts": counts,
        "class_average": [total / count if count else None for total, count in zip(totals, counts, strict=True)],
        "lev_weights": np.linspace(2, 0, len(limits)),
        "table_3_limits": [10_000],
        "report_lags": lags,
        "cumulative_claims": (lags[:, None] >= LAGS).sum(axis=1),
    }


SCENARIOS = {
    "a few classes": scenario(np.array([1e3, 5e3, 2.5e4, 1e5, 1e7]), np.array([12, 24, 36, 48, 60])),
    "sizes alone": dict.fromkeys(["report_lags", "cumulative_claims"]),
    "three lags alone": dict.fromkeys(["class_upper_limits", "class_counts", "lev_weights"])
    | {"lag_family": "weibull", "report_lags": [12, 24, 36], "cumulative_claims": [400, 700, 850]},
    "the room full": scenario(np.append(np.geomspace(100, 2e5, 59), 1e7), np.arange(1, 61)),
}


def least(badness, start):
    return optimize.minimize(badness, start, method="Nelder-Mead", tol=1e-9).x


def lognormal_lev(limit, mu, sigma):
    z = (np.log(limit) - mu) / sigma
    return np.exp(mu + sigma**2 / 2) * stats.norm.cdf(z - sigma) + limit * stats.norm.sf(z)


@pytest.mark.parametrize("label", ["a few classes", "the room full"])
def test_both_examples_follow_the_data_and_the_family(label):
    inputs = SCENARIOS[label]
    results = refreshed(NAME, inputs)
    limits, lags, reported = inputs["class_upper_limits"], inputs["report_lags"], inputs["cumulative_claims"]

    levs = np.minimum(LOSSES, limits[:, None]).mean(axis=1)
    assert results["table_1_empirical_lev"] == pytest.approx(levs)
    nearest = least(lambda p: inputs["lev_weights"] @ (lognormal_lev(limits, *p) - levs) ** 2, [8, 1.5])
    assert results["size_min_parameters"] == pytest.approx(nearest, rel=1e-6)
    bounds = [-np.inf, *np.log(limits[:-1]), np.inf]
    likeliest = least(lambda p: -inputs["class_counts"] @ np.log(np.diff(stats.norm.cdf(bounds, *p))), [8, 1.5])
    assert results["table_2_mle_lev"] == pytest.approx(lognormal_lev(limits, *likeliest), rel=1e-6)

    def weibull(p):
        return -np.expm1(-((lags / p[1]) ** p[0]))

    share = np.maximum(reported / reported[-1], 0.5)[:-1]
    fits = (
        least(
            lambda p: -np.diff(reported, prepend=0) @ np.log(np.diff(weibull(p), prepend=0) / weibull(p)[-1]), [1.4, 30]
        ),
        least(
            lambda p: ((weibull(p) / weibull(p)[-1] - reported / reported[-1])[:-1] ** 2 / share / (1 - share)).sum(),
            [1.4, 30],
        ),
    )
    assert results["unreported_claims"] == pytest.approx(
        [reported[-1] * (1 / weibull(p)[-1] - 1) for p in fits], rel=1e-5
    )
    assert results["chi_square_degrees"] == len(lags) - 3
    assert results["min_factor"] == pytest.approx([lognormal_lev(10_000, *nearest) / lognormal_lev(25_000, *nearest)])
    assert not len(results["shown_lev"]), "10,000 is no class limit"


def test_either_example_stands_alone():
    assert refreshed(NAME, SCENARIOS["sizes alone"])["pareto_mle_alpha"] == pytest.approx(1.4826, abs=5e-5)
    results = refreshed(NAME, SCENARIOS["three lags alone"])

    # Two parameters and the total reproduce three counts exactly.
    def gaps(p):
        return p[2] * -np.expm1(-((np.array([12, 24, 36]) / p[1]) ** p[0])) - [400, 700, 850]

    assert results["unreported_claims"] == pytest.approx([optimize.fsolve(gaps, [1.3, 20, 950])[2] - 850] * 2, rel=1e-5)
    assert results["chi_square_p_value"] == "too few"


def test_lags_with_no_weight_leave_the_test():
    claims = {"report_lags": range(12, 132, 12), "cumulative_claims": [200, 850, 990, *[995] * 7]}
    results = refreshed(NAME, claims | {"lag_family": "weibull", "own_weight": [*[None] * 3, *[0] * 7]})
    assert results["chi_square_degrees"] == 1


def test_the_papers_data_gives_the_variances_that_about_states():
    results = refreshed(NAME, {})
    assert results["unreported_error"] ** 2 == pytest.approx([856, 1153], abs=1)
    assert results["study_min_covariance"] == pytest.approx(np.array([[0.3595, 75.68], [75.68, 16_794]]), rel=2e-4)


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"class_average": None}, "enter its average loss"),
        ({"lev_weights": [1, 1]}, "half filled"),
        ({"cumulative_claims": [5, 9]}, "half filled"),
        (
            {"class_upper_limits": [0.1, 0.5, 1, 5, 9], "class_average": [*[None] * 4, 7], "lev_decimals": 2},
            "more places",
        ),
    ],
)
def test_bad_data_fails_the_check(inputs, message):
    assert message in overall_check(NAME, SCENARIOS["a few classes"] | inputs)
