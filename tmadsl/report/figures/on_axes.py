"""One period's tree on axes that belong to the caller."""

from matplotlib import rc_context
from matplotlib.axes import Axes

from tmadsl.ir import Airspace, Plan
from tmadsl.report.basemap import Basemap
from tmadsl.report.figures.canvas import FONT_POINTS
from tmadsl.report.figures.map import draw_ground, draw_labels, labels_for
from tmadsl.report.figures.tree import draw_tree, title
from tmadsl.report.periods import has_scenarios
from tmadsl.report.tree import preceding_routes


def draw_plan(axes: Axes | None, airspace: Airspace, plan: Plan, index: int) -> Axes:
    if axes is None:
        from matplotlib import pyplot

        axes = pyplot.subplots(layout="constrained")[1]
    basemap, routes = Basemap.around(airspace, plan), plan.periods[index].routes
    before = preceding_routes(plan)[index]
    shown = range(len(plan.periods)) if has_scenarios(plan) else [index]
    with rc_context({"font.size": FONT_POINTS, "text.parse_math": False}):  # a name with $ stays as written
        draw_ground(axes, basemap)
        draw_tree(axes, basemap, routes, before)
        draw_labels(axes, labels_for(basemap, routes, before, 1))
        axes.set_title(title(plan, shown), parse_math=False)
    return axes
