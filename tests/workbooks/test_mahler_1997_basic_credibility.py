import numpy as np
import pytest
from scipy import integrate, stats

from tests.credibility.reference import buhlmann_straub, capped_relativities, invented_block
from tests.workbooks.support import overall_check, refreshed

NAME = "1997-mahler-basic-credibility"


def data(classes, types, risks, years, with_current):
    random = np.random.default_rng(classes)
    ratios, weights = invented_block(risks, years, seed=3)
    optional = {
        "current_relativity": random.uniform(0.7, 1.4, classes),
        "class_exposure": random.uniform(1, 9, classes),
    }
    return (optional if with_current else {}) | {
        "class_codes": [f"C{number}" for number in range(classes)],
        "class_losses": random.uniform(1e4, 1e6, classes),
        "class_claims": np.append(0, random.integers(1, 200, classes - 1)),
        "combined_relativity": random.lognormal(0, 0.4, classes),
        "seven_year_claims": random.integers(0, 2000, classes),
        "full_credibility_claims": 1082,
        "max_increase": 0.1,
        "max_decrease": 0.05,
        "type_name": list("ABCDEFGH")[:types],
        "type_frequencies": random.uniform(0.05, 3, types),
        "portfolio_counts": random.integers(1, 90, (3, types)),
        "pareto_shape": 3.5,
        "claim_cap": 10_000,
        "simulated_portfolio": 3,
        "risk_name": np.arange(risks),
        "risk_ratios": ratios,
        "risk_weights": weights,
    }


SCENARIOS = {"little data": data(3, 2, 4, 3, False), "the room full": data(200, 8, 100, 10, True)}


@pytest.mark.parametrize("label", SCENARIOS)
def test_all_three_parts_follow_the_data(label):
    inputs = SCENARIOS[label]
    results = refreshed(NAME, inputs)
    claims = inputs["seven_year_claims"]
    blend = 1 + np.minimum(np.sqrt(claims / 1082), 1) * (inputs["combined_relativity"] - 1)
    weights, current = inputs.get("class_exposure", claims), inputs.get("current_relativity", np.ones(len(claims)))
    assert results["estimated_relativity"] == pytest.approx(blend)
    assert results["new_relativity"] == pytest.approx(capped_relativities(blend, weights, current, 0.1, 0.05))

    mixes = [np.repeat(inputs["type_frequencies"], counts) for counts in inputs["portfolio_counts"]]
    k = np.array([mix.mean() / mix.var() for mix in mixes])
    claim = stats.lomax(3.5, scale=20_000)
    first, second = (claim.expect(lambda x, n=n: x**n, ub=1e4) + 1e4**n * claim.sf(1e4) for n in (1, 2))
    assert results["longer_period"] == pytest.approx(3 / (3 + k))
    assert results["capped_losses"] == pytest.approx(1 / (1 + k * second / first**2))
    assert results["risk_mean_3"].mean() == pytest.approx(mixes[2].mean(), abs=0.05)
    assert inputs["type_frequencies"][results["risk_type"].astype(int) - 1] == pytest.approx(results["risk_mean_3"])
    z, mean = 1 / (1 + k[2] * second / first**2), mixes[2].mean() * first
    assert results["line_y_capped"] == pytest.approx(z * results["line_x_capped"] + (1 - z) * mean)

    rows, constants = buhlmann_straub(inputs["risk_ratios"], inputs["risk_weights"])
    assert results["risk_estimate"] == pytest.approx(rows[:, 0])
    assert results["straub_k"] == pytest.approx(constants[0])


def test_drawn_losses_have_the_compound_mean_and_a_year_with_no_weight_needs_no_ratio():
    ratios, weights = [[0.5, 0.7, None], [1.1, 1.3, 1.2]], [[10, 10, 0], [20, 20, 20]]
    results = refreshed(NAME, {"risk_name": ["A", "B"], "risk_ratios": ratios, "risk_weights": weights})
    assert results["risk_estimate"] == pytest.approx(buhlmann_straub(ratios, weights)[0][:, 0])
    assert results["risk_estimate_total"] == pytest.approx(84 / 80)

    claim = stats.lomax(3, scale=20_000)
    for name, cap in {"unlimited": np.inf, "capped": 25_000}.items():
        first, second = (integrate.quad(lambda x, n=n: n * x ** (n - 1) * claim.sf(x), 0, cap)[0] for n in (1, 2))
        draws = np.array([results[f"{period}_{name}"] for period in ("prior", "next")])
        for frequency, risks in ((5, draws[:, :50]), (20, draws[:, 50:])):
            assert risks.mean() == pytest.approx(frequency * first, abs=4 * np.sqrt(frequency * second / 100))


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"current_relativity": [1.1, 0.9]}, "for every class"),
        ({"risk_weights": [[1, 1]] * 8}, "has no weight"),
        ({"portfolio_counts": [[None, 5, 5, 0], [5, 0, 0, 5], [5, 5, 5, 5]]}, "lacks a count"),
        ({"portfolio_counts": [[0, 0, 5, 0], [5, 0, 0, 5], [5, 5, 5, 5]]}, "at least two types"),
    ],
)
def test_data_that_does_not_match_fails_the_check(inputs, message):
    assert message in overall_check(NAME, inputs)
