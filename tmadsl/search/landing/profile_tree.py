"""Scheduling on a given tree, where flights choose their profiles. It answers as `FixedTree` does."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache

from tmadsl.airspace.choices import Schedule
from tmadsl.ir import Route
from tmadsl.search.choices import ChoiceScheduler, Outcome
from tmadsl.search.control import Control, Stopped
from tmadsl.search.landing.sequencer import Effort
from tmadsl.search.traffic import Traffic


class ProfileTree:
    def __init__(self, traffic: Traffic, routes: Sequence[Route], control: Control) -> None:
        self._traffic, self._routes, self._schedulers = traffic, routes, _schedulers(traffic, control)
        self._offered = {entry.name: [route] for entry, route in zip(traffic.entries, routes, strict=True)}
        self._is_infeasible = False
        self.has_schedule = False  # whether `schedules` has found one under its cutoff

    def schedules(self, cutoff: float, effort: Effort) -> Iterator[tuple[float, list[Schedule]]]:
        flying = self._traffic.flying_costs(self._routes)
        if cutoff == math.inf:
            first = [
                each.solve(self._offered, any_plan=True, quick=effort < Effort.FULL)
                for each in self._schedulers
            ]
            self._is_infeasible = any(outcome.bound == math.inf for outcome in first)
            if not all(outcome.schedule for outcome in first):
                return
            self.has_schedule = True
            yield self._total(first, flying)
        outcomes: list[Outcome] = []
        for scheduler, scenario, own in zip(self._schedulers, self._traffic.scenarios, flying, strict=True):
            weight = scenario.problem.weight
            own_cutoff = (cutoff + own) / weight if weight else math.inf
            try:
                outcomes.append(scheduler.solve(self._offered, own_cutoff, quick=effort < Effort.FULL))
            except Stopped:
                if scheduler.outcome.schedule and len(outcomes) + 1 == len(flying):
                    yield self._total([*outcomes, scheduler.outcome], flying)
                raise
            if not outcomes[-1].schedule:
                self._is_infeasible = outcomes[-1].bound == math.inf
                return
            cutoff -= weight * outcomes[-1].cost - own
        self.has_schedule = True
        yield self._total(outcomes, flying)

    def _total(self, outcomes: Sequence[Outcome], flying: Sequence[float]) -> tuple[float, list[Schedule]]:
        weights = [scenario.problem.weight for scenario in self._traffic.scenarios]
        cost = sum(weight * outcome.cost for weight, outcome in zip(weights, outcomes, strict=True))
        return max(cost - sum(flying), 0.0), [outcome.schedule for outcome in outcomes if outcome.schedule]

    def deciding_entries(self) -> list[int]:
        """After `schedules`: entries whose routes are enough to leave no cheaper schedule."""
        entries = [entry for entry in self._traffic.entries if self._traffic.flights[entry.flights]]
        for entry in entries[:] if self._is_infeasible else ():
            others = {each.name: self._offered[each.name] for each in entries if each is not entry}
            if any(
                each.solve(others, any_plan=True, quick=True).bound == math.inf for each in self._schedulers
            ):
                entries.remove(entry)
        return [entry.index for entry in entries]

    def better_deviations(self, schedules: Sequence[Schedule]) -> Iterator[list[Schedule]]:
        found = list(schedules)
        for number, scheduler in enumerate(self._schedulers):
            for schedule in scheduler.better_deviations(found[number]):
                found[number] = schedule
                yield found[:]


@lru_cache(maxsize=1)
def _schedulers(traffic: Traffic, control: Control) -> list[ChoiceScheduler]:
    """By scenario. They remember much that holds for other trees."""
    return [ChoiceScheduler(scenario.problem, control) for scenario in traffic.scenarios]
