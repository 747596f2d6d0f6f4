"""Scheduling on a given tree, where no flight has a choice of profiles."""

from collections.abc import Iterator, Sequence

import numpy as np

from tmadsl.airspace.choices import Schedule
from tmadsl.ir import Route
from tmadsl.search.control import Control
from tmadsl.search.jit import Flags, Floats, ints
from tmadsl.search.landing.meetings import bars_of, meetings_of, shared_depths
from tmadsl.search.landing.question import Approaches, Question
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
            self._scheduler = Scheduler(traffic, origins, traffic.width, longest, control)

    def schedules(self, cutoff: float, effort: Effort) -> Iterator[tuple[float, list[Schedule]]]:
        """Ever cheaper ones, with what they add to the objective beyond the routes.

        If it ends at full effort, the last is the cheapest, or none is under the cutoff.
        """
        landing = self._scheduler.any_schedule(self._question, effort=effort) if self._flyable else None
        if landing is None or landing is UNDECIDED:
            return
        scheduler, traffic, question, least = self._scheduler, self._traffic, self._question, np.inf
        if not traffic.is_priced:
            yield 0.0, traffic.schedules(self._routes, scheduler.steps_of(question, landing))
            return
        for found in scheduler.minimise(question, traffic.start_costs, landing, cutoff, effort):
            if found.cost < least:
                least = found.cost
                yield least, traffic.schedules(self._routes, scheduler.steps_of(question, found.landing))

    def better_deviations(self, schedules: Sequence[Schedule]) -> Iterator[list[Schedule]]:
        """With the holding kept. If it ends, the last has the least deviation in each scenario."""
        scheduler, traffic = self._scheduler, self._traffic
        steps, held = traffic.steps_and_holds(schedules)
        costs = self._deviations(held)
        question = self._question._replace(open_times=self._question.open_times & np.isfinite(costs))
        landing = scheduler.landing_of(question, steps)
        for found in scheduler.minimise(question, costs, landing, weighed=False):
            if found.landing is not landing:
                landing = found.landing
                yield traffic.schedules(self._routes, scheduler.steps_of(question, landing), held)

    def _deviations(self, held: list[int]) -> Floats:
        traffic = self._traffic
        costs = np.full((len(held), traffic.width), np.inf)
        for row, flight, home, steps in zip(costs, traffic.flights, traffic.homes, held, strict=True):
            window = home.timing.window(flight)
            row[steps : steps + len(window)] = home.deviations(flight, window.start, len(window))
        return costs

    def _ask(self, longest: int) -> Question:
        traffic, routes = self._traffic, self._routes
        to_go = ints(max(map(len, routes)), len(traffic.streams))
        for column, offsets in zip(to_go.T, self._offsets, strict=True):
            column[:] = offsets[-1]
            column[: len(offsets)] -= offsets[::-1]
        nodes = [runway.node for runway in traffic.problem.airspace.runways]
        runway = np.array([nodes.index(route[-1]) for route in routes], np.int32)[traffic.stream_entry]
        known = np.column_stack((to_go[-1], to_go[1]))
        pairs = traffic.pairs(longest)
        shared = shared_depths(routes)[traffic.stream_entry[pairs[0]], traffic.stream_entry[pairs[1]]]
        meetings, bars = (
            meetings_of(traffic, to_go, pairs, shared)[0],
            bars_of(traffic, routes, to_go, pairs)[0],
        )
        return Question(self._open_times(), Approaches(runway, 0 * runway - 1, known, known), meetings, bars)

    def _open_times(self) -> Flags:
        traffic = self._traffic
        open_times = np.zeros((len(traffic.flights), traffic.width), np.bool_)
        for row, (flight, stream) in enumerate(zip(traffic.flights, traffic.stream.tolist(), strict=True)):
            route = self._routes[traffic.streams[stream].entry]
            steps = traffic.homes[row].closed.open_steps(flight, route, self._offsets[stream])
            open_times[row, [step - traffic.windows[row].start for step in steps]] = True
        return open_times
