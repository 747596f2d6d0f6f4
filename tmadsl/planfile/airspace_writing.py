"""An airspace as JSON."""

import math

from tmadsl.ir import Airspace, Entry, Fix, Obstacle, Runway
from tmadsl.planfile.layout import Json, record
from tmadsl.planfile.nodes import spelled


def airspace_json(airspace: Airspace, every_runway: bool) -> Json:
    frame, runways = airspace.frame, [_runway(airspace, runway) for runway in airspace.runways]
    return record(
        **(_network(airspace) if airspace.is_network else _grid(airspace)),
        frame=frame and record(lat_lon=frame.origin, bearing=frame.bearing),
        runway=runways[0],
        runways=runways if every_runway or airspace.later_runways else None,
        entries=[_entry(airspace, entry) for entry in airspace.entries],
        obstacles=[_shape(airspace, obstacle) for obstacle in airspace.obstacles],
        fixes=[_point(airspace, fix) for fix in airspace.fixes] or None,
        areas=[_shape(airspace, area) for area in airspace.areas] or None,
    )


def _grid(airspace: Airspace) -> Json:
    return record(columns=airspace.columns, rows=airspace.rows, spacing_nm=airspace.spacing_nm)


def _network(airspace: Airspace) -> Json:
    places: tuple[Runway | Entry | Fix, ...] = (*airspace.runways, *airspace.entries, *airspace.fixes)
    return record(
        nodes=[record(name=place.name, at=place.node, lat_lon=place.position) for place in places],
        legs=tuple(spelled(airspace, leg.edge) for leg in airspace.legs),
        unpublished_legs=tuple(spelled(airspace, leg.edge) for leg in airspace.legs if not leg.published),
    )


def _runway(airspace: Airspace, runway: Runway) -> Json:
    return _point(airspace, runway) | record(
        heading=runway.heading, turned_deg=runway.turned_deg or None, elevation_ft=runway.elevation_ft or None
    )


def _entry(airspace: Airspace, entry: Entry) -> Json:
    return _point(airspace, entry) | record(heading=entry.heading, altitude_ft=entry.altitude_ft)


def _point(airspace: Airspace, point: Entry | Fix | Runway) -> Json:
    (node,) = spelled(airspace, (point.node,))
    return record(name=point.name, node=node, lat_lon=point.position, snap_nm=point.snap_nm or None)


def _shape(airspace: Airspace, shape: Obstacle) -> Json:
    edges = sorted(edge for edge in shape.edges if airspace.is_network or edge[0] < edge[1])
    limits = (shape.band.floor_ft, shape.band.ceiling_ft) if shape.band else ()
    return record(
        name=shape.name,
        nodes=spelled(airspace, tuple(sorted(shape.nodes))),
        edges=tuple(spelled(airspace, edge) for edge in edges) or None,
        outlines=shape.outlines or None,
        band_ft=tuple(feet if math.isfinite(feet) else None for feet in limits) or None,
    )
