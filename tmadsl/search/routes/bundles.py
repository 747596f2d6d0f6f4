"""A *bundle* is a set of one entry's routes, with what they all mean for a schedule.

Bundles split into ever narrower ones: runs of families, a family, and at last routes of equal flight times.
A bundle leaves open every landing time that any of its routes does, and has only the meetings that all have.
So if the flights cannot be scheduled on some bundles, they cannot on any routes from them.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from tmadsl.search.control import checkpoint
from tmadsl.search.jit import Flags, Ints, ints
from tmadsl.search.landing.meetings import Meeting
from tmadsl.search.landing.rules import Question


@dataclass(eq=False)
class Bundle:
    entry: int
    shortest_nm: float
    open_times: Flags  # [flight, landing time from its origin]
    last_edge: Ints  # [stream]: the least and the most steps on the last edge
    meetings: frozenset[Meeting]  # between the entry's own streams
    find_slots: Callable[[], Flags]
    split: Callable[[], list["Bundle"]] | None = None  # None for the narrowest
    vagueness: float = 0.0  # the vaguest bundle is split first
    listed: bool = False  # its routes have one length, and a timing that depends on their very edges
    abandoned: bool = False  # the routes of a family that were too many to list
    root: int = -1  # of the narrowest: their root stage
    flown: Ints = field(default_factory=lambda: ints(0))  # of the narrowest: each stream's steps in all

    @cached_property
    def parts(self) -> list["Bundle"]:
        return self.split() if self.split else []

    @cached_property
    def meeting_rows(self) -> Ints:
        return np.array(list(self.meetings), np.int32).reshape(-1, 3)

    @cached_property
    def users(self) -> Ints:
        """The entry's bit at each slot that one of the routes may use."""
        return self.find_slots().astype(np.int32) << self.entry

    def among(self, bundles: tuple["Bundle", ...]) -> tuple["Bundle", ...]:
        """The bundles, with this one in its entry's place."""
        return (*bundles[: self.entry], self, *bundles[self.entry + 1 :])

    def asks_the_same_as(self, other: "Bundle") -> bool:
        same_times = np.array_equal(self.open_times, other.open_times)
        return (
            same_times and self.meetings == other.meetings and np.array_equal(self.last_edge, other.last_edge)
        )


def joined(members: Sequence[Bundle]) -> Bundle:
    if len(members) == 1:
        return members[0]
    half = len(members) // 2
    a, b = joined(members[:half]), joined(members[half:])
    checkpoint()
    open_times, last_edges = a.open_times | b.open_times, np.hstack((a.last_edge, b.last_edge))
    return Bundle(
        a.entry,
        min(a.shortest_nm, b.shortest_nm),
        open_times,
        np.column_stack((last_edges.min(axis=1), last_edges.max(axis=1))),
        a.meetings & b.meetings,
        find_slots=lambda: (a.users | b.users) != 0,
        split=lambda: [a, b],
        vagueness=1 + int(open_times.sum() - members[half].open_times.sum()),
    )


def question_of(bundles: Sequence[Bundle]) -> Question:
    """As if the entries' routes shared only the last edge, as every tree's do."""
    return Question(
        np.concatenate([bundle.open_times for bundle in bundles]),
        np.concatenate([bundle.last_edge for bundle in bundles]),
        np.concatenate([bundle.meeting_rows for bundle in bundles]),
    )
