"""Grid coordinates as latitude and longitude."""

import math
from collections.abc import Iterable

from tmadsl.ir import Airspace, LatLon
from tmadsl.ir.units import METRES_PER_NM


def positions(airspace: Airspace, points: Iterable[tuple[float, float]]) -> list[LatLon]:
    """On an azimuthal equidistant projection a point keeps its bearing and distance from the centre."""
    from tmadsl.airspace.projection import EARTH

    frame = airspace.frame
    if frame is None:
        raise ValueError("an airspace on a plain grid has no latitude and longitude")
    (latitude, longitude), (runway_x, runway_y) = frame.origin, airspace.runway.node
    found = []
    for x, y in points:
        dx, dy = x - runway_x, y - runway_y
        bearing = frame.bearing + math.degrees(math.atan2(dx, dy))
        lon, lat, _ = EARTH.fwd(
            longitude, latitude, bearing, math.hypot(dx, dy) * airspace.spacing_nm * METRES_PER_NM
        )
        found.append((lat, lon))
    return found
