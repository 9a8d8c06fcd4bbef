import numpy as np
import pytest

from tests.support import case_inputs
from tests.workbooks.support import overall_check, refreshed

NAME = "1961-latimer-retiree-hospital-costs"


def plan(ages, groups, census):
    random = np.random.default_rng(groups)
    days = {
        f"{kind}_{life}_days": random.uniform(1, 6, len(ages))
        for kind in ("age", "disabled")
        for life in ("pensioner", "spouse")
    }
    entry = random.integers(30, 45, groups)
    return days | {
        "table_age": ages,
        "married_share": random.uniform(0.3, 0.8, len(ages)),
        "life_age": ages,
        "life_mortality": np.append(1e-4 * 1.07 ** ages[:-1], 1),
        "life_withdrawal": np.full(len(ages), 0.02),
        "member_entry_age": entry,
        "member_age": entry + np.arange(groups) * 19 % 45,
        "member_count": random.integers(1, 40, groups),
        "pensioner_age": 30 + np.arange(census),
        "pensioner_count": random.integers(1, 90, (census, 2)),
        "national_day_cost": 900 * 1.05 ** np.arange(min(census, 40)),
        "married_pensioners": census,
        "per_diem": [3000, 2800],
        "retirement_age": 62,
        "plan_interest": 0.05,
        "plan_floor": 0.04,
        "plan_rises": "compound",
        "amortization_years": 15,
    }


SCENARIOS = {"a small plan": plan(np.arange(30, 91), 3, 4), "the room full": plan(np.arange(121), 200, 60)}


def value_from_hire(inputs, age, entry):
    """The normal cost and the past service cost, worked year by year from the age at hire."""
    benefits, past, career, members, index = 0, 0, 0, 1, 1
    for row in np.flatnonzero(inputs["life_age"] >= entry):
        now = inputs["life_age"][row]
        staying = (1 - inputs["life_mortality"][row]) * (0.98 if now < 62 else 1)
        value = members * (1 + staying) / 2 * 1.05 ** (entry - now - 0.5)
        cost = (
            3000 * inputs["age_pensioner_days"][row] + 2800 * (inputs["married_share"] * inputs["age_spouse_days"])[row]
        )
        if now == age:
            to_present = members * 1.05 ** (entry - now)
        if now >= age:
            benefits += value * cost * index * (now >= 62)
            index *= 1 + max(0.08 * (1 - 0.02 * (now - age)), 0.04)
        career, past = career + value * (now < 62), past + value * (now < min(age, 62))
        members *= staying
    return benefits / career * (age < 62), benefits * past / career / to_present


@pytest.mark.parametrize("label", SCENARIOS)
def test_valuation_and_study_follow_the_data(label):
    inputs = SCENARIOS[label]
    results = refreshed(NAME, inputs)
    each = [
        value_from_hire(inputs, *ages) for ages in zip(inputs["member_age"], inputs["member_entry_age"], strict=True)
    ]
    normal, past = inputs["member_count"] @ np.array(each)
    shares = np.array([np.log(1.05), np.log(1.05) / (1 - 1.05**-15), 0.1])
    employees = inputs["member_count"] @ (inputs["member_age"] < 62)
    assert results["plan_cost_each"] == pytest.approx(1.09 * (normal + shares * past) / employees)

    rows = inputs["pensioner_age"] - inputs["table_age"][0]
    days = np.column_stack([inputs["age_pensioner_days"], inputs["disabled_pensioner_days"]])[rows]
    assert results["average_days"][0] == pytest.approx(np.average(days, weights=inputs["pensioner_count"]))
    assert results["national_increase"] == pytest.approx(0.05)
    share = np.log(1.03) / (1 - 1.03**-15)
    expected = 1.09 * (16.9521 + share * (38020563 - 16.9521 * 632054) / 50923)
    assert results["level_cost"][0, 1] == pytest.approx(expected)


def test_a_retirement_age_with_no_days_fails_the_check():
    assert "days for every age" in overall_check(NAME, {"retirement_age": 60})


def test_a_pensioner_beyond_the_table_of_days_fails_the_check():
    assert "Days has no days" in overall_check(NAME, {"pensioner_age": [40], "pensioner_count": [[5, 0]]})


def test_a_column_of_spouses_days_cut_short_fails_the_check():
    assert "spouse has a blank" in overall_check(NAME, {"age_spouse_days": case_inputs(NAME)["age_spouse_days"][:55]})


def test_a_census_smaller_than_the_number_married_fails_the_check():
    assert "have a spouse" in overall_check(NAME, {"pensioner_age": [67], "pensioner_count": [[5, 0]]})


def test_a_life_table_that_does_not_close_fails_the_check():
    assert "death rate of 1" in overall_check(NAME, {"life_mortality": [0.05] * 91})
