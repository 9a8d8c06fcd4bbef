import numpy as np
import pytest
from scipy import integrate, optimize, stats

from tests.workbooks.support import overall_check, refreshed

NAME = "loss-model"
RANDOM = np.random.default_rng(12)
DEDUCTIBLES = RANDOM.choice([500, 2000], 10_000)
LARGE = stats.lognorm(1.7, scale=6000)
GROUND_UP = LARGE.isf(RANDOM.random(10_000) * LARGE.sf(DEDUCTIBLES))
LARGE_LOSSES = np.round(100_000 / ((np.arange(20) + 0.3) / 20) ** 0.9)
COVERS = {"cover_limit": [200_000, 50_000], "cover_attachment": [500, 50_000], "next_exposure": 100}

SCENARIOS = {
    "a few claims and one year": COVERS
    | {
        "claim_paid": np.round(RANDOM.lognormal(9, 1.2, 25)),
        "claim_deductible": None,
        "claim_limit": None,
        "chosen_family": "lognormal",
        "aggregate_limit": None,
        "year": [2024],
        "year_exposure": [200],
        "year_claims": [25],
    },
    "twenty large losses": {
        "claim_paid": np.minimum(LARGE_LOSSES - 100_000, 900_000),
        "claim_deductible": [100_000] * 20,
        "claim_limit": [900_000] * 20,
        "cover_limit": [900_000, 750_000],
        "cover_attachment": [100_000, 250_000],
        "aggregate_limit": None,
        "next_exposure": 1,
        "test_draws": 0,
        "year": [2021, 2022, 2023, 2024],
        "year_exposure": [1] * 4,
        "year_claims": [4, 6, 5, 5],
    },
    "the room full": COVERS
    | {
        "claim_paid": np.minimum(GROUND_UP - DEDUCTIBLES, 250_000),
        "claim_deductible": DEDUCTIBLES,
        "claim_limit": np.full(10_000, 250_000),
        "test_draws": 0,
        "aggregate_limit": [None, 200_000],
        "aggregate_deductible": [None, 100_000],
        "year": np.arange(2005, 2025),
        "year_exposure": np.full(20, 1000),
        "year_claims": RANDOM.negative_binomial(20, 20 / 353, 20),
    },
}


def lognormal_fit(paid, deductible, limit):
    def badness(parameters):
        z, start = ((np.log(x + 1e-300) - parameters[0]) / parameters[1] for x in (paid + deductible, deductible))
        exact = paid < limit
        seen = -(z[exact] ** 2 / 2 + np.log(parameters[1])).sum() + stats.norm.logsf(z[~exact]).sum()
        return (stats.norm.logsf(start).sum() - seen) / len(paid)

    mu, sigma = optimize.minimize(badness, [9, 1.5], method="Nelder-Mead", tol=1e-8).x
    return stats.lognorm(sigma, scale=np.exp(mu))


@pytest.mark.parametrize("label", ["a few claims and one year", "the room full"])
def test_the_covers_follow_the_claims_and_the_years(label):
    inputs = SCENARIOS[label]
    results = refreshed(NAME, inputs)
    full = label == "the room full"
    deductible = DEDUCTIBLES if full else np.zeros(25)
    size = lognormal_fit(inputs["claim_paid"], deductible, 250_000 if full else np.inf)
    assert results["family"] == "lognormal"

    years = np.array(inputs["year_claims"])
    contagion = (years.var(ddof=1) - years.mean()) / years.mean() ** 2 if full else 0
    losses = 100 * years.mean() / inputs["year_exposure"][0] * np.mean(1 / size.sf(deductible))
    assert results["contagion"] == pytest.approx(contagion)
    means = [losses * integrate.quad(size.sf, *ends)[0] for ends in ((500, 200_500), (50_000, 100_000))]
    assert results["cover_gross_mean"] == pytest.approx(means, rel=1e-5)
    ground_up, next_share = inputs["claim_paid"] + deductible, 100 * years.mean() / inputs["year_exposure"][0]
    in_layer = np.clip(ground_up - 50_000, 0, 50_000)
    assert results["cover_listed"][1] == np.count_nonzero(in_layer)
    burning = [np.minimum(ground_up, 200_500) - np.maximum(deductible, 500), in_layer]
    assert results["cover_burning_cost"] == pytest.approx(next_share * np.maximum(burning, 0).mean(axis=1))
    assert results["estimate"] == pytest.approx([np.log(size.median()), size.args[0]], rel=1e-5)
    assert results["fit_layer_cost"][list(results["fit_family"]).index("lognormal")] == pytest.approx(
        means[1], rel=1e-5
    )

    # The layer's year, by a plain transform on a grid of 10.
    amounts = 10.0 * np.arange(2**17)
    claim = -np.diff(np.concatenate([[1], size.sf(50_005 + amounts[:5000]), [0]]))
    less_one = losses * (np.fft.rfft(claim, 2**17) - 1)
    chances = np.fft.irfft((1 - contagion * less_one) ** (-1 / contagion) if full else np.exp(less_one))
    paid = np.clip(amounts - 100_000, 0, 200_000) if full else amounts
    at_risk = paid[np.searchsorted(np.cumsum(chances), results["risk_level"])]
    tail = at_risk + np.maximum(paid - at_risk[:, None], 0) @ chances / (1 - results["risk_level"])
    assert results["cover_mean"][1] == pytest.approx(paid @ chances, rel=1e-4)
    assert results["layer_var"] == pytest.approx(at_risk, abs=15)
    assert results["layer_tvar"] == pytest.approx(tail, rel=1e-4)


