"""A sweep's results as rows and as a labelled dataset. Both are released formats: only ever add to them."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from importlib.metadata import version
from typing import TYPE_CHECKING, Any

from tmadsl.ir import Period
from tmadsl.studies.sweep.outcome import Figures, Outcome
from tmadsl.studies.sweep.runs import UNITS, Label
from tmadsl.studies.sweep.sweep import Sweep

if TYPE_CHECKING:
    import xarray as xr

FORMAT = 1
Row = dict[str, Any]

# What follows the varied options in a row, with its unit.
COLUMNS = {
    "period": "",
    "start_s": "s",
    "flights": "",
    "window_min": "min",
    "window_early_min": "min",
    "change_limit": "",
    "tree_changes": "",
    "status": "",
    "objective": "NM",
    "bound": "NM",
    "time_s": "s",
    "mean_deviation_min": "min",
    "deviation_cost": "",
    "error": "",
}
# These follow them where they apply.
_SCENARIO_COLUMNS = ("scenario", "weight")
_RISK_COLUMNS = ("simulated_runs", "loss_probability", "loss_low", "loss_high", "expected_losses")
_DISTANCE_COLUMNS = {
    **dict.fromkeys(("flown_distance", "tree_length", "extra_nm"), "NM"),
    **dict.fromkeys(("extra_fuel_kg", "extra_co2_kg"), "kg"),
}
_UNITS = {**COLUMNS, **_DISTANCE_COLUMNS, "held_min": "min", "mean_departure_deviation_min": "min"}
_TEXT_COLUMNS = ("status", "error", "objective_unit")
_PERIOD_COLUMNS = ("period", "start_s", *_SCENARIO_COLUMNS)


def columns_of(sweep: Sweep) -> list[str]:
    scenarios = _SCENARIO_COLUMNS if sweep.runs[0].spec.has_scenarios else ()
    replanned = ("replan_probability",) if sweep.trial and sweep.trial.replan else ()
    risk = _RISK_COLUMNS if sweep.trial else ()
    return [*COLUMNS, *scenarios, *risk, *replanned, *_DISTANCE_COLUMNS, *sweep.feature_columns]


def rows_of(sweep: Sweep) -> list[Row]:
    """A row for each period or scenario of each run that has been done."""
    return [row for index in sorted(sweep.outcomes) for row in rows_of_run(sweep, index)]


def rows_of_run(sweep: Sweep, number: int) -> Iterator[Row]:
    run, outcome, columns = sweep.runs[number], sweep.outcomes.get(number, Outcome(())), columns_of(sweep)
    for index, period in enumerate(run.spec.periods):
        cells = _cells(index, period, outcome)
        yield {**dict(zip(run.texts, run.labels, strict=True)), **{name: cells[name] for name in columns}}


def _cells(index: int, period: Period, outcome: Outcome) -> Row:
    reached = index < len(outcome.periods)
    return {
        "period": index + 1,
        "start_s": period.start,
        "flights": len(period.flights),
        **asdict(outcome.periods[index] if reached else Figures()),
        "time_s": outcome.time_s if reached else None,
        "error": outcome.error if reached else "",
        "scenario": period.scenario,
        "weight": period.weight,
        "objective_unit": period.options.unit,
    }


def description(sweep: Sweep) -> dict[str, float | str]:
    choice = sweep.choice
    facts: dict[str, float | str] = {
        "format": FORMAT,
        "tmadsl_version": version("tmadsl"),
        "spec": sweep.runs[0].spec.file,
        "method": choice.method,
    }
    if choice.method != "search":
        presolve = str(choice.presolve).lower()
        facts |= {"solver": choice.settings.solver, "formulation": choice.formulation, "presolve": presolve}
    if choice.decompose:
        facts["decompose"] = "true"
    if trial := sweep.trial:
        facts |= {
            "entry_sd_s": trial.entry_sd,
            "speed_sd": trial.speed_sd,
            "runs": trial.runs,
            "seed": trial.seed,
        }
    return facts


def dataset_of(sweep: Sweep) -> "xr.Dataset":
    """A dimension for each varied option and for the period. A run not yet done has the status `not run`."""
    import numpy as np
    import xarray as xr

    runs = sweep.runs
    rows = [row for index in range(len(runs)) for row in rows_of_run(sweep, index)]
    axes = {name: list(dict.fromkeys(row[name] for row in rows)) for name in (*runs[0].texts, "period")}
    shape = [len(labels) for labels in axes.values()]

    def column(name: str) -> tuple[list[str], Any, dict[str, str]]:
        kind = str if name in _TEXT_COLUMNS else int if name == "flights" else float
        values = np.array([row[name] for row in rows], dtype=kind).reshape(shape)
        unit = sweep.unit if name in ("objective", "bound") else _UNITS.get(name)
        return list(axes), values, {"units": unit} if unit else {}

    periods = runs[0].spec.periods
    coords: dict[str, Any] = {name: _coordinate(name, labels) for name, labels in axes.items()}
    coords["start_s"] = "period", np.array([period.start for period in periods], dtype=float), {"units": "s"}
    if runs[0].spec.has_scenarios:
        coords |= {name: ("period", [getattr(each, name) for each in periods]) for name in _SCENARIO_COLUMNS}
    variables = {name: column(name) for name in columns_of(sweep) if name not in _PERIOD_COLUMNS}
    return xr.Dataset(variables, coords, description(sweep))


def _coordinate(name: str, labels: Sequence[Label]) -> tuple[str, list[Label], dict[str, str]]:
    """Numbers stay numbers unless a word such as `auto` stands among them."""
    words = any(isinstance(label, str) for label in labels)
    values: list[Label] = [str(label) if words else label for label in labels]
    return name, values, {"units": UNITS[name]} if name in UNITS else {}
