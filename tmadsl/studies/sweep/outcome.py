"""Solves one run, and keeps the figures that the paper tabulates."""

import time
from dataclasses import dataclass, replace
from importlib import import_module
from statistics import fmean
from typing import Any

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
    memory,
)
from tmadsl.studies.method_choice import MethodChoice
from tmadsl.studies.simulate import Trial, simulate
from tmadsl.studies.time_shares import ending_after, titled

NOT_RUN = "not run"
_WORTH_FREEING = 0.02  # of the memory that is left; freeing takes longer than a small run


@dataclass(frozen=True)
class Job:
    """All that decides a run's result. It holds the IR, so a worker reads no file."""

    spec: Spec
    previous: Plan | None
    choice: MethodChoice
    trial: Trial | None = None  # how to simulate its plan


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
    simulated_runs: int | None = None
    loss_probability: float | None = None
    loss_low: float | None = None  # the ends of its confidence interval
    loss_high: float | None = None
    expected_losses: float | None = None
    replan_probability: float | None = None
    flown_distance: float | None = None
    tree_length: float | None = None
    extra_nm: float | None = None
    extra_fuel_kg: float | None = None
    extra_co2_kg: float | None = None
    held_min: float | None = None  # of all flights together
    mean_departure_deviation_min: float | None = None


@dataclass(frozen=True)
class Outcome:
    periods: tuple[Figures, ...]  # up to the first that has no plan
    time_s: float | None = None
    error: str = ""
    refused: bool = False  # the error lies in the input, as with a model over the size limit
    cut_short: bool = False  # a limit stopped its simulation

    @property
    def last_status(self) -> str:
        return self.periods[-1].status

    @property
    def answered(self) -> bool:
        return self.last_status != "unknown" and not self.cut_short

    @property
    def tells_something(self) -> bool:
        return self.periods[0].status not in ("unknown", "error")

    @property
    def lacks_distances(self) -> bool:
        """As a run that release 0.2.0 stored."""
        return any(each.objective is not None and each.flown_distance is None for each in self.periods)

    @property
    def decided(self) -> bool:
        return not self.cut_short and all(each.status in ("optimal", "infeasible") for each in self.periods)


def failed(error: str, refused: bool = False) -> Outcome:
    return Outcome((Figures("error"),), error=error, refused=refused)


@dataclass(frozen=True)
class Attempt:
    """A job as a task for a worker."""

    job: Job
    title: str
    seconds: float

    def __call__(self, budget: Budget) -> Outcome:
        _warm_up(self.job.choice, budget)
        started, held = time.monotonic(), memory.resident()
        try:
            with titled(self.title, budget), ending_after(self.seconds, budget):
                outcome = _outcome(self.job, budget)
        except TmaError as error:
            outcome = failed(str(error), isinstance(error, SpecError))
        outcome = replace(outcome, time_s=round(time.monotonic() - started, 3))
        if budget.out_of_memory or memory.resident() - held > _WORTH_FREEING * budget.room:
            memory.release()
        budget.out_of_memory = False
        return outcome


def _outcome(job: Job, budget: Budget) -> Outcome:
    plan = job.choice.plan(job.spec, job.previous, budget, own_bests=False)
    periods = list(map(_figures, plan.periods))
    if job.trial is None or not plan.periods[0].has_plan:
        return Outcome(tuple(periods))
    found = simulate(job.spec, plan, job.trial, budget)
    for index, row in enumerate(found.periods):
        low, high = row["loss_interval"] or (None, None)
        names = "loss_probability", "expected_losses", "replan_probability"
        risk: dict[str, Any] = {name: row.get(name) for name in names}
        periods[index] = replace(
            periods[index], simulated_runs=found.runs, loss_low=low, loss_high=high, **risk
        )
    return Outcome(tuple(periods), cut_short=not {found.runs, found.replan_runs} <= {job.trial.runs, None})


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
    shifts = [abs(f.times[0] - f.held_s - f.planned) / 60 for f in period.flights if f.planned is not None]
    delays = [abs(d.time - d.planned) / 60 for d in period.departures if d.planned is not None]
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
        flown_distance=period.flown_distance,
        tree_length=period.tree_length,
        extra_nm=period.extra_nm,
        extra_fuel_kg=period.extra_fuel_kg,
        extra_co2_kg=period.extra_co2_kg,
        held_min=sum(flight.held_s for flight in period.flights) / 60 if period.has_plan else None,
        mean_departure_deviation_min=fmean(delays) if delays else None,
    )
