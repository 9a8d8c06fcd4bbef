import numpy as np
import pytest

from tests.workbooks.support import overall_check, refreshed

NAME = "1961-kormes-serious-illness"
CLAIMS = np.minimum(np.random.default_rng(4).lognormal(6, 1.4, (2000, 4)), 20_000)
NO_SECOND_PLAN = dict.fromkeys(["master_claim_count", "master_claim_amount", "master_premium", "master_losses"])


def grouped(plan, claims, tops):
    bands = np.searchsorted(tops, claims).T
    return {
        f"{plan}_claim_count": np.array([np.bincount(band, None, len(tops)) for band in bands]).T,
        f"{plan}_claim_amount": np.array(
            [np.bincount(*pair, len(tops)) for pair in zip(bands, claims.T, strict=True)]
        ).T,
    }


def scenario(tops, groups):
    return grouped("prolonged", CLAIMS[:, :groups], tops) | {
        "size_band_top": tops,
        "deductible": [500, 1000],
        "small_claim_limit": 500,
        "layer_deductible": [500, 0, 320, 777, 30_000],
        "layer_limit": [500, 1234, None, 10, None],
    }


FULL = 500 * np.arange(1, 41)
SCENARIOS = {
    "one plan in two groups": scenario([100, 500, 1000, 20_000], 2) | NO_SECOND_PLAN,
    "the room full": scenario(FULL, 4) | grouped("master", CLAIMS / 2, FULL),
}


@pytest.mark.parametrize(
    ("label", "plan", "claims"),
    [
        ("one plan in two groups", "prolonged", CLAIMS[:, :2]),
        ("the room full", "prolonged", CLAIMS),
        ("the room full", "master", CLAIMS / 2),
    ],
)
def test_savings_are_exact_at_the_tops_and_bound_the_true_cost_between(label, plan, claims):
    inputs = SCENARIOS[label]
    results, row = refreshed(NAME, inputs), int(plan == "master")

    def cost(deductible, limit):
        return np.clip(claims - deductible, 0, limit).sum() / claims.sum()

    assert results[f"{plan}_saving"] == pytest.approx([cost(0, top) for top in inputs["size_band_top"]])
    assert results["deductible_saving"][row] == pytest.approx(cost(0, inputs["deductible"][row]))
    small = (claims <= 500).mean(axis=0)
    assert results["small_claim_share_range"][row] == pytest.approx([small.min(), small.max()])

    true = np.array(list(map(cost, inputs["layer_deductible"], inputs["layer_limit"])))
    least, most = results[f"{plan}_least_cost"], results[f"{plan}_most_cost"]
    assert (least[0], most[0]) == pytest.approx((true[0], true[0]))
    assert np.all((least <= true + 1e-12) & (true <= most + 1e-12))
    assert (least[3], most[3]) == pytest.approx([10 * (claims > top).sum() / claims.sum() for top in (1000, 500)])
    tops = [0, *inputs["size_band_top"]]
    assert least[1] == pytest.approx(np.interp(1234, tops, [cost(0, top) for top in tops]))


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"deductible": [110, 75]}, "must be tops of bands"),
        (SCENARIOS["the room full"] | {"master_claim_amount": None}, "has no amount"),
        (SCENARIOS["the room full"] | {"size_band_top": FULL / 2}, "outside the band"),
    ],
)
def test_bad_data_fails_the_check(inputs, message):
    assert message in overall_check(NAME, inputs)
