"""Latitude and longitude as grid coordinates: the inverse of `geometry.earth`."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from pyproj import Geod

from tmadsl.ir import GeoFrame, LatLon, Node

METRES_PER_NM = 1852.0
EARTH = Geod(ellps="WGS84")

Point = tuple[float, float]


@dataclass(frozen=True)
class Projection:
    """Azimuthal equidistant: a point keeps its bearing and distance from the runway."""

    frame: GeoFrame
    spacing_nm: float
    runway: Node = (0, 0)

    def points(self, positions: Sequence[LatLon]) -> list[Point]:
        (latitude, longitude), count = self.frame.origin, len(positions)
        bearings, _, metres = EARTH.inv(
            [longitude] * count, [latitude] * count, [p[1] for p in positions], [p[0] for p in positions]
        )
        return [self._point(bearing, length) for bearing, length in zip(bearings, metres, strict=True)]

    def _point(self, bearing: float, metres: float) -> Point:
        angle, reach = math.radians(bearing - self.frame.bearing), metres / METRES_PER_NM / self.spacing_nm
        return self.runway[0] + reach * math.sin(angle), self.runway[1] + reach * math.cos(angle)
