"""JSON as a plan. Only the shape is checked here; whether the plan is legal is for the verifier."""

import datetime
from dataclasses import replace
from pathlib import Path
from typing import Any, get_args

from tmadsl import ir
from tmadsl.files.decode import read_text
from tmadsl.ir.limits import MAX_DATA_BYTES
from tmadsl.planfile.airspace_reading import read_airspace
from tmadsl.planfile.document import JsonDocument, Value
from tmadsl.planfile.nodes import Nodes
from tmadsl.planfile.schema import FIGURES, NEWEST_FORMAT, NUMBER_OPTIONS


def read(path: Path, airspace: ir.Airspace | None = None) -> ir.Plan:
    """`airspace` is the spec's, if there is one. It places nodes that the file only names."""
    text = read_text(path, MAX_DATA_BYTES)
    if not text.lstrip().startswith("{"):
        message = f'"{path}" is {"not a plan file" if text.strip() else "empty"}'
        raise ir.SpecError.of(
            message, ir.Location(str(path)), "`tmadsl solve -o plan.json` writes a plan file"
        )
    root = JsonDocument(str(path), text).root()
    number, nodes = _format(root), Nodes.of(root, airspace)
    periods = root["periods"].each(lambda period: _period(period, nodes, number))
    return ir.Plan(
        status=root.get("status", _status) or ("feasible" if all(p.has_plan for p in periods) else "unknown"),
        periods=periods,
        airspace=root.get("airspace", lambda value: read_airspace(value, nodes)),
        date=root.get("date", _date),
        carried=root.listed("carried", lambda flight: _flight(flight, nodes.route(flight["route"]))),
        previous_routes=root.get("previous_routes", lambda routes: routes.by_name(nodes.route)) or {},
        method=root.get("method", Value.text),
        solver=root.get("solver", Value.text),
        timings=root.get("timings", lambda timings: timings.by_name(Value.number)) or {},
        objective=root.get("objective", Value.number),
        bound=root.get("bound", Value.number),
        carried_departures=root.listed("carried_departures", _departure),
        spec_format=number,
    )


def _format(root: Value) -> int:
    if root.get("status", Value.text) == "error":
        raise root.error("holds the errors of a run that failed, and no plan")
    stated = root["format"]
    if stated.positive(Value.whole) > NEWEST_FORMAT:
        raise stated.error(f"is {stated.raw}, and this release reads up to {NEWEST_FORMAT}", "upgrade tmadsl")
    return stated.whole()


def _period(value: Value, nodes: Nodes, number: int) -> ir.PeriodPlan:
    routes = value["routes"].by_name(nodes.route)
    by_entry = {name.casefold(): route for name, route in routes.items()}
    flights = value["flights"].each(
        lambda f: _flight(f, f.get("route", nodes.route) or by_entry.get(f["entry"].text().casefold(), ()))
    )
    departures = value.listed("departures", _departure)
    numbers = (*FIGURES, "start", "end", "weight")
    figures: dict[str, Any] = {name: value.get(name, Value.number) for name in numbers}
    return ir.PeriodPlan(
        status=value.get("status", _status) or ("feasible" if routes or flights or departures else "unknown"),
        routes=routes,
        flights=flights,
        departures=departures,
        tree_changes=value.get("tree_changes", Value.whole),
        options=value.get("options", lambda options: _options(options, number)),
        notes=value.listed("notes", Value.text),
        warnings=value.listed("warnings", Value.text),
        closest=value.get("closest", _closest),
        scenario=value.get("scenario", Value.text),
        **figures,
    )


def _closest(value: Value) -> ir.Closest:
    return ir.Closest(value["nm"].number(), value["flights"].pair(Value.text), value["time"].number())


def _flight(value: Value, route: ir.Route) -> ir.ScheduledFlight:
    name, entry, wake = (value[key].text() for key in ("id", "entry", "wake"))
    return ir.ScheduledFlight(
        *(name, entry, wake, route, value["times"].each(Value.whole)),
        planned=value.get("planned", Value.whole),
        runway=value.get("runway", Value.text),
        profile=value.get("profile", Value.text),
        held_s=value.get("held_s", Value.whole) or 0,
        altitudes_ft=value.listed("altitudes_ft", Value.number),
        level_nm=value.get("level_nm", Value.number),
        burn=value.get("burn", Value.number),
    )


def _departure(value: Value) -> ir.ScheduledDeparture:
    name, runway, wake = (value[key].text() for key in ("id", "runway", "wake"))
    return ir.ScheduledDeparture(name, runway, wake, value.get("planned", Value.whole), value["time"].whole())


def _status(value: Value) -> ir.Status:
    statuses: tuple[ir.Status, ...] = get_args(ir.Status)
    return value.one_of(statuses)


def _date(value: Value) -> datetime.date:
    try:
        return datetime.date.fromisoformat(value.text())
    except ValueError:
        raise value.unexpected('a date like "2018-05-16"') from None


def _options(value: Value, number: int) -> ir.Options:
    stated: dict[str, Any] = {
        "window": value.get("window", _window),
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
        "routes": value.get("routes", lambda v: v.one_of(("per entry", "per flight"))),
        "crossings": value.get("crossings", Value.flag),
        "hold": value.get("hold", lambda v: ir.Hold(*v.point())),
        "minimize": value.get("minimize", lambda v: v.one_of(("distance", "fuel"))),
        "departure_window": value.get("departure_window", lambda v: ir.Window(*v.point())),
        **{name: value.get(name, Value.number) for name in NUMBER_OPTIONS},
    }
    unstated = ir.Options(window=ir.AUTO, min_turn_angle=0.0 if number >= 3 else ir.Options.min_turn_angle)
    return replace(unstated, **{name: v for name, v in stated.items() if v is not None})


def _window(value: Value) -> ir.Window | ir.OpenWindow | ir.Auto:
    if value.raw == ir.AUTO:
        return ir.AUTO
    earliest, latest = value.pair(lambda side: side)
    return ir.OpenWindow(earliest.number()) if latest.raw == ir.AUTO else ir.Window(*value.point())
