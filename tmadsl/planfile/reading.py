"""JSON as a plan. Only the shape is checked here; whether the plan is legal is for the verifier."""

import datetime
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, cast, get_args

from tmadsl import ir
from tmadsl.files.decode import read_text
from tmadsl.ir.limits import MAX_DATA_BYTES
from tmadsl.planfile.document import Document, Value
from tmadsl.planfile.schema import FIGURES, NEWEST_FORMAT, RULE_OPTIONS


def read(path: Path) -> ir.Plan:
    text = read_text(path, MAX_DATA_BYTES)
    if not text.lstrip().startswith("{"):
        message = f'"{path}" is {"not a plan file" if text.strip() else "empty"}'
        raise ir.SpecError.of(
            message, ir.Location(str(path)), "`tmadsl solve -o plan.json` writes a plan file"
        )
    root = Document(str(path), text).root()
    _check_format(root)
    periods = root["periods"].each(_period)
    return ir.Plan(
        status=root.get("status", _status) or ("feasible" if all(p.routes for p in periods) else "unknown"),
        periods=periods,
        airspace=root.get("airspace", _airspace),
        date=root.get("date", _date),
        carried=root.listed("carried", lambda flight: _flight(flight, _route(flight["route"]))),
        previous_routes=root.get("previous_routes", _routes) or {},
        method=root.get("method", Value.text),
        solver=root.get("solver", Value.text),
        timings=root.get("timings", lambda timings: timings.by_name(Value.number)) or {},
        objective=root.get("objective", Value.number),
        bound=root.get("bound", Value.number),
    )


def _check_format(root: Value) -> None:
    if root.get("status", Value.text) == "error":
        raise root.error("holds the errors of a run that failed, and no plan")
    stated = root["format"]
    if stated.positive(Value.whole) > NEWEST_FORMAT:
        raise stated.error(f"is {stated.raw}, and this release reads up to {NEWEST_FORMAT}", "upgrade tmadsl")


def _period(value: Value) -> ir.PeriodPlan:
    routes = _routes(value["routes"])
    by_entry = {name.casefold(): route for name, route in routes.items()}
    numbers = (*FIGURES, "start", "end", "weight")
    figures: dict[str, Any] = {name: value.get(name, Value.number) for name in numbers}
    return ir.PeriodPlan(
        status=value.get("status", _status) or ("feasible" if routes else "unknown"),
        routes=routes,
        flights=value["flights"].each(lambda f: _flight(f, by_entry.get(f["entry"].text().casefold(), ()))),
        tree_changes=value.get("tree_changes", Value.whole),
        options=value.get("options", _options),
        notes=value.listed("notes", Value.text),
        closest=value.get("closest", _closest),
        scenario=value.get("scenario", Value.text),
        **figures,
    )


def _closest(value: Value) -> ir.Closest:
    return ir.Closest(value["nm"].number(), value["flights"].pair(Value.text), value["time"].number())


def _flight(value: Value, route: ir.Route) -> ir.ScheduledFlight:
    name, entry, wake = (value[key].text() for key in ("id", "entry", "wake"))
    times = value["times"].each(Value.whole)
    planned, runway = value.get("planned", Value.whole), value.get("runway", Value.text)
    return ir.ScheduledFlight(name, entry, wake, route, times, planned, runway)


def _routes(value: Value) -> Mapping[str, ir.Route]:
    return value.by_name(_route)


def _route(value: Value) -> ir.Route:
    return value.each(_node)


def _node(value: Value) -> ir.Node:
    return value.pair(Value.whole)


def _point(value: Value) -> tuple[float, float]:
    return value.pair(Value.number)


def _status(value: Value) -> ir.Status:
    if value.raw not in get_args(ir.Status):
        raise value.unexpected(f"one of {', '.join(get_args(ir.Status))}")
    return cast(ir.Status, value.raw)


def _date(value: Value) -> datetime.date:
    try:
        return datetime.date.fromisoformat(value.text())
    except ValueError:
        raise value.unexpected('a date like "2018-05-16"') from None


def _options(value: Value) -> ir.Options:
    stated: dict[str, Any] = {
        "window": value.get("window", lambda v: ir.AUTO if v.raw == ir.AUTO else ir.Window(*_point(v))),
        "max_edges": value.get("max_edges", Value.whole),
        "min_turn_angle": value.get("min_turn_angle", Value.number),
        "tree_weight": value.get("tree_weight", Value.number),
        "time_step": value.get("time_step", lambda v: v.positive(Value.whole)),
        "overtaking": value.get("overtaking", Value.flag),
        "carry_over": value.get("carry_over", Value.flag),
        "max_tree_changes": value.get(
            "max_tree_changes", lambda v: ir.AUTO if v.raw == ir.AUTO else v.whole()
        ),
        "wind": value.get("wind", lambda v: ir.Wind(v["from_deg"].number(), v["speed_kt"].number())),
        **{name: value.get(name, Value.number) for name in RULE_OPTIONS},
    }
    return replace(ir.Options(window=ir.AUTO), **{name: v for name, v in stated.items() if v is not None})


def _airspace(value: Value) -> ir.Airspace:
    first, *later = value.listed("runways", _runway) or (_runway(value["runway"]),)
    return ir.Airspace(
        columns=value["columns"].positive(Value.whole),
        rows=value["rows"].positive(Value.whole),
        spacing_nm=value["spacing_nm"].positive(Value.number),
        runway=first,
        entries=value["entries"].each(_entry),
        obstacles=value.listed("obstacles", lambda v: ir.Obstacle(**_shape(v))),
        frame=value.get("frame", lambda v: ir.GeoFrame(_point(v["lat_lon"]), v["bearing"].number())),
        later_runways=tuple(later),
        fixes=value.listed("fixes", lambda v: ir.Fix(**_named_node(v))),
        areas=value.listed("areas", lambda v: ir.Area(**_shape(v))),
    )


def _runway(value: Value) -> ir.Runway:
    heading, turned = value.get("heading", Value.number), value.get("turned_deg", Value.number) or 0.0
    return ir.Runway(**_named_node(value), heading=heading, turned_deg=turned)


def _entry(value: Value) -> ir.Entry:
    return ir.Entry(**_named_node(value), heading=value.get("heading", Value.number))


def _named_node(value: Value) -> dict[str, Any]:
    return {
        "name": value["name"].text(),
        "node": _node(value["node"]),
        "position": value.get("lat_lon", _point),
        "snap_nm": value.get("snap_nm", Value.number) or 0.0,
    }


def _shape(value: Value) -> dict[str, Any]:
    edges = value.listed("edges", lambda edge: edge.pair(_node))
    return {
        "name": value["name"].text(),
        "nodes": frozenset(value.listed("nodes", _node)),
        "edges": frozenset(edges) | {(head, tail) for tail, head in edges},
        "outlines": value.listed("outlines", lambda ring: ring.each(_point)),
    }
