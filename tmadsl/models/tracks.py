"""Which variables put which flights at one place, and when: the paper's sets Ξ and Υ."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tmadsl.ir import Departure, Flight
from tmadsl.models.algebra import Each, Ints, Spans, Sum, total


@dataclass(frozen=True, eq=False)
class Movement:
    """An movement with the steps at which it may leave its entry, or a departure with its own."""

    flight: Flight | Departure
    window: Sequence[int]  # rising; holding can leave a gap in it

    @cached_property
    def steps(self) -> Ints:
        return np.array(self.window, dtype=int)

    def index(self, step: int) -> int | None:
        return self.window.index(step) if step in self.window else None


# Each way to be there: the steps since entering, and the label for entering first thing in the window.
Visits = list[tuple[int, int]]


class Track:
    """The visits of some flights to a node, or to the start of an edge."""

    def __init__(self, visits: Mapping[Movement, Visits]) -> None:
        self.visits = visits

    @cached_property
    def by_wake(self) -> dict[str, "Track"]:
        grouped: dict[str, dict[Movement, Visits]] = defaultdict(dict)
        for movement, visits in self.visits.items():
            grouped[movement.flight.wake][movement] = visits
        return {wake: Track(visits) for wake, visits in grouped.items()}

    @cached_property
    def by_wake_and_flown(self) -> dict[tuple[str, int], "Track"]:
        grouped: dict[tuple[str, int], dict[Movement, Visits]] = defaultdict(lambda: defaultdict(list))
        for movement, visits in self.visits.items():
            for visit in visits:
                grouped[movement.flight.wake, visit[0]][movement].append(visit)
        return {kind: Track(visits) for kind, visits in grouped.items()}

    @cached_property
    def least_flown(self) -> int:
        return min(min(visits)[0] for visits in self.visits.values())

    def only(self, movement: Movement) -> "Track":
        return Track({movement: self.visits[movement]})

    @cached_property
    def steps(self) -> Ints:
        """When a flight can be there."""
        return np.unique(self._in_time_order[0])

    def during(self, start: Ints, stop: Ints) -> Sum:
        """For one row per interval: the flights that are there from `start` until before `stop`."""
        steps, labels = self._in_time_order
        begin = steps.searchsorted(start)
        return Sum.of(Spans(labels, begin, np.maximum(begin, steps.searchsorted(stop))))

    def at(self, steps: Ints) -> Sum:
        return self.during(steps, steps + 1)

    def since(self, steps: Ints) -> Sum:
        return self.during(steps, np.full_like(steps, self.steps[-1] + 1))

    def before(self, steps: Ints) -> Sum:
        return self.during(np.full_like(steps, self.steps[0]), steps)

    def one_by_one(self) -> tuple[Ints, Sum]:
        """For one row per variable: their steps, and the variables."""
        steps, labels = self._in_time_order
        return steps, Sum.of(Each(labels.tolist()))

    def crowd(self, start: Ints, stop: Ints) -> Ints:
        """No more flights than this can be there in each interval."""
        firsts, lasts = self._extents
        return firsts.searchsorted(stop) - lasts.searchsorted(start)

    def pattern(self) -> tuple[tuple[int, int], ...]:
        """Equal for two places that the same variables reach, all a constant time apart."""
        visits = [visit for visits in self.visits.values() for visit in visits]
        return tuple((offset - visits[0][0], label) for offset, label in visits)

    @cached_property
    def _extents(self) -> tuple[Ints, Ints]:
        firsts = [movement.window[0] + min(visits)[0] for movement, visits in self.visits.items()]
        lasts = [movement.window[-1] + max(visits)[0] for movement, visits in self.visits.items()]
        return np.sort(firsts), np.sort(lasts)

    @cached_property
    def _in_time_order(self) -> tuple[Ints, Ints]:
        steps, labels = np.hstack([_unrolled(movement, visits) for movement, visits in self.visits.items()])
        order = steps.argsort(kind="stable")
        return steps[order], labels[order]


def never_together(
    leaders: Track, followers: Sequence[tuple[Track, range]], width: int
) -> Iterator[tuple[Ints, Sum]]:
    """Steps, and sums that pass 1 only if a follower comes one of its delays after a leader then.

    The followers are all at one node, which sees at most one flight in any `width` steps.
    """
    left = [(flights, delays) for flights, delays in followers if delays]
    while left:
        stop = min(delays.start for _, delays in left) + width
        now = [(flights, d.start, min(d.stop, stop)) for flights, d in left if d.start < stop]
        left = [(flights, range(max(d.start, stop), d.stop)) for flights, d in left if d.stop > stop]
        t = leaders.steps
        t = t[sum(flights.crowd(t + first, t + end) for flights, first, end in now) > 0]
        yield t, leaders.at(t) + total(flights.during(t + first, t + end) for flights, first, end in now)


def _unrolled(movement: Movement, visits: Visits) -> Ints:
    across = np.array([movement.steps, np.arange(len(movement.window))])
    unrolled: Ints = (np.array(visits).T[:, :, np.newaxis] + across[:, np.newaxis]).reshape(2, -1)
    return unrolled
