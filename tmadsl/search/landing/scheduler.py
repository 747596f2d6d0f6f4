"""Answers the search's scheduling questions: the aircraft landing problem, with or without costs."""

import math
from collections.abc import Iterator

import numpy as np

from tmadsl.search.control import Control, Stopped
from tmadsl.search.jit import Floats, Ints, ints
from tmadsl.search.landing.forward_pass import (
    FOUND,
    FOUND_IN_BEAM,
    NONE,
    OUT_OF_ROOM,
    STOPPED,
    Bound,
    Layer,
    Room,
    forward_pass,
)
from tmadsl.search.landing.prices import Prices, tune_prices
from tmadsl.search.landing.rules import BAND, NEVER, Costs, Fleet, Gaps, Question, Rules, Task, derive_rules
from tmadsl.search.traffic import Traffic

NO_BEAM = ANY_ROOM = NEVER
SMALL_ROOM = 1 << 12  # states in a layer
MOST_CELLS = 1 << 26  # times in a layer; past it the MILP takes over
GUIDANCE = 0.1  # in a beam's score, for each step later that a flight landed in the last schedule
UNDECIDED: Ints = ints(0)


class Scheduler:
    def __init__(
        self, traffic: Traffic, origins: list[int], width: int, longest: int, control: Control
    ) -> None:
        """Questions will have `width` landing times from each origin, and no flight over `longest` steps."""
        self._control = control
        self.flights: Ints = np.argsort(origins, kind="stable").astype(np.int32)
        self._fleet = _fleet(traffic, origins, width + longest)
        # By flight: the step from which kernels count its times.
        self.zeros = [origin - own for origin, own in zip(origins, self._fleet.origin.tolist(), strict=True)]
        self._gaps = _empty_gaps(self._fleet, traffic.streams, longest)
        self._rules = _empty_rules(len(origins))
        self._no_costs = Costs(ints(len(origins)), np.zeros(len(origins)), np.zeros(len(origins)))
        self._free = np.zeros((len(origins), width))
        self._guidance = np.zeros(len(origins))
        self._rooms: dict[tuple[int, int], Room] = {}

    def any_schedule(
        self, question: Question, flights: Ints | None = None, quick: bool = False
    ) -> Ints | None:
        """Landing times from `zeros`, or None if there are none. A quick answer may be UNDECIDED."""
        landing, most = ints(len(self.flights)), SMALL_ROOM if quick else ANY_ROOM
        for asked, beam in _attempts(question):
            task = self._task(asked, self._no_costs, self.flights if flights is None else flights)
            if task is None:
                return None
            outcome = self._run(task, self._guide(task), beam, math.inf, most, landing)
            if outcome == NONE:
                return None
            if asked is question and outcome in (FOUND, FOUND_IN_BEAM):
                if flights is None:
                    self._guidance[:] = -GUIDANCE * landing
                return landing
        return UNDECIDED if quick or task is None else next(self._by_milp(task, None), None)

    def better_schedules(self, question: Question, costs: Costs, landing: Ints) -> Iterator[Ints]:
        """Ever cheaper schedules than `landing`. If it ends without Stopped, the last is the cheapest."""
        while known := float(costs.of(landing).sum()):
            scaled = _scaled(costs, known)
            for found in self._improve(question, scaled, landing):
                if costs.of(found).sum() < costs.of(landing).sum():
                    yield (landing := found)
                if scaled.of(landing).sum() < 0.5:  # what is left to gain might be lost in the tolerances
                    break
            else:
                return

    def _improve(self, question: Question, costs: Costs, landing: Ints) -> Iterator[Ints]:
        price = np.zeros(len(landing))
        times = self._fleet.origin + np.arange(question.open_times.shape[1])[:, None]
        efforts = (
            (20, 4, ANY_ROOM),
            (100, 32, ANY_ROOM),
            (0, NO_BEAM, SMALL_ROOM),
            (400, 512, ANY_ROOM),
            (0, NO_BEAM, ANY_ROOM),
        )
        for rounds, beam, most in efforts:
            known, found = float(costs.of(landing).sum()), landing.copy()
            cutoff = known * (1 - 1e-7)
            affordable = question.open_times & (cutoff > costs.of(times).T)
            task = self._task(question._replace(open_times=affordable), costs, self.flights)
            if task is None:
                return
            outcome = self._run(task, self._priced(task, price, known, rounds), beam, cutoff, most, found)
            if outcome in (FOUND, FOUND_IN_BEAM):
                yield (landing := found)
            if outcome in (FOUND, NONE):
                return
        if task:
            yield from self._by_milp(task, landing)

    def _task(self, question: Question, costs: Costs, flights: Ints) -> Task | None:
        """None if a flight has no open time. A task lasts until the next is made."""
        if not derive_rules(self._fleet, question, flights, costs, self._gaps, self._rules):
            return None
        return Task(self._fleet, self._gaps, self._rules, costs, question.open_times)

    def _guide(self, task: Task) -> Bound:
        """Rules nothing out, but steers beams along the last schedule found: questions differ little."""
        return Bound(self._guidance[task.rules.flight], self._free)

    def _priced(self, task: Task, price: Floats, goal: float, rounds: int) -> Bound:
        """Improves `price`, which goes by flight."""
        flights, times = task.open_times.shape
        tables, scratch = np.zeros((2, flights, times)), np.zeros((2, flights))
        choice = ints(flights, times, 2)
        prices = Prices(price[task.rules.flight], tables[0], tables[1], choice, scratch[0], scratch[1])
        tune_prices(task, prices, goal, rounds, self._control.stop)
        self._control.check()
        price[task.rules.flight] = prices.price
        return Bound(prices.price, prices.after)

    def _run(self, task: Task, bound: Bound, beam: int, cutoff: float, most: int, landing: Ints) -> int:
        states, band = SMALL_ROOM, 1 << self._rules.size.item(BAND).bit_length()
        # A state holds times for its band alone, however long the period.
        most = min(most, MOST_CELLS // max(1, min(len(self.flights), max(band, 32))))
        while True:
            outcome = forward_pass(
                task, bound, self._room(states, band), beam, float(cutoff), self._control.stop, landing
            )
            if outcome == STOPPED:
                raise Stopped
            if outcome != OUT_OF_ROOM or states >= most:
                return outcome
            states = min(16 * states, most)

    def _room(self, states: int, band: int) -> Room:
        if (states, band) not in self._rooms:
            old, new = (Layer(ints(states, band), ints(states, 7), np.zeros((states, 3))) for _ in range(2))
            trail = ints(min(states * len(self.flights), MOST_CELLS), 3)
            self._rooms[states, band] = Room(old, new, ints(1 << states.bit_length()), trail, ints(band))
        return self._rooms[states, band]

    def _by_milp(self, task: Task, start: Ints | None) -> Iterator[Ints]:
        from tmadsl.search.landing.milp import solve_landings

        return solve_landings(task, start, self._control)


def _attempts(question: Question) -> Iterator[tuple[Question, int]]:
    """Narrow beams find a schedule soonest. Fewer meetings make more flights alike, and so fail soonest."""
    yield question, 2
    easier = question._replace(meetings=ints(0, 3))
    if question.last_edge[:, 0].max(initial=0) > question.last_edge[:, 1].min(initial=NEVER):
        yield easier._replace(last_edge=0 * question.last_edge), NO_BEAM
    yield question, 16
    if len(question.meetings):
        yield easier, NO_BEAM
    yield question, 128
    yield question, NO_BEAM


def _scaled(costs: Costs, known: float) -> Costs:
    """With the same cheapest schedule, in units in which no step costs over 2, nor the known one under 1."""
    unit = min(known, max(costs.early.max(), costs.late.max()))
    return Costs(costs.target, *(np.minimum(rate, 2 * known) / unit for rate in (costs.early, costs.late)))


def _without_lulls(origins: list[int], reach: int) -> Ints:
    """From 0, with no gap longer than `reach`: times stay small, however many days lie between flights."""
    distinct, place = np.unique(np.array(origins, np.int64), return_inverse=True)
    return np.cumsum(np.diff(distinct, prepend=distinct[:1]).clip(max=reach), dtype=np.int32)[place]


def _fleet(traffic: Traffic, origins: list[int], span: int) -> Fleet:
    """`span` covers a flight's time in the air, whenever it enters."""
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
        _without_lulls(origins, span + max(steps.values(), default=0)),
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
