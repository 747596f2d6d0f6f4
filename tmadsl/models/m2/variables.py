"""M2's variables, and what they mean."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from itertools import pairwise

from tmadsl.ir import Budget, Edge, Node, Problem, Profile, Route
from tmadsl.models.algebra import Floats, Sum
from tmadsl.models.draft import Draft, Routes
from tmadsl.models.scenario import Scenario
from tmadsl.models.tracks import Arrival


class M2(Draft):
    def __init__(
        self,
        problems: Sequence[Problem],
        tight: bool,
        routes: Routes | None,
        budget: Budget,
        timed: bool = True,
    ) -> None:
        """Unless it is `timed`, it has only `x` and `rho`, and the deviation costs nothing."""
        super().__init__(problems, tight, routes is not None, budget)
        listed = self.space.listed if routes is None else routes
        self.routes = {entry: self._flyable(entry, listed[entry]) for entry in self.entries}
        nodes = {entry: sum(map(len, kept)) for entry, kept in self.routes.items()}
        self.check_size(sum(len(a.window) * nodes[a.flight.entry] for a in self.arrivals if timed))

        choices = [(entry, route) for entry, kept in self.routes.items() for route in kept]
        self.through: dict[tuple[str, Edge], list[tuple[str, Route]]] = defaultdict(list)  # the paper's ζ
        for choice in self.polled(choices):
            for edge in pairwise(choice[1]):
                self.through[choice[0], edge].append(choice)
        self.one_wake = len({arrival.flight.wake for arrival in self.arrivals}) == 1
        self._timed, fixed_times = timed, all(len(a.window) == 1 for a in self.arrivals)
        self.has_tau = timed and (tight or not self.one_wake or not fixed_times)
        trajectories = ((a, route) for a in self.arrivals for route in self.routes[a.flight.entry])

        self.add_tree({b: [edge for entry, edge in self.through if entry == b] for b in self.entries})
        self.rho = self.add("rho", "entry route", choices)
        self.tau = self.add(
            "tau", "flight route", trajectories if self.has_tau else (), lambda k: k[0].window
        )
        self._offsets = cache(self._offsets_on_routes)

    def _flyable(self, entry: str, routes: Sequence[Route]) -> list[Route]:
        """Whether a profile can fly a route depends on its number of edges alone."""
        profiles = {a.flight.profile: a.scenario.timing for a in self.arrivals_at[entry]}.items()
        samples = {len(route): route for route in routes}
        lengths = {n for n, route in samples.items() if all(t.offsets(p, route) for p, t in profiles)}
        return [route for route in dict.fromkeys(routes) if len(route) in lengths]

    def _offsets_on_routes(self, s: Scenario, entry: str, profile: Profile) -> list[tuple[int, ...]]:
        return [s.timing.offsets(profile, route) or () for route in self.polled(self.routes[entry])]

    def _trajectories(self, s: Scenario) -> Iterator[tuple[Arrival, Route, tuple[int, ...], range]]:
        for arrival in s.arrivals:
            entry = arrival.flight.entry
            offsets = self._offsets(s, entry, arrival.flight.profile)
            for trajectory in zip(self.routes[entry], offsets, self.starts(arrival), strict=True):
                yield arrival, *trajectory

    def starts(self, arrival: Arrival) -> list[range]:
        entry = arrival.flight.entry
        if self.has_tau:
            return [self.tau.labels[arrival, route] for route in self.routes[entry]]
        return [self.rho.labels[entry, route] for route in self.routes[entry] if self._timed]

    def uses(self, entry: str, edge: Edge) -> Sum:
        return self.rho.total(self.through.get((entry, edge), ()))

    def flown_distance(self, s: Scenario) -> Iterator[tuple[int, float]]:
        lengths = {edge: self.factored_length(s, edge) for edge in self.x.labels}
        for (entry, route), (label,) in self.polled(self.rho.labels.items()):
            yield label, len(s.arrivals_at[entry]) * math.fsum(lengths[edge] for edge in pairwise(route))

    def node_visits(self, s: Scenario) -> Iterator[tuple[Node, Arrival, int, range]]:
        for arrival, route, offsets, labels in self._trajectories(s):
            for node, offset in zip(route, offsets, strict=True):
                yield node, arrival, offset, labels

    def edge_visits(self, s: Scenario) -> Iterator[tuple[Edge, int, Arrival, int, range]]:
        for arrival, route, offsets, labels in self._trajectories(s):
            for edge, (enters, leaves) in zip(pairwise(route), pairwise(offsets), strict=True):
                yield edge, leaves - enters, arrival, enters, labels

    def route_labels(self) -> list[int]:
        return self.rho.labels_of(self.rho.labels)

    def labels_outside(self, routes: Routes) -> list[int]:
        inside = {route for kept in routes.values() for route in kept}
        rho = self.rho.labels_of(key for key in self.rho.labels if key[1] not in inside)
        return rho + self.tau.labels_of(key for key in self.tau.labels if key[1] not in inside)

    def read_routes(self, values: Floats) -> dict[str, Route]:
        return dict(self.rho.chosen(values))

    def assign(self, values: Floats, routes: Mapping[str, Route], delays: Mapping[Arrival, int]) -> None:
        for choice in routes.items():
            self.rho.assign(values, choice)
        for arrival, delay in delays.items():
            self.tau.assign(values, (arrival, routes[arrival.flight.entry]), index=delay)
