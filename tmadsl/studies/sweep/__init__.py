"""Runs a spec for every combination of some options' values."""

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING

from tmadsl.ir import Budget, Plan, Spec, SpecError
from tmadsl.studies.cluster import Workers
from tmadsl.studies.method_choice import MethodChoice
from tmadsl.studies.simulate import Trial
from tmadsl.studies.sweep.results import dataset_of
from tmadsl.studies.sweep.runs import runs_of
from tmadsl.studies.sweep.sweep import Sweep
from tmadsl.verifier.previous import handover

if TYPE_CHECKING:
    import xarray as xr


def swept(
    load: Callable[[Mapping[str, str]], Spec],
    varied: Sequence[tuple[str, str]],
    budget: Budget,
    previous: Plan | None = None,
    choice: MethodChoice | None = None,
    trial: Trial | None = None,
    workers: Workers | None = None,
) -> "xr.Dataset":
    """A whole sweep, with nothing stored on disk. `varied` has names and values as `--vary` spells them."""
    if not varied:
        raise SpecError.of("a sweep needs an option to vary", hint="such as window=range(5, 10)")
    runs = runs_of(varied, load, Budget())  # all of them, as they give the dataset its shape
    if previous:
        handover(runs[0].spec, previous)  # refuses a plan from elsewhere once, not in every run
    sweep = Sweep(runs, previous, choice or MethodChoice(), trial)
    for outcome in sweep.work(budget, workers or Workers()):
        if outcome.error:
            budget.note(f"a run failed: {outcome.error}")
    return dataset_of(sweep)
