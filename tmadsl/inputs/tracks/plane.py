"""Positions near an airport as NM east and north of it."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from pyproj import Proj

from tmadsl.ir import LatLon

Floats = NDArray[np.floating[Any]]
Integers = NDArray[np.signedinteger[Any]]
Mask = NDArray[np.bool_]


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
