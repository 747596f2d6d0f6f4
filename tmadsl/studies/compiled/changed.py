"""Solves a model that the user has changed, without ever cutting off its optimum."""

import math
from dataclasses import dataclass, replace

from tmadsl import solvers
from tmadsl.ir import Budget
from tmadsl.solvers import Program, Result, Settings
from tmadsl.solvers.job import Floats
from tmadsl.solvers.solve import at_most
from tmadsl.studies.compiled.methods import only_routes_of
from tmadsl.studies.compiled.milp import Milp
from tmadsl.studies.compiled.plans import mean, noted, same_objective
from tmadsl.studies.compiled.stopwatch import Stopwatch
from tmadsl.studies.stages import Plans


def is_changed(program: Program, original: Program) -> bool:
    same_shape = program.matrix.shape == original.matrix.shape
    return not (
        same_shape and program.costs_as(original) and program.narrows(original) and original.narrows(program)
    )


@dataclass(frozen=True)
class ChangedModel:
    milp: Milp
    original: Program
    settings: Settings
    budget: Budget
    stopwatch: Stopwatch

    @property
    def only_narrowed(self) -> bool:
        return self.milp.program.narrows(self.original) and self.milp.program.costs_as(self.original)

    def solved(self, presolve: bool) -> Plans:
        """The search knows only the spec, so it bounds only a model that allows less at the same costs."""
        if presolve and self.only_narrowed:
            return self._from_the_search()
        return self._finished(self._run(self.milp.program), "the changed model was solved in full")

    def _from_the_search(self) -> Plans:
        with self.stopwatch.presolving():
            from tmadsl.studies.compiled.relaxation import relaxed_optimum

            relaxed, bound = relaxed_optimum(self.milp, self.original.matrix.shape[0], self.budget)
        if relaxed[0].status == "infeasible":
            return noted(relaxed, "presolve proved infeasibility, so the solver was not called")
        on_tree = Result("unknown")
        if relaxed[0].routes:
            outside = self.milp.built.labels_outside(only_routes_of(relaxed))
            on_tree = self._run(self.milp.program.fixed(outside, 0), self.milp.values_of(relaxed))
        if on_tree.objective is not None and at_most(on_tree.objective, bound):
            note = "presolve's tree is optimal under the added rows too"
            if relaxed[0].status == "optimal" and self.milp.program.accepts(self.milp.values_of(relaxed)):
                return noted(relaxed, note)  # and so is its schedule
            return self._finished(_bounded(on_tree, bound), note)
        # As a row, the bound lets the solver stop as soon as a plan meets it.
        in_full = self._run(self.milp.program.costing(bound - 1e-7 * bound, math.inf), on_tree.values)
        return self._finished(_bounded(in_full, bound), "the added rows called for a solve of the full model")

    def _run(self, program: Program, start: Floats | None = None) -> Result:
        return solvers.run(program, self.settings, self.budget, start)

    def _finished(self, result: Result, note: str) -> Plans:
        plans = noted(self.milp.least_deviation(result, self.settings, self.budget), note)
        # Rows can force an idle edge into `x`, which costs in the model but is no part of the plan.
        cost = mean(self.milp.problems, plans, "objective")
        pays_extra = result.status == "optimal" and not same_objective(result.objective, cost)
        if self.only_narrowed and not pays_extra:
            return plans
        plans = tuple(replace(plan, bound=None) for plan in plans)  # the bound is on another objective
        if result.objective is None:
            return plans
        own = self.milp.program.sense * result.objective
        return noted(plans, f"the changed model's own objective is {own:.4f}")


def _bounded(result: Result, bound: float) -> Result:
    """With a bound that holds for the whole model."""
    if result.objective is not None and at_most(result.objective, bound):
        return Result("optimal", result.values, result.objective, result.objective)
    if result.status == "infeasible":
        return result
    return replace(result, bound=max(bound, result.bound or bound))
