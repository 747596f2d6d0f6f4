"""The best choices for each flight and departure, by trying them all against the rules as written."""

import math
from collections import defaultdict
from functools import cache, cached_property
from itertools import pairwise
from typing import NamedTuple

from tests.support.brute_trees import (
    EQUAL,
    SLACK,
    cross,
    in_area,
    legal_routes,
    on_levels,
    to_segment,
    track,
    written,
)
from tmadsl.ir import EdgeProfile


class Pick(NamedTuple):
    """What a flight does, in seconds. A departure's route is just its runway."""

    route: tuple
    profile: object
    start: int  # after any holding
    held: int = 0


def charged_nm(problem, route):
    areas = [(problem.airspace.area(name), factor) for name, factor in written(problem.options, "costs")]
    return problem.airspace.spacing_nm * sum(
        math.dist(*edge) * max((factor for area, factor in areas if in_area(area, edge)), default=1)
        for edge in pairwise(route)
    )


def price_per_nm(problem, flight):
    return (1 - problem.options.tree_weight) * (flight.burn if problem.options.minimize == "fuel" else 1)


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
        first, nm = len(points) - 2, spacing * math.dist(points[-2][0], points[-1][0])
        while first and nm < problem.options.final_approach - EQUAL:
            first, nm = first - 1, nm + spacing * math.dist(points[first - 1][0], points[first][0])
        return first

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
            least = min(least, to_segment(p, q))  # one sees the other move along a segment
    return spacing * least


