"""Answers the search's scheduling questions, one scenario and one runway at a time where it can."""

from collections.abc import Iterator
from functools import cached_property
from itertools import chain

import numpy as np

from tmadsl.search.control import Control
from tmadsl.search.jit import Flags, Floats, Ints, ints
from tmadsl.search.landing.fleet import empty_gaps, empty_rules, fleet_of
from tmadsl.search.landing.rules import FLOWN, MOST_FLOWN, RUNWAY, Costs, Question
from tmadsl.search.landing.sequencer import Effort, Sequencer
from tmadsl.search.traffic import Traffic

UNDECIDED: Ints = ints(0)


class Scheduler:
    def __init__(
        self, traffic: Traffic, origins: list[int], width: int, longest: int, control: Control
    ) -> None:
        """Questions will have `width` landing times from each origin, and no flight over `longest` steps."""
        self._traffic, reach = traffic, width + traffic.reach(longest)
        fleet = fleet_of(traffic, origins, reach)
        # By flight: the step from which kernels count its times.
        self._zeros = [origin - own for origin, own in zip(origins, fleet.origin.tolist(), strict=True)]
        self._origins = fleet.origin
        in_order = np.argsort(origins, kind="stable").astype(np.int32)
        by_scenario = (in_order[traffic.scenario[in_order] == n] for n in range(len(traffic.scenarios)))
        self._scenarios = [flights for flights in by_scenario if len(flights)]  # the last to fail comes first
        rules = empty_rules(max(map(len, self._scenarios), default=0), len(origins))
        self._sequencer = Sequencer(fleet, empty_gaps(traffic, fleet, reach + width), rules, width, control)
        self._runways_are_tied = bool(fleet.runway_gap.any() or len(fleet.orders))
        self._always_tied = bool((fleet.runway_gap + np.eye(fleet.runway_gap.shape[1])).all())

    @property
    def last_failed(self) -> Flags:
        """By flight: whether it is of the scenario that last had no schedule."""
        return np.asarray(self._traffic.scenario == self._traffic.scenario[self._scenarios[0][0]])

    def any_schedule(
        self, question: Question, among: Flags | None = None, effort: Effort = Effort.FULL
    ) -> Ints | None:
        """Landing times, or None if there are none. Short of full effort, maybe UNDECIDED."""
        landing, decided = ints(len(self._zeros)), True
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

    def count_open(self, open_times: Flags, flights: slice, landing: Ints) -> int:
        """How many of these flights' landing times are open in their rows."""
        return int(open_times[np.arange(len(open_times)), (landing - self._origins)[flights]].sum())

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
        runway = question.streams[self._traffic.stream[flights], RUNWAY]
        return [flights[runway == number] for number in sorted(set(runway.tolist()))]

    def _fit_together(self, question: Question, flights: Ints, lanes: list[Ints], landing: Ints) -> bool:
        independent = not lanes[1:] or not (self._runways_are_tied or len(question.bars))
        return independent or self._sequencer.allows(question, flights, landing)

    def better_schedules(self, question: Question, landing: Ints) -> Iterator[Ints]:
        """Of ever less deviation. If it ends without Stopped, the last has the least in each scenario."""
        costs = self._costs(question)
        for flights in self._scenarios:
            lanes, apart = self._lanes(question, flights), landing
            for lane in lanes:
                for apart in self._sequencer.improve(question, costs, [lane], apart):  # noqa: B020
                    if self._fit_together(question, flights, lanes, apart):
                        yield (landing := apart)
            least = costs.of(apart)[flights].sum()  # as the runways were planned each for itself
            if landing is not apart:
                staggered = self._always_tied and question.streams[:, RUNWAY].max() < len(
                    self._traffic.problem.airspace.runways
                )
                for found in self._sequencer.improve(
                    question, costs, [flights] if staggered else lanes, landing
                ):
                    yield (landing := found)
                    if costs.of(landing)[flights].sum() <= least:
                        break

    def weighed_schedules(self, question: Question, landing: Ints) -> Iterator[tuple[float, list[int]]]:
        """What the deviation adds to the objective, with the entry steps: of these times, then ever less."""
        weights = self._traffic.deviation_weights
        for times in chain([landing], self.better_schedules(question, landing) if weights.any() else ()):
            deviation = (
                weights @ (self._costs(question).of(times) + self._preferences[3]) if weights.any() else 0
            )
            yield float(deviation), self.entry_steps(question, times)

    def least_deviation(self, question: Question, landing: Ints) -> float:
        """What it adds to the objective, given any landing times."""
        return min(deviation for deviation, _ in self.weighed_schedules(question, landing))

    def entry_steps(self, question: Question, landing: Ints) -> list[int]:
        """From midnight, where the question's flight times are exact."""
        entering = landing - question.streams[self._traffic.stream, FLOWN]
        return [zero + step for zero, step in zip(self._zeros, entering.tolist(), strict=True)]

    def landing_of(self, question: Question, entry_steps: list[int]) -> Ints:
        entering = np.array(
            [step - zero for step, zero in zip(entry_steps, self._zeros, strict=True)], np.int32
        )
        return np.asarray(entering + question.streams[self._traffic.stream, FLOWN])

    def _costs(self, question: Question) -> Costs:
        (entering, early, late, _), flown = self._preferences, question.streams[self._traffic.stream]
        return Costs(entering + flown[:, FLOWN], entering + flown[:, MOST_FLOWN], early, late)

    @cached_property
    def _preferences(self) -> tuple[Ints, Floats, Floats, Floats]:
        """By flight: its best entry time, what each step before and after costs, and what that time does."""
        traffic, rows = self._traffic, []
        for flight, home, window, zero in zip(
            traffic.flights, traffic.homes, traffic.windows, self._zeros, strict=True
        ):
            best, minutes = (
                min(max(home.timing.planned(flight), window.start), window.stop - 1),
                home.timing.step / 60,
            )
            least = home.timing.deviation_cost(flight, best)
            rows.append((best - zero, flight.early_cost * minutes, flight.late_cost * minutes, least))
        entering, early, late, least = np.array(rows, float).reshape(-1, 4).T.copy()
        return entering.astype(np.int32), early, late, least
