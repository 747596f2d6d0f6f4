"""Seeded small problems, most of them tight enough that the schedule decides the tree."""

import math
import random
from dataclasses import replace
from functools import cache
from itertools import count, islice, pairwise

from tests.support import brute_force
from tmadsl import ir

START = 8 * 3600
SPACING = 6.0
# By seed. A detour is an optimum that costs more than the cheapest tree.
OUTCOMES = ("detour", "cheapest", "detour", "detour", "infeasible")


@cache
def random_problem(seed, *, previous=False, by_distance=False, own_windows=False, large=False):
    """`previous` adds a preceding plan, `by_distance` such profiles and wind, `own_windows` also costs.

    Problems suit M1 without presolve; `large` ones suit the search and the brute force alone.
    """
    rng = random.Random(f"{seed} {previous} {by_distance} {own_windows} {large}")
    wanted = OUTCOMES[seed % len(OUTCOMES)]
    entries = rng.choice((2, 2, 3, 3, 4) if wanted == "detour" else (1, 2, 3, 4))
    angle = rng.choice((135, 135, 135, 90, 90, 45))
    while True:
        empty = empty_problem(rng, entries, angle, large)
        trees = list(islice(brute_force.trees(empty), 1501 if large else 201))
        if not trees and wanted == "infeasible" and rng.random() < 0.02:
            return with_traffic(rng, empty, by_distance, own_windows, large)
        if not 3 <= len(trees) <= (1500 if large else 200):
            continue
        for _ in range(12):
            problem = with_traffic(rng, empty, by_distance, own_windows, large)
            problem = after_a_plan(rng, problem, trees) if previous else problem
            if _outcome(problem) == wanted:
                return problem


def spec_of(problem):
    """The spec, and the previous plan if there is one, whose only period poses the problem."""
    period = ir.Period(None, None, problem.options, problem.flights, departures=problem.departures)
    spec = ir.Spec(
        *(problem.airspace, problem.separation, problem.flights, problem.options, (period,)),
        departures=problem.departures,
    )
    earlier = ir.PeriodPlan("feasible", {}, problem.fixed, departures=problem.fixed_departures)
    if problem.previous_tree is None:
        return spec, ir.Plan("feasible", (earlier,)) if problem.fixed else None
    onward, routes = dict(problem.previous_tree), {}
    for entry in problem.airspace.entries:
        route = [entry.node]
        while route[-1] in onward:
            route.append(onward[route[-1]])
        routes[entry.name] = tuple(route)
    return spec, ir.Plan("feasible", (replace(earlier, routes=routes),))


def _outcome(problem):
    best = brute_force.optimum(problem)
    return "infeasible" if best is None else "cheapest" if best.cheapest_is_schedulable else "detour"


def empty_problem(rng, entries, angle, large, runways=1):
    airspace = _airspace(rng, entries, (angle == 135) + large)
    for number in range(2, runways + 1):
        airspace = _with_runway(rng, airspace, f"RWY{number}")
    options = ir.Options(min_turn_angle=angle)
    fewest = [
        next((n for n in range(1, 7) if brute_force.routes_of(airspace, entry, angle, n)), 6)
        for entry in airspace.entries
    ]
    spare = rng.randint(1, {135: 3, 90: 2, 45: 1}[angle])
    max_edges = min(max(fewest) + spare, {135: 6, 90: 5, 45: 4}[angle] + (2 if angle == 135 else 1) * large)
    by_default = max_edges == max(fewest) + 3
    return ir.Problem(airspace, None, (), replace(options, max_edges=None if by_default else max_edges))


def _airspace(rng, entries, growth):
    columns, rows = rng.randint(3, 4) + growth, 4 + growth - rng.choice((0, 0, 1))
    nodes = [(x, y) for x in range(columns) for y in range(rows)]
    runway = rng.choice(nodes)
    border = [(x, y) for x, y in nodes if x in (0, columns - 1) or y in (0, rows - 1)]
    places = sorted(
        (node for node in (nodes if rng.random() < 0.15 else border) if node != runway),
        key=lambda node: rng.random() + (max(abs(node[0] - runway[0]), abs(node[1] - runway[1])) == 1) * 0.8,
    )[:entries]
    free = [node for node in nodes if node != runway and node not in places]
    obstacles = [ir.Obstacle("Hill", frozenset(rng.sample(free, rng.randint(1, 2))))] * (rng.random() < 0.35)
    if rng.random() < 0.15:
        (x, y), (dx, dy) = rng.choice(free), rng.choice(brute_force.MOVES)
        edge = ((x, y), (x + dx, y + dy))
        obstacles.append(ir.Obstacle("Mast", edges=frozenset({edge, edge[::-1]})))
    inward = brute_force.track((columns / 2 - 0.5, rows / 2 - 0.5), runway)
    heading = None if rng.random() < 0.35 else round(inward + rng.uniform(-60, 60)) % 360 or 360
    named = tuple(ir.Entry(name, node) for name, node in zip("ABCD", places, strict=False))
    return ir.Airspace(columns, rows, SPACING, ir.Runway("RWY", runway, heading), named, tuple(obstacles))


