"""The airspace, with what each entry's routes can cover: on a grid, in a panel for each."""

from functools import partial
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from tmadsl.airspace.routes import route_space
from tmadsl.ir import Edge, Spec
from tmadsl.ir.text import counted
from tmadsl.report.basemap import Basemap
from tmadsl.report.figures.canvas import save
from tmadsl.report.figures.map import DOTS, draw_labels, draw_legend, labels_for, map_panels
from tmadsl.report.labels import shortened
from tmadsl.report.palette import INK, MUTED
from tmadsl.report.routes import unpublished_legs


def write(spec: Spec, path: Path) -> None:
    save(partial(airspace_figure, spec), path)


def airspace_figure(spec: Spec) -> Figure:
    airspace, options = spec.airspace, spec.options
    if airspace.is_network:
        return _chart(spec)
    basemap, space = Basemap(airspace), route_space(airspace, options)
    figure, all_axes = map_panels(basemap, len(airspace.entries))
    labels = labels_for(basemap, {}, {}, len(all_axes))
    entry_labels = (label for label in labels if label.kind == "entry")
    for axes, entry, label in zip(all_axes, airspace.entries, entry_labels, strict=True):
        edges = space.reachable_edges(entry.name)
        _draw_reach(axes, basemap, edges, basemap.colour(entry.name))
        draw_labels(axes, labels)
        axes.set_title(f"From {label.text}" + ("" if edges else ": no route"))
    turns = f"turn angles of at least {options.min_turn_angle:g}°"
    figure.suptitle(f"Routes of up to {counted(space.max_edges, 'edge')}, {turns}")
    lines = [Line2D([], [], color=MUTED, linewidth=0.6, label="edge within reach")]
    draw_legend(figure, basemap, ("entry", "runway"), lines)
    return figure


def _chart(spec: Spec) -> Figure:
    airspace = spec.airspace
    basemap, space = Basemap(airspace), route_space(airspace, spec.options)
    figure, (axes,) = map_panels(basemap, 1)
    reach = {entry.name: space.reachable_edges(entry.name) for entry in airspace.entries}
    colours: dict[Edge, str] = {}
    for name, edges in reach.items():
        colours |= {edge: INK if edge in colours else basemap.colour(name) for edge in edges}
    if not basemap.is_dense:
        unpublished = unpublished_legs(airspace)
        styles = [DOTS if edge in unpublished else "-" for edge in colours]
        looks = {"colors": list(colours.values()), "linestyles": styles or "-", "linewidths": 1.2}
        lines = LineCollection(list(map(basemap.points, colours)), capstyle="round", zorder=2, **looks)
        axes.add_collection(lines, autolim=False)
    draw_labels(axes, labels_for(basemap, {}, {}, 1))
    cut_off = shortened(", ".join(name for name, edges in reach.items() if not edges), 60)
    within = f"{len(colours):,} of {counted(len(airspace.legs), 'leg')} within reach of an entry"
    axes.set_title(within + (cut_off and f"\nNo route from {cut_off}"))
    shared = [Line2D([], [], color=INK, linewidth=1.2, label="within reach of several")]
    draw_legend(
        figure, basemap, ("entry", "runway"), shared if len(reach) > 1 and not basemap.is_dense else []
    )
    return figure


def _draw_reach(axes: Axes, basemap: Basemap, edges: list[Edge], colour: str) -> None:
    cells = [basemap.cell(node) for node in sorted({node for edge in edges for node in edge})]
    tint = [0.85 + 0.15 * part for part in to_rgb(colour)]
    axes.add_collection(PolyCollection(cells, color=[tint], linewidth=0.3, zorder=1), autolim=False)
    lines = [basemap.points(edge) for edge in sorted({tuple(sorted(edge)) for edge in edges})]
    width = min(0.6, 12 / max(basemap.airspace.columns, basemap.airspace.rows))
    axes.add_collection(LineCollection(lines, color=colour, linewidth=width, zorder=1.7), autolim=False)
