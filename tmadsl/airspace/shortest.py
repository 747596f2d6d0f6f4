"""An entry's shortest route, in edges or in NM, without trying routes one by one."""

import math
from bisect import bisect_left
from collections import Counter
from functools import cached_property
from heapq import heappop, heappush

from tmadsl.airspace.to_go import Barred, ToGo
from tmadsl.airspace.walks import State, Walks
from tmadsl.ir import Node, Route, SpecError
from tmadsl.rules.primitives import SLACK, RouteLimits

MOST_EFFORT = 500_000  # states, over all searches for one route


class ShortestRoute:
    def __init__(self, walks: Walks, limits: RouteLimits, max_edges: int, in_nm: bool) -> None:
        self._walks, self._max_edges, self._in_nm = walks, max_edges, in_nm
        self._to_go, self._longest = ToGo(walks, limits), limits.longest_nm + SLACK
        self._runways, self._effort = limits.runways, 0

    def find(self) -> Route | None:
        """Only nodes that a shortest walk repeats are kept from repeating.

        Trying routes one by one would never end where a long way leads to a spot that must be passed twice.
        """
        once: frozenset[Node] = frozenset()
        while found := self._search(once, repeats=True):
            least, walk = found
            repeated = {node for node, visits in Counter(walk).items() if visits > 1}
            if not repeated:
                return walk
            # Walks that loop often tie with routes, one of which a greedy search then finds.
            if (greedy := self._search(once, repeats=False)) and greedy[0] <= least:
                return greedy[1]
            once |= repeated
        return None

    def _search(self, once: frozenset[Node], repeats: bool) -> tuple[float, Route] | None:
        """A* for a walk that repeats none of `once`. Without `repeats` it is a route, maybe not the best."""
        walks = self._walks
        queue: list[tuple[float, int, Route, float, State, Barred]] = []
        seen: dict[tuple[State, frozenset[Node], Barred], list[tuple[int, float]]] = {}

        def offer(walk: Route, nm: float, barred: Barred, states: list[State]) -> None:
            for state in states:
                node = state.edge[1]
                if (node in once or not repeats) and node in walk:
                    continue
                then = self._to_go.after(barred, state)
                if (least := self._least(len(walk), nm + walks.nm(state), state, then)) < math.inf:
                    heappush(queue, (least, -len(walk), (*walk, node), nm + walks.nm(state), state, then))

        offer((walks.entry,), 0.0, self._to_go.at_entry, walks.first)
        while queue:
            least, _, walk, nm, state, barred = heappop(queue)
            if walks.lands(state):
                return least, walk
            # A walk gives way only to one that rules out the same distances to go, or none.
            visited, used = once.intersection(walk), self._use(len(walk), nm)
            alike = seen.setdefault(
                (state, visited, tuple((r, round(a, 6), round(b, 6)) for r, a, b in barred)), []
            )
            rivals = [*alike, *seen.get((state, visited, ()), ())] if barred else alike
            if not any(a <= used[0] and b <= used[1] for a, b in rivals):
                self._spend_effort()
                alike.append(used)
                offer(walk, nm, barred, walks.after(state))
        return None

    def _use(self, edges: int, nm: float) -> tuple[int, float]:
        return edges, round(nm, 9) if self._in_nm or self._longest < math.inf else 0.0

    def _least(self, edges: int, nm: float, state: State, barred: Barred) -> float:
        """A bound on the whole walk that has come this far; infinite if none is within the limits."""
        walks = self._walks
        measured = barred or self._in_nm or self._longest < math.inf
        to_go = self._to_go.least(barred, state) if measured else 0.0
        if to_go == math.inf or nm + to_go > self._longest:
            return math.inf
        least_edges = edges + max(
            walks.edges_to_go(state) - 1, math.ceil(to_go / walks.graph.longest_edge_nm - 1e-9)
        )
        if least_edges > self._max_edges:
            return math.inf
        if not self._in_nm:
            return least_edges
        if barred and not walks.graph.airspace.is_network:
            return self._attainable(edges, nm, least_edges, nm + to_go)
        return round(nm + to_go, 9)

    def _attainable(self, edges: int, nm: float, least_edges: float, least_nm: float) -> float:
        """The least length from `least_nm` up that a grid's edges make; else all short walks would tie."""
        straight_nm, diagonal_nm = self._edge_nm
        diagonals = round((nm - edges * straight_nm) / (diagonal_nm - straight_nm))
        for place in range(bisect_left(self._lengths, (least_nm - 1e-7,)), len(self._lengths)):
            length, straight, diagonal = self._lengths[place]
            if straight >= edges - diagonals and diagonal >= diagonals and straight + diagonal >= least_edges:
                return length
        return math.inf

    @cached_property
    def _edge_nm(self) -> tuple[float, float]:
        spacing = self._walks.graph.airspace.spacing_nm
        return spacing, spacing * math.sqrt(2)

    @cached_property
    def _lengths(self) -> list[tuple[float, int, int]]:
        """With their straight and diagonal edges. Only a straight one changes whether x + y is even."""
        (straight_nm, diagonal_nm), most = self._edge_nm, self._max_edges
        parities = {(sum(self._walks.entry) + sum(runway)) % 2 for runway in self._runways}
        counts = ((a, b) for a in range(most + 1) if a % 2 in parities for b in range(most + 1 - a))
        return sorted((round(a * straight_nm + b * diagonal_nm, 9), a, b) for a, b in counts)

    def _spend_effort(self) -> None:
        self._effort += 1
        if self._effort > MOST_EFFORT:
            entry = next(e for e in self._walks.graph.airspace.entries if e.node == self._walks.entry)
            raise SpecError.of(
                f'the rules on the route of "{entry.name}" leave too many ways to try for its shortest',
                entry.location,
                "give it fewer fixes or a looser length, or offer fewer ways: a wider spacing, or fewer legs",
            )
