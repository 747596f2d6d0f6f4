"""The tree of each period, over the one before it."""

from collections.abc import Sequence
from functools import partial
from itertools import groupby
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from tmadsl.ir import Airspace, Plan, Spec
from tmadsl.ir.text import clock, counted
from tmadsl.report.basemap import Basemap
from tmadsl.report.figures.canvas import save
from tmadsl.report.figures.map import draw_labels, draw_legend, draw_mark, labels_for, map_panels
from tmadsl.report.palette import INK, MUTED
from tmadsl.report.summary import MEANING, period_name
from tmadsl.report.tree import Routes, merge_points, preceding_routes

MAX_PANELS = 24
_DASHES = (0, (3, 2))


def write(spec: Spec, plan: Plan, path: Path) -> None:
    save(partial(tree_figure, spec.airspace, plan), path)


def tree_figure(airspace: Airspace, plan: Plan) -> Figure:
    """Consecutive periods with the same tree share a panel."""
    basemap, before = Basemap.around(airspace, plan), preceding_routes(plan)
    runs = [list(run) for _, run in groupby(range(len(plan.periods)), lambda i: plan.periods[i].routes)]
    shown = runs[:MAX_PANELS]
    figure, all_axes = map_panels(basemap, len(shown))
    for axes, run in zip(all_axes, shown, strict=True):
        routes = plan.periods[run[0]].routes
        _draw_tree(axes, basemap, routes, before[run[0]])
        draw_labels(axes, labels_for(basemap, routes, before[run[0]], len(shown)))
        axes.set_title(_title(plan, run))
    if len(runs) > len(shown):
        figure.suptitle(f"The first {len(shown)} of {len(runs)} trees; the HTML report has them all")
    lines = [Line2D([], [], color=INK, linewidth=2.4, label="shared route")] * (len(airspace.entries) > 1)
    if any(before[run[0]] for run in shown):
        lines.append(Line2D([], [], color=MUTED, linewidth=1, linestyle=_DASHES, label="preceding tree"))
    draw_legend(figure, basemap, ("entry", "merge point", "runway"), lines)
    return figure


def _draw_tree(axes: Axes, basemap: Basemap, routes: Routes, before: Routes) -> None:
    for stroke in basemap.strokes(before):
        axes.plot(*zip(*stroke.points, strict=True), color=MUTED, linewidth=1, linestyle=_DASHES)
    for stroke in basemap.strokes(routes):
        width = 1.8 if len(stroke.entries) == 1 else 2.4
        axes.plot(*zip(*stroke.points, strict=True), color=stroke.colour, linewidth=width, zorder=3)
    for node in merge_points(routes).values():
        draw_mark(axes, "merge point", basemap.point(node))


def _title(plan: Plan, run: Sequence[int]) -> str:
    first, last = plan.periods[run[0]], plan.periods[run[-1]]
    flights = counted(sum(len(plan.periods[index].flights) for index in run), "flight")
    if len(run) > 1 and first.start is not None and last.end is not None:
        return f"{clock(first.start)} to {clock(last.end)}\n{counted(len(run), 'period')}, {flights}"
    if first.routes:
        objective = "" if first.objective is None else f", objective {first.objective:.1f} NM"
        result = flights + objective + ("" if first.status == "optimal" else f"\n{MEANING[first.status]}")
    else:
        result = f"no plan ({first.status})"
    return f"{period_name(plan, run[0])}\n{result}".strip()
