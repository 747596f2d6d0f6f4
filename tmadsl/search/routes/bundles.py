"""A *bundle* is a set of one entry's routes, with what they all mean for a schedule.

Bundles split into ever narrower ones: a runway's routes, runs of families, a family, and at last routes of
equal flight times. A bundle leaves open every landing time that any of its routes does, and has only the
meetings that all have. So if the flights cannot be scheduled on some bundles, they cannot on any routes from
them.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

import numpy as np

from tmadsl.search.control import checkpoint
from tmadsl.search.jit import Flags, Ints, ints
from tmadsl.search.landing.question import FIRST_OPEN_RUNWAY, Approaches, Question, concatenated
from tmadsl.search.routes.families import Family
from tmadsl.search.routes.lengths import NOISE_NM, Size


class Metric(IntEnum):
    """What bounds the length of a bundle's route best. On the narrowest it is exact."""

    SHORTEST = 0  # the bundle's `shortest_nm`
    SLOTS = 1  # the lengths of the route's slots, though a path through them may be of no route of the bundle
    STAGES = 2  # the bundle's `shortest_nm`, and the detours of the links between the route's stages


@dataclass(eq=False)
class Bundle:
    entry: int
    families: tuple[Family, ...]
    open_times: Flags  # like the next two, the entry's part of a question
    approaches: Approaches
    meetings: Ints  # between the entry's own streams
    split: Callable[[], list["Bundle"]] | None = None  # None for the narrowest
    vagueness: float = 0.0  # the vaguest bundle is split first
    abandoned: bool = False  # the routes of a family whose timings were too many to tell apart
    root: int = -1  # of the narrowest: their root stage
    slots: Ints | None = None  # of the narrowest: those that their routes use

    @cached_property
    def parts(self) -> list["Bundle"]:
        return self.split() if self.split else []

    @cached_property
    def shortest_nm(self) -> float:
        return min(family.shortest_nm for family in self.families)

    @cached_property
    def sizes(self) -> tuple[Size, ...]:
        return tuple(dict.fromkeys(size for family in self.families for size in family.sizes))

    @cached_property
    def runway(self) -> int | None:
        """None while it is open."""
        runway, *others = {family.runway for family in self.families}
        return None if others else runway

    @cached_property
    def metric(self) -> Metric:
        first = min(self.families, key=lambda family: family.shortest_nm)
        if self.families[1:]:
            return Metric.SLOTS if first.has_the_shortest else Metric.SHORTEST
        if first.longest_nm - first.shortest_nm < NOISE_NM:
            return Metric.SHORTEST
        if first.has_the_shortest:
            return Metric.SLOTS
        return Metric.STAGES if self.root >= 0 else Metric.SHORTEST

    def around(self, size: Size, nm: float) -> "Bundle":
        """The part for the family of such a route; the whole if it has no such family."""
        for part in self.parts if self.families[1:] and self.vagueness >= 1 else ():
            if any(family.has(size, nm) for family in part.families):
                return part.around(size, nm)
        return self

    @property
    def shortest_part(self) -> "Bundle":
        """Of one runway's bundle: the part for its shortest family."""
        return self.parts[0].shortest_part if self.families[1:] and self.vagueness >= 1 else self

    def holds(self, other: "Bundle") -> bool:
        return {family.number for family in other.families} <= {family.number for family in self.families}

    def among(self, bundles: tuple["Bundle", ...]) -> tuple["Bundle", ...]:
        """The bundles, with this one in its entry's place."""
        return (*bundles[: self.entry], self, *bundles[self.entry + 1 :])

    def asks_the_same_as(self, other: "Bundle") -> bool:
        pairs = (
            (self.open_times, other.open_times),
            *zip(self.approaches, other.approaches, strict=True),
            (self.meetings, other.meetings),
        )
        return all(np.array_equal(*pair) for pair in pairs)


def all_of(members: Sequence[Bundle]) -> Bundle:
    """One entry's bundles as one, which splits by runway first, and then in halves."""
    runways = dict.fromkeys(member.runway for member in members)
    return joined([joined([member for member in members if member.runway == runway]) for runway in runways])


def joined(members: Sequence[Bundle]) -> Bundle:
    if len(members) == 1:
        return members[0]
    half = len(members) // 2
    a, b = joined(members[:half]), joined(members[half:])
    checkpoint()
    open_times = a.open_times | b.open_times
    one, other = a.approaches, b.approaches
    # While its runway is open, an entry's flights meet only each other.
    runway = (
        one.runway
        if a.runway is not None and a.runway == b.runway
        else 0 * one.runway + FIRST_OPEN_RUNWAY + a.entry
    )
    approaches = Approaches(
        runway,
        np.minimum(one.near, other.near),
        np.minimum(one.least, other.least),
        np.maximum(one.most, other.most),
    )
    vagueness = 1 + int(open_times.sum() - members[half].open_times.sum())
    meetings = _in_both(a.meetings, b.meetings)
    return Bundle(
        a.entry, a.families + b.families, open_times, approaches, meetings, lambda: [a, b], vagueness
    )


def _in_both(one: Ints, other: Ints) -> Ints:
    if not (len(one) and len(other)):
        return ints(0, 4)
    rows = set(map(tuple, other.tolist()))
    return np.asarray(one[[row in rows for row in map(tuple, one.tolist())]])


def question_of(bundles: Sequence[Bundle]) -> Question:
    """As if the routes to a runway shared only its final, as every tree's do."""
    return Question(
        np.concatenate([bundle.open_times for bundle in bundles]),
        concatenated([bundle.approaches for bundle in bundles]),
        np.concatenate([bundle.meetings for bundle in bundles]),
        ints(0, 4),
    )
