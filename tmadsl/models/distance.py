"""The rows that keep flights a distance apart, on any two edges, in both models."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import product

import numpy as np

from tmadsl.airspace.grid import crossing
from tmadsl.airspace.proximity import near_delays, radius_of
from tmadsl.airspace.timing import ROUNDING_SLACK
from tmadsl.ir import Edge
from tmadsl.models.algebra import Rows, Sum, at_most
from tmadsl.models.draft import Draft
from tmadsl.models.family import per_scenario
from tmadsl.models.scenario import Scenario
from tmadsl.models.straight import Final, final_of
from tmadsl.models.tracks import never_together


@per_scenario
def keep_distance(m: Draft, s: Scenario) -> Iterator[Rows]:
    """Once a flight enters an edge, none enters one nearby at a time that would bring the two too near."""
    if (radius := radius_of(s.timing)) <= 0:
        return
    tracks = m.on_edge(s)
    finals = {edge: final_of(m, edge) for edge in tracks}
    for edge, nearby in _near_edges(m, list(tracks), radius):
        kinds = tuple((other, steps) for other in nearby for steps in tracks[other])
        for (duration, other), barred in _barred_delays(
            edge, tuple(tracks[edge]), kinds, radius, s.least_gap
        ).items():
            followers = [(tracks[other][theirs], delays) for theirs, delays in barred]
            for room in _rooms(finals[edge], finals[other]):
                for t, both in never_together(tracks[edge][duration], followers, s.least_gap):
                    yield at_most(both, room, edge=edge, steps=duration, other_edge=other, time=t)


def _rooms(one: Final | None, other: Final | None) -> list[Sum | float]:
    """The right-hand sides. All are 2 or more only if both flights are on final, to different runways."""
    if one is None or other is None or one.runway == other.runway:
        return [1]
    return [final.in_use + 1 for final in (one, other) if final.in_use is not None]


def _near_edges(m: Draft, edges: Sequence[Edge], radius: float) -> Iterator[tuple[Edge, list[Edge]]]:
    """Each with itself and the later ones that may come within the radius, and fit into one tree with it."""
    middles = np.array(edges, float).reshape(-1, 2, 2).mean(axis=1)
    for number, edge in m.polled(enumerate(edges)):
        away = np.hypot(*(middles[number:] - middles[number]).T)
        near = (
            edges[number + int(index)] for index in np.flatnonzero(away <= radius + 1.5)
        )  # two half edges
        yield edge, [other for other in near if other == edge or _fit_together(m, edge, other)]


def _fit_together(m: Draft, one: Edge, other: Edge) -> bool:
    if one[0] == other[0] or other in (one[::-1], *crossing(one)):
        return False
    return one[1] != other[1] or one[1] not in m.runways


@lru_cache(maxsize=1024)  # scenarios mostly ask the same
def _barred_delays(
    edge: Edge, durations: tuple[int, ...], theirs: tuple[tuple[Edge, int], ...], radius: float, gap: int
) -> dict[tuple[int, Edge], list[tuple[int, range]]]:
    """By the steps on the edge and the other edge: the steps on that, and the delays in entering it.

    Left out are those that the least `gap` bars at a node of both edges. Among them is the only one at which
    a flight would meet itself.
    """
    others, their_steps = zip(*theirs, strict=True)
    least, greatest = near_delays(edge, np.array(durations)[:, np.newaxis], others, their_steps, radius)
    start, stop = np.ceil(least - ROUNDING_SLACK), np.floor(greatest + ROUNDING_SLACK) + 1
    found: dict[tuple[int, Edge], list[tuple[int, range]]] = defaultdict(list)
    for i, j in np.argwhere(start < stop).tolist():
        duration, (other, steps) = durations[i], theirs[j]
        if other != edge or duration <= steps:
            barred = [range(int(start[i, j]), int(stop[i, j]))]
            for end, its in product((0, 1), repeat=2):
                if edge[end] == other[its]:
                    barred = _outside(barred, end * duration - its * steps, gap)
            if barred:
                found[duration, other] += [(steps, delays) for delays in barred]
    return found


def _outside(stretches: list[range], level: int, gap: int) -> list[range]:
    """Their parts that are at least `gap` from `level`."""
    sooner = (range(steps.start, min(steps.stop, level - gap + 1)) for steps in stretches)
    later = (range(max(steps.start, level + gap), steps.stop) for steps in stretches)
    return [steps for steps in (*sooner, *later) if steps]
