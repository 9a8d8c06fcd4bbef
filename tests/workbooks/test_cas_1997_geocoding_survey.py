import numpy as np
import pytest

from tests.data.test_locations import haversine
from tests.workbooks.support import overall_check, refreshed

NAME = "1997-cas-geocoding-survey"


def portfolio(locations, points):
    random = np.random.default_rng(locations)
    return {
        "unit": "km",
        "concentration_radius": 40,
        "location": range(1, locations + 1),
        "latitude": random.uniform(-35, -33, locations),
        "longitude": random.uniform(150, 152, locations),
        "insured_value": random.uniform(1e5, 1e7, locations),
        "point_name": range(points),
        "point_latitude": random.uniform(-35, -33, points),
        "point_longitude": random.uniform(150, 152, points),
        "designation_count": [30, 10, 0],
    }


SCENARIOS = {"three locations": portfolio(3, 2), "the room full": portfolio(1000, 10)}


@pytest.mark.parametrize("label", SCENARIOS)
def test_accumulations_follow_the_data(label):
    inputs = SCENARIOS[label]
    results = refreshed(NAME, inputs)
    north, east, values = inputs["latitude"], inputs["longitude"], inputs["insured_value"]
    distances = haversine(inputs["point_latitude"][:, None], inputs["point_longitude"][:, None], north, east)
    within = distances[:, None, :] <= np.array([5, 10, 25, 100])[:, None]
    assert results["ring_value"] == pytest.approx(within @ values)
    assert results["ring_count"] == pytest.approx(within.sum(axis=2))
    assert results["first_distance"] == pytest.approx(distances[0])
    nearby = (haversine(north[:, None], east[:, None], north, east) <= 40) @ values
    assert results["value_nearby"] == pytest.approx(nearby)
    assert nearby[int(results["worst_location"]) - 1] == pytest.approx(nearby.max())
    assert results["designation_share"] == pytest.approx([0.75, 0.25, 0])


def test_an_address_that_was_not_found_fails_the_check():
    lost = {"latitude": [-34, 0, -33], "longitude": [151, 0, 150]}
    assert "was not found" in overall_check(NAME, SCENARIOS["three locations"] | lost)


def test_a_longitude_that_has_lost_its_sign_fails_the_check():
    assert "wrong sign" in overall_check(NAME, {"point_longitude": [80.19, -82.46, -81.38]})


def test_a_book_may_lie_on_both_sides_of_greenwich():
    london = {"latitude": [51.5] * 3, "longitude": [-0.1, 0.1, 2], "point_latitude": [51.5] * 2}
    results = refreshed(NAME, SCENARIOS["three locations"] | london | {"point_longitude": [-0.1, 2]})
    assert list(results["ring_count"][0]) == [1, 1, 2, 2]
