"""Learns from one tree which other trees can do no better.

A *no-good* is a set of facts with which the flights cannot be scheduled, or only at too high a cost.
Facts only make scheduling harder, so it rules out every tree that has them all.
"""

import math
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from tmadsl.search.arrays import lists_of
from tmadsl.search.jit import Flags, Floats, Ints
from tmadsl.search.landing.scheduler import UNDECIDED, Scheduler
from tmadsl.search.landing.sequencer import Effort
from tmadsl.search.routes.bundles import Bundle
from tmadsl.search.routes.catalogue import Catalogue
from tmadsl.search.trees import records
from tmadsl.search.trees.facts import BAR, CLOSED, MEETING, SLOT, Fact, Facts
from tmadsl.search.trees.forest import Tree
from tmadsl.search.trees.records import NoGoods

REMEMBERED = 64  # no-goods from other bundles, which often hold again
RETRIED = 4
Fails = Callable[[list[int]], bool]


@dataclass
class Learned:
    """What is known of the trees of one choice of narrowest bundles."""

    deepest: Ints  # by strand: how far from the runway it may still be together
    no_goods: list[frozenset[Fact]] = field(default_factory=list)


class Allowance(NamedTuple):
    """A schedule is of use only if it costs less than the cutoff."""

    cutoff: float
    costs: Floats
    prices: Floats | None


class _Condition(NamedTuple):
    """A row of `records.CONDITION`."""

    kind: int
    entry: int
    stream: int = 0
    other_entry: int = 0
    other_stream: int = 0
    lead: int = 0
    least_margin: int = 0
    margin: float = 0.0
    margin_share: float = 0.0
    bit: int = 0
    slot: int = 0
    to_go_at_tail: int = 0
    to_go_at_head: int = 0


class Learner:
    def __init__(self, catalogue: Catalogue, scheduler: Scheduler) -> None:
        self._catalogue, self._traffic, self._scheduler = catalogue, catalogue.traffic, scheduler
        owner = self._traffic.stream_entry
        # By stream: its entry, and its number there.
        self._names = list(
            zip(owner.tolist(), (np.arange(len(owner)) - np.searchsorted(owner, owner)).tolist(), strict=True)
        )
        self._recent: deque[frozenset[Fact]] = deque(maxlen=REMEMBERED)

    def schedule(
        self, facts: Facts, learned: Learned, allowance: Allowance | None, effort: Effort
    ) -> Ints | None:
        """As `Scheduler.any_schedule` on the tree; but None also if it is too dear, and after noting why."""
        chosen = self._recall(facts, self._fails(facts, allowance))
        if chosen is None:
            landing = quickly = self._scheduler.any_schedule(facts.whole_question, None, Effort.QUICK)
            if quickly is UNDECIDED:
                landing = self._scheduler.any_schedule(facts.whole_question, None, effort)
            if landing is not None:
                return landing
            # If all the facts do not fail quickly, fewer hardly will.
            fails, count = self._fails(facts, None, self._scheduler.last_failed), len(facts.rows)
            chosen = _irreducible(count, fails) if quickly is None else list(range(count))
        self._note(facts, chosen, learned)
        return None

    def rule_out(self, facts: Facts, learned: Learned, allowance: Allowance, landing: Ints) -> None:
        """Notes why the tree, on which these are landing times, has no schedule within the allowance."""
        fails, chosen = self._fails(facts, allowance, landing=landing), list(range(len(facts.rows)))
        if fails([]):
            chosen = []
        elif fails(chosen):
            chosen = _irreducible(len(chosen), fails)
        self._note(facts, chosen, learned)

    def rule_out_routes(self, tree: Tree, entries: Iterable[int], learned: Learned) -> None:
        slots = self._catalogue.store.stages.slot
        facts = ((SLOT, entry, slot) for entry in entries for slot in slots[tree.stages[entry][1:]].tolist())
        learned.no_goods.append(frozenset(facts))

    def _fails(
        self,
        facts: Facts,
        allowance: Allowance | None,
        among: Flags | None = None,
        landing: Ints | None = None,
    ) -> Fails:
        """A quick test of some of the facts, which may miss that they fail."""

        def fails(some: list[int]) -> bool:
            question = facts.question(some)
            times = (
                self._scheduler.any_schedule(question, among, Effort.QUICK) if landing is None else landing
            )
            if times is None or times is UNDECIDED or allowance is None or allowance.cutoff == math.inf:
                return times is None
            cutoff, costs, prices = allowance
            for estimate in self._scheduler.minimise(question, costs, times, cutoff, Effort.QUICK, prices):
                if estimate.cost < cutoff:
                    return False
            return estimate.bound >= cutoff

        return fails

    def _recall(self, facts: Facts, fails: Fails) -> list[int] | None:
        index = {tuple(row): number for number, row in enumerate(facts.rows.tolist())} if self._recent else {}
        for no_good in [no_good for no_good in self._recent if no_good <= index.keys()][:RETRIED]:
            if fails(chosen := [index[fact] for fact in no_good]):
                self._recent.remove(no_good)
                return chosen
        return None

    def _note(self, facts: Facts, chosen: list[int], learned: Learned) -> None:
        no_good = frozenset(map(tuple, facts.rows[chosen].tolist()))
        learned.no_goods.append(no_good)
        self._recent.appendleft(no_good)
        # Where timing depends on depth alone, a strand with all its entries has its meetings by their depth.
        if all(fact[0] == MEETING for fact in no_good):
            entries = {self._names[stream][0] for fact in no_good for stream in fact[1:3]}
            if all(self._catalogue.by_depth[entry] for entry in entries):
                strand, depth = sum(1 << entry for entry in entries), int(facts.depths[chosen].max(initial=0))
                has_all = np.arange(len(learned.deepest)) & strand == strand
                learned.deepest = np.where(has_all, np.minimum(learned.deepest, depth - 1), learned.deepest)

    def packed(self, bundles: Sequence[Bundle], learned: Learned) -> NoGoods:
        flown = np.concatenate([bundle.approaches.flown for bundle in bundles])
        numbers: dict[_Condition, int] = {}
        members = [
            [
                numbers.setdefault(condition, len(numbers))
                for fact in sorted(no_good)
                for condition in self._conditions(fact, flown)
            ]
            for no_good in learned.no_goods
        ]
        return NoGoods(np.array(list(numbers), records.CONDITION), lists_of(members))

    def _conditions(self, fact: Fact, flown: Ints) -> Iterator[_Condition]:
        """The fact as the growth of a tree tests it."""
        kind, u, v = fact[:3]
        if kind == MEETING:
            test = records.PASSING if self._traffic.overtaking[u] else records.IN_TRAIL
            fixed, share = self._traffic.margin[u].tolist()
            margin = fixed + share * int(flown[u] + flown[v])
            yield _Condition(test, *self._names[u], *self._names[v], fact[3], fact[4], margin, share)
        elif kind == BAR:
            for stream, (slot, tail, head) in ((u, fact[5:8]), (v, fact[8:11])):
                yield _Condition(
                    records.ON_EDGE, *self._names[stream], slot=slot, to_go_at_tail=tail, to_go_at_head=head
                )
        elif kind == CLOSED:
            yield _Condition(records.CLOSED_TIME, u, bit=v)
        else:
            yield _Condition(records.ON_SLOT, u, slot=v)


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
