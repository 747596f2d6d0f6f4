"""Each tree of a plan over the tracks that its flights really flew."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Circle

from tmadsl.airspace.extra import flown_nm
from tmadsl.inputs.tracks.plane import Floats, Plane
from tmadsl.ir.text import clock, counted
from tmadsl.report.basemap import Basemap
from tmadsl.report.figures.map import draw_labels, draw_legend, draw_mark, labels_for, map_panels
from tmadsl.report.palette import INK, MUTED
from tmadsl.report.routes import named_routes
from tmadsl.report.tree import Routes, merge_points
from tmadsl.tracks.compare.comparison import Comparison
from tmadsl.tracks.compare.matching import Pair, rings, threshold_of

MOST_PANELS = 12
MOST_TRACKS = 300  # in a panel
_RING: dict[str, Any] = {"color": MUTED, "linewidth": 0.5, "linestyle": (0, (4, 4))}
_CAUTION = "Only the miles inside the ring count, and the plan has the sky to itself: both flatter it."


def comparison_figure(comparison: Comparison) -> Figure:
    """Consecutive periods with the same tree share a panel."""
    airspace, periods = comparison.airspace, comparison.plan.periods
    each = [named_routes(period) for period in periods]
    by_tree = groupby(comparison.matching.pairs, lambda pair: each[pair.period])
    runs = [(routes, list(pairs)) for routes, pairs in by_tree]
    shown = [(routes, pairs, _paths(comparison, pairs)) for routes, pairs in runs[:MOST_PANELS]]
    basemap = _view(comparison, [path for _, _, paths in shown for _, path in paths])
    figure, all_axes = map_panels(basemap, len(shown))
    for axes, (routes, pairs, paths) in zip(all_axes, shown, strict=True):
        for radius in {round(nm) for nm in rings(airspace).values()}:
            axes.add_artist(Circle((0, 0), radius, fill=False, **_RING))
        colours = [basemap.colour(entry) for entry, _ in paths]
        faintness = min(0.6, max(0.15, 3 / math.sqrt(len(paths))))
        axes.add_collection(
            LineCollection([p for _, p in paths], colors=colours, linewidths=0.6, alpha=faintness)
        )
        _draw_tree(axes, basemap, routes)
        draw_labels(axes, labels_for(basemap, routes, {}, len(shown)))
        axes.set_title(_title(comparison, pairs, len(paths)))
    more = f"\nThe first {len(shown)} of {len(runs)} sets of routes" if len(runs) > len(shown) else ""
    figure.set_figheight(figure.get_figheight() + 0.5)
    figure.suptitle(_CAUTION + more, color=MUTED, fontsize="medium")
    lines = [
        Line2D([], [], color=INK, linewidth=2.4, label="plan"),
        Line2D([], [], color=MUTED, linewidth=0.6, label="flown"),
        Line2D([], [], label="ring", **_RING),
    ]
    draw_legend(figure, basemap, ["entry", *["merge point"] * (not airspace.is_network), "runway"], lines)
    return figure


def _paths(comparison: Comparison, pairs: Sequence[Pair]) -> list[tuple[str, Floats]]:
    """With their entries, in NM east and north of the first runway."""
    plane = Plane(threshold_of(comparison.airspace, comparison.airspace.runway).position)
    paths = []
    for pair in pairs[:: math.ceil(len(pairs) / MOST_TRACKS)]:
        landing, inside = pair.flown.landing, slice(pair.flown.first_inside, None)
        latitudes, longitudes = comparison.traffic.plane.positions(landing.x[inside], landing.y[inside])
        points = np.column_stack(plane.points(latitudes, longitudes))
        paths.append((pair.planned.entry, np.vstack([plane.point(pair.flown.position), points])))
    return paths


def _view(comparison: Comparison, paths: Sequence[Floats]) -> Basemap:
    """Wide enough for the tracks too."""
    basemap = Basemap.around(comparison.airspace, comparison.plan)
    origin, along_x, along_y = np.array(basemap.points([(0, 0), (1, 0), (0, 1)]))
    points = np.vstack(paths)
    outermost = points[[*points.argmin(axis=0), *points.argmax(axis=0)]]
    nodes = np.linalg.solve(np.column_stack([along_x - origin, along_y - origin]), (outermost - origin).T).T
    return replace(basemap, in_view=basemap.in_view | {(round(x), round(y)) for x, y in nodes})


def _draw_tree(axes: Axes, basemap: Basemap, routes: Routes) -> None:
    for stroke in basemap.strokes(routes):
        xs, ys = zip(*stroke.points, strict=True)
        axes.plot(xs, ys, color="white", linewidth=3.4, zorder=2.9)
        axes.plot(
            xs,
            ys,
            color=stroke.colour,
            linewidth=2.2,
            zorder=3,
            linestyle="-" if stroke.published else (0, (2, 1)),
        )
    for node in () if basemap.airspace.is_network else merge_points(routes).values():
        draw_mark(axes, "merge point", basemap.point(node))


def _title(comparison: Comparison, pairs: Sequence[Pair], drawn: int) -> str:
    first, last = (comparison.plan.periods[pair.period] for pair in (pairs[0], pairs[-1]))
    when = "" if first.start is None or last.end is None else f"{clock(first.start)} to {clock(last.end)}, "
    flown = sum(pair.flown.flown_nm for pair in pairs) / len(pairs)
    planned = sum(flown_nm(comparison.airspace, pair.planned) for pair in pairs) / len(pairs)
    sample = f" ({drawn} drawn)" if drawn < len(pairs) else ""
    return (
        f"{when}{counted(len(pairs), 'flight')}{sample}\nmean {flown:.1f} NM flown, {planned:.1f} NM planned"
    )
