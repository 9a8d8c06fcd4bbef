import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

import xlcasact as xl
from tests.support import refused

DEGREE = 6371.0088 * math.pi / 180


def haversine(latitude, longitude, to_latitude, to_longitude):
    a, b, across = np.radians(latitude), np.radians(to_latitude), np.radians(to_longitude - longitude)
    return (
        2 * 6371.0088 * np.arcsin(np.sqrt(np.sin((b - a) / 2) ** 2 + np.cos(a) * np.cos(b) * np.sin(across / 2) ** 2))
    )


@pytest.mark.parametrize(
    ("points", "degrees"),
    [((0, 0, 0, 1), 1), ((0, 179.5, 0, -179.5), 1), ((30, 20, -30, -160), 180), ((40, 5, 40.000001, 5), 1e-6)],
)
def test_arcs_of_known_length(points, degrees):
    assert xl.data_distance(*points, "km") == pytest.approx(degrees * DEGREE, rel=1e-7)
    assert xl.data_distance(*points, "Miles") == pytest.approx(degrees * DEGREE / 1.609344, rel=1e-7)


@pytest.mark.parametrize("radius", [0, 900, 9000, 30000])
def test_accumulation_about_each_risk(radius):
    random = np.random.default_rng(2)
    north, east, amounts = random.uniform(-90, 90, 200), random.uniform(-180, 180, 200), random.random(200)
    within = haversine(north[:, None], east[:, None], north, east) <= radius
    totals = xl.data_accumulation(north, east, north, east, amounts, radius, "km")
    assert_allclose(totals, np.column_stack([within @ amounts, within.sum(axis=1)]))


def test_a_risk_at_exactly_the_radius_counts():
    north, east = np.linspace(26, 31, 20), np.full(20, -80.19)
    radii = xl.data_distance(25.76, -80.19, north, east, "miles")
    assert_allclose(xl.data_accumulation(25.76, -80.19, north, east, [1] * 20, radii, "miles")[:, 1], range(1, 21))


def test_swapped_coordinates_and_a_missing_unit_are_refused():
    with refused("#NUM!", "latitude is -118"):
        xl.data_distance(-118, 34, 37, -122, "km")
    with refused("#VALUE!", "unit is blank"):
        xl.data_distance(34, -118, 37, -122, None)
