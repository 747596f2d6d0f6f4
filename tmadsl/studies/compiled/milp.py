"""One period's model, and the way from its variables to a plan and back."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from tmadsl import solvers
from tmadsl.geometry.assemble import no_plan, period_plan
from tmadsl.ir import Budget, PeriodPlan, Problem, SolverError
from tmadsl.models import Built
from tmadsl.solvers import Program, Result, Settings
from tmadsl.solvers.job import Floats
from tmadsl.solvers.solve import at_most


@dataclass(frozen=True)
class Milp:
    problem: Problem
    built: Built
    program: Program  # of the built model, with whatever the user has changed

    @classmethod
    def of(cls, problem: Problem, built: Built) -> Self:
        return cls(problem, built, Program.of(built.model))

    def values_of(self, plan: PeriodPlan) -> Floats:
        """Variables that the user added are 0."""
        step = self.problem.options.time_step
        values = self.built.values(plan.routes, {f.id: f.times[0] // step for f in plan.flights})
        return np.pad(values, (0, len(self.program.cost) - len(values)))

    def plan_of(self, result: Result) -> PeriodPlan:
        if result.values is None:
            plan = no_plan(self.problem, result.status, result.bound)
        else:
            plan = period_plan(self.problem, result.status, *self.built.read(result.values), result.bound)
        if result.status == "unknown":
            return noted(plan, f"{result.stopped_by} stopped the solver before it had a plan")
        if result.status == "feasible":
            return noted(plan, f"{result.stopped_by} stopped the solver before it proved the plan optimal")
        return plan

    def solved(self, settings: Settings, budget: Budget) -> PeriodPlan:
        result = solvers.run(self.program, settings, budget)
        plan = self.least_deviation(result, settings, budget)
        if result.status == "optimal" and not same_objective(result.objective, plan.objective):
            raise SolverError.of(
                f"the model's optimum is {result.objective}, but its plan costs {plan.objective}"
            )
        return plan

    def least_deviation(self, first: Result, settings: Settings, budget: Budget) -> PeriodPlan:
        """Solves again on the tree of the first solution, at no greater objective."""
        if first.values is None or first.objective is None:
            return self.plan_of(first)
        tree, (labels, costs) = self.built.tree_labels, self.built.deviation()
        if not costs @ first.values[labels]:
            return self.plan_of(first)
        on_tree = self.program.fixed(tree, np.round(first.values[tree]))
        on_tree = on_tree.costing(-np.inf, first.objective).minimising(labels, costs)
        second = _least(on_tree, first.values, settings, budget)
        plan = self.plan_of(replace(first, values=second.values))
        if second.status == "optimal":
            return plan
        note = f"{second.stopped_by} stopped the solver before it proved the deviation least"
        return noted(replace(plan, status="feasible"), note)


def _least(program: Program, start: Floats, settings: Settings, budget: Budget) -> Result:
    """Costs of any size, none negative, are scaled to the best known total, clear of solvers' tolerances."""
    known = program.objective(start)
    too_dear = program.cost > known
    scaled = np.where(too_dear, 0, program.cost) / 10.0 ** max(math.floor(math.log10(known)) - 3, -300)
    found = solvers.run(
        replace(program.fixed(np.flatnonzero(too_dear), 0), cost=scaled), settings, budget, start
    )
    if found.values is None:
        raise SolverError.of("the solver's plan no longer fits the model once its tree is fixed")
    if found.status == "optimal" and 0 < program.objective(found.values) < known / 1000:
        return _least(program, found.values, settings, budget)
    return found


def noted(plan: PeriodPlan, *notes: str) -> PeriodPlan:
    return replace(plan, notes=(*plan.notes, *notes))


def same_objective(one: float | None, other: float | None) -> bool:
    return one is not None and other is not None and at_most(one, other) and at_most(other, one)
