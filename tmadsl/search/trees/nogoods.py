"""Tries to schedule a tree, and learns which other trees can do no better.

A *no-good* is a set of facts with which the flights cannot be scheduled, or only with too much deviation.
Facts only make scheduling harder, so it rules out every tree that has them all.
"""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from tmadsl.search.jit import Ints
from tmadsl.search.landing.rules import FLOWN
from tmadsl.search.landing.scheduler import UNDECIDED, Scheduler
from tmadsl.search.landing.sequencer import Effort
from tmadsl.search.routes.bundles import Bundle
from tmadsl.search.routes.catalogue import Catalogue
from tmadsl.search.trees import growth
from tmadsl.search.trees.facts import BAR, MEETING, Fact, Facts
from tmadsl.search.trees.growth import NoGoods

REMEMBERED = 64  # no-goods from other bundles, which often hold again
RETRIED = 4
Fails = Callable[[list[int]], bool]


@dataclass
class Notebook:
    """What is known of the trees of one choice of narrowest bundles."""

    deepest: Ints  # by strand: how far from the runway it may still be together
    no_goods: list[frozenset[Fact]] = field(default_factory=list)


class Learner:
    def __init__(self, catalogue: Catalogue, scheduler: Scheduler) -> None:
        self._catalogue, self._traffic, self._scheduler = catalogue, catalogue.traffic, scheduler
        owner = self._traffic.stream_entry
        # By stream: its entry, and its number there.
        self._names = list(
            zip(owner.tolist(), (np.arange(len(owner)) - np.searchsorted(owner, owner)).tolist(), strict=True)
        )
        self._recent: deque[frozenset[Fact]] = deque(maxlen=REMEMBERED)

    def schedule(self, facts: Facts, notebook: Notebook) -> Iterator[tuple[float, list[int]]] | None:
        """The tree's weighed schedules, or None after noting why there are none."""
        scheduler, everything, among = self._scheduler, list(range(len(facts.rows))), None

        def fails(some: list[int]) -> bool:
            return scheduler.any_schedule(facts.question(some), among, Effort.QUICK) is None

        chosen = self._recall(facts, fails)
        if chosen is None:
            landing = quickly = scheduler.any_schedule(
                question := facts.question(everything), None, Effort.QUICK
            )
            if quickly is UNDECIDED:
                landing = scheduler.any_schedule(question)
            if landing is not None:
                return scheduler.weighed_schedules(question, landing)
            # If all the facts do not fail quickly, fewer hardly will.
            among = scheduler.last_failed
            chosen = _irreducible(len(everything), fails) if quickly is None else everything
        self._recent.appendleft(self._note(facts, chosen, notebook))
        return None

    def rule_out(self, facts: Facts, notebook: Notebook, too_much: float) -> None:
        """Notes why the deviation on a tree adds this much or more, as it does."""

        def fails(some: list[int]) -> bool:
            landing = self._scheduler.any_schedule(question := facts.question(some), effort=Effort.QUICK)
            return landing is None or (
                landing is not UNDECIDED and self._scheduler.least_deviation(question, landing) >= too_much
            )

        self._note(facts, [] if fails([]) else _irreducible(len(facts.rows), fails), notebook)

    def _recall(self, facts: Facts, fails: Fails) -> list[int] | None:
        index = {tuple(row): number for number, row in enumerate(facts.rows.tolist())} if self._recent else {}
        for no_good in [no_good for no_good in self._recent if no_good <= index.keys()][:RETRIED]:
            if fails(chosen := [index[fact] for fact in no_good]):
                self._recent.remove(no_good)
                return chosen
        return None

    def _note(self, facts: Facts, chosen: list[int], notebook: Notebook) -> frozenset[Fact]:
        no_good = frozenset(map(tuple, facts.rows[chosen].tolist()))
        notebook.no_goods.append(no_good)
        # Where timing depends on depth alone, a strand with all its entries has its meetings by their depth.
        if all(fact[0] == MEETING for fact in no_good):
            entries = {self._names[stream][0] for fact in no_good for stream in fact[1:3]}
            if all(self._catalogue.by_depth[entry] for entry in entries):
                strand, depth = sum(1 << entry for entry in entries), int(facts.depths[chosen].max(initial=0))
                has_all = np.arange(len(notebook.deepest)) & strand == strand
                notebook.deepest = np.where(
                    has_all, np.minimum(notebook.deepest, depth - 1), notebook.deepest
                )
        return no_good

    def packed(self, bundles: Sequence[Bundle], notebook: Notebook) -> NoGoods:
        flown = np.concatenate([bundle.streams[:, FLOWN] for bundle in bundles])
        numbers: dict[tuple[Fact, float, float], int] = {}
        members = [
            [
                numbers.setdefault(row, len(numbers))
                for fact in sorted(no_good)
                for row in self._tests(fact, flown)
            ]
            for no_good in notebook.no_goods
        ]
        return NoGoods(
            np.array([row for row, _, _ in numbers], np.int32).reshape(-1, 7),
            np.array([margin for _, *margin in numbers], float).reshape(-1, 2),
            np.cumsum([0, *map(len, members)], dtype=np.int32),
            np.array([member for own in members for member in own], np.int32),
        )

    def _tests(self, fact: Fact, flown: Ints) -> Iterator[tuple[Fact, float, float]]:
        """The fact as the growth of a tree tests it."""
        kind, u, v = fact[:3]
        if kind == MEETING:
            test = growth.PASSING if self._traffic.overtaking[u] else growth.IN_TRAIL
            fixed, share = self._traffic.margin[u].tolist()
            yield (
                (test, *self._names[u], *self._names[v], *fact[3:5]),
                fixed + share * int(flown[u] + flown[v]),
                share,
            )
        elif kind == BAR:
            for stream, (slot, *to_go) in ((u, fact[5:8]), (v, fact[8:11])):
                yield (growth.ON_EDGE, *self._names[stream], slot, 0, *to_go), 0.0, 0.0
        else:
            yield (growth.CLOSED_TIME, u, v, 0, 0, 0, 0), 0.0, 0.0


def _irreducible(count: int, fails: Fails) -> list[int]:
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
