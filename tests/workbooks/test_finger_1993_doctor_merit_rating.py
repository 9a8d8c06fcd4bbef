import numpy as np
import pytest
from scipy import stats

from tests.workbooks.support import overall_check, refreshed

NAME = "1993-finger-doctor-merit-rating"


def scenario(insureds, classes, years, bands):
    random, counts = np.random.default_rng(classes), np.arange(len(insureds))
    return {
        "prior_claim_count": counts,
        "doctors_by_count": insureds,
        "subsequent_claims": np.ceil(insureds * (0.2 + 0.1 * counts)),
        "class_name": [f"Class {number}" for number in range(classes)],
        "class_doctors": random.integers(100, 900, classes),
        "class_reported_claims": random.integers(100, 900, classes),
        "class_reported_relative_variance": random.uniform(1, 3, classes),
        "class_paid_relative_variance": random.uniform(2, 8, classes),
        "class_count_discount": random.uniform(-0.1, 0.4, classes),
        "class_pure_premium_discount": random.uniform(-0.1, 0.4, classes),
        "regression_class": [f"Class {number}" for number in range(classes)][::-1],
        "class_regression_beta": random.uniform(0.1, 0.9, classes),
        "plan_beta": 0.8,
        "plan_years": years,
        "reporting_pattern": [0.1] * years,
        "group_expected_counts": np.geomspace(0.3, 40, classes),
        "band_name": [f"Band {number}" for number in range(bands)],
        "band_modification": random.uniform(0.7, 1.3, bands),
        "band_premium": random.uniform(1e4, 1e6, bands),
    }


SCENARIOS = {
    "little data": scenario(np.array([50, 40, 9]), 2, 2, 2),
    "the room full": scenario(np.ceil(5000 * 0.55 ** np.arange(15)), 20, 10, 12),
}


@pytest.mark.parametrize("label", SCENARIOS)
def test_estimates_discounts_and_off_balance_follow_the_data(label):
    inputs = SCENARIOS[label]
    results = refreshed(NAME, inputs)
    insureds = inputs["doctors_by_count"].astype(int)
    x, y = (np.repeat(each, insureds) for each in (inputs["prior_claim_count"], inputs["subsequent_claims"] / insureds))
    excess, x, y = (x.var() - x.mean()) / x.mean() ** 2, x / x.mean(), y / y.mean()
    betas = [excess, np.cov(x, y, bias=True)[0, 1], (1 - y[0]) * x.var(), y[insureds[0]] / y[0] - 1]
    assert results["exhibit_2_beta"] == pytest.approx(betas)

    by_class = inputs["class_reported_relative_variance"] - inputs["class_doctors"] / inputs["class_reported_claims"]
    differences = by_class.round(3)[::-1] - inputs["class_regression_beta"]
    assert results["exhibit_5_difference"] == pytest.approx([*differences, differences.sum()])

    expected = 0.2 * np.cumsum(np.cumsum(inputs["reporting_pattern"]))
    discounts = expected / (expected + 1.25)
    exact_run = -np.diff(stats.nbinom.pmf(0, 1.25, 1 - discounts), append=0)
    assert results["occurrence_discount"] == pytest.approx(discounts)
    assert results["occurrence_rate_increase"][-1] == pytest.approx(1 / (1 - exact_run @ discounts) - 1)

    sizes = inputs["group_expected_counts"]
    footnotes = [sizes / (sizes + 2), sizes / (1.25 * sizes + 2.5), (0.75 * sizes + 0.25) / (sizes + 2)]
    assert np.array([results[f"part_1_formula_{n}"] for n in (1, 2, 4)]) == pytest.approx(np.array(footnotes))
    assert results["rated_modification_2"][0] == pytest.approx(1 + (3 - 6.4) / (1.25 * 6.4 + 2.5))
    average = np.average(inputs["band_modification"], weights=inputs["band_premium"])
    assert results["plan_rate_factor"] == pytest.approx(1 / average)


def test_a_count_that_nobody_had_and_more_years_than_the_pattern_gives():
    insureds, later = np.array([91, 36, 17, 0, 2, 1]), np.array([13, 8, 6, 0, 0, 1])
    results = refreshed(NAME, {"doctors_by_count": insureds, "subsequent_claims": later, "plan_years": 7})
    cross = np.average(range(6), weights=later) / np.average(range(6), weights=insureds)
    assert [results["exhibit_2_cross_term_total"], results["exhibit_2_beta"][1]] == pytest.approx([cross, cross - 1])
    expected = 0.2 * (0.1 + 0.5 + 0.7 + 0.8 + 3 * 0.9)
    assert results["occurrence_total_discount"] == pytest.approx(expected / (expected + 2))


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"reporting_pattern": [0.1, 0.5, 0.7, 0.8, 0.9]}, "not the cumulative"),
        ({"prior_claim_count": [1, 2, 3, 4, 5, 6]}, "must be 0 and 1"),
        ({"regression_class": [1, 2, 3, 4, 5, 66]}, "not listed"),
        ({"group_gamma": [0.125, 0.9]}, "gamma is too large"),
    ],
)
def test_bad_data_fails_the_check(inputs, message):
    assert message in overall_check(NAME, inputs)
