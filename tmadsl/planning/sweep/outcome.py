"""Solves one run, and keeps the figures that the paper tabulates."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from statistics import fmean

from tmadsl.ir import Budget, PeriodPlan, Plan, Spec, SpecError, TmaError, Window
from tmadsl.planning.recipe import Recipe

NOT_RUN = "not run"


@dataclass(frozen=True)
class Job:
    """All that decides a run's result. It holds the IR, so a worker reads no file."""

    spec: Spec
    previous: Plan | None
    recipe: Recipe


@dataclass(frozen=True)
class Figures:
    """Of one period."""

    status: str = NOT_RUN
    window_min: float | None = None  # how late a flight may enter
    window_early_min: float | None = None
    change_limit: int | None = None
    tree_changes: int | None = None
    objective: float | None = None
    bound: float | None = None
    mean_deviation_min: float | None = None
    deviation_cost: float | None = None


@dataclass(frozen=True)
class Outcome:
    periods: tuple[Figures, ...]  # up to the first that has no plan
    time_s: float | None = None
    error: str = ""
    refused: bool = False  # the error lies in the input, as with a model over the size limit
    notes: tuple[str, ...] = ()

    @property
    def last_status(self) -> str:
        return self.periods[-1].status

    @property
    def decided(self) -> bool:
        return all(period.status in ("optimal", "infeasible") for period in self.periods)


class _Share(Budget):
    """One run's part of the sweep's budget: it ends when either does."""

    def __init__(self, whole: Budget, deadline: float, note: Callable[[str], None]) -> None:
        super().__init__(min(deadline, whole.deadline), note=note)
        self._whole = whole

    @property
    def remaining(self) -> float:
        return min(super().remaining, self._whole.remaining)


def failed(error: str, refused: bool = False) -> Outcome:
    return Outcome((Figures("error"),), error=error, refused=refused)


def outcome_of(job: Job, budget: Budget, seconds: float) -> Outcome:
    job.recipe.load_libraries()
    started, notes = time.monotonic(), list[str]()
    try:
        plan = job.recipe.plan(job.spec, job.previous, _Share(budget, started + seconds, notes.append))
        outcome = Outcome(tuple(map(_figures, plan.periods)))
    except TmaError as error:
        outcome = failed(str(error), isinstance(error, SpecError))
    return replace(outcome, time_s=round(time.monotonic() - started, 3), notes=tuple(notes))


def _figures(period: PeriodPlan) -> Figures:
    window = period.options.window if period.options else None
    limit = period.options.max_tree_changes if period.options else None
    shifts = [abs(f.times[0] - f.planned) / 60 for f in period.flights if f.planned is not None]
    return Figures(
        period.status,
        window.latest / 60 if isinstance(window, Window) else None,
        0 - window.earliest / 60 if isinstance(window, Window) else None,
        limit if isinstance(limit, int) else None,
        period.tree_changes,
        period.objective,
        period.bound,
        fmean(shifts) if shifts else None,
        period.deviation_cost,
    )
