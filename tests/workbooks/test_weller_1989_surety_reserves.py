import numpy as np
import pytest

from tests.workbooks.support import overall_check, refreshed

NAME = "1989-weller-surety-reserves"
KINDS = ["contract_money", "cash_deposits", "letters_of_credit", "mortgages", "project_shares", "other_recoveries"]
SHARES = np.array([[1, 1, 1, 0, 0, 0], [1, 1, 1, 1, 0.5, 0.5], [1, 1, 1, 1, 1, 1]])


def many_claims(count):
    random = np.random.default_rng(4)
    incurred = random.lognormal(7.5, 1, count)
    inputs = {name: incurred * random.uniform(0, 0.3, count) for name in [*KINDS, "gross_paid", "collected"]}
    return inputs | {
        "claim": range(1, count + 1),
        "gross_incurred": incurred,
        "reinsurance_collected": random.uniform(0, 5, count),
        "years_to_collect": random.uniform(0, 4, count),
    }


ONE_CLAIM = dict.fromkeys([*KINDS, "collected", "reinsurance_collected"]) | {
    "claim": ["A"],
    "gross_incurred": [3000],
    "gross_paid": [500],
    "letters_of_credit": [1040],
    "mortgages": [1560],
    "years_to_collect": [1],
}
SCENARIOS = {"one claim": ONE_CLAIM, "the room full": many_claims(200)}


def test_reinsurance_falls_away_as_more_recoveries_count():
    results = refreshed(NAME, ONE_CLAIM)
    assert results["ceded_by_basis"] == pytest.approx([0.9 * 960, 0, 0])
    assert results["reserve_by_basis"] == pytest.approx([2500 - 1040 - 0.9 * 960, -100, 0], abs=1e-9)


def test_the_reserve_is_the_retained_loss_less_what_it_has_cost_so_far():
    given = SCENARIOS["the room full"]
    recoveries = SHARES @ [given[kind] for kind in KINDS] / np.array([[1], [1], [1.04]]) ** given["years_to_collect"]
    loss = np.maximum(given["gross_incurred"] - given["collected"] - recoveries, 0)
    retained = loss - 0.9 * np.clip(loss - 1000, 0, 4000)
    cost_so_far = given["gross_paid"] - given["collected"] - given["reinsurance_collected"]
    assert refreshed(NAME, given)["reserve_by_basis"] == pytest.approx((retained - cost_so_far).sum(axis=1))


def test_paid_above_incurred_fails_the_check():
    assert "above its gross incurred" in overall_check(NAME, ONE_CLAIM | {"gross_paid": [3001]})
