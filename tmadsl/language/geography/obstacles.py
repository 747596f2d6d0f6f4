"""Finds the nodes and edges that the shape of an obstacle or an area touches."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import shapely
from shapely.geometry.base import BaseGeometry

from tmadsl.airspace.projection import Projection
from tmadsl.inputs.log import Log
from tmadsl.ir import Airspace, Area, Edge, Entry, Fix, Label, Obstacle, Runway
from tmadsl.ir.airspace import Ring
from tmadsl.language.geography.declarations import Shape
from tmadsl.language.geography.shapes import areas_of
from tmadsl.language.places import called

TOUCH = 1e-9  # in grid steps: rounding must not open an edge that runs along a boundary


def with_shapes(airspace: Airspace, shapes: Sequence[Shape], log: Log) -> Airspace:
    assert airspace.frame is not None
    projection = Projection(airspace.frame, airspace.spacing_nm, airspace.runway.node)
    edges = list(_undirected_edges(airspace))
    lines = shapely.STRtree(shapely.linestrings(edges))
    surroundings = shapely.box(-1, -1, airspace.columns, airspace.rows)
    obstacles, areas = [], []
    for shape in shapes:
        with log.catching(shape.location):
            area = shapely.union_all(
                [a for a in areas_of(shape, projection, log) if a.intersects(surroundings)]
            )
            touched = [edges[index] for index in lines.query(area, "dwithin", distance=TOUCH)]
            found = _obstacle(shape, area, touched)
            if shape.kind == "area":
                areas.append(Area(**vars(found)))
            else:
                obstacles.append(found)
                _report_covered(airspace, projection, shape, area, log)
            if not touched:
                message = f'{shape.kind} "{shape.name}" touches no edge, so it changes nothing'
                log.note(message, shape.location, "it lies outside the grid or between its edges")
    return replace(airspace, obstacles=tuple(obstacles), areas=tuple(areas))


def _undirected_edges(airspace: Airspace) -> Iterable[Edge]:
    for x in range(airspace.columns):
        for y in range(airspace.rows):
            for dx, dy in ((0, 1), (1, 1), (1, 0), (1, -1)):
                if x + dx < airspace.columns and 0 <= y + dy < airspace.rows:
                    yield (x, y), (x + dx, y + dy)


def _obstacle(shape: Shape, area: BaseGeometry, touched: list[Edge]) -> Obstacle:
    shapely.prepare(area)
    nodes = frozenset(node for node in {end for edge in touched for end in edge} if _holds(area, node))
    edges = frozenset(touched) | {(head, tail) for tail, head in touched}
    return Obstacle(shape.name, nodes, edges, _outlines(area), shape.location)


def _holds(area: BaseGeometry, point: tuple[float, float]) -> bool:
    return bool(shapely.dwithin(area, shapely.Point(point), TOUCH))


def _outlines(area: BaseGeometry) -> tuple[Ring, ...]:
    """Outer rings run anticlockwise and holes clockwise. A thousandth of a step does not show."""
    rings = shapely.get_rings(shapely.orient_polygons(shapely.get_parts(area.simplify(1e-3))))
    return tuple(tuple((round(x, 6), round(y, 6)) for x, y in ring.coords) for ring in rings)


def _report_covered(
    airspace: Airspace, projection: Projection, shape: Shape, area: BaseGeometry, log: Log
) -> None:
    labels = (Label(f'obstacle "{shape.name}" is declared here', shape.location),)
    inside = f'inside obstacle "{shape.name}"'
    places: list[Runway | Entry | Fix] = [*airspace.runways, *airspace.entries, *airspace.fixes]
    for place in places:
        location = place.location or shape.location
        if _holds(area, projection.points([place.position])[0] if place.position else place.node):
            log.error(f"{called(place)} is {inside}", location, "", labels)
        elif _holds(area, place.node):
            message = f"{called(place)} snaps {place.snap_nm:.1f} NM to a node {inside}"
            log.error(
                message, location, f"use a smaller spacing, or move the {called(place).split()[0]}", labels
            )
