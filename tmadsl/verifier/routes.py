"""The rules for each route."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from tmadsl.ir import Airspace, Entry, PeriodPlan, Problem, Route
from tmadsl.ir.limits import MAX_EDGES
from tmadsl.verifier.moves import Moves, are_neighbours, corner, moves_of, on_grid, track
from tmadsl.verifier.violation import Rule, Violation

SPARE_EDGES = 3


def route_violations(problem: Problem, plan: PeriodPlan) -> Iterator[Violation]:
    airspace = problem.airspace
    moves = moves_of(airspace, problem.options.min_turn_angle)
    for fault in entry_faults(airspace, plan):
        yield Violation("entries", fault)
    for entry in airspace.entries:
        if (route := plan.routes.get(entry.name)) is not None:
            for rule, fault in _faults(moves, entry, route, problem.options.max_edges):
                yield Violation(rule, f"the route of {entry.name} {fault}")


def entry_faults(airspace: Airspace, plan: PeriodPlan) -> Iterator[str]:
    names = [entry.name for entry in airspace.entries]
    yield from (
        f'"{name}" has a route, but is no entry of the spec' for name in plan.routes if name not in names
    )
    yield from (f"entry {name} has no route" for name in names if name not in plan.routes)


def path_faults(airspace: Airspace, entry: Entry, route: Route) -> Iterator[str]:
    """What keeps the nodes from being a path on the grid from the entry to the runway."""
    if not route:
        yield "is empty"
        return
    if route[0] != entry.node:
        yield f"starts at {route[0]}, but the entry is at {entry.node}"
    if route[-1] != airspace.runway.node:
        yield f"ends at {route[-1]}, but the runway is at {airspace.runway.node}"
    yield from (f"leaves the grid at {node}" for node in route if not on_grid(airspace, node))
    yield from (f"jumps from {a} to {b}" for a, b in pairwise(route) if a != b and not are_neighbours(a, b))
    yield from (f"repeats the node {node}" for node, visits in Counter(route).items() if visits > 1)


def _faults(moves: Moves, entry: Entry, route: Route, max_edges: int | None) -> Iterator[tuple[Rule, str]]:
    yield from (("route", fault) for fault in path_faults(moves.airspace, entry, route))
    for node in route:
        if node != entry.node and node in moves.entry_at:
            yield "route", f"passes the entry {moves.entry_at[node]} at {node}"
        if node in moves.obstacle_at:
            yield "obstacle", f"passes {moves.obstacle_at[node]} at {node}"
    for a, b in pairwise(route):
        if (a, b) in moves.obstacle_on:
            yield "obstacle", f"touches {moves.obstacle_on[a, b]} between {a} and {b}"
    yield from _direction_faults(moves, route)
    edges = len(route) - 1
    limit = _default_below(moves, edges) if max_edges is None else max_edges
    if limit is not None and edges > limit:
        yield "max_edges", f"has {edges} edges, and the limit is {limit}"


def _direction_faults(moves: Moves, route: Route) -> Iterator[tuple[Rule, str]]:
    for (a, b), (_, c) in pairwise(pairwise(route)):
        if are_neighbours(a, b) and are_neighbours(b, c) and not moves.may_turn(a, b, c):
            least = f"{moves.min_turn_angle:g} deg"
            yield "min_turn_angle", f"has an angle of {corner(a, b, c)} deg at {b}, and the least is {least}"
    if len(route) > 1 and route[-1] == moves.runway and not moves.may_land(route[-2]):
        landed, wanted = track(route[-2], route[-1]) or 360, moves.landing_track or 360
        yield "heading", f"lands on heading {landed}, and the runway takes {wanted}"


def _default_below(moves: Moves, edges: int) -> int | None:
    """The default of max_edges, if it is below `edges`."""
    at_most = min(edges - SPARE_EDGES - 1, MAX_EDGES)
    shortest = [moves.shortest(entry.node, at_most) for entry in moves.airspace.entries]
    return None if None in shortest else max(filter(None, shortest)) + SPARE_EDGES
