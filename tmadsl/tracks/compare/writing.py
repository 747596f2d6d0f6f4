"""A comparison as a figure, or as a page that holds the figure."""

from functools import partial
from pathlib import Path

from tmadsl.report import static_page as html
from tmadsl.report.figures.canvas import save
from tmadsl.tracks.compare import wording
from tmadsl.tracks.compare.comparison import Comparison
from tmadsl.tracks.compare.figure import comparison_figure


def write(comparison: Comparison, path: Path) -> None:
    draw = partial(comparison_figure, comparison)
    if path.suffix.lower() != ".html":
        save(draw, path)
        return
    html.write(
        path,
        f"The plan and the tracks at {comparison.traffic.airport.code}",
        html.picture("The planned routes over the recorded tracks", draw),
        html.each("p", [wording.TITLE]) + html.table(wording.table(comparison), head_rows=2),
        html.each("p", wording.findings(comparison)),
        html.each("h2", [wording.CAUTION.rstrip(":")]) + html.bullets(wording.caveats(comparison)),
    )
