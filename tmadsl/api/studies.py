"""The commands explain, crosscheck, simulate and sweep, as functions."""

import os
from collections.abc import Iterable, Mapping
from datetime import timedelta
from functools import partial
from itertools import islice
from numbers import Real
from typing import TYPE_CHECKING, Literal

from tmadsl import language
from tmadsl.api.arguments import budget_of, checked_spec, option_text, plan_from, previous_from
from tmadsl.api.plan import FilePath, Plan
from tmadsl.api.result import Result
from tmadsl.ir import Spec, SpecError, memory
from tmadsl.ir.limits import MAX_SWEEP_RUNS
from tmadsl.solvers import Settings

if TYPE_CHECKING:
    import xarray as xr

    from tmadsl.studies.cluster import Workers


def explain(
    spec: Spec,
    *,
    prices: bool = False,
    previous: Plan | FilePath | None = None,
    time_limit: float | None = None,
    memory_limit: float | str | None = None,
) -> Result:
    """Why the spec has no plan, and the least change that gives it one. Print the result to read it.

    Its attributes are the keys of `tmadsl explain --json`: `status`, the flights in `conflict`, the `rules`
    and `scenarios` at fault, `min_window_s` and so on. With `prices=True`, and a spec that has a plan,
    `prices` tells what each rule costs. The other arguments are those of `solve`.
    """
    from tmadsl.studies import explain as inquiry

    budget = budget_of(time_limit, memory_limit)
    found = inquiry.explain(checked_spec(spec), previous_from(previous, spec), budget, prices)
    return Result(f"Explanation: {found.status}", found.to_json(), found.lines())


def crosscheck(
    spec: Spec,
    *,
    solver: FilePath = "highs",
    formulation: Literal["tight", "paper"] = "tight",
    presolve: bool = False,
    decompose: bool = False,
    solver_options: Mapping[str, str | int | float | bool] | None = None,
    previous: Plan | FilePath | None = None,
    time_limit: float | None = None,
    memory_limit: float | str | None = None,
) -> Result:
    """Solves the spec by the search, M2 and M1, and compares the answers. Print the result for a table.

    Its attributes are the keys of `tmadsl crosscheck --json`: the `verdict` (`equal`, `disagree` or
    `undecided`), `rows` with each method's result, `findings` and `notes`. Without `presolve` the models keep
    every route, so that they are independent of the search. `decompose` compares the search with M2 solved in
    pieces. The other arguments are those of `compile` and `Compiled.solve`.
    """
    from tmadsl.studies import crosscheck as comparison

    settings = Settings(os.fspath(solver), options=dict(solver_options or {}))
    budget, before = budget_of(time_limit, memory_limit), previous_from(previous, spec)
    found = comparison.crosscheck(
        checked_spec(spec), settings, budget, formulation, presolve, before, decompose=decompose
    )
    return Result(f"Crosscheck: {found.verdict}", found.to_json(), found.lines())


def simulate(
    spec: Spec,
    plan: Plan | FilePath | None = None,
    *,
    entry_sd: float | str | timedelta | None = None,
    speed_sd: float | str | None = None,
    runs: int | None = None,
    seed: int | None = None,
    replan: bool = False,
    jobs: int = 1,
    scheduler: str | None = None,
    previous: Plan | FilePath | None = None,
    time_limit: float | None = None,
    memory_limit: float | str | None = None,
) -> Result:
    """Flies a plan many times with random timing errors. Without a plan, the spec is solved first.

    `entry_sd` is the standard deviation of entry times (seconds, or text such as "30 s"), and `speed_sd` that
    of the pace (0.03 or "3%"). The defaults are those of `tmadsl simulate`. With `replan`, each run also asks
    whether there still is a schedule, in `jobs` processes or on the Dask `scheduler`.

    The result's attributes are the keys of `tmadsl simulate --json`: `runs`, `loss_probability`,
    `expected_losses`, the `pairs` most at risk and so on.
    """
    from tmadsl.report.risk import Risk
    from tmadsl.studies import simulate as simulation
    from tmadsl.studies.method_choice import MethodChoice

    trial = simulation.Trial.of(entry_sd, speed_sd, runs, seed, replan)
    workers = _workers(jobs, scheduler, memory_limit)
    spec, before, budget = (
        checked_spec(spec),
        previous_from(previous, spec),
        budget_of(time_limit, memory_limit),
    )
    flown = (
        MethodChoice().plan(spec, before, budget, own_bests=False) if plan is None else plan_from(plan, spec)
    )
    found = simulation.simulate(spec, flown, trial, budget, before, workers)
    risk = "unknown" if found.loss_probability is None else f"{found.loss_probability:.4g}"
    summary = f"Simulation: {found.runs:,} runs, loss probability {risk}"
    return Result(summary, found.to_json(), Risk(spec, flown, found.to_json()).lines())


def sweep(
    spec: Spec,
    /,
    *,
    entry_sd: float | str | timedelta | None = None,
    speed_sd: float | str | None = None,
    runs: int | None = None,
    seed: int | None = None,
    replan: bool = False,
    jobs: int = 1,
    scheduler: str | None = None,
    previous: Plan | FilePath | None = None,
    time_limit: float | None = None,
    memory_limit: float | str | None = None,
    **options: object,
) -> "xr.Dataset":
    """Solves the spec for every combination of the options' values, as in `sweep(spec, window=range(5, 10))`.

    Each value is given as to `load`. The dataset has a dimension for each option, and is the one that
    `tmadsl sweep` writes. With any of `entry_sd`, `speed_sd`, `runs`, `seed` and `replan`, each plan is also
    flown as by `simulate`, and its risk is added. `time_limit` is for the whole sweep.
    """
    from tmadsl.studies.method_choice import MethodChoice
    from tmadsl.studies.simulate import Trial
    from tmadsl.studies.sweep import swept

    if not options:
        raise SpecError.of("there is nothing to vary", hint="name an option, as in window=range(5, 10)")
    varied = [(name, option_text(name, v)) for name, given in options.items() for v in _values(name, given)]
    errors = entry_sd, speed_sd, runs, seed
    trial = Trial.of(*errors, replan) if replan or any(each is not None for each in errors) else None
    load, budget = partial(language.reloaded, checked_spec(spec)), budget_of(time_limit, memory_limit)
    return swept(
        load,
        varied,
        budget,
        previous_from(previous, spec),
        MethodChoice(),
        trial,
        _workers(jobs, scheduler, memory_limit),
    )


def _workers(jobs: int, scheduler: str | None, memory_limit: float | str | None) -> "Workers":
    from tmadsl.studies.cluster import Workers

    return Workers(jobs, scheduler, None if memory_limit is None else memory.bytes_of(memory_limit))


def _values(name: str, given: object) -> list[object]:
    if isinstance(given, str) or not isinstance(given, Iterable):
        return [given]
    values = list(islice(given, MAX_SWEEP_RUNS + 1))
    if not 0 < len(values) <= MAX_SWEEP_RUNS:
        raise SpecError.of(f"{name} must have from 1 to {MAX_SWEEP_RUNS:,} values")
    takes_pairs = name.lower() in ("wind", "hold")  # and no single number
    return (
        [values] if takes_pairs and all(isinstance(value, Real | timedelta) for value in values) else values
    )
