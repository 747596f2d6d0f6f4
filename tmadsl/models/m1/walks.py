"""The walks from an entry to the runways, in layers by what is left to go. No route is listed.

Walks that have as much to go from a node share everything from there on.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from heapq import heappop, heappush
from itertools import pairwise
from typing import NamedTuple

from tmadsl.airspace.finals import is_on_final
from tmadsl.airspace.graph import Graph
from tmadsl.ir import Edge, Node, Options, Route
from tmadsl.rules.primitives import SLACK, RouteLimits

Pace = Callable[[Edge, float], float]  # the seconds on an edge, given the NM to go from its end


class WalkToGo(NamedTuple):
    """What is left of a walk. A part that nothing depends on stays 0, so that more walks are alike."""

    edges: int
    nm: float
    runway: Node | None
    seconds: tuple[float, ...]  # at each pace


class Step(NamedTuple):
    edge: Edge
    before: WalkToGo  # at its start
    after: WalkToGo
    final: Node | None  # the runway, if finals matter and a flight is on final here


class Gauge(NamedTuple):
    """What tells walks apart, beyond their number of edges."""

    by_distance: bool = False
    paces: tuple[Pace, ...] = ()  # of the profiles whose time does not follow from the distance: in wind
    finals: Options | None = None  # given if it matters where a flight is on final


class EntryWalks:
    """They turn gently, take only the given edges, and have one of the given numbers of edges."""

    def __init__(
        self,
        graph: Graph,
        entry: Node,
        edges: Sequence[Edge],
        lengths: Sequence[int],
        limits: RouteLimits,
        gauge: Gauge,
        check_size: Callable[[int], None],
    ) -> None:
        self._graph, self._entry, self._limits, self._gauge = graph, entry, limits, gauge
        self._edges, self._lengths = set(edges), set(lengths)
        self._by_distance = gauge.by_distance or bool(limits.closed_to_go)
        self._leaving: dict[tuple[Node, WalkToGo], list[Step]] = defaultdict(list)
        self.first: list[Step] = []
        for count, step in enumerate(self._from_the_runways(), 1):
            check_size(count)
            self._leaving[step.edge[0], step.before].append(step)
            if step.edge[0] == entry and step.before.edges in self._lengths and self._long_enough(step):
                self.first.append(step)

    def after(self, step: Step) -> list[Step]:
        onward = self._leaving.get((step.edge[1], step.after), ())
        return [other for other in onward if self._graph.may_follow(step.edge, other.edge)]

    def along(self, route: Route) -> list[Step]:
        """No steps if it is not one of the walks."""
        edges = list(pairwise(route))
        partial_walks = [[step] for step in self.first if step.edge == edges[0]]
        for edge in edges[1:]:
            partial_walks = [
                [*w, step] for w in partial_walks for step in self.after(w[-1]) if step.edge == edge
            ]
        return next((walk for walk in partial_walks if not walk[-1].after.edges), [])

    def steps(self) -> list[Step]:
        """All that lie on a whole walk."""
        found, layer = [], self.first
        while layer:
            found += layer
            layer = list(dict.fromkeys(other for step in layer for other in self.after(step)))
        return list(dict.fromkeys(found))

    def _from_the_runways(self) -> Iterator[Step]:
        """With each step go the nodes that all walks from it pass, which spares most cycles."""
        edges_before = self._least_before(lambda _: 1)
        nm_before = self._least_before(self._graph.nm.__getitem__)
        most, longest = max(self._lengths, default=0), self._limits.longest_nm + SLACK
        bit = {node: 1 << n for n, node in enumerate({node for edge in self._edges for node in edge})}
        at_runway = partial(WalkToGo, 0, 0.0, seconds=(0.0,) * len(self._gauge.paces))
        by_runway = self._limits.closed_to_go or self._gauge.finals
        ends = {
            (edge, at_runway(edge[1] if by_runway else None)): 0
            for edge in sorted(self._edges)
            if edge[1] in self._graph.runways
        }
        while ends:
            earlier: dict[tuple[Edge, WalkToGo], int] = {}
            for (edge, after), passed in ends.items():
                fits = edges_before.get(edge, math.inf) + after.edges < most
                if not fits or nm_before[edge] + self._graph.nm[edge] + after.nm > longest:
                    continue
                if passed & bit[edge[0]] or self._is_closed(edge, after):
                    continue
                yield (step := self._step(edge, after))
                passed |= bit[edge[1]] if self._by_distance else 0
                for other in filter(self._edges.__contains__, self._graph.predecessors[edge]):
                    earlier[other, step.before] = earlier.get((other, step.before), passed) & passed
            ends = earlier

    def _step(self, edge: Edge, after: WalkToGo) -> Step:
        final = after.runway if self._on_final(after) else None
        paces = zip(after.seconds, self._gauge.paces, strict=True)
        seconds = tuple(left + _summable(pace(edge, after.nm)) for left, pace in paces)
        before = WalkToGo(after.edges + 1, after.nm + _summable(self._graph.nm[edge]), after.runway, seconds)
        if not self._on_final(before):
            nm = before.nm if self._by_distance else 0.0
            before = WalkToGo(before.edges, nm, after.runway if self._limits.closed_to_go else None, seconds)
        return Step(edge, before, after, final)

    def _on_final(self, left: WalkToGo) -> bool:
        """Whether the edge is that leads here."""
        return bool(left.runway and self._gauge.finals and is_on_final(self._gauge.finals, left.nm))

    def _is_closed(self, edge: Edge, after: WalkToGo) -> bool:
        return after.runway is not None and self._limits.is_closed(edge, after.runway, after.nm)

    def _long_enough(self, first: Step) -> bool:
        return not self._by_distance or first.before.nm >= self._limits.shortest_nm - SLACK

    def _least_before(self, cost: Callable[[Edge], float]) -> dict[Edge, float]:
        """Dijkstra's method, from the entry to the start of each edge."""
        least: dict[Edge, float] = {}
        queue = [(0.0, edge) for edge in sorted(self._open(self._graph.edges_out.get(self._entry, ())))]
        while queue:
            before, edge = heappop(queue)
            if edge not in least:
                least[edge] = before
                for other in self._open(self._graph.successors[edge]):
                    heappush(queue, (before + cost(edge), other))
        return least

    def _open(self, edges: Iterable[Edge]) -> Iterator[Edge]:
        return filter(self._edges.__contains__, edges)


def _summable(value: float) -> float:
    """Cut to 40 binary places, so that a sum is the same in any order."""
    return math.ldexp(round(math.ldexp(value, 40)), -40)
