"""The flights of one problem. A model has one such set, or one for each scenario."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from itertools import product

from tmadsl.airspace.closed_times import ClosedTimes
from tmadsl.airspace.timing import Timing
from tmadsl.ir import Problem
from tmadsl.models.tracks import Arrival, Track
from tmadsl.rules import primitives_of


class Scenario:
    def __init__(self, problem: Problem, name: str | None, weight: float) -> None:
        self.problem, self.weight = problem, weight
        self.name = name  # None in a model without scenarios
        self.timing, self.rules = Timing(problem), primitives_of(problem)
        self.arrivals = [Arrival(flight, self.timing.window(flight), self) for flight in problem.flights]
        self.arrivals_at = {
            entry.name: [a for a in self.arrivals if a.flight.entry == entry.name]
            for entry in problem.airspace.entries
        }
        self.wakes = {flight.wake for flight in problem.flights}
        self.separations = {(a, b): self.timing.separation(a, b) for a in self.wakes for b in self.wakes}
        # No two flights are at a node within fewer steps, so a sum over that many is at most 1.
        self.least_gap = min((self.gap(*pair, flown=0) for pair in self.separations), default=1)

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
        return ClosedTimes(Timing(replace(self.problem, fixed=())))


def scenarios_of(problems: Sequence[Problem]) -> list[Scenario]:
    """Weights are scaled to sum to 1. Several problems without names go by their numbers."""
    whole = sum(problem.weight for problem in problems)
    return [
        Scenario(p, p.scenario or (str(number) if problems[1:] else None), p.weight / whole)
        for number, p in enumerate(problems, 1)
    ]
