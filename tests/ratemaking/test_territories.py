from itertools import combinations

import numpy as np
import pytest

import xlcasact as x
from tests.support import case, case_inputs, refused

WERLAND = "1997-werland-earthquake-pricing"


def squared_error(costs, weights, zones):
    means = {z: np.average(costs[zones == z], weights=weights[zones == z]) for z in set(zones)}
    return sum(w * (cost - means[z]) ** 2 for cost, w, z in zip(costs, weights, zones, strict=True))


@pytest.mark.parametrize(("areas", "zones"), [(1, 1), (2, 2), (7, 1), (8, 3), (9, 9), (11, 4), (16, 3), (17, 2)])
@pytest.mark.parametrize("scale", [1e-200, 1, 1e200])
def test_no_other_cut_of_the_sorted_areas_is_better(areas, zones, scale):
    costs, weights = np.random.default_rng(areas).lognormal(size=(2, areas))
    cuts = combinations(np.sort(costs)[:-1], zones - 1)
    best = min((np.searchsorted(cut, costs) + 1 for cut in cuts), key=lambda z: squared_error(costs, weights, z))
    assert list(x.rate_zones(costs * scale, zones, weights * scale)) == list(best)


def test_many_areas_fall_into_their_evident_groups():
    generator = np.random.default_rng(1)
    groups = generator.integers(1, 13, 30_000)
    assert np.array_equal(x.rate_zones(groups + generator.uniform(-0.2, 0.2, len(groups)), 12), groups)


def test_equal_costs_share_a_zone_and_an_empty_area_joins_the_nearest():
    assert list(x.rate_zones([5, 1, 5, 4, 90], 2, [1, 1, 1, 0, 0])) == [2, 1, 2, 2, 2]
    with refused("#NUM!", "only 2 different"):
        x.rate_zones([5, 1, 5], 3)


def test_werlands_exhibit_5():
    given, figures = case_inputs(WERLAND), case(WERLAND)["figures"]
    table = x.rate_territories(
        [1, 2, 3, 4, 5], given["zip_zone"], given["zip_expected_loss"], given["zip_insured_value"]
    )
    for column, name in enumerate(["insured_value", "expected_loss", "loss_cost", "relativity"]):
        assert table[:5, column] == pytest.approx(figures[f"exhibit_5_{name}"]["printed"], abs=0.005)
    assert table[5] == pytest.approx([10_965_281, 19_500_000, 1.78, 1], abs=0.005)


def test_credibility_keeps_the_relativities_in_balance():
    table = x.rate_territories(["A", 7, "none"], ["a", "7", 7], [30, 4, 6], [10, 10, 20], [0.5, 1, 1])
    # The blended costs are 2 and 1/3, whose mean over the exposure is 3/4.
    assert table[:, 3] == pytest.approx([8 / 3, 4 / 9, np.nan, 1], nan_ok=True)


def test_no_area_is_lost_or_counted_twice():
    with refused("#VALUE!", "not among"):
        x.rate_territories([1, 2], [1, 3], [5, 5], [1, 1])
    with refused("#VALUE!", "twice"):
        x.rate_territories(["a", "A"], ["a"], [5], [1])
    with refused("#NUM!", "no exposure"):
        x.rate_territories([1, 2], [1, 2], [5, 5], [1, 0])
