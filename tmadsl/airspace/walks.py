"""One entry's route limits, as an automaton over edges. A *walk* obeys it, but may repeat a node."""

import math
from collections import defaultdict
from functools import cached_property, lru_cache
from heapq import heappop, heappush
from typing import NamedTuple

from tmadsl.airspace.graph import Graph
from tmadsl.ir import Edge, Node
from tmadsl.rules.primitives import SLACK, RouteLimits


class State(NamedTuple):
    """After an edge."""

    edge: Edge
    run: float  # NM since the last turn, counted as far as matters
    has_turned: bool  # where that matters
    passed: tuple[int, ...]  # how many nodes of each `via`


class Walks:
    def __init__(self, graph: Graph, entry: Node, limits: RouteLimits) -> None:
        self.graph, self.entry, self._limits = graph, entry, limits
        self._last_run_nm, self._leg_nm = limits.last_run_nm - SLACK, limits.leg_nm - SLACK
        self._longest_run = max(limits.last_run_nm, limits.leg_nm)
        self._legs_matter = self._leg_nm > graph.shortest_edge_nm
        self._onward: dict[State, list[State]] = {}

    @cached_property
    def first(self) -> list[State]:
        passed = self._passing((0,) * len(self._limits.via), self.entry)
        states = [
            State(edge, self._run(0.0, edge), False, self._passing(passed, edge[1]))
            for edge in self.graph.edges_out.get(self.entry, ())
            if self.graph.may_start(self._limits.heading, edge)
        ]
        return list(filter(self._is_open, states))

    def after(self, state: State) -> list[State]:
        if state not in self._onward:
            may_turn, onward = not state.has_turned or state.run >= self._leg_nm, []
            for edge in self.graph.successors[state.edge]:
                passed = self._passing(state.passed, edge[1])
                if self.graph.in_line(state.edge, edge):
                    onward.append(State(edge, self._run(state.run, edge), state.has_turned, passed))
                elif may_turn:
                    onward.append(State(edge, self._run(0.0, edge), self._legs_matter, passed))
            self._onward[state] = list(filter(self._is_open, onward))
        return self._onward[state]

    def _run(self, before: float, edge: Edge) -> float:
        return min(round(before + self.graph.nm[edge], 10), self._longest_run)

    def lands(self, state: State) -> bool:
        return state.edge[1] in self.graph.runways

    def nm(self, state: State) -> float:
        return self.graph.nm[state.edge]

    def edges_to_go(self, state: State) -> float:
        """A lower bound on what is left, its own edge included; infinite if it leads to no runway."""
        return self._to_go(state, self._edge_tables)

    def nm_to_go(self, state: State) -> float:
        return self._to_go(state, self._nm_tables)

    @cached_property
    def _edge_tables(self) -> list[dict[tuple[Edge, int], float]]:
        return self._tables(in_nm=False)

    @cached_property
    def _nm_tables(self) -> list[dict[tuple[Edge, int], float]]:
        return self._tables(in_nm=True)

    def _tables(self, in_nm: bool) -> list[dict[tuple[Edge, int], float]]:
        ends, closed = frozenset(self._limits.runways), frozenset(self._limits.closed)
        return [
            _least_to_go(self.graph, ends, closed, via, self._last_run_nm, in_nm)
            for via in self._limits.via or [()]
        ]

    @staticmethod
    def _to_go(state: State, tables: list[dict[tuple[Edge, int], float]]) -> float:
        if not state.passed:
            return tables[0].get((state.edge, 0), math.inf)
        return max(
            t.get((state.edge, count), math.inf) for t, count in zip(tables, state.passed, strict=True)
        )

    def _passing(self, passed: tuple[int, ...], node: Node) -> tuple[int, ...]:
        return passed and tuple(map(_advanced, self._limits.via, passed, [node] * len(passed)))

    def _is_open(self, state: State) -> bool:
        too_short = self.lands(state) and state.run < self._last_run_nm
        return not too_short and self.edges_to_go(state) < math.inf


def _advanced(via: tuple[Node, ...], passed: int, node: Node) -> int:
    while passed < len(via) and via[passed] == node:
        passed += 1
    return passed


@lru_cache(maxsize=64)
def _least_to_go(
    graph: Graph,
    runways: frozenset[Node],
    closed: frozenset[Edge],
    via: tuple[Node, ...],
    last_run_nm: float,
    in_nm: bool,
) -> dict[tuple[Edge, int], float]:
    """By edge and the nodes of `via` passed at its end. Dijkstra's method, from the runways outward."""
    queue: list[tuple[float, Edge, int, float]] = []  # the last is the NM before it that must be in line
    best: dict[tuple[Edge, int, float], float] = defaultdict(lambda: math.inf)
    lengths, predecessors = graph.nm, graph.predecessors

    def reach(edge: Edge, passed: int, owed: float, beyond: float) -> None:
        total = beyond + (lengths[edge] if in_nm else 1.0)
        owed = owed and max(0.0, round(owed - lengths[edge], 10))
        if total < best[edge, passed, owed] and edge not in closed:
            best[edge, passed, owed] = total
            heappush(queue, (total, edge, passed, owed))

    for runway in sorted(runways):
        for edge in graph.edges_in.get(runway, ()):
            reach(edge, len(via), last_run_nm, 0.0)
    found: dict[tuple[Edge, int], float] = {}
    while queue:
        total, edge, passed, owed = heappop(queue)
        if total > best[edge, passed, owed]:
            continue
        found.setdefault((edge, passed), total)
        earlier = [n for n in range(passed + 1) if _advanced(via, n, edge[1]) == passed] if via else [0]
        for before in predecessors[edge]:
            if not owed or graph.in_line(before, edge):
                for count in earlier:
                    reach(before, count, owed, total)
    return found
