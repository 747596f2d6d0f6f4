"""Covers the separation table with cliques: sets of (wake, time) pairs of which any two conflict."""

from collections.abc import Hashable, Mapping, Set
from itertools import product
from typing import TypeVar

import numpy as np

from tmadsl.models.algebra import Ints, Sum, total
from tmadsl.models.tracks import Track

Wake = TypeVar("Wake", bound=Hashable)  # or whatever else sorts flights by the gaps that they keep
Clique = dict[Wake, range]  # for each of its wakes, the steps after a common time
Gaps = Mapping[tuple[Wake, Wake], int]  # steps, by leader and follower


def cover(gaps: Gaps[Wake], alone: Set[Wake]) -> list[Clique[Wake]]:
    """Any two flights that are too close lie together in one of the cliques, shifted in time.

    A wake that is `alone` has one flight, which cannot be too close to itself.
    """
    wakes = list(dict.fromkeys(leader for leader, _ in gaps))
    widest = {wake: 2 * max(gaps.values()) if wake in alone else gaps[wake, wake] for wake in wakes}
    uncovered = {
        (a, b): set(range(gap)) if a != b or a not in alone else set() for (a, b), gap in gaps.items()
    }
    cliques = []
    for leader, follower in sorted(gaps, key=lambda pair: (pair[0] == pair[1], -gaps[pair])):
        while distances := uncovered[leader, follower]:
            clique = _around(leader, follower, max(distances), gaps, widest)
            for wake in wakes:
                steps = range(0) if wake in clique else _room(wake, clique, gaps)[: widest[wake]]
                if steps and _covers_more(wake, steps, clique, uncovered):
                    clique[wake] = steps
            for a, b in product(clique, repeat=2):
                uncovered[a, b].difference_update(_distances(clique[a], clique[b]))
            cliques.append(clique)
    return cliques


def clique_rows(clique: Clique[Wake], tracks: Mapping[Wake, Track]) -> tuple[Ints, Sum]:
    """The times at which two flights can be in the clique, and the flights that are."""
    members = [(tracks[wake], steps) for wake, steps in clique.items()]
    # The row of any other time lies within the next one.
    t = np.unique(np.concatenate([flights.steps - steps.start for flights, steps in members]))
    t = t[sum(flights.crowd(t + steps.start, t + steps.stop) for flights, steps in members) > 1]
    return t, total(flights.during(t + steps.start, t + steps.stop) for flights, steps in members)


def _around(
    leader: Wake, follower: Wake, distance: int, gaps: Gaps[Wake], widest: Mapping[Wake, int]
) -> Clique[Wake]:
    """From the leader at 0 and the follower at `distance`, each stretches towards and past the other."""
    if leader == follower:
        return {leader: range(widest[leader])}
    both = distance + gaps[follower, leader] + 1  # their widths together
    second = min(widest[follower], max(both // 2, both - widest[leader]))
    first = min(widest[leader], both - second)
    return {leader: range(first), follower: range(distance + 1 - second, distance + 1)}


def _room(wake: Wake, clique: Clique[Wake], gaps: Gaps[Wake]) -> range:
    """The steps at which a flight of this wake conflicts with all of the clique."""
    start = max(steps[-1] - gaps[wake, other] + 1 for other, steps in clique.items())
    return range(start, min(steps[0] + gaps[other, wake] for other, steps in clique.items()))


def _covers_more(
    wake: Wake, steps: range, clique: Clique[Wake], uncovered: Mapping[tuple[Wake, Wake], Set[int]]
) -> bool:
    return not all(
        uncovered[wake, other].isdisjoint(_distances(steps, theirs))
        and uncovered[other, wake].isdisjoint(_distances(theirs, steps))
        for other, theirs in clique.items()
    )


def _distances(leader: range, follower: range) -> range:
    return range(follower[0] - leader[-1], follower[-1] - leader[0] + 1)
