"""Answers the search's scheduling questions, one scenario and one runway at a time where it can.

Landing times go by flight, and then by departure.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tmadsl.search.control import Control
from tmadsl.search.jit import Flags, Floats, Ints, ints
from tmadsl.search.landing.departures import Departures
from tmadsl.search.landing.fleet import empty_gaps, empty_lineup, fleet_of
from tmadsl.search.landing.question import FIRST_OPEN_RUNWAY, Question
from tmadsl.search.landing.sequencer import Effort, Sequencer
from tmadsl.search.traffic import Traffic

UNDECIDED: Ints = ints(0)


class Estimate(NamedTuple):
    """How far the search for the cheapest landing times has come."""

    landing: Ints
    cost: float
    bound: float
    prices: Floats  # from which a similar question can start


class Scheduler:
    def __init__(
        self, traffic: Traffic, origins: list[int], width: int, longest: int, control: Control
    ) -> None:
        """Questions will have `width` landing times from each origin, and no flight over `longest` steps."""
        self._traffic, reach = traffic, width + traffic.reach(longest)
        self._departures = Departures(traffic, width)
        origins = [*origins, *self._departures.origins]
        fleet = fleet_of(traffic, self._departures, origins, reach)
        # The step from which kernels count each one's times.
        self._zeros = [origin - own for origin, own in zip(origins, fleet.origin.tolist(), strict=True)]
        self._origins, self._stream = fleet.origin, fleet.kind_stream[fleet.kind]
        self._scenario = np.array([*traffic.scenario.tolist(), *self._departures.scenario], np.int32)
        in_order = np.argsort(origins, kind="stable").astype(np.int32)
        by_scenario = (in_order[self._scenario[in_order] == n] for n in range(len(traffic.scenarios)))
        self._scenarios = [flights for flights in by_scenario if len(flights)]  # the last to fail comes first
        lineup = empty_lineup(max(map(len, self._scenarios), default=0), width)
        self._sequencer = Sequencer(fleet, empty_gaps(traffic, fleet, reach + width), lineup, control)
        self._runways_are_tied = bool(fleet.runway_gap.any() or len(fleet.orders))
        always_tied = (fleet.runway_gap + np.eye(fleet.runway_gap.shape[1])).all()
        self._always_tied = bool(always_tied) and not traffic.departures

    @property
    def last_failed(self) -> Flags:
        """By flight: whether it is of the scenario that last had no schedule."""
        return np.asarray(self._traffic.scenario == self._scenario[self._scenarios[0][0]])

    def any_schedule(
        self, question: Question, among: Flags | None = None, effort: Effort = Effort.FULL
    ) -> Ints | None:
        """Landing times, or None if there are none. Short of full effort, maybe UNDECIDED."""
        question, landing, decided = self._departures.added_to(question), ints(len(self._zeros)), True
        if among is not None and self._traffic.departures:
            among = np.append(among, np.isin(self._departures.scenario, self._traffic.scenario[among]))
        for number, flights in enumerate(self._scenarios):
            landed = self._land(
                question, flights if among is None else flights[among[flights]], effort, landing
            )
            if landed is False:
                self._scenarios.insert(0, self._scenarios.pop(number))
                return None
            decided &= bool(landed)
        if decided and among is None:
            self.follow(landing)
        return landing if decided else UNDECIDED

    def follow(self, landing: Ints) -> None:
        """Steers the next beams along these times."""
        self._sequencer.follow(landing)

    def at_landings(self, table: np.ndarray, flights: slice, landing: Ints) -> np.ndarray:
        """From the rows of these flights, the values at their landing times."""
        return np.asarray(table[np.arange(len(table)), (landing - self._origins)[flights]])

    def _land(self, question: Question, flights: Ints, effort: Effort, landing: Ints) -> bool | None:
        lanes, decided = self._lanes(question, flights), True
        for lane in lanes:
            if (landed := self._sequencer.land(question, lane, effort, landing)) is False:
                return False
            decided &= bool(landed)
        if not decided or self._fit_together(question, flights, lanes, landing):
            return decided or None
        return self._sequencer.land(question, flights, effort, landing)

    def _lanes(self, question: Question, flights: Ints) -> list[Ints]:
        """The flights of each runway."""
        runway = question.approaches.runway[self._stream[flights]]
        return [flights[runway == number] for number in sorted(set(runway.tolist()))]

    def _fit_together(self, question: Question, flights: Ints, lanes: list[Ints], landing: Ints) -> bool:
        independent = not lanes[1:] or not (self._runways_are_tied or len(question.bars))
        return independent or self._sequencer.allows(question, flights, landing)

    def minimise(
        self,
        question: Question,
        costs: Floats,
        landing: Ints,
        cutoff: float = math.inf,
        effort: Effort = Effort.FULL,
        prices: Floats | None = None,
        weighed: bool = True,
    ) -> Iterator[Estimate]:
        """From any landing times to ever cheaper ones, and to higher bounds up to the cutoff.

        `costs` is as `open_times`. Departures add their deviation: `weighed` as in the objective, or plain.
        If it ends at full effort, the last times are the cheapest, or none are under the cutoff.
        """
        question, everyone = self._departures.added_to(question), np.arange(len(landing), dtype=np.int32)
        costs = np.concatenate((costs, self._departures.costs if weighed else self._departures.deviations))
        costs[~question.open_times] = math.inf
        least = costs.min(axis=1, keepdims=True, initial=math.inf)
        costs -= least
        floor = proved = float(least.sum())
        prices = np.zeros(len(landing)) if prices is None else prices.copy()

        def estimate(times: Ints, bound: float) -> Estimate:
            return Estimate(times, floor + self._sequencer.cost_of(costs, everyone, times), bound, prices)

        yield estimate(landing, proved)
        for flights in self._scenarios:
            bound, ceiling = 0.0, cutoff - proved
            for landing, bound in self._improve(question, costs, flights, landing, ceiling, effort, prices):  # noqa: B020
                yield estimate(landing, cutoff if bound >= ceiling else proved + bound)
            if bound >= ceiling:
                return
            proved += bound

    def _improve(
        self,
        question: Question,
        costs: Floats,
        flights: Ints,
        landing: Ints,
        ceiling: float,
        effort: Effort,
        prices: Floats,
    ) -> Iterator[tuple[Ints, float]]:
        """One scenario: each runway for itself, and all together if those schedules do not fit."""
        improve, lanes, apart, proved = self._sequencer.improve, self._lanes(question, flights), landing, 0.0
        for lane in lanes:
            bound, room = 0.0, ceiling - proved
            for apart, bound in improve(question, costs, [lane], apart, room, effort, prices):  # noqa: B020
                if apart is not landing and self._fit_together(question, flights, lanes, apart):
                    landing = apart
                yield landing, ceiling if bound >= room else proved + bound
            if bound >= room:
                return
            proved += bound
        if landing is not apart:
            staggered = self._always_tied and question.approaches.runway.max() < FIRST_OPEN_RUNWAY
            together = [flights] if staggered else lanes
            for found, bound in improve(question, costs, together, landing, ceiling, effort, prices):
                yield found, max(proved, bound)
                if self._sequencer.cost_of(costs, flights, found) <= proved:
                    return

    def steps_of(self, question: Question, landing: Ints) -> list[int]:
        """When each flight leaves its entry, and each departure, if the flight times are exact."""
        leaving = landing - self._flown(question)
        return [zero + step for zero, step in zip(self._zeros, leaving.tolist(), strict=True)]

    def landing_of(self, question: Question, steps: list[int]) -> Ints:
        leaving = np.array([step - zero for step, zero in zip(steps, self._zeros, strict=True)], np.int32)
        return np.asarray(leaving + self._flown(question))

    def _flown(self, question: Question) -> Ints:
        return self._departures.added_to(question).approaches.flown[self._stream]