def _with_runway(rng, airspace, name):
    """Mostly next to the first, and parallel to it."""
    taken = {each.node for each in (*airspace.entries, *airspace.runways)}
    taken = taken.union(*(obstacle.nodes for obstacle in airspace.obstacles))
    free = [(x, y) for x in range(airspace.columns) for y in range(airspace.rows) if (x, y) not in taken]
    node = min(free, key=lambda node: math.dist(node, airspace.runway.node) + 2.5 * rng.random())
    heading = rng.choice((airspace.runway.heading, airspace.runway.heading, None, rng.randrange(45, 361, 45)))
    return replace(airspace, later_runways=(*airspace.later_runways, ir.Runway(name, node, heading)))


def with_traffic(rng, empty, by_distance, own_windows, large):
    step = rng.choice((60, 60, 60, 45, 90))
    wakes = "HML"[: rng.choice((1, 2, 2, 3, 3))]
    # A pair can need more than the two gaps around a flight between them.
    gaps = tuple(tuple(rng.choice((50, 60, 60, 60, 100, 120, 120, 180)) for _ in wakes) for _ in wakes)
    early, late = rng.choice(((0, 0), (0, 0), (60, 60), (60, 60), (0, 60), (0, 120), (70, 20), (100, 130)))
    options = replace(
        empty.options,
        window=ir.Window(-early, late + 60 * large * rng.randint(0, 2)),
        tree_weight=rng.choice((0.0, 0.1, 0.1, 0.5, 0.8, 1.0)),
        time_step=step,
        overtaking=rng.random() < 0.35,
        wind=ir.Wind(rng.randrange(0, 360, 10), rng.choice((20, 45)))
        if by_distance and rng.random() < 0.7
        else None,
    )
    mixed = rng.random() < 0.25
    profiles = [
        _distance_profile(rng, name)
        if by_distance and (name == "p" or options.wind or not mixed)
        else _edge_profile(rng, name)
        for name in "pqr"[: rng.randint(1, 3)]
    ]
    entries = [entry.name for entry in empty.airspace.entries]
    if len(entries) > 2 and rng.random() < 0.3:
        entries.remove(rng.choice(entries))
    size = rng.randint(5, 7) if large else rng.randint(2, 5)
    spread = round(size * rng.uniform(60, 130))
    flights = [
        ir.Flight(
            f"F{n + 1}",
            rng.choice(entries),
            START + rng.randrange(0, spread, 15),
            rng.choice(wakes),
            rng.choice(profiles),
        )
        for n in range(size)
    ]
    flights = [with_own_window(rng, flight) for flight in flights] if own_windows else flights
    return ir.Problem(empty.airspace, ir.Separation(tuple(wakes), gaps), tuple(flights), options)


def _edge_profile(rng, name):
    values = rng.choice(((60,), (60, 60, 120), (60, 120, 240), (40, 70, 90, 150)))

    def row(edges):
        return tuple(rng.choice(values) for _ in range(edges))

    share = rng.choice((0, 0.3, 0.85))
    rows = tuple(row(edges) for edges in range(1, 9) if rng.random() < share)
    return ir.EdgeProfile(name, rows, () if rows and share > 0.5 else row(rng.randint(1, 3)))


def _distance_profile(rng, name):
    points, distance, seconds = [], 0, 0
    for _ in range(rng.randint(1, 3)):
        stretch = rng.choice((4, 6, 10, 15))
        distance, seconds = distance + stretch, seconds + round(3600 * stretch / rng.uniform(140, 400))
        points.append((distance, seconds))
    return ir.DistanceProfile(name, tuple(points))


def with_own_window(rng, flight):
    return replace(
        flight,
        earliest=rng.choice((None, flight.time - rng.randrange(0, 150, 10))),
        latest=rng.choice((None, flight.time + rng.randrange(0, 200, 10))),
        early_cost=rng.choice((0, 0.5, 1, 1, 3)),
        late_cost=rng.choice((0, 1, 1, 2, 2.5)),
    )


def after_a_plan(rng, problem, trees):
    """The fixed flights of an earlier period may be on another tree, and on another time step."""
    tree = rng.choice(trees)
    carry_over, limited = rng.choice(((True, False), (True, False), (True, True), (False, True)))
    step = rng.choice((problem.options.time_step, problem.options.time_step, 20))
    fixed = []
    for number in range(1, 1 + carry_over * rng.randint(1, 3)):
        entry, route = rng.choice(list(rng.choice((tree, tree, rng.choice(trees))).items()))
        clock = count(START + rng.randrange(-360, 120) // step * step, step)
        times = tuple(next(islice(clock, rng.randrange(150 // step + 1), None)) for _ in route)
        fixed.append(
            ir.ScheduledFlight(f"P{number}", entry, rng.choice(problem.separation.wakes), route, times)
        )
    options = replace(
        problem.options, carry_over=carry_over, max_tree_changes=rng.randint(0, 9) if limited else None
    )
    edges = frozenset(edge for route in tree.values() for edge in pairwise(route))
    return replace(problem, options=options, fixed=tuple(fixed), previous_tree=edges)
