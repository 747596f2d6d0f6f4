"""The airspace, the routes and the movements as one GeoJSON feature collection (RFC 7946)."""

import datetime
import json
import math
from collections.abc import Iterable, Iterator
from dataclasses import asdict
from functools import cache
from pathlib import Path
from typing import Any

from tmadsl.airspace.earth import positions
from tmadsl.files.atomic import write_text
from tmadsl.ir import Airspace, Plan, Route, ScheduledFlight, Spec
from tmadsl.report.exports import shapes
from tmadsl.report.exports.schedule_csv import timestamp
from tmadsl.report.fuel import extra_of
from tmadsl.report.movements import runway_order
from tmadsl.report.periods import date_of
from tmadsl.report.routes import named_routes, route_nm
from tmadsl.report.schedule import deviation
from tmadsl.report.tree import merge_points
from tmadsl.report.waypoints import waypoint_names

Json = dict[str, Any]


def write(spec: Spec, plan: Plan, path: Path) -> None:
    features = [*_airspace_features(spec.airspace), *_plan_features(spec.airspace, plan)]
    lines = ",\n".join(map(json.dumps, features))
    write_text(path, f'{{"type": "FeatureCollection", "features": [\n{lines}\n]}}\n')


def _airspace_features(airspace: Airspace) -> Iterator[Json]:
    bearing = airspace.frame.bearing if airspace.frame else 0.0
    for runway in airspace.runways:
        heading = None if runway.heading is None else round((runway.heading + bearing) % 360, 1) or 360
        more: Json = {"heading": heading, "snap_nm": round(runway.snap_nm, 3)}
        yield _feature(_point(airspace, runway.node), "runway", name=runway.name, **more)
    for kind, places in (("entry", airspace.entries), ("fix", airspace.fixes)):
        for place in places:
            yield _feature(
                _point(airspace, place.node), kind, name=place.name, snap_nm=round(place.snap_nm, 3)
            )
    for leg in airspace.legs:
        start, end = map(airspace.label, leg.edge)
        more = {"from": start, "to": end, "published": leg.published}
        yield _feature(shapes.line(_lon_lat(airspace, leg.edge)), "leg", name=f"{start} {end}", **more)
    for kind, zones in (("obstacle", airspace.obstacles), ("area", airspace.areas)):
        for zone in zones:
            if zone.outlines:
                geometry = shapes.area([_lon_lat(airspace, ring) for ring in zone.outlines])
            else:
                geometry = shapes.points(_lon_lat(airspace, sorted(zone.nodes)))
            limits = asdict(zone.band).items() if zone.band else ()
            yield _feature(geometry, kind, name=zone.name, **{k: ft for k, ft in limits if math.isfinite(ft)})


def _plan_features(airspace: Airspace, plan: Plan) -> Iterator[Json]:
    @cache
    def line(route: Route) -> Json:
        return shapes.line(_lon_lat(airspace, route))

    for number, period in enumerate(plan.periods, 1):
        if not (number > 1 and period.scenario is not None and period.routes):  # scenarios share a tree
            names, merges = waypoint_names(period, airspace), merge_points(period.routes, airspace)
            for name, route in named_routes(period).items():
                more = {"length_nm": round(route_nm(route, airspace), 3), "runway": names.get(route[-1])}
                waypoints = [names[node] for node in route if node in names]
                yield _feature(line(route), "route", name=name, period=number, **more, waypoints=waypoints)
            for name, node in merges.items():
                yield _feature(_point(airspace, node), "merge", name=name, period=number)
            for node, name in names.items():
                if node not in airspace.node_names and name not in merges:
                    yield _feature(_point(airspace, node), "waypoint", name=name, period=number)
        date, order = date_of(plan, period), runway_order(period, airspace)
        shared: Json = {"period": number} | ({} if period.scenario is None else {"scenario": period.scenario})
        routes = {route: name for name, route in named_routes(period).items()}
        for flight in period.flights:
            extra = extra_of(flight, airspace)._asdict()
            about = {f"extra_{unit}": value and round(value, 3) for unit, value in extra.items()}
            about |= {"route": routes.get(flight.route), "runway_order": order[flight]}
            yield _feature(line(flight.route), "flight", **shared, **_flight(flight, date), **about)
        for each in period.departures:
            about = {"name": each.id, "wake": each.wake, "runway": each.runway, "runway_order": order[each]}
            about |= {"time": timestamp(each.time, date), "time_s": each.time, "deviation_s": deviation(each)}
            yield _feature(
                _point(airspace, airspace.runway_named(each.runway).node), "departure", **shared, **about
            )


def _flight(flight: ScheduledFlight, date: datetime.date | None) -> Json:
    names = {"name": flight.id, "entry": flight.entry, "wake": flight.wake, "runway": flight.runway}
    clocks = {"start": timestamp(flight.times[0], date), "end": timestamp(flight.times[-1], date)}
    seconds = {"deviation_s": deviation(flight), "times_s": flight.times, "held_s": flight.held_s}
    optional = {"profile": flight.profile, "altitudes_ft": [round(feet) for feet in flight.altitudes_ft]}
    return {**names, **clocks, **seconds, **{name: value for name, value in optional.items() if value}}


def _feature(geometry: Json | None, kind: str, **properties: Any) -> Json:
    return {"type": "Feature", "properties": {"kind": kind, **properties}, "geometry": geometry}


def _point(airspace: Airspace, node: tuple[float, float]) -> Json | None:
    return shapes.points(_lon_lat(airspace, [node]))


def _lon_lat(airspace: Airspace, points: Iterable[tuple[float, float]]) -> list[shapes.LonLat]:
    return [(longitude, latitude) for latitude, longitude in positions(airspace, points)]
