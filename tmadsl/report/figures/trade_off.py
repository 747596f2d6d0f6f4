"""Distance and delay against risk: a point for each run of a sweep that was simulated."""

from collections import defaultdict
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from tmadsl.ir.text import printable
from tmadsl.report.figures.canvas import save
from tmadsl.report.palette import FAINT, MUTED, entry_colour

MAX_LINES = 16  # with more, a legend and labels would hide them
MAX_LABELS = 40
_COSTS = {"objective": "{name}", "mean_deviation_min": "mean deviation from planned times, min"}
_RISKS = {
    "loss_probability": "runs with a loss of separation",
    "expected_losses": "pairs that lose it in a run",
}


def write(dataset: xr.Dataset, path: Path) -> None:
    save(partial(trade_off_figure, dataset), path)


def trade_off_figure(dataset: xr.Dataset) -> Figure:
    """A line follows `entry_error`, or else the longest option. Other options and periods add lines."""
    unit = dataset["objective"].attrs.get("units", "NM")
    cost_name = f"objective, {unit}"
    if " or " in unit:  # objectives in NM and in kg share no axis
        dataset, cost_name = dataset.assign(objective=dataset["flown_distance"]), "distance flown, NM"
    dataset = _over_scenarios(dataset)
    varied = [str(dim) for dim in dataset["objective"].dims if dim != "period"]
    along = "entry_error" if "entry_error" in varied else max(varied, key=dataset.sizes.__getitem__)
    others = [str(d) for d in dataset["objective"].dims if d != along and dataset.sizes[d] > 1]
    names = [", ".join(values) for values in product(*(axis_values(dataset, dim) for dim in others))]
    steps = axis_values(dataset, along)

    def lines_of(name: str) -> np.ndarray:
        return dataset[name].transpose(*others, ..., along).to_numpy().reshape(-1, len(steps))

    figure = Figure(figsize=(8, 5.4), layout="constrained")
    grid = figure.subplots(len(_RISKS), len(_COSTS), sharex="col", sharey="row")
    for axes, (risk, cost) in zip(grid.flat, product(_RISKS, _COSTS), strict=True):
        _draw_lines(axes, lines_of(cost), lines_of(risk), steps)
        axes.set(xlabel=_COSTS[cost].format(name=cost_name), ylabel=_RISKS[risk])
        axes.label_outer()
    grid[0, 0].yaxis.set_major_formatter(PercentFormatter(1))
    if 1 < len(names) <= MAX_LINES:
        legend = ", ".join(axis_title(dataset, dim) for dim in others)
        figure.legend(grid[0, 0].lines, names, title=legend, loc="outside right center")
    missing = int(np.isnan(lines_of("loss_probability")).sum())
    figure.suptitle(_title(dataset, "Fuel" if unit == "kg" else "Distance", along, missing))
    return figure


def _draw_lines(axes: Axes, costs: np.ndarray, risks: np.ndarray, steps: list[str]) -> None:
    for number, (xs, ys) in enumerate(zip(costs, risks, strict=True)):
        style = "o-" if number % MAX_LINES < MAX_LINES / 2 else "o--"
        axes.plot(xs, ys, style, color=entry_colour(number), markersize=4, clip_on=False)
        if costs.size <= MAX_LABELS:
            _label_points(axes, xs, ys, steps)
    axes.set(ylim=(0, 1.12 * np.nan_to_num(risks).max() or 1), xmargin=0.12)
    axes.ticklabel_format(useOffset=False)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color=FAINT, linewidth=0.3)


def _over_scenarios(dataset: xr.Dataset) -> xr.Dataset:
    figures = dataset[[*_COSTS, *_RISKS]]
    if "weight" not in dataset.coords:
        return figures
    return figures.weighted(dataset["weight"]).mean("period").assign_attrs(dataset.attrs)


def _label_points(axes: Axes, xs: np.ndarray, ys: np.ndarray, steps: list[str]) -> None:
    """Points that would cover each other share a label."""
    seen = np.flatnonzero(np.isfinite(xs + ys))
    groups: dict[int, list[str]] = defaultdict(list)
    for index in map(int, seen):
        near = (abs(xs - xs[index]) <= np.ptp(xs[seen]) / 25) & (abs(ys - ys[index]) <= ys[seen].max() / 25)
        groups[next((first for first in groups if near[first]), index)].append(steps[index])
    for first, texts in groups.items():
        text = ", ".join(texts if len(texts) <= 3 else (texts[0], "…", texts[-1]))
        axes.annotate(text, (xs[first], ys[first]), (4, 4), textcoords="offset points", color=MUTED)


def _title(dataset: xr.Dataset, cost: str, along: str, missing: int) -> str:
    errors = f"{dataset.attrs['entry_sd_s']:g} s in entry time, {100 * dataset.attrs['speed_sd']:g}% in speed"
    left_out = f"; {missing} without a plan left out" if missing else ""
    return f"{cost} against risk, by {axis_title(dataset, along)}{left_out}\nStandard deviations: {errors}"


def axis_values(dataset: xr.Dataset, dim: str) -> list[str]:
    """Scenarios go by their names."""
    named = dim == "period" and "scenario" in dataset.coords
    values = dataset["scenario" if named else dim].to_numpy().tolist()
    return [f"{value:g}" if isinstance(value, float) else printable(str(value)) for value in values]


def axis_title(dataset: xr.Dataset, dim: str) -> str:
    if dim == "period" and "scenario" in dataset.coords:
        return "scenario"
    return f"{dim} ({dataset[dim].units})" if "units" in dataset[dim].attrs else dim
