"""M1's variables, and what they mean. A profile goes by p, its number of edges; positions k count from 1."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, pairwise, product

from tmadsl.ir import Budget, Edge, EdgeProfile, Node, Problem, Route
from tmadsl.models.algebra import Floats, Sum
from tmadsl.models.draft import Draft, Routes
from tmadsl.models.m1.reach import Reach
from tmadsl.models.scenario import Scenario
from tmadsl.models.tracks import Arrival

Presence = tuple[Arrival, int, int, Node]  # the flight, p, k and its k-th node
Leg = tuple[Arrival, int, int, Edge]  # likewise, with the edge that leaves that node
Legs = dict[str, dict[int, list[tuple[int, Edge]]]]  # each k with its edge, by entry and p


class M1(Draft):
    def __init__(
        self, problems: Sequence[Problem], tight: bool, routes: Routes | None, budget: Budget
    ) -> None:
        super().__init__(problems, tight, routes is not None, budget)
        self.add_tree({entry: self._edges(entry, routes) for entry in self.polled(self.entries)})
        self.lengths = {entry: self._lengths(entry, routes) for entry in self.entries}
        legs = self._legs()
        self.profiles = {a: list(legs[a.flight.entry]) for a in self.arrivals}  # the paper's S(a)
        self._offsets = {
            (a, p): self._offsets_of(a, p) for a, lengths in self.profiles.items() for p in lengths
        }
        self.ranked_entries = [entry for entry in self.entries if self._needs_ranks(entry)]
        self.nodes_of = {b: sorted({n for edge in edges for n in edge}) for b, edges in self.edges_of.items()}

        self.f = self.add("f", "scenario edge", product(self.scenarios, self.x.labels), binary=False)
        self.x_ep = self.add("x_ep", "entry edge", ((b, e) for b in self.entries for e in self.edges_of[b]))
        self.ell = self.add("ell", "entry", self.entries, binary=False)
        ranked = ((entry, node) for entry in self.ranked_entries for node in self.nodes_of[entry])
        self.rank = self.add("rank", "entry node", ranked, binary=False)
        self.psi = self.add("psi", "flight edges", self._offsets)
        self.phi = self.add("phi", "flight edges", self._offsets)
        self._moves = {s: self._moves_of(s, legs) for s in self.scenarios}
        self._stays = {s: self._stays_of(moves) for s, moves in self._moves.items()}
        self.y = self.add("y", "flight edges position node", chain(*self._stays.values()), self._steps)
        self.z = self.add("z", "flight edges position edge", chain(*self._moves.values()), self._steps)

    def _needs_ranks(self, entry: str) -> bool:
        return not self.arrivals_at[entry] or any(len(set(via)) > 1 for via in self.space.limits[entry].via)

    def _moves_of(self, s: Scenario, legs: Legs) -> list[Leg]:
        ways = ((a, p) for a in s.arrivals for p in self.profiles[a])
        return [(a, p, k, edge) for a, p in self.polled(ways) for k, edge in legs[a.flight.entry][p]]

    def _stays_of(self, moves: list[Leg]) -> list[Presence]:
        ends = ((a, p, k + end, edge[end]) for a, p, k, edge in self.polled(moves) for end in (0, 1))
        return list(dict.fromkeys(ends))

    def _edges(self, entry: str, routes: Routes | None) -> set[Edge]:
        if routes is None:
            return set(self.space.reachable_edges(entry))
        return {edge for route in routes[entry] for edge in pairwise(route)}

    def _lengths(self, entry: str, routes: Routes | None) -> list[int]:
        lengths = range(1, self.max_edges + 1) if routes is None else {len(r) - 1 for r in routes[entry]}
        return [p for p in sorted(lengths) if all(self._offsets_of(a, p) for a in self.arrivals_at[entry])]

    def _offsets_of(self, arrival: Arrival, p: int) -> tuple[int, ...]:
        profile, timing = arrival.flight.profile, arrival.scenario.timing
        return (isinstance(profile, EdgeProfile) and timing.offsets_by_edge_count(profile, p)) or ()

    def _legs(self) -> Legs:
        """They are counted before they are listed."""
        busy = [entry for entry, arrivals in self.arrivals_at.items() if arrivals]
        reach = {b: Reach(self.graph, self.entries[b], self.edges_of[b], self.max_edges) for b in busy}
        count = {b: sum(map(reach[b].count, self.lengths[b])) for b in busy}
        nonzeros_per_z = 3 if self.tight else 8
        self.check_size(nonzeros_per_z * sum(len(a.window) * count[a.flight.entry] for a in self.arrivals))
        return {b: {p: legs for p in self.lengths[b] if (legs := reach[b].legs(p))} for b in busy}

    def _steps(self, key: Presence | Leg) -> range:
        arrival, p, k, _ = key
        return arrival.after(self._offsets[arrival, p][k - 1])

    def start(self, arrival: Arrival, p: int) -> Presence:
        return arrival, p, 1, self.entries[arrival.flight.entry]

    def starts(self, arrival: Arrival) -> list[range]:
        return [self.y.labels[self.start(arrival, p)] for p in self.profiles[arrival]]

    def uses(self, entry: str, edge: Edge) -> Sum:
        return self.x_ep.total([(entry, edge)])

    def flown_distance(self, s: Scenario) -> Iterator[tuple[int, float]]:
        return ((self.f.labels[s, edge].start, self.factored_length(s, edge)) for edge in self.x.labels)

    def node_visits(self, s: Scenario) -> Iterator[tuple[Node, Arrival, int, range]]:
        for stay in self._stays[s]:
            arrival, p, k, node = stay
            yield node, arrival, self._offsets[arrival, p][k - 1], self.y.labels[stay]

    def edge_visits(self, s: Scenario) -> Iterator[tuple[Edge, int, Arrival, int, range]]:
        for move in self._moves[s]:
            arrival, p, k, edge = move
            enters, leaves = self._offsets[arrival, p][k - 1 : k + 1]
            yield edge, leaves - enters, arrival, enters, self.z.labels[move]

    def route_labels(self) -> list[int]:
        return self.x_ep.labels_of(self.x_ep.labels)

    def labels_outside(self, routes: Routes) -> list[int]:
        inside = {(entry, edge) for entry in self.entries for edge in self._edges(entry, routes)}
        x_ep = self.x_ep.labels_of(key for key in self.x_ep.labels if key not in inside)
        return x_ep + self.z.labels_of(k for k in self.z.labels if (k[0].flight.entry, k[3]) not in inside)

    def read_routes(self, values: Floats) -> dict[str, Route]:
        onward = {(entry, tail): head for entry, (tail, head) in self.x_ep.chosen(values)}
        routes = {entry: [node] for entry, node in self.entries.items()}
        for entry, route in routes.items():
            while head := onward.pop((entry, route[-1]), None):
                route.append(head)
        return {entry: tuple(route) for entry, route in routes.items() if route[-1] in self.runways}

    def assign(self, values: Floats, routes: Mapping[str, Route], delays: Mapping[Arrival, int]) -> None:
        flown = Counter((a.scenario, edge) for a in delays for edge in pairwise(routes[a.flight.entry]))
        for key, flights in flown.items():
            self.f.assign(values, key, flights)
        for entry, route in routes.items():
            self.ell.assign(values, entry, len(route) - 1)
            for rank, edge in enumerate(pairwise(route), 1):
                self.x_ep.assign(values, (entry, edge))
                self.rank.assign(values, (entry, edge[1]), rank)
        for arrival, delay in delays.items():
            self._assign_flight(values, arrival, routes[arrival.flight.entry], delay)

    def _assign_flight(self, values: Floats, arrival: Arrival, route: Route, delay: int) -> None:
        length = len(route) - 1
        for p in self.profiles[arrival]:
            self.psi.assign(values, (arrival, p), length != p)
            self.phi.assign(values, (arrival, p), length > p)
        for k, node in enumerate(route, 1):
            self.y.assign(values, (arrival, length, k, node), index=delay)
        for k, edge in enumerate(pairwise(route), 1):
            self.z.assign(values, (arrival, length, k, edge), index=delay)
