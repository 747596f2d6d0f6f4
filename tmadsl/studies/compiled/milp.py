"""One period's model, and the way from its variables to a plan and back."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from tmadsl import solvers
from tmadsl.airspace.assemble import no_plans
from tmadsl.decomposition.deviation import least
from tmadsl.ir import Budget, Problem, SolverError
from tmadsl.models import Built
from tmadsl.solvers import Program, Result, Settings
from tmadsl.solvers.job import Floats, Indices
from tmadsl.studies.compiled.plans import mean, noted, same_objective
from tmadsl.studies.stages import Plans


@dataclass(frozen=True)
class Milp:
    problems: tuple[Problem, ...]
    built: Built
    program: Program  # of the built model, with whatever the user has changed

    @classmethod
    def of(cls, problems: Sequence[Problem], built: Built) -> Self:
        return cls(tuple(problems), built, Program.of(built.model))

    def values_of(self, plans: Plans) -> Floats:
        """Variables that the user added are 0."""
        return self._padded(self.built.values(plans))

    def _padded(self, values: Floats) -> Floats:
        return np.pad(values, (0, len(self.program.cost) - len(values)))

    def plans_of(self, result: Result, holding_of: Plans = ()) -> Plans:
        if result.values is None:
            plans = no_plans(self.problems, result.status, result.bound)
        else:
            plans = self.built.plans(result.values, result.status, result.bound, holding_of)
        if result.status == "unknown":
            return noted(plans, f"{result.stopped_by} stopped the solver before it had a plan")
        if result.status == "feasible":
            return noted(plans, f"{result.stopped_by} stopped the solver before it proved the plan optimal")
        return plans

    def solved(self, settings: Settings, budget: Budget) -> Plans:
        result = solvers.run(self.program, settings, budget)
        plans = self.least_deviation(result, settings, budget)
        cost = mean(self.problems, plans, "objective")
        if result.status == "optimal" and not same_objective(result.objective, cost):
            raise SolverError.of(f"the model's optimum is {result.objective}, but its plan costs {cost}")
        return plans

    def least_deviation(self, first: Result, settings: Settings, budget: Budget) -> Plans:
        """Solves again with the routes and the holding of the first solution, at no greater objective."""
        plans = self.plans_of(first)
        if first.values is None or first.objective is None:
            return plans
        built, values, last = self.built, first.values, Result("optimal")
        no_worse = self.program.costing(-np.inf, first.objective)

        def improved(costs: Floats, outside: Indices) -> Result:
            program = replace(no_worse.fixed(outside, 0), cost=self._padded(costs), sense=1)
            return least(program, values, lambda piece, start: solvers.run(piece, settings, budget, start))

        if built.draft.holds and not np.array_equal(self.program.cost, self._padded(built.costs)):
            # A user's objective may put no price on holding, and no flight is to hold without need.
            last = improved(built.costs, built.labels_outside(plans, keep_holding=False))
            values = values if last.values is None else last.values
            plans = self.plans_of(replace(first, values=values))
        if last.status == "optimal":
            last = improved(built.deviation(plans), built.labels_outside(plans))
            plans = self.plans_of(replace(first, values=last.values), holding_of=plans)
        if last.status == "optimal":
            return plans
        note = f"{last.stopped_by} stopped the solver before it proved the deviation least"
        return noted(tuple(replace(plan, status="feasible") for plan in plans), note)
