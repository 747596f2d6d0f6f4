"""The aircraft landing problem for flights that may all meet, with or without costs."""

import math
from collections.abc import Iterator, Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from tmadsl.search.control import Control, Stopped
from tmadsl.search.jit import Floats, Ints, ints
from tmadsl.search.landing.forward_pass import (
    FOUND,
    FOUND_IN_BEAM,
    LANDING,
    NONE,
    OUT_OF_ROOM,
    STATE,
    STOPPED,
    Bound,
    Layer,
    Room,
    forward_pass,
)
from tmadsl.search.landing.gaps import Presence, derive_gaps
from tmadsl.search.landing.prices import Prices, tune_prices
from tmadsl.search.landing.question import FIRST_FINAL, FROM_ENTRY, Question
from tmadsl.search.landing.task import NEVER, Fleet, Gaps, Lineup, Task

NO_BEAM = ANY_ROOM = NEVER
SMALL_ROOM = 1 << 12  # states in a layer
TINY_ROOM = 1 << 9
BACKOFF = 16  # glances that go without the whole pass, after it has outgrown the tiny room
MOST_CELLS = 1 << 26  # times in a layer; past it the MILP takes over
BYTES_PER_CELL = 24
GUIDANCE = 0.1  # in a beam's score, for each step later that a flight landed in the last schedule
PRECISION = 1e-7  # the share of its cost by which a schedule must be cheaper to count as cheaper


class Effort(IntEnum):
    """Short of FULL, a question may stay undecided."""

    GLANCE = 0  # narrow beams, passes with fewer meetings, and the whole pass in a tiny room
    QUICK = 1  # the whole pass in a small room
    PATIENT = 2  # a wide beam, and the whole pass in a large room
    FULL = 3


class _Stage(NamedTuple):
    """Of the search for the cheapest times."""

    effort: Effort
    rounds: int  # of tuning the prices
    beam: int
    has_any_room: bool = True


_STAGES = (
    _Stage(Effort.GLANCE, 20, 4),
    _Stage(Effort.QUICK, 100, 32),
    _Stage(Effort.QUICK, 0, NO_BEAM, has_any_room=False),
    _Stage(Effort.FULL, 400, 512),
    _Stage(Effort.FULL, 0, NO_BEAM),
)


