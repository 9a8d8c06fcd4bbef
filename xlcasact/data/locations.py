"""Distances on the earth, and the exposure within a distance."""

from typing import Annotated, Any, Literal, TypeAlias

import numpy as np

from xlcasact.catalogue import Array, Each, EachNonNegative, NumberList, require, worksheet_function
from xlcasact.catalogue.cells import Domain
from xlcasact.catalogue.kinds import Form, Kind

MOST_CENTERS = 100_000
MOST_DISTANCES = 300_000_000
# The earth's mean radius, and the international mile.
EARTH_RADIUS = {"km": 6371.0088, "miles": 6371.0088 / 1.609344}
# About 0.06 mm, in radians: enough that rounding never puts a point at exactly the radius outside it.
_EDGE = 1e-11

_LATITUDE = Domain("a latitude from -90 to 90 degrees", lambda x: abs(x) <= 90)
_LONGITUDE = Domain("a longitude from -180 to 360 degrees", lambda x: (x >= -180) & (x <= 360))
EachLatitude: TypeAlias = Annotated[Array | Any, Kind(Form.EACH, _LATITUDE)]
EachLongitude: TypeAlias = Annotated[Array | Any, Kind(Form.EACH, _LONGITUDE)]
LatitudeList: TypeAlias = Annotated[Array, Kind(Form.LIST, _LATITUDE)]
LongitudeList: TypeAlias = Annotated[Array, Kind(Form.LIST, _LONGITUDE)]


def _on_unit_sphere(latitude: Array, longitude: Array) -> Array:
    """Coordinates in space: three rows, and a column a point."""
    north, east = np.radians(latitude), np.radians(longitude)
    return np.array([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])


@worksheet_function(example='=DATA_DISTANCE(25.76, -80.19, {27.95;30.33}, {-82.46;-81.66}, "miles")')
def data_distance(
    latitude: EachLatitude,
    longitude: EachLongitude,
    to_latitude: EachLatitude,
    to_longitude: EachLongitude,
    unit: Literal["miles", "km"],
) -> Each:
    """The great-circle distance between two points.

    The angle between the points at the earth's center, times its mean radius of 6,371.0088 km, as the haversine
    formula gives it. The earth is not quite a sphere, so a distance may be out by about 0.5%.

    Args:
        latitude: The first point's latitude, in decimal degrees; south is negative.
        longitude: Its longitude; west is negative.
        to_latitude: The second point's latitude.
        to_longitude: Its longitude.
        unit: "miles" or "km".
    """
    here, there = _on_unit_sphere(latitude, longitude), _on_unit_sphere(to_latitude, to_longitude)
    # Unlike an arc cosine or the haversine, this keeps its digits both for neighbors and for opposite points.
    angle = 2 * np.arctan2(np.linalg.norm(here - there, axis=0), np.linalg.norm(here + there, axis=0))
    return EARTH_RADIUS[unit] * angle


@worksheet_function(
    example="=DATA_ACCUMULATION(25.76, -80.19, {25.79;26.12;27.95}, {-80.13;-80.14;-82.46}, {900;400;700}, "
    '{10;50}, "miles")'
)
def data_accumulation(
    latitude: EachLatitude,
    longitude: EachLongitude,
    risk_latitudes: LatitudeList,
    risk_longitudes: LongitudeList,
    amounts: NumberList,
    radius: EachNonNegative,
    unit: Literal["miles", "km"],
) -> Each:
    """The exposure within a distance of a point: a row for each point, or for each radius.

    Distance is that of DATA_DISTANCE, and a risk at exactly the radius counts. To look for a concentration, give the
    risks themselves as the points. The worst circle of all may be centered between risks, and then holds more.
    A risk with a blank coordinate is in no circle.

    Args:
        latitude: The center's latitude, in decimal degrees; south is negative.
        longitude: Its longitude; west is negative.
        risk_latitudes: The latitude of each risk.
        risk_longitudes: The longitude of each risk.
        amounts: The insured value, or other exposure, of each risk.
        radius: The distance from the center.
        unit: "miles" or "km".

    Columns:
        amount: The total of the amounts within the radius.
        risks: The number of risks within it.
    """
    order = np.argsort(risk_latitudes)
    risks, amounts = _on_unit_sphere(risk_latitudes[order], risk_longitudes[order]), amounts[order]
    angle = radius / EARTH_RADIUS[unit] + _EDGE
    # Only the risks in a belt of latitude can be within the radius.
    firsts, ends = np.searchsorted(risk_latitudes[order], [latitude - np.degrees(angle), latitude + np.degrees(angle)])
    require(
        len(latitude) <= MOST_CENTERS and (ends - firsts).sum() <= MOST_DISTANCES,
        "{} centers and {} risks are too many for one call. Give fewer centers.",
        len(latitude),
        len(amounts),
    )
    chords = np.where(angle < np.pi, 2 * np.sin(angle / 2), np.inf)
    totals = np.empty((len(latitude), 2))
    for i, center in enumerate(_on_unit_sphere(latitude, longitude).T):
        belt = slice(firsts[i], ends[i])
        apart = risks[:, belt] - center[:, None]
        within = np.einsum("ij,ij->j", apart, apart) <= chords[i] ** 2
        totals[i] = amounts[belt] @ within, np.count_nonzero(within)
    return totals
