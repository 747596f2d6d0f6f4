"""Which runs of a sweep gave a plan: a cell for each run and period."""

from collections.abc import Sequence
from functools import partial
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from tmadsl.report.figures.canvas import save
from tmadsl.report.figures.trade_off import axis_title, axis_values
from tmadsl.report.palette import INK, MUTED

CELL_INCHES = (0.56, 0.28)
MAX_INCHES = 16  # a larger chart has smaller cells, without text


class _Look(NamedTuple):
    fill: str
    hatch: str
    ink: str
    sign: str  # shown in a cell that has no objective


_LOOKS = {
    "optimal": _Look("#0072b2", "", "white", ""),
    "feasible": _Look("#a8d5f2", "", INK, ""),
    "infeasible": _Look("#f6d5bd", "///", INK, "×"),
    "unknown": _Look("#d5dae0", "..", INK, "?"),
    "error": _Look(INK, "", "white", "!"),
    "not run": _Look("#f3f5f8", "", MUTED, ""),
}


def write(dataset: xr.Dataset, path: Path) -> None:
    save(partial(sweep_figure, dataset), path)


def sweep_figure(dataset: xr.Dataset) -> Figure:
    """The option with most values runs across; the others, and the periods, run down."""
    varied = [str(dim) for dim in dataset["status"].dims if dim != "period"]
    across = max(varied, key=dataset.sizes.__getitem__, default="period")
    down = [str(d) for d in dataset["status"].dims if d != across and (d != "period" or dataset.sizes[d] > 1)]
    unit = dataset["objective"].attrs.get("units", "NM")
    statuses, objectives = (
        dataset[name].transpose(*down, ..., across).to_numpy().reshape(-1, dataset.sizes[across])
        for name in ("status", "objective")
    )
    rows, columns = statuses.shape
    width, height = CELL_INCHES[0] * columns, CELL_INCHES[1] * rows
    # A fixed size for the cells: saving then widens the figure to hold the labels.
    figure = Figure(figsize=(min(width, MAX_INCHES), min(height, MAX_INCHES)))
    axes = figure.add_axes((0, 0, 1, 1), xlim=(-0.5, columns - 0.5), ylim=(rows - 0.5, -0.5), frameon=False)
    with_text = max(width, height) <= MAX_INCHES
    _draw_cells(axes, np.where(np.isin(statuses, list(_LOOKS)), statuses, "not run"), objectives, with_text)
    _label_axes(axes, dataset, across, down)
    axes.legend(
        title=f"Objective in {unit}, where there is a plan" if with_text else None,
        loc="lower left",
        bbox_to_anchor=(0, 1),
        alignment="left",
        ncols=max(2, int(width)),
        borderaxespad=0.2,
    )
    return figure


def _draw_cells(axes: Axes, statuses: np.ndarray, objectives: np.ndarray, with_text: bool) -> None:
    corners = np.array([(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)])
    for status, look in _LOOKS.items():
        cells = np.argwhere(statuses == status)[:, ::-1]
        if len(cells):
            squares = PolyCollection(list(cells[:, None] + corners), label=status, hatch=look.hatch)
            squares.set(facecolor=look.fill, edgecolor="white", linewidth=1 if with_text else 0.2)
            axes.add_collection(squares, autolim=False)
        for x, y in cells if with_text else ():
            text = look.sign if np.isnan(objectives[y, x]) else f"{objectives[y, x]:.1f}"
            axes.text(x, y, text, color=look.ink, ha="center", va="center_baseline")


def _label_axes(axes: Axes, dataset: xr.Dataset, across: str, down: Sequence[str]) -> None:
    columns = axis_values(dataset, across)
    rows = [", ".join(values) for values in product(*(axis_values(dataset, dim) for dim in down))]
    for axis, labels in ((axes.xaxis, columns), (axes.yaxis, rows)):
        every = 1 + len(labels) // 80
        axis.set_ticks(range(0, len(labels), every), labels[::every])
    crowded = max(map(len, columns)) > 7 or CELL_INCHES[0] * len(columns) > MAX_INCHES
    axes.tick_params(length=0, labelcolor=INK)
    axes.tick_params("x", labelrotation=90 if crowded else 0)
    axes.set(xlabel=axis_title(dataset, across), ylabel=", ".join(axis_title(dataset, dim) for dim in down))
