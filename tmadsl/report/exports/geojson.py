"""The airspace, the trees and the flights as one GeoJSON feature collection (RFC 7946)."""

import json
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import Any

from tmadsl.files.atomic import write_text
from tmadsl.geometry.earth import positions
from tmadsl.ir import Airspace, PeriodPlan, Plan, Route, Spec
from tmadsl.report.exports import shapes
from tmadsl.report.exports.schedule_csv import timestamp
from tmadsl.report.schedule import deviation
from tmadsl.report.tree import distances_to_go, merge_points

Json = dict[str, Any]


def write(spec: Spec, plan: Plan, path: Path) -> None:
    features = [*_airspace_features(spec.airspace), *_plan_features(spec.airspace, plan)]
    lines = ",\n".join(map(json.dumps, features))
    write_text(path, f'{{"type": "FeatureCollection", "features": [\n{lines}\n]}}\n')


def _airspace_features(airspace: Airspace) -> Iterator[Json]:
    yield _feature(_point(airspace, airspace.runway.node), "runway", name=airspace.runway.name)
    for entry in airspace.entries:
        yield _feature(
            _point(airspace, entry.node), "entry", name=entry.name, snap_nm=round(entry.snap_nm, 3)
        )
    for obstacle in airspace.obstacles:
        if obstacle.outlines:
            geometry = shapes.area([_lon_lat(airspace, ring) for ring in obstacle.outlines])
        else:
            geometry = shapes.points(_lon_lat(airspace, sorted(obstacle.nodes)))
        yield _feature(geometry, "obstacle", name=obstacle.name)


def _plan_features(airspace: Airspace, plan: Plan) -> Iterator[Json]:
    @cache
    def line(route: Route) -> Json:
        return shapes.line(_lon_lat(airspace, route))

    for number, period in enumerate(plan.periods, 1):
        for entry, route in period.routes.items():
            length = round(distances_to_go(route, airspace.spacing_nm)[0], 3)
            yield _feature(line(route), "route", name=entry, period=number, length_nm=length)
        for name, node in merge_points(period.routes).items():
            yield _feature(_point(airspace, node), "merge", name=name, period=number)
        for route, properties in _flights(plan, period):
            yield _feature(line(route), "flight", period=number, **properties)


def _flights(plan: Plan, period: PeriodPlan) -> Iterator[tuple[Route, Json]]:
    for flight in period.flights:
        names = {"name": flight.id, "entry": flight.entry, "wake": flight.wake}
        clocks = {
            "start": timestamp(flight.times[0], plan.date),
            "end": timestamp(flight.times[-1], plan.date),
        }
        yield flight.route, names | clocks | {"deviation_s": deviation(flight), "times_s": flight.times}


def _feature(geometry: Json | None, kind: str, **properties: Any) -> Json:
    return {"type": "Feature", "properties": {"kind": kind, **properties}, "geometry": geometry}


def _point(airspace: Airspace, node: tuple[float, float]) -> Json | None:
    return shapes.points(_lon_lat(airspace, [node]))


def _lon_lat(airspace: Airspace, points: Iterable[tuple[float, float]]) -> list[shapes.LonLat]:
    return [(longitude, latitude) for latitude, longitude in positions(airspace, points)]
