"""A simulation as one web page, without scripts."""

from base64 import b64encode
from collections.abc import Iterable
from functools import partial
from html import escape
from pathlib import Path

from tmadsl.files.atomic import write_text
from tmadsl.report.figures.canvas import rendered
from tmadsl.report.figures.risk import pairs_figure, places_figure
from tmadsl.report.palette import FAINT, INK, MUTED
from tmadsl.report.risk import Risk
from tmadsl.report.schedule import Table

MAX_ROWS = 200
_STYLE = f"""
body {{ font: 15px/1.5 system-ui, sans-serif; color: {INK}; max-width: 64rem; margin: auto; padding: 1rem }}
figure {{ display: flex; flex-wrap: wrap; align-items: start; gap: 1rem; margin: 0 }}
img {{ flex: 1 1 22rem; min-width: 0; max-width: 100% }} section {{ max-width: 100%; overflow-x: auto }}
h1 {{ overflow-wrap: anywhere }} small {{ color: {MUTED} }} h2 {{ font-size: 1.1rem }}
main {{ display: flex; flex-wrap: wrap; gap: 0 3rem }} table {{ border-collapse: collapse }}
th, td {{ padding: .15rem .6rem; border-bottom: 1px solid {FAINT}; text-align: left }}
.number {{ text-align: right; font-variant-numeric: tabular-nums }}
"""


def write(risk: Risk, path: Path) -> None:
    title = escape(f"Risk of losing separation: {Path(risk.spec.file).stem}".removesuffix(": "))
    pictures = (
        _picture(alt, rendered(partial(draw, risk), "svg"))
        for alt, draw in (("Where losses begin", places_figure), ("The pairs most at risk", pairs_figure))
    )
    figures = (f"{name}: <b>{value}</b> <small>{detail}</small>" for name, value, detail in risk.figures())
    tables = (f"<section><h2>{name}</h2>{_table(table)}</section>" for name, table in risk.tables(MAX_ROWS))
    write_text(
        path,
        '<!doctype html>\n<html lang="en"><meta charset="utf-8">'
        f'<meta name="viewport" content="width=device-width"><title>{title}</title><style>{_STYLE}</style>\n'
        f"<h1>{title}</h1><p>{risk.heading}</p><p>{'<br>'.join(figures)}</p>\n"
        f"<figure>{''.join(pictures)}</figure>\n"
        f"<main>{''.join(tables)}</main>\n"
        "<p><small>A planning tool: not certified for operational use.</small></p></html>\n",
    )


def _picture(alt: str, svg: bytes) -> str:
    return f'<img alt="{alt}" src="data:image/svg+xml;base64,{b64encode(svg).decode()}">'


def _table(table: Table) -> str:
    def row(tag: str, cells: Iterable[str]) -> str:
        kinds = ["name"] * table.name_columns + ["number"] * (len(table.header) - table.name_columns)
        return "".join(f'<{tag} class="{k}">{escape(c)}</{tag}>' for k, c in zip(kinds, cells, strict=True))

    rows = [row("th", table.header), *(row("td", cells) for cells in table.rows)]
    return "<table>" + "".join(f"<tr>{each}</tr>\n" for each in rows) + "</table>"
