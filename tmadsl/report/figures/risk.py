"""Where on the routes separation is lost, and between which flights."""

import math
from functools import partial
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle
from matplotlib.ticker import PercentFormatter

from tmadsl.report.basemap import Basemap
from tmadsl.report.figures.canvas import panels, save
from tmadsl.report.figures.map import draw_labels, labels_for, map_panels
from tmadsl.report.labels import Label, shortened
from tmadsl.report.palette import ALERT, INK, MUTED
from tmadsl.report.risk import Risk, pair_names, percent
from tmadsl.report.routes import named_routes

PAIRS = 15
NAMED_PLACES = 8
LARGEST_RADIUS = 0.035  # of the map's longer side


def write(risk: Risk, path: Path) -> None:
    save(partial(risk_figure, risk), path)


def risk_figure(risk: Risk) -> Figure:
    basemap = Basemap.around(risk.spec.airspace, risk.plan)
    figure, (left, right) = map_panels(basemap, 2)
    _draw_places(left, basemap, risk, panel_count=2)
    right.remove()
    _draw_pairs(figure.add_subplot(1, 2, 2), risk)
    figures = "; ".join(f"{name.lower()}: {value}" for name, value, _ in [*risk.figures()][:2])
    figure.suptitle(f"{figures[:1].upper()}{figures[1:]}\n{risk.heading}")
    return figure


def places_figure(risk: Risk) -> Figure:
    basemap = Basemap.around(risk.spec.airspace, risk.plan)
    figure, (axes,) = map_panels(basemap, 1)
    _draw_places(axes, basemap, risk, panel_count=1)
    return figure


def pairs_figure(risk: Risk) -> Figure:
    figure, (axes,) = panels(1, 4, 3)
    _draw_pairs(axes, risk)
    return figure


def _draw_places(axes: Axes, basemap: Basemap, risk: Risk, panel_count: int) -> None:
    periods, places = risk.plan.periods, risk.found["places"]
    flown = dict.fromkeys(route for period in periods for route in named_routes(period).values())
    routes = {str(number): route for number, route in enumerate(flown)}
    for stroke in basemap.strokes(routes):
        axes.plot(*zip(*stroke.points, strict=True), color=MUTED, linewidth=1.2, zorder=2)
    trees = len({period.tree for period in periods if period.routes})
    axes.set_title("Where a loss begins" + f", on {trees} trees" * (trees > 1))
    nodes, worst = (
        [risk.node(place["node"]) for place in places],
        max([0, *(p["probability"] for p in places)]),
    )
    # Radii are in the map's own units, so that the labels can keep clear of the bubbles.
    largest = LARGEST_RADIUS * max(high - low for low, high in basemap.ranges)
    bubbles = []
    for node, place in zip(nodes, places, strict=True):
        point, radius = basemap.point(node), largest * max(math.sqrt(place["probability"] / worst), 0.12)
        axes.add_artist(
            Circle(point, radius, facecolor=(ALERT, 0.4), edgecolor=ALERT, linewidth=0.4, zorder=2.5)
        )
        text = f"{shortened(risk.names.get(node, ''))} {percent(place['probability'])}".lstrip()
        bubbles.append(Label(text, point, "bubble", (radius, radius)))
    labels = labels_for(basemap, routes, {}, panel_count, *bubbles[:NAMED_PLACES])
    draw_labels(axes, [label for label in labels if label.kind != "merge" or trees == 1])
    if places:
        axes.set_xlabel(f"{axes.get_xlabel()}\nA bubble's area is its share of the runs")


def _draw_pairs(axes: Axes, risk: Risk) -> None:
    pairs = risk.found["pairs"][:PAIRS]
    axes.set_title("Pairs most at risk")
    if not pairs:
        axes.text(0.5, 0.5, "No run lost separation", ha="center", transform=axes.transAxes)
        axes.set_axis_off()
        return
    names = [" behind ".join(shortened(name, 20) for name in reversed(pair_names(pair))) for pair in pairs]
    bars = axes.barh(range(len(pairs)), [pair["probability"] for pair in pairs], 0.7, color=ALERT, alpha=0.7)
    axes.bar_label(bars, [shortened(risk.place(pair["node"])) for pair in pairs], padding=3, color=MUTED)
    axes.set_yticks(range(len(pairs)), names, color=INK)
    axes.set(ylim=(max(len(pairs), 6) - 0.5, -0.5), xlim=(0, 1.45 * pairs[0]["probability"]))
    axes.set_xlabel("runs in which the pair loses separation")
    axes.set_xticks([tick for tick in axes.get_xticks() if tick <= min(1, axes.get_xlim()[1])])
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    axes.spines[["top", "right"]].set_visible(False)
    axes.tick_params("y", length=0)