class Sequencer:
    def __init__(self, fleet: Fleet, gaps: Gaps, lineup: Lineup, control: Control) -> None:
        self._fleet, self._gaps, self._lineup, self._control = fleet, gaps, lineup, control
        flights, kinds, (places, width) = len(fleet.kind), len(fleet.kind_stream), lineup.cheapest.shape
        self._present = Presence(ints(flights), np.zeros(kinds, np.bool_), ints(kinds))
        self._no_costs = np.zeros((flights, width))
        self._free = Bound(np.zeros(0), np.zeros((places, width)), ints(places), np.zeros(1))
        self._flight_at = lineup.places["flight"]
        self._guidance = np.zeros(flights)
        self._backoff = 0
        self._rooms: dict[tuple[int, int, int], Room] = {}

    def land(self, question: Question, flights: Ints, effort: Effort, landing: Ints) -> bool | None:
        """Writes these flights' landing times, if there are any. None is undecided."""
        found = landing.copy()
        for asked, beam, most in _attempts(question, effort):
            if most == TINY_ROOM and self._backoff:
                self._backoff -= 1
                return None
            task = self._task(asked, self._no_costs, flights)
            if task is None:
                return False
            if effort < Effort.FULL and task.lineup.sizes.any_forbids:  # few states then dominate others
                most = min(most, SMALL_ROOM)
            # It rules nothing out, but steers beams along the last schedule: questions differ little.
            guide = self._free._replace(price=self._guidance[self._flight_at[: len(flights)]])
            outcome = self._run(task, guide, beam, math.inf, most, found)
            if outcome == NONE:
                return False
            self._backoff += BACKOFF * (most == TINY_ROOM and outcome == OUT_OF_ROOM)
            if asked is question and outcome in (FOUND, FOUND_IN_BEAM):
                landing[flights] = found[flights]
                return True
        if effort < Effort.FULL or task is None:
            return None
        for found in self._by_milp(task, None):
            landing[flights] = found[flights]
            return True
        return False

    def follow(self, landing: Ints) -> None:
        self._guidance[:] = -GUIDANCE * landing

    def allows(self, question: Question, flights: Ints, landing: Ints) -> bool:
        """Whether these landing times, which are open ones, keep every gap."""
        if self._task(question, self._no_costs, flights) is None:
            return False
        gaps, kind, times = self._gaps, self._fleet.kind[flights], landing[flights]
        between = times - times[:, None]
        i, j = np.nonzero((between >= 0) & (between < gaps.clear[kind[:, None], kind]))
        a, b, between = kind[i[i != j]], kind[j[i != j]], between[i[i != j], j[i != j]]
        return not (between < gaps.least[a, b]).any() and not gaps.forbidden[a, b, between].any()

    def cost_of(self, costs: Floats, flights: Ints, landing: Ints) -> float:
        return float(costs[flights, landing[flights] - self._fleet.origin[flights]].sum())

    def improve(
        self,
        question: Question,
        costs: Floats,
        lanes: Sequence[Ints],
        landing: Ints,
        ceiling: float,
        effort: Effort,
        price: Floats,
    ) -> Iterator[tuple[Ints, float]]:
        """Ever cheaper times for these lanes' flights, with a bound on the cheapest. It tunes `price`.

        Times that cost `ceiling` or more are not looked for. At full effort the bound ends at that, or at the
        cost of the last times.
        """
        flights = np.concatenate(lanes)
        flights, bound = flights[np.argsort(self._fleet.origin[flights], kind="stable")], 0.0
        cost, unit, scaled = self.cost_of(costs, flights, landing), math.inf, costs
        stages = [stage for stage in _STAGES if stage.effort <= effort]
        while stages and (known := min(cost, ceiling)) > 0:
            if known < unit / 2:  # what is left to gain might be lost in the tolerances
                scaled, unit = _scaled(question, costs, flights, known)
            stage, found, cutoff = stages.pop(0), landing.copy(), min(cost * (1 - PRECISION), ceiling) / unit
            asked = question._replace(open_times=question.open_times & (scaled < cutoff))
            own_price, outcome = price / unit, NONE
            if priced := self._priced(
                asked, scaled, flights, lanes, own_price, landing, cutoff, stage.rounds
            ):
                price[flights], (task, onward, least) = own_price[flights] * unit, priced
                bound = max(bound, min(least * unit, known))
                if least < cutoff:
                    room = ANY_ROOM if stage.has_any_room else SMALL_ROOM
                    outcome = self._run(task, onward, stage.beam, cutoff, room, found)
                if outcome == OUT_OF_ROOM and not stages and effort == Effort.FULL:
                    for found in self._by_milp(task, landing):
                        if self.cost_of(costs, flights, found) < cost:
                            yield (
                                (
                                    landing := np.where(
                                        np.isin(np.arange(len(found)), flights), found, landing
                                    )
                                ),
                                bound,
                            )
                    found, outcome = landing, FOUND
            if outcome in (FOUND, FOUND_IN_BEAM):
                landing, cost = found, self.cost_of(costs, flights, found)
            if 0 < cost < unit / 2:
                stages = [stage for stage in _STAGES if stage.effort <= effort]
            elif outcome in (FOUND, NONE):
                break
            yield landing, min(bound, cost)
        else:
            if min(cost, ceiling) > 0:
                return
        yield landing, min(cost, ceiling)

    def _task(self, question: Question, costs: Floats, flights: Ints) -> Task | None:
        """None if it is plain that there is no schedule. A task lasts until the next is made."""
        task = Task(self._fleet.origin, self._gaps, self._lineup, question.open_times, costs)
        return task if derive_gaps(self._fleet, question, flights, self._present, task) else None

    def _priced(
        self,
        question: Question,
        costs: Floats,
        flights: Ints,
        lanes: Sequence[Ints],
        price: Floats,
        landing: Ints,
        cutoff: float,
        rounds: int,
    ) -> tuple[Task, Bound, float] | None:
        """Improves `price`, which goes by flight, lane by lane. The number is the bound that they give."""
        after, lane_of, at_first = np.zeros(question.open_times.shape), ints(len(price)), np.zeros(len(lanes))
        least = 0.0
        for number, lane in enumerate(lanes):
            if (task := self._task(question, costs, lane)) is None:
                return None
            if lanes[1:]:  # flights that are alike in their lane may differ to the others
                task.lineup.precedes_from[:] = NEVER
            places, shape = self._flight_at[: len(lane)], (len(lane), question.open_times.shape[1])
            tables, moves, trials = np.zeros((2, *shape)), ints(2, *shape), np.zeros((2, len(lane)))
            prices = Prices(price[places], tables[0], moves[0], tables[1], moves[1], trials[0], trials[1])
            goal = min(self.cost_of(costs, lane, landing), cutoff * (1 + PRECISION))
            least += tune_prices(task, prices, goal, rounds, 1.0, self._control.stop)
            self._control.check()
            price[places], after[places], lane_of[places] = prices.price, prices.after, number
            at_first[number] = prices.onward[: task.lineup.sizes.tracked, 0].min()
        if (task := self._task(question, costs, flights) if lanes[1:] else task) is None:
            return None
        places = self._flight_at[: len(flights)]
        return task, Bound(price[places], after[places], lane_of[places], at_first), least

    def _run(self, task: Task, bound: Bound, beam: int, cutoff: float, most: int, landing: Ints) -> int:
        sizes = self._lineup.sizes
        states, tracked = min(SMALL_ROOM, most), 1 << int(sizes["tracked"]).bit_length()
        while True:
            room = self._room(states, tracked, len(bound.at_first))
            outcome = forward_pass(task, bound, room, beam, float(cutoff), self._control.stop, landing)
            if outcome == STOPPED:
                raise Stopped
            if outcome != OUT_OF_ROOM or states >= most:
                return outcome
            # A state holds times for the tracked places alone, however long the period.
            cells = max(1, min(int(sizes["places"]), max(tracked, 32)))
            more = min(
                16 * states, most, int(min(MOST_CELLS, self._control.budget.room / BYTES_PER_CELL)) // cells
            )
            if more <= states:
                return outcome
            states = 1 << more.bit_length() - 1 if more >= 2 * states else more

    def _room(self, states: int, tracked: int, lanes: int) -> Room:
        if (key := (states, tracked, lanes)) not in self._rooms:
            old, new = (
                Layer(np.zeros(states, STATE), ints(states, tracked), np.zeros((states, lanes)))
                for _ in range(2)
            )
            trail = np.zeros(min(states * len(self._lineup.places), MOST_CELLS), LANDING)
            room = Room(old, new, ints(1 << states.bit_length()), trail, ints(tracked))
            if states > 16 * SMALL_ROOM:  # the largest are rarely needed, and are given back
                return room
            self._rooms[key] = room
        return self._rooms[key]

    def _by_milp(self, task: Task, start: Ints | None) -> Iterator[Ints]:
        from tmadsl.search.landing.milp import solve_landings

        return solve_landings(task, start, self._control)


