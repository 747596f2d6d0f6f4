"""The exact search. docs/how-it-works.md walks through it, file by file.

Several problems are scenarios: they get one tree, which is best for their weighted mean.
"""

from collections.abc import Mapping, Sequence

from tmadsl.ir import Budget, PeriodPlan, Problem, Route
from tmadsl.search.choices import solve_per_flight
from tmadsl.search.run import Plans, Run


def solve_all(problems: Sequence[Problem], budget: Budget) -> Plans:
    """The cheapest plan, with its schedules of least deviation."""
    return _solve(problems, budget, any_plan=False)


def find_any(problems: Sequence[Problem], budget: Budget) -> Plans:
    """Any plan, or the proof that there is none."""
    return _solve(problems, budget, any_plan=True)


def _solve(problems: Sequence[Problem], budget: Budget, any_plan: bool) -> Plans:
    if problems[0].options.per_flight:
        return solve_per_flight(problems, budget, any_plan)
    return Run(problems, budget).solve(any_plan)


def schedule_all(problems: Sequence[Problem], routes: Mapping[str, Route], budget: Budget) -> Plans:
    """The schedules of least deviation on a given tree; `optimal` speaks of the deviation alone."""
    return Run(problems, budget).schedule(routes)


def can_schedule(problem: Problem, routes: Mapping[str, Route], budget: Budget) -> bool | None:
    """None if the budget ends first."""
    (plan,) = Run([problem], budget).schedule(routes, any_plan=True)
    return None if plan.status == "unknown" else plan.has_plan


def solve(problem: Problem, budget: Budget) -> PeriodPlan:
    return solve_all([problem], budget)[0]
