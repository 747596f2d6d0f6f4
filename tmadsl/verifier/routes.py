"""What every route must be, whatever rules the spec adds."""

from collections.abc import Iterator, Mapping
from itertools import pairwise

from tmadsl.ir import Airspace, Entry, Options, Route
from tmadsl.verifier.case import Case, route_of
from tmadsl.verifier.ground import ground_of, solid_obstacles
from tmadsl.verifier.moves import EQUAL, corner, track
from tmadsl.verifier.shortest import fewest_edges
from tmadsl.verifier.violation import Violation

SPARE_EDGES = 3


def route_violations(case: Case) -> Iterator[Violation]:
    airspace, options = case.airspace, case.options
    if case.plan.routes or not options.per_flight:
        yield from (Violation("entries", fault) for fault in entry_faults(airspace, case.plan.routes))
    limit = options.max_edges
    if limit is None and options.max_detour is None and not airspace.is_network:
        limit = _default_below(airspace, options, dict(iter(case.routes)))
    for (entry, route), flights in case.routes.items():
        faults = [
            *_place_faults(airspace, entry, route),
            *_obstacle_faults(airspace, options, route),
            *_direction_faults(airspace, options, route),
        ]
        if limit is not None and len(route) - 1 > limit:
            faults.append(("max_edges", f"has {len(route) - 1} edges, and the limit is {limit}"))
        yield from (Violation(rule, f"{route_of(entry, flights)} {fault}", flights) for rule, fault in faults)


def entry_faults(airspace: Airspace, routes: Mapping[str, Route]) -> Iterator[str]:
    names = [entry.name for entry in airspace.entries]
    yield from (f'"{name}" has a route, but is no entry of the spec' for name in routes if name not in names)
    yield from (f"entry {name} has no route" for name in names if name not in routes)


def _place_faults(airspace: Airspace, entry: Entry, route: Route) -> Iterator[tuple[str, str]]:
    ground = ground_of(airspace)
    yield from (("route", fault) for fault in ground.path_faults(entry, route))
    for node in route:
        at = "" if airspace.is_network else f" at {node}"
        if node != entry.node and node in ground.entry_at:
            yield "route", f"passes the entry {ground.entry_at[node]}{at}"
        if node != route[-1] and node in ground.runway_at:
            yield "route", f"passes the runway {ground.runway_at[node]}{at}"


def _obstacle_faults(airspace: Airspace, options: Options, route: Route) -> Iterator[tuple[str, str]]:
    label, solid = airspace.label, solid_obstacles(airspace, options.descent)
    for node in route:
        if obstacle := next((each for each in solid if node in each.nodes), None):
            yield "obstacle", f"passes {obstacle.name} at {label(node)}"
    for a, b in pairwise(route):
        if obstacle := next((each for each in solid if (a, b) in each.edges), None):
            yield "obstacle", f"touches {obstacle.name} between {label(a)} and {label(b)}"


def _direction_faults(airspace: Airspace, options: Options, route: Route) -> Iterator[tuple[str, str]]:
    ground, least = ground_of(airspace), options.min_turn_angle
    for (a, b), (_, c) in pairwise(pairwise(route)):
        if ground.links(a, b) and ground.links(b, c) and (angle := corner(a, b, c)) < least - EQUAL:
            fault = f"has an angle of {angle:g} deg at {airspace.label(b)}, and the least is {least:g} deg"
            yield "min_turn_angle", fault
    if len(route) > 1:
        landed = track(*route[-2:])
        wanted = ground.landing_track.get(route[-1], landed)
        if landed != wanted:
            yield "heading", f"lands on heading {landed or 360:g}, and the runway takes {wanted or 360:g}"


def _default_below(airspace: Airspace, options: Options, routes: dict[Entry, Route]) -> int | None:
    """A grid's default of max_edges, if some route has more edges than that."""
    entries = sorted(airspace.entries, key=lambda entry: -len(routes.get(entry, ())))
    below, most = len(routes.get(entries[0], ())) - 1 - SPARE_EDGES, 0
    for entry in entries:
        if (fewest := fewest_edges(airspace, options, entry, below, routes.get(entry, ()))) is None:
            return None
        most = max(most, fewest)
    return most + SPARE_EDGES
