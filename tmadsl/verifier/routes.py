"""What every route must be, whatever rules the spec adds."""

from collections.abc import Iterator
from itertools import pairwise

from tmadsl.ir import Airspace, Entry, Options, PeriodPlan, Problem, Route
from tmadsl.verifier.moves import are_neighbours, corner, ground_of, path_faults, track
from tmadsl.verifier.shortest import fewest_edges
from tmadsl.verifier.violation import Violation

SPARE_EDGES = 3


def route_violations(problem: Problem, plan: PeriodPlan) -> Iterator[Violation]:
    airspace, options = problem.airspace, problem.options
    for fault in entry_faults(airspace, plan):
        yield Violation("entries", fault)
    routes = {entry: plan.routes[entry.name] for entry in airspace.entries if entry.name in plan.routes}
    limit = options.max_edges
    if limit is None and options.max_detour is None:
        limit = _default_below(airspace, options, routes)
    for entry, route in routes.items():
        faults = [*_place_faults(airspace, entry, route), *_direction_faults(airspace, options, route)]
        if limit is not None and len(route) - 1 > limit:
            faults.append(("max_edges", f"has {len(route) - 1} edges, and the limit is {limit}"))
        yield from (Violation(rule, f"the route of {entry.name} {fault}") for rule, fault in faults)


def entry_faults(airspace: Airspace, plan: PeriodPlan) -> Iterator[str]:
    names = [entry.name for entry in airspace.entries]
    yield from (
        f'"{name}" has a route, but is no entry of the spec' for name in plan.routes if name not in names
    )
    yield from (f"entry {name} has no route" for name in names if name not in plan.routes)


def _place_faults(airspace: Airspace, entry: Entry, route: Route) -> Iterator[tuple[str, str]]:
    yield from (("route", fault) for fault in path_faults(airspace, entry, route))
    ground = ground_of(airspace)
    for node in route:
        if node != entry.node and node in ground.entry_at:
            yield "route", f"passes the entry {ground.entry_at[node]} at {node}"
        if node != route[-1] and node in ground.runway_at:
            yield "route", f"passes the runway {ground.runway_at[node]} at {node}"
        if node in ground.obstacle_at:
            yield "obstacle", f"passes {ground.obstacle_at[node]} at {node}"
    for a, b in pairwise(route):
        if (a, b) in ground.obstacle_on:
            yield "obstacle", f"touches {ground.obstacle_on[a, b]} between {a} and {b}"


def _direction_faults(airspace: Airspace, options: Options, route: Route) -> Iterator[tuple[str, str]]:
    for (a, b), (_, c) in pairwise(pairwise(route)):
        if are_neighbours(a, b) and are_neighbours(b, c) and corner(a, b, c) < options.min_turn_angle - 1e-9:
            least = f"{options.min_turn_angle:g} deg"
            yield "min_turn_angle", f"has an angle of {corner(a, b, c)} deg at {b}, and the least is {least}"
    if len(route) > 1:
        landed = track(*route[-2:])
        wanted = ground_of(airspace).landing_track.get(route[-1], landed)
        if landed != wanted:
            yield "heading", f"lands on heading {landed or 360}, and the runway takes {wanted or 360}"


def _default_below(airspace: Airspace, options: Options, routes: dict[Entry, Route]) -> int | None:
    """The default of max_edges, if some route has more edges than that."""
    entries = sorted(airspace.entries, key=lambda entry: -len(routes.get(entry, ())))
    below, most = len(routes.get(entries[0], ())) - 1 - SPARE_EDGES, 0
    for entry in entries:
        if (fewest := fewest_edges(airspace, options, entry, below, routes.get(entry, ()))) is None:
            return None
        most = max(most, fewest)
    return most + SPARE_EDGES
