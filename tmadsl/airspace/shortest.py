"""An entry's shortest route, in edges or in NM, without trying routes one by one."""

import math
from bisect import bisect_left
from collections import Counter
from functools import cached_property
from heapq import heappop, heappush

from tmadsl.airspace.walks import State, Walks
from tmadsl.ir import Node, Route, SpecError
from tmadsl.rules.primitives import SLACK, RouteLimits

MOST_EFFORT = 500_000  # states, over all searches for one route


class ShortestRoute:
    def __init__(self, walks: Walks, limits: RouteLimits, max_edges: int, in_nm: bool) -> None:
        self._walks, self._max_edges, self._in_nm = walks, max_edges, in_nm
        self._shortest, self._longest = limits.shortest_nm - SLACK, limits.longest_nm + SLACK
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
        queue: list[tuple[float, int, Route, float, State]] = []
        seen: dict[tuple[State, frozenset[Node], float], list[tuple[int, float]]] = {}

        def offer(walk: Route, nm: float, states: list[State]) -> None:
            for state in states:
                node = state.edge[1]
                if (node in once or not repeats) and node in walk:
                    continue
                if (least := self._least(len(walk) - 1, nm, state)) < math.inf:
                    heappush(queue, (least, -len(walk), (*walk, node), nm + walks.nm(state), state))

        offer((walks.entry,), 0.0, walks.first)
        while queue:
            least, _, walk, nm, state = heappop(queue)
            if walks.lands(state):
                return least, walk
            # Walks that are still too short are told apart by length: the longer may be the better.
            key = state, once.intersection(walk), round(nm, 6) if nm < self._shortest else math.inf
            used = self._use(len(walk), nm)
            if not any(a <= used[0] and b <= used[1] for a, b in seen.setdefault(key, [])):
                self._spend_effort()
                seen[key].append(used)
                offer(walk, nm, walks.after(state))
        return None

    def _use(self, edges: int, nm: float) -> tuple[int, float]:
        return edges, round(nm, 9) if self._in_nm or self._longest < math.inf else 0.0

    def _least(self, edges: int, nm: float, state: State) -> float:
        """A bound on the whole walk that goes on by this state; infinite if none is within the limits."""
        walks = self._walks
        least_edges = edges + walks.edges_to_go(state)
        least_edges = max(least_edges, edges + math.ceil((self._shortest - nm) / walks.edge_nm[1]))
        measured = self._in_nm or self._longest < math.inf
        least_nm = max(nm + walks.nm_to_go(state), self._shortest) if measured else 0.0
        too_short = walks.lands(state) and nm + walks.nm(state) < self._shortest
        if too_short or least_edges > self._max_edges or least_nm > self._longest:
            return math.inf
        if not self._in_nm:
            return least_edges
        return (
            self._attainable(edges, nm, least_edges, least_nm) if nm < self._shortest else round(least_nm, 9)
        )

    def _attainable(self, edges: int, nm: float, least_edges: float, least_nm: float) -> float:
        """The least length from `least_nm` up that whole edges make; else all too short walks would tie."""
        straight_nm, diagonal_nm = self._walks.edge_nm
        diagonals = round((nm - edges * straight_nm) / (diagonal_nm - straight_nm))
        for place in range(bisect_left(self._lengths, (least_nm - 1e-8,)), len(self._lengths)):
            length, straight, diagonal = self._lengths[place]
            if straight >= edges - diagonals and diagonal >= diagonals and straight + diagonal >= least_edges:
                return length
        return math.inf

    @cached_property
    def _lengths(self) -> list[tuple[float, int, int]]:
        """With their straight and diagonal edges. Only a straight one changes whether x + y is even."""
        (straight_nm, diagonal_nm), most = self._walks.edge_nm, self._max_edges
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
                "give it fewer fixes or a looser length, or widen the grid's spacing",
            )
