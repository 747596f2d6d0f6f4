"""The optimum of a small problem, by trying every tree and every entry time.

It takes nothing from the package but its records, so that it shares no mistake with what it checks.
"""

import math
from collections import Counter
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations, pairwise

from tmadsl.ir import EdgeProfile

SLACK = 1e-9
MOVES = [(dx, dy) for dx in (-1, 0, 1) for dy in (-1, 0, 1) if dx or dy]


@dataclass(frozen=True)
class Result:
    objective: float
    routes: dict  # one of the optimal trees
    cheapest_is_schedulable: bool  # whether some tree of least cost has a schedule


@lru_cache(maxsize=2048)
def optimum(problem):
    """None if the problem is infeasible."""
    schedules = Schedules(problem)
    ranked = sorted(((cost(problem, tree), tree) for tree in trees(problem)), key=lambda pair: pair[0])
    for objective, tree in ranked:
        if schedules.least_cost(tree, any_schedule=True) is not None:
            return Result(objective, tree, objective <= ranked[0][0] + SLACK)
    return None


def least_deviation(problem, routes):
    """None if the flights cannot be scheduled on these routes."""
    return Schedules(problem).least_cost(routes)


def track(a, b):
    return math.degrees(math.atan2(b[0] - a[0], b[1] - a[1]))


def angle_between(first, second):
    return abs((first - second + 180) % 360 - 180)


@lru_cache(maxsize=256)
def routes_of(airspace, entry, min_turn_angle, max_edges):
    runway = airspace.runway
    closed = {e.node for e in airspace.entries}.union(*(o.nodes for o in airspace.obstacles))
    closed_edges = set().union(*(o.edges for o in airspace.obstacles))

    def extend(path):
        here = path[-1]
        if here == runway.node:
            if runway.heading is None or (track(*path[-2:]) - runway.heading - 22.5 - SLACK) % 360 >= 315:
                yield path
            return
        for dx, dy in MOVES:
            x, y = there = here[0] + dx, here[1] + dy
            if (
                len(path) + max(abs(x - runway.node[0]), abs(y - runway.node[1])) <= max_edges
                and 0 <= x < airspace.columns
                and 0 <= y < airspace.rows
                and there not in closed
                and there not in path
                and (here, there) not in closed_edges
                and (len(path) == 1 or corner(path[-2], here, there) >= min_turn_angle - SLACK)
            ):
                yield from extend((*path, there))

    return list(extend((entry.node,)))


def corner(a, b, c):
    return 180 - angle_between(track(a, b), track(b, c))


def max_edges_of(problem):
    airspace, angle = problem.airspace, problem.options.min_turn_angle
    if problem.options.max_edges is not None:
        return problem.options.max_edges
    lengths = range(1, airspace.columns * airspace.rows)
    return 3 + max(
        next((n for n in lengths if routes_of(airspace, e, angle, n)), 0) for e in airspace.entries
    )


def edges_of(routes):
    return {edge for route in routes.values() for edge in pairwise(route)}


def cross(first, second):
    """Two different edges with one midpoint are each other's reverse, or the diagonals of a cell."""
    (a, b), (c, d) = first, second
    return first != second and a[0] + b[0] == c[0] + d[0] and a[1] + b[1] == c[1] + d[1]


def is_tree(edges, runway):
    edges_in = Counter(head for _, head in edges)
    return (
        len({tail for tail, _ in edges}) == len(edges)
        and edges_in[runway] == 1
        and max(edges_in.values()) <= 2
        and len({(a[0] + b[0], a[1] + b[1]) for a, b in edges}) == len(edges)
    )


def trees(problem):
    """Every tree within the limit on changes, whether or not the flights can fly it."""
    airspace, options, max_edges = problem.airspace, problem.options, max_edges_of(problem)

    def grow(tree, edges):
        if len(tree) == len(airspace.entries):
            unlimited = options.max_tree_changes is None or problem.previous_tree is None
            if unlimited or len(edges ^ problem.previous_tree) <= options.max_tree_changes:
                yield tree
            return
        entry, onward = airspace.entries[len(tree)], dict(edges)
        for route in routes_of(airspace, entry, options.min_turn_angle, max_edges):
            if all(onward.get(tail, head) == head for tail, head in pairwise(route)):
                joined = edges | set(pairwise(route))
                if is_tree(joined, airspace.runway.node):
                    yield from grow({**tree, entry.name: route}, joined)

    return grow({}, set())


def cost(problem, routes):
    tree_length = sum(math.dist(*edge) for edge in edges_of(routes))
    flown = sum(math.dist(*edge) for flight in problem.flights for edge in pairwise(routes[flight.entry]))
    weight = problem.options.tree_weight
    return problem.airspace.spacing_nm * (weight * tree_length + (1 - weight) * flown)


def time_to_go(profile, distance):
    segments = list(pairwise([(0, 0), *profile.points]))
    (d0, t0), (d1, t1) = next((s for s in segments if distance <= s[1][0]), segments[-1])
    return t0 + (distance - d0) / (d1 - d0) * (t1 - t0)


