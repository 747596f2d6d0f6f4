"""Areas on the Earth as areas on the grid."""

import math
from collections.abc import Sequence
from itertools import pairwise

import shapely

from tmadsl.ir import LatLon
from tmadsl.language.geography.projection import EARTH, METRES_PER_NM, Projection

CIRCLE_CORNERS = 720
SIDE_DEGREES = 0.05  # a piece of a side this long is straight on the grid, to a metre


def circle(centre: LatLon, radius_nm: float, projection: Projection) -> shapely.Polygon:
    """The polygon lies just outside the circle, so that no edge which touches the circle is missed."""
    count = CIRCLE_CORNERS
    metres = radius_nm * METRES_PER_NM / math.cos(math.pi / count)
    bearings = [360 * corner / count for corner in range(count)]
    longitudes, latitudes, _ = EARTH.fwd([centre[1]] * count, [centre[0]] * count, bearings, [metres] * count)
    return shapely.Polygon(projection.points(list(zip(latitudes, longitudes, strict=True))))


def polygon(rings: Sequence[Sequence[LatLon]], projection: Projection) -> shapely.Polygon:
    """The first ring is the outline, and the others are holes."""
    outline, *holes = (projection.points(_along_sides(ring)) for ring in rings)
    return shapely.Polygon(outline, holes)


def _along_sides(ring: Sequence[LatLon]) -> list[LatLon]:
    """Sides are straight in latitude and longitude, as in GeoJSON, and take the short way across 180°."""
    positions: list[LatLon] = []
    for (latitude, longitude), (next_latitude, next_longitude) in pairwise([*ring, ring[0]]):
        north, east = next_latitude - latitude, (next_longitude - longitude + 180) % 360 - 180
        pieces = max(1, math.ceil(math.hypot(north, east) / SIDE_DEGREES))
        positions += ((latitude + north * k / pieces, longitude + east * k / pieces) for k in range(pieces))
    return positions
