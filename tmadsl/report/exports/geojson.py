"""The airspace, the trees and the flights as one GeoJSON feature collection (RFC 7946)."""

import json
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import Any

from tmadsl.airspace.earth import positions
from tmadsl.files.atomic import write_text
from tmadsl.ir import Airspace, PeriodPlan, Plan, Route, Spec
from tmadsl.report.exports import shapes
from tmadsl.report.exports.schedule_csv import timestamp
from tmadsl.report.periods import date_of
from tmadsl.report.schedule import deviation
from tmadsl.report.tree import distances_to_go, merge_points

Json = dict[str, Any]


def write(spec: Spec, plan: Plan, path: Path) -> None:
    features = [*_airspace_features(spec.airspace), *_plan_features(spec.airspace, plan)]
    lines = ",\n".join(map(json.dumps, features))
    write_text(path, f'{{"type": "FeatureCollection", "features": [\n{lines}\n]}}\n')


def _airspace_features(airspace: Airspace) -> Iterator[Json]:
    bearing = airspace.frame.bearing if airspace.frame else 0.0
    for runway in airspace.runways:
        heading = None if runway.heading is None else round((runway.heading + bearing) % 360, 1) or 360
        more = {"heading": heading, "snap_nm": round(runway.snap_nm, 3)}
        yield _feature(_point(airspace, runway.node), "runway", name=runway.name, **more)
    for kind, places in (("entry", airspace.entries), ("fix", airspace.fixes)):
        for place in places:
            yield _feature(
                _point(airspace, place.node), kind, name=place.name, snap_nm=round(place.snap_nm, 3)
            )
    for kind, zones in (("obstacle", airspace.obstacles), ("area", airspace.areas)):
        for zone in zones:
            if zone.outlines:
                geometry = shapes.area([_lon_lat(airspace, ring) for ring in zone.outlines])
            else:
                geometry = shapes.points(_lon_lat(airspace, sorted(zone.nodes)))
            yield _feature(geometry, kind, name=zone.name)


def _plan_features(airspace: Airspace, plan: Plan) -> Iterator[Json]:
    @cache
    def line(route: Route) -> Json:
        return shapes.line(_lon_lat(airspace, route))

    runways = {runway.node: runway.name for runway in airspace.runways}
    for number, period in enumerate(plan.periods, 1):
        shares_a_tree = number > 1 and period.scenario is not None
        routes = {} if shares_a_tree else period.routes
        for entry, route in routes.items():
            length = round(distances_to_go(route, airspace.spacing_nm)[0], 3)
            more = {"length_nm": length, "runway": runways.get(route[-1])}
            yield _feature(line(route), "route", name=entry, period=number, **more)
        for name, node in merge_points(routes, airspace).items():
            yield _feature(_point(airspace, node), "merge", name=name, period=number)
        for route, properties in _flights(plan, period):
            yield _feature(line(route), "flight", period=number, **properties)


def _flights(plan: Plan, period: PeriodPlan) -> Iterator[tuple[Route, Json]]:
    date, scenario = date_of(plan, period), {} if period.scenario is None else {"scenario": period.scenario}
    for flight in period.flights:
        names = {"name": flight.id, "entry": flight.entry, "wake": flight.wake, "runway": flight.runway}
        clocks = {"start": timestamp(flight.times[0], date), "end": timestamp(flight.times[-1], date)}
        seconds = {"deviation_s": deviation(flight), "times_s": flight.times}
        yield flight.route, {**names, **scenario, **clocks, **seconds}


def _feature(geometry: Json | None, kind: str, **properties: Any) -> Json:
    return {"type": "Feature", "properties": {"kind": kind, **properties}, "geometry": geometry}


def _point(airspace: Airspace, node: tuple[float, float]) -> Json | None:
    return shapes.points(_lon_lat(airspace, [node]))


def _lon_lat(airspace: Airspace, points: Iterable[tuple[float, float]]) -> list[shapes.LonLat]:
    return [(longitude, latitude) for latitude, longitude in positions(airspace, points)]
