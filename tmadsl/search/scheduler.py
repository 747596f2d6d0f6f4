"""Answers the search's scheduling questions: the aircraft landing problem, with or without costs."""

import math
from collections.abc import Iterator

import numpy as np

from tmadsl.search.control import Control, Stopped
from tmadsl.search.jit import Ints, ints
from tmadsl.search.landing_pass import (
    FOUND,
    FOUND_IN_BEAM,
    NONE,
    OUT_OF_ROOM,
    STOPPED,
    Layer,
    Pass,
    Room,
    forward_pass,
)
from tmadsl.search.landing_rules import BAND, NEVER, Costs, Fleet, Gaps, Question, Rules, derive_rules
from tmadsl.search.traffic import Traffic

NO_BEAM = NEVER
SMALL_ROOM = 1 << 12  # states in a layer
MOST_CELLS = 1 << 26  # times in a layer; past it the MILP takes over
WIDE_WINDOW = 100  # steps; with costs, each multiplies the states, and the MILP takes over past a small room
UNDECIDED: Ints = ints(0)


class Scheduler:
    def __init__(self, traffic: Traffic, origins: list[int], longest_flight: int, control: Control) -> None:
        self._control = control
        self.zero = min(origins, default=0)  # kernels count from here, so that times are small and positive
        self._fleet = _fleet(traffic, [origin - self.zero for origin in origins])
        self._gaps = _empty_gaps(self._fleet, traffic.streams, longest_flight)
        self._rules = _empty_rules(len(origins))
        self.flights: Ints = np.argsort(origins, kind="stable").astype(np.int32)
        self._no_costs = Costs(ints(len(origins)), np.zeros(len(origins)), np.zeros(len(origins)))
        self._large_room = MOST_CELLS // max(len(origins), 1)
        self._rooms: dict[tuple[int, int], Room] = {}

    def any_schedule(
        self, question: Question, flights: Ints | None = None, quick: bool = False
    ) -> Ints | None:
        """Landing times from `zero`, or None if there are none. A quick answer may be UNDECIDED."""
        landing, most = ints(len(self.flights)), SMALL_ROOM if quick else self._large_room
        flights = self.flights if flights is None else flights
        for asked, beam in _attempts(question):
            if not derive_rules(self._fleet, asked, flights, self._no_costs, self._gaps, self._rules):
                return None
            outcome = self._run(self._pass(asked, self._no_costs), beam, math.inf, most, landing)
            if outcome == NONE:
                return None
            if asked is question and outcome in (FOUND, FOUND_IN_BEAM):
                return landing
        return UNDECIDED if quick else next(self._by_milp(self._pass(question, self._no_costs), None), None)

    def better_schedules(self, question: Question, costs: Costs, landing: Ints) -> Iterator[Ints]:
        """Ever cheaper schedules than `landing`. If it ends without Stopped, the last is the cheapest."""
        derive_rules(self._fleet, question, self.flights, costs, self._gaps, self._rules)
        most = 16 * SMALL_ROOM if question.open_times.shape[1] > WIDE_WINDOW else self._large_room
        for beam in (32, 512, NO_BEAM):
            cutoff, found = min(costs.of(landing).sum() * (1 - 1e-9), NEVER), landing.copy()
            outcome = self._run(self._pass(question, costs), beam, cutoff, most, found) if cutoff else NONE
            if outcome in (FOUND, FOUND_IN_BEAM):
                yield (landing := found)
            if outcome in (FOUND, NONE):
                return
        yield from self._by_milp(self._pass(question, costs), landing)

    def _pass(self, question: Question, costs: Costs) -> Pass:
        return Pass(self._fleet, self._gaps, self._rules, costs, question.open_times)

    def _run(self, task: Pass, beam: int, cutoff: float, most: int, landing: Ints) -> int:
        states = SMALL_ROOM
        while True:
            outcome = forward_pass(task, self._room(states), beam, float(cutoff), self._control.stop, landing)
            if outcome == STOPPED:
                raise Stopped
            if outcome != OUT_OF_ROOM or states >= most:
                return outcome
            states = min(16 * states, most)

    def _room(self, states: int) -> Room:
        band = 1 << self._rules.size.item(BAND).bit_length()
        if (states, band) not in self._rooms:
            old, new = (Layer(ints(states, band), ints(states, 7), np.zeros((states, 2))) for _ in range(2))
            trail = ints(min(states * len(self.flights), MOST_CELLS), 3)
            self._rooms[states, band] = Room(old, new, ints(1 << states.bit_length()), trail, ints(band))
        return self._rooms[states, band]

    def _by_milp(self, task: Pass, start: Ints | None) -> Iterator[Ints]:
        from tmadsl.search.landing_milp import solve_landings

        return solve_landings(task, start, self._control)


def _attempts(question: Question) -> Iterator[tuple[Question, int]]:
    """Narrow beams find a schedule soonest. Fewer meetings make more flights alike, and so fail soonest."""
    yield question, 2
    easier = question._replace(meetings=ints(0, 3))
    yield easier._replace(last_edge=0 * question.last_edge), NO_BEAM
    yield easier, NO_BEAM
    yield question, 32
    yield question, NO_BEAM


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


def _empty_gaps(fleet: Fleet, streams: int, longest_flight: int) -> Gaps:
    kinds = len(fleet.kind_stream)
    reach = longest_flight + int(fleet.separation.max(initial=0)) if fleet.overtaking else 0
    barred = np.zeros((kinds, kinds, reach + 1), np.uint8)
    return Gaps(
        least=ints(kinds, kinds), clear=ints(kinds, kinds), barred=barred, lead=ints(streams, streams)
    )


def _empty_rules(flights: int) -> Rules:
    return Rules(
        flight=ints(flights),
        kind=ints(flights),
        first=ints(flights),
        last=ints(flights),
        gap_before=ints(flights),
        clear_after=ints(flights),
        has_holes=np.zeros(flights, np.bool_),
        precedes=np.zeros((flights, flights), np.bool_),
        by_deadline=ints(flights),
        size=ints(2),
    )
