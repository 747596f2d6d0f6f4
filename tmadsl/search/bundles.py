"""A *bundle* is a set of one entry's routes, with what they all mean for a schedule.

Bundles split into ever narrower ones: runs of families, a family, and at last routes of equal flight times.
A bundle leaves open every landing time that any of its routes does, and has only the meetings that all have.
So if the flights cannot be scheduled on some bundles, they cannot on any routes from them.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tmadsl.search.jit import Flags, Ints
from tmadsl.search.landing_rules import Question
from tmadsl.search.meetings import Meeting, as_rows


@dataclass(eq=False)
class Bundle:
    entry: int
    shortest_nm: float
    open_times: Flags  # [flight, landing time from its origin]
    last_edge: Ints  # [stream]: the least and the most steps on the last edge
    meetings: frozenset[Meeting]  # between the entry's own streams
    find_slots: Callable[[], Flags]
    split: Callable[[], list["Bundle"]] | None  # None for the narrowest
    vagueness: float = 0.0  # the vaguest bundle is split first
    one_length: bool = False
    root: int = -1  # of the narrowest: their root stage
    flown: Ints | None = None  # of the narrowest: each stream's steps from entry to runway
    to_go: Ints | None = None  # [depth, stream], where all the routes have the same

    @cached_property
    def parts(self) -> list["Bundle"]:
        return self.split() if self.split else []

    @cached_property
    def meeting_rows(self) -> Ints:
        return as_rows(self.meetings)

    @cached_property
    def users(self) -> Ints:
        """The entry's bit at each slot that one of the routes may use."""
        return self.find_slots().astype(np.int32) << self.entry


def joined(members: Sequence[Bundle]) -> Bundle:
    if len(members) == 1:
        return members[0]
    half = len(members) // 2
    parts = [joined(members[:half]), joined(members[half:])]
    a, b = parts
    open_times = a.open_times | b.open_times
    last_edge = np.column_stack(
        (np.minimum(a.last_edge[:, 0], b.last_edge[:, 0]), np.maximum(a.last_edge[:, 1], b.last_edge[:, 1]))
    )
    return Bundle(
        a.entry,
        min(a.shortest_nm, b.shortest_nm),
        open_times,
        last_edge,
        a.meetings & b.meetings,
        find_slots=lambda: (a.users | b.users) != 0,
        split=lambda: parts,
        vagueness=1 + np.count_nonzero(open_times) - np.count_nonzero(members[half].open_times),
    )


def question_of(bundles: Sequence[Bundle]) -> Question:
    """As if the entries' routes shared only the last edge, as every tree's do."""
    return Question(
        np.concatenate([bundle.open_times for bundle in bundles]),
        np.concatenate([bundle.last_edge for bundle in bundles]),
        np.concatenate([bundle.meeting_rows for bundle in bundles]),
    )
