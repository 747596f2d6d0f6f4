"""M2's variables, and what they mean."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from itertools import pairwise, repeat

from tmadsl.airspace.choices import Choice
from tmadsl.airspace.finals import finals_of
from tmadsl.ir import Budget, Edge, Node, PeriodPlan, Problem, Profile, Route
from tmadsl.models.algebra import Floats, Sum
from tmadsl.models.draft import Draft, Owner, Passing, Routes
from tmadsl.models.scenario import Arrival, ModelScenario
from tmadsl.models.variables import Variables, named

Trajectory = tuple[Arrival, Route, int]  # with the number of its profile


class M2(Draft):
    def __init__(
        self,
        problems: Sequence[Problem],
        tight: bool,
        kept: Sequence[PeriodPlan],
        budget: Budget,
        timed: bool = True,
    ) -> None:
        """Unless it is `timed`, its arrivals have no variables, and their deviation costs nothing."""
        super().__init__(problems, tight, kept, budget)
        self._offsets, self._timed = cache(self._offsets_on), timed
        self.routes = {owner: self._flyable(owner) for owner in self.polled(self.owners)}
        nodes = {owner: sum(map(len, routes)) for owner, routes in self.routes.items()}
        sizes = (len(a.window) * len(a.profiles) * nodes[self.owner_of(a)] for a in self.arrivals)
        self.check_size(sum(sizes) if timed else 0)

        of_entries = [(b, route) for b, own in self.routes.items() for route in own if not self.per_flight]
        self.through: dict[tuple[Owner, Edge], list[tuple[Owner, Route]]] = defaultdict(list)  # the paper's ζ
        for choice in self.polled(of_entries):
            for edge in pairwise(choice[1]):
                self.through[choice[0], edge].append(choice)
        self.one_wake = len({arrival.flight.wake for arrival in self.arrivals}) == 1
        no_choice = not (self.per_flight or self.has_speeds) and all(
            len(a.window) == 1 for a in self.arrivals
        )
        self.has_tau = timed and (tight or not self.one_wake or not no_choice)
        self.trajectories = {a: self._trajectories(a) if timed else [] for a in self.arrivals}

        self.add_tree({b: [edge for entry, edge in self.through if entry == b] for b in self.entries})
        self.rho: Variables[tuple[Owner, Route]] = self.add("rho", named("entry", "route"), of_entries)
        every = (key for keys in self.trajectories.values() for key in keys if self.has_tau)
        self.tau = self.add("tau", self._of_tau, every, lambda key: key[0].steps)
        self.add_take_offs()

    def _flyable(self, owner: Owner) -> list[Route]:
        """Whether a profile can fly a route depends on its number of edges alone."""
        routes, runways = self._offered(owner), self.runways_of(owner)
        profiles = {a.flight.profile: a.scenario.timing for a in self.owners[owner]}.items()
        samples = {len(route): route for route in routes}
        lengths = {n for n, route in samples.items() if all(t.offsets(p, route) for p, t in profiles)}
        return [route for route in routes if len(route) in lengths and route[-1] in runways]

    def _offered(self, owner: Owner) -> Sequence[Route]:
        if self.kept is not None:
            return [self.kept[owner]]
        return self.space.listed[owner] if isinstance(owner, str) else self.space.choices(owner.flight.entry)

    def _trajectories(self, arrival: Arrival) -> list[Trajectory]:
        every = (
            (arrival, route, n) for route in self.routes[self.owner_of(arrival)] for n in arrival.profiles
        )
        return [key for key in self.polled(every) if not key[2] or self.offsets(key)]

    def _of_tau(self, key: Trajectory) -> dict[str, object]:
        return {"flight": key[0], "route": key[1], **self.flown_as(key[0], key[2])}

    def offsets(self, key: Trajectory) -> tuple[int, ...]:
        arrival, route, profile = key
        return self._offsets(arrival.scenario, arrival.flight.profiles[profile], route)

    @staticmethod
    def _offsets_on(s: ModelScenario, profile: Profile, route: Route) -> tuple[int, ...]:
        return s.timing.offsets(profile, route) or ()

    def _labels(self, key: Trajectory) -> range:
        return self.tau.labels[key] if self.has_tau else self.rho.labels[key[0].flight.entry, key[1]]

    def ways(self, arrival: Arrival) -> list[tuple[int, range]]:
        return [(key[2], self._labels(key)) for key in self.trajectories[arrival]]

    def uses(self, owner: Owner, edge: Edge) -> Sum:
        return self.rho.total(self.through.get((owner, edge), ()))

    def flown_distance(self, s: ModelScenario) -> Iterator[tuple[range, float]]:
        on_edge = cache(lambda edge: self.charged_nm(s, edge))
        weights = {
            owner: self.weight_of(s, owner) for owner in (s.arrivals if self.per_flight else self.entries)
        }
        flown = (key for a in s.arrivals for key in self.trajectories[a] if self.per_flight)
        for owner, route, labels in self.polled(
            [(key[0], key[1], self.tau.labels[key]) for key in flown]
            or [(*key, labels) for key, labels in self.rho.labels.items()]
        ):
            yield labels, weights[owner] * math.fsum(map(on_edge, pairwise(route)))

    def time_added(self, arrival: Arrival) -> Iterator[tuple[range, int]]:
        for key in self.trajectories[arrival] if arrival.flight.other_profiles else ():
            yield self.tau.labels[key], self.offsets(key)[-1] - self.offsets((arrival, key[1], 0))[-1]

    def node_visits(self, s: ModelScenario) -> Iterator[tuple[Node, Arrival, int, range]]:
        for key in (key for arrival in s.arrivals for key in self.trajectories[arrival]):
            labels = self._labels(key)
            for node, offset in zip(key[1], self.offsets(key), strict=True):
                yield node, key[0], offset, labels

    def edge_visits(self, s: ModelScenario) -> Iterator[tuple[Edge, Passing, Arrival, int, range]]:
        for key in (key for arrival in s.arrivals for key in self.trajectories[arrival]):
            arrival, route, labels = key[0], key[1], self._labels(key)
            finals = finals_of(s.problem, route) if self.finals_matter else repeat(None)
            for edge, times, final in zip(pairwise(route), pairwise(self.offsets(key)), finals, strict=False):
                yield edge, Passing(times[1] - times[0], final), arrival, times[0], labels

    def labels_outside(self, routes: Routes) -> list[int]:
        rho = self.rho.labels_of(key for key in self.rho.labels if key[1] != routes[key[0]])
        return rho + self.tau.labels_of(k for k in self.tau.labels if k[1] != routes[self.owner_of(k[0])])

    def read_routes(self, values: Floats) -> dict[Owner, Route]:
        if self.per_flight:
            return {arrival: route for arrival, route, _ in self.tau.chosen(values)}
        return dict(self.rho.chosen(values))

    def assign(self, values: Floats, routes: Routes, choices: Mapping[Arrival, Choice]) -> None:
        for key in routes.items():
            self.rho.assign(values, key)
        for arrival, choice in choices.items():
            trajectory = arrival, choice.route, arrival.flight.profiles.index(choice.profile)
            self.tau.assign(values, trajectory, index=arrival.index(choice.start))
