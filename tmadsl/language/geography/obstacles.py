"""Closes the nodes and edges that an obstacle's shape touches."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

import shapely
from shapely.geometry.base import BaseGeometry

from tmadsl.ir import Airspace, Edge, Label, LatLon, Obstacle, SpecError
from tmadsl.ir.airspace import Ring
from tmadsl.language.geography.coordinates import meant_position, spelled
from tmadsl.language.geography.declarations import Circle, GeoJson, Polygon, Shape
from tmadsl.language.geography.geojson import read_areas
from tmadsl.language.geography.projection import Projection
from tmadsl.language.geography.shapes import circle, polygon
from tmadsl.language.log import Log

TOUCH = 1e-9  # in grid steps: rounding must not open an edge that runs along a boundary


def with_obstacles(airspace: Airspace, shapes: Sequence[Shape], log: Log) -> Airspace:
    assert airspace.frame is not None
    projection = Projection(airspace.frame, airspace.spacing_nm, airspace.runway.node)
    edges = list(_undirected_edges(airspace))
    lines = shapely.STRtree(shapely.linestrings(edges))
    obstacles = []
    for shape in shapes:
        with log.catching(shape.location):
            areas, sample = _areas(shape, projection)
            area = shapely.union_all(areas)
            touched = [edges[index] for index in lines.query(area, "dwithin", distance=TOUCH)]
            obstacles.append(_obstacle(shape, area, touched))
            _report_covered(airspace, projection, shape, area, log)
            if not touched:
                _report_idle(shape, sample, airspace.frame.origin, log)
    return replace(airspace, obstacles=tuple(obstacles))


def _undirected_edges(airspace: Airspace) -> Iterable[Edge]:
    for x in range(airspace.columns):
        for y in range(airspace.rows):
            for dx, dy in ((0, 1), (1, 1), (1, 0), (1, -1)):
                if x + dx < airspace.columns and 0 <= y + dy < airspace.rows:
                    yield (x, y), (x + dx, y + dy)


def _areas(shape: Shape, projection: Projection) -> tuple[list[BaseGeometry], LatLon]:
    """The shape on the grid, and one of its positions."""
    match shape:
        case Circle():
            if not 0 < shape.radius_nm < math.inf:
                raise SpecError.of(f'the radius of obstacle "{shape.name}" must be above zero')
            return [circle(shape.centre, shape.radius_nm, projection)], shape.centre
        case Polygon():
            return [_simple_polygon(shape, projection)], shape.corners[0]
        case GeoJson():
            areas = read_areas(shape.path)
            return [shapely.make_valid(polygon(rings, projection)) for rings in areas], areas[0][0][0]


def _simple_polygon(shape: Polygon, projection: Projection) -> BaseGeometry:
    if len(set(shape.corners)) < 3:
        raise SpecError.of(f'obstacle "{shape.name}" needs at least three different corners')
    area = polygon([shape.corners], projection)
    if not area.is_valid:
        hint = "list the corners in order around the shape, each with its latitude first"
        raise SpecError.of(f'the outline of obstacle "{shape.name}" crosses itself', hint=hint)
    return area


def _obstacle(shape: Shape, area: BaseGeometry, touched: list[Edge]) -> Obstacle:
    shapely.prepare(area)
    nodes = frozenset(node for node in {end for edge in touched for end in edge} if _holds(area, node))
    edges = frozenset(touched) | {(head, tail) for tail, head in touched}
    return Obstacle(shape.name, nodes, edges, _outlines(area), shape.location)


def _holds(area: BaseGeometry, point: tuple[float, float]) -> bool:
    return bool(shapely.dwithin(area, shapely.Point(point), TOUCH))


def _outlines(area: BaseGeometry) -> tuple[Ring, ...]:
    """Outer rings run anticlockwise and holes clockwise. A thousandth of a step does not show."""
    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(area.simplify(1e-3))))
    return tuple(tuple((round(x, 6), round(y, 6)) for x, y in ring.coords) for ring in rings)


def _report_covered(
    airspace: Airspace, projection: Projection, shape: Shape, area: BaseGeometry, log: Log
) -> None:
    labels = (Label(f'obstacle "{shape.name}" is declared here', shape.location),)
    inside, runway = f'inside obstacle "{shape.name}"', airspace.runway
    if _holds(area, runway.node):
        log.error(f'runway "{runway.name}" is {inside}', runway.location or shape.location, "", labels)
    for entry in airspace.entries:
        location = entry.location or shape.location
        if entry.position and _holds(area, projection.points([entry.position])[0]):
            log.error(f'entry "{entry.name}" is {inside}', location, "", labels)
        elif _holds(area, entry.node):
            message = f'entry "{entry.name}" snaps {entry.snap_nm:.1f} NM to a node {inside}'
            log.error(message, location, "use a smaller spacing, or move the entry", labels)


def _report_idle(shape: Shape, sample: LatLon, runway: LatLon, log: Log) -> None:
    meant = meant_position(sample, runway)
    if meant is None:
        hint = "it lies outside the grid or between its edges"
        log.note(f'obstacle "{shape.name}" touches no edge, so it changes nothing', shape.location, hint)
        return
    geojson = isinstance(shape, GeoJson)
    hint = "GeoJSON puts longitude first" if geojson else f"did you mean {spelled(meant)}?"
    message = f'obstacle "{shape.name}" is far from the runway: latitude and longitude look swapped'
    log.error(message, shape.location, hint)
