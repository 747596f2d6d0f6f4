"""The rules that one route keeps or breaks on its own."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from tmadsl.ir import Airspace, Entry, Options, Route
from tmadsl.verifier.moves import angle_between, grid_track, in_area, length_nm, runs, track
from tmadsl.verifier.rules.registry import EQUAL, ROUTE_CHECKS, Way, in_force, route_rule

RouteRules = tuple[tuple[str, tuple[Any, ...]], ...]


def rules_for(airspace: Airspace, options: Options, entry: Entry) -> RouteRules:
    """A route rule that starts with a name is for that entry alone."""
    return tuple(
        (name, values[1:] if values[0] == entry.name else values)
        for name, values in in_force(airspace, options)
        if name in ROUTE_CHECKS and (values[0] == entry.name or not isinstance(values[0], str))
    )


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
            yield f"has {leg:g} NM between its turns at {run[0]} and {run[-1]}, and the least is {nm:g} NM"


@route_rule
def entry_heading(way: Way, heading: float) -> Iterator[str]:
    angle = angle_between(grid_track(heading), track(*way.route[:2]))
    if angle < way.min_turn_angle - EQUAL:
        least = f"{way.min_turn_angle:g} deg"
        yield f"starts at an angle of {angle} deg to the entry's heading, and the least is {least}"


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
            yield f"does not pass {fix.name} at {fix.node}"
            return


@route_rule
def avoids(way: Way, area: str) -> Iterator[str]:
    shape = way.airspace.area(area)
    if inside := [edge for edge in pairwise(way.route) if in_area(shape, edge)]:
        yield f"is in {area} between {inside[0][0]} and {inside[0][1]}"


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
