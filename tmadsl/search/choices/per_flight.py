"""The whole search where each flight picks its own route. Scenarios then share nothing."""

import math
from collections.abc import Sequence
from dataclasses import replace

from tmadsl.airspace.assemble import no_plans, plans_of
from tmadsl.airspace.choices import Schedule
from tmadsl.airspace.routes import route_space
from tmadsl.ir import Budget, PeriodPlan, Problem, Route
from tmadsl.search.choices.scheduler import ChoiceScheduler, Outcome
from tmadsl.search.control import Control


class _Part:
    """One problem, whose best answer so far can be read whenever the search stops."""

    def __init__(self, problem: Problem, control: Control) -> None:
        self.problem, self._control = problem, control
        self._scheduler: ChoiceScheduler | None = None
        self._earlier = Outcome()
        self._least_deviation: Schedule | None = None
        self.is_done = False

    @property
    def outcome(self) -> Outcome:
        now = self._scheduler.outcome if self._scheduler else self._earlier
        best = now if now.cost <= self._earlier.cost else self._earlier
        return best._replace(bound=min(best.cost, max(now.bound, self._earlier.bound)))

    @property
    def schedule(self) -> Schedule | None:
        return self._least_deviation or self.outcome.schedule

    def solve(self, any_plan: bool) -> None:
        self._earlier = self.outcome
        self._scheduler = self._scheduler or ChoiceScheduler(self.problem, self._control)
        if self._earlier.bound < self._earlier.cost:
            self._scheduler.solve(self._routes(), self._earlier.cost, any_plan)

    def lessen_deviation(self) -> None:
        if self._scheduler and self.schedule:
            for schedule in self._scheduler.better_deviations(self.schedule):
                self._least_deviation = schedule
        self.is_done = True

    def _routes(self) -> dict[str, Sequence[Route]]:
        space, routes = route_space(self.problem.airspace, self.problem.options), {}
        for entry in dict.fromkeys(flight.entry for flight in self.problem.flights):
            self._control.check()
            routes[entry] = space.choices(entry)
        return dict(routes)


def solve_per_flight(
    problems: Sequence[Problem], budget: Budget, any_plan: bool = False
) -> tuple[PeriodPlan, ...]:
    """The plans of least objective, and then of least deviation; or with `any_plan`, the first found."""
    control = Control(budget)
    parts = [_Part(problem, control) for problem in problems]

    def work() -> None:
        # Every scenario gets a plan before any is proved, as a limit may strike.
        for part in parts if any_plan or len(parts) > 1 else ():
            part.solve(any_plan=True)
            if part.schedule is None:
                return
        for part in () if any_plan else parts:
            part.solve(any_plan=False)
            part.lessen_deviation()

    control.run(work, lambda: _progress(parts))
    cost, bound = _totals(parts)
    schedules = [part.schedule for part in parts if part.schedule]
    if len(schedules) < len(parts):
        return no_plans(problems, "infeasible") if bound == math.inf else no_plans(problems, "unknown", bound)
    if all(part.is_done for part in parts):
        return plans_of(problems, "optimal", {}, schedules)
    plans = plans_of(problems, "feasible", {}, schedules, bound)
    if any_plan or bound < cost:
        return plans
    note = "the objective is optimal, but a limit stopped the search for the least deviation"
    return tuple(replace(plan, notes=(note,)) for plan in plans)


def _totals(parts: Sequence[_Part]) -> tuple[float, float]:
    """The weighted means of the costs and of the bounds. One that is infinite counts at any weight."""
    outcomes = [(part.problem.weight, part.outcome) for part in parts]
    cost = sum(weight * each.cost if each.cost < math.inf else math.inf for weight, each in outcomes)
    return cost, sum(weight * each.bound if each.bound < math.inf else math.inf for weight, each in outcomes)


def _progress(parts: Sequence[_Part]) -> str:
    (cost, bound), unit = _totals(parts), "kg" if parts[0].problem.options.minimize == "fuel" else "NM"
    if bound >= cost:
        return "finding the least deviation"
    best = f"best {cost:,.1f} {unit}" if cost < math.inf else "no plan yet"
    return f"searching: {best}, bound {bound:,.1f} {unit}"
