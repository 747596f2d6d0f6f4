"""Every legal route and tree of a small problem, from the rules as written."""

import math
from collections import Counter
from functools import cache, lru_cache
from itertools import combinations, pairwise

SLACK = 1e-9
EQUAL = 1e-6  # what the rules allow in a comparison
FEET_PER_NM = 6076.115485564304
MOVES = [(dx, dy) for dx in (-1, 0, 1) for dy in (-1, 0, 1) if dx or dy]


def written(options, name):
    """The values of each rule of this name."""
    return [rule.values for rule in options.rules if rule.name == name]


def in_area(area, edge):
    return edge in area.edges or edge[0] in area.nodes or edge[1] in area.nodes


def track(a, b):
    return math.degrees(math.atan2(b[0] - a[0], b[1] - a[1]))


def angle_between(first, second):
    return abs((first - second + 180) % 360 - 180)


@lru_cache(maxsize=100_000)
def corner(a, b, c):
    return 180 - angle_between(track(a, b), track(b, c))


def follows(heading, a, b):
    """Whether the edge takes the grid direction nearest to the heading."""
    return (track(a, b) - heading - 22.5 - SLACK) % 360 >= 315


def length(airspace, route):
    return airspace.spacing_nm * sum(math.dist(*edge) for edge in pairwise(route))


def runs(airspace, route):
    """In NM."""
    found = [length(airspace, route[:2])]
    for a, b, c in zip(route, route[1:], route[2:], strict=False):
        if corner(a, b, c) <= 177 + EQUAL:
            found.append(0)
        found[-1] += length(airspace, (b, c))
    return found


def routes_of(airspace, entry, min_turn_angle, max_edges, longest_nm=math.inf):
    """Those that the airspace allows, before any other rule and whatever their altitude."""
    solid = [obstacle for obstacle in airspace.obstacles if obstacle.band is None]
    closed = frozenset(e.node for e in airspace.entries).union(*(o.nodes for o in solid))
    closed_edges = frozenset().union(*(o.edges for o in solid))
    if airspace.legs:
        legs = tuple(
            leg.edge for leg in airspace.legs if leg.edge[1] not in closed and leg.edge not in closed_edges
        )
        return [
            route
            for route in _along(legs, (entry.node,), tuple(runway.node for runway in airspace.runways))
            if len(route) - 1 <= max_edges and length(airspace, route) <= longest_nm
            if _sharpest(entry, route) >= min_turn_angle - EQUAL
        ]
    ground = airspace.columns, airspace.rows, airspace.runways, closed, closed_edges
    routes = _paths(ground, entry.node, min_turn_angle, max_edges, longest_nm / airspace.spacing_nm)
    if entry.heading is None:
        return routes
    x, y = entry.node
    before = next((x - dx, y - dy) for dx, dy in MOVES if follows(entry.heading, (0, 0), (dx, dy)))
    return [route for route in routes if corner(before, *route[:2]) >= min_turn_angle - SLACK]


@lru_cache(maxsize=4096)
def _along(legs, path, runways):
    if path[-1] in runways:
        return [path]
    onward = (head for tail, head in legs if tail == path[-1] and head not in path)
    return [route for head in onward for route in _along(legs, (*path, head), runways)]


def _sharpest(entry, route):
    first = 180 if entry.heading is None else 180 - angle_between(entry.heading, track(*route[:2]))
    return min([first, *(corner(*route[k : k + 3]) for k in range(len(route) - 2))])


@cache
def _gentle_moves(min_turn_angle):
    return {
        (dx, dy): [m for m in MOVES if corner((-dx, -dy), (0, 0), m) >= min_turn_angle - SLACK]
        for dx, dy in MOVES
    }


