"""The rows that keep flights a distance apart, on any two edges, in both models."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import product

import numpy as np

from tmadsl.airspace.proximity import may_be_near, near_delays, radius_of
from tmadsl.airspace.timing import ROUNDING_SLACK
from tmadsl.ir import Edge
from tmadsl.models.algebra import Rows, at_most
from tmadsl.models.draft import Draft, Passing
from tmadsl.models.family import per_scenario
from tmadsl.models.scenario import ModelScenario
from tmadsl.models.tracks import never_together


@per_scenario
def keep_distance(m: Draft, s: ModelScenario) -> Iterator[Rows]:
    """Once a flight enters an edge, none enters one nearby at a time that would bring the two too near."""
    if (radius := radius_of(s.timing)) <= 0:
        return
    tracks = m.on_edge(s)
    for edge, nearby in _near_edges(m, list(tracks), radius):
        kinds = tuple((other, passing) for other in nearby for passing in tracks[other])
        for (own, other), barred in _barred_delays(
            edge, tuple(tracks[edge]), kinds, radius, s.least_gap
        ).items():
            followers = [(tracks[other][theirs], delays) for theirs, delays in barred]
            for t, both in never_together(tracks[edge][own], followers, s.least_gap):
                yield at_most(both, 1, edge=edge, steps=own.steps, other_edge=other, time=t)


def _near_edges(m: Draft, edges: Sequence[Edge], radius: float) -> Iterator[tuple[Edge, list[Edge]]]:
    """Each with itself and the later ones that may come within the radius, and fit into one plan with it."""
    ends = np.array(edges, float).reshape(-1, 2, 2)
    for number, edge in m.polled(enumerate(edges)):
        near = number + np.flatnonzero(may_be_near(ends[number : number + 1], ends[number:], radius)[0])
        yield edge, [edges[n] for n in near.tolist() if n == number or _fit_together(m, edge, edges[n])]


def _fit_together(m: Draft, one: Edge, other: Edge) -> bool:
    if m.per_flight:
        return True
    if one[0] == other[0] or other in (one[::-1], *m.crossing(one)):
        return False
    return one[1] != other[1] or one[1] not in m.runways


@lru_cache(maxsize=1024)  # scenarios mostly ask the same
def _barred_delays(
    edge: Edge, ours: tuple[Passing, ...], theirs: tuple[tuple[Edge, Passing], ...], radius: float, gap: int
) -> dict[tuple[Passing, Edge], list[tuple[Passing, range]]]:
    """By the way to fly the edge, and the other edge: the way to fly that, and the delays in entering it.

    Left out are those that the least `gap` bars at a node of both edges. Among them is the only one at which
    a flight would meet itself. So are two flights on final to different runways.
    """
    durations, others = np.array([[own.steps] for own in ours]), [other for other, _ in theirs]
    least, greatest = near_delays(edge, durations, others, [its.steps for _, its in theirs], radius)
    start, stop = np.ceil(least - ROUNDING_SLACK), np.floor(greatest + ROUNDING_SLACK) + 1
    found: dict[tuple[Passing, Edge], list[tuple[Passing, range]]] = defaultdict(list)
    for i, j in np.argwhere(start < stop).tolist():
        own, (other, its) = ours[i], theirs[j]
        exempt = own.final and its.final and own.final != its.final
        if not exempt and (other != edge or own.steps <= its.steps):
            barred = [range(int(start[i, j]), int(stop[i, j]))]
            for end, their_end in product((0, 1), repeat=2):
                if edge[end] == other[their_end]:
                    barred = _outside(barred, end * own.steps - their_end * its.steps, gap)
            if barred:
                found[own, other] += [(its, delays) for delays in barred]
    return found


def _outside(stretches: list[range], level: int, gap: int) -> list[range]:
    """Their parts that are at least `gap` from `level`."""
    sooner = (range(steps.start, min(steps.stop, level - gap + 1)) for steps in stretches)
    later = (range(max(steps.start, level + gap), steps.stop) for steps in stretches)
    return [steps for steps in (*sooner, *later) if steps]
