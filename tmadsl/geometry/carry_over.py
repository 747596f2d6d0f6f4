"""Where and when carried-over flights bar a new one."""

import math
from collections import defaultdict
from collections.abc import Sequence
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

    def bars_node(self, node: Node, wake: str, step: int) -> bool:
        return any(step in barred for barred in self.barred_steps(node, wake))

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

    def bars_edge(self, edge: Edge, enter_step: int, leave_step: int) -> bool:
        return any(enter_step in barred for barred in self.barred_entering(edge, leave_step - enter_step))

    @property
    def all_clear(self) -> float:
        """The step from which a flight can enter without meeting any fixed one."""
        timing, wakes = self._timing, self._timing.problem.separation.wakes
        return max(
            (
                timing.up(f.times[-1]) + timing.separation(f.wake, wake)
                for f in timing.problem.fixed
                for wake in wakes
            ),
            default=-math.inf,
        )

    def open_steps(self, flight: Flight, route: Route, offsets: Sequence[int]) -> list[int]:
        """The steps of the flight's window at which it can enter and fly this route."""
        steps = list(self._timing.window(flight))
        for node, offset in zip(route, offsets, strict=True):
            for barred in self.barred_steps(node, flight.wake):
                steps = [step for step in steps if step + offset not in barred]
        for edge, (enter, leave) in zip(pairwise(route), pairwise(offsets), strict=True):
            if edge in self.against_edge or edge in self.along_edge:
                steps = [step for step in steps if not self.bars_edge(edge, step + enter, step + leave)]
        return steps
