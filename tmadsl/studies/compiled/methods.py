"""The ways in which a model plans one period: with presolve, or alone."""

from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Literal

import numpy as np

from tmadsl import models, solvers
from tmadsl.geometry.assemble import no_plan
from tmadsl.geometry.grid import Grid, grid_of
from tmadsl.geometry.routes import count_routes, max_edges_of
from tmadsl.ir import Budget, PeriodPlan, Problem, SolverError
from tmadsl.ir.text import counted
from tmadsl.models.draft import Routes
from tmadsl.solvers import Result, Settings
from tmadsl.solvers.solve import stopper
from tmadsl.studies.compiled.milp import Milp, noted, same_objective

Model = Literal["m1", "m2"]
Formulation = Literal["tight", "paper"]


@dataclass(frozen=True)
class Methods:
    model: Model
    formulation: Formulation
    settings: Settings = field(default_factory=Settings)

    def milp(self, problem: Problem, budget: Budget, routes: Routes | None = None) -> Milp | None:
        """None if the budget runs out first."""
        try:
            return Milp.of(problem, models.build(problem, self.model, self.formulation, routes, budget))
        except models.Stopped:
            return None

    def alone(self, problem: Problem, budget: Budget) -> PeriodPlan:
        """The full model, with nothing from the search."""
        milp = self.milp(problem, budget)
        return milp.solved(self.settings, budget) if milp else unbuilt(problem, budget)

    def any_plan(self, problem: Problem, budget: Budget) -> PeriodPlan:
        """Likewise, but the first solution will do."""
        milp = self.milp(problem, budget)
        if milp is None:
            return unbuilt(problem, budget)
        free_of_cost = replace(milp.program, cost=np.zeros_like(milp.program.cost))
        found = solvers.run(free_of_cost, self.settings, budget)
        status = found.status if found.values is None else "feasible"
        return replace(milp.plan_of(Result(status, found.values)), notes=())

    def presolved(self, problem: Problem, budget: Budget) -> PeriodPlan:
        from tmadsl import search

        models.check(problem, self.model)
        presolved = search.presolve(problem, budget)
        if presolved.plan.status == "infeasible":
            return noted(presolved.plan, "presolve proved infeasibility, so no model was built")
        if presolved.plan.status != "optimal":
            return noted(presolved.plan, "presolve was stopped, so no model was built")
        plan = self._confirmed(problem, presolved.plan, presolved.routes, budget)
        return replace(plan, notes=(_kept(problem, presolved.routes), *plan.notes))

    def _confirmed(self, problem: Problem, best: PeriodPlan, routes: Routes, budget: Budget) -> PeriodPlan:
        """The search has proved `best` optimal, so a solver that is stopped takes nothing from it."""
        from tmadsl import search

        unconfirmed = "the search proved this plan optimal; {} stopped the solver before it confirmed that"
        milp = self.milp(problem, budget, routes)
        if milp is None:
            return noted(best, unconfirmed.format(stopper(budget)))
        start = milp.values_of(best)
        if not milp.program.accepts(start):
            raise self._contradiction("it rejects the search's plan")
        result = solvers.run(milp.program, self.settings, budget, start)
        if not same_objective(result.objective, best.objective):
            raise self._contradiction(f"its objective is {result.objective}, not {best.objective}")
        if result.status != "optimal":
            return noted(best, unconfirmed.format(result.stopped_by))
        tree = milp.plan_of(result).routes
        if tree == best.routes:
            return best
        scheduled = search.schedule(problem, tree, budget)
        if scheduled.status == "infeasible":
            raise self._contradiction("the search cannot schedule its tree")
        return scheduled if scheduled.status == "optimal" else best

    def _contradiction(self, how: str) -> SolverError:
        return SolverError.of(
            f"{self.model.upper()} contradicts the search: {how}", hint="`crosscheck` compares them in full"
        )


def unbuilt(problem: Problem, budget: Budget) -> PeriodPlan:
    return noted(no_plan(problem, "unknown"), f"{stopper(budget)} came before the model was built")


def _kept(problem: Problem, routes: Routes) -> str:
    airspace, options = problem.airspace, problem.options
    total = _all_routes(grid_of(airspace, options.min_turn_angle), max_edges_of(airspace, options))
    return f"presolve kept {sum(map(len, routes.values())):,} of {total}"


@lru_cache(maxsize=8)
def _all_routes(grid: Grid, max_edges: int) -> str:
    counts, exact = count_routes(grid, max_edges)
    return ("" if exact else "up to ") + counted(sum(counts.values()), "route")
