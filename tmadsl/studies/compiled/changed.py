"""Solves a model that the user has changed, without ever cutting off its optimum."""

import math
from dataclasses import dataclass, replace
from typing import Self

from tmadsl import decomposition, solvers
from tmadsl.ir import Budget
from tmadsl.models.m2 import M2
from tmadsl.solvers import Program, Result, Settings
from tmadsl.solvers.job import Floats
from tmadsl.solvers.solve import at_most
from tmadsl.studies.compiled.milp import Milp
from tmadsl.studies.compiled.plans import mean, noted, same_objective
from tmadsl.studies.compiled.stopwatch import Stopwatch
from tmadsl.studies.stages import Plans

SMALL_COST = 0.01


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
    unit: float = 1.0  # of the program's costs, in the user's terms

    def rescaled(self) -> Self:
        """Solvers' tolerances are absolute below 1, so they would not see a tiny objective of the user's."""
        program = self.milp.program
        if program.costs_as(self.original) or (least := program.least_cost) >= SMALL_COST:
            return self
        unit = 2.0 ** math.floor(math.log2(least / SMALL_COST))
        return replace(
            self, milp=replace(self.milp, program=replace(program, cost=program.cost / unit)), unit=unit
        )

    @property
    def only_narrowed(self) -> bool:
        return self.milp.program.narrows(self.original) and self.milp.program.costs_as(self.original)

    def presolved(self) -> Plans:
        """The search knows only the spec, so it bounds only a model that allows less at the same costs."""
        if not self.only_narrowed:
            return self.in_pieces()
        with self.stopwatch.presolving():
            from tmadsl.studies.compiled.relaxation import relaxed_optimum

            relaxed, bound = relaxed_optimum(self.milp, self.original.matrix.shape[0], self.budget)
        if relaxed[0].status == "infeasible":
            return noted(relaxed, "presolve proved infeasibility, so the solver was not called")
        if relaxed[0].status == "optimal" and self.milp.program.accepts(self.milp.values_of(relaxed)):
            return noted(relaxed, "presolve's plan is optimal under the added rows too")
        return _first_noted(self.in_pieces(relaxed, bound), "presolve could not settle the added rows")

    def in_pieces(self, relaxed: Plans = (), bound: float = -math.inf) -> Plans:
        """Or whole, if it has no pieces. Presolve may have left a tree to try first, and a bound."""
        model = self.milp.built.draft
        if not isinstance(model, M2):
            return self.whole(relaxed, bound)
        try:
            parts = decomposition.parts_of_changed(model, self.milp.program, self.original)
        except decomposition.Inseparable as reason:
            why = f"the decomposition cannot take the changed model, as {reason}"
            return _first_noted(self.whole(relaxed, bound), why)
        routes = relaxed[0].routes if relaxed else None
        found = decomposition.solve_parts(parts, self.settings, self.budget, bound=bound, first_try=routes)
        plans = _first_noted(found.plans, "the changed model went to the decomposition")
        return self._with_own_objective(plans, found.objective)

    def whole(self, relaxed: Plans = (), bound: float = -math.inf) -> Plans:
        program, on_tree = self.milp.program, Result("unknown")
        if not relaxed:
            return self._finished(self._run(program), "the changed model was solved in full")
        if relaxed[0].has_plan:
            outside = self.milp.built.labels_outside(relaxed, keep_holding=False)
            on_tree = self._run(program.fixed(outside, 0), self.milp.values_of(relaxed))
        if on_tree.objective is not None and at_most(on_tree.objective, bound):
            return self._finished(
                _bounded(on_tree, bound), "the solver met presolve's bound on presolve's tree"
            )
        # As a row, the bound lets the solver stop as soon as a plan meets it.
        in_full = self._run(program.costing(bound - 1e-7 * bound, math.inf), on_tree.values)
        return self._finished(_bounded(in_full, bound), "the changed model was solved in full")

    def _run(self, program: Program, start: Floats | None = None) -> Result:
        return solvers.run(program, self.settings, self.budget, start)

    def _finished(self, result: Result, note: str) -> Plans:
        plans = self.milp.least_deviation(result, self.settings, self.budget)
        return self._with_own_objective(noted(plans, note), result.objective)

    def _with_own_objective(self, plans: Plans, objective: float | None) -> Plans:
        # Rows can force an idle edge into `x`, which costs in the model but is no part of the plan.
        cost = mean(self.milp.problems, plans, "objective")
        if self.only_narrowed and (plans[0].status != "optimal" or same_objective(objective, cost)):
            return plans
        plans = tuple(replace(plan, bound=None) for plan in plans)  # the bound is on another objective
        if objective is None:
            return plans
        own = self.milp.program.sense * objective * self.unit
        return noted(
            plans, f"the changed model's own objective is {own:{'.4g' if 0 < abs(own) < 1 else '.4f'}}"
        )


def _first_noted(plans: Plans, note: str) -> Plans:
    return tuple(replace(plan, notes=(note, *plan.notes)) for plan in plans)


def _bounded(result: Result, bound: float) -> Result:
    """With a bound that holds for the whole model."""
    if result.objective is not None and at_most(result.objective, bound):
        return Result("optimal", result.values, result.objective, result.objective)
    if result.status == "infeasible":
        return result
    return replace(result, bound=max(bound, result.bound or bound))
