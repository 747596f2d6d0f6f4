"""Scheduling on a given tree."""

from collections.abc import Iterator, Sequence

import numpy as np

from tmadsl.ir import Route
from tmadsl.search.control import Control
from tmadsl.search.jit import Flags, ints
from tmadsl.search.landing.meetings import bars_of, meetings_of, shared_depths
from tmadsl.search.landing.rules import Question
from tmadsl.search.landing.scheduler import UNDECIDED, Scheduler
from tmadsl.search.landing.sequencer import Effort
from tmadsl.search.traffic import Traffic


class FixedTree:
    def __init__(self, traffic: Traffic, routes: Sequence[Route], control: Control) -> None:
        """`routes` go by entry."""
        self._traffic, self._routes = traffic, routes
        self._offsets = [s.timing.offsets(s.profile, routes[s.entry]) or () for s in traffic.streams]
        self._flyable = all(self._offsets)
        if self._flyable:
            flown = [self._offsets[stream][-1] for stream in traffic.stream.tolist()]
            origins = [window.start + steps for window, steps in zip(traffic.windows, flown, strict=True)]
            longest = max(flown, default=0)
            self._question = self._ask(longest)
            self._scheduler = Scheduler(
                traffic, origins, self._question.open_times.shape[1], longest, control
            )

    def any_schedule(self, effort: Effort = Effort.FULL) -> list[int] | None:
        """Each flight's entry step. Short of full effort, it may miss a schedule."""
        landing = self._scheduler.any_schedule(self._question, effort=effort) if self._flyable else None
        if landing is None or landing is UNDECIDED:
            return None
        return self._scheduler.entry_steps(self._question, landing)

    def better_schedules(self, entry_steps: list[int]) -> Iterator[list[int]]:
        """Of ever less deviation. If it ends without Stopped, the last has the least."""
        scheduler, question = self._scheduler, self._question
        for landing in scheduler.better_schedules(question, scheduler.landing_of(question, entry_steps)):
            yield scheduler.entry_steps(question, landing)

    def weighed_schedules(self, entry_steps: list[int]) -> Iterator[tuple[float, list[int]]]:
        scheduler, question = self._scheduler, self._question
        return scheduler.weighed_schedules(question, scheduler.landing_of(question, entry_steps))

    def _ask(self, longest: int) -> Question:
        traffic, routes = self._traffic, self._routes
        to_go = ints(max(map(len, routes)), len(traffic.streams))
        for column, offsets in zip(to_go.T, self._offsets, strict=True):
            column[:] = offsets[-1]
            column[: len(offsets)] -= offsets[::-1]
        nodes = [runway.node for runway in traffic.problem.airspace.runways]
        runway = np.array([nodes.index(route[-1]) for route in routes], np.int32)[traffic.stream_entry]
        streams = np.column_stack((runway, 0 * runway - 1, to_go[-1], to_go[-1], to_go[1], to_go[1]))
        pairs = traffic.pairs(longest)
        shared = shared_depths(routes)[traffic.stream_entry[pairs[0]], traffic.stream_entry[pairs[1]]]
        meetings, bars = (
            meetings_of(traffic, to_go, pairs, shared)[0],
            bars_of(traffic, routes, to_go, pairs)[0],
        )
        return Question(self._open_times(), streams, meetings, bars)

    def _open_times(self) -> Flags:
        traffic = self._traffic
        open_times = np.zeros((len(traffic.flights), max(map(len, traffic.windows), default=0)), np.bool_)
        for row, (flight, stream) in enumerate(zip(traffic.flights, traffic.stream.tolist(), strict=True)):
            route = self._routes[traffic.streams[stream].entry]
            steps = traffic.homes[row].closed.open_steps(flight, route, self._offsets[stream])
            open_times[row, [step - traffic.windows[row].start for step in steps]] = True
        return open_times
