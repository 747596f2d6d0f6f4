"""The exact search. docs/how-it-works.md walks through it, file by file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from tmadsl.ir import Budget, PeriodPlan, Problem, Route
from tmadsl.search.run import Run


@dataclass(frozen=True)
class Presolved:
    plan: PeriodPlan
    routes: Mapping[str, tuple[Route, ...]]


def solve(problem: Problem, budget: Budget) -> PeriodPlan:
    """The cheapest tree that can be scheduled, with its schedule of least deviation."""
    return Run(problem, budget).solve(any_plan=False)


def find_plan(problem: Problem, budget: Budget) -> PeriodPlan:
    """Any plan, or the proof that there is none."""
    return Run(problem, budget).solve(any_plan=True)


def schedule(problem: Problem, routes: Mapping[str, Route], budget: Budget) -> PeriodPlan:
    """The schedule of least deviation on a given tree; `optimal` speaks of the deviation alone."""
    return Run(problem, budget).schedule(routes)


def presolve(problem: Problem, budget: Budget) -> Presolved:
    """A finished search has ruled out, as no better, every route but those of its own tree."""
    plan = solve(problem, budget)
    return Presolved(plan, {entry: (route,) for entry, route in plan.routes.items()})


def solve_all(problems: Sequence[Problem], budget: Budget) -> tuple[PeriodPlan, ...]:
    (problem,) = problems
    return (solve(problem, budget),)


def find_any(problems: Sequence[Problem], budget: Budget) -> tuple[PeriodPlan, ...]:
    (problem,) = problems
    return (find_plan(problem, budget),)


def schedule_all(
    problems: Sequence[Problem], routes: Mapping[str, Route], budget: Budget
) -> tuple[PeriodPlan, ...]:
    return tuple(schedule(problem, routes, budget) for problem in problems)


def can_schedule(problem: Problem, routes: Mapping[str, Route], budget: Budget) -> bool | None:
    plan = schedule(problem, routes, budget)
    return None if plan.status == "unknown" else bool(plan.routes)
