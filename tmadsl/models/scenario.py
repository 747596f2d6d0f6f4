"""The flights of one problem. A model has one such set, or one for each scenario."""

from collections.abc import Sequence

from tmadsl.geometry.timing import Timing
from tmadsl.ir import Problem
from tmadsl.models.tracks import Arrival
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


def scenarios_of(problems: Sequence[Problem]) -> list[Scenario]:
    """Weights are scaled to sum to 1. Several problems without names go by their numbers."""
    whole = sum(problem.weight for problem in problems)
    return [
        Scenario(p, getattr(p, "scenario", None) or (str(number) if problems[1:] else None), p.weight / whole)
        for number, p in enumerate(problems, 1)
    ]
