"""Learns from one landing problem which trees cannot be scheduled, or not cheaply."""

from bisect import bisect_left
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from tmadsl.decomposition.choices import Box
from tmadsl.decomposition.facts import Fact, Meeting
from tmadsl.decomposition.traffic import Traffic
from tmadsl.solvers.job import Indices


@dataclass(frozen=True, eq=False)
class Cut:
    """In a tree that takes such routes and has these meetings, the scenario deviates at least this much."""

    routes: Mapping[int, Indices]
    meetings: tuple[Meeting, ...]
    scenario: int
    least: float  # infinite: it has no schedule


def cut_of(
    traffic: Traffic, scenario: int, box: Box, entries: Sequence[int], facts: Sequence[Fact], least: float
) -> Cut:
    """The solver has proved `least` for the flights of these entries, in this box, given these facts."""
    routes = {b: traffic.choices[b].within(box[b]) for b in entries}
    for fact in facts:
        for b, having in fact.routes.items():
            routes[b] = np.intersect1d(routes[b], having()) if b in routes else having()
    return Cut(routes, tuple(fact.meeting for fact in facts if fact.meeting), scenario, least)


def needed(facts: Sequence[Fact], suffice: Callable[[list[Fact]], bool]) -> list[Fact]:
    """Some that suffice, as all of them do; early ones are preferred."""
    kept: list[Fact] = []
    count = len(facts)
    while count and not suffice(kept):
        count = bisect_left(range(count), True, 1, key=lambda n: suffice([*kept, *facts[:n]])) - 1
        kept.append(facts[count])
    return kept
