"""The landing problem as a MILP in HiGHS, for windows too wide for the forward pass.

Its size does not depend on the windows: a time per flight, and a choice per pair of flights.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import highspy
import numpy as np

from tmadsl.ir import SolverError
from tmadsl.search.control import Control
from tmadsl.search.jit import Flags, Floats, Ints
from tmadsl.search.landing.task import Gaps, Task

Stretch = tuple[int, int]  # of times, both ends included
STRAIGHT = 1e-11  # a smaller change of slope is rounding


def solve_landings(task: Task, start: Ints | None, control: Control) -> Iterator[Ints]:
    """Yields the best schedule found, if any, and then raises Stopped if it is not proved the cheapest."""
    lineup, model = task.lineup, _Model(start)
    places, tracked = lineup.places[: lineup.sizes.places], int(lineup.sizes.tracked)
    flights, count = places["flight"].tolist(), len(places)
    allowed = [_stretches(task.open_times[flight], int(task.origin[flight])) for flight in flights]
    for flight, stretches in zip(flights, allowed, strict=True):
        model.add_flight(flight, stretches, task.costs[flight], int(task.origin[flight]))
    for place, later in ((a, b) for a in range(count) for b in range(a + 1, min(a + tracked, count))):
        control.check()
        low, high = allowed[later][0][0] - allowed[place][-1][1], allowed[later][-1][1] - allowed[place][0][0]
        in_order, kinds = lineup.precedes_from[place, later] == 0, (places[place].kind, places[later].kind)
        between = _allowed_between(task.gaps, *kinds, max(low, 0) if in_order else low, high)
        if not between:
            return
        model.add_pair(flights[place], flights[later], between, (low, high))
    yield from model.solve(len(task.origin), control)


def _stretches(allowed: Flags, origin: int) -> list[Stretch]:
    changes = np.flatnonzero(np.diff(allowed, prepend=False, append=False)) + origin
    return [(int(low), int(high) - 1) for low, high in changes.reshape(-1, 2)]


def _pieces(costs: Floats, origin: int, allowed: list[Stretch]) -> list[tuple[int, int, float, float]]:
    """Where the cost is linear: the first time, the steps after it, the cost then, and the slope."""
    pieces = []
    for low, high in allowed:
        own = costs[low - origin : high - origin + 1]
        bends = np.flatnonzero(np.abs(np.diff(own, 2)) > STRAIGHT) + 1
        for first, last in pairwise([0, *bends.tolist(), high - low]):
            slope = (own[last] - own[first]) / max(last - first, 1)
            pieces.append((low + first, last - first, float(own[first]), float(slope)))
    return pieces


def _allowed_between(gaps: Gaps, a: int, b: int, low: int, high: int) -> list[Stretch]:
    """The values from `low` to `high` that a kind b's landing time less a kind a's may take."""
    between = np.arange(low, high + 1)
    allowed = (between >= gaps.least[a, b]) | (-between >= gaps.least[b, a])
    for leader, follower, sign in ((a, b, 1), (b, a, -1)):
        least, clear = gaps.least[leader, follower], gaps.clear[leader, follower]
        allowed &= ~np.isin(
            sign * between, least + np.flatnonzero(gaps.forbidden[leader, follower, least:clear])
        )
    return _stretches(allowed, low)


class _Model:
    def __init__(self, start: Ints | None) -> None:
        self.highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        self.highs.silent()
        self.highs.setOptionValue("mip_rel_gap", 0.0)
        self.time: dict[int, Any] = {}
        self._start = start
        self._start_values: dict[int, float] = {}

    def add_flight(self, flight: int, allowed: list[Stretch], costs: Floats, origin: int) -> None:
        span, pieces = (allowed[0][0], allowed[-1][1]), _pieces(costs, origin, allowed)
        time = self.time[flight] = self.highs.addIntegral(lb=span[0], ub=span[1])
        # A mix of pieces costs no less than the piece that it lands in, if the cost is convex.
        is_convex = not allowed[1:] and all(one[3] <= other[3] for one, other in pairwise(pieces))
        add_share = self.highs.addVariable if is_convex else self.highs.addIntegral
        shares, total = [], self.highs.expr(0)
        for first, steps, cost, slope in pieces:
            shares.append(add_share(lb=0, ub=1, obj=cost))
            along = self.highs.addVariable(obj=slope)
            self.highs.addConstr(along <= steps * shares[-1])
            total += (first - span[0]) * shares[-1] + along
        self.highs.addConstr(self.highs.qsum(shares) == 1)
        self.highs.addConstr(time - total == span[0])

    def add_pair(self, i: int, j: int, allowed: list[Stretch], span: Stretch) -> None:
        start = None if self._start is None else int(self._start[j] - self._start[i])
        self._confine(self.time[j] - self.time[i], allowed, span, start)

    def _confine(self, value: Any, allowed: list[Stretch], span: Stretch, start: int | None) -> None:
        """Keeps a value that lies within `span` in one of the stretches; a binary marks each step up."""
        if allowed == [span]:
            return
        low, high = self.highs.expr(allowed[0][0]), self.highs.expr(allowed[0][1])
        previous = None
        for below, above in pairwise(allowed):
            beyond = self.highs.addBinary()
            low, high = low + (above[0] - below[0]) * beyond, high + (above[1] - below[1]) * beyond
            if previous is not None:
                self.highs.addConstr(beyond <= previous)
            if start is not None:
                self._start_values[beyond.index] = float(start >= above[0])
            previous = beyond
        self.highs.addConstr(value >= low)
        self.highs.addConstr(value <= high)

    def solve(self, flights: int, control: Control) -> Iterator[Ints]:
        highs, start = self.highs, self._start_values
        if start:
            highs.setSolution(len(start), np.array(list(start), np.int32), np.array(list(start.values())))
        highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(bool(control.stop[0])))
        highs.setOptionValue("time_limit", control.budget.remaining)  # the callback is not heard in presolve
        highs.run()
        if highs.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible:
            landing = np.zeros(flights, np.int32)
            landing[list(self.time)] = np.rint(highs.vals(list(self.time.values())))
            yield landing
        status = highs.getModelStatus()
        if status not in (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kInfeasible):
            control.stop[0] |= status == highspy.HighsModelStatus.kTimeLimit
            control.check()
            raise SolverError.of(f"HiGHS failed on the landing times: {highs.modelStatusToString(status)}")
