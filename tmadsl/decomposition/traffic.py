"""One scenario's flights, and the landing problem that all trees in a box have in common."""

from collections.abc import Iterable, Iterator, Mapping
from copy import copy
from functools import cache, reduce
from itertools import combinations, combinations_with_replacement, product
from operator import or_
from typing import NamedTuple

from tmadsl.airspace.choices import Choice, Schedule
from tmadsl.airspace.conflicts import Passage, barred_delays
from tmadsl.decomposition.choices import Box, Choices, Group, Offsets
from tmadsl.decomposition.landing.question import Barred, Landing, Pair, Question
from tmadsl.ir import Node, Route
from tmadsl.models.draft import Draft
from tmadsl.models.scenario import ModelScenario

FAR = 10**7


class Stream(NamedTuple):
    entry: int
    profile: int  # among its entry's
    wake: str


class Traffic:
    """Entries, flights and streams go by number. Steps count from `zero`."""

    def __init__(self, model: Draft, scenario: ModelScenario, choices: list[Choices]) -> None:
        self.scenario, self.choices, self._model = scenario, choices, model
        self.arrivals = scenario.arrivals
        self.zero = min(
            (scenario.timing.window(arrival.flight).start for arrival in self.arrivals), default=0
        )
        entries = {own.name: number for number, own in enumerate(choices)}
        own = [
            Stream(b := entries[f.entry], choices[b].profiles.index((scenario, f.profile)), f.wake)
            for f in scenario.problem.flights
        ]
        self.streams = sorted(set(own))
        self.stream_of = [self.streams.index(stream) for stream in own]
        self.flights_at = [[n for n, stream in enumerate(own) if stream.entry == b] for b in entries.values()]
        self.entries = [b for b, flights in enumerate(self.flights_at) if flights]
        self._on_one_route = copy(scenario.timing)  # what holds wherever that route lies
        self._on_one_route.rules = copy(scenario.timing.rules)
        self._on_one_route.rules.min_distance_nm = 0.0
        self.open_on, self._open_in_group = cache(self._open_on), cache(self._find_open_in_group)
        self.barred, self.pairs = cache(self._barred), cache(self._pairs)
        self._alone, self._between = cache(self._find_alone), cache(self._find_between)

    def question(self, box: Box) -> Question:
        """Every time that any of its trees leaves open, and only the conflicts that all have."""
        flights: dict[int, Landing] = {}
        barred: dict[Pair, frozenset[int]] = {}
        for b in self.entries:
            landings, within = self._alone(b, box[b])
            flights |= landings
            barred |= within
        for b, c in combinations(self.entries, 2):
            barred |= self._between(b, box[b], c, box[c])
        return Question(flights, barred, tuple(self._orders(box)))

    def schedule(self, routes: Mapping[str, Route], box: Box, landings: dict[int, int]) -> Schedule:
        choices = {}
        for number, flight in enumerate(self.scenario.problem.flights):
            start = self.zero + landings[number] - self.durations(number, box)[0]
            choices[flight.id] = Choice(routes[flight.entry], flight.profile, start)
        return Schedule(choices)

    def durations(self, flight: int, box: Box) -> list[int]:
        entry, profile, _ = self.streams[self.stream_of[flight]]
        return [self.choices[entry].groups[group].durations[profile] for group in box[entry]]

    def _pairs(self, b: int, c: int) -> list[Pair]:
        every = combinations_with_replacement(range(len(self.streams)), 2)
        return [(u, v) for u, v in every if (self.streams[u].entry, self.streams[v].entry) == (b, c)]

    def passage(self, stream: int, nodes: Route, offsets: Offsets) -> Passage:
        """Only a speed error makes it matter how long the flight has flown before these nodes."""
        flown = 0 if self.scenario.rules.margin_share else offsets[0]
        return Passage(self.streams[stream].wake, nodes, tuple(offset - flown for offset in offsets))

    def _barred(self, first: Passage, second: Passage) -> frozenset[int]:
        """From landing to landing, `min_distance` aside."""
        longer = second.offsets[-1] - first.offsets[-1]
        return frozenset(
            d + longer for delays in barred_delays(self._on_one_route, first, second) for d in delays
        )

    def _open_on(self, b: int, route: int) -> list[int]:
        """The landing steps of each of the entry's flights."""
        own, closed_times = self.choices[b], self.scenario.closed_times
        found = []
        for number in self.flights_at[b]:
            offsets = own.pace(route)[self.streams[self.stream_of[number]].profile]
            steps = closed_times.open_steps(self.arrivals[number].flight, own.routes[route], offsets)
            found.append(sum(1 << step - self.zero + offsets[-1] for step in steps))
        return found

    def varies(self, b: int) -> bool:
        """Whether routes of one group may leave different times open."""
        return any(self.scenario.closed_times.can_meet(self.arrivals[n].flight) for n in self.flights_at[b])

    def _find_open_in_group(self, b: int, group: int) -> list[int]:
        routes = self.choices[b].members[group][: None if self.varies(b) else 1].tolist()
        return _union(self.open_on(b, route) for route in self._model.polled(routes))

    def _find_alone(self, b: int, groups: range) -> tuple[dict[int, Landing], Barred]:
        own, timing, landings = self.choices[b], self.scenario.timing, {}
        runways = {own.groups[group].runway for group in groups}
        runway, minutes = b if len(runways) > 1 else runways.pop(), timing.step / 60
        for number, steps in zip(
            self.flights_at[b], _union(self._open_in_group(b, g) for g in groups), strict=True
        ):
            flight, stream = self.arrivals[number].flight, self.stream_of[number]
            durations = [own.groups[group].durations[self.streams[stream].profile] for group in groups]
            planned = timing.planned(flight) - self.zero
            targets = range(planned + min(durations), planned + max(durations) + 1)
            costs = flight.early_cost * minutes, flight.late_cost * minutes
            landings[number] = Landing(stream, b, runway, steps, targets, *costs)
        if len(groups) > 1:
            each = [self._alone(b, range(group, group + 1))[1] for group in groups]
            return landings, {pair: frozenset.intersection(*(one[pair] for one in each)) for pair in each[0]}
        return landings, self._within_group(b, groups[0])

    def _within_group(self, b: int, group: int) -> Barred:
        """Where its routes differ in pace, only the entry and the last edge count."""
        own = self.choices[b]
        members = own.members[group]
        return self.within_route(b, int(members[0]), len(set(own.pace_of[members].tolist())) == 1)

    def within_route(self, b: int, route: int, whole: bool = True) -> Barred:
        nodes, pace = self.choices[b].routes[route], self.choices[b].pace(route)
        if not whole:
            nodes, pace = (nodes[0], *nodes[-2:]), tuple((0, *offsets[-2:]) for offsets in pace)
        return {
            pair: self.barred(*(self.passage(u, nodes, pace[self.streams[u].profile]) for u in pair))
            for pair in self.pairs(b, b)
        }

    def _find_between(self, b: int, ours: range, c: int, theirs: range) -> Barred:
        """Flights to one runway share its one edge in."""
        ends = {
            u: self._ends(
                u, [self.choices[stream.entry].groups[g] for g in (ours if stream.entry == b else theirs)]
            )
            for u, stream in enumerate(self.streams)
            if stream.entry in (b, c)
        }
        return {
            (u, v): frozenset.intersection(*(self.barred(*both) for both in product(ends[u], ends[v])))
            for u, v in self.pairs(b, c)
        }

    def _ends(self, stream: int, groups: list[Group]) -> set[Passage]:
        """With the shortest flight time, as margins grow with it."""
        profile = self.streams[stream].profile
        shortest = min(group.durations[profile] for group in groups)
        return {
            self.passage(stream, shared_nodes(runway, 1), (max(shortest - last, 0), max(shortest, last)))
            for runway, last in {(group.runway[0], group.last_steps[profile]) for group in groups}
        }

    def _orders(self, box: Box) -> Iterator[tuple[int, int, int]]:
        numbers = {arrival.flight.id: number for number, arrival in enumerate(self.arrivals)}
        for order in self.scenario.rules.orders:
            first, second, longer = numbers[order.first], numbers[order.second], 0
            if order.at == "entry":
                together = self.arrivals[first].flight.entry == self.arrivals[second].flight.entry
                both = self.durations(first, box), self.durations(second, box)
                longer = min(b - a for a, b in (zip(*both, strict=True) if together else product(*both)))
            yield first, second, order.steps + longer


def shared_nodes(runway: Node, edges: int) -> Route:
    """Stand-ins, far off the map, for the nodes of the last edges to this runway."""
    return (*((runway[0] + FAR * depth, runway[1]) for depth in range(edges, 0, -1)), runway)


def _union(masks: Iterable[list[int]]) -> list[int]:
    return [reduce(or_, column) for column in zip(*masks, strict=True)]
