"""How a plan shows itself in Jupyter: plain HTML with no script, so that it survives in a saved notebook."""

from base64 import b64encode
from collections.abc import Iterable, Iterator
from functools import partial
from html import escape

from tmadsl.ir import Plan
from tmadsl.report.figures.canvas import rendered
from tmadsl.report.figures.tree import tree_figure
from tmadsl.report.schedule import Table, schedule_table
from tmadsl.report.summary import key_figures, overview, period_name


def html(plan: Plan) -> str:
    parts = [_table(overview(plan))] if len(plan.periods) > 1 else []
    parts += [*_picture(plan), *(_period(plan, index) for index in range(len(plan.periods)))]
    # The classes keep MathJax from reading a name with $ in it as a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def _picture(plan: Plan) -> Iterator[str]:
    if plan.airspace and any(period.routes for period in plan.periods):
        svg = b64encode(rendered(partial(tree_figure, plan.airspace, plan), "svg")).decode()
        yield f'<img alt="The arrival tree" style="max-width:100%" src="data:image/svg+xml;base64,{svg}">'


def _period(plan: Plan, index: int) -> str:
    period = plan.periods[index]
    figures = "<br>".join(
        f"{label}: <b>{value}</b>" + (detail and f" ({detail})")
        for label, value, detail in key_figures(period)
    )
    body = f"<p>{figures}</p>" + (_table(schedule_table(period)) if period.flights else "")
    if len(plan.periods) == 1:
        return body
    return f"<details><summary>{period_name(plan, index)}</summary>{body}</details>"


def _table(table: Table) -> str:
    rows = "".join(_row("td", row) for row in table.rows)
    return f"<table><thead>{_row('th', table.header)}</thead><tbody>{rows}</tbody></table>"


def _row(tag: str, cells: Iterable[str]) -> str:
    # MathJax pairs no dollar signs across elements, whatever classes a front end heeds.
    texts = (escape(cell).replace("$", "<span>$</span>") for cell in cells)
    return "<tr>" + "".join(f"<{tag}>{text}</{tag}>" for text in texts) + "</tr>"
