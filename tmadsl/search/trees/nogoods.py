"""Tries to schedule a tree, and learns from a failure which other trees must fail too.

A *fact* is something that a tree adds to its bundles' question: a meeting, or a closed entry time.
Facts only make scheduling harder, so a set of them that fails, a *lesson*, fails every tree that has it.
"""

from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from tmadsl.search.jit import Ints, ints
from tmadsl.search.landing.meetings import meetings_of
from tmadsl.search.landing.rules import Question
from tmadsl.search.landing.scheduler import Scheduler
from tmadsl.search.routes.bundles import Bundle, question_of
from tmadsl.search.routes.catalogue import Catalogue
from tmadsl.search.trees.forest import Tree
from tmadsl.search.trees.growth import CLOSED_TIME, Lessons

Fact = tuple[int, ...]  # a row of Lessons.facts
REMEMBERED = 64  # lessons from other bundles, which often hold again
RETRIED = 4


@dataclass
class Notebook:
    """What is known of the trees of one choice of narrowest bundles."""

    deepest: Ints  # by strand: how far from the runway it may still be together
    lessons: list[frozenset[Fact]] = field(default_factory=list)

    def packed(self, overtaking: bool) -> Lessons:
        numbers: dict[Fact, int] = {}
        members = [
            numbers.setdefault(fact, len(numbers)) for lesson in self.lessons for fact in sorted(lesson)
        ]
        starts = np.cumsum([0, *map(len, self.lessons)], dtype=np.int32)
        return Lessons(
            np.array(list(numbers), np.int32).reshape(-1, 5), starts, np.array(members, np.int32), overtaking
        )


class Learner:
    def __init__(self, catalogue: Catalogue, scheduler: Scheduler) -> None:
        self._catalogue, self._traffic, self._scheduler = catalogue, catalogue.traffic, scheduler
        self._first_stream = np.array([entry.first_stream for entry in self._traffic.entries], np.int32)
        self._recent: deque[frozenset[Fact]] = deque(maxlen=REMEMBERED)

    def schedule(self, bundles: Sequence[Bundle], tree: Tree, notebook: Notebook) -> Ints | None:
        """Landing times, or None after writing down why there are none."""
        depths = self._meetings(bundles, tree) | self._closed_times(tree)
        facts = sorted(depths, key=depths.__getitem__)
        ask = self._asker(bundles, facts)

        def fails(some: list[int]) -> bool:
            return self._scheduler.any_schedule(ask(some), quick=True) is None

        lesson = self._recall(facts, fails)
        if lesson is None:
            landing = self._scheduler.any_schedule(ask(list(range(len(facts)))))
            if landing is not None:
                return landing
            lesson = frozenset(facts[index] for index in _irreducible(len(facts), fails))
        self._recent.appendleft(lesson)
        notebook.lessons.append(lesson)
        _limit_strands(notebook, bundles, lesson, max(map(depths.__getitem__, lesson), default=0))
        return None

    def _recall(self, facts: list[Fact], fails: Callable[[list[int]], bool]) -> frozenset[Fact] | None:
        index = {fact: number for number, fact in enumerate(facts)}
        for lesson in [lesson for lesson in self._recent if lesson <= index.keys()][:RETRIED]:
            if fails([index[fact] for fact in lesson]):
                self._recent.remove(lesson)
                return lesson
        return None

    def _meetings(self, bundles: Sequence[Bundle], tree: Tree) -> dict[Fact, int]:
        """Those beyond the bundles' own, each with the depth at which it first holds."""
        stages, owner = self._catalogue.store.stages, self._traffic.stream_entry
        paths = np.full((len(bundles), max(map(len, tree.stages))), -1)
        for path, own in zip(paths, tree.stages, strict=True):
            path[: len(own)] = own
        slots = np.where(paths >= 0, stages.slot[paths], -1)
        shared = ((slots[:, None] == slots[None, :]) & (slots > 0)).sum(axis=2)
        number = np.arange(len(owner)) - self._first_stream[owner]
        to_go = stages.to_go[paths[owner].T, number]
        rows, depths = meetings_of(to_go, shared[owner][:, owner], self._traffic.problem.options.overtaking)
        names = list(zip(owner.tolist(), number.tolist(), strict=True))
        return {
            (*names[u], *names[v], lead): depth
            for (u, v, lead), depth in zip(rows.tolist(), depths.tolist(), strict=True)
            if depth > 1 and (u, v, lead) not in bundles[names[u][0]].meetings
        }

    def _closed_times(self, tree: Tree) -> dict[Fact, int]:
        facts: dict[Fact, int] = {}
        for entry, closures in enumerate(self._catalogue.closures):
            so_far = np.bitwise_or.accumulate(self._catalogue.store.stages.closed[tree.stages[entry]])
            for depth in (np.flatnonzero((so_far[1:] != so_far[:-1]).any(axis=1)) + 1).tolist():
                for bit in closures.bits(so_far[depth] & ~so_far[depth - 1]).tolist():
                    facts[entry, bit, CLOSED_TIME, 0, 0] = depth
        return facts

    def _asker(self, bundles: Sequence[Bundle], facts: list[Fact]) -> Callable[[list[int]], Question]:
        """Makes the bundles' question with some of the facts added."""
        base, first_stream = question_of(bundles), self._first_stream
        entry, number, other, other_number, lead = np.array(facts, np.int32).reshape(-1, 5).T
        meetings = np.column_stack((first_stream[entry] + number, first_stream[other] + other_number, lead))
        closing, cells = other == CLOSED_TIME, ints(2, len(facts))
        for index in set(entry[closing].tolist()):
            own = closing & (entry == index)
            flights, times = self._catalogue.closed_cells(bundles[index], number[own])
            cells[:, own] = self._traffic.entries[index].first_flight + flights, times

        def ask(some: list[int]) -> Question:
            chosen, open_times = np.array(some, np.int32), base.open_times.copy()
            open_times[tuple(cells[:, chosen[closing[chosen]]])] = False
            added = meetings[chosen[~closing[chosen]]]
            return Question(open_times, base.last_edge, np.concatenate((base.meetings, added)))

        return ask


def _limit_strands(
    notebook: Notebook, bundles: Sequence[Bundle], lesson: frozenset[Fact], depth: int
) -> None:
    """Where timing depends on depth alone, a strand with all the lesson's entries has its facts by then."""
    entries = {entry for fact in lesson for entry in (fact[0], fact[2])}
    if CLOSED_TIME not in entries and not any(bundles[entry].listed for entry in entries):
        strand = sum(1 << entry for entry in entries)
        has_all = np.arange(len(notebook.deepest)) & strand == strand
        notebook.deepest = np.where(has_all, np.minimum(notebook.deepest, depth - 1), notebook.deepest)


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
