"""A side view of the routes, on which flights go from left to right."""

from itertools import pairwise

from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from tmadsl.report.basemap import Basemap
from tmadsl.report.figures.map import CHARACTERS_PER_INCH, ZONES, draw_labels
from tmadsl.report.labels import Label, Point, placed, shortened
from tmadsl.report.side_view import SideView

INCHES_HIGH = 1.7


def draw_side_view(axes: Axes, basemap: Basemap, view: SideView, inches_wide: float) -> None:
    longest = max(slope.points[0][0] for slope in view.slopes)
    left, right = 1.08 * longest, -0.02 * longest
    axes.set(xlim=(left, right), ylim=(0, view.top_ft), xlabel="NM to go", ylabel="altitude, ft")
    axes.yaxis.set_major_formatter("{x:,.0f}")
    axes.spines[["top", "right"]].set_visible(False)

    def inches(point: Point) -> Point:
        return inches_wide * (left - point[0]) / (left - right), INCHES_HIGH * point[1] / view.top_ft

    def data(point: Point) -> Point:
        return left - (left - right) * point[0] / inches_wide, view.top_ft * point[1] / INCHES_HIGH

    wanted: dict[str, Label] = {}
    for slope in sorted(view.slopes, key=lambda slope: -slope.points[0][0]):
        colour, name = basemap.route_colour(slope.route), basemap.airspace.node_names[slope.route[0]]
        axes.plot(*zip(*slope.points, strict=True), color=colour, linewidth=1.4, marker="^", markevery=[0])
        wanted.setdefault(name, Label(shortened(name), inches(slope.points[0]), "entry"))
    labels = list(wanted.values())
    for block in view.blocks:
        size = block.far - block.near, block.ceiling_ft - block.floor_ft
        axes.add_artist(Rectangle((block.near, block.floor_ft), *size, zorder=1.6, **ZONES["obstacle"]))
        (x1, y1), (x2, y2) = inches((block.far, block.floor_ft)), inches((block.near, block.ceiling_ft))
        centre, extent = ((x1 + x2) / 2, (y1 + y2) / 2), ((x2 - x1) / 2, (y2 - y1) / 2)
        labels.append(Label(block.name, centre, "obstacle", extent))
    edges = [edge for slope in view.slopes for edge in pairwise(map(inches, slope.points))]
    ranges = (0.0, inches_wide), (0.0, INCHES_HIGH)
    found = placed(labels, edges, ranges, max(inches_wide, INCHES_HIGH) * CHARACTERS_PER_INCH)
    draw_labels(axes, (each.moved(data) for each in found))
