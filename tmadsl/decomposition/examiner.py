"""Schedules boxes and trees in every scenario, and turns what it finds into cuts."""

import math
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from tmadsl.decomposition.changes import Parts
from tmadsl.decomposition.choices import Box, Choices, box_of, is_narrowest
from tmadsl.decomposition.cuts import Cut, cut_of, needed
from tmadsl.decomposition.facts import Fact, Tree, facts_of, given
from tmadsl.decomposition.landing.question import Question
from tmadsl.decomposition.landing.scheduler import FEW_FLIGHTS, Effort, LandingAnswer, Scheduler
from tmadsl.decomposition.odds import Odds
from tmadsl.decomposition.pieces import Solver
from tmadsl.decomposition.traffic import Traffic

_NOISE = 1e-7  # in a solver's objective, relative


@dataclass
class Verdict:
    cuts: list[Cut] = field(default_factory=list)
    schedules: list[tuple[Question, dict[int, int]]] | None = None  # by scenario, if the tree is worth having
    cost: float = math.inf  # of their deviation


class Examiner:
    def __init__(self, parts: Parts, choices: list[Choices], solver: Solver) -> None:
        self._parts, self._choices, model = parts, choices, parts.model
        self.traffics = [Traffic(model, scenario, choices) for scenario in model.scenarios]
        self._schedulers = [Scheduler(solver, model, costed=price > 0) for price in parts.prices]
        self._order = list(range(len(self.traffics)))  # the scenario that failed last comes first
        self._odds: dict[tuple[str, int], Odds] = defaultdict(Odds)

    def floors(self, box: Box) -> list[float] | None:
        """Bounds on each scenario's deviation in any tree of the box; None if none can be scheduled."""
        floors = [0.0] * len(self.traffics)
        size = math.prod(map(len, box)).bit_length()
        for s in self._order:
            scheduler = self._schedulers[s]
            question = given(self.traffics[s].question(box), self._rows_throughout(s, box))
            if self._parts.prices[s]:
                floors[s] = scheduler.ask(question, Effort.SLOTS_LP).least
            if floors[s] == math.inf or scheduler.recalls(question) or self._screened_out(s, question, size):
                self._put_first(s)
                return None
        return floors

    def _screened_out(self, s: int, question: Question, size: int) -> bool:
        refutes = partial(self._schedulers[s].refutes, question)
        if self._odds["slots", size].works(partial(refutes, Effort.SLOTS_LP)):
            self._fewer_entries(s, question, math.inf, set())  # the scheduler remembers their failure
            return True
        return self._odds["sequence", size].works(partial(refutes, Effort.SEQUENCE_LP))

    def _rows_throughout(self, s: int, box: Box) -> list[Fact]:
        """The user's rows on times, if they read the same in all trees of the box."""
        rows, routes = (
            self._parts.rows_on_times[s],
            [c.within(g) for c, g in zip(self._choices, box, strict=True)],
        )
        if rows is None or not is_narrowest(box):
            return []
        fact = rows.fact(self.traffics[s], tuple(int(own[0]) for own in routes))
        return [fact] * all(np.isin(routes[b], having()).all() for b, having in fact.routes.items())

    def examine(self, tree: Tree, expected: list[float], too_dear: Callable[[float], bool]) -> Verdict:
        """`expected` is what the cuts so far say of each deviation. Work ends once their cost is too dear."""
        box, prices = box_of(self._choices, tree), self._parts.prices
        posed: dict[int, tuple[Question, list[Fact]]] = {}
        answers = [(LandingAnswer(0.0), Effort.SLOTS_LP)] * len(prices)
        for effort in Effort:
            for s in self._order:
                if answers[s][0].landings is None:
                    posed[s] = posed.get(s) or self._posed(s, box, tree)
                    answer = self._schedulers[s].ask(given(*posed[s]), effort)
                    if answer.least == math.inf:
                        self._put_first(s)
                        return Verdict([self._cut(s, box, *posed[s], math.inf, effort)])
                    if answer.landings is not None or answer.least > answers[s][0].least:
                        answers[s] = answer, effort
            cost = sum(price * answer.least for price, (answer, _) in zip(prices, answers, strict=True))
            if too_dear(cost):
                break
        cuts = [
            self._cut(s, box, *posed[s], least, effort)
            for s, (answer, effort) in enumerate(answers)
            if (least := answer.least * (1 - _NOISE)) > expected[s]
        ]
        if too_dear(cost):
            return Verdict(cuts)
        return Verdict(cuts, [(given(*posed[s]), a.landings or {}) for s, (a, _) in enumerate(answers)], cost)

    def _posed(self, s: int, box: Box, tree: Tree) -> tuple[Question, list[Fact]]:
        traffic, rows = self.traffics[s], self._parts.rows_on_times[s]
        base = traffic.question(box)
        return base, [*([rows.fact(traffic, tree)] if rows else []), *facts_of(traffic, tree, base)]

    def _cut(self, s: int, box: Box, base: Question, facts: list[Fact], least: float, effort: Effort) -> Cut:
        """With as few facts and entries as it is worth the time to find."""
        scheduler, traffic = self._schedulers[s], self.traffics[s]
        if effort < Effort.EXACT or len(base.flights) <= FEW_FLIGHTS:
            facts = needed(facts, lambda some: scheduler.ask(given(base, some), effort, least).least >= least)
        entries = traffic.entries
        if effort == Effort.SLOTS_LP:
            entries = self._fewer_entries(s, given(base, facts), least, {b for f in facts for b in f.routes})
        return cut_of(traffic, s, box, entries, facts, least)

    def _fewer_entries(self, s: int, question: Question, least: float, kept: set[int]) -> list[int]:
        """Entries whose flights alone prove as much."""
        traffic = self.traffics[s]

        def suffice(some: list[int]) -> bool:
            return self._schedulers[s].ask(question.of_entries(some), Effort.SLOTS_LP).least >= least

        entries = traffic.entries
        for spare in sorted(set(entries) - kept, key=lambda b: len(traffic.flights_at[b])):
            rest = [b for b in entries if b != spare]
            entries = rest if self._odds["entry", spare].works(partial(suffice, rest)) else entries
        return entries

    def _put_first(self, s: int) -> None:
        self._order = [s, *(other for other in self._order if other != s)]
