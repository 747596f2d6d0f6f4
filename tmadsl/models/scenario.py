"""The flights of one problem. A model has one such set, or one for each scenario."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product, zip_longest

import numpy as np

from tmadsl.airspace.choices import Choice, Costs, Schedule
from tmadsl.airspace.closed_times import ClosedTimes
from tmadsl.airspace.timing import Timing
from tmadsl.ir import Departure, Flight, PeriodPlan, Problem
from tmadsl.models.algebra import Ints
from tmadsl.models.tracks import Movement, Track
from tmadsl.rules import primitives_of

KEPT_TAKE_OFF_MIN = 1  # either way; with its whole window, a solver takes far longer than the search did


@dataclass(frozen=True, eq=False)
class Arrival(Movement):
    flight: Flight
    scenario: "ModelScenario"
    held: Ints  # the steps that it holds, before each step of the window
    profiles: Sequence[int]  # those of the flight's that it may fly; 0 is its own


@dataclass(frozen=True, eq=False)
class TakeOff(Movement):
    flight: Departure
    scenario: "ModelScenario"


class ModelScenario:
    def __init__(self, problem: Problem, name: str | None, weight: float, kept: PeriodPlan | None) -> None:
        """The flights of a `kept` plan keep their profiles and holding, and its take-offs stay near."""
        self.problem, self.weight = problem, weight
        self.name = name  # None in a model without scenarios
        self.timing, self.rules = Timing(problem), primitives_of(problem)
        self.costs = Costs(self.timing)
        chosen = self.schedule_of(kept) if kept else Schedule({})
        self.arrivals = [self._arrival(flight, chosen.flights.get(flight.id)) for flight in problem.flights]
        self.take_offs = [self._take_off(each, chosen.departures.get(each.id)) for each in problem.departures]
        self.arrivals_at = {
            entry.name: [a for a in self.arrivals if a.flight.entry == entry.name]
            for entry in problem.airspace.entries
        }
        self.wakes = {flight.wake for flight in problem.flights}
        self.separations = {(a, b): self.timing.separation(a, b) for a in self.wakes for b in self.wakes}
        # No two flights are at a node within fewer steps, so a sum over that many is at most 1.
        self.least_gap = min((self.gap(*pair, flown=0) for pair in self.separations), default=1)

    def _arrival(self, flight: Flight, kept: Choice | None) -> Arrival:
        """Each time to leave the entry stands for its cheapest split into a shift and holding."""
        profiles = [flight.profiles.index(kept.profile)] if kept else range(len(flight.profiles))
        if self.timing.holds and not kept:
            starts = self.costs.starts(flight)
            return Arrival(
                flight, list(starts), self, np.array([s.held for s in starts.values()], int), profiles
            )
        window, held = self.timing.window(flight), kept.held if kept else 0
        steps = range(window.start + held, window.stop + held)
        return Arrival(flight, steps, self, np.broadcast_to(held, len(steps)), profiles)

    def _take_off(self, departure: Departure, kept: int | None) -> TakeOff:
        steps, near = self.timing.window(departure), self.timing.up(60 * KEPT_TAKE_OFF_MIN)
        if kept is not None:
            steps = range(max(steps.start, kept - near), min(steps.stop, kept + near + 1))
        return TakeOff(departure, steps, self)

    def schedule_of(self, plan: PeriodPlan) -> Schedule:
        flights, step = {flight.id: flight for flight in self.problem.flights}, self.timing.step
        choices = {}
        for flown in plan.flights:
            flight = flights[flown.id]
            profile = next((p for p in flight.profiles if p.name == flown.profile), flight.profile)
            choices[flown.id] = Choice(flown.route, profile, flown.times[0] // step, flown.held_s // step)
        return Schedule(choices, {departure.id: departure.time // step for departure in plan.departures})

    def gap(self, leader: str, follower: str, flown: int) -> int:
        """The separation with its margin, for two flights that have flown so many steps between them."""
        return self.separations[leader, follower] + self.timing.up(
            self.timing.margin(flown * self.timing.step)
        )

    def least_gaps(self, track: Track) -> dict[tuple[str, str], int]:
        """By the wakes of leader and follower: what all flights at this node keep."""
        flown = {wake: flights.least_flown for wake, flights in track.by_wake.items()}
        return {(a, b): self.gap(a, b, flown[a] + flown[b]) for a, b in product(flown, repeat=2)}

    def alike(self, track: Track) -> dict[tuple[str, int], Track]:
        """The visits by what their gaps depend on: the wake and, if that matters, the steps flown."""
        if self.rules.margin_share:
            return track.by_wake_and_flown
        return {(wake, 0): flights for wake, flights in track.by_wake.items()}

    @cached_property
    def closed_times(self) -> ClosedTimes:
        return ClosedTimes(self.timing)

    @cached_property
    def closures(self) -> ClosedTimes:
        """The closed times that have nothing to do with carried-over flights."""
        return ClosedTimes(Timing(replace(self.problem, fixed=(), fixed_departures=())))


def scenarios_of(problems: Sequence[Problem], kept: Sequence[PeriodPlan]) -> list[ModelScenario]:
    """Weights are scaled to sum to 1. Several problems without names go by their numbers."""
    whole = sum(problem.weight for problem in problems)
    return [
        ModelScenario(p, p.scenario or (str(number) if problems[1:] else None), p.weight / whole, plan)
        for number, (p, plan) in enumerate(zip_longest(problems, kept), 1)
    ]
