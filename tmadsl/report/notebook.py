"""How a plan shows itself in Jupyter: plain HTML with no script, so that it survives in a saved notebook."""

from base64 import b64encode
from collections.abc import Iterable, Iterator
from functools import partial
from html import escape

from tmadsl.ir import Plan
from tmadsl.report.figures.canvas import rendered
from tmadsl.report.figures.tree import tree_figure
from tmadsl.report.movements import movement_tables, needs_movement_tables
from tmadsl.report.periods import has_scenarios, period_name
from tmadsl.report.remarks import notes, warnings
from tmadsl.report.routes import route_table
from tmadsl.report.scenarios import comparison, shared_figures
from tmadsl.report.schedule import Table, schedule_table
from tmadsl.report.summary import KeyFigure, key_figures, overview


def html(plan: Plan) -> str:
    parts = []
    if has_scenarios(plan):
        parts += [_figures(shared_figures(plan)), _table(comparison(plan))]
    elif len(plan.periods) > 1:
        parts.append(_table(overview(plan)))
    parts += [f"<p><b>Warning:</b> {_text(warning)}.</p>" for warning in warnings(plan.airspace, plan)]
    parts += [f"<p>Note: {_text(note)}.</p>" for note in notes(plan)]
    parts += [*_picture(plan), *(_period(plan, index) for index in range(len(plan.periods)))]
    # The classes keep MathJax from reading a name with $ in it as a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def _picture(plan: Plan) -> Iterator[str]:
    if plan.airspace and any(period.has_plan for period in plan.periods):
        svg = b64encode(rendered(partial(tree_figure, plan.airspace, plan), "svg")).decode()
        yield f'<img alt="The arrival routes" style="max-width:100%" src="data:image/svg+xml;base64,{svg}">'


def _period(plan: Plan, index: int) -> str:
    period = plan.periods[index]
    body = _figures(key_figures(period, plan.airspace))
    if period.flights:
        if plan.airspace and plan.airspace.is_network:
            body += _table(route_table(period, plan.airspace))
        body += _table(schedule_table(period, plan.airspace))
    if needs_movement_tables(period, plan.airspace):
        for heading, table in movement_tables(period, plan.airspace).items():
            body += f"<p><b>{_text(heading)}</b></p>{_table(table)}"
    if len(plan.periods) == 1:
        return body
    return f"<details><summary>{_text(period_name(plan, index))}</summary>{body}</details>"


def _figures(figures: Iterable[KeyFigure]) -> str:
    lines = (f"{f.label}: <b>{_text(f.value)}</b>" + (f.detail and f" ({_text(f.detail)})") for f in figures)
    return f"<p>{'<br>'.join(lines)}</p>"


def _table(table: Table) -> str:
    rows = "".join(_row("td", row) for row in table.rows)
    return f"<table><thead>{_row('th', table.header)}</thead><tbody>{rows}</tbody></table>"


def _row(tag: str, cells: Iterable[str]) -> str:
    return "<tr>" + "".join(f"<{tag}>{_text(cell)}</{tag}>" for cell in cells) + "</tr>"


def _text(text: str) -> str:
    # MathJax pairs no dollar signs across elements, whatever classes a front end heeds.
    return escape(text).replace("$", "<span>$</span>")