def _attempts(question: Question, effort: Effort) -> Iterator[tuple[Question, int, int]]:
    """With the beam and the room of each.

    Narrow beams find a schedule soonest. Fewer meetings make more flights alike, and so fail soonest.
    """
    room = {Effort.FULL: ANY_ROOM, Effort.PATIENT: 16 * SMALL_ROOM}.get(effort, SMALL_ROOM)
    yield question, 2, room
    least, most = question.approaches.least.copy(), question.approaches.most.copy()
    least[:, FROM_ENTRY], most[:, FROM_ENTRY] = least[:, FROM_ENTRY].min(), NEVER >> 2
    approaches = question.approaches._replace(least=least, most=most)
    easier = Question(question.open_times, approaches, ints(0, 4), ints(0, 4))
    if len(question.meetings) or len(question.bars):
        yield easier, NO_BEAM, room
    elif (least[:, FIRST_FINAL:].max(axis=0) > most[:, FIRST_FINAL:].min(axis=0)).any():
        least[:, FIRST_FINAL:] = most[:, FIRST_FINAL:] = 0
        yield easier, NO_BEAM, room
    yield question, 16, room
    if effort >= Effort.PATIENT:
        yield question, 128, room
    yield question, NO_BEAM, TINY_ROOM if effort == Effort.GLANCE else room


def _scaled(question: Question, costs: Floats, flights: Ints, known: float) -> tuple[Floats, float]:
    """With the same cheapest schedule, in a unit in which no step costs over 2, nor `known` under 1."""
    capped, is_open = np.minimum(costs, 2 * known), question.open_times[flights]
    steps = np.abs(np.diff(capped[flights])) * (is_open[:, 1:] & is_open[:, :-1])
    unit = min(known, float(steps.max(initial=0))) or known
    return capped / unit, unit
