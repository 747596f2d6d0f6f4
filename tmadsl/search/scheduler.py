"""Answers the search's scheduling questions: the aircraft landing problem, with or without costs."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tmadsl.search import landing_pass
from tmadsl.search.control import Control, Stopped
from tmadsl.search.jit import Flags, Ints, ints
from tmadsl.search.landing_pass import Layer, Pass, forward_pass
from tmadsl.search.landing_rules import NEVER, Costs, Fleet, Rules, derive_rules
from tmadsl.search.traffic import Traffic

BEAMS = (2, 32)  # quick tries for a schedule, before the full pass
FIRST_ROOM = 1 << 12  # states in a layer
QUICK_ROOM = 1 << 12
MOST_CELLS = 1 << 26  # times in a layer; past it the MILP takes over
COSTED_ROOM = 1 << 16  # with costs the MILP is the better choice much sooner
UNDECIDED: Ints = ints(0)


class Question(NamedTuple):
    """Can all these flights land? The fields are explained in landing_rules."""

    open_times: Flags  # [flight, landing time from its origin]
    last_edge: Ints
    meetings: Ints


class Scheduler:
    def __init__(self, traffic: Traffic, origins: list[int], longest_flight: int, control: Control) -> None:
        self.control = control
        self.zero = min(origins, default=0)  # kernels count from here, so that times are small and positive
        self.fleet = _fleet(traffic, [origin - self.zero for origin in origins])
        self.rules = _empty_rules(self.fleet, traffic.streams, longest_flight)
        flights = len(origins)
        self._everyone = np.ones(flights, np.bool_)
        self._no_costs = Costs(ints(flights), np.zeros(flights), np.zeros(flights))
        self._workspaces: dict[tuple[int, int], tuple[Layer, Layer, Ints, Ints]] = {}

    def any_schedule(
        self, question: Question, included: Flags | None = None, quick: bool = False
    ) -> Ints | None:
        """Landing times from `zero`, or None if there are none. A quick answer may be UNDECIDED."""
        included = self._everyone if included is None else included
        if not self._derive(question, included, self._no_costs):
            return None
        landing = ints(len(included))
        if not self.rules.size[0]:
            return landing
        room = QUICK_ROOM if quick else MOST_CELLS // len(included)
        for beam in (*BEAMS, NEVER):
            outcome = self._run(question, self._no_costs, beam, math.inf, room, landing)
            if outcome in (landing_pass.FOUND, landing_pass.FOUND_IN_BEAM):
                return landing
            if outcome == landing_pass.NONE:
                return None
        return UNDECIDED if quick else next(self._by_milp(question, self._no_costs, None), None)

    def better_schedules(self, question: Question, costs: Costs, landing: Ints) -> Iterator[Ints]:
        """Ever cheaper schedules than `landing`. If it ends without Stopped, the last is the cheapest."""
        if not len(landing):
            return
        self._derive(question, self._everyone, costs)
        for beam in (*BEAMS, NEVER):
            cutoff, found = min(total_cost(costs, landing) * (1 - 1e-9), NEVER), landing.copy()
            outcome = self._run(question, costs, beam, cutoff, COSTED_ROOM, found)
            if outcome in (landing_pass.FOUND, landing_pass.FOUND_IN_BEAM):
                yield (landing := found)
            if outcome in (landing_pass.FOUND, landing_pass.NONE):
                return
        yield from self._by_milp(question, costs, landing)

    def _derive(self, question: Question, included: Flags, costs: Costs) -> bool:
        open_times, last_edge, meetings = question
        return derive_rules(self.fleet, open_times, included, last_edge, meetings, costs, self.rules)

    def _run(
        self, question: Question, costs: Costs, beam: int, cutoff: float, most: int, landing: Ints
    ) -> int:
        room = min(FIRST_ROOM, most)
        while True:
            state = Pass(self.fleet, self.rules, costs, question.open_times, *self._workspace(room))
            outcome = forward_pass(state, beam, float(cutoff), self.control.stop, landing)
            if outcome == landing_pass.STOPPED:
                raise Stopped
            if outcome != landing_pass.OUT_OF_ROOM or room >= most:
                return outcome
            room = min(16 * room, most)

    def _workspace(self, room: int) -> tuple[Layer, Layer, Ints, Ints]:
        band = 1 << int(self.rules.size[1] - 1).bit_length()
        if (room, band) not in self._workspaces:
            old, new = (Layer(ints(room, band), ints(room, 7), np.zeros((room, 2))) for _ in range(2))
            trail = ints(min(room * len(self._everyone), MOST_CELLS), 3)
            self._workspaces[room, band] = old, new, ints(1 << room.bit_length()), trail
        return self._workspaces[room, band]

    def _by_milp(self, question: Question, costs: Costs, start: Ints | None) -> Iterator[Ints]:
        from tmadsl.search.landing_milp import solve_landings

        return solve_landings(self.fleet, self.rules, question.open_times, costs, start, self.control)


def total_cost(costs: Costs, landing: Ints) -> float:
    late = landing - costs.target
    return float(np.where(late > 0, late * costs.late, -late * costs.early).sum())


def _fleet(traffic: Traffic, origins: list[int]) -> Fleet:
    kinds: dict[tuple[int, str], int] = {}
    kind = [
        kinds.setdefault((stream, flight.wake), len(kinds))
        for stream, flight in zip(traffic.stream.tolist(), traffic.flights, strict=True)
    ]
    wakes = {wake for _, wake in kinds}
    steps = {(a, b): traffic.timing.separation(a, b) for a in wakes for b in wakes}
    separation = np.array([steps[a, b] for _, a in kinds for _, b in kinds], np.int32)
    return Fleet(
        np.array(kind, np.int32),
        np.array(origins, np.int32),
        np.array([stream for stream, _ in kinds], np.int32),
        separation.reshape(len(kinds), len(kinds)),
        traffic.problem.options.overtaking,
    )


def _empty_rules(fleet: Fleet, streams: int, longest_flight: int) -> Rules:
    flights, kinds = len(fleet.kind), len(fleet.kind_stream)
    reach = longest_flight + int(fleet.kind_separation.max(initial=0)) if fleet.overtaking else 0
    return Rules(
        flight=np.arange(flights, dtype=np.int32),
        first=ints(flights),
        last=ints(flights),
        lead=ints(streams, streams),
        gap=ints(kinds, kinds),
        clear=ints(kinds, kinds),
        barred=np.zeros((kinds, kinds, reach + 1), np.uint8),
        gap_before=ints(flights),
        clear_after=ints(flights),
        has_holes=np.zeros(flights, np.bool_),
        precedes=np.zeros((flights, flights), np.bool_),
        by_deadline=ints(flights),
        size=ints(2),
    )
