"""One run of the search, whose best answer so far can be read whenever it stops."""

import math
import time
from collections.abc import Mapping, Sequence
from dataclasses import replace

from tmadsl.airspace.assemble import no_plans, plans_of
from tmadsl.airspace.choices import Schedule
from tmadsl.ir import Budget, PeriodPlan, Problem, Route, Status
from tmadsl.search.control import Control
from tmadsl.search.landing.on_tree import on_tree
from tmadsl.search.landing.sequencer import Effort
from tmadsl.search.traffic import Traffic
from tmadsl.search.widening import Widening

Plans = tuple[PeriodPlan, ...]


class Run:
    def __init__(self, problems: Sequence[Problem], budget: Budget) -> None:
        self._problems, self._traffic, self._control = problems, Traffic(problems), Control(budget)
        self._routes: Sequence[Route] = ()
        self._schedules: list[Schedule] | None = None
        self._bound, self._cost_seen = 0.0, math.inf
        self._schedule_is_proved = False

    def solve(self, any_plan: bool) -> Plans:
        search = Widening(self._traffic, self._control, any_plan)
        self._control.run(search.run, lambda: self._watched(search))
        best, self._bound = search.best, search.bound
        if best is None:
            if self._bound == math.inf:
                return no_plans(self._problems, "infeasible")
            return _noted(no_plans(self._problems, "unknown", self._bound), self._why_unproved())
        self._routes, self._schedules = best.routes, best.schedules
        if any_plan:
            return self._plans("feasible")
        self._control.run(self._find_schedule, lambda: "finding the least deviation")
        return self._finished(tree_is_proved=self._bound >= best.cost)

    def _watched(self, search: Widening) -> str:
        if search.best and search.best.cost < 0.999 * self._cost_seen:
            self._cost_seen, self._control.budget.improved_at = search.best.cost, time.monotonic()
        return _progress(search, self._traffic.problem.options.unit)

    def schedule(self, routes: Mapping[str, Route], any_plan: bool = False) -> Plans:
        self._routes, self._bound = [routes[entry.name] for entry in self._traffic.entries], math.inf
        self._control.run(lambda: self._find_schedule(any_plan), lambda: "finding the least deviation")
        if self._schedules is None:
            return no_plans(self._problems, "infeasible" if self._schedule_is_proved else "unknown")
        return self._plans("feasible") if any_plan else self._finished(tree_is_proved=True)

    def _find_schedule(self, any_plan: bool = False) -> None:
        tree = on_tree(self._traffic, self._routes, self._control)
        for _, schedules in tree.schedules(math.inf, Effort.FULL) if self._schedules is None else ():
            self._schedules = schedules
            if any_plan:
                break
        for schedules in tree.better_deviations(self._schedules) if self._schedules and not any_plan else ():
            self._schedules = schedules
        self._schedule_is_proved = True

    def _plans(self, status: Status) -> Plans:
        routes = {entry.name: route for entry, route in zip(self._traffic.entries, self._routes, strict=True)}
        return plans_of(self._problems, status, routes, self._schedules or (), self._bound)

    def _finished(self, tree_is_proved: bool) -> Plans:
        if tree_is_proved and self._schedule_is_proved:
            return self._plans("optimal")
        notes = self._why_unproved()
        if tree_is_proved:
            notes = ("the tree is optimal, but a limit stopped the search for the least deviation",)
        elif not self._schedule_is_proved:
            notes += (
                "the deviation is not minimised, as a limit stopped the search: flights may move needlessly",
            )
        return _noted(self._plans("feasible"), notes)

    def _why_unproved(self) -> tuple[str, ...]:
        if self._control.budget.spent:
            return ()
        fewer = (
            "set max_detour or offer fewer legs"
            if self._traffic.problem.airspace.is_network
            else "lower max_edges or widen the spacing"
        )
        return (f"some route lengths have too many routes to try them all; {fewer}",)


def _progress(search: Widening, unit: str) -> str:
    if not (search.best or search.bound):
        return "preparing the search"
    best = f"best {search.best.cost:,.1f} {unit}" if search.best else "no plan yet"
    return f"searching: {best}, bound {search.bound:,.1f} {unit}"


def _noted(plans: Plans, notes: tuple[str, ...]) -> Plans:
    return tuple(replace(plan, notes=notes) for plan in plans)
