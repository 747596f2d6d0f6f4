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
from tmadsl.search.jit import Flags, Ints
from tmadsl.search.landing.rules import BAND, COUNT, Costs, Gaps, Task

Stretch = tuple[int, int]  # of times, both ends included


def solve_landings(task: Task, start: Ints | None, control: Control) -> Iterator[Ints]:
    """Yields the best schedule found, if any, and then raises Stopped if it is not proved the cheapest."""
    rules, model = task.rules, _Model(start)
    flights = rules.flight[: rules.size[COUNT]].tolist()
    allowed = [_worthwhile_times(task, start, flight) for flight in flights]
    for flight, stretches in zip(flights, allowed, strict=True):
        model.add_flight(flight, stretches, task.costs)
    count, band = len(flights), int(rules.size[BAND])
    for place, later in ((a, b) for a in range(count) for b in range(a + 1, min(a + band, count))):
        control.check()
        low, high = allowed[later][0][0] - allowed[place][-1][1], allowed[later][-1][1] - allowed[place][0][0]
        in_order, kinds = rules.precedes[place, later], (rules.kind[place], rules.kind[later])
        between = _allowed_between(task.gaps, *kinds, max(low, 0) if in_order else low, high)
        if not between:
            return
        model.add_pair(flights[place], flights[later], between, (low, high))
    yield from model.solve(len(task.origin), control)


def _stretches(allowed: Flags, origin: int) -> list[Stretch]:
    changes = np.flatnonzero(np.diff(allowed, prepend=False, append=False)) + origin
    return [(int(low), int(high) - 1) for low, high in changes.reshape(-1, 2)]


def _worthwhile_times(task: Task, start: Ints | None, flight: int) -> list[Stretch]:
    """The open times at which this flight alone costs no more than the whole of the known schedule."""
    allowed, origin = task.open_times[flight], int(task.origin[flight])
    if start is not None:
        own = Costs(*(column[flight] for column in task.costs))
        allowed = allowed & (
            own.of(origin + np.arange(len(allowed), dtype=np.int32)) <= task.costs.of(start).sum() + 1e-6
        )
    return _stretches(allowed, origin)


def _allowed_between(gaps: Gaps, a: int, b: int, low: int, high: int) -> list[Stretch]:
    """The values from `low` to `high` that a kind b's landing time less a kind a's may take."""
    between = np.arange(low, high + 1)
    allowed = (between >= gaps.least[a, b]) | (-between >= gaps.least[b, a])
    for leader, follower, sign in ((a, b, 1), (b, a, -1)):
        least, clear = gaps.least[leader, follower], gaps.clear[leader, follower]
        allowed &= ~np.isin(
            sign * between, least + np.flatnonzero(gaps.barred[leader, follower, least:clear])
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

    def add_flight(self, flight: int, allowed: list[Stretch], costs: Costs) -> None:
        span = allowed[0][0], allowed[-1][1]
        time = self.time[flight] = self.highs.addIntegral(lb=span[0], ub=span[1])
        early, late = (self.highs.addVariable(obj=float(cost[flight])) for cost in (costs.early, costs.late))
        free = int(costs.target[flight]), int(costs.late_after[flight])
        self.highs.addConstr(free[0] <= time + early - late <= free[1])
        self._confine(time, allowed, span, None if self._start is None else int(self._start[flight]))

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
