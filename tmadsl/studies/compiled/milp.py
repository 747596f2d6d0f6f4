"""One period's model, and the way from its variables to a plan and back."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from tmadsl import solvers
from tmadsl.airspace.assemble import no_plans, shared_plans
from tmadsl.decomposition.deviation import least
from tmadsl.ir import Budget, Problem, SolverError
from tmadsl.models import Built
from tmadsl.solvers import Program, Result, Settings
from tmadsl.solvers.job import Floats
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
        entry_steps = [
            {flight.id: flight.times[0] // problem.options.time_step for flight in plan.flights}
            for problem, plan in zip(self.problems, plans, strict=True)
        ]
        values = self.built.values(plans[0].routes, entry_steps)
        return np.pad(values, (0, len(self.program.cost) - len(values)))

    def plans_of(self, result: Result) -> Plans:
        if result.values is None:
            plans = no_plans(self.problems, result.status, result.bound)
        else:
            plans = shared_plans(self.problems, result.status, *self.built.read(result.values), result.bound)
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
        """Solves again on the tree of the first solution, at no greater objective."""
        if first.values is None or first.objective is None:
            return self.plans_of(first)
        tree, (labels, costs) = self.built.tree_labels, self.built.deviation()
        if not costs @ first.values[labels]:
            return self.plans_of(first)
        on_tree = self.program.fixed(tree, np.round(first.values[tree]))
        on_tree = on_tree.costing(-np.inf, first.objective).minimising(labels, costs)
        second = least(
            on_tree, first.values, lambda piece, start: solvers.run(piece, settings, budget, start)
        )
        plans = self.plans_of(replace(first, values=second.values))
        if second.status == "optimal":
            return plans
        note = f"{second.stopped_by} stopped the solver before it proved the deviation least"
        return noted(tuple(replace(plan, status="feasible") for plan in plans), note)
