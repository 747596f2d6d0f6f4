"""The entry times that closures and carried-over flights close, stage by stage."""

from collections import defaultdict
from functools import cache

import numpy as np

from tmadsl.airspace.closed_times import ClosedTimes
from tmadsl.airspace.finals import is_on_final
from tmadsl.ir import Edge, Node
from tmadsl.search.arrays import distinct_rows
from tmadsl.search.control import checkpoint
from tmadsl.search.jit import Bytes, Flags, Ints, helper, kernel
from tmadsl.search.routes.route_graph import RouteGraph
from tmadsl.search.routes.slots import SlotGraph
from tmadsl.search.traffic import EntryTraffic, Traffic


class Closures:
    """One bit for each entry time of each of an entry's flights that can meet a closure."""

    def __init__(self, traffic: Traffic, entry: EntryTraffic, graph: SlotGraph) -> None:
        self._graph, self._problem = graph, traffic.problem
        own = () if traffic.chooses_profiles else range(entry.flights.start, entry.flights.stop)
        self.flights = [n for n in own if traffic.homes[n].closed.can_meet(traffic.flights[n])]
        windows = [traffic.windows[n] for n in self.flights]
        self._flight_bytes = (max(map(len, windows), default=0) + 8) // 8
        self.bytes = self._flight_bytes * len(windows)
        # For each kind of flight: where each one's window lies in the barred steps, and where its bits go.
        self._cuts: dict[tuple[ClosedTimes, int, str], list[tuple[int, int, int]]] = defaultdict(list)
        self._beyond_windows = (1 << 8 * self.bytes) - 1
        for row, (n, window) in enumerate(zip(self.flights, windows, strict=True)):
            closed, stream = traffic.homes[n].closed, int(traffic.stream[n]) - entry.streams.start
            mask, place = (1 << len(window)) - 1, 8 * self._flight_bytes * row
            self._cuts[closed, stream, traffic.flights[n].wake].append(
                (window.start - closed.zero, mask, place)
            )
            self._beyond_windows ^= mask << place
        homes = {closed for closed, _, _ in self._cuts}
        self._is_touched = cache(lambda edge: any(closed.touches(edge) for closed in homes))
        self._on_edge = cache(self._closed_on_edge)

    def flight_and_step(self, bits: Ints) -> tuple[Ints, Ints]:
        """Each bit's flight, and its place in that flight's window."""
        row, step = np.divmod(bits, 8 * self._flight_bytes or 1)
        return np.array(self.flights, np.int32)[row], step

    def bits(self, closed: Bytes) -> Ints:
        number = int.from_bytes(closed[: self.bytes].tobytes(), "little") & ~self._beyond_windows
        return np.flatnonzero(np.unpackbits(as_bytes([number], self.bytes), bitorder="little")).astype(
            np.int32
        )

    def close(self, routes: RouteGraph, flown: Ints) -> tuple[RouteGraph, Bytes, Flags]:
        """The routes without links to dead stages, each stage's closed times, and which stages live.

        `flown` is [root, stream]. A stage is dead if every route through it leaves some flight no time.
        """
        if not self.bytes:
            return routes, np.zeros((len(routes.slot), 0), np.uint8), np.ones(len(routes.slot), np.bool_)
        closed, alive = self._own_closures(routes, flown), np.zeros(len(routes.slot), np.bool_)
        starts = np.searchsorted(routes.parent, np.arange(len(alive) + 1)).astype(np.int32)
        _look_ahead(starts, routes.child, self._graph.entry[routes.slot], self._flight_bytes, closed, alive)
        kept = alive[routes.child]
        return routes._replace(parent=routes.parent[kept], child=routes.child[kept]), closed, alive

    def _own_closures(self, routes: RouteGraph, flown: Ints) -> Bytes:
        graph = self._graph
        runway = graph.graph.runways[routes.slot[0]]
        at_tail = flown[routes.root] - routes.to_go
        at_head = at_tail.copy()
        at_head[routes.child] = at_tail[routes.parent]
        edges, nm_to_go = graph.edge[routes.slot], graph.nm_to_go[0, routes.slot]  # exact within the last run
        finals = np.asarray(is_on_final(self._problem.options, nm_to_go), np.int32)
        # Many stages share an edge and its times.
        chosen, place = distinct_rows(edges, finals, *at_tail.T, *at_head.T)
        numbers = [self._beyond_windows] * len(chosen)
        columns = edges, finals, at_tail, at_head
        rows = zip(*(column[chosen].tolist() for column in columns), strict=True)
        for row, (index, on_final, enter, leave) in enumerate(rows):
            edge = graph.graph.edges[index] if index >= 0 else (runway, runway)
            if self._is_touched(edge):
                checkpoint()
                final = runway if on_final and index >= 0 else None
                numbers[row] |= self._on_edge(edge, final, tuple(enter), tuple(leave))
        return as_bytes(numbers, self.bytes)[place]

    def _closed_on_edge(
        self, edge: Edge, final: Node | None, enter: tuple[int, ...], leave: tuple[int, ...]
    ) -> int:
        """On it or at its start, given each stream's steps since the entry. A runway is an edge to itself."""
        bits = 0
        for (closed, stream, wake), cuts in self._cuts.items():
            since_entry = enter[stream]
            barred = closed.barred_at(edge[0], wake, since_entry)
            if edge[0] != edge[1]:
                barred |= closed.barred_on(edge, leave[stream] - since_entry, final)
            for start, mask, place in cuts if barred else ():
                bits |= (barred >> since_entry + start & mask) << place
        return bits


def as_bytes(numbers: list[int], size: int) -> Bytes:
    """Sets of bits as rows, lowest bit first."""
    packed = bytearray().join(number.to_bytes(size, "little") for number in numbers)
    return np.frombuffer(packed, np.uint8).reshape(len(numbers), size)


@helper
def _leaves_each_flight_a_time(closed: Bytes, flight_bytes: int) -> bool:
    for start in range(0, len(closed), flight_bytes):
        full = 255
        for byte in range(start, start + flight_bytes):
            full &= closed[byte]
        if full == 255:
            return False
    return True


@kernel
def _look_ahead(
    starts: Ints, children: Ints, entry: Ints, flight_bytes: int, closed: Bytes, alive: Flags
) -> None:
    """A time that every way onward closes is closed already."""
    for stage in range(len(alive) - 1, -1, -1):
        if entry[stage] < 0:
            for byte in range(closed.shape[1]):
                onward = 255
                for link in range(starts[stage], starts[stage + 1]):
                    if alive[children[link]]:
                        onward &= closed[children[link], byte]
                closed[stage, byte] |= onward
        alive[stage] = _leaves_each_flight_a_time(closed[stage], flight_bytes)
