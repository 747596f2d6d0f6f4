"""What every map has: grid, obstacles, areas, entries, fixes, runways and their names."""

from collections.abc import Iterable, Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch, Polygon
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator, MultipleLocator

from tmadsl.ir import Obstacle
from tmadsl.report.basemap import Basemap
from tmadsl.report.figures.canvas import FONT_POINTS, panels
from tmadsl.report.labels import Label, Point
from tmadsl.report.palette import AREA, AREA_EDGE, FAINT, INK, MUTED, OBSTACLE
from tmadsl.report.tree import Routes

CHARACTERS_PER_INCH = 72 / (0.7 * FONT_POINTS)
MARKS: dict[str, dict[str, Any]] = {
    "entry": {"marker": "^", "markersize": 8, "markeredgecolor": "white", "markeredgewidth": 0.6},
    "merge point": {"marker": "o", "markersize": 6, "markerfacecolor": "white", "markeredgewidth": 1.4},
    "fix": {"marker": (4, 1, 0), "markersize": 11, "markerfacecolor": "white", "markeredgewidth": 0.9},
    "runway": {"marker": [(-3, 1), (2, 1), (3, 0), (2, -1), (-3, -1), (-3, 1)], "markersize": 13},
}
_ZONES: dict[str, dict[str, Any]] = {
    "area": {"facecolor": (AREA, 0.55), "edgecolor": AREA_EDGE, "linestyle": (0, (4, 2)), "linewidth": 0.7},
    "obstacle": {"facecolor": OBSTACLE, "edgecolor": "#a39c8f", "hatch": "////", "linewidth": 0.6},
}


def map_panels(basemap: Basemap, count: int) -> tuple[Figure, list[Axes]]:
    figure, all_axes = panels(count, *_inches(basemap, count))
    for axes in all_axes:
        draw_ground(axes, basemap)
    return figure, all_axes


def labels_for(basemap: Basemap, routes: Routes, before: Routes, panel_count: int) -> list[Label]:
    return basemap.labels(routes, before, max(_inches(basemap, panel_count)) * CHARACTERS_PER_INCH)


def _inches(basemap: Basemap, count: int) -> tuple[float, float]:
    width, height = (high - low for low, high in basemap.ranges)
    scale = (4.6 if count == 1 else 3.7) / max(width, height)
    return max(width * scale, 2.2), height * scale


def draw_ground(axes: Axes, basemap: Basemap) -> None:
    airspace, (x_title, y_title) = basemap.airspace, basemap.axis_titles
    axes.set(xlim=basemap.ranges[0], ylim=basemap.ranges[1], xlabel=x_title, ylabel=y_title, aspect="equal")
    longer = max(high - low for low, high in basemap.ranges)
    step = MaxNLocator(9, integer=True, steps=[1, 2, 5, 10]).tick_values(0, longer)[1]
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MultipleLocator(step))
    grid = Path.make_compound_path(*map(Path, basemap.grid_lines))
    axes.add_artist(PathPatch(grid, fill=False, edgecolor=FAINT, alpha=0.45, linewidth=0.4, zorder=1.5))
    for kind, zones in _zones(basemap).items():
        for zone in zones:
            outline = Path.make_compound_path(*(Path(ring, closed=True) for ring in basemap.outlines(zone)))
            axes.add_artist(PathPatch(outline, zorder=1.6, **_ZONES[kind]))
    for entry in airspace.entries:
        draw_mark(axes, "entry", basemap.point(entry.node), basemap.entry_mark_colour(entry.name))
    for fix in airspace.fixes:
        draw_mark(axes, "fix", basemap.point(fix.node))
    for runway in airspace.runways:
        colour = basemap.runway_colour(runway.node)
        axes.add_artist(Polygon(basemap.strip(runway), facecolor=colour, edgecolor=INK, lw=0.6, zorder=4.5))


def _zones(basemap: Basemap) -> dict[str, Sequence[Obstacle]]:
    return {"area": basemap.airspace.areas, "obstacle": basemap.airspace.obstacles}


def draw_mark(axes: Axes, kind: str, point: Point, colour: str = INK) -> None:
    axes.plot(*point, color=colour, zorder=5, **MARKS[kind])


def draw_labels(axes: Axes, labels: Iterable[Label]) -> None:
    for label in labels:
        dx, dy = label.side
        on_zone = label.names_a_zone
        gap = 2 if on_zone else 4 if dx and dy else 6
        axes.annotate(
            label.text,
            label.point,
            (gap * dx, gap * dy),
            textcoords="offset points",
            horizontalalignment=("right", "center", "left")[dx + 1],
            verticalalignment=("top", "center", "bottom")[dy + 1],
            fontweight="bold" if label.kind in ("entry", "runway") else "normal",
            fontstyle="italic" if on_zone else "normal",
            bbox={"facecolor": "white", "alpha": 0.8, "linewidth": 0, "pad": 0.8}
            if label.kind != "area"
            else None,
            zorder=1.9 if on_zone else 2.8 if label.kind == "merge" else 4,  # so as not to notch a route
        )


def draw_legend(figure: Figure, basemap: Basemap, marks: Iterable[str], lines: Iterable[Line2D]) -> None:
    handles: list[Line2D | Patch] = [
        Line2D([], [], linestyle="", color=MUTED if kind == "entry" else INK, label=kind, **MARKS[kind])
        for kind in (*marks, *["fix"] * bool(basemap.airspace.fixes))
    ]
    handles += lines
    handles += (Patch(label=kind, **_ZONES[kind]) for kind, zones in _zones(basemap).items() if zones)
    columns = len(handles) if figure.get_figwidth() > 1.05 * len(handles) else (len(handles) + 1) // 2
    figure.legend(handles=handles, loc="outside lower center", ncols=columns, columnspacing=1.2)
