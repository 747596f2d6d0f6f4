"""True bearings and distances between positions."""

from typing import Any

from tmadsl.airspace.projection import EARTH
from tmadsl.ir import LatLon
from tmadsl.ir.units import METRES_PER_NM


def moved(start: LatLon, bearing: float, nm: float) -> LatLon:
    longitude, latitude, _ = EARTH.fwd(start[1], start[0], bearing, nm * METRES_PER_NM)
    return latitude, longitude


def bearing_and_nm(start: LatLon, end: LatLon) -> tuple[float, float]:
    bearing, _, metres = EARTH.inv(start[1], start[0], end[1], end[0])
    return bearing % 360, metres / METRES_PER_NM


def degrees_apart(first: Any, second: Any) -> Any:
    """Of two bearings, or of arrays of them."""
    return abs((first - second + 180) % 360 - 180)
