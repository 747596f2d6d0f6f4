"""Latitude and longitude as grid coordinates: the inverse of `airspace.earth`."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from pyproj import Geod

from tmadsl.ir import GeoFrame, LatLon, Node
from tmadsl.ir.units import METRES_PER_NM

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

    def heading(self, position: LatLon, true_heading: float) -> float:
        """On the grid. Away from the runway, true north is not quite what it is there."""
        longitude, latitude, _ = EARTH.fwd(position[1], position[0], true_heading, METRES_PER_NM / 10)
        (x, y), (ahead_x, ahead_y) = self.points([position, (latitude, longitude)])
        return round(math.degrees(math.atan2(ahead_x - x, ahead_y - y)), 3) % 360 or 360.0

    def _point(self, bearing: float, metres: float) -> Point:
        angle, reach = math.radians(bearing - self.frame.bearing), metres / METRES_PER_NM / self.spacing_nm
        return self.runway[0] + reach * math.sin(angle), self.runway[1] + reach * math.cos(angle)
