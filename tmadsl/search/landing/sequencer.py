"""The aircraft landing problem for flights that may all meet, with or without costs."""

import math
from collections.abc import Iterator, Sequence
from enum import IntEnum

import numpy as np

from tmadsl.search.control import Control, Stopped
from tmadsl.search.jit import Floats, Ints, ints
from tmadsl.search.landing import rules as columns
from tmadsl.search.landing.forward_pass import (
    AFTER,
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
from tmadsl.search.landing.rules import (
    BAND,
    COUNT,
    NEVER,
    Costs,
    Fleet,
    Gaps,
    Question,
    Rules,
    Task,
    derive_rules,
)

NO_BEAM = ANY_ROOM = NEVER
SMALL_ROOM = 1 << 12  # states in a layer
MOST_CELLS = 1 << 26  # times in a layer; past it the MILP takes over
BYTES_PER_CELL = 24
GUIDANCE = 0.1  # in a beam's score, for each step later that a flight landed in the last schedule


class Effort(IntEnum):
    """Short of FULL, a question may stay undecided."""

    GLANCE = 0  # narrow beams, and passes with fewer meetings
    QUICK = 1  # also the whole pass, in a small room
    FULL = 2


class Sequencer:
    def __init__(self, fleet: Fleet, gaps: Gaps, rules: Rules, width: int, control: Control) -> None:
        self._fleet, self._gaps, self._rules, self._control = fleet, gaps, rules, control
        flights, places = len(fleet.kind), len(rules.flight)
        self._no_costs = Costs(ints(flights), ints(flights), np.zeros(flights), np.zeros(flights))
        self._free = Bound(np.zeros(0), np.zeros((places, width)), ints(places), np.zeros(1))
        self._guidance = np.zeros(flights)
        self._rooms: dict[tuple[int, int, int], Room] = {}

    def land(self, question: Question, flights: Ints, effort: Effort, landing: Ints) -> bool | None:
        """Writes these flights' landing times, if there are any. None is undecided."""
        found, most = landing.copy(), ANY_ROOM if effort == Effort.FULL else SMALL_ROOM
        for asked, beam in _attempts(question, effort):
            task = self._task(asked, self._no_costs, flights)
            if task is None:
                return False
            # It rules nothing out, but steers beams along the last schedule: questions differ little.
            guide = self._free._replace(price=self._guidance[task.rules.flight[: len(flights)]])
            outcome = self._run(task, guide, beam, math.inf, most, found)
            if outcome == NONE:
                return False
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
        return not (between < gaps.least[a, b]).any() and not gaps.barred[a, b, between].any()

    def improve(
        self, question: Question, costs: Costs, lanes: Sequence[Ints], landing: Ints
    ) -> Iterator[Ints]:
        """Ever cheaper times for these lanes' flights. If it ends without Stopped, the last are best."""
        flights = np.concatenate(lanes)
        flights = flights[np.argsort(self._fleet.origin[flights], kind="stable")]
        counted = np.isin(np.arange(len(landing)), flights)
        costs = costs._replace(early=costs.early * counted, late=costs.late * counted)
        while known := float(costs.of(landing).sum()):
            scaled = _scaled(costs, known)
            for found in self._improve(question, scaled, flights, lanes, landing):
                if costs.of(found).sum() < costs.of(landing).sum():
                    yield (landing := np.where(counted, found, landing))
                if scaled.of(landing).sum() < 0.5:  # what is left to gain might be lost in the tolerances
                    break
            else:
                return

    def _improve(
        self, question: Question, costs: Costs, flights: Ints, lanes: Sequence[Ints], landing: Ints
    ) -> Iterator[Ints]:
        price = np.zeros(len(landing))
        own_costs = costs.of(self._fleet.origin + np.arange(question.open_times.shape[1])[:, None]).T
        efforts = (
            (20, 4, ANY_ROOM),
            (100, 32, ANY_ROOM),
            (0, NO_BEAM, SMALL_ROOM),
            (400, 512, ANY_ROOM),
            (0, NO_BEAM, ANY_ROOM),
        )
        for rounds, beam, most in efforts:
            paid, found = costs.of(landing), landing.copy()
            cutoff = float(paid.sum()) * (1 - 1e-7)
            asked = question._replace(open_times=question.open_times & (cutoff > own_costs))
            priced = self._priced(asked, costs, flights, lanes, price, paid, rounds)
            if priced is None:
                return
            outcome = self._run(*priced, beam, cutoff, most, found)
            if outcome in (FOUND, FOUND_IN_BEAM):
                yield (landing := found)
            if outcome in (FOUND, NONE):
                return
        if priced:
            yield from self._by_milp(priced[0], landing)

    def _task(self, question: Question, costs: Costs, flights: Ints) -> Task | None:
        """None if it is plain that there is no schedule. A task lasts until the next is made."""
        if not derive_rules(self._fleet, question, flights, costs, self._gaps, self._rules):
            return None
        return Task(self._fleet.origin, self._gaps, self._rules, costs, question.open_times)

    def _priced(
        self,
        question: Question,
        costs: Costs,
        flights: Ints,
        lanes: Sequence[Ints],
        price: Floats,
        paid: Floats,
        rounds: int,
    ) -> tuple[Task, Bound] | None:
        """Improves `price`, which goes by flight, lane by lane."""
        after, lane_of, at_first = np.zeros(question.open_times.shape), ints(len(price)), np.zeros(len(lanes))
        for number, lane in enumerate(lanes):
            if (task := self._task(question, costs, lane)) is None:
                return None
            if lanes[1:]:
                task.rules.precedes[:] = (
                    False  # flights that are alike in their lane may differ to the others
                )
            places, shape = task.rules.flight[: len(lane)], (len(lane), question.open_times.shape[1])
            tables, scratch = np.zeros((2, *shape)), np.zeros((2, len(lane)))
            prices = Prices(price[places], tables[0], tables[1], ints(*shape, 2), scratch[0], scratch[1])
            tune_prices(task, prices, float(paid[lane].sum()), rounds, self._control.stop)
            self._control.check()
            price[places], after[places], lane_of[places] = prices.price, prices.after, number
            at_first[number] = prices.onward[: task.rules.size[BAND], 0].min()
        if (task := self._task(question, costs, flights) if lanes[1:] else task) is None:
            return None
        places = task.rules.flight[: len(flights)]
        return task, Bound(price[places], after[places], lane_of[places], at_first)

    def _run(self, task: Task, bound: Bound, beam: int, cutoff: float, most: int, landing: Ints) -> int:
        states, band = SMALL_ROOM, 1 << self._rules.size.item(BAND).bit_length()
        # A state holds times for its band alone, however long the period.
        cells = max(1, min(self._rules.size.item(COUNT), max(band, 32)))
        while True:
            room = self._room(states, band, len(bound.at_first))
            outcome = forward_pass(task, bound, room, beam, float(cutoff), self._control.stop, landing)
            if outcome == STOPPED:
                raise Stopped
            if outcome != OUT_OF_ROOM or states >= most:
                return outcome
            more = min(
                16 * states, most, int(min(MOST_CELLS, self._control.budget.room / BYTES_PER_CELL)) // cells
            )
            if more <= states:
                return outcome
            states = 1 << more.bit_length() - 1 if more >= 2 * states else more

    def _room(self, states: int, band: int, lanes: int) -> Room:
        if (key := (states, band, lanes)) not in self._rooms:
            old, new = (
                Layer(ints(states, band), ints(states, 7), np.zeros((states, AFTER + lanes)))
                for _ in range(2)
            )
            trail = ints(min(states * len(self._rules.flight), MOST_CELLS), 3)
            room = Room(old, new, ints(1 << states.bit_length()), trail, ints(band))
            if states > 16 * SMALL_ROOM:  # the largest are rarely needed, and are given back
                return room
            self._rooms[key] = room
        return self._rooms[key]

    def _by_milp(self, task: Task, start: Ints | None) -> Iterator[Ints]:
        from tmadsl.search.landing.milp import solve_landings

        return solve_landings(task, start, self._control)


def _attempts(question: Question, effort: Effort) -> Iterator[tuple[Question, int]]:
    """Narrow beams find a schedule soonest. Fewer meetings make more flights alike, and so fail soonest."""
    yield question, 2
    streams = question.streams.copy()
    streams[:, columns.FLOWN], streams[:, columns.MOST_FLOWN] = streams[:, columns.FLOWN].min(), NEVER >> 2
    easier = Question(question.open_times, streams, ints(0, 4), ints(0, 4))
    if len(question.meetings) or len(question.bars):
        yield easier, NO_BEAM
    elif (streams[:, columns.TO_GO :: 2].max(axis=0) > streams[:, columns.MOST_TO_GO :: 2].min(axis=0)).any():
        streams[:, columns.TO_GO :] = 0
        yield easier, NO_BEAM
    yield question, 16
    if effort == Effort.FULL:
        yield question, 128
    if effort > Effort.GLANCE:
        yield question, NO_BEAM


def _scaled(costs: Costs, known: float) -> Costs:
    """With the same cheapest schedule, in units in which no step costs over 2, nor the known one under 1."""
    unit = min(known, max(costs.early.max(), costs.late.max()))
    early, late = (np.minimum(rate, 2 * known) / unit for rate in (costs.early, costs.late))
    return costs._replace(early=early, late=late)
