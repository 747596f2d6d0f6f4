"""What every map has: grid or legs, obstacles, areas, entries, fixes, runways and their names."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch, Polygon
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator, MultipleLocator

from tmadsl.ir import Obstacle
from tmadsl.report.basemap import CHART_LEGS, Basemap
from tmadsl.report.figures.canvas import FONT_POINTS, panels
from tmadsl.report.labels import SMALL, Label, Point, gap
from tmadsl.report.palette import AREA, AREA_EDGE, FAINT, INK, LEG, MUTED, OBSTACLE
from tmadsl.report.tree import Routes

CHARACTERS_PER_INCH = 72 / (0.7 * FONT_POINTS)
MARKS: dict[str, dict[str, Any]] = {
    "entry": {"marker": "^", "markersize": 8, "markeredgecolor": "white", "markeredgewidth": 0.6},
    "merge point": {"marker": "o", "markersize": 6, "markerfacecolor": "white", "markeredgewidth": 1.4},
    "fix": {"marker": (4, 1, 0), "markersize": 11, "markerfacecolor": "white", "markeredgewidth": 0.9},
    "waypoint": {"marker": (4, 1, 0), "markersize": 7, "markerfacecolor": "white", "markeredgewidth": 0.6},
    "runway": {"marker": [(-3, 1), (2, 1), (3, 0), (2, -1), (-3, -1), (-3, 1)], "markersize": 13},
}
DOTS = (0, (0.01, 1.9))  # of an unpublished leg, with round caps
_LEGS: dict[str, dict[str, Any]] = {
    "published": {"color": LEG, "linewidth": 0.7},
    "unpublished": {"color": LEG, "linewidth": 1.1, "linestyle": DOTS},
}
ZONES: dict[str, dict[str, Any]] = {
    "area": {"facecolor": (AREA, 0.55), "edgecolor": AREA_EDGE, "linestyle": (0, (4, 2)), "linewidth": 0.7},
    "obstacle": {"facecolor": OBSTACLE, "edgecolor": "#a39c8f", "hatch": "////", "linewidth": 0.6},
}


def map_panels(basemap: Basemap, count: int, strips: Sequence[float] = ()) -> tuple[Figure, list[Axes]]:
    figure, all_axes = panels(count, *_inches(basemap, count), strips)
    for axes in all_axes[:count]:
        draw_ground(axes, basemap)
    return figure, all_axes


def labels_for(
    basemap: Basemap, routes: Routes, before: Routes, panel_count: int, *more: Label
) -> list[Label]:
    return basemap.labels(routes, before, max(_inches(basemap, panel_count)) * CHARACTERS_PER_INCH, *more)


def _inches(basemap: Basemap, count: int) -> tuple[float, float]:
    width, height = (high - low for low, high in basemap.ranges)
    scale = (4.6 if count == 1 else 3.7) * (1.4 if basemap.airspace.is_network else 1) / max(width, height)
    return max(width * scale, 2.2), height * scale


def draw_ground(axes: Axes, basemap: Basemap) -> None:
    airspace, (x_title, y_title) = basemap.airspace, basemap.axis_titles
    axes.set(xlim=basemap.ranges[0], ylim=basemap.ranges[1], xlabel=x_title, ylabel=y_title, aspect="equal")
    longer = max(high - low for low, high in basemap.ranges)
    step = MaxNLocator(9, integer=True, steps=[1, 2, 5, 10]).tick_values(0, longer)[1]
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MultipleLocator(step))
    (_draw_network if airspace.is_network else _draw_grid)(axes, basemap)
    for kind, zones in _zones(basemap).items():
        for zone in zones:
            outline = Path.make_compound_path(*(Path(ring, closed=True) for ring in basemap.outlines(zone)))
            axes.add_artist(PathPatch(outline, zorder=1.6, **ZONES[kind]))
    for entry in airspace.entries:
        draw_mark(axes, "entry", basemap.point(entry.node), basemap.entry_mark_colour(entry.name))
    for runway in airspace.runways:
        colour = basemap.runway_colour(runway.node)
        axes.add_artist(Polygon(basemap.strip(runway), facecolor=colour, edgecolor=INK, lw=0.6, zorder=4.5))


def _draw_grid(axes: Axes, basemap: Basemap) -> None:
    grid = Path.make_compound_path(*map(Path, basemap.grid_lines))
    axes.add_artist(PathPatch(grid, fill=False, edgecolor=FAINT, alpha=0.45, linewidth=0.4, zorder=1.5))
    for fix in basemap.airspace.fixes:
        draw_mark(axes, "fix", basemap.point(fix.node))


def _draw_network(axes: Axes, basemap: Basemap) -> None:
    for kind, style in _LEGS.items():
        legs = basemap.legs(kind == "published")
        faint = len(legs) > CHART_LEGS
        lines = LineCollection(legs, zorder=1.7, capstyle="round", alpha=0.35 if faint else 1, **style)
        lines.set_linewidth(style["linewidth"] * (0.6 if faint else 1))
        axes.add_collection(lines, autolim=False)
    if not basemap.is_dense:
        draw_waypoints(axes, basemap.points(fix.node for fix in basemap.airspace.fixes), MUTED)


def draw_waypoints(axes: Axes, points: Sequence[Point], colour: str) -> None:
    if points:
        axes.plot(*zip(*points, strict=True), linestyle="", color=colour, zorder=4.2, **MARKS["waypoint"])


def _zones(basemap: Basemap) -> dict[str, Sequence[Obstacle]]:
    return {"area": basemap.airspace.areas, "obstacle": basemap.airspace.obstacles}


def draw_mark(axes: Axes, kind: str, point: Point, colour: str = INK) -> None:
    axes.plot(*point, color=colour, zorder=5, **MARKS[kind])


def draw_labels(axes: Axes, labels: Iterable[Label]) -> None:
    for label in labels:
        dx, dy = label.side
        on_zone = label.names_a_zone
        points = gap(label) * 72 / CHARACTERS_PER_INCH
        if label.leader:
            ends = zip(label.leader, label.point, strict=True)
            axes.add_artist(Line2D(*map(list, ends), color=MUTED, linewidth=0.4, zorder=3.5))
        axes.annotate(
            label.text,
            label.point,
            (points * dx, points * dy),
            textcoords="offset points",
            horizontalalignment=("right", "center", "left")[dx + 1],
            verticalalignment=("top", "center", "bottom")[dy + 1],
            fontsize=FONT_POINTS * (SMALL if label.kind == "waypoint" else 1),
            fontweight="bold" if label.kind in ("entry", "runway") else "normal",
            fontstyle="italic" if on_zone else "normal",
            bbox={"facecolor": "white", "alpha": 0.8, "linewidth": 0, "pad": 0.5}
            if label.kind != "area"
            else None,
            zorder=1.9
            if on_zone
            else 2.8
            if label.kind in ("merge", "waypoint")
            else 4,  # so as not to notch a route
        )


def draw_legend(figure: Figure, basemap: Basemap, marks: Iterable[str], lines: Iterable[Line2D]) -> None:
    airspace = basemap.airspace
    fixes = ["waypoint" if airspace.is_network else "fix"] * bool(airspace.fixes)
    handles: list[Line2D | Patch] = [
        Line2D([], [], linestyle="", color=MUTED if kind == "entry" else INK, label=kind, **MARKS[kind])
        for kind in (*marks, *fixes)
    ]
    handles += lines
    for kind, name in basemap.leg_key.items():
        handles.append(Line2D([], [], label=name, dash_capstyle="round", **_LEGS[kind]))
    handles += (Patch(label=kind, **ZONES[kind]) for kind, zones in _zones(basemap).items() if zones)
    rows = math.ceil(len(handles) * (1.4 if airspace.is_network else 1.05) / figure.get_figwidth())
    columns = math.ceil(len(handles) / rows)
    figure.legend(handles=handles, loc="outside lower center", ncols=columns, columnspacing=1.2)
