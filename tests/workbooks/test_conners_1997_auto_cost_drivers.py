import numpy as np
import pytest

from tests.workbooks.support import overall_check, refreshed

NAME = "1997-conners-auto-cost-drivers"


def territories(count):
    random = np.random.default_rng(count)
    return {
        "states": range(1, count + 1),
        "state_pd_frequency": random.uniform(2, 8, count),
        "state_bi_per_hundred_pd": random.uniform(5, 60, count),
        "countrywide_pd_frequency": 5,
        "countrywide_bi_per_hundred_pd": 25,
        "bi_frequency_change": -0.1,
        "pd_frequency_change": 0.2,
        "medical_bills": [500, 4000],
        "has_attorney": [0, 1],
        "attorney_fee_share": 0.4,
    }


NO_INJURIES = {
    "states": ["A", "B", "C"],
    "state_pd_frequency": [3, 2, 4],
    "state_bi_per_hundred_pd": [0, 10, 40],
    "bi_frequency_change": None,
    "pd_frequency_change": None,
}
SCENARIOS = {"three territories": territories(3), "the room full": territories(200), "no injuries": NO_INJURIES}


@pytest.mark.parametrize("label", ["three territories", "the room full"])
def test_the_split_follows_the_data(label):
    inputs = SCENARIOS[label]
    results = refreshed(NAME, inputs)
    accidents, claiming = inputs["state_pd_frequency"], inputs["state_bi_per_hundred_pd"]
    assert results["injury_relativity"] == pytest.approx(accidents * claiming / 125)
    assert results["states_outside_band"] == np.count_nonzero((accidents > 6) | (accidents < 3.75))
    covariance = np.cov(np.log([accidents * claiming, accidents, claiming]))[0]
    shares = [results["accident_variance_share"], results["claiming_variance_share"]]
    assert shares == pytest.approx(covariance[1:] / covariance[0])
    assert results["bi_per_accident_change"] == pytest.approx(-0.25)
    assert results["build_up_net_gain"] == pytest.approx([1000, 3200])


def test_a_single_area_on_the_edge_of_the_range():
    results = refreshed(
        NAME, {"states": ["A"], "state_pd_frequency": [4.4], "state_bi_per_hundred_pd": [20], "band_above": 0.1}
    )
    assert (results["states_outside_band"], results["claiming_variance_share"]) == (0, "")


def test_an_area_with_no_injuries_is_left_out_of_the_variance():
    results = refreshed(NAME, NO_INJURIES)
    assert results["injury_relativity"][0] == 0
    assert results["claiming_variance_share"] == pytest.approx(np.log(4) / np.log(8))


def test_claims_for_each_vehicle_fail_the_check():
    assert "tenfold" in overall_check(NAME, NO_INJURIES | {"state_pd_frequency": [0.03, 0.02, 0.04]})
