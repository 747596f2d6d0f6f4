"""Positions near an airport as NM east and north of it."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from pyproj import Geod, Proj

from tmadsl.airspace.earth import METRES_PER_NM
from tmadsl.ir import LatLon

Floats = NDArray[np.floating[Any]]
Integers = NDArray[np.signedinteger[Any]]
Mask = NDArray[np.bool_]

_EARTH = Geod(ellps="WGS84")


class Plane:
    """Orthographic, which is quick, and within 0.02 NM of the true distance out to 100 NM."""

    def __init__(self, centre: LatLon) -> None:
        self._project = Proj(proj="ortho", lat_0=centre[0], lon_0=centre[1], ellps="WGS84", units="kmi")

    def points(self, latitudes: Floats, longitudes: Floats) -> tuple[Floats, Floats]:
        """Infinite on the far side of the Earth."""
        return self._project(longitudes, latitudes)

    def point(self, position: LatLon) -> tuple[float, float]:
        return self._project(position[1], position[0])

    def positions(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        longitudes, latitudes = self._project(x, y, inverse=True)
        return latitudes, longitudes

    def position(self, x: float, y: float) -> LatLon:
        longitude, latitude = self._project(x, y, inverse=True)
        return latitude, longitude


def moved(start: LatLon, bearing: float, nm: float) -> LatLon:
    longitude, latitude, _ = _EARTH.fwd(start[1], start[0], bearing, nm * METRES_PER_NM)
    return latitude, longitude


def bearing_and_nm(start: LatLon, end: LatLon) -> tuple[float, float]:
    bearing, _, metres = _EARTH.inv(start[1], start[0], end[1], end[0])
    return bearing % 360, metres / METRES_PER_NM


def degrees_apart(first: Any, second: Any) -> Any:
    """Of two bearings, or of arrays of them."""
    return abs((first - second + 180) % 360 - 180)
