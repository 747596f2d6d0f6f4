"""The routes of each period, over the tree before it, and their side view."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import groupby, pairwise
from pathlib import Path
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon
from matplotlib.transforms import Affine2D

from tmadsl.ir import Airspace, Plan, Spec
from tmadsl.ir.text import clock, counted
from tmadsl.report.basemap import Basemap, Stroke
from tmadsl.report.figures.canvas import save
from tmadsl.report.figures.map import (
    DOTS,
    draw_labels,
    draw_legend,
    draw_mark,
    draw_waypoints,
    labels_for,
    map_panels,
)
from tmadsl.report.figures.side import INCHES_HIGH, draw_side_view
from tmadsl.report.fuel import objective_unit
from tmadsl.report.labels import Point
from tmadsl.report.palette import INK, MUTED
from tmadsl.report.periods import has_scenarios, period_name
from tmadsl.report.routes import named_routes
from tmadsl.report.side_view import side_views
from tmadsl.report.summary import MEANING
from tmadsl.report.tree import Routes, merge_points, preceding_routes

MAX_PANELS = 24
_ARROW = ((0, 1), (0.7, -0.9), (0, -0.45), (-0.7, -0.9))
_DASHES = (0, (3, 2))


def write(spec: Spec, plan: Plan, path: Path) -> None:
    save(partial(tree_figure, spec.airspace, plan), path)


def tree_figure(airspace: Airspace, plan: Plan) -> Figure:
    """Consecutive periods with the same tree share a panel, as do scenarios, and all that have no tree."""
    basemap, before, periods = Basemap.around(airspace, plan), preceding_routes(plan), plan.periods
    runs = [
        list(run)
        for _, run in groupby(range(len(periods)), lambda i: (periods[i].has_plan, periods[i].routes))
    ]
    shown, views = runs[:MAX_PANELS], side_views(airspace, periods)
    figure, all_axes = map_panels(basemap, len(shown), [INCHES_HIGH] * len(views))
    for axes, run in zip(all_axes, shown, strict=False):
        flights = tuple(flight for index in run for flight in periods[index].flights)
        routes = named_routes(replace(periods[run[0]], flights=flights))
        draw_routes(axes, basemap, routes, before[run[0]])
        draw_labels(axes, labels_for(basemap, routes, before[run[0]], len(shown)))
        axes.set_title(title(plan, run))
    for axes, view in zip(all_axes[len(shown) :], views, strict=True):
        draw_side_view(axes, basemap, view, figure.get_figwidth() - 0.8)
    if len(runs) > len(shown):
        figure.suptitle(f"The first {len(shown)} of {len(runs)} trees; the HTML report has them all")
    lines = [Line2D([], [], color=colour, linewidth=2.4, label=name) for name, colour in basemap.line_key]
    if any(before[run[0]] for run in shown):
        lines.append(Line2D([], [], color=MUTED, linewidth=1, linestyle=_DASHES, label="preceding tree"))
    draw_legend(figure, basemap, ("entry", "merge point", "runway"), lines)
    return figure


def draw_routes(axes: Axes, basemap: Basemap, routes: Routes, before: Routes) -> None:
    airspace = basemap.airspace
    for stroke in basemap.strokes(before):
        axes.plot(*zip(*stroke.points, strict=True), color=MUTED, linewidth=1, linestyle=_DASHES)
    entries = basemap.points(entry.node for entry in airspace.entries)
    for stroke in basemap.strokes(routes):
        xs, ys = zip(*stroke.points, strict=True)
        style: dict[str, Any] = {
            "linewidth": 1.8 if len(stroke.entries) == 1 else 2.4,
            "dash_capstyle": "round",
        }
        if not stroke.published:
            axes.plot(xs, ys, color="white", linewidth=1.4, zorder=1.8)  # hides the offered leg's own dots
        axes.plot(xs, ys, color=stroke.colour, linestyle="-" if stroke.published else DOTS, zorder=3, **style)
        if stroke.points[0] in entries:
            _draw_arrow(axes, basemap, stroke)
    if airspace.is_network:
        draw_waypoints(axes, basemap.points(sorted({n for r in routes.values() for n in r[1:-1]})), INK)
    for node in merge_points(routes, airspace).values():
        draw_mark(axes, "merge point", basemap.point(node))


def _draw_arrow(axes: Axes, basemap: Basemap, stroke: Stroke) -> None:
    """In the direction of flight, halfway along the stroke's longest straight."""
    straights = [list(edges) for _, edges in groupby(pairwise(stroke.points), lambda e: round(_turn(*e), 1))]
    longest = max(straights, key=lambda edges: round(math.dist(edges[0][0], edges[-1][1]), 2))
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
        return heading if plan.periods[0].has_plan else f"{heading}\nno plan ({plan.status})"
    doubt = "" if plan.status == "optimal" else f", {MEANING[plan.status]}"
    what, unit = "One tree" if plan.periods[0].routes else "Routes", objective_unit(plan.periods[0].options)
    return f"{what} for {heading}\nmean objective {plan.objective:.1f} {unit}{doubt}"


def title(plan: Plan, run: Sequence[int]) -> str:
    if has_scenarios(plan) and len(run) == len(plan.periods):
        return _scenario_title(plan)
    first, last = plan.periods[run[0]], plan.periods[run[-1]]
    flights = counted(sum(len(plan.periods[index].flights) for index in run), "flight")
    if len(run) > 1 and first.start is not None and last.end is not None:
        return f"{clock(first.start)} to {clock(last.end)}\n{counted(len(run), 'period')}, {flights}"
    if first.has_plan:
        unit = objective_unit(first.options)
        objective = "" if first.objective is None else f", objective {first.objective:.1f} {unit}"
        result = flights + objective + ("" if first.status == "optimal" else f"\n{MEANING[first.status]}")
    else:
        result = f"no plan ({first.status})"
    return f"{period_name(plan, run[0])}\n{result}".strip()
