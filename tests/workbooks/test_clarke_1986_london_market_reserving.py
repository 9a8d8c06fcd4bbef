import numpy as np
import pytest
from scipy import optimize, stats

from tests.support import case_inputs
from tests.workbooks.support import overall_check, refreshed

NAME = "1986-clarke-london-market-reserving"


def craighead(age, level, scale, shape=1.5):
    return level * (1 - np.exp(-((age / scale) ** shape)))


def account(years, quarters, curves, premium_ages, shape):
    random = np.random.default_rng(years)
    ages = np.arange(1, quarters + 1)[:, None] / 4
    ratios = craighead(ages, random.uniform(0.5, 1.1, years), random.uniform(1.8, 2.4, years))
    ratios += random.normal(0, 0.005, ratios.shape)
    ratios[np.add.outer(range(quarters), 4 * np.arange(years)) >= quarters] = np.nan
    premiums = np.cumsum(random.uniform(500, 900, (premium_ages, years)) * 0.5 ** np.arange(premium_ages)[:, None], 0)
    premiums[np.add.outer(range(premium_ages), range(years)) >= years] = np.nan
    return {
        "first_account_year": 2005,
        "loss_ratios": ratios,
        "cumulative_premiums": premiums,
        "premium_years_used": 3,
        "curve_shape": shape,
        "first_quarter_fitted": 3,
        "confidence_level": 0.8,
        "use_in_regression": [1] * curves,
        "curve_ulr_override": [],
        "final_method": ["curve"] * curves + ["line"] * (years - curves - 1) + ["mean"],
    }


SCENARIOS = {"a few years, C fitted": account(7, 30, 4, 3, None), "the room full": account(20, 100, 17, 15, 1.5)}


@pytest.mark.parametrize("label", SCENARIOS)
def test_ultimates_ranges_and_reserves_follow_the_data(label):
    inputs = SCENARIOS[label]
    results = refreshed(NAME, inputs)
    columns = [column[~np.isnan(column)] for column in inputs["loss_ratios"].T]
    curves, ultimates, intervals = len(inputs["use_in_regression"]), [], []
    for ratios in columns[:curves]:
        ages, start = np.arange(3, len(ratios) + 1) / 4, [0.8, 2] if inputs["curve_shape"] else [0.8, 2, 1.5]
        level = optimize.curve_fit(craighead, ages, ratios[2:], start, sigma=ages**-0.5, ftol=1e-13)[0][0]
        ultimates.append(max(level, ratios[-1]))
    known = np.array(ultimates)
    for ratios in columns[curves:-1]:
        x = inputs["loss_ratios"][len(ratios) - 1, :curves]
        fit = stats.linregress(x, known)
        ultimates.append(fit.intercept + fit.slope * ratios[-1])
        variance = fit.stderr**2 * (x.var() * (curves + 1) + (ratios[-1] - x.mean()) ** 2)
        intervals.append(stats.t.ppf(0.9, curves - 2) * np.sqrt(variance))
    ultimates.append(known.mean())
    assert results["table_1_24_ulr"] == pytest.approx(ultimates, rel=1e-6)
    assert results["final_interval"][curves:] == pytest.approx([*intervals, abs(known - known.mean()).max()], rel=1e-4)
    assert results["table_1_23_ulr"][1] == pytest.approx(ultimates[-2], rel=1e-6)

    premiums = inputs["cumulative_premiums"].copy()
    for age in range(1, len(premiums)):
        seen = np.flatnonzero(~np.isnan(premiums[age]))
        recent = seen[seen >= len(columns) - 3]
        used = recent if len(recent) else seen
        factor = premiums[age, used].sum() / premiums[age - 1, used].sum()
        premiums[age, len(seen) :] = premiums[age - 1, len(seen) :] * factor
    to_come = np.subtract(ultimates, [ratios[-1] for ratios in columns])
    assert results["reserve_total"] == pytest.approx(premiums[-1] @ to_come, rel=1e-5)


def test_the_papers_1984_slope_fails_its_test_and_1983s_passes():
    assert list(refreshed(NAME, {})["slope_test"][-2:]) == ["passes", "fails"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"final_method": ["curve"] * 14}, "a year has no ULR"),
        ({"loss_ratios": np.array(case_inputs(NAME)["loss_ratios"], float) / 2}, "left from other data"),
        ({"final_method": case_inputs(NAME)["final_method"][:-1]}, "must match the account years"),
    ],
)
def test_selections_that_do_not_suit_the_data_fail_the_check(change, message):
    assert message in overall_check(NAME, change)
