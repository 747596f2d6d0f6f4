"""Tries to schedule a tree, and learns from a failure which other trees must fail too.

A *fact* is something that a tree adds to its bundles' question: a meeting, or a closed entry time.
Facts only ever make scheduling harder, so a set of them that fails, a *lesson*, fails in every tree that has it.
"""

from collections.abc import Callable, Sequence
from itertools import combinations_with_replacement

import numpy as np

from tmadsl.search.bundles import Bundle, question_of
from tmadsl.search.catalogue import Catalogue
from tmadsl.search.forest import Tree
from tmadsl.search.jit import Ints
from tmadsl.search.landing_rules import Question
from tmadsl.search.meetings import meetings_between
from tmadsl.search.scheduler import Scheduler
from tmadsl.search.tree_growth import CLOSED_TIME, Lessons

Fact = tuple[int, int, int, int, int]  # a row of Lessons.facts


class Learner:
    """For the trees of one choice of narrowest bundles."""

    def __init__(
        self, bundles: Sequence[Bundle], deepest: Ints, catalogue: Catalogue, scheduler: Scheduler
    ) -> None:
        self._bundles, self._catalogue, self._scheduler = bundles, catalogue, scheduler
        self._traffic = catalogue.traffic
        self.deepest = deepest  # by strand: how far from the runway it may still be together
        self._facts: dict[Fact, int] = {}
        self._members: list[int] = []
        self._starts = [0]

    @property
    def lessons(self) -> Lessons:
        return Lessons(
            np.array(list(self._facts), np.int32).reshape(-1, 5),
            np.array(self._starts, np.int32),
            np.array(self._members, np.int32),
            self._traffic.problem.options.overtaking,
        )

    def schedule(self, tree: Tree) -> Ints | None:
        """Landing times, or None after learning why there are none."""
        depths = self._facts_of(tree)
        facts = sorted(depths, key=lambda fact: (depths[fact], fact))
        ask = self._asker(facts)
        landing = self._scheduler.any_schedule(ask(list(range(len(facts)))))
        if landing is None:
            needed = _irreducible(
                len(facts), lambda some: self._scheduler.any_schedule(ask(some), quick=True) is None
            )
            lesson = [facts[index] for index in needed]
            self._members += [self._facts.setdefault(fact, len(self._facts)) for fact in lesson]
            self._starts.append(len(self._members))
            self._limit_strands(lesson, max((depths[fact] for fact in lesson), default=0))
        return landing

    def _facts_of(self, tree: Tree) -> dict[Fact, int]:
        """Each with the depth at which it first holds."""
        stages, facts = self._catalogue.store.stages, {}
        for a, b in combinations_with_replacement([e for e in self._traffic.entries if e.flights], 2):
            if a is b and self._bundles[a.index].to_go is not None:
                continue
            shared = min(len(tree.stages[a.index]), len(tree.stages[b.index]))
            own, other = tree.stages[a.index][:shared], tree.stages[b.index][:shared]
            shared = int(np.count_nonzero(stages.slot[own] == stages.slot[other]))
            to_go_a, to_go_b = stages.to_go[own, : len(a.profiles)], stages.to_go[other, : len(b.profiles)]
            known = set(self._bundles[a.index].meetings)
            for depth in range(1, shared):
                here = slice(depth, depth + 1)
                overtaking = self._traffic.problem.options.overtaking
                new = (
                    meetings_between(a.first_stream, to_go_a[here], b.first_stream, to_go_b[here], overtaking)
                    - known
                )
                known |= new
                if depth > 1:
                    facts.update(
                        {(*self._own_stream(u), *self._own_stream(v), lead): depth for u, v, lead in new}
                    )
        for bundle, path, closures in zip(self._bundles, tree.stages, self._catalogue.closures, strict=True):
            so_far = np.bitwise_or.accumulate(stages.closed[path])
            for depth in (np.flatnonzero((so_far[1:] != so_far[:-1]).any(axis=1)) + 1).tolist():
                for bit in closures.bits(so_far[depth] & ~so_far[depth - 1]).tolist():
                    facts[bundle.entry, bit, CLOSED_TIME, 0, 0] = depth
        return facts

    def _own_stream(self, stream: int) -> tuple[int, int]:
        entry = self._traffic.entries[self._traffic.stream_entry[stream]]
        return entry.index, stream - entry.first_stream

    def _asker(self, facts: list[Fact]) -> Callable[[list[int]], Question]:
        """Makes the bundles' question with some of the facts added."""
        base, entries = question_of(self._bundles), self._traffic.entries
        entry, number, other, other_number, lead = np.array(facts, np.int32).reshape(-1, 5).T
        first_stream = np.array([each.first_stream for each in entries], np.int32)
        rows = np.column_stack((first_stream[entry] + number, first_stream[other] + other_number, lead))
        closing = other == CLOSED_TIME
        for index in set(entry[closing].tolist()):
            own = closing & (entry == index)
            flights, rows[own, 1] = self._catalogue.closed_cells(self._bundles[index], number[own])
            rows[own, 0] = entries[index].first_flight + flights

        def ask(some: list[int]) -> Question:
            chosen, closes, open_times = rows[some], closing[some], base.open_times.copy()
            open_times[chosen[closes, 0], chosen[closes, 1]] = False
            return Question(open_times, base.last_edge, np.concatenate((base.meetings, chosen[~closes])))

        return ask

    def _limit_strands(self, lesson: list[Fact], depth: int) -> None:
        """Where timing depends on depth alone, a strand with all the lesson's entries has its facts by then."""
        entries = {entry for fact in lesson for entry in (fact[0], fact[2])}
        if CLOSED_TIME not in entries and all(self._bundles[entry].to_go is not None for entry in entries):
            strand = sum(1 << entry for entry in entries)
            holds_all = np.arange(len(self.deepest)) & strand == strand
            self.deepest = np.where(holds_all, np.minimum(self.deepest, depth - 1), self.deepest)


def _irreducible(count: int, fails: Callable[[list[int]], bool]) -> list[int]:
    """Some of `count` items that fail together, as all of them do; early items are preferred.

    The last item of the shortest run that fails is needed. It is found by halving, then the next before it.
    """
    needed: list[int] = []
    while count and not (needed and fails(needed)):
        passes = 0
        while count - passes > 1:
            middle = (passes + count) // 2
            if fails([*needed, *range(middle)]):
                count = middle
            else:
                passes = middle
        count -= 1
        needed.append(count)
    return needed
