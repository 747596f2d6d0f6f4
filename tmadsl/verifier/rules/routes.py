"""The rules that one route keeps or breaks on its own."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from tmadsl.ir import Airspace, Entry, Options, Route, Runway
from tmadsl.verifier.altitudes import banded_obstacles, slope_of
from tmadsl.verifier.moves import EQUAL, angle_between, as_flown, in_area, length_nm, nm_to_go, runs, track
from tmadsl.verifier.rules.registry import ROUTE_CHECKS, Way, in_force, route_rule

RouteRules = tuple[tuple[str, tuple[Any, ...]], ...]


def rules_for(airspace: Airspace, options: Options, entry: Entry) -> RouteRules:
    """A route rule that starts with a name is for that entry alone."""
    return tuple(
        (name, values[1:] if values[0] == entry.name else values)
        for name, values in in_force(airspace, options)
        if name in ROUTE_CHECKS and (values[0] == entry.name or not isinstance(values[0], str))
    )


def values_of(rules: RouteRules, rule: str) -> list[Any]:
    return [values[0] for name, values in rules if name == rule]


def runways_for(airspace: Airspace, rules: RouteRules) -> list[Runway]:
    return [runway for runway in airspace.runways if set(values_of(rules, "to")) <= {runway.name}]


def broken_rules(way: Way, rules: RouteRules) -> Iterator[tuple[str, str]]:
    return ((name, fault) for name, values in rules for fault in ROUTE_CHECKS[name](way, *values))


@route_rule
def final_approach(way: Way, nm: float) -> Iterator[str]:
    last = length_nm(way.airspace, runs(way.route)[-1])
    if last < nm - EQUAL:
        yield f"ends with a straight run of {last:g} NM, and the least is {nm:g} NM"


@route_rule
def min_leg(way: Way, nm: float) -> Iterator[str]:
    for run in runs(way.route)[1:-1]:
        if (leg := length_nm(way.airspace, run)) < nm - EQUAL:
            turns = " and ".join(map(way.airspace.label, (run[0], run[-1])))
            yield f"has {leg:g} NM between its turns at {turns}, and the least is {nm:g} NM"


@route_rule
def entry_heading(way: Way, heading: float) -> Iterator[str]:
    angle = angle_between(as_flown(way.airspace, heading), track(*way.route[:2]))
    if angle < way.min_turn_angle - EQUAL:
        least = f"{way.min_turn_angle:g} deg"
        yield f"starts at an angle of {angle:g} deg to the entry's heading, and the least is {least}"


@route_rule
def via(way: Way, fixes: tuple[str, ...]) -> Iterator[str]:
    ahead: Route = way.route
    for number, fix in enumerate(map(way.airspace.fix, fixes)):
        if fix.node in ahead:
            ahead = ahead[ahead.index(fix.node) :]
        elif fix.node in way.route:
            yield f"passes {fix.name} before {fixes[number - 1]}, and must pass it after"
            return
        else:
            yield f"does not pass {fix.name}" + ("" if way.airspace.is_network else f" at {fix.node}")
            return


@route_rule
def avoids(way: Way, area: str) -> Iterator[str]:
    shape = way.airspace.area(area)
    if inside := [edge for edge in pairwise(way.route) if in_area(shape, edge)]:
        yield f"is in {area} between {' and '.join(map(way.airspace.label, inside[0]))}"


@route_rule
def at_most(way: Way, nm: float) -> Iterator[str]:
    if (length := length_nm(way.airspace, way.route)) > nm + EQUAL:
        yield f"is {length:g} NM long, and the most is {nm:g} NM"


@route_rule
def at_least(way: Way, nm: float) -> Iterator[str]:
    if (length := length_nm(way.airspace, way.route)) < nm - EQUAL:
        yield f"is {length:g} NM long, and the least is {nm:g} NM"


@route_rule
def to(way: Way, runway: str) -> Iterator[str]:
    reached = way.airspace.runway_at(way.route[-1])
    if reached and reached.name != runway:
        yield f"ends at runway {reached.name}, and must end at {runway}"


@route_rule
def descent(way: Way, degrees: float) -> Iterator[str]:
    airspace = way.airspace
    slope, to_go = slope_of(airspace, degrees, way.entry, way.route[-1]), nm_to_go(airspace, way.route)
    if to_go[0] < slope.descent_nm - EQUAL:
        needed = f"the descent from {slope.top_ft:g} ft takes {slope.descent_nm:g} NM"
        yield f"is {to_go[0]:g} NM long, and {needed}"
    for obstacle, band in banded_obstacles(airspace):
        for edge, ends in zip(pairwise(way.route), pairwise(to_go), strict=True):
            if in_area(obstacle, edge) and slope.reaches(band, *ends):
                places = (
                    f"{airspace.label(n)} at {slope.feet_at(nm):.0f} ft"
                    for n, nm in zip(edge, ends, strict=True)
                )
                yield f"reaches into {obstacle.name} between {' and '.join(places)}"
                break
