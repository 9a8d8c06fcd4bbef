import math

import numpy as np
import pytest

import xlcasact as xl
from tests.support import case_inputs
from tests.workbooks.support import overall_check, refreshed

NAME = "1986-venter-serious-claim-simulation"
PAPER = case_inputs(NAME)
WAGES = [[0.2 * band for band in range(1, 11)], *PAPER["widow_wage_by_age"], *PAPER["other_wage_by_age"]]
GROUPS = [(17, 25), (25, 35), (35, 45), (45, 55), (55, 65), (65, 75)]
RULES = {
    "average_wage": 1100, "wage_load": 1.2, "disabled_rate": 0.7, "spouse_rate": 0.55, "child_rate": 0.05,
    "orphan_rate": 0.3, "parent_rate": 0.15, "family_maximum_rate": 0.75, "weekly_minimum": 0, "weekly_maximum": None,
    "escalation": 0, "fatal_maximum_years": 40, "fatal_maximum_total": 1.5e6, "disabled_maximum_years": None,
    "disabled_maximum_total": None, "majority_age": 21, "remarriage_award": 3, "parent_age_gap": 22,
    "offset_rate": 0.1, "offset_from_age": 10, "offset_to_age": None, "fatal_medical": 20_000,
    "medical_pivot_age": 45, "medical_age_scale": 1e9, "medical_at_once": 0.3,
}  # fmt: skip


def scenario(households, disabled_groups, ages, remarriage_ages, layers):
    random, kinds = np.random.default_rng(households), np.arange(households)
    lives = 1e5 * (1 - np.arange(ages) / ages)
    return RULES | {
        "draws": 2000,
        "seed": 5,
        "fatal_share": 0.25,
        "other_medical": "gamma(shape=2, scale=100000)",
        "offset_young_share": 0.5,
        "offset_old_share": 0.5,
        "offset_spouse_share": 0.2,
        "retentions": 2e5 * np.arange(layers),
        "layer_limits": [None, 3e5][:layers],
        "wage_band_tops": WAGES[0],
        "household": [f"Household {kind}" for kind in kinds],
        "household_spouse": 1 - kinds % 2,
        "household_children": kinds % 5,
        "household_parents": kinds % 3,
        "dependency_by_age": random.integers(0, 99, (households, 6)),
        "child_ages": random.integers(2, 16, (households, 6)),
        "disabled_youngest": 20 + 3 * np.arange(disabled_groups),
        "disabled_oldest": 22 + 3 * np.arange(disabled_groups),
        "permanent_total_counts": random.integers(1, 99, disabled_groups),
        "life_table": lives,
        "spouse_lives": np.sqrt(lives) if remarriage_ages else [],
        "disabled_lives": 90.0 - np.arange(90),
        "remarriage_ages": 15 + np.arange(remarriage_ages),
        "remarriage_rates": random.uniform(0, 0.05, (remarriage_ages, 6)),
    }


SCENARIOS = {"small tables": scenario(2, 1, 100, 0, 1), "the room full": scenario(16, 16, 121, 90, 12)}


def cases_of(inputs):
    disabled, fatal = inputs["permanent_total_counts"], inputs["dependency_by_age"]
    rows = []
    for count, age in zip(disabled, inputs["disabled_youngest"], strict=True):
        group = sum(youngest <= age + 1 for youngest, _ in GROUPS)
        rows.append([0.75 * count / disabled.sum(), age, age + 3, 1, 0, 0, 0, 0, 6 + group, 0.5])
    for (kind, group), count in np.ndenumerate(fatal):
        spouse, children, parents = (inputs[f"household_{who}"][kind] for who in ("spouse", "children", "parents"))
        household = [spouse, children, inputs["child_ages"][kind, group], parents]
        rows.append([0.25 * count / fatal.sum(), *GROUPS[group], 0, *household, group + (1 if spouse else 7), 0.2])
    return np.array(rows, dtype=float)


def death_rates(lives, ages):
    return np.append(1 - lives[1:] / lives[:-1], np.ones(ages + 1 - len(lives)))


@pytest.mark.parametrize("label", SCENARIOS)
def test_the_simulation_follows_the_tables_and_the_rules(label):
    inputs = SCENARIOS[label]
    results, cases, ages = refreshed(NAME, inputs), cases_of(inputs), len(inputs["life_table"])
    spouse_lives = inputs["spouse_lives"] if len(inputs["spouse_lives"]) else inputs["life_table"]
    rates = [death_rates(lives, ages) for lives in (inputs["life_table"], spouse_lives, inputs["disabled_lives"])]
    remarriage = np.column_stack([inputs["remarriage_ages"], inputs["remarriage_rates"]])
    terms = [*RULES.items(), ("disabled_medical", inputs["other_medical"])]
    tables = terms, np.column_stack([np.arange(ages), *rates]), WAGES, remarriage if len(remarriage) else None
    limits = [3e5 if retention == 2e5 else None for retention in inputs["retentions"]]
    weibull = f"weibull(shape=0.375, scale={3 ** (-1 / 0.375)})"
    expected = xl.life_simulated_excess(cases, *tables, 2000, 5, weibull, 0.06, limits, inputs["retentions"])
    columns = [results[f"accident_{column}"] for column in ("chance", "loss", "error", "excess_ratio", "value")]
    assert np.transpose(columns) == pytest.approx(np.atleast_2d(expected))
    assert results["mean_cost"] == pytest.approx(results["accident_loss"][0])

    # The disabled die evenly up to age 90, so they live half the years that are left.
    disabled = cases[cases[:, 3] == 1]
    ratios = [np.average(np.subtract(WAGES[0], 0.1), weights=WAGES[int(row)]) for row in disabled[:, 8]]
    indemnity = 52 * 1320 * (0.7 - 0.5 * 0.1) * np.array(ratios) * (90 - disabled[:, 1] - 1.5) / 2
    mean = np.average(indemnity, weights=disabled[:, 0]) + 2e5
    assert results["disabled_loss"][0] == pytest.approx(mean, abs=4 * results["disabled_error"][0])
    assert results["pension_loss"][0] == pytest.approx(80_000 + 18_200 * 25)
    first_years = sum(18_200 * (1 - (year + 0.5) / 50) / 1.06**year for year in range(50))
    assert results["pension_value"][0] == pytest.approx((80_000 + first_years) / math.sqrt(1.06))


def test_the_disabled_may_outlive_the_general_table():
    tables = {"life_table": [*PAPER["life_table"], *[0] * 10], "disabled_lives": 120.0 - np.arange(120)}
    results = refreshed(NAME, tables | {"draws": 200, "escalation": 0})
    assert results["pension_loss"][0] == pytest.approx(18_200 * (80 - 20_000 / 18_200) ** 2 / 160)


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"child_ages": [[5] * 6]}, "mean age of the children, is missing"),
        ({"disabled_lives": [100, None, 80]}, "rises with age, or follows a blank"),
        ({"life_table": PAPER["life_table"][:86]}, "over 10% still living"),
    ],
)
def test_a_bad_table_fails_the_check(inputs, message):
    assert message in overall_check(NAME, inputs | {"draws": 200})
