"""One run of the search, whose best answer so far can be read whenever it stops."""

import math
from collections.abc import Mapping
from dataclasses import replace

from tmadsl.geometry.assemble import no_plan, period_plan
from tmadsl.geometry.grid import grid_of
from tmadsl.geometry.routes import max_edges_of
from tmadsl.ir import Budget, PeriodPlan, Problem, Route, Status
from tmadsl.search.branch_and_bound import TreeSearch
from tmadsl.search.control import Control
from tmadsl.search.landing.fixed_tree import improving_schedules
from tmadsl.search.routes.catalogue import Catalogue
from tmadsl.search.routes.families import families_of
from tmadsl.search.routes.network import network_of
from tmadsl.search.traffic import Traffic


class Run:
    def __init__(self, problem: Problem, budget: Budget) -> None:
        self._problem, self._traffic, self._control = problem, Traffic(problem), Control(budget)
        self._search: TreeSearch | None = None
        self._routes: Mapping[str, Route] = {}
        self._entry_steps: Mapping[str, int] | None = None
        self._bound = 0.0
        self._least_deviation = False

    def solve(self, any_plan: bool) -> PeriodPlan:
        self._control.run(lambda: self._find_tree(any_plan), self._progress)
        best, self._bound = (self._search.best, self._search.bound) if self._search else (None, self._bound)
        if best is None:
            return self._without_plan()
        self._routes, self._entry_steps = best.routes, best.entry_steps
        if not any_plan:
            self._control.run(self._find_schedule, lambda: "finding the least deviation")
        return self._plan(tree_is_proved=self._bound >= best.cost, noted=not any_plan)

    def schedule(self, routes: Mapping[str, Route]) -> PeriodPlan:
        self._routes = routes
        self._control.run(self._find_schedule, lambda: "finding the least deviation")
        if self._entry_steps is None:
            return no_plan(self._problem, "infeasible" if self._least_deviation else "unknown")
        self._bound = math.inf
        return self._plan(tree_is_proved=True, noted=True)

    def _find_tree(self, any_plan: bool) -> None:
        airspace, options = self._problem.airspace, self._problem.options
        network = network_of(grid_of(airspace, options.min_turn_angle), max_edges_of(airspace, options))
        families = [families_of(entry, network, self._traffic.timing) for entry in self._traffic.entries]
        if not all(families):
            self._bound = math.inf
            return
        self._search = TreeSearch(Catalogue(self._traffic, network, families), self._control)
        self._search.run(any_plan)

    def _find_schedule(self) -> None:
        for entry_steps in improving_schedules(self._traffic, self._routes, self._control, self._entry_steps):
            self._entry_steps = entry_steps
        self._least_deviation = True

    def _progress(self) -> str:
        if not self._search:
            return "preparing the search"
        best = f"best {self._search.best.cost:,.1f} NM" if self._search.best else "no plan yet"
        return f"searching: {best}, bound {self._search.bound:,.1f} NM"

    def _without_plan(self) -> PeriodPlan:
        if self._bound == math.inf:
            return no_plan(self._problem, "infeasible")
        return replace(no_plan(self._problem, "unknown", self._bound), notes=self._why_unproved())

    def _plan(self, tree_is_proved: bool, noted: bool) -> PeriodPlan:
        status: Status = "optimal" if tree_is_proved and self._least_deviation else "feasible"
        plan = period_plan(self._problem, status, self._routes, self._entry_steps or {}, self._bound)
        if status == "optimal" or not noted:
            return plan
        if tree_is_proved:
            return replace(
                plan, notes=("the tree is optimal, but a limit stopped the search for the least deviation",)
            )
        return replace(plan, notes=self._why_unproved())

    def _why_unproved(self) -> tuple[str, ...]:
        if self._control.budget.spent:
            return ()
        return (
            "some route lengths have too many routes to try them all; lower max_edges or widen the spacing",
        )
