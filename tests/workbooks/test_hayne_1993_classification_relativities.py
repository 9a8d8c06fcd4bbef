import numpy as np
import pytest
from scipy import stats

from tests.support import case_inputs
from tests.workbooks.support import overall_check, refreshed

NAME = "1993-hayne-classification-relativities"


def experience(classes, years, seed):
    random = np.random.default_rng(seed)
    exposure, rate = random.lognormal(13, 1.5, classes), random.uniform(0.5, 9, classes)
    manual = exposure / 100 * rate
    limited = random.uniform(1e6, 2e6, years)
    return {
        "class_code": [f"C{number}" for number in range(classes)],
        "class_exposure": exposure,
        "class_exposure_unit": [100] * classes,
        "class_earned_premium": manual * random.uniform(0.8, 1.2, classes),
        "class_manual_premium": manual,
        "class_losses": manual * random.gamma(1, 0.6, classes) * (random.random(classes) > 0.1),
        "current_rate": rate * random.uniform(0.7, 1.3, classes),
        "alternate_rate": rate * random.uniform(0.9, 1.1, classes),
        "test_class_limited": limited,
        "test_class_unlimited": limited * random.uniform(1.01, 1.1, years),
        "group_limited": 20 * limited,
        "group_unlimited": 20 * limited * random.uniform(1.04, 1.09, years),
        "rest_factor_decimals": 12,
        "class_factor_decimals": 12,
        "charted_pairs": 15,
    }


SCENARIOS = {
    "30 classes": experience(30, 5, 1),
    "900 classes": experience(900, 2, 2),
    "the room full": experience(1000, 12, 3),
}


@pytest.mark.parametrize("label", SCENARIOS)
def test_the_three_tests_follow_the_data(label):
    given = SCENARIOS[label]
    results, losses = refreshed(NAME, given), given["class_losses"]
    adjusted = given["class_exposure"] * given["class_earned_premium"] / given["class_manual_premium"]
    expected = [(p := adjusted * given[f"{rates}_rate"]) / p.sum() * losses.sum() for rates in ("current", "alternate")]
    errors = [(losses - each) ** 2 / each for each in expected]
    assert results["mean_squared_error"] == pytest.approx(np.mean(errors, axis=1))
    normal = stats.wilcoxon(*errors, alternative="greater", method="approx", correction=False)
    assert results["wilcoxon_statistic"] == pytest.approx(normal.zstatistic)
    assert results["one_tailed_confidence"] == pytest.approx(1 - normal.pvalue)

    first = expected[0] < expected[1]
    ratios = [[losses[group].sum() / each[group].sum() for each in expected] for group in (first, ~first)]
    assert results["underwriting_ratio"] == pytest.approx(np.array(ratios))
    groups = np.random.default_rng(9).permuted(np.tile(np.arange(len(losses)), (3000, 1)), axis=1)[:, : first.sum()]
    drawn = losses[groups].sum(axis=1) / expected[0][groups].sum(axis=1)
    reached = (drawn[:, None] <= results["resampled_ratio"]).mean(axis=0)
    assert reached == pytest.approx(case_inputs(NAME)["resample_percentiles"], abs=0.035)

    own = given["test_class_unlimited"] / given["test_class_limited"]
    rest = (given["group_unlimited"] - given["test_class_unlimited"]) / (19 * given["test_class_limited"])
    paired = stats.ttest_rel(np.log(rest - 1), np.log(own - 1))
    assert results["excess_t_statistic"] == pytest.approx(paired.statistic)
    assert results["excess_two_tailed_confidence"] == pytest.approx(1 - paired.pvalue)
    one_sided = min(stats.wilcoxon(own, rest, alternative=side).pvalue for side in ("less", "greater"))
    assert results["excess_exact_confidence"] == pytest.approx(1 - one_sided)
    assert results["exact_cdf"][[0, 1, -1]] == pytest.approx([2.0**-15, 2.0**-14, 1])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"class_losses": [100.0] * 29}, "half filled"),
        ({"class_losses": [100.0] * 31}, "differ in length"),
        ({"class_losses": ["n/a"] + [100.0] * 29}, "not text"),
        ({"current_rate": [-1.0] * 30}, "above 0"),
        ({"test_class_unlimited": [1.0] * 5}, "below limited"),
    ],
)
def test_a_bad_paste_fails_the_check_and_says_why(change, message):
    assert message in overall_check(NAME, SCENARIOS["30 classes"] | change)
