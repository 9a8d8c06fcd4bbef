import numpy as np
import pytest

from tests.workbooks.support import overall_check, refreshed

NAME = "1993-bender-asset-liability-matching"


def portfolio(times, new_yield):
    random = np.random.default_rng(len(times))
    flows = {"asset_flow": random.uniform(0, 9e5, len(times)), "liability_flow": 1e6 * 0.9**times}
    terms = {"par_value": 500, "redemption_value": 520, "coupon_rate": 0.05}
    return flows | terms | {"payment_times": times, "flow_time": times, "original_yield": 0.04, "new_yield": new_yield}


SCENARIOS = {
    "three payments and no change": portfolio(np.array([0.25, 1, 3]), 0.04),
    "the room full": portfolio(np.arange(1, 121) / 4, 0.06),
}


@pytest.mark.parametrize("label", SCENARIOS)
def test_bond_and_matching_follow_the_data(label):
    inputs = SCENARIOS[label]
    results, times, new = refreshed(NAME, inputs), inputs["flow_time"], 1 + inputs["new_yield"]
    bond = 25 * np.diff(times, prepend=0) + 520 * (times == times[-1])
    price, new_price = bond @ 1.04**-times, bond @ new**-times
    duration = bond @ (times * 1.04**-times) / price
    assert results["price_at_new_yield"] == pytest.approx(new_price)
    assert results["price_approximations"][1] == pytest.approx(price * (1 - duration * (new / 1.04 - 1)))
    time = duration if new == 1.04 else np.log(new_price / price) / np.log(1.04 / new)
    assert results["characteristic_time"] == pytest.approx(time)

    assets, liabilities = inputs["asset_flow"], inputs["liability_flow"]
    moments = [np.average(times**n, weights=liabilities * 1.04**-times) for n in range(1, 6)]
    assert results["liability_moment"] == pytest.approx(moments)
    assert results["net_value"] == pytest.approx([(assets - liabilities) @ rate**-times for rate in (1.04, new)])
    assert results["net_curve"][0] == pytest.approx((assets - liabilities) @ 0.99**-times)


def test_times_out_of_order_fail_the_check():
    assert "above the one before" in overall_check(NAME, {"payment_times": [1, 3, 2]})


def test_liabilities_entered_as_negative_amounts_fail_the_check():
    assert "as positive amounts" in overall_check(NAME, {"liability_flow": [-1000] * 8})
