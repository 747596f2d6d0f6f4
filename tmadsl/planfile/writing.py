"""A plan as JSON."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from tmadsl.files.atomic import write_text
from tmadsl.geometry.earth import positions
from tmadsl.ir import Airspace, LatLon, Node, Obstacle, Options, PeriodPlan, Plan, ScheduledFlight, Window
from tmadsl.planfile.layout import laid_out
from tmadsl.planfile.schema import FIGURES, FORMAT

Json = dict[str, Any]
DEGREE_DECIMALS = 6  # a tenth of a metre


def write(path: Path, plan: Plan) -> None:
    write_text(path, dumps(plan) + "\n")


def dumps(plan: Plan) -> str:
    return laid_out(to_json(plan))


def to_json(plan: Plan) -> Json:
    places = _places(plan)
    return _record(
        format=FORMAT,
        status=plan.status,
        method=plan.method,
        solver=plan.solver,
        timings=dict(plan.timings) or None,
        date=plan.date and plan.date.isoformat(),
        airspace=plan.airspace and _airspace(plan.airspace),
        periods=[_period(period, places) for period in plan.periods],
        previous_routes=plan.previous_routes or None,
        carried=[_flight(flight) | _record(route=flight.route) for flight in plan.carried] or None,
    )


def _period(period: PeriodPlan, places: Mapping[Node, LatLon]) -> Json:
    lat_lon = {name: tuple(map(places.get, route)) for name, route in period.routes.items()}
    figures = {name: getattr(period, name) for name in FIGURES}
    return _record(
        status=period.status,
        start=period.start,
        end=period.end,
        **{name: value for name, value in figures.items() if value is not None and math.isfinite(value)},
        tree_changes=period.tree_changes,
        options=period.options and _options(period.options),
        notes=period.notes or None,
        routes=period.routes,
        routes_lat_lon=lat_lon if places and lat_lon else None,
        flights=[_flight(flight) for flight in period.flights],
    )


def _flight(flight: ScheduledFlight) -> Json:
    return _record(
        id=flight.id, entry=flight.entry, wake=flight.wake, planned=flight.planned, times=flight.times
    )


def _options(options: Options) -> Json:
    window, wind = options.window, options.wind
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
    }


def _airspace(airspace: Airspace) -> Json:
    runway, frame = airspace.runway, airspace.frame
    return _record(
        columns=airspace.columns,
        rows=airspace.rows,
        spacing_nm=airspace.spacing_nm,
        frame=frame and _record(lat_lon=frame.origin, bearing=frame.bearing),
        runway=_record(name=runway.name, node=runway.node, heading=runway.heading),
        entries=[
            _record(name=e.name, node=e.node, lat_lon=e.position, snap_nm=e.snap_nm or None)
            for e in airspace.entries
        ],
        obstacles=[_obstacle(obstacle) for obstacle in airspace.obstacles],
    )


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
