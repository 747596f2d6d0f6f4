"""One entry's route limits, as an automaton over edges. A *walk* obeys it, but may repeat a node."""

import math
from collections import defaultdict
from functools import cached_property, lru_cache
from heapq import heappop, heappush
from typing import NamedTuple

from tmadsl.airspace.grid import Grid, direction, edges_spanning, nearest_direction, turn_between
from tmadsl.ir import Edge, Node
from tmadsl.rules.primitives import RouteLimits


class State(NamedTuple):
    """After an edge."""

    edge: Edge
    run: int  # edges in this direction, counted as far as matters
    has_turned: bool
    passed: tuple[int, ...]  # how many nodes of each `via`


class Walks:
    def __init__(self, grid: Grid, entry: Node, limits: RouteLimits) -> None:
        self.graph, self.entry, self._limits = grid, entry, limits
        spacing = grid.airspace.spacing_nm
        self.edge_nm = (spacing, spacing * math.sqrt(2))  # like the next two: straight, then diagonal
        self.last_run = edges_spanning(limits.last_run_nm, spacing)
        self.leg = edges_spanning(limits.leg_nm, spacing)
        self._longest_run = max(*self.last_run, *self.leg)
        self._onward: dict[State, list[State]] = {}

    @cached_property
    def first(self) -> list[State]:
        heading, passed = self._limits.heading, self._passing((0,) * len(self._limits.via), self.entry)
        states = [
            State(edge, 1, False, self._passing(passed, edge[1]))
            for edge in self.graph.edges_out.get(self.entry, ())
            if heading is None
            or turn_between(nearest_direction(heading), direction(edge)) <= self.graph.max_turn
        ]
        return list(filter(self._is_open, states))

    def after(self, state: State) -> list[State]:
        if state not in self._onward:
            way, onward = direction(state.edge), []
            may_turn = not state.has_turned or state.run >= self.leg[way % 2]
            for edge in self.graph.successors[state.edge]:
                passed = self._passing(state.passed, edge[1])
                if direction(edge) == way:
                    onward.append(
                        State(edge, min(state.run + 1, self._longest_run), state.has_turned, passed)
                    )
                elif may_turn:
                    onward.append(State(edge, 1, self.leg != (1, 1), passed))
            self._onward[state] = list(filter(self._is_open, onward))
        return self._onward[state]

    def lands(self, state: State) -> bool:
        return state.edge[1] in self.graph.runways

    def nm(self, state: State) -> float:
        return self.edge_nm[direction(state.edge) % 2]

    def edges_to_go(self, state: State) -> float:
        """A lower bound on what is left, its own edge included; infinite if it leads to no runway."""
        return self._to_go(state, self._edge_tables)

    def nm_to_go(self, state: State) -> float:
        return self._to_go(state, self._nm_tables)

    @cached_property
    def _edge_tables(self) -> list[dict[tuple[Edge, int], float]]:
        return self._tables((1.0, 1.0))

    @cached_property
    def _nm_tables(self) -> list[dict[tuple[Edge, int], float]]:
        return self._tables(self.edge_nm)

    def _tables(self, costs: tuple[float, float]) -> list[dict[tuple[Edge, int], float]]:
        ends, closed = frozenset(self._limits.runways), frozenset(self._limits.closed)
        return [
            _least_to_go(self.graph, ends, closed, via, self.last_run, costs)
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
        too_short = self.lands(state) and state.run < self.last_run[direction(state.edge) % 2]
        return not too_short and self.edges_to_go(state) < math.inf


def _advanced(via: tuple[Node, ...], passed: int, node: Node) -> int:
    while passed < len(via) and via[passed] == node:
        passed += 1
    return passed


@lru_cache(maxsize=64)
def _least_to_go(
    grid: Grid,
    runways: frozenset[Node],
    closed: frozenset[Edge],
    via: tuple[Node, ...],
    last_run: tuple[int, int],
    costs: tuple[float, float],
) -> dict[tuple[Edge, int], float]:
    """By edge and the nodes of `via` passed at its end. Dijkstra's method, from the runways outward."""
    landing = [edge for runway in sorted(runways) for edge in grid.edges_in.get(runway, ())]
    queue: list[tuple[float, Edge, int, int]] = []  # the last says how many edges before must be in line
    best: dict[tuple[Edge, int, int], float] = defaultdict(lambda: math.inf)

    def reach(edge: Edge, passed: int, in_line: int, beyond: float) -> None:
        total = beyond + costs[edge[0][0] != edge[1][0] and edge[0][1] != edge[1][1]]
        if total < best[edge, passed, in_line] and edge not in closed:
            best[edge, passed, in_line] = total
            heappush(queue, (total, edge, passed, in_line))

    for edge in landing:
        reach(edge, len(via), last_run[direction(edge) % 2] - 1, 0.0)
    found: dict[tuple[Edge, int], float] = {}
    while queue:
        total, edge, passed, in_line = heappop(queue)
        if total > best[edge, passed, in_line]:
            continue
        found.setdefault((edge, passed), total)
        earlier = [n for n in range(passed + 1) if _advanced(via, n, edge[1]) == passed] if via else [0]
        for before in grid.predecessors[edge]:
            if not in_line or direction(before) == direction(edge):
                for count in earlier:
                    reach(before, count, max(in_line - 1, 0), total)
    return found
