"""Where and when a flight may not be, whatever the period's other flights do."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import pairwise
from typing import TYPE_CHECKING

from tmadsl.airspace.crossings import crossings_of
from tmadsl.airspace.finals import finals_of
from tmadsl.airspace.timing import Timing
from tmadsl.ir import Departure, Edge, Flight, Node, Route

if TYPE_CHECKING:
    from tmadsl.airspace.proximity import Sky


class ClosedTimes:
    """Closures and carried-over flights and departures, for a new flight whose times are in steps.

    Fixed times stay in seconds: their step may have differed.
    """

    def __init__(self, timing: Timing) -> None:
        self._timing, self._rules, problem = timing, timing.rules, timing.problem
        self.at_node: dict[Node, list[tuple[int, str, int]]] = defaultdict(list)  # time, wake, time flown
        self.along_edge: dict[Edge, list[tuple[int, int]]] = defaultdict(list)
        self.against_edge: dict[Edge, list[tuple[int, int]]] = defaultdict(list)
        self.take_offs: dict[Node, list[tuple[int, str]]] = defaultdict(list)  # time, wake
        for left in problem.fixed_departures:
            self.take_offs[problem.airspace.runway_named(left.runway).node].append((left.time, left.wake))
        for fixed in problem.fixed:
            crossing = crossings_of(problem.airspace, problem.options)
            for node, time in zip(fixed.route, fixed.times, strict=True):
                self.at_node[node].append((time, fixed.wake, time - fixed.times[0]))
            for edge, interval in zip(pairwise(fixed.route), pairwise(fixed.times), strict=True):
                self.along_edge[edge].append(interval)
                for opposed in ((edge[1], edge[0]), *crossing(edge)):
                    self.against_edge[opposed].append(interval)
        # The same few times and wakes are asked about over and over.
        self._up, self._down, self._separation = (
            cache(timing.up),
            cache(timing.down),
            cache(timing.separation),
        )
        self._to_all = self._closed_to_all()
        self._sky: Sky | None = None
        if problem.fixed and self._rules.min_distance_nm:
            from tmadsl.airspace import proximity

            self._sky = proximity.Sky(
                [(f.route, f.times, finals_of(problem, f.route)) for f in problem.fixed], timing
            )
        # The barred steps again as the bits of an integer, where bit 0 is the step `zero`.
        self.zero = min((timing.window(flight).start for flight in problem.flights), default=0)
        self._barred_at = cache(lambda *where: self.bits(self.barred_steps(*where)))
        self.barred_on = cache(lambda *where: self.bits(self.barred_entering(*where)))
        self._last_barred = self._end_of_closures()

    def _closed_to_all(self) -> dict[Node, list[range]]:
        up, down = self._timing.up, self._timing.down
        closed: dict[Node, list[range]] = defaultdict(list)
        for node, intervals in self._rules.closed_nodes.items():
            closed[node] += [range(up(start), up(end)) for start, end in intervals]
        for (node, other), gap in self._rules.node_gaps.items():
            closed[node] += [range(down(t - gap) + 1, up(t + gap)) for t, *_ in self.at_node.get(other, ())]
        return closed

    def _end_of_closures(self) -> float:
        """A flight that enters after this step meets nothing."""
        wakes, runways = self._timing.problem.separation.wakes, self._timing.problem.airspace.runways
        nodes = {*self._to_all, *(runway.node for runway in runways)}
        barred = [steps for node in nodes for wake in wakes for steps in self.barred_steps(node, wake)]
        ends = [steps.stop for steps in barred if steps]
        ends += [self._timing.up(end) for closed in self._rules.closed_edges.values() for _, end in closed]
        # A fixed flight is at no node later than at its runway, nor has it flown longer.
        return max(ends, default=-math.inf)

    def barred_steps(self, node: Node, wake: str, flown: int = 0) -> list[range]:
        """When a flight of this wake may not be at the node, `flown` steps after its entry."""
        timing, up, down, separation = self._timing, self._up, self._down, self._separation
        barred = list(self._to_all.get(node, ()))
        for time, fixed_wake, fixed_flown in self.at_node.get(node, ()):
            margin = timing.margin(fixed_flown + flown * timing.step)
            ahead = down(time - margin) - separation(wake, fixed_wake)
            barred.append(range(ahead + 1, up(time + margin) + separation(fixed_wake, wake)))
        for time, fixed_wake in self.take_offs.get(node, ()):
            margin = timing.own_margin(flown * timing.step)
            ahead = timing.down(time - margin) - timing.departure_after_arrival(wake, fixed_wake)
            behind = timing.up(time + margin) + timing.arrival_after_departure(fixed_wake, wake)
            barred.append(range(ahead + 1, behind))
        return barred

    def barred_at(self, node: Node, wake: str, flown: int = 0) -> int:
        return self._barred_at(node, wake, flown if self._rules.margin_share else 0)

    def barred_entering(self, edge: Edge, steps_on_edge: int, final_to: Node | None = None) -> list[range]:
        """When a flight may not enter the edge. `final_to` is its runway, if it is on final there."""
        up, down = self._up, self._down
        barred = [
            range(up(start) - steps_on_edge, down(end) + 1) for start, end in self.against_edge.get(edge, ())
        ]
        for start, end in self._rules.closed_edges.get(edge, ()):
            barred.append(range(down(start) - steps_on_edge + 1, up(end)))
        if not self._timing.problem.options.overtaking:
            for start, end in self.along_edge.get(edge, ()):
                passes = range(down(start) + 1, up(end) - steps_on_edge)
                is_passed = range(down(end) - steps_on_edge + 1, up(start))
                barred += [passes, is_passed]
        return barred + (self._sky.too_near(edge, steps_on_edge, final_to) if self._sky else [])

    def landing_steps(self, flight: Flight) -> tuple[float, float]:
        """The first and the last at which it may land, to keep its order with earlier periods' flights."""
        after, before = self._rules.lands_after.get(flight.id), self._rules.lands_before.get(flight.id)
        return (
            -math.inf if after is None else self._timing.down(after) + 1,
            math.inf if before is None else self._timing.up(before) - 1,
        )

    def touches(self, edge: Edge) -> bool:
        """Whether anything may be barred on the edge or at its start."""
        at_start = edge[0] in self.at_node or edge[0] in self._to_all
        on_it = edge in self.against_edge or edge in self._rules.closed_edges
        return at_start or on_it or bool(self._sky and self._sky.is_near(edge))

    def can_meet(self, flight: Flight) -> bool:
        """Whether the edges and nodes of some route might close a step of its window."""
        # A margin grows with the time flown, though more slowly, as a speed error is under 100%.
        return self._timing.window(flight).start <= self._last_barred

    def open_steps(self, flight: Flight, route: Route, offsets: Sequence[int]) -> list[int]:
        """The steps at which the flight can leave its entry and fly this route."""
        if route[-1] not in self._rules.flight_runways.get(flight.id, route[-1:]):
            return []
        barred = 0
        if self.can_meet(flight):
            for node, offset in zip(route, offsets, strict=True):
                barred |= self.barred_at(node, flight.wake, offset) >> offset
            edges = zip(
                pairwise(route), pairwise(offsets), finals_of(self._timing.problem, route), strict=True
            )
            for edge, (enter, leave), final_to in edges:
                barred |= self.barred_on(edge, leave - enter, final_to) >> enter
        first, last = self.landing_steps(flight)
        return [
            step
            for step in self._timing.starts(flight)
            if not barred >> step - self.zero & 1 and first <= step + offsets[-1] <= last
        ]

    def open_take_offs(self, departure: Departure) -> list[int]:
        """The steps of the departure's window at which it can take off."""
        timing, wake = self._timing, departure.wake
        up, down, node = timing.up, timing.down, timing.problem.airspace.runway_named(departure.runway).node
        barred = [range(up(start), up(end)) for start, end in self._rules.closed_nodes.get(node, ())]
        for time, other, flown in self.at_node.get(node, ()):
            margin = timing.own_margin(flown)
            ahead = down(time - margin) - timing.arrival_after_departure(wake, other)
            barred.append(range(ahead + 1, up(time + margin) + timing.departure_after_arrival(other, wake)))
        for time, other in self.take_offs.get(node, ()):
            ahead = down(time) - timing.departure_after_departure(wake, other)
            barred.append(range(ahead + 1, up(time) + timing.departure_after_departure(other, wake)))
        return [step for step in timing.window(departure) if not any(step in steps for steps in barred)]

    def bits(self, stretches: Iterable[range]) -> int:
        bits = 0
        for steps in stretches:
            if steps and steps.stop > self.zero:
                bits |= (1 << steps.stop - self.zero) - (1 << max(steps.start - self.zero, 0))
        return bits
