"""Shapes as areas on the airspace's plane."""

import math
from collections.abc import Sequence
from itertools import pairwise

import shapely
from shapely.geometry.base import BaseGeometry

from tmadsl.airspace.projection import EARTH, Projection
from tmadsl.inputs.coordinates import FAR_NM, NEAR_NM, meant_position, rough_distance_nm, spelled
from tmadsl.inputs.log import Log
from tmadsl.inputs.shapes.outlines import Zone
from tmadsl.inputs.shapes.shape_files import read_zones
from tmadsl.ir import LatLon, SpecError
from tmadsl.ir.limits import MAX_OUTLINE_DEGREES
from tmadsl.ir.units import METRES_PER_NM
from tmadsl.language.geography.declarations import Circle, GeoJson, Polygon, Shape

CIRCLE_CORNERS = 720
HEMISPHERE_NM = 5_400
SIDE_DEGREES = 0.05  # a piece of a side this long is straight on the grid, to a metre


def area_of(shape: Polygon | Circle, projection: Projection | None) -> BaseGeometry:
    """Without a projection, the shape is written on the plane."""
    if projection:
        _check_side(shape, projection)
    return _circle(shape, projection) if isinstance(shape, Circle) else _simple_polygon(shape, projection)


def _check_side(shape: Polygon | Circle, projection: Projection) -> None:
    positions = [shape.centre] if isinstance(shape, Circle) else shape.corners
    for position in positions:
        if meant := meant_position(position, projection.frame.origin):
            raise _swapped(shape, f"for {spelled(position)}, did you mean {spelled(meant)}?")
    if not _on_this_side(positions, projection):
        raise SpecError.of(
            f'{shape.kind} "{shape.name}" is on the far side of the Earth', hint="check its hemispheres"
        )


def zones_of(shape: GeoJson, projection: Projection, log: Log) -> list[tuple[Zone, BaseGeometry]]:
    """A file may cover much more than this airport, and its outlines may be untidy."""
    zones, runway = read_zones(shape.path, shape.location, log), projection.frame.origin
    corners = [corner for zone in zones for corner in zone.area[0]]
    if all(rough_distance_nm(corner, runway) > NEAR_NM for corner in corners) and any(
        meant_position(corner, runway) for corner in corners
    ):
        raise _swapped(shape, "GeoJSON and KML put longitude first")
    near = (zone for zone in zones if _on_this_side(zone.area[0], projection))
    return [(zone, shapely.make_valid(_polygon(zone.area, projection))) for zone in near]


def _swapped(shape: Shape, hint: str) -> SpecError:
    message = f'{shape.kind} "{shape.name}" is far from the runway: latitude and longitude look swapped'
    return SpecError.of(message, hint=hint)


def _on_this_side(positions: Sequence[LatLon], projection: Projection) -> bool:
    """The projection turns a shape around the runway's antipode inside out."""
    return any(rough_distance_nm(position, projection.frame.origin) < HEMISPHERE_NM for position in positions)


def _circle(shape: Circle, projection: Projection | None) -> shapely.Polygon:
    """The polygon lies just outside the circle, so that no edge which touches the circle is missed."""
    if not 0 < shape.radius_nm <= FAR_NM:
        raise SpecError.of(
            f'the radius of {shape.kind} "{shape.name}" must be above 0 and at most {FAR_NM:.0f} NM'
        )
    count, centre = CIRCLE_CORNERS, shape.centre
    reach_nm = shape.radius_nm / math.cos(math.pi / count)
    if projection is None:
        return shapely.Point(centre).buffer(reach_nm, quad_segs=count // 4)
    metres = reach_nm * METRES_PER_NM
    bearings = [360 * corner / count for corner in range(count)]
    longitudes, latitudes, _ = EARTH.fwd([centre[1]] * count, [centre[0]] * count, bearings, [metres] * count)
    return shapely.Polygon(projection.points(list(zip(latitudes, longitudes, strict=True))))


def _simple_polygon(shape: Polygon, projection: Projection | None) -> shapely.Polygon:
    if len(set(shape.corners)) < 3:
        raise SpecError.of(f'{shape.kind} "{shape.name}" needs at least three different corners')
    area = _polygon([shape.corners], projection) if projection else shapely.Polygon(shape.corners)
    if not area.is_valid:
        hint = "list the corners in order around the shape"
        raise SpecError.of(f'the outline of {shape.kind} "{shape.name}" crosses itself', hint=hint)
    return area


def _polygon(rings: Sequence[Sequence[LatLon]], projection: Projection) -> shapely.Polygon:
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
        if len(positions) > len(ring) + MAX_OUTLINE_DEGREES / SIDE_DEGREES:
            message = f"this outline is too long; the limit is {MAX_OUTLINE_DEGREES:,} degrees"
            raise SpecError.of(message, hint="cut it down to the part near the airport")
    return positions
