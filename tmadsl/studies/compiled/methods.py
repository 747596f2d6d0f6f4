"""The ways in which a model plans one period, or all scenarios: with presolve, whole, or in pieces."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from tmadsl import decomposition, models, solvers
from tmadsl.airspace.assemble import no_plans
from tmadsl.ir import Budget, Problem, SolverError
from tmadsl.solvers import Result, Settings
from tmadsl.solvers.solve import stopper
from tmadsl.studies.compiled.milp import Milp
from tmadsl.studies.compiled.plans import mean, noted, same_objective
from tmadsl.studies.compiled.presolve_note import what_presolve_kept
from tmadsl.studies.compiled.stopwatch import Stopwatch
from tmadsl.studies.stages import Plans

Model = Literal["m1", "m2"]
Formulation = Literal["tight", "paper"]


@dataclass(frozen=True)
class Methods:
    model: Model
    formulation: Formulation
    settings: Settings = field(default_factory=Settings)
    stopwatch: Stopwatch = field(default_factory=Stopwatch)

    def milp(self, problems: Sequence[Problem], budget: Budget, kept: Plans = ()) -> Milp | None:
        """None if the budget runs out first."""
        try:
            return Milp.of(problems, models.build(problems, self.model, self.formulation, kept, budget))
        except models.Stopped:
            return None

    def alone(self, problems: Sequence[Problem], budget: Budget) -> Plans:
        """The full model, with nothing from the search."""
        milp = self.milp(problems, budget)
        return milp.solved(self.settings, budget) if milp else unbuilt(problems, budget)

    def any_alone(self, problems: Sequence[Problem], budget: Budget) -> Plans:
        """Likewise, but the first solution will do."""
        milp = self.milp(problems, budget)
        if milp is None:
            return unbuilt(problems, budget)
        free_of_cost = replace(milp.program, cost=np.zeros_like(milp.program.cost))
        found = solvers.run(free_of_cost, self.settings, budget)
        status = found.status if found.values is None else "feasible"
        return tuple(replace(plan, notes=()) for plan in milp.plans_of(Result(status, found.values)))

    def in_pieces(self, problems: Sequence[Problem], budget: Budget) -> Plans:
        return decomposition.solve(problems, self.settings, budget)

    def any_in_pieces(self, problems: Sequence[Problem], budget: Budget) -> Plans:
        return decomposition.find_any(problems, self.settings, budget)

    def any_by_search(self, problems: Sequence[Problem], budget: Budget) -> Plans:
        with self.stopwatch.presolving():
            from tmadsl import search

            return search.find_any(problems, budget)

    def presolved(self, problems: Sequence[Problem], budget: Budget) -> Plans:
        """A finished search has ruled out, as no better, every route, profile and holding but its own."""
        with self.stopwatch.presolving():
            from tmadsl import search

            best = search.solve_all(problems, budget)
        if best[0].status == "infeasible":
            return noted(best, "presolve proved infeasibility, so no model was built")
        if best[0].status != "optimal":
            return noted(best, "presolve was stopped, so no model was built")
        return noted(best, what_presolve_kept(problems), *self._confirmed(problems, best, budget))

    def _confirmed(self, problems: Sequence[Problem], best: Plans, budget: Budget) -> list[str]:
        """Notes, if any. The search has proved `best` optimal, so a stopped solver takes nothing from it."""
        unconfirmed = "the search proved this plan optimal; {} stopped the solver before it confirmed that"
        milp = self.milp(problems, budget, best)
        if milp is None:
            return [unconfirmed.format(stopper(budget))]
        start, objective = milp.values_of(best), mean(problems, best, "objective")
        if not milp.program.accepts(start):
            raise self._contradiction("it rejects the search's plan")
        result = solvers.run(milp.program, self.settings, budget, start)
        if not same_objective(result.objective, objective):
            raise self._contradiction(f"its objective is {result.objective}, not {objective}")
        return [] if result.status == "optimal" else [unconfirmed.format(result.stopped_by)]

    def _contradiction(self, how: str) -> SolverError:
        return SolverError.of(
            f"{self.model.upper()} contradicts the search: {how}", hint="`crosscheck` compares them in full"
        )


def unbuilt(problems: Sequence[Problem], budget: Budget) -> Plans:
    return noted(no_plans(problems, "unknown"), f"{stopper(budget)} came before the model was built")
