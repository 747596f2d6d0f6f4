"""Where and when carried-over flights bar a new one."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import pairwise

from tmadsl.geometry.grid import crossing
from tmadsl.geometry.timing import Timing
from tmadsl.ir import Edge, Flight, Node, Route


class CarryOver:
    """Takes the new flight's times in steps. Fixed times stay in seconds: their step may have differed."""

    def __init__(self, timing: Timing) -> None:
        self._timing = timing
        self.at_node: dict[Node, list[tuple[int, str]]] = defaultdict(list)
        self.along_edge: dict[Edge, list[tuple[int, int]]] = defaultdict(list)
        self.against_edge: dict[Edge, list[tuple[int, int]]] = defaultdict(list)
        for fixed in timing.problem.fixed:
            for node, time in zip(fixed.route, fixed.times, strict=True):
                self.at_node[node].append((time, fixed.wake))
            for edge, interval in zip(pairwise(fixed.route), pairwise(fixed.times), strict=True):
                self.along_edge[edge].append(interval)
                for opposed in ((edge[1], edge[0]), *crossing(edge)):
                    self.against_edge[opposed].append(interval)
        # The barred steps again as the bits of an integer, where bit 0 is the step `zero`.
        self.zero = min((timing.window(flight).start for flight in timing.problem.flights), default=0)
        self.barred_at = cache(lambda node, wake: self._bits(self.barred_steps(node, wake)))
        self.barred_on = cache(lambda edge, steps: self._bits(self.barred_entering(edge, steps)))

    def barred_steps(self, node: Node, wake: str) -> list[range]:
        """When a flight of this wake would be too close ahead of a fixed one, or too close behind."""
        timing = self._timing
        return [
            range(
                timing.down(time) - timing.separation(wake, fixed_wake) + 1,
                timing.up(time) + timing.separation(fixed_wake, wake),
            )
            for time, fixed_wake in self.at_node.get(node, ())
        ]

    def barred_entering(self, edge: Edge, steps_on_edge: int) -> list[range]:
        """When entering would meet a fixed flight head on or across, or swap order with one."""
        up, down = self._timing.up, self._timing.down
        barred = [
            range(up(start) - steps_on_edge, down(end) + 1) for start, end in self.against_edge.get(edge, ())
        ]
        if not self._timing.problem.options.overtaking:
            for start, end in self.along_edge.get(edge, ()):
                passes = range(down(start) + 1, up(end) - steps_on_edge)
                is_passed = range(down(end) - steps_on_edge + 1, up(start))
                barred += [passes, is_passed]
        return barred

    def touches(self, edge: Edge) -> bool:
        """Whether any fixed flight matters on the edge or at its start."""
        return edge[0] in self.at_node or edge in self.against_edge

    def can_meet(self, flight: Flight) -> bool:
        """Fixed flights end at the runway, so it is there that they bar the latest steps."""
        at_runway = self.barred_at(self._timing.problem.airspace.runway.node, flight.wake)
        return at_runway >> self._timing.window(flight).start - self.zero > 0

    def open_steps(self, flight: Flight, route: Route, offsets: Sequence[int]) -> list[int]:
        """The steps of the flight's window at which it can enter and fly this route."""
        barred = 0
        for node, offset in zip(route, offsets, strict=True):
            barred |= self.barred_at(node, flight.wake) >> offset
        for edge, (enter, leave) in zip(pairwise(route), pairwise(offsets), strict=True):
            barred |= self.barred_on(edge, leave - enter) >> enter
        return [step for step in self._timing.window(flight) if not barred >> step - self.zero & 1]

    def _bits(self, stretches: Iterable[range]) -> int:
        bits = 0
        for steps in stretches:
            if steps and steps.stop > self.zero:
                bits |= (1 << steps.stop - self.zero) - (1 << max(steps.start - self.zero, 0))
        return bits
