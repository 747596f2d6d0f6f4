"""Solves one run, and keeps the figures that the paper tabulates."""

import time
from dataclasses import dataclass, replace
from importlib import import_module
from statistics import fmean

from tmadsl.ir import (
    Airspace,
    Budget,
    EdgeProfile,
    Entry,
    Flight,
    Options,
    PeriodPlan,
    Plan,
    Problem,
    Runway,
    Separation,
    Spec,
    SpecError,
    TmaError,
    Window,
)
from tmadsl.studies.method_choice import MethodChoice
from tmadsl.studies.time_shares import ending_after

NOT_RUN = "not run"


@dataclass(frozen=True)
class Job:
    """All that decides a run's result. It holds the IR, so a worker reads no file."""

    spec: Spec
    previous: Plan | None
    choice: MethodChoice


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
    notes: tuple[str, ...] = ()  # of a worker, which has no terminal

    @property
    def last_status(self) -> str:
        return self.periods[-1].status

    @property
    def decided(self) -> bool:
        return all(period.status in ("optimal", "infeasible") for period in self.periods)


def failed(error: str, refused: bool = False) -> Outcome:
    return Outcome((Figures("error"),), error=error, refused=refused)


def outcome_of(job: Job, budget: Budget, seconds: float) -> Outcome:
    _warm_up(job.choice, budget)
    started = time.monotonic()
    try:
        with ending_after(seconds, budget):
            plan = job.choice.plan(job.spec, job.previous, budget)
        outcome = Outcome(tuple(map(_figures, plan.periods)))
    except TmaError as error:
        outcome = failed(str(error), isinstance(error, SpecError))
    return replace(outcome, time_s=round(time.monotonic() - started, 3))


def _warm_up(choice: MethodChoice, budget: Budget) -> None:
    """Loads the libraries and the kernel, so that the first run is timed and limited like the others."""
    from tmadsl import search

    if choice.method != "search":
        import_module("tmadsl.models")
    airspace = Airspace(3, 1, 1.0, Runway("runway", (0, 0)), (Entry("entry", (2, 0)),))
    flights = tuple(Flight(name, "entry", 0, "M", EdgeProfile("any", any_length=(60,))) for name in "AB")
    search.solve(Problem(airspace, Separation(("M",), ((60,),)), flights, Options(Window(0, 60))), budget)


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
