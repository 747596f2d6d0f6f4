"""Finds the nodes and edges that the shape of an obstacle or an area touches."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import shapely
from shapely.geometry.base import BaseGeometry

from tmadsl.airspace.projection import Projection
from tmadsl.inputs.log import Log
from tmadsl.inputs.shapes.bands import bands_of
from tmadsl.ir import Airspace, Area, Band, Edge, Entry, Fix, Label, Obstacle, Runway
from tmadsl.ir.airspace import Ring
from tmadsl.language.geography.declarations import GeoJson, Shape
from tmadsl.language.geography.shapes import area_of, zones_of
from tmadsl.language.places import called

TOUCH = 1e-9  # in grid steps: rounding must not open an edge that runs along a boundary


def with_shapes(airspace: Airspace, shapes: Sequence[Shape], descends: bool, log: Log) -> Airspace:
    frame, network = airspace.frame, airspace.is_network
    projection = Projection(frame, airspace.spacing_nm, airspace.runway.node) if frame else None
    edges = [leg.edge for leg in airspace.legs] or list(_undirected_edges(airspace))
    lines = shapely.STRtree(shapely.linestrings(edges))
    west, south, east, north = shapely.total_bounds(lines.geometries)
    surroundings = shapely.box(west - 1, south - 1, east + 1, north + 1)
    ground_ft = airspace.runway.elevation_ft if descends else None
    obstacles, areas = [], []
    for shape in shapes:
        with log.catching(shape.location):
            touches = False
            for band, area in _by_band(shape, projection, surroundings, ground_ft, log).items():
                touched = [edges[index] for index in lines.query(area, "dwithin", distance=TOUCH)]
                touches |= bool(touched)
                found = _obstacle(
                    shape, area, touched if network else [*touched, *(e[::-1] for e in touched)]
                )
                if shape.kind == "area":
                    areas.append(Area(**vars(found)))
                else:
                    obstacles.append(replace(found, band=band))
                    if band is None:
                        _report_covered(airspace, projection, shape, area, log)
            if not touches:
                noun = "leg" if network else "edge"
                message = f'{shape.kind} "{shape.name}" touches no {noun}, so it changes nothing'
                log.note(
                    message,
                    shape.location,
                    "" if network else "it lies outside the grid or between its edges",
                )
    return replace(airspace, obstacles=tuple(obstacles), areas=tuple(areas))


def _by_band(
    shape: Shape, projection: Projection | None, surroundings: BaseGeometry, ground_ft: float | None, log: Log
) -> dict[Band | None, BaseGeometry]:
    """What lies near the airspace. A band that the spec writes replaces those of the file."""
    if not isinstance(shape, GeoJson):
        area = area_of(shape, projection)
        return {shape.band: shapely.union_all([area] if area.intersects(surroundings) else [])}
    assert projection is not None
    near = [(zone, area) for zone, area in zones_of(shape, projection, log) if area.intersects(surroundings)]
    bands = [shape.band] * len(near)
    if shape.kind == "obstacle" and shape.band is None:
        bands = bands_of([zone for zone, _ in near], ground_ft, shape.location, log)
    parts: dict[Band | None, list[BaseGeometry]] = {} if near else {shape.band: []}
    for band, (_, area) in zip(bands, near, strict=True):
        parts.setdefault(band, []).append(area)
    return {band: shapely.union_all(areas) for band, areas in parts.items()}


def _undirected_edges(airspace: Airspace) -> Iterable[Edge]:
    for x in range(airspace.columns):
        for y in range(airspace.rows):
            for dx, dy in ((0, 1), (1, 1), (1, 0), (1, -1)):
                if x + dx < airspace.columns and 0 <= y + dy < airspace.rows:
                    yield (x, y), (x + dx, y + dy)


def _obstacle(shape: Shape, area: BaseGeometry, touched: list[Edge]) -> Obstacle:
    shapely.prepare(area)
    nodes = frozenset(node for node in {end for edge in touched for end in edge} if _holds(area, node))
    return Obstacle(shape.name, nodes, frozenset(touched), _outlines(area), shape.location)


def _holds(area: BaseGeometry, point: tuple[float, float]) -> bool:
    return bool(shapely.dwithin(area, shapely.Point(point), TOUCH))


def _outlines(area: BaseGeometry) -> tuple[Ring, ...]:
    """Outer rings run anticlockwise and holes clockwise. A thousandth of a step does not show."""
    rings = shapely.get_rings(shapely.orient_polygons(shapely.get_parts(area.simplify(1e-3))))
    return tuple(tuple((round(x, 6), round(y, 6)) for x, y in ring.coords) for ring in rings)


def _report_covered(
    airspace: Airspace, projection: Projection | None, shape: Shape, area: BaseGeometry, log: Log
) -> None:
    labels = (Label(f'obstacle "{shape.name}" is declared here', shape.location),)
    inside = f'inside obstacle "{shape.name}"'
    fixes = () if airspace.is_network else airspace.fixes  # a network offers them, and needs none
    places: list[Runway | Entry | Fix] = [*airspace.runways, *airspace.entries, *fixes]
    for place in places:
        location = place.location or shape.location
        if _holds(
            area, projection.points([place.position])[0] if projection and place.position else place.node
        ):
            hint = "only with `descent`, and a floor or a ceiling, may an obstacle cover it"
            log.error(f"{called(place)} is {inside}", location, hint, labels)
        elif _holds(area, place.node):
            message = f"{called(place)} snaps {place.snap_nm:.1f} NM to a node {inside}"
            log.error(
                message, location, f"use a smaller spacing, or move the {called(place).split()[0]}", labels
            )
