"""Where on the tree separation is lost, and between which flights."""

from functools import partial
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from tmadsl.ir.text import printable
from tmadsl.report.basemap import Basemap
from tmadsl.report.figures.canvas import save
from tmadsl.report.figures.map import draw_labels, labels_for, map_panels
from tmadsl.report.palette import ALERT, INK, MUTED
from tmadsl.report.risk import Risk, percent

PAIRS = 15
LARGEST_AREA = 700  # in square points


def write(risk: Risk, path: Path) -> None:
    save(partial(risk_figure, risk), path)


def risk_figure(risk: Risk, titled: bool = True) -> Figure:
    basemap = Basemap.around(risk.spec.airspace, risk.plan)
    figure, (left, right) = map_panels(basemap, 2)
    _draw_places(left, basemap, risk)
    right.remove()
    _draw_pairs(figure.add_subplot(1, 2, 2), risk)
    if titled:
        figures = "; ".join(f"{name.lower()}: {value}" for name, value, _ in [*risk.figures()][:2])
        figure.suptitle(f"{figures[:1].upper()}{figures[1:]}\n{risk.heading}")
    return figure


def _draw_places(axes: Axes, basemap: Basemap, risk: Risk) -> None:
    trees = list({period.tree: period.routes for period in risk.plan.periods if period.routes}.values())
    for routes in trees:
        for stroke in basemap.strokes(routes):
            axes.plot(*zip(*stroke.points, strict=True), color=MUTED, linewidth=1.2, zorder=2)
    labels = labels_for(basemap, trees[0], {}, 2)
    draw_labels(axes, [label for label in labels if label.kind != "merge" or len(trees) == 1])
    axes.set_title("Where a loss begins" + f", on {len(trees)} trees" * (len(trees) > 1))
    if not (places := risk.found["places"]):
        return
    worst, style = places[0]["probability"], {"color": ALERT, "alpha": 0.45, "linewidths": 0, "zorder": 2.5}
    points = basemap.points(tuple(place["node"]) for place in places)
    areas = [max(LARGEST_AREA * place["probability"] / worst, 6) for place in places]
    axes.scatter(*zip(*points, strict=True), areas, **style)  # type: ignore[arg-type, call-arg]
    for part in (1, 0.25):
        axes.scatter([], [], LARGEST_AREA * part, label=f"in {percent(worst * part)} of runs", **style)  # type: ignore[arg-type]
    axes.figure.legend(loc="outside lower left", ncols=2, borderpad=1.4, handletextpad=1.4)


def _draw_pairs(axes: Axes, risk: Risk) -> None:
    pairs = risk.found["pairs"][:PAIRS]
    axes.set_title("Pairs most at risk")
    if not pairs:
        axes.text(0.5, 0.5, "No run lost separation", ha="center", transform=axes.transAxes)
        axes.set_axis_off()
        return
    names = [" behind ".join(_short(name) for name in reversed(pair["flights"])) for pair in pairs]
    bars = axes.barh(range(len(pairs)), [pair["probability"] for pair in pairs], 0.7, color=ALERT, alpha=0.7)
    axes.bar_label(bars, [_short(risk.place(pair["node"])) for pair in pairs], padding=3, color=MUTED)
    axes.set_yticks(range(len(pairs)), names, color=INK)
    axes.set(ylim=(max(len(pairs), 6) - 0.5, -0.5), xlim=(0, 1.45 * pairs[0]["probability"]))
    axes.set_xlabel("runs in which the pair loses separation")
    axes.set_xticks([tick for tick in axes.get_xticks() if tick <= min(1, axes.get_xlim()[1])])
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    axes.spines[["top", "right"]].set_visible(False)
    axes.tick_params("y", length=0)


def _short(name: str) -> str:
    text = printable(name)
    return text if len(text) <= 20 else text[:19] + "…"
