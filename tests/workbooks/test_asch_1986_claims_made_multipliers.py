import numpy as np
import pytest

from tests.workbooks.support import overall_check, refreshed

NAME = "1986-asch-claims-made-multipliers"


def study(lags, years):
    random = np.random.default_rng(lags)
    return {
        "annual_trend": 0.06,
        "factor_decimals": 15,
        "claim_counts": random.integers(1, 90, lags),
        "trended_losses": random.uniform(1e4, 1e6, lags),
        "selected_lag_shares": random.dirichlet(np.ones(lags))[:-1],
        "iso_multipliers": [],
        "example_lag_shares": random.dirichlet(np.ones(min(lags, 10))),
        "example_exposures": random.uniform(100, 900, (2, min(years, 10))),
        "incurred_by_lag": random.uniform(100, 900, (years, min(lags, 12))),
        "closed_claim_volume": [50, 60],
        "underwriting_year": range(2000, 2000 + years),
        "program_first_valuation": random.uniform(100, 900, (years, 2)),
        "program_second_valuation": random.uniform(100, 900, (years, 2)),
    }


NO_CLAIMS = {"claim_counts": [], "trended_losses": []}
SCENARIOS = {
    "three lags": study(3, 2),
    "the room full": study(20, 20),
    "no selection": study(20, 2) | {"selected_lag_shares": []},
    "no claims": NO_CLAIMS,
}


@pytest.mark.parametrize("label", ["three lags", "the room full"])
def test_every_exhibit_follows_the_data(label):
    inputs = SCENARIOS[label]
    results = refreshed(NAME, inputs)
    claims, losses, selected = inputs["claim_counts"], inputs["trended_losses"], inputs["selected_lag_shares"]
    assert results["exhibit_1_average_size"] == pytest.approx([*(losses / claims), losses.sum() / claims.sum()])

    shares, levels = np.append(selected, 1 - selected.sum()), 1.06 ** -np.arange(len(claims))
    assert results["exhibit_2_multiplier"] == pytest.approx(np.cumsum(shares * levels))
    assert results["exact_multiplier"] == pytest.approx(np.cumsum(shares * levels))
    assert results["observed_multiplier"] == pytest.approx(np.cumsum(losses / losses.sum() * levels))
    tails = [[level * shares[k + 1 : k + 1 + n].sum() for n in (1, 2, 3, 5, 20)] for k, level in enumerate(levels)]
    assert results["tail_cost"] == pytest.approx(np.cumsum(tails, axis=0))

    exposure = inputs["example_exposures"][:, ::-1]
    assert results["mature_exposure"] == pytest.approx(exposure @ inputs["example_lag_shares"][: exposure.shape[1]])
    incurred = inputs["incurred_by_lag"]
    assert results["exhibit_5_share_of_mature"] == pytest.approx(incurred / incurred[-1])
    assert results["exhibit_6_closed_share"] == pytest.approx([50, 60] / incurred[-1, :2])
    first, second = (np.c_[block, block.sum(axis=1)] for name, block in inputs.items() if "valuation" in name)
    assert results["exhibit_7_change"] == pytest.approx(second / first - 1)


def test_with_no_selection_the_claims_give_the_shares():
    losses = SCENARIOS["no selection"]["trended_losses"]
    expected = np.cumsum(losses / losses.sum() / 1.06 ** np.arange(20))
    assert refreshed(NAME, SCENARIOS["no selection"])["exhibit_2_multiplier"] == pytest.approx(expected)


def test_a_selection_needs_no_claims():
    assert refreshed(NAME, NO_CLAIMS)["exhibit_2_multiplier"][-1] == pytest.approx(0.813)


def test_the_last_share_from_the_claims_takes_all_later_lags():
    assert refreshed(NAME, {})["observed_share"][-1] == pytest.approx((41296 + 34247 + 18831 + 4650) / 995331)


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"selected_lag_shares": [0.7, 0.4]}, "more than 1"),
        ({"program_second_valuation": [[1, 2]]}, "half filled"),
        ({"claim_counts": [5, 3]}, "half filled"),
        (NO_CLAIMS | {"selected_lag_shares": []}, "or a selection"),
        ({"annual_trend": 11}, "at most 1"),
        ({"example_lag_shares": [0.6, 0.3, 0.2]}, "more than 1"),
    ],
)
def test_a_bad_paste_fails_the_check(inputs, message):
    assert message in overall_check(NAME, inputs)