def edge_times(problem, profile, route):
    count = len(route) - 1
    if isinstance(profile, EdgeProfile):
        times = next((list(row) for row in profile.rows if len(row) == count), None)
        if times is None and profile.any_length:
            times = [profile.any_length[0]] * (count - len(profile.any_length)) + list(profile.any_length)
        return times and times[-count:]
    lengths = [math.dist(*edge) * problem.airspace.spacing_nm for edge in pairwise(route)]
    times = []
    for k, edge in enumerate(pairwise(route)):
        still_air = time_to_go(profile, sum(lengths[k:])) - time_to_go(profile, sum(lengths[k + 1 :]))
        times.append(3600 * lengths[k] / ground_speed(problem, edge, 3600 * lengths[k] / still_air))
    return times


def ground_speed(problem, edge, airspeed):
    wind, frame = problem.options.wind, problem.airspace.frame
    if wind is None:
        return airspeed
    off_nose = math.radians(wind.from_deg - track(*edge) - (frame.bearing if frame else 0))
    drift = math.asin(wind.speed_kt * math.sin(off_nose) / airspeed)
    return airspeed * math.cos(drift) - wind.speed_kt * math.cos(off_nose)


class Schedules:
    """All times are in seconds. A passage is a flight's wake and its time at each node, in order."""

    def __init__(self, problem):
        self.problem, self.step = problem, problem.options.time_step
        self._choices, self._clashes = {}, {}

    def nearest(self, seconds):
        return self.step * math.floor(seconds / self.step + 0.5 + SLACK)

    def up(self, seconds):
        return self.step * math.ceil(seconds / self.step - SLACK)

    def gap(self, leader, follower):
        return max(self.step, self.up(self.problem.separation.between(leader, follower)))

    def passage(self, flight, route, start):
        times, exact = [0], 0
        for seconds in edge_times(self.problem, flight.profile, route):
            exact += seconds
            times.append(max(times[-1] + self.step, self.nearest(exact)))
        return flight.wake, {node: start + time for node, time in zip(route, times, strict=True)}

    def clash(self, first, second, delay=0):
        """Whether two passages break a rule, if the second one is delayed."""
        (wake, at), (other_wake, other_at) = first, second
        ahead, behind = self.gap(wake, other_wake), self.gap(other_wake, wake)
        if any(-behind < other_at[n] + delay - at[n] < ahead for n in at if n in other_at):
            return True
        for a, b in pairwise(at):
            for c, d in pairwise(other_at):
                enters, leaves = other_at[c] + delay, other_at[d] + delay
                if (a, b) == (c, d):
                    if not self.problem.options.overtaking and (at[a] - enters) * (at[b] - leaves) < 0:
                        return True
                elif at[a] <= leaves and enters <= at[b] and cross((a, b), (c, d)):
                    return True
        return False

    def window(self, flight):
        planned, window = self.nearest(flight.time), self.problem.options.window
        earliest = planned + window.earliest if flight.earliest is None else flight.earliest
        latest = planned + window.latest if flight.latest is None else flight.latest
        return range(self.up(earliest), -self.up(-latest) + 1, self.step)

    def deviation(self, flight, time):
        late = (time - self.nearest(flight.time)) / 60
        return max(late * flight.late_cost, -late * flight.early_cost)

    def choices(self, flight, route):
        """The passage from time 0, and the entry times that the fixed flights allow, cheapest first."""
        if (flight.id, route) not in self._choices:
            passage, times = None, []
            if edge_times(self.problem, flight.profile, route):
                passage = self.passage(flight, route, 0)
                fixed = [(f.wake, dict(zip(f.route, f.times, strict=True))) for f in self.problem.fixed]
                times = [t for t in self.window(flight) if not any(self.clash(f, passage, t) for f in fixed)]
            self._choices[flight.id, route] = passage, sorted((self.deviation(flight, t), t) for t in times)
        return self._choices[flight.id, route]

    def clashing_delays(self, first, second):
        """On a tree two flights meet only on the part they share, so that part decides."""
        shared = [node for node in first[1] if node in second[1]]
        key = tuple((wake, tuple(at[node] for node in shared)) for wake, at in (first, second))
        if key not in self._clashes:
            first, second = ((wake, {node: at[node] for node in shared}) for wake, at in (first, second))
            widest = max(self.gap(first[0], second[0]), self.gap(second[0], first[0]))
            delays = range(-max(key[1][1]) - widest, max(key[0][1]) + widest, self.step)
            self._clashes[key] = frozenset(delay for delay in delays if self.clash(first, second, delay))
        return self._clashes[key]

    def least_cost(self, routes, any_schedule=False):
        flights = [self.choices(flight, routes[flight.entry]) for flight in self.problem.flights]
        if not all(times for _, times in flights):
            return None
        clashing = {
            (i, j): self.clashing_delays(flights[i][0], flights[j][0])
            for i, j in combinations(range(len(flights)), 2)
        }
        best = math.inf

        def place(i, spent, choices):
            nonlocal best
            if not all(choices) or spent + sum(times[0][0] for times in choices) >= best:
                return
            if not choices:
                best = 0 if any_schedule else spent
                return
            for price, time in choices[0]:
                left = [
                    [choice for choice in times if choice[1] - time not in clashing[i, j]]
                    for j, times in enumerate(choices[1:], i + 1)
                ]
                place(i + 1, spent + price, left)

        place(0, 0, [times for _, times in flights])
        return None if best == math.inf else best
