"""Grid coordinates as latitude and longitude."""

import math
from collections.abc import Iterable

from tmadsl.ir import Airspace, LatLon

METRES_PER_NM = 1852.0


def positions(airspace: Airspace, points: Iterable[tuple[float, float]]) -> list[LatLon]:
    """On an azimuthal equidistant projection a point keeps its bearing and distance from the centre."""
    from pyproj import Geod

    frame = airspace.frame
    if frame is None:
        raise ValueError("an airspace on a plain grid has no latitude and longitude")
    (latitude, longitude), (runway_x, runway_y) = frame.origin, airspace.runway.node
    earth, found = Geod(ellps="WGS84"), []
    for x, y in points:
        dx, dy = x - runway_x, y - runway_y
        bearing = frame.bearing + math.degrees(math.atan2(dx, dy))
        lon, lat, _ = earth.fwd(
            longitude, latitude, bearing, math.hypot(dx, dy) * airspace.spacing_nm * METRES_PER_NM
        )
        found.append((lat, lon))
    return found
