"""One period's map on axes that belong to the caller."""

from matplotlib import rc_context
from matplotlib.axes import Axes

from tmadsl.ir import Airspace, Plan
from tmadsl.report.basemap import Basemap
from tmadsl.report.figures.canvas import FONT_POINTS
from tmadsl.report.figures.map import CHARACTERS_PER_INCH, draw_ground, draw_labels
from tmadsl.report.figures.tree import draw_routes, title
from tmadsl.report.periods import has_scenarios
from tmadsl.report.routes import named_routes
from tmadsl.report.tree import preceding_routes


def draw_plan(
    axes: Axes | None, airspace: Airspace, plan: Plan, index: int, basemap: Basemap | None = None
) -> Axes:
    """A `basemap` of the caller's sets the view, as for two maps on one scale."""
    if axes is None:
        from matplotlib import pyplot

        axes = pyplot.subplots(layout="constrained")[1]
    basemap, period = basemap or Basemap.around(airspace, plan), plan.periods[index]
    before = preceding_routes(plan)[index]
    shown = range(len(plan.periods)) if has_scenarios(plan) and period.routes else [index]
    spans, box = [high - low for low, high in basemap.ranges], axes.get_window_extent()
    inches = max(spans) * min(box.width / spans[0], box.height / spans[1]) / axes.figure.dpi
    with rc_context({"font.size": FONT_POINTS, "text.parse_math": False}):  # a name with $ stays as written
        draw_ground(axes, basemap)
        draw_routes(axes, basemap, named_routes(period), before)
        draw_labels(axes, basemap.labels(named_routes(period), before, inches * CHARACTERS_PER_INCH))
        axes.set_title(title(plan, shown), parse_math=False)
    return axes
