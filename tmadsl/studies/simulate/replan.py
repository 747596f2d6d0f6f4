"""Asks of each run whether there still is a schedule, once the flights have moved.

The plan's tree stays. With routes per flight there is none, and each flight chooses anew.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from tmadsl import search
from tmadsl.ir import (
    Budget,
    Flight,
    Period,
    PeriodPlan,
    Plan,
    Problem,
    Route,
    SolverError,
    Spec,
    SpecError,
    Window,
)
from tmadsl.studies.cluster import Workers
from tmadsl.studies.cluster.tasks import Lost
from tmadsl.studies.history import History
from tmadsl.studies.simulate.traffic import Day
from tmadsl.studies.simulate.trial import BLOCK, Trial

MAX_TASKS = 400  # or so: each carries the spec to its worker


@dataclass(frozen=True)
class _Stage:
    period: Period
    routes: dict[str, Route]

    def has_schedule(self, problem: Problem, budget: Budget) -> bool | None:
        if not problem.options.per_flight:
            return search.can_schedule(problem, self.routes, budget)
        (plan,) = search.find_any([problem], budget)
        return None if plan.status == "unknown" else plan.status != "infeasible"

    def best_schedule(self, problem: Problem, budget: Budget) -> PeriodPlan:
        if problem.options.per_flight:
            return search.solve(problem, budget)
        return search.schedule_all([problem], self.routes, budget)[0]


@dataclass(frozen=True)
class _Replanning:
    """Some runs of one day, as a task."""

    spec: Spec
    previous: Plan | None
    stages: tuple[_Stage, ...]
    trial: Trial
    day: int
    runs: range

    def __call__(self, budget: Budget) -> list[int]:
        flights = sum(len(stage.period.flights) for stage in self.stages)
        quiet, reached = budget.progress, []
        budget.progress = lambda _message: None  # thousands of searches would make the line flicker
        try:
            for delays in self.trial.errors(self.day, self.runs, flights)[0].T.tolist():
                if budget.spent or (count := self._periods_scheduled(delays, budget)) is None:
                    break
                reached.append(count)
        finally:
            budget.progress = quiet
        return reached

    def _periods_scheduled(self, delays: Sequence[float], budget: Budget) -> int | None:
        """As in planning, each period takes its best schedule, and the next follows that."""
        history, remaining = History(self.spec, self.previous), iter(delays)
        for count, stage in enumerate(self.stages):
            flights = tuple(_moved(flight, next(remaining)) for flight in stage.period.flights)
            problem = history.problem(replace(stage.period, flights=flights))
            if count + 1 == len(self.stages):
                possible = stage.has_schedule(problem, budget)
                return None if possible is None else count + possible
            plan = stage.best_schedule(problem, budget)
            if plan.status != "optimal":
                return count if plan.status == "infeasible" else None
            history.add(plan)
        return 0


def replanned(
    spec: Spec,
    plan: Plan,
    days: Sequence[Day],
    trial: Trial,
    budget: Budget,
    workers: Workers,
    advance: Callable[[int], None],
) -> list[list[int]]:
    """By day and run: how many of its periods in a row have a schedule."""
    before = Plan("feasible", (), spec.airspace, spec.date, plan.carried, plan.previous_routes)
    before = replace(before, carried_departures=plan.carried_departures)
    follows = plan.previous_routes or plan.carried or plan.carried_departures
    previous, portable = before if follows else None, replace(spec, origin=None)
    stages = [tuple(_stage(spec, plan, index) for index in day.options) for day in days]
    size = max(trial.runs * len(days) // MAX_TASKS // BLOCK, 1) * BLOCK
    tasks = [  # the days take turns, so that a limit leaves each with its share of runs
        _Replanning(portable, previous, stages[day.number], trial, day.number, runs)
        for runs in trial.batches(size)
        for day in days
    ]
    budget.progress("replanning")
    reached: list[list[int]] = [[] for _ in days]
    for index, counts in workers.results(dict(enumerate(tasks)), budget):
        if isinstance(counts, Lost):
            raise (SpecError if counts.refused else SolverError).of(f"replanning failed: {counts.reason}")
        reached[tasks[index].day] += counts
        advance(len(counts))
    return reached


def _stage(spec: Spec, plan: Plan, index: int) -> _Stage:
    """A window of `auto` is the one that the plan found. The tree is given, so its changes do not matter."""
    period, planned = spec.periods[index], plan.periods[index]
    window = period.options.window
    if not isinstance(window, Window) and planned.options:
        window = planned.options.window
    if not isinstance(window, Window):
        raise SpecError.of("replanning needs a window, and the plan does not say what `auto` came to")
    names = {entry.name.casefold(): entry.name for entry in spec.airspace.entries}
    routes = {names[name.casefold()]: route for name, route in planned.routes.items()}
    options = replace(period.options, window=window, max_tree_changes=None)
    return _Stage(replace(period, options=options), routes)


def _moved(flight: Flight, seconds: float) -> Flight:
    """Its own earliest and latest times move with it, as the window does."""
    earliest, latest = (None if end is None else end + seconds for end in (flight.earliest, flight.latest))
    return replace(flight, time=flight.time + seconds, earliest=earliest, latest=latest)