class Schedules:
    """All times are in seconds. A passage is a flight's wake and its time at each node, in order.

    A departure's has one node.
    """

    def __init__(self, problem):
        self.problem, self.step = problem, problem.options.time_step
        self.movements, self._levels = (*problem.flights, *problem.departures), on_levels(problem)
        self._ways, self._clashes = [], defaultdict(dict)
        self.gap, self._way, self._offers = cache(self.gap), cache(self._way), cache(self._offers)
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

    def gap(self, leader, follower, leader_departs=False, follower_departs=False):
        table = self.problem.separation
        if leader_departs:
            table = table.departure_after_departure if follower_departs else table.arrival_after_departure
        elif follower_departs:
            table = table.departure_after_arrival
        return max(self.step, self.up(table.between(leader, follower)))

    def passage(self, flight, route, start, profile=None):
        times, exact = [0], 0
        for seconds in edge_times(self.problem, profile or flight.profile, route) if route[1:] else ():
            exact += seconds
            times.append(max(times[-1] + self.step, self.nearest(exact)))
        return flight.wake, {node: start + time for node, time in zip(route, times, strict=True)}

    @cached_property
    def fixed(self):
        """The passages that are carried over."""
        node = {runway.name: runway.node for runway in self.problem.airspace.runways}
        flights = [(f.wake, dict(zip(f.route, f.times, strict=True))) for f in self.problem.fixed]
        return flights + [(d.wake, {node[d.runway]: d.time}) for d in self.problem.fixed_departures]

    def clash(self, first, second, delay=0):
        """Whether two passages break a rule, if the second one is delayed."""
        (wake, at), (other_wake, other_at), options = first, second, self.problem.options
        departs = len(at) == 1, len(other_at) == 1
        ahead, behind = self.gap(wake, other_wake, *departs), self.gap(other_wake, wake, *departs[::-1])
        route, other_route = list(at), list(other_at)
        for node in at.keys() & other_at.keys():
            flying = at[node] - at[route[0]] + other_at[node] - other_at[other_route[0]]
            margin = departs.count(False) * options.entry_error + options.speed_error * flying - EQUAL
            if -behind - margin < other_at[node] + delay - at[node] < ahead + margin:
                return True
        if any(departs):
            return False
        for a, b in pairwise(at):
            for c, d in pairwise(other_at):
                enters, leaves = other_at[c] + delay, other_at[d] + delay
                if (a, b) == (c, d):
                    if not options.overtaking and (at[a] - enters) * (at[b] - leaves) < 0:
                        return True
                elif (
                    at[a] <= leaves
                    and enters <= at[b]
                    and ((a, b) == (d, c) or (not self._levels and cross((a, b), (c, d))))
                ):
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
        """Whether a flight meets a closure, or lands on the wrong runway or out of turn with a past one."""
        airspace, options, landed = self.problem.airspace, self.problem.options, dict(self.problem.landed)
        runway = list(at)[-1]
        lands = at[runway] + delay
        closed = any(
            airspace.runway_named(name).node == runway and start <= lands < end
            for name, start, end in written(options, "runway_closed")
        )
        if len(at) == 1:
            return closed
        return (
            closed
            or any(
                name == flight.id and airspace.runway_named(to).node != runway
                for name, to in written(options, "flight_to")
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
        planned, options = self.nearest(flight.time), self.problem.options
        window = options.window if hasattr(flight, "entry") else options.departure_window
        earliest = planned + window.earliest if flight.earliest is None else flight.earliest
        latest = planned + window.latest if flight.latest is None else flight.latest
        return range(self.up(earliest), -self.up(-latest) + 1, self.step)

    def holds(self):
        hold = self.problem.options.hold
        return sorted(
            {0, *(range(self.up(hold.shortest), -self.up(-hold.longest) + 1, self.step) if hold else ())}
        )

    def deviation(self, flight, pick):
        lates = [pick.start - pick.held - self.nearest(flight.time)]
        if pick.profile is not None and pick.profile != flight.profile:
            own, other = (
                self.passage(flight, pick.route, 0, each)[1] for each in (flight.profile, pick.profile)
            )
            lates.append(other[pick.route[-1]] - own[pick.route[-1]])
        return sum(max(late / 60 * flight.late_cost, -late / 60 * flight.early_cost) for late in lates)

    def price(self, flight, pick):
        """What a pick adds to the objective, beyond what the tree settles."""
        problem = self.problem
        nm = 4 * pick.held / 60 + (charged_nm(problem, pick.route) if problem.options.per_flight else 0)
        flying = price_per_nm(problem, flight) * nm if nm else 0
        return flying + problem.options.deviation_weight * self.deviation(flight, pick)

    def cheapest(self, tree, below=math.inf):
        """The least price under `below`, and a pick for each flight and departure; or else two Nones."""
        routes = self._legal_routes if self.problem.options.per_flight else {e: [r] for e, r in tree.items()}
        return self._best([(routes[f.entry], self.holds()) for f in self.problem.flights], self.price, below)

    def calmest(self, kept):
        """Likewise the least deviation, where `kept` has each flight's route and its seconds of holding."""
        return self._best([([route], [held]) for route, held in kept], self.deviation, math.inf)

    @cached_property
    def _legal_routes(self):
        return legal_routes(self.problem)

    def _way(self, number, route, profile):
        """Numbers a passage from time 0."""
        self._ways.append((self.movements[number], self.passage(self.movements[number], route, 0, profile)))
        return len(self._ways) - 1

    def _offers(self, number, route, holds, price):
        """For each profile and each start that closures and fixed flights allow, the cheapest pick."""
        flight, offers = self.movements[number], []
        if route[1:] and not edge_times(self.problem, flight.profile, route):
            return offers
        for profile in flight.profiles if route[1:] else [None]:
            if profile and not edge_times(self.problem, profile, route):
                continue
            way, picks = self._way(number, route, profile), defaultdict(list)
            for held in holds:
                for time in self.window(flight):
                    picks[time + held].append(Pick(route, profile, time + held, held))
            passage = self._ways[way][1]
            for start, alike in picks.items():
                if not (
                    self.barred(flight, passage[1], start)
                    or any(self.clash(f, passage, start) for f in self.fixed)
                ):
                    pick = min(alike, key=lambda pick: price(flight, pick))
                    offers.append((price(flight, pick), start, way, pick))
        return offers

    def _clash(self, way, other_way, delay):
        known = self._clashes[way, other_way]
        if delay not in known:
            (one, first), (other, second) = self._ways[way], self._ways[other_way]
            ends = (one, 0, max(first[1].values())), (other, delay, delay + max(second[1].values()))
            both_land = len(first[1]) > 1 and len(second[1]) > 1
            known[delay] = self.clash(first, second, delay) or (both_land and self.out_of_order(*ends))
        return known[delay]

    def _best(self, allowed, price, below):
        runways = (self.problem.airspace.runway_named(each.runway).node for each in self.problem.departures)
        allowed = [*allowed, *(([(node,)], [0]) for node in runways)]
        best, best_picks = below, None

        def place(placed, spent, offers):
            nonlocal best, best_picks
            if not all(offers) or (least := spent + sum(own[0][0] for own in offers)) >= best - SLACK:
                return
            if not offers:
                best, best_picks = spent, placed
                return
            for cost, start, way, pick in offers[0]:
                spare, left = best - SLACK - (least - offers[0][0][0] + cost), []
                if spare <= 0:
                    break
                for own in offers[1:]:
                    dearest = own[0][0] + spare
                    left.append(
                        [o for o in own if o[0] < dearest and not self._clash(way, o[2], o[1] - start)]
                    )
                    if not left[-1]:
                        break
                place((*placed, pick), spent + cost, left)

        place(
            (),
            0,
            [
                sorted(
                    offer for route in routes for offer in self._offers(number, route, tuple(holds), price)
                )
                for number, (routes, holds) in enumerate(allowed)
            ],
        )
        return (None, None) if best_picks is None else (best, best_picks)

    def least_cost(self, routes, any_schedule=False):
        """The least deviation on a tree without holding, or None if there is no schedule."""
        allowed = [([routes[flight.entry]], [0]) for flight in self.problem.flights]
        return self._best(allowed, _free if any_schedule else self.deviation, math.inf)[0]


def _free(_flight, _pick):
    return 0
