"""One method's try at one period."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from tmadsl import search, solvers
from tmadsl.airspace.assemble import no_plans
from tmadsl.ir import Budget, Problem, Status
from tmadsl.solvers import Settings
from tmadsl.studies.compiled.methods import Methods
from tmadsl.studies.compiled.milp import Milp
from tmadsl.studies.compiled.plans import mean
from tmadsl.studies.crosscheck.table import Row
from tmadsl.studies.stages import Method, Plans
from tmadsl.studies.time_shares import ending_after, titled

Turn = TypeVar("Turn")

RELAXATION_SHARE = 0.3  # of a model's time; the rest is for its optimum


@dataclass(frozen=True)
class Attempt:
    method: str
    problems: Sequence[Problem]
    plans: Plans
    seconds: float = 0.0  # to build and solve, without the relaxation
    milp: Milp | None = None
    lp_bound: float | None = None

    @property
    def status(self) -> Status:
        return self.plans[0].status

    @property
    def objective(self) -> float | None:
        return mean(self.problems, self.plans, "objective")

    @property
    def bound(self) -> float | None:
        return mean(self.problems, self.plans, "bound")

    def row(self, period: int) -> Row:
        row = Row(period, self.method, self.status, self.objective, self.bound, self.seconds, self.lp_bound)
        if self.milp is None:
            return row
        size = self.milp.built.size
        return replace(row, rows=size.rows, columns=size.columns, nonzeros=size.nonzeros)


def attempts_at(
    problems: Sequence[Problem], models: Sequence[Methods], presolve: bool, budget: Budget
) -> list[Attempt]:
    """The search's comes first. Each method has an equal share of the time that is left at its turn."""
    with ending_after(budget.remaining / (len(models) + 1), budget):
        searched = _timed("search", search.solve_all, problems, budget)
    best = searched.plans
    if presolve and searched.status != "optimal":  # then `compile` builds no model either
        return [searched, *(Attempt(methods.model.upper(), problems, best) for methods in models)]
    # All are built first, so that one that is too large is refused before another is solved for hours.
    built = [_built(problems, each, best if presolve else (), budget) for each in _sharing(models, budget)]
    return [searched, *(_solved(attempt, models[0].settings, budget) for attempt in _sharing(built, budget))]


def attempts_in_pieces(problems: Sequence[Problem], m2: Methods, budget: Budget) -> list[Attempt]:
    ways = {"search": search.solve_all, "M2 in pieces": m2.in_pieces}
    return [_timed(name, ways[name], problems, budget) for name in _sharing(list(ways), budget)]


def _timed(name: str, method: Method, problems: Sequence[Problem], budget: Budget) -> Attempt:
    started = time.perf_counter()
    with titled(name, budget):
        return Attempt(name, problems, method(problems, budget), time.perf_counter() - started)


def _sharing(turns: Sequence[Turn], budget: Budget) -> Iterator[Turn]:
    for index, turn in enumerate(turns):
        with ending_after(budget.remaining / (len(turns) - index), budget):
            yield turn


def _built(problems: Sequence[Problem], methods: Methods, kept: Plans, budget: Budget) -> Attempt:
    started = time.perf_counter()
    milp = methods.milp(problems, budget, kept)
    return Attempt(
        methods.model.upper(), problems, no_plans(problems, "unknown"), time.perf_counter() - started, milp
    )


def _solved(built: Attempt, settings: Settings, budget: Budget) -> Attempt:
    """Never warm-started, so that the solver finds its own plan."""
    if (milp := built.milp) is None:
        return built
    with titled(built.method, budget):
        with ending_after(RELAXATION_SHARE * budget.remaining, budget):
            relaxed = solvers.run(milp.program, settings, budget, relax=True)
        started = time.perf_counter()
        plans = milp.plans_of(solvers.run(milp.program, settings, budget))
    lp_bound = relaxed.objective if relaxed.status == "optimal" else None
    return replace(
        built, plans=plans, seconds=built.seconds + time.perf_counter() - started, lp_bound=lp_bound
    )
