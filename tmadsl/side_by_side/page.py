"""The comparison as a figure, or as a page whose first screen has the answer."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from tmadsl.ir.text import printable
from tmadsl.report import static_page as html
from tmadsl.report.basemap import Basemap
from tmadsl.report.figures.canvas import save
from tmadsl.report.figures.map import draw_legend
from tmadsl.report.figures.on_axes import draw_plan
from tmadsl.report.periods import period_name
from tmadsl.side_by_side import wording
from tmadsl.side_by_side.comparison import Comparison
from tmadsl.side_by_side.side import Side

_INCHES = 6.0


def write(comparison: Comparison, path: Path) -> None:
    if path.suffix.lower() != ".html":
        save(partial(_figure, comparison, "AB"), path)
        return
    headline, detail = wording.verdict(comparison, f"{comparison.a.name} (A)", f"{comparison.b.name} (B)")
    maps = (html.picture(f"The routes of {letter}", partial(_figure, comparison, letter)) for letter in "AB")
    unequal = html.each("h2", [wording.UNEQUAL]) + html.bullets(comparison.unequal)
    method = html.each("h2", [wording.METHOD]) + html.bullets(wording.method(comparison))
    html.write(
        path,
        headline,
        html.each("p", [detail]),
        html.row(
            (unequal if comparison.unequal else html.each("p", [wording.ALL_EQUAL])) + method,
            html.table(wording.totals(comparison)) + html.each("small", [wording.under_totals(comparison)]),
        ),
        html.row(*maps),
        html.each("h2", ["By entry"]) + html.table(wording.by_entry(comparison)),
    )


def _figure(comparison: Comparison, letters: str) -> Figure:
    """Each side's busiest period, on one scale."""
    sides = {"A": comparison.a, "B": comparison.b}
    basemaps = dict(zip(sides, _on_one_scale(list(sides.values())), strict=True))
    (left, right), (bottom, top) = basemaps["A"].ranges
    height = _INCHES * min(1.3, (top - bottom) / (right - left)) + 1.2
    figure = Figure(figsize=(_INCHES * len(letters), height), layout="constrained")
    for number, letter in enumerate(letters, 1):
        side, axes = sides[letter], figure.add_subplot(1, len(letters), number)
        periods = side.plan.periods
        index = max(range(len(periods)), key=lambda i: len(periods[i].flights))
        draw_plan(axes, side.airspace, side.plan, index, basemaps[letter])
        when = f", {period_name(side.plan, index)}" if periods[1:] else ""
        axes.set_title(printable(f"{letter}: {side.name}{when}"), fontsize=11)
    shown = basemaps[letters[0]]
    key = [Line2D([], [], color=colour, linewidth=2.4, label=name) for name, colour in shown.line_key]
    draw_legend(figure, shown, ("entry", "merge point", "runway"), key)
    return figure


def _on_one_scale(sides: Sequence[Side]) -> list[Basemap]:
    basemaps = [Basemap.around(side.airspace, side.plan) for side in sides]
    if len({(each.unit_nm, each.airspace.frame is None) for each in basemaps}) > 1:
        return basemaps
    xs, ys = ([end for each in basemaps for end in each.ranges[axis]] for axis in range(2))
    return [replace(each, view=((min(xs), max(xs)), (min(ys), max(ys)))) for each in basemaps]
