"""An entry's shortest route, in edges or in NM, without trying routes one by one."""

import math
from collections import Counter
from heapq import heappop, heappush

from tmadsl.geometry.walks import State, Walks
from tmadsl.ir import Node, Route
from tmadsl.rules.primitives import SLACK, RouteLimits


class ShortestRoute:
    def __init__(self, walks: Walks, limits: RouteLimits, max_edges: int, in_nm: bool) -> None:
        self._walks, self._max_edges, self._in_nm = walks, max_edges, in_nm
        self._shortest, self._longest = limits.shortest_nm - SLACK, limits.longest_nm + SLACK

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
        return round(least_nm, 9) if self._in_nm else least_edges