@lru_cache(maxsize=256)
def _paths(ground, start, min_turn_angle, max_edges, longest):
    columns, rows, runways, closed, closed_edges = ground
    headings = {runway.node: runway.heading for runway in runways}
    onward = _gentle_moves(min_turn_angle)
    to_go = {
        (x, y): min(max(abs(x - rx), abs(y - ry)) for rx, ry in headings)
        for x in range(columns)
        for y in range(rows)
        if (x, y) not in closed
    }

    def extend(path, moves, flown):
        here = path[-1]
        if here in headings:
            if headings[here] is None or follows(headings[here], *path[-2:]):
                yield path
            return
        for dx, dy in moves:
            there, further = (here[0] + dx, here[1] + dy), flown + math.hypot(dx, dy)
            if (
                there in to_go
                and len(path) + to_go[there] <= max_edges
                and further + to_go[there] <= longest
                and there not in path
                and (here, there) not in closed_edges
            ):
                yield from extend((*path, there), onward[dx, dy], further)

    return list(extend((start,), MOVES, 0))


def glide_path(airspace, degrees, route):
    """In feet at each node, for a flight that never flies level."""
    ground, rise = airspace.runway_at(route[-1]).elevation_ft, FEET_PER_NM * math.tan(math.radians(degrees))
    return [ground + rise * length(airspace, route[k:]) for k in range(len(route))]


def altitudes(airspace, degrees, entry, route):
    top = math.inf if entry.altitude_ft is None else entry.altitude_ft
    return [min(feet, top) for feet in glide_path(airspace, degrees, route)]


def _descends(airspace, degrees, entry, route):
    slack = EQUAL * FEET_PER_NM * math.tan(math.radians(degrees))
    if entry.altitude_ft is not None and glide_path(airspace, degrees, route)[0] < entry.altitude_ft - slack:
        return False
    return all(
        high <= obstacle.band.floor_ft + EQUAL or low >= obstacle.band.ceiling_ft - EQUAL
        for edge, (high, low) in zip(
            pairwise(route), pairwise(altitudes(airspace, degrees, entry, route)), strict=True
        )
        for obstacle in airspace.obstacles
        if obstacle.band and in_area(obstacle, edge)
    )


def obeys(airspace, options, entry, route):
    """The route rules, but for max_edges and max_detour."""
    if options.descent and not _descends(airspace, options.descent, entry, route):
        return False
    if options.final_approach or options.min_leg:
        legs = runs(airspace, route)
        if legs[-1] < options.final_approach - EQUAL or any(
            nm < options.min_leg - EQUAL for nm in legs[1:-1]
        ):
            return False
    for rule in options.rules:
        if rule.values[0] != entry.name:
            continue
        match rule.name, rule.values[-1]:
            case "via", fixes:
                nodes = [airspace.fix(name).node for name in fixes]
                kept = set(nodes) <= set(route) and nodes == sorted(nodes, key=route.index)
            case "avoids", area:
                kept = not any(in_area(airspace.area(area), edge) for edge in pairwise(route))
            case "at_most", nm:
                kept = length(airspace, route) <= nm + EQUAL
            case "at_least", nm:
                kept = length(airspace, route) >= nm - EQUAL
            case "to", runway:
                kept = route[-1] == airspace.runway_named(runway).node
            case _:
                kept = True
        if not kept:
            return False
    return True


def _obedient(problem, entry, max_edges, longest_nm=math.inf):
    airspace, options = problem.airspace, problem.options
    routes = routes_of(airspace, entry, options.min_turn_angle, max_edges, longest_nm)
    return [route for route in routes if obeys(airspace, options, entry, route)]


def _with_fewest_edges(problem, entry):
    airspace = problem.airspace
    counts = range(
        1, 1 + (problem.options.max_edges or airspace.columns * airspace.rows or len(airspace.legs))
    )
    return next(filter(None, (_obedient(problem, entry, count) for count in counts)), [])


def _within_detour(problem, entry):
    airspace, options = problem.airspace, problem.options
    known = min((length(airspace, route) for route in _with_fewest_edges(problem, entry)), default=0)
    routes = _obedient(problem, entry, options.max_edges or math.inf, known + options.max_detour + 2 * EQUAL)
    shortest = min((length(airspace, route) for route in routes), default=0)
    return [route for route in routes if length(airspace, route) <= shortest + options.max_detour + EQUAL]


