"""The landing problem as a MILP in HiGHS, for windows too wide for the forward pass.

Its size does not depend on the windows: a time per flight, and a choice per pair of flights.
"""

from collections.abc import Iterator
from typing import Any

import highspy
import numpy as np

from tmadsl.ir import SolverError
from tmadsl.search.control import Control
from tmadsl.search.jit import Flags, Ints
from tmadsl.search.landing_rules import Costs, Fleet, Rules

Stretch = tuple[int, int]  # of times, both ends included


def solve_landings(
    fleet: Fleet, rules: Rules, open_times: Flags, costs: Costs, start: Ints | None, control: Control
) -> Iterator[Ints]:
    """Yields the best schedule found, if any, and then raises Stopped if it is not proved the cheapest."""
    model = _Model(start)
    flights = rules.flight[: rules.size[0]].tolist()
    allowed = {flight: _worthwhile(fleet, open_times, costs, start, flight) for flight in flights}
    for flight in flights:
        model.add_flight(flight, allowed[flight], costs)
    for place, i in enumerate(flights):
        for later, j in enumerate(flights[place + 1 :], place + 1):
            control.check()
            low, high = allowed[j][0][0] - allowed[i][-1][1], allowed[j][-1][1] - allowed[i][0][0]
            ordered = later < place + rules.size[1] and rules.precedes[place, later]
            between = _allowed_between(
                rules, fleet.kind[i], fleet.kind[j], max(low, 0) if ordered else low, high
            )
            if not between:
                return
            model.confine(model.time[j] - model.time[i], between, (low, high), model.start_between(i, j))
    yield from model.solve(len(fleet.kind), control)


def _stretches(allowed: Flags, origin: int) -> list[Stretch]:
    changes = np.flatnonzero(np.diff(allowed, prepend=False, append=False)) + origin
    return [(int(low), int(high) - 1) for low, high in changes.reshape(-1, 2)]


def _worthwhile(
    fleet: Fleet, open_times: Flags, costs: Costs, start: Ints | None, flight: int
) -> list[Stretch]:
    """The open times at which this flight alone costs no more than the whole of the known schedule."""
    allowed = open_times[flight]
    if start is not None:
        late = fleet.origin[flight] + np.arange(len(allowed)) - costs.target[flight]
        known = np.maximum((start - costs.target) * costs.late, (costs.target - start) * costs.early).sum()
        allowed = allowed & (
            np.maximum(late * costs.late[flight], -late * costs.early[flight]) <= known + 1e-6
        )
    return _stretches(allowed, int(fleet.origin[flight]))


def _allowed_between(rules: Rules, a: int, b: int, low: int, high: int) -> list[Stretch]:
    """The values from `low` to `high` that a kind b's landing time less a kind a's may take."""
    between = np.arange(low, high + 1)
    allowed = (between >= rules.gap[a, b]) | (-between >= rules.gap[b, a])
    for leader, follower, sign in ((a, b, 1), (b, a, -1)):
        if rules.gap[leader, follower] < rules.clear[leader, follower]:
            allowed &= ~np.isin(sign * between, np.flatnonzero(rules.barred[leader, follower]))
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
        self.highs.addConstr(time + early - late == int(costs.target[flight]))
        self.confine(time, allowed, span, None if self._start is None else int(self._start[flight]))

    def start_between(self, i: int, j: int) -> int | None:
        return None if self._start is None else int(self._start[j] - self._start[i])

    def confine(self, value: Any, allowed: list[Stretch], span: Stretch, start: int | None) -> None:
        """Keeps a value that lies within `span` in one of the stretches; a binary marks each step up."""
        if allowed == [span]:
            return
        low, high = self.highs.expr(allowed[0][0]), self.highs.expr(allowed[0][1])
        previous = None
        for below, above in zip(allowed, allowed[1:], strict=False):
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
        highs.run()
        if highs.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible:
            landing = np.zeros(flights, np.int32)
            landing[list(self.time)] = np.rint(highs.vals(list(self.time.values())))
            yield landing
        status = highs.getModelStatus()
        if status not in (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kInfeasible):
            control.check()
            raise SolverError.of(f"HiGHS failed on the landing times: {highs.modelStatusToString(status)}")
