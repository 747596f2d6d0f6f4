"""One run of the search, whose best answer so far can be read whenever it stops."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from tmadsl.airspace.assemble import no_plans, shared_plans
from tmadsl.airspace.routes import route_space
from tmadsl.ir import Budget, PeriodPlan, Problem, Route, Status
from tmadsl.search.branch_and_bound import TreeSearch
from tmadsl.search.control import Control
from tmadsl.search.landing.fixed_tree import FixedTree
from tmadsl.search.routes.catalogue import Catalogue
from tmadsl.search.routes.families import families_of
from tmadsl.search.routes.network import network_of
from tmadsl.search.traffic import Traffic

Plans = tuple[PeriodPlan, ...]


class Run:
    def __init__(self, problems: Sequence[Problem], budget: Budget) -> None:
        self._problems, self._traffic, self._control = problems, Traffic(problems), Control(budget)
        self._search: TreeSearch | None = None
        self._routes: Sequence[Route] = ()
        self._entry_steps: list[int] | None = None
        self._bound = 0.0
        self._schedule_is_proved = False

    def solve(self, any_plan: bool) -> Plans:
        self._control.run(lambda: self._find_tree(any_plan), self._progress)
        best, self._bound = (self._search.best, self._search.bound) if self._search else (None, self._bound)
        if best is None:
            if self._bound == math.inf:
                return no_plans(self._problems, "infeasible")
            return _noted(no_plans(self._problems, "unknown", self._bound), self._why_unproved())
        self._routes, self._entry_steps = best.routes, best.entry_steps
        if any_plan:
            return self._plans("feasible")
        self._control.run(self._find_schedule, lambda: "finding the least deviation")
        return self._finished(tree_is_proved=self._bound >= best.cost)

    def schedule(self, routes: Mapping[str, Route], any_plan: bool = False) -> Plans:
        self._routes, self._bound = [routes[entry.name] for entry in self._traffic.entries], math.inf
        self._control.run(lambda: self._find_schedule(any_plan), lambda: "finding the least deviation")
        if self._entry_steps is None:
            return no_plans(self._problems, "infeasible" if self._schedule_is_proved else "unknown")
        return self._plans("feasible") if any_plan else self._finished(tree_is_proved=True)

    def _find_tree(self, any_plan: bool) -> None:
        traffic = self._traffic
        network = network_of(route_space(traffic.problem.airspace, traffic.problem.options))
        families = [families_of(entry, traffic, network) for entry in traffic.entries]
        if not all(families):
            self._bound = math.inf
            return
        self._search = TreeSearch(Catalogue(traffic, network, families), self._control, any_plan)
        self._search.run()

    def _find_schedule(self, any_plan: bool = False) -> None:
        tree = FixedTree(self._traffic, self._routes, self._control)
        if self._entry_steps is None:
            self._entry_steps = tree.any_schedule()
        if self._entry_steps is not None and not any_plan:
            for entry_steps in tree.better_schedules(self._entry_steps):
                self._entry_steps = entry_steps
        self._schedule_is_proved = True

    def _progress(self) -> str:
        if not self._search:
            return "preparing the search"
        best = f"best {self._search.best.cost:,.1f} NM" if self._search.best else "no plan yet"
        return f"searching: {best}, bound {self._search.bound:,.1f} NM"

    def _plans(self, status: Status) -> Plans:
        routes = {entry.name: route for entry, route in zip(self._traffic.entries, self._routes, strict=True)}
        return shared_plans(
            self._problems, status, routes, self._traffic.by_id(self._entry_steps or []), self._bound
        )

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
        return (
            "some route lengths have too many routes to try them all; lower max_edges or widen the spacing",
        )


def _noted(plans: Plans, notes: tuple[str, ...]) -> Plans:
    return tuple(replace(plan, notes=notes) for plan in plans)