def test_large_losses_give_the_single_parameter_paretos_closed_forms():
    inputs = SCENARIOS["twenty large losses"]
    results, paid = refreshed(NAME, inputs), inputs["claim_paid"]
    exact = np.sum(paid < 900_000)
    shape = exact / np.log1p(paid / 100_000).sum()

    def layer(shape):
        return 5 * 100_000 * (2.5 ** (1 - shape) - 10 ** (1 - shape)) / (shape - 1)

    assert results["family"] == "pareto1"
    assert results["cover_claims"] == pytest.approx([5, 5 / 2.5**shape])
    assert results["cover_mean"][1] == pytest.approx(layer(shape), rel=1e-5)
    slope = np.log(layer(shape - 1e-4) / layer(shape + 1e-4)) / 2e-4
    assert results["cover_error"][1] == pytest.approx(slope * shape / np.sqrt(exact), rel=1e-4)
    assert results["count_error"] == pytest.approx(20**-0.5)
    assert (results["review_few_in_cover"], results["open_points"]) == ("YES", 1)


def test_one_claim_with_a_low_deductible_moves_neither_the_layers_error_nor_the_chart():
    inputs = SCENARIOS["twenty large losses"] | {"chosen_family": "exponential"}
    added = {"claim_paid": [*inputs["claim_paid"], 50], "claim_deductible": [100_000] * 20, "claim_limit": None}
    results = refreshed(NAME, inputs | added)
    mean = np.mean(added["claim_paid"])

    def log_cost(mean):
        return np.log(mean * (np.exp(-250_000 / mean) - np.exp(-1e6 / mean)) * (20 * np.exp(100_000 / mean) + 1))

    slope = (log_cost(1.0001 * mean) - log_cost(0.9999 * mean)) / 2e-4
    assert results["cover_error"][1] == pytest.approx(slope / np.sqrt(21), rel=1e-4)
    larger = (inputs["claim_paid"] + 100_000 > results["size"][:, None]).mean(axis=1)
    assert results["observed_survival"] == pytest.approx(larger)


@pytest.mark.parametrize(
    ("inputs", "answers"),
    [
        ({"claim_paid": np.minimum(LARGE_LOSSES, 1e6) + 1, "claim_limit": None}, ["ground_up", "hidden_limit"]),
        ({"claim_limit": [1e6] * 20, "year_claims": [1, 40, 2, 7]}, ["limit_with_deductible", "other_claims"]),
    ],
)
def test_the_review_questions_likely_slips(inputs, answers):
    results = refreshed(NAME, SCENARIOS["twenty large losses"] | inputs)
    assert [results[f"review_{answer}"] for answer in answers] == ["YES", "YES"]


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"claim_limit": [10]}, "above its limit"),
        ({"chosen_family": "pareto1"}, "has no fit"),
        ({"claim_deductible": [1000] * 25}, "attaches below"),
        ({"claim_deductible": [1e6]}, "stand for most of the losses"),
        ({"chosen_family": "exponential", "cover_attachment": [0, 1e8]}, "no chance of reaching"),
        ({"year_claims": [0]}, "no year has any claims"),
    ],
)
def test_bad_inputs_fail_the_check(inputs, message):
    assert message in overall_check(NAME, SCENARIOS["a few claims and one year"] | {"test_draws": 0} | inputs)
