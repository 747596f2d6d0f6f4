"""The tree of each period, over the one before it."""

import math
from collections.abc import Sequence
from functools import partial
from itertools import groupby, pairwise
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon
from matplotlib.transforms import Affine2D

from tmadsl.ir import Airspace, Plan, Spec
from tmadsl.ir.text import clock, counted
from tmadsl.report.basemap import Basemap, Stroke
from tmadsl.report.figures.canvas import save
from tmadsl.report.figures.map import draw_labels, draw_legend, draw_mark, labels_for, map_panels
from tmadsl.report.labels import Point
from tmadsl.report.palette import MUTED
from tmadsl.report.periods import has_scenarios, period_name
from tmadsl.report.summary import MEANING
from tmadsl.report.tree import Routes, merge_points, preceding_routes

MAX_PANELS = 24
_ARROW = ((0, 1), (0.7, -0.9), (0, -0.45), (-0.7, -0.9))
_DASHES = (0, (3, 2))


def write(spec: Spec, plan: Plan, path: Path) -> None:
    save(partial(tree_figure, spec.airspace, plan), path)


def tree_figure(airspace: Airspace, plan: Plan) -> Figure:
    """Consecutive periods with the same tree share a panel, and so do scenarios."""
    basemap, before = Basemap.around(airspace, plan), preceding_routes(plan)
    runs = [list(run) for _, run in groupby(range(len(plan.periods)), lambda i: plan.periods[i].routes)]
    shown = runs[:MAX_PANELS]
    figure, all_axes = map_panels(basemap, len(shown))
    for axes, run in zip(all_axes, shown, strict=True):
        routes = plan.periods[run[0]].routes
        draw_tree(axes, basemap, routes, before[run[0]])
        draw_labels(axes, labels_for(basemap, routes, before[run[0]], len(shown)))
        axes.set_title(title(plan, run))
    if len(runs) > len(shown):
        figure.suptitle(f"The first {len(shown)} of {len(runs)} trees; the HTML report has them all")
    lines = [Line2D([], [], color=colour, linewidth=2.4, label=name) for name, colour in basemap.line_key]
    if any(before[run[0]] for run in shown):
        lines.append(Line2D([], [], color=MUTED, linewidth=1, linestyle=_DASHES, label="preceding tree"))
    draw_legend(figure, basemap, ("entry", "merge point", "runway"), lines)
    return figure


def draw_tree(axes: Axes, basemap: Basemap, routes: Routes, before: Routes) -> None:
    for stroke in basemap.strokes(before):
        axes.plot(*zip(*stroke.points, strict=True), color=MUTED, linewidth=1, linestyle=_DASHES)
    for stroke in basemap.strokes(routes):
        width = 1.8 if len(stroke.entries) == 1 else 2.4
        axes.plot(*zip(*stroke.points, strict=True), color=stroke.colour, linewidth=width, zorder=3)
        if len(stroke.entries) == 1:
            _draw_arrow(axes, basemap, stroke)
    for node in merge_points(routes).values():
        draw_mark(axes, "merge point", basemap.point(node))


def _draw_arrow(axes: Axes, basemap: Basemap, stroke: Stroke) -> None:
    """In the direction of flight, halfway along the branch's longest straight."""
    straights = groupby(pairwise(stroke.points), lambda edge: round(_turn(*edge), 1))
    longest = max((list(edges) for _, edges in straights), key=len)
    (x1, y1), (x2, y2) = longest[0][0], longest[-1][1]
    radius, turn = 0.016 * max(high - low for low, high in basemap.ranges), _turn(*longest[0])
    place = Affine2D().scale(radius).rotate(turn).translate((x1 + x2) / 2, (y1 + y2) / 2)
    axes.add_artist(Polygon(place.transform(_ARROW), color=stroke.colour, linewidth=0, zorder=3))


def _turn(tail: Point, head: Point) -> float:
    """Anticlockwise from north, in radians."""
    return math.atan2(tail[0] - head[0], head[1] - tail[1])


def _scenario_title(plan: Plan) -> str:
    names = ", ".join(period_name(plan, index) for index in range(len(plan.periods)))
    heading = counted(len(plan.periods), "scenario") + (f": {names}" if len(names) <= 40 else "")
    if plan.objective is None:
        return heading if plan.periods[0].routes else f"{heading}\nno plan ({plan.status})"
    doubt = "" if plan.status == "optimal" else f", {MEANING[plan.status]}"
    return f"One tree for {heading}\nmean objective {plan.objective:.1f} NM{doubt}"


def title(plan: Plan, run: Sequence[int]) -> str:
    if has_scenarios(plan):
        return _scenario_title(plan)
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
