"""A plan as JSON."""

import math
from collections.abc import Mapping
from pathlib import Path

from tmadsl.airspace.earth import positions
from tmadsl.files.atomic import write_text
from tmadsl.ir import (
    AUTO,
    Airspace,
    LatLon,
    Node,
    OpenWindow,
    Options,
    PeriodPlan,
    Plan,
    Route,
    ScheduledDeparture,
    ScheduledFlight,
    Window,
)
from tmadsl.planfile.airspace_writing import airspace_json
from tmadsl.planfile.layout import Json, laid_out, plain, record
from tmadsl.planfile.nodes import spelled
from tmadsl.planfile.schema import FIGURES, NUMBER_OPTIONS

DEGREE_DECIMALS = 6  # a tenth of a metre


def write(path: Path, plan: Plan) -> None:
    write_text(path, dumps(plan) + "\n")


def dumps(plan: Plan) -> str:
    return laid_out(to_json(plan))


def to_json(plan: Plan) -> Json:
    number, airspace, places = _format(plan), plan.airspace, _places(plan)
    return record(
        format=number,
        status=plan.status,
        **_finite(plan, ("objective", "bound")),
        method=plan.method,
        solver=plan.solver,
        timings=dict(plan.timings) or None,
        date=plan.date and plan.date.isoformat(),
        airspace=airspace and airspace_json(airspace, every_runway=number >= 3),
        periods=[_period(period, airspace, places, number) for period in plan.periods],
        previous_routes=_routes(airspace, plan.previous_routes) or None,
        carried=[_flight(flight, spelled(airspace, flight.route)) for flight in plan.carried] or None,
        carried_departures=[_departure(each) for each in plan.carried_departures] or None,
    )


def _format(plan: Plan) -> int:
    """The oldest whose readers would not misread the plan, as by taking scenarios for periods."""
    options = (period.options for period in plan.periods if period.options)
    if (
        plan.spec_format >= 3
        or (plan.airspace and plan.airspace.is_network)
        or any(each.hold or each.minimize == "fuel" for each in options)
        or any(period.departures or any(f.held_s for f in period.flights) for period in plan.periods)
    ):
        return 3
    if plan.airspace:
        runways = {runway.node for runway in plan.airspace.runways}
    else:
        runways = {route[-1] for period in plan.periods for route in period.routes.values() if route}
    return 2 if len(runways) > 1 or any(period.scenario is not None for period in plan.periods) else 1


def _finite(holder: object, names: tuple[str, ...]) -> Json:
    figures = {name: getattr(holder, name) for name in names}
    return {name: value for name, value in figures.items() if value is not None and math.isfinite(value)}


def _period(
    period: PeriodPlan, airspace: Airspace | None, places: Mapping[Node, LatLon], number: int
) -> Json:
    lat_lon = {name: tuple(map(places.get, route)) for name, route in period.routes.items()}
    closest = period.closest
    return record(
        scenario=period.scenario,
        weight=period.weight,
        status=period.status,
        start=period.start,
        end=period.end,
        **_finite(period, FIGURES),
        closest=closest and record(nm=closest.nm, flights=closest.flights, time=closest.time),
        tree_changes=period.tree_changes,
        options=period.options and _options(period.options, number),
        notes=period.notes or None,
        warnings=period.warnings or None,
        routes=_routes(airspace, period.routes),
        routes_lat_lon=lat_lon if places and lat_lon else None,
        flights=[_flight(f, None if period.routes else spelled(airspace, f.route)) for f in period.flights],
        departures=[_departure(each) for each in period.departures] if number >= 3 else None,
    )


def _routes(airspace: Airspace | None, routes: Mapping[str, Route]) -> Json:
    return {entry: spelled(airspace, route) for entry, route in routes.items()}


def _flight(flight: ScheduledFlight, route: tuple[Node | str, ...] | None) -> Json:
    return record(
        id=flight.id,
        entry=flight.entry,
        wake=flight.wake,
        runway=flight.runway,
        planned=flight.planned,
        profile=flight.profile,
        held_s=flight.held_s or None,
        times=flight.times,
        route=route,
        altitudes_ft=flight.altitudes_ft or None,
        level_nm=flight.level_nm,
        burn=flight.burn,
    )


def _departure(each: ScheduledDeparture) -> Json:
    return record(id=each.id, runway=each.runway, wake=each.wake, planned=each.planned, time=each.time)


def _options(options: Options, number: int) -> Json:
    wind, hold = options.wind, options.hold
    later = {name: getattr(options, name) for name in (*NUMBER_OPTIONS, "routes", "crossings", "minimize")}
    later |= {
        "hold": hold and (hold.shortest, hold.longest),
        "departure_window": _window(options.departure_window),
    }
    return {
        "window": plain(_window(options.window)),
        "max_edges": options.max_edges,
        "min_turn_angle": plain(options.min_turn_angle) if options.min_turn_angle or number < 3 else None,
        "tree_weight": plain(options.tree_weight),
        "time_step": options.time_step,
        "overtaking": options.overtaking,
        "carry_over": options.carry_over,
        "max_tree_changes": options.max_tree_changes,
        "wind": wind and record(from_deg=wind.from_deg, speed_kt=wind.speed_kt),
        **{name: plain(v) for name, v in later.items() if getattr(options, name) != getattr(Options, name)},
    }


def _window(window: Window | OpenWindow | str) -> object:
    if isinstance(window, str):
        return window
    return window.earliest, window.latest if isinstance(window, Window) else AUTO


def _places(plan: Plan) -> dict[Node, LatLon]:
    if plan.airspace is None or plan.airspace.frame is None:
        return {}
    nodes = list({node for period in plan.periods for route in period.routes.values() for node in route})
    return {
        node: (round(lat, DEGREE_DECIMALS), round(lon, DEGREE_DECIMALS))
        for node, (lat, lon) in zip(nodes, positions(plan.airspace, nodes), strict=True)
    }
