"""Asks the solver about landings, with the least effort first, and remembers what it has proved."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from enum import IntEnum
from typing import NamedTuple

from tmadsl.decomposition.landing.network import SlotNetwork, is_crowded
from tmadsl.decomposition.landing.question import Barred, Question
from tmadsl.decomposition.landing.sequence import sequence
from tmadsl.decomposition.landing.slots import Slots
from tmadsl.decomposition.pieces import Solver
from tmadsl.models.draft import Draft

FEW_FLIGHTS = 10  # for which the MILP is as quick as the sequence's LP


class Effort(IntEnum):
    SLOTS_LP = 0
    SEQUENCE_LP = 1
    EXACT = 2


class LandingAnswer(NamedTuple):
    least: float  # a bound on the deviation cost: 0 if that has no price, and infinite if nothing fits
    landings: dict[int, int] | None = None  # by flight, where a schedule meets the bound


class Scheduler:
    """Of one scenario."""

    def __init__(self, solver: Solver, model: Draft, costed: bool) -> None:
        self._solver, self._model, self._costed = solver, model, costed
        self._failed: dict[tuple[int, ...], dict[object, list[Barred]]] = defaultdict(dict)
        self._known: dict[object, LandingAnswer] = {}

    def ask(self, question: Question, effort: Effort, enough: float = math.inf) -> LandingAnswer:
        """Stops short of the effort once the bound is enough."""
        if self.recalls(question):
            return LandingAnswer(math.inf)
        parts = list(independent_parts(question))
        answers = [LandingAnswer(0.0)] * len(parts)
        for level in list(Effort)[: effort + 1]:
            for index, part in enumerate(parts):
                if answers[index].landings is None and sum(each.least for each in answers) < enough:
                    answer = self._answer(part, level)
                    answers[index] = (
                        answer if answer.landings else LandingAnswer(max(answer.least, answers[index].least))
                    )
        least = sum(answer.least for answer in answers)
        if any(answer.landings is None for answer in answers):
            return LandingAnswer(least)
        return LandingAnswer(
            least, {n: step for each in answers for n, step in (each.landings or {}).items()}
        )

    def refutes(self, question: Question, effort: Effort) -> bool:
        """At this effort alone."""
        return any(self._answer(part, effort).least == math.inf for part in independent_parts(question))

    def _answer(self, question: Question, effort: Effort) -> LandingAnswer:
        flights, barred = tuple(question.flights.items()), tuple(_used(question).values())
        key = effort, flights, barred, question.orders, question.own_rows
        if key not in self._known:
            self._known[key] = answer = self._solved(question, effort)
            if answer.least == math.inf and not question.own_rows:
                numbers = tuple(question.flights)
                self._failed[numbers].setdefault(_shape(question, numbers), []).append(_used(question))
                del self._known[key]
                return answer
        return self._known[key]

    def _solved(self, question: Question, effort: Effort) -> LandingAnswer:
        if effort == Effort.SEQUENCE_LP:
            return LandingAnswer(math.inf if self._no_sequence(question) else 0.0)
        if effort == Effort.EXACT and (answer := self.by_network(question)):
            return answer
        slots = Slots(question, self._costed, self._model)
        if effort == Effort.EXACT:
            result = self._solver.decide("schedule", slots.program)
        else:
            result = self._solver.decide("schedule's LP", slots.program.relaxed())
        if result.values is None or result.objective is None:
            return LandingAnswer(math.inf)
        whole = slots.program.accepts(result.values)
        return LandingAnswer(result.objective, slots.landings(result.values) if whole else None)

    def by_network(self, question: Question) -> LandingAnswer | None:
        """None unless the question is crowded, and its network small enough."""
        network = SlotNetwork(question, self._costed) if is_crowded(question) else None
        if network is None or (program := network.program(self._model)) is None:
            return None
        scale = 1000 / (program.cost.max(initial=0) or 1)  # clear of solvers' tolerances
        values = self._solver.decide("network's LP", replace(program, cost=scale * program.cost)).values
        return (
            LandingAnswer(math.inf)
            if values is None
            else LandingAnswer(program.objective(values), network.landings(values))
        )

    def _no_sequence(self, question: Question) -> bool:
        for runway in dict.fromkeys(flight.runway for flight in question.flights.values()):
            own = [number for number, flight in question.flights.items() if flight.runway == runway]
            program = sequence(question.of(own)) if len(own) > FEW_FLIGHTS else None
            if program and self._solver.decide("sequence's LP", program).status == "infeasible":
                return True
        return False

    def recalls(self, question: Question) -> bool:
        """Whether some of its flights failed before: at these times but for a shift, with no more barred."""
        if not all(flight.open for flight in question.flights.values()):
            return True
        return any(
            all(steps <= question.barred[pair] for pair, steps in barred.items())
            for numbers, failures in self._failed.items()
            if all(number in question.flights for number in numbers)
            for barred in failures.get(_shape(question, numbers), ())
        )


def _shape(question: Question, numbers: tuple[int, ...]) -> object:
    first = min(question.flights[number].first for number in numbers)
    orders = tuple(order for order in question.orders if order[0] in numbers and order[1] in numbers)
    return tuple(question.flights[number].open >> first for number in numbers), orders


def _used(question: Question) -> Barred:
    streams = sorted({flight.stream for flight in question.flights.values()})
    return {(u, v): question.barred[u, v] for index, u in enumerate(streams) for v in streams[index:]}


def independent_parts(question: Question) -> Iterator[Question]:
    """Splits where no flight before can conflict with one after."""
    if question.own_rows:
        yield question
        return
    reach = max((max(max(steps), -min(steps)) for steps in _used(question).values() if steps), default=0)
    tied = {number: flight.last for number, flight in question.flights.items()}
    for first, second, gap in question.orders:
        one, other = question.flights[first], question.flights[second]
        if other.first - one.last < gap:
            tied[first], tied[second] = max(tied[first], other.first), max(tied[second], one.first)
    part: list[int] = []
    end = 0
    for number in sorted(question.flights, key=lambda number: question.flights[number].first):
        if part and question.flights[number].first > end:
            yield question.of(sorted(part))
            part = []
        part.append(number)
        end = max(end, tied[number] + reach)
    if part:
        yield question.of(sorted(part))
