"""A plan file's `airspace` as a record."""

import math
from typing import Any

from tmadsl import ir
from tmadsl.planfile.document import Value
from tmadsl.planfile.nodes import Nodes


def read_airspace(value: Value, nodes: Nodes) -> ir.Airspace:
    first, *later = value.listed("runways", lambda v: _runway(v, nodes)) or (_runway(value["runway"], nodes),)
    entries = value["entries"].each(lambda v: _entry(v, nodes))
    taken = {first.node, *(runway.node for runway in later), *(entry.node for entry in entries)}
    fixes = value.listed("fixes", lambda v: ir.Fix(**_named_node(v, nodes)))
    taken |= {fix.node for fix in fixes}
    others = (
        ir.Fix(name, node, position) for node, (name, position) in nodes.listed.items() if node not in taken
    )
    return ir.Airspace(
        **(_network(value, nodes) if nodes.listed else _grid(value)),
        runway=first,
        entries=entries,
        obstacles=value.listed(
            "obstacles", lambda v: ir.Obstacle(**_shape(v, nodes), band=v.get("band_ft", _band))
        ),
        frame=value.get("frame", lambda v: ir.GeoFrame(v["lat_lon"].point(), v["bearing"].number())),
        later_runways=tuple(later),
        fixes=(*fixes, *others),
        areas=value.listed("areas", lambda v: ir.Area(**_shape(v, nodes))),
    )


def _grid(value: Value) -> dict[str, Any]:
    return {
        "columns": value["columns"].positive(Value.whole),
        "rows": value["rows"].positive(Value.whole),
        "spacing_nm": value["spacing_nm"].positive(Value.number),
    }


def _network(value: Value, nodes: Nodes) -> dict[str, Any]:
    published = dict.fromkeys(value["legs"].each(lambda leg: leg.pair(nodes.node)), True)
    published |= dict.fromkeys(value.listed("unpublished_legs", lambda leg: leg.pair(nodes.node)), False)
    if not published:
        raise value["legs"].error("is empty")
    legs = tuple(ir.Leg(*leg) for leg in published.items())
    return {"columns": 0, "rows": 0, "spacing_nm": 1.0, "legs": legs}


def _runway(value: Value, nodes: Nodes) -> ir.Runway:
    return ir.Runway(
        **_named_node(value, nodes),
        heading=value.get("heading", Value.number),
        turned_deg=value.get("turned_deg", Value.number) or 0.0,
        elevation_ft=value.get("elevation_ft", Value.number) or 0.0,
    )


def _entry(value: Value, nodes: Nodes) -> ir.Entry:
    heading, altitude = value.get("heading", Value.number), value.get("altitude_ft", Value.number)
    return ir.Entry(**_named_node(value, nodes), heading=heading, altitude_ft=altitude)


def _named_node(value: Value, nodes: Nodes) -> dict[str, Any]:
    node = nodes.node(value["name" if nodes.listed else "node"])
    return {
        "name": value["name"].text(),
        "node": node,
        "position": nodes.listed[node][1] if node in nodes.listed else value.get("lat_lon", Value.point),
        "snap_nm": value.get("snap_nm", Value.number) or 0.0,
    }


def _shape(value: Value, nodes: Nodes) -> dict[str, Any]:
    edges = frozenset(value.listed("edges", lambda edge: edge.pair(nodes.node)))
    return {
        "name": value["name"].text(),
        "nodes": frozenset(value.listed("nodes", nodes.node)),
        "edges": edges if nodes.listed else edges | {(head, tail) for tail, head in edges},
        "outlines": value.listed("outlines", lambda ring: ring.each(Value.point)),
    }


def _band(value: Value) -> ir.Band:
    floor, ceiling = value.pair(lambda limit: None if limit.raw is None else limit.number())
    return ir.Band(-math.inf if floor is None else floor, math.inf if ceiling is None else ceiling)
