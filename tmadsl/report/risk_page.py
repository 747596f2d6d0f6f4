"""A simulation as one web page, without scripts."""

from functools import partial
from pathlib import Path

from tmadsl.report import static_page as page
from tmadsl.report.figures.risk import pairs_figure, places_figure
from tmadsl.report.risk import Risk

MAX_ROWS = 200


def write(risk: Risk, path: Path) -> None:
    tables = (
        page.each("h2", [name]) + page.table([table.header, *table.rows], name_columns=table.name_columns)
        for name, table in risk.tables(MAX_ROWS)
    )
    page.write(
        path,
        f"Risk of losing separation: {Path(risk.spec.file).stem}".removesuffix(": "),
        page.each("p", [risk.heading]),
        page.bullets(risk.figure_lines()),
        page.row(
            page.picture("Where losses begin", partial(places_figure, risk)),
            page.picture("The pairs most at risk", partial(pairs_figure, risk)),
        ),
        page.row(*tables),
    )
