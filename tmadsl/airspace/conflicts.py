"""The differences of entry time that two of a period's flights may not have, given their routes."""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from tmadsl.airspace.crossings import crossings_of
from tmadsl.airspace.finals import finals_of
from tmadsl.airspace.proximity import exempt, may_be_near, near_delays, radius_of, whole_steps
from tmadsl.airspace.timing import Timing
from tmadsl.ir import Route


class Passage(NamedTuple):
    """A flight on a route."""

    wake: str
    route: Route
    offsets: tuple[int, ...]  # steps from its entry to each node


def barred_delays(timing: Timing, first: Passage, second: Passage) -> list[range]:
    """The steps from the first's entry to the second's that break a rule: sorted, and apart.

    `Primitives.orders` are left out, as they go by flight.
    """
    barred = [*_at_nodes(timing, first, second), *_passing(timing, first, second)]
    if timing.problem.options.per_flight:  # no tree has such edges
        barred += _opposed(timing, first, second)
    return merged(barred + near_delays_of(timing, first, second))


def _at_nodes(timing: Timing, first: Passage, second: Passage) -> Iterator[range]:
    ahead, behind = timing.separation(first.wake, second.wake), timing.separation(second.wake, first.wake)
    at_first, at_second = (dict(zip(each.route, each.offsets, strict=True)) for each in (first, second))
    for node in at_first.keys() & at_second.keys():
        level, margin = (
            at_first[node] - at_second[node],
            timing.margin((at_first[node] + at_second[node]) * timing.step),
        )
        yield range(level - behind - timing.up(margin) + 1, level + ahead + timing.up(margin))
    for (one, other), seconds in timing.rules.node_gaps.items():
        if one in at_first and other in at_second:
            level = at_first[one] - at_second[other]
            yield range(level - timing.up(seconds) + 1, level + timing.up(seconds))


def _passing(timing: Timing, first: Passage, second: Passage) -> Iterator[range]:
    if not timing.problem.options.overtaking:
        on_second = dict(zip(pairwise(second.route), pairwise(second.offsets), strict=True))
        for edge, (enter, leave) in zip(pairwise(first.route), pairwise(first.offsets), strict=True):
            if edge in on_second:
                low, high = sorted((enter - on_second[edge][0], leave - on_second[edge][1]))
                yield range(low + 1, high)


def _opposed(timing: Timing, first: Passage, second: Passage) -> Iterator[range]:
    """Being at once, ends included, on one leg in opposite directions or on crossing legs."""
    crossing = crossings_of(timing.problem.airspace, timing.problem.options)
    on_second = dict(zip(pairwise(second.route), pairwise(second.offsets), strict=True))
    for edge, (enter, leave) in zip(pairwise(first.route), pairwise(first.offsets), strict=True):
        for other in ((edge[1], edge[0]), *crossing(edge)):
            if other in on_second:
                yield range(enter - on_second[other][1], leave - on_second[other][0] + 1)


def near_delays_of(timing: Timing, first: Passage, second: Passage) -> list[range]:
    """Those that break `min_distance`, one stretch for each pair of edges."""
    if not timing.rules.min_distance_nm:
        return []
    one, other = (np.array(list(pairwise(each.route))) for each in (first, second))
    at_one, at_other = np.array(first.offsets), np.array(second.offsets)
    near = may_be_near(one, other, radius_of(timing))
    i, j = np.nonzero(
        near & ~exempt(finals_of(timing.problem, first.route), finals_of(timing.problem, second.route))
    )
    least, greatest = near_delays(
        one[i], np.diff(at_one)[i], other[j], np.diff(at_other)[j], radius_of(timing)
    )
    return whole_steps(least + at_one[i] - at_other[j], greatest + at_one[i] - at_other[j])


def merged(stretches: Iterable[range]) -> list[range]:
    found: list[range] = []
    for steps in sorted(filter(None, stretches), key=lambda steps: steps.start):
        if found and steps.start <= found[-1].stop:
            found[-1] = range(found[-1].start, max(found[-1].stop, steps.stop))
        else:
            found.append(steps)
    return found
