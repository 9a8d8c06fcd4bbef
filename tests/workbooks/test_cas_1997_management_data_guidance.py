from datetime import date
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest

from tests.workbooks.support import overall_check, refreshed

NAME = "1997-cas-management-data-guidance"
EPOCH = pd.Timestamp("1899-12-30")


def records(transactions, policies, **settings):
    """Records from late 2020 to 2026, with dates as Excel's numbers."""
    random = np.random.default_rng(6)
    dates = np.cumsum(
        [random.integers(44100, 45900, transactions), *random.integers(0, 200, (3, transactions))], axis=0
    )
    effective = random.integers(44100, 46100, policies)
    return settings | {
        **dict(zip(["policy_date", "accident_date", "report_date", "transaction_date"], dates, strict=True)),
        "claim": None,
        "payment": random.integers(0, 900, transactions),
        "case_change": random.integers(-400, 500, transactions),
        "new_claims": random.integers(0, 2, transactions),
        "policy": None,
        "effective_date": effective,
        "expiry_date": effective + random.choice([91, 365], policies),
        "premium": random.integers(-200, 3000, policies),
    }


SCENARIOS = {
    "policy years at mid-year": records(
        40, 30, origin_basis="policy", period="year", first_day=date(2022, 1, 1), as_of=date(2024, 6, 30)
    ),
    "the room full": records(
        5000, 3000, origin_basis="report", period="quarter", first_day=date(2021, 1, 1), as_of=date(2025, 12, 31)
    ),
}


@pytest.mark.parametrize("label", SCENARIOS)
def test_triangles_and_premium_add_up_the_records(label):
    given = SCENARIOS[label]
    results, months = refreshed(NAME, given), {"year": 12, "quarter": 3}[given["period"]]
    starts = pd.date_range(given["first_day"], given["as_of"], freq=f"{months}MS")
    valuations = (pd.date_range(end=given["as_of"], periods=len(starts), freq=f"{months}ME") - EPOCH).days
    edges = [*(starts - EPOCH).days, valuations[-1] + 1]
    origin, incurred = given[f"{given['origin_basis']}_date"], given["payment"] + given["case_change"]
    effective, expiry = given["effective_date"], given["expiry_date"]

    def earned_by(day):
        return given["premium"] * np.clip((day - effective) / (expiry - effective), 0, 1)

    triangle, matched = results["incurred_triangle"], results["matched_premium"]
    assert triangle.shape == (len(starts), len(starts))
    for row, (start, end) in enumerate(pairwise(edges)):
        ours = (origin >= start) & (origin < end)
        amounts = [incurred[ours & (given["transaction_date"] <= day)].sum() for day in valuations[row:]]
        assert triangle[row] == pytest.approx(amounts + [np.nan] * row, nan_ok=True)
        by_policy = earned_by(edges[-1])[(effective >= start) & (effective < end)]
        premium = by_policy if given["origin_basis"] == "policy" else earned_by(end) - earned_by(start)
        assert matched[row] == pytest.approx(premium.sum())
    assert results["paid_age"][0] == {"year": 6, "quarter": 3}[given["period"]]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"as_of": date(2025, 12, 30)}, "last day"),
        ({"period": "month"}, "more than 20 periods"),
        ({"accident_date": [44000]}, "lacks the date"),
    ],
)
def test_mistakes_fail_the_check(change, message):
    assert message in overall_check(NAME, change)
