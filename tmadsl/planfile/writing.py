"""A plan as JSON."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from tmadsl.airspace.earth import positions
from tmadsl.files.atomic import write_text
from tmadsl.ir import (
    Airspace,
    Entry,
    Fix,
    LatLon,
    Node,
    Obstacle,
    Options,
    PeriodPlan,
    Plan,
    Runway,
    ScheduledFlight,
    Window,
)
from tmadsl.planfile.layout import laid_out
from tmadsl.planfile.schema import FIGURES, RULE_OPTIONS

Json = dict[str, Any]
DEGREE_DECIMALS = 6  # a tenth of a metre


def write(path: Path, plan: Plan) -> None:
    write_text(path, dumps(plan) + "\n")


def dumps(plan: Plan) -> str:
    return laid_out(to_json(plan))


def to_json(plan: Plan) -> Json:
    places = _places(plan)
    return _record(
        format=_format(plan),
        status=plan.status,
        **_finite(plan, ("objective", "bound")),
        method=plan.method,
        solver=plan.solver,
        timings=dict(plan.timings) or None,
        date=plan.date and plan.date.isoformat(),
        airspace=plan.airspace and _airspace(plan.airspace),
        periods=[_period(period, places) for period in plan.periods],
        previous_routes=plan.previous_routes or None,
        carried=[_flight(flight) | _record(route=flight.route) for flight in plan.carried] or None,
    )


def _format(plan: Plan) -> int:
    """A reader of format 1 would take scenarios for periods, and a forest for a broken tree."""
    if plan.airspace:
        runways = {runway.node for runway in plan.airspace.runways}
    else:
        runways = {route[-1] for period in plan.periods for route in period.routes.values() if route}
    return 2 if len(runways) > 1 or any(period.scenario is not None for period in plan.periods) else 1


def _finite(record: object, names: tuple[str, ...]) -> Json:
    figures = {name: getattr(record, name) for name in names}
    return {name: value for name, value in figures.items() if value is not None and math.isfinite(value)}


def _period(period: PeriodPlan, places: Mapping[Node, LatLon]) -> Json:
    lat_lon = {name: tuple(map(places.get, route)) for name, route in period.routes.items()}
    closest = period.closest
    return _record(
        scenario=period.scenario,
        weight=period.weight,
        status=period.status,
        start=period.start,
        end=period.end,
        **_finite(period, FIGURES),
        closest=closest and _record(nm=closest.nm, flights=closest.flights, time=closest.time),
        tree_changes=period.tree_changes,
        options=period.options and _options(period.options),
        notes=period.notes or None,
        routes=period.routes,
        routes_lat_lon=lat_lon if places and lat_lon else None,
        flights=[_flight(flight) for flight in period.flights],
    )


def _flight(flight: ScheduledFlight) -> Json:
    return _record(
        id=flight.id,
        entry=flight.entry,
        wake=flight.wake,
        runway=flight.runway,
        planned=flight.planned,
        times=flight.times,
    )


def _options(options: Options) -> Json:
    window, wind = options.window, options.wind
    rules = {name: getattr(options, name) for name in RULE_OPTIONS}
    return {
        "window": _plain((window.earliest, window.latest) if isinstance(window, Window) else window),
        "max_edges": options.max_edges,
        "min_turn_angle": _plain(options.min_turn_angle),
        "tree_weight": _plain(options.tree_weight),
        "time_step": options.time_step,
        "overtaking": options.overtaking,
        "carry_over": options.carry_over,
        "max_tree_changes": options.max_tree_changes,
        "wind": wind and _record(from_deg=wind.from_deg, speed_kt=wind.speed_kt),
        **{name: _plain(value) for name, value in rules.items() if value != getattr(Options, name)},
    }


def _airspace(airspace: Airspace) -> Json:
    frame, runways = airspace.frame, [_runway(runway) for runway in airspace.runways]
    return _record(
        columns=airspace.columns,
        rows=airspace.rows,
        spacing_nm=airspace.spacing_nm,
        frame=frame and _record(lat_lon=frame.origin, bearing=frame.bearing),
        runway=runways[0],
        runways=runways if airspace.later_runways else None,
        entries=[_point(entry) | _record(heading=entry.heading) for entry in airspace.entries],
        obstacles=[_obstacle(obstacle) for obstacle in airspace.obstacles],
        fixes=[_point(fix) for fix in airspace.fixes] or None,
        areas=[_obstacle(area) for area in airspace.areas] or None,
    )


def _runway(runway: Runway) -> Json:
    return _point(runway) | _record(heading=runway.heading, turned_deg=runway.turned_deg or None)


def _point(point: Entry | Fix | Runway) -> Json:
    return _record(name=point.name, node=point.node, lat_lon=point.position, snap_nm=point.snap_nm or None)


def _obstacle(obstacle: Obstacle) -> Json:
    return _record(
        name=obstacle.name,
        nodes=tuple(sorted(obstacle.nodes)),
        edges=tuple(sorted(edge for edge in obstacle.edges if edge[0] < edge[1])) or None,
        outlines=obstacle.outlines or None,
    )


def _places(plan: Plan) -> dict[Node, LatLon]:
    if plan.airspace is None or plan.airspace.frame is None:
        return {}
    nodes = list({node for period in plan.periods for route in period.routes.values() for node in route})
    return {
        node: (round(lat, DEGREE_DECIMALS), round(lon, DEGREE_DECIMALS))
        for node, (lat, lon) in zip(nodes, positions(plan.airspace, nodes), strict=True)
    }


def _record(**fields: object) -> Json:
    """Leaves out what is not known."""
    return {key: _plain(value) for key, value in fields.items() if value is not None}


def _plain(value: object) -> object:
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    return int(value) if isinstance(value, float) and value.is_integer() else value
