"""A sweep's results as rows and as a labelled dataset. Both are released formats: only ever add to them."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from importlib.metadata import version
from typing import TYPE_CHECKING, Any

from tmadsl.ir import Period
from tmadsl.studies.sweep.outcome import Figures, Outcome
from tmadsl.studies.sweep.runs import UNITS, Label, Run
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
_TEXT_COLUMNS = ("status", "error")
_PERIOD_COLUMNS = ("period", "start_s")


def rows_of(sweep: Sweep) -> list[Row]:
    """A row for each period of each run that has been done."""
    return [
        row for index in sorted(sweep.outcomes) for row in _rows(sweep.runs[index], sweep.outcomes[index])
    ]


def _rows(run: Run, outcome: Outcome) -> Iterator[Row]:
    for index, period in enumerate(run.spec.periods):
        yield {**dict(zip(run.texts, run.labels, strict=True)), **_cells(index, period, outcome)}


def _cells(index: int, period: Period, outcome: Outcome) -> Row:
    reached = index < len(outcome.periods)
    cells = {
        "period": index + 1,
        "start_s": period.start,
        "flights": len(period.flights),
        **asdict(outcome.periods[index] if reached else Figures()),
        "time_s": outcome.time_s if reached else None,
        "error": outcome.error if reached else "",
    }
    return {name: cells[name] for name in COLUMNS}


def description(sweep: Sweep) -> dict[str, int | str]:
    choice = sweep.choice
    facts: dict[str, int | str] = {
        "format": FORMAT,
        "tmadsl_version": version("tmadsl"),
        "spec": sweep.runs[0].spec.file,
        "method": choice.method,
    }
    if choice.method != "search":
        presolve = str(choice.presolve).lower()
        facts |= {"solver": choice.settings.solver, "formulation": choice.formulation, "presolve": presolve}
    return facts


def dataset_of(sweep: Sweep) -> "xr.Dataset":
    """A dimension for each varied option and for the period. A run not yet done has the status `not run`."""
    import numpy as np
    import xarray as xr

    runs = sweep.runs
    rows = [row for i, run in enumerate(runs) for row in _rows(run, sweep.outcomes.get(i, Outcome(())))]
    axes = {name: list(dict.fromkeys(row[name] for row in rows)) for name in (*runs[0].texts, "period")}
    shape = [len(labels) for labels in axes.values()]

    def column(name: str) -> tuple[list[str], Any, dict[str, str]]:
        kind = str if name in _TEXT_COLUMNS else int if name == "flights" else float
        values = np.array([row[name] for row in rows], dtype=kind).reshape(shape)
        return list(axes), values, {"units": COLUMNS[name]} if COLUMNS[name] else {}

    coords = {name: _coordinate(name, labels) for name, labels in axes.items()}
    starts = np.array([period.start for period in runs[0].spec.periods], dtype=float)
    variables = {name: column(name) for name in COLUMNS if name not in _PERIOD_COLUMNS}
    return xr.Dataset(
        variables, {**coords, "start_s": ("period", starts, {"units": "s"})}, description(sweep)
    )


def _coordinate(name: str, labels: Sequence[Label]) -> tuple[str, list[Label], dict[str, str]]:
    """Numbers stay numbers unless a word such as `auto` stands among them."""
    words = any(isinstance(label, str) for label in labels)
    values: list[Label] = [str(label) if words else label for label in labels]
    return name, values, {"units": UNITS[name]} if name in UNITS else {}