def max_edges_of(problem):
    """Under max_detour, the most that a legal route has."""
    entries, options = problem.airspace.entries, problem.options
    if options.max_edges is not None:
        return options.max_edges
    if options.max_detour is not None:
        return max((len(route) - 1 for e in entries for route in _within_detour(problem, e)), default=0)
    if problem.airspace.legs:
        return len(problem.airspace.legs)
    return 3 + max((len(r) - 1 for e in entries for r in _with_fewest_edges(problem, e)), default=0)


def legal_routes(problem):
    """By entry name, profiles aside."""
    if problem.options.max_detour is not None:
        return {entry.name: _within_detour(problem, entry) for entry in problem.airspace.entries}
    max_edges = max_edges_of(problem)
    return {entry.name: _obedient(problem, entry, max_edges) for entry in problem.airspace.entries}


def edges_of(routes):
    return {edge for route in routes.values() for edge in pairwise(route)}


@lru_cache(maxsize=100_000)
def cross(first, second):
    """Whether two edges touch and share no node."""
    if set(first) & set(second):
        return False
    a, b, c, d = (complex(*node) for node in (*first, *second))
    if min(to_segment(p - x, q - x) for p, q, x in ((a, b, c), (a, b, d), (c, d, a), (c, d, b))) <= EQUAL:
        return True
    start, end = (c - a) / (b - a), (d - a) / (b - a)  # with the first edge from 0 to 1
    if start.imag * end.imag >= 0 or abs(start.imag - end.imag) < SLACK:
        return False
    return 0 < (start + (end - start) * start.imag / (start.imag - end.imag)).real < 1


def to_segment(p, q):
    """From the origin. The nearest point is an end, or the foot of the normal."""
    if abs(q - p) > SLACK and 0 < (-p / (q - p)).real < 1:
        return abs((p / (q - p)).imag) * abs(q - p)
    return min(abs(p), abs(q))


def on_levels(problem):
    """Whether edges may cross."""
    return bool(problem.airspace.legs) and problem.options.crossings


def is_tree(edges, *runways, levels=False):
    """Or a forest. On a grid, edges cross just if they have one midpoint; legs also in other ways."""
    edges_in = Counter(head for _, head in edges)
    return (
        len({tail for tail, _ in edges}) == len(edges)
        and sum(edges_in[runway] for runway in runways) > 0
        and all(edges_in[runway] <= 1 for runway in runways)
        and max(edges_in.values()) <= 2
        and (levels or len({(a[0] + b[0], a[1] + b[1]) for a, b in edges}) == len(edges))
    )


def merges_of(edges):
    return sorted(node for node, count in Counter(head for _, head in edges).items() if count > 1)


def merges_are_legal(problem, edges):
    airspace, options, merges = problem.airspace, problem.options, merges_of(edges)
    return all(
        airspace.spacing_nm * math.dist(*pair) >= options.merge_spacing - EQUAL
        for pair in combinations(merges, 2)
    ) and all(airspace.area(area).nodes.isdisjoint(merges) for (area,) in written(options, "no_merges"))


def trees(problem):
    """Every legal tree or forest, whether or not the flights can fly it. Per flight, only the empty one."""
    if problem.options.per_flight:
        return iter([{}] if all(legal_routes(problem).values()) else [])
    airspace, options, choices = problem.airspace, problem.options, legal_routes(problem)
    runways, levels = [runway.node for runway in airspace.runways], on_levels(problem)

    def grow(tree, edges):
        if len(tree) == len(airspace.entries):
            unlimited = options.max_tree_changes is None or problem.previous_tree is None
            near = unlimited or len(edges ^ problem.previous_tree) <= options.max_tree_changes
            if near and merges_are_legal(problem, edges):
                yield tree
            return
        entry, onward = airspace.entries[len(tree)], dict(edges)
        for route in choices[entry.name]:
            if all(onward.get(tail, head) == head for tail, head in pairwise(route)):
                joined = edges | set(pairwise(route))
                crossed = (
                    airspace.legs and not levels and any(cross(*pair) for pair in combinations(joined, 2))
                )
                if not crossed and is_tree(joined, *runways, levels=levels):
                    yield from grow({**tree, entry.name: route}, joined)

    return grow({}, set())
