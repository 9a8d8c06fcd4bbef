import calendar
from datetime import date, timedelta

import numpy as np
import pytest

from tests.ratemaking.test_onlevel import earned_since
from tests.workbooks.support import overall_check, refreshed

NAME = "1989-bill-on-level-factors"
RECORD_INPUTS = ("record_premium", "record_effective", "record_expiry", "record_written")


def history(changes, periods, records):
    random = np.random.default_rng(changes)

    def days(count):
        return [date(2015, 1, 1) + timedelta(int(n)) for n in np.sort(random.integers(0, 3000, count))]

    starts, effective = days(periods), days(records)
    return {
        "term_months": 18,
        "growth": 0.3,
        "change_date": days(changes),
        "rate_change": random.uniform(-0.1, 0.2, changes),
        "period_start": starts,
        "period_end": [start + timedelta(200) for start in starts],
        "earned_premium": random.uniform(1e5, 1e6, periods),
        "record_premium": random.uniform(-100, 900, records),
        "record_effective": effective,
        "record_expiry": [day + timedelta(int(random.integers(1, 1100))) for day in effective],
        "record_written": [None if n % 3 else day - timedelta(150) for n, day in enumerate(effective)],
        "evaluation_years": 0.7,
        "policy_terms": [3, 0.25],
        "annual_change_months": np.linspace(-40, 10, periods),
    }


SCENARIOS = {"one change and no records": history(1, 2, 0), "the room full": history(24, 12, 1000)}


def months(day):
    return 12 * day.year + day.month + (day.day - 1) / calendar.monthrange(day.year, day.month)[1]


def portion(change, period, term, growth):
    return earned_since(change, period, term, growth) / earned_since(-term, period, term, growth)


@pytest.mark.parametrize("label", SCENARIOS)
def test_both_methods_follow_the_data(label):
    inputs = SCENARIOS[label]
    results = refreshed(NAME, inputs)
    levels = np.cumprod([1, *(1 + inputs["rate_change"])])
    periods = [(a, b + timedelta(1)) for a, b in zip(inputs["period_start"], inputs["period_end"], strict=True)]
    portions = [
        [portion(months(day) - months(start), months(end) - months(start), 18, 0.3) for start, end in periods]
        for day in inputs["change_date"]
    ]
    factors = levels[-1] / (1 + np.diff(levels) @ portions)
    assert results["earned_factor"] == pytest.approx(factors)
    assert results["on_level_premium_total"] == pytest.approx(factors @ inputs["earned_premium"])
    table = [[portion(m, 8.4, 36, g) for g in (0, 0.2, 0.4, 0.6)] for m in inputs["annual_change_months"]]
    assert results["annual_portion_earned"] == pytest.approx(np.array(table))

    present = np.zeros(len(periods))
    for premium, effective, expiry, written in zip(*(inputs[name] for name in RECORD_INPUTS), strict=True):
        level = levels[sum(day <= (written or effective) for day in inputs["change_date"])]
        days = np.array([max((min(expiry, end) - max(effective, start)).days, 0) for start, end in periods])
        present += premium * levels[-1] / level * days / (expiry - effective).days
    assert results["records_on_level_total"] == pytest.approx(present.sum())


def test_a_history_in_any_order_with_two_changes_on_one_day():
    inputs = {"change_date": [date(2024, 7, 1), date(2023, 1, 1), date(2024, 7, 1)], "rate_change": [0.1, 0.5, 0.2]}
    results = refreshed(NAME, inputs)
    assert results["rate_level"] == pytest.approx([1.5, 1.65, 1.98])
    assert results["average_level"] == pytest.approx([1, 1, 1.25, 1.5 + 0.48 / 8, 1.98 - 0.48 / 8])


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"rate_change": [1.04, 1.06, 0.98, 1.1, 1.03]}, "at most 1"),
        ({"period_end": [date(year, 1, 1) for year in range(2022, 2027)]}, "also a first day"),
        ({"earned_premium": [100]}, "every period its earned premium"),
        ({"record_premium": [100]}, "half filled"),
    ],
)
def test_a_bad_paste_fails_the_check(inputs, message):
    assert message in overall_check(NAME, inputs)
