"""M1's variables, and what they mean. p is a route's number of edges; positions k count from 1."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import pairwise, product
from typing import NamedTuple

from tmadsl.airspace.choices import Choice
from tmadsl.airspace.descent import seconds_by_edge_count
from tmadsl.ir import Budget, DistanceProfile, Edge, EdgeProfile, Node, PeriodPlan, Problem, Route, SpecError
from tmadsl.ir.limits import MAX_M1_MOVES
from tmadsl.models.algebra import Floats, Ints, Sum
from tmadsl.models.draft import Draft, Owner, Passing, Routes, Stopped
from tmadsl.models.m1.positions import Move, Position, Positions, paces_in
from tmadsl.models.m1.walks import EntryWalks, Gauge, Step
from tmadsl.models.scenario import Arrival, ModelScenario
from tmadsl.models.variables import Variables, named


class Presence(NamedTuple):
    arrival: Arrival
    profile: int
    position: Position


class Traversal(NamedTuple):
    arrival: Arrival
    profile: int
    move: Move


class M1(Draft):
    def __init__(
        self, problems: Sequence[Problem], tight: bool, kept: Sequence[PeriodPlan], budget: Budget
    ) -> None:
        super().__init__(problems, tight, kept, budget)
        reachable = {b: self.space.reachable_edges(b) for b in self.polled(self.entries) if not kept}
        self.add_tree({owner: self._edges(owner, reachable) for owner in self.owners})
        self.limits = {owner: self.space.limits[self.entry_of(owner)] for owner in self.owners}
        self.lengths = {owner: self._lengths(owner) for owner in self.owners}
        self.nodes_of = {b: sorted({n for edge in edges for n in edge}) for b, edges in self.edges_of.items()}
        profiles = (profile for arrival in self.arrivals for profile in arrival.flight.profiles)
        self._by_distance = any(isinstance(profile, DistanceProfile) for profile in profiles)
        self.positions = self._positions()
        # The paper's S(a): the numbers of edges for which the flight has a profile.
        self.profiles = {
            a: sorted({key.position.whole.edges for key in self.entering(a)}) for a in self.arrivals
        }
        self.ranked = [owner for owner in self.owners if self._needs_ranks(owner)]
        self._add_routes()
        self._add_flights()
        self.add_take_offs()

    def _add_routes(self) -> None:
        self.f: Variables[tuple[ModelScenario, Edge]] = self.add(
            "f", named("scenario", "edge"), product(self.scenarios, self.x.labels), binary=False
        )
        taken = [(owner, edge) for owner, edges in self.edges_of.items() for edge in edges]
        self.x_ep = self.add("x_ep", lambda key: self.at(key[0], edge=key[1]), taken)
        self.ell: Variables[Owner] = self.add("ell", self.at, self.owners, binary=False)
        ranked = [(owner, node) for owner in self.ranked for node in self.nodes_of[owner]]
        self.rank = self.add("rank", lambda key: self.at(key[0], node=key[1]), ranked, binary=False)
        self.unflown = {
            owner: self._walks(owner, Gauge(), partial(self._check_moves, 0, 0))
            for owner, flights in self.owners.items()
            if not flights and self.limits[owner].closed_to_go
        }
        steps = [(owner, step) for owner, walks in self.unflown.items() for step in walks.steps()]
        self.w = self.add("w", self._of_w, steps, binary=False)

    def _add_flights(self) -> None:
        lengths = [(arrival, p) for arrival, own in self.profiles.items() for p in own]
        self.psi: Variables[tuple[Arrival, int]] = self.add("psi", named("flight", "edges"), lengths)
        self.phi: Variables[tuple[Arrival, int]] = self.add("phi", named("flight", "edges"), lengths)
        stays = (key for arrival in self.arrivals for key in self.stays(arrival))
        self.y = self.add("y", self._of_y, stays, lambda key: _steps(key.arrival, key.position))
        legs = (key for arrival in self.arrivals for key in self.legs(arrival))
        self.z = self.add("z", self._of_z, legs, lambda key: _steps(key.arrival, key.move.tail))

    def _needs_ranks(self, owner: Owner) -> bool:
        return not self.owners[owner] or any(len(set(via)) > 1 for via in self.limits[owner].via)

    def _edges(self, owner: Owner, reachable: Mapping[str, Sequence[Edge]]) -> list[Edge]:
        edges = reachable[self.entry_of(owner)] if self.kept is None else pairwise(self.kept[owner])
        barred = set(self.runways) - self.runways_of(owner)
        return [edge for edge in edges if edge[1] not in barred]

    def _lengths(self, owner: Owner) -> list[int]:
        lengths = range(1, self.max_edges + 1) if self.kept is None else [len(self.kept[owner]) - 1]
        by_edge = {a.flight.profile for a in self.owners[owner] if isinstance(a.flight.profile, EdgeProfile)}
        return [p for p in lengths if all(seconds_by_edge_count(profile, p) for profile in by_edge)]

    def _positions(self) -> dict[tuple[Arrival, int], Positions]:
        """By flight and profile. Alike flights share them, and they are counted as they are found."""
        alike: dict[object, list[tuple[Arrival, int]]] = {}
        for arrival in self.arrivals:
            owner, options = self.owner_of(arrival), arrival.scenario.problem.options
            shape = tuple(self.edges_of[owner]), tuple(self.lengths[owner]), arrival.flight.entry
            timing = options.time_step, options.wind, arrival.flight.profile
            for n in arrival.profiles:
                alike.setdefault((shape, timing, n and arrival.flight.profiles[n]), []).append((arrival, n))
        found: dict[tuple[Arrival, int], Positions] = {}
        nonzeros = 0
        for flights in alike.values():
            (arrival, n), per_move = (
                flights[0],
                (3 if self.tight else 8) * sum(len(a.window) for a, _ in flights),
            )
            s, check = arrival.scenario, partial(self._check_moves, nonzeros, per_move)
            profiles = [arrival.flight.profiles[n], *[arrival.flight.profile] * (n > 0)]
            paces = paces_in(s.problem.options.wind, profiles, s.problem.airspace)
            gauge = Gauge(self._by_distance, paces, s.problem.options if self.finals_matter else None)
            positions = Positions(
                self._walks(self.owner_of(arrival), gauge, check), profiles, s.timing, check
            )
            found |= dict.fromkeys(flights, positions)
            nonzeros += per_move * len(positions.moves)
        return found

    def _walks(self, owner: Owner, gauge: Gauge, check: Callable[[int], None]) -> EntryWalks:
        entry, edges = self.start_of(owner), self.edges_of[owner]
        return EntryWalks(self.graph, entry, edges, self.lengths[owner], self.limits[owner], gauge, check)

    def _check_moves(self, nonzeros: int, per_move: int, moves: int) -> None:
        if moves > MAX_M1_MOVES:
            raise SpecError.of(
                f"M1 is too large: a flight has over {MAX_M1_MOVES:,} positions, which is the limit",
                hint="lower max_edges or max_detour, solve it with presolve, or use `solve`",
            )
        if moves % 256 == 0:
            self.check_size(nonzeros + per_move * moves)
            if self.budget.spent:
                raise Stopped

    def _of_w(self, key: tuple[Owner, Step]) -> dict[str, object]:
        owner, step = key
        return self.at(owner, edge=step.edge, to_go=round(step.before.nm, 3))

    def _of_y(self, key: Presence) -> dict[str, object]:
        return self._of_flight(key.arrival, key.profile, key.position, node=key.position.node)

    def _of_z(self, key: Traversal) -> dict[str, object]:
        return self._of_flight(key.arrival, key.profile, key.move.tail, edge=key.move.edge)

    def _of_flight(self, arrival: Arrival, profile: int, at: Position, **place: object) -> dict[str, object]:
        nm = {"length": round(at.whole.nm, 3), "to_go": round(at.left.nm, 3)} if self._by_distance else {}
        along = {"edges": at.whole.edges, "position": at.number, **nm}
        return {"flight": arrival, **along, **place, **self.flown_as(arrival, profile)}

    def entering(self, arrival: Arrival, p: int | None = None) -> list[Presence]:
        """On a route of p edges, or of any."""
        every = (
            Presence(arrival, n, at) for n in arrival.profiles for at in self.positions[arrival, n].starts
        )
        return [key for key in every if p in (None, key.position.whole.edges)]

    def stays(self, arrival: Arrival) -> Iterator[Presence]:
        return (Presence(arrival, n, at) for n in arrival.profiles for at in self.positions[arrival, n].all)

    def legs(self, arrival: Arrival) -> Iterator[Traversal]:
        return (
            Traversal(arrival, n, move) for n in arrival.profiles for move in self.positions[arrival, n].moves
        )

    def ways(self, arrival: Arrival) -> list[tuple[int, range]]:
        return [(key.profile, self.y.labels[key]) for key in self.entering(arrival)]

    def uses(self, owner: Owner, edge: Edge) -> Sum:
        return self.taken(owner, [edge])

    def taken(self, owner: Owner, edges: Iterable[Edge]) -> Sum:
        return self.x_ep.total((owner, edge) for edge in edges)

    def start_of(self, owner: Owner) -> Node:
        return self.entries[self.entry_of(owner)]

    def flown_distance(self, s: ModelScenario) -> Iterator[tuple[range, float]]:
        """`f` counts flights, so it cannot carry their burns."""
        if not self.per_flight and s.problem.options.minimize == "distance":
            yield from ((self.f.labels[s, edge], self.charged_nm(s, edge)) for edge in self.x.labels)
            return
        for owner in s.arrivals if self.per_flight else self.entries:
            weight = self.weight_of(s, owner)
            for edge in self.edges_of[owner]:
                yield self.x_ep.labels[owner, edge], weight * self.charged_nm(s, edge)

    def time_added(self, arrival: Arrival) -> Iterator[tuple[range, int]]:
        for key in self.stays(arrival) if arrival.flight.other_profiles else ():
            if key.profile and not key.position.left.edges:
                yield self.y.labels[key], key.position.offsets[0] - key.position.offsets[1]

    def node_visits(self, s: ModelScenario) -> Iterator[tuple[Node, Arrival, int, range]]:
        for key in (key for arrival in s.arrivals for key in self.stays(arrival)):
            yield key.position.node, key.arrival, key.position.offsets[0], self.y.labels[key]

    def edge_visits(self, s: ModelScenario) -> Iterator[tuple[Edge, Passing, Arrival, int, range]]:
        for key in (key for arrival in s.arrivals for key in self.legs(arrival)):
            move = key.move
            enters, leaves = move.tail.offsets[0], move.head.offsets[0]
            yield move.edge, Passing(leaves - enters, move.final), key.arrival, enters, self.z.labels[key]

    def labels_outside(self, routes: Routes) -> list[int]:
        inside = {(owner, edge) for owner, route in routes.items() for edge in pairwise(route)}
        legs = (key for key in self.z.labels if (self.owner_of(key.arrival), key.move.edge) not in inside)
        return self.x_ep.labels_of(key for key in self.x_ep.labels if key not in inside) + self.z.labels_of(
            legs
        )

    def read_routes(self, values: Floats) -> dict[Owner, Route]:
        onward = {(owner, tail): head for owner, (tail, head) in self.x_ep.chosen(values)}
        routes = {owner: [self.start_of(owner)] for owner in self.owners}
        for owner, route in routes.items():
            while head := onward.pop((owner, route[-1]), None):
                route.append(head)
        return {owner: tuple(route) for owner, route in routes.items() if route[-1] in self.runways}

    def assign(self, values: Floats, routes: Routes, choices: Mapping[Arrival, Choice]) -> None:
        for owner, route in routes.items():
            self.ell.assign(values, owner, len(route) - 1)
            for rank, edge in enumerate(pairwise(route), 1):
                self.x_ep.assign(values, (owner, edge))
                self.rank.assign(values, (owner, edge[1]), rank)
            for step in self.unflown[owner].along(route) if owner in self.unflown else ():
                self.w.assign(values, (owner, step))
        for arrival, choice in choices.items():
            self._assign_flight(values, arrival, choice)

    def _assign_flight(self, values: Floats, arrival: Arrival, choice: Choice) -> None:
        length, index = len(choice.route) - 1, arrival.index(choice.start)
        values[self.f.labels_of((arrival.scenario, edge) for edge in pairwise(choice.route))] += 1
        for p in self.profiles[arrival]:
            self.psi.assign(values, (arrival, p), length != p)
            self.phi.assign(values, (arrival, p), length > p)
        n = arrival.flight.profiles.index(choice.profile)
        for move in self.positions[arrival, n].along(choice.route) if n in arrival.profiles else ():
            self.z.assign(values, Traversal(arrival, n, move), index=index)
            for end in (move.tail, move.head):
                self.y.assign(values, Presence(arrival, n, end), index=index)


def _steps(arrival: Arrival, position: Position) -> Ints:
    return arrival.steps + position.offsets[0]
