"""The best entry times on given routes, by trying them all against the rules as written."""

import math
from collections import defaultdict
from functools import cache
from itertools import combinations, pairwise

from tests.support.brute_trees import EQUAL, SLACK, cross, in_area, track, written
from tmadsl.ir import EdgeProfile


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


def least_distance(problem, at, other_at, delay=0):
    """In NM, between two flights with these times at their nodes, the second one delayed."""
    spacing, least = problem.airspace.spacing_nm, math.inf
    one, other = list(at.items()), [(node, time + delay) for node, time in other_at.items()]
    if one[-1][1] < other[0][1] or other[-1][1] < one[0][1]:
        return least

    def final_from(points):
        last = spacing * math.dist(points[-2][0], points[-1][0])
        return len(points) - 1 - max(1, math.ceil((problem.options.final_approach - EQUAL) / last))

    def place(leg, time):
        (a, start), (b, end) = leg
        return complex(*a) + (complex(*b) - complex(*a)) * (time - start) / (end - start)

    final, other_final, parted = final_from(one), final_from(other), one[-1][0] != other[-1][0]
    for i, leg in enumerate(pairwise(one)):
        for j, other_leg in enumerate(pairwise(other)):
            if other_leg[0][1] > leg[1][1] or leg[0][1] > other_leg[1][1]:
                continue
            if parted and i >= final and j >= other_final:
                continue
            both = max(leg[0][1], other_leg[0][1]), min(leg[1][1], other_leg[1][1])
            p, q = (place(leg, time) - place(other_leg, time) for time in both)
            # One sees the other move along a segment: the nearest point is an end, or the foot of the normal.
            least = min(least, abs(p), abs(q))
            if abs(q - p) > SLACK and 0 < (-p / (q - p)).real < 1:
                least = min(least, abs((p / (q - p)).imag) * abs(q - p))
    return spacing * least


class Schedules:
    """All times are in seconds. A passage is a flight's wake and its time at each node, in order."""

    def __init__(self, problem):
        self.problem, self.step = problem, problem.options.time_step
        self._choices, self._clashes = {}, defaultdict(dict)
        self.gap = cache(self.gap)
        airspace, options = problem.airspace, problem.options
        self._spaced = [(airspace.entry(name).node, seconds) for name, seconds in written(options, "spaced")]
        self._staggered = [
            ({airspace.runway_named(name).node for name in names}, seconds)
            for names, seconds in written(options, "staggered")
        ]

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
        (wake, at), (other_wake, other_at), options = first, second, self.problem.options
        ahead, behind = self.gap(wake, other_wake), self.gap(other_wake, wake)
        route, other_route = list(at), list(other_at)
        for node in at.keys() & other_at.keys():
            flying = at[node] - at[route[0]] + other_at[node] - other_at[other_route[0]]
            margin = 2 * options.entry_error + options.speed_error * flying - EQUAL
            if -behind - margin < other_at[node] + delay - at[node] < ahead + margin:
                return True
        for a, b in pairwise(at):
            for c, d in pairwise(other_at):
                enters, leaves = other_at[c] + delay, other_at[d] + delay
                if (a, b) == (c, d):
                    if not options.overtaking and (at[a] - enters) * (at[b] - leaves) < 0:
                        return True
                elif at[a] <= leaves and enters <= at[b] and cross((a, b), (c, d)):
                    return True
        entering, landing = (abs(other_at[other_route[k]] + delay - at[route[k]]) for k in (0, -1))
        runways = {route[-1], other_route[-1]}
        return (
            any(route[0] == other_route[0] == node and entering < s - EQUAL for node, s in self._spaced)
            or any(len(runways & nodes) == 2 and landing < s - EQUAL for nodes, s in self._staggered)
            or (
                options.min_distance > 0
                and least_distance(self.problem, at, other_at, delay) < options.min_distance - EQUAL
            )
        )

    def out_of_order(self, one, other):
        """Each is a flight with its entry time and its landing time."""
        options = self.problem.options
        return any(
            ((a.id, b.id) in written(options, "lands_before") and a_lands >= b_lands)
            or (
                a.entry == b.entry
                and (a.entry,) in written(options, "keeps_order")
                and a.time < b.time
                and a_enters > b_enters
            )
            for (a, a_enters, a_lands), (b, b_enters, b_lands) in ((one, other), (other, one))
        )

    def barred(self, flight, at, delay=0):
        """Whether a flight meets a closure, or lands out of turn with one that has landed."""
        airspace, options, landed = self.problem.airspace, self.problem.options, dict(self.problem.landed)
        runway = list(at)[-1]
        lands = at[runway] + delay
        return (
            any(
                airspace.runway_named(name).node == runway and start <= lands < end
                for name, start, end in written(options, "runway_closed")
            )
            or any(
                in_area(airspace.area(name), (a, b)) and at[a] + delay < end and at[b] + delay > start
                for name, start, end in written(options, "area_closed")
                for a, b in pairwise(at)
            )
            or any(
                (first == flight.id and lands >= landed.get(second, math.inf))
                or (second == flight.id and lands <= landed.get(first, -math.inf))
                for first, second in written(options, "lands_before")
            )
        )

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
                times = [t for t in self.window(flight) if not self.barred(flight, passage[1], t)]
                times = [t for t in times if not any(self.clash(f, passage, t) for f in fixed)]
            self._choices[flight.id, route] = passage, sorted((self.deviation(flight, t), t) for t in times)
        return self._choices[flight.id, route]

    def least_cost(self, routes, any_schedule=False):
        """None if there is no schedule."""
        return self.best(routes, any_schedule)[0]

    def best(self, routes, any_schedule=False):
        """The least cost, and each flight's entry time."""
        flights = self.problem.flights
        own = [routes[flight.entry] for flight in flights]
        offered = [self.choices(flight, route) for flight, route in zip(flights, own, strict=True)]
        known = {(i, j): self._clashes[i, j, own[i], own[j]] for i, j in combinations(range(len(own)), 2)}
        best, best_times = math.inf, None

        def clashes(i, j, delay):
            if delay not in known[i, j]:
                first, second = offered[i][0], offered[j][0]
                known[i, j][delay] = self.clash(first, second, delay) or self.out_of_order(
                    (flights[i], 0, first[1][own[i][-1]]), (flights[j], delay, delay + second[1][own[j][-1]])
                )
            return known[i, j][delay]

        def place(placed, spent, choices):
            nonlocal best, best_times
            if not all(choices) or spent + sum(times[0][0] for times in choices) >= best:
                return
            if not choices:
                best, best_times = 0 if any_schedule else spent, placed
                return
            i = len(placed)
            for price, time in choices[0]:
                left = []
                for j, times in enumerate(choices[1:], i + 1):
                    left.append([choice for choice in times if not clashes(i, j, choice[1] - time)])
                    if not left[-1]:
                        break
                place((*placed, time), spent + price, left)

        place((), 0, [times for _, times in offered])
        return (None, None) if best_times is None else (best, best_times)
