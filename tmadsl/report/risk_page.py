"""A simulation as one web page, without scripts."""

from base64 import b64encode
from collections.abc import Iterable
from functools import partial
from html import escape
from pathlib import Path

from tmadsl.files.atomic import write_text
from tmadsl.report.figures.canvas import rendered
from tmadsl.report.figures.risk import risk_figure
from tmadsl.report.palette import FAINT, INK, MUTED
from tmadsl.report.risk import Risk
from tmadsl.report.schedule import Table

MAX_ROWS = 200
_STYLE = f"""
body {{ font: 15px/1.5 system-ui, sans-serif; color: {INK}; max-width: 64rem; margin: auto; padding: 1rem }}
img {{ width: 100% }} small {{ color: {MUTED} }} h2 {{ font-size: 1.1rem }}
main {{ display: flex; flex-wrap: wrap; gap: 0 3rem }} table {{ border-collapse: collapse }}
th, td {{ padding: .15rem .6rem; border-bottom: 1px solid {FAINT}; text-align: left }}
.number {{ text-align: right; font-variant-numeric: tabular-nums }}
"""


def write(risk: Risk, path: Path) -> None:
    title = escape(f"Risk of losing separation: {Path(risk.spec.file).stem}".removesuffix(": "))
    svg = b64encode(rendered(partial(risk_figure, risk, titled=False), "svg")).decode()
    figures = (f"{name}: <b>{value}</b> <small>{detail}</small>" for name, value, detail in risk.figures())
    tables = (f"<section><h2>{name}</h2>{_table(table)}</section>" for name, table in risk.tables(MAX_ROWS))
    write_text(
        path,
        '<!doctype html>\n<html lang="en"><meta charset="utf-8">'
        f'<meta name="viewport" content="width=device-width"><title>{title}</title><style>{_STYLE}</style>\n'
        f"<h1>{title}</h1><p>{risk.heading}</p><p>{'<br>'.join(figures)}</p>\n"
        f'<img alt="Where losses begin, and the pairs most at risk" src="data:image/svg+xml;base64,{svg}">\n'
        f"<main>{''.join(tables)}</main>\n"
        "<p><small>A planning tool: not certified for operational use.</small></p></html>\n",
    )


def _table(table: Table) -> str:
    def row(tag: str, cells: Iterable[str]) -> str:
        kinds = ["name"] * table.name_columns + ["number"] * (len(table.header) - table.name_columns)
        return "".join(f'<{tag} class="{k}">{escape(c)}</{tag}>' for k, c in zip(kinds, cells, strict=True))

    rows = [row("th", table.header), *(row("td", cells) for cells in table.rows)]
    return "<table>" + "".join(f"<tr>{each}</tr>\n" for each in rows) + "</table>"
