"""Each route's waypoints as CSV, with the leg that leads to each and the turn made there."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

from tmadsl.airspace.earth import positions
from tmadsl.airspace.plane import course, is_turn, turn
from tmadsl.ir import Airspace, Edge, Node, PeriodPlan, Plan, Spec
from tmadsl.report.exports.schedule_csv import write_csv
from tmadsl.report.routes import named_routes, unpublished_legs
from tmadsl.report.side_view import altitudes_ft
from tmadsl.report.tree import distances_to_go
from tmadsl.report.waypoints import waypoint_names

Row = dict[str, Any]

_ROUTE = ("period", "route", "entry", "runway", "flights", "sequence", "waypoint")
_LEG = ("course_true_deg", "distance_nm", "to_go_nm", "turn", "turn_deg", "altitude_ft")


def write(spec: Spec, plan: Plan, path: Path) -> None:
    airspace = spec.airspace
    position = ("latitude", "longitude") if airspace.frame else ("x_nm", "y_nm")
    header = (*_ROUTE, *position, *_LEG, *["published"] * airspace.is_network)
    rows = [
        row | {"period": number}
        for number, period in enumerate(plan.periods, 1)
        for row in _rows(period, airspace)
    ]
    write_csv(path, {name: [row.get(name) for row in rows] for name in header})


def _rows(period: PeriodPlan, airspace: Airspace) -> Iterator[Row]:
    names, flights = waypoint_names(period, airspace), Counter(flight.route for flight in period.flights)
    descent, unpublished = period.options.descent if period.options else None, unpublished_legs(airspace)
    for name, route in named_routes(period).items():
        to_go = dict(zip(route, distances_to_go(route, airspace.spacing_nm), strict=True))
        feet = (
            dict(zip(route, altitudes_ft(airspace, period, route, descent), strict=True)) if descent else {}
        )
        nodes = [node for node in route if node in names]
        legs = [None, *pairwise(nodes), None]
        shared = {
            "route": name,
            "entry": names[route[0]],
            "runway": names[route[-1]],
            "flights": flights[route],
        }
        for number, (node, (before, after)) in enumerate(zip(nodes, pairwise(legs), strict=True), 1):
            row = shared | {"sequence": number, "waypoint": names[node], "to_go_nm": round(to_go[node], 2)}
            row |= _position(airspace, node) | {"altitude_ft": round(feet[node]) if feet else None}
            if before:
                row["course_true_deg"] = round(_true_course(airspace, before), 1) % 360 or 360.0
                row["distance_nm"] = round(to_go[before[0]] - to_go[node], 2)
            if before and unpublished:  # a network that marks none, such as a design, claims nothing
                row["published"] = "no" if before in unpublished else "yes"
            if before and after:
                side = "right" if (course(after) - course(before)) % 360 < 180 else "left"
                row |= {
                    "turn": side if is_turn(before, after) else None,
                    "turn_deg": round(turn(before, after), 1),
                }
            yield row


def _position(airspace: Airspace, node: Node) -> Row:
    if airspace.frame:
        return dict(zip(("latitude", "longitude"), positions(airspace, [node])[0], strict=True))
    return {"x_nm": node[0] * airspace.spacing_nm, "y_nm": node[1] * airspace.spacing_nm}


def _true_course(airspace: Airspace, edge: Edge) -> float:
    """At its start: away from the runway, north on the flat map is not quite true north."""
    if airspace.frame is None:
        return course(edge)
    from tmadsl.inputs.airports.bearings import bearing_and_nm

    return bearing_and_nm(*positions(airspace, edge))[0]
