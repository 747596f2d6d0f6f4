"""The entry times that carried-over flights close, stage by stage."""

from functools import cache

import numpy as np

from tmadsl.ir import Edge, Node
from tmadsl.search.jit import Bytes, Flags, Ints, helper, kernel
from tmadsl.search.network import Network
from tmadsl.search.route_graph import Sketch
from tmadsl.search.traffic import EntryTraffic, Traffic


class Closures:
    """One bit for each entry time of each of an entry's flights that a carried-over flight can meet."""

    def __init__(self, traffic: Traffic, entry: EntryTraffic, network: Network) -> None:
        self._entry, self._network, self._carry_over = entry, network, traffic.carry_over
        over = traffic.carry_over.all_clear
        self.flights = [index for index, window in enumerate(entry.windows) if window.start < over]
        self._flight_bytes = (max((len(entry.windows[index]) for index in self.flights), default=0) + 7) // 8
        self.bytes = self._flight_bytes * len(self.flights)
        self._beyond_windows = sum(
            ((1 << 8 * self._flight_bytes) - (1 << len(entry.windows[index]))) << 8 * self._flight_bytes * row
            for row, index in enumerate(self.flights)
        )
        self._at_node, self._on_edge = cache(self._closed_at_node), cache(self._closed_on_edge)

    def flight_and_step(self, bits: Ints) -> tuple[Ints, Ints]:
        """Each bit's flight, in the entry's numbering, and its place in that flight's window."""
        row, step = np.divmod(bits, 8 * self._flight_bytes or 1)
        return np.array(self.flights, np.int32)[row], step

    def bits(self, closed: Bytes) -> Ints:
        number = int.from_bytes(closed[: self.bytes].tobytes(), "little") & ~self._beyond_windows
        return np.flatnonzero(np.unpackbits(self._as_bytes([number]), bitorder="little")).astype(np.int32)

    def close(self, sketch: Sketch, flown: Ints) -> tuple[Sketch, Bytes, Flags]:
        """The sketch without links to dead stages, each stage's closed times, and which stages live.

        `flown` is [root, stream]. A stage is dead if every route through it leaves some flight no time.
        """
        if not self.bytes:
            return sketch, np.zeros((len(sketch.slot), 0), np.uint8), np.ones(len(sketch.slot), np.bool_)
        closed, alive = self._own_closures(sketch, flown), np.zeros(len(sketch.slot), np.bool_)
        starts = np.searchsorted(sketch.parent, np.arange(len(alive) + 1)).astype(np.int32)
        _look_ahead(starts, sketch.child, self._network.entry[sketch.slot], self._flight_bytes, closed, alive)
        kept = alive[sketch.child]
        return sketch._replace(parent=sketch.parent[kept], child=sketch.child[kept]), closed, alive

    def _own_closures(self, sketch: Sketch, flown: Ints) -> Bytes:
        network, carry_over = self._network, self._carry_over
        at_tail = flown[sketch.root] - sketch.to_go
        at_head = at_tail.copy()
        at_head[sketch.child] = at_tail[sketch.parent]
        numbers = [self._beyond_windows] * len(sketch.slot)
        rows = zip(network.edge[sketch.slot].tolist(), at_tail.tolist(), at_head.tolist(), strict=True)
        for stage, (index, enter, leave) in enumerate(rows):
            edge = network.grid.edges[index] if index >= 0 else (network.grid.runway, network.grid.runway)
            if edge[0] in carry_over.at_node:
                numbers[stage] |= self._at_node(edge[0], tuple(enter))
            if edge in carry_over.along_edge or edge in carry_over.against_edge:
                numbers[stage] |= self._on_edge(edge, tuple(enter), tuple(leave))
        return self._as_bytes(numbers)

    def _closed_at_node(self, node: Node, offsets: tuple[int, ...]) -> int:
        entry, closed = self._entry, 0
        for row, index in enumerate(self.flights):
            for steps in self._carry_over.barred_steps(node, entry.flights[index].wake):
                closed |= self._mask(row, steps, offsets[entry.stream_of[index]])
        return closed

    def _closed_on_edge(self, edge: Edge, enter: tuple[int, ...], leave: tuple[int, ...]) -> int:
        closed = 0
        for row, index in enumerate(self.flights):
            stream = self._entry.stream_of[index]
            for steps in self._carry_over.barred_entering(edge, leave[stream] - enter[stream]):
                closed |= self._mask(row, steps, enter[stream])
        return closed

    def _mask(self, row: int, steps: range, offset: int) -> int:
        window = self._entry.windows[self.flights[row]]
        low, high = max(steps.start - offset, window.start), min(steps.stop - offset, window.stop)
        return (
            ((1 << high - low) - 1) << (low - window.start + 8 * self._flight_bytes * row)
            if low < high
            else 0
        )

    def _as_bytes(self, numbers: list[int]) -> Bytes:
        packed = bytearray().join(number.to_bytes(self.bytes, "little") for number in numbers)
        return np.frombuffer(packed, np.uint8).reshape(len(numbers), self.bytes)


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
