"""A page of text, tables and pictures that runs no script. All text is escaped here."""

from base64 import b64encode
from collections.abc import Callable, Iterable, Sequence
from html import escape
from pathlib import Path

from matplotlib.figure import Figure

from tmadsl.files.atomic import write_text
from tmadsl.ir.text import printable
from tmadsl.report.figures.canvas import rendered
from tmadsl.report.palette import FAINT, INK, MUTED

_STYLE = f"""
body {{ font: 15px/1.5 system-ui, sans-serif; color: {INK}; max-width: 76rem; margin: auto; padding: 0 1rem }}
h1, p, li {{ overflow-wrap: anywhere }} h1 {{ font-size: 1.7rem; line-height: 1.2 }}
h2 {{ font-size: 1.1rem; margin: .6rem 0 .2rem }} ul {{ margin: 0; padding-left: 1.2rem }}
img {{ display: block; width: 100%; max-height: 92vh; object-fit: contain }} small {{ color: {MUTED} }}
.row {{ display: flex; flex-wrap: wrap; gap: .5rem 2rem; margin: 1rem 0 }}
.row > * {{ flex: 1 1 24rem; min-width: 0 }}
.table {{ overflow-x: auto }} table {{ border-collapse: collapse; font-variant-numeric: tabular-nums }}
th, td {{ padding: .15rem .6rem; text-align: right; border-bottom: 1px solid {FAINT} }}
td:not(.name) {{ white-space: nowrap }} .name {{ text-align: left }}
"""


def write(path: Path, title: str, *parts: str) -> None:
    """The parts are from the functions below."""
    policy = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"
    lines = (
        '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">',
        f"{each('title', [title])}\n<style>{_STYLE}</style>\n</head>\n<body>\n{each('h1', [title])}",
        *parts,
        "<p><small>A planning tool: not certified for operational use.</small></p>\n</body>\n</html>\n",
    )
    write_text(path, "\n".join(lines))


def each(tag: str, texts: Iterable[str]) -> str:
    return "".join(f"<{tag}>{_text(text)}</{tag}>" for text in texts)


def bullets(texts: Iterable[str]) -> str:
    return f"<ul>{each('li', texts)}</ul>"


def row(*parts: str) -> str:
    """Side by side, where there is room."""
    return f'<div class="row">{"".join(f"<div>{part}</div>" for part in parts)}</div>'


def picture(alt: str, draw: Callable[[], Figure]) -> str:
    data = b64encode(rendered(draw, "svg")).decode()
    return f'<img alt="{_text(alt)}" src="data:image/svg+xml;base64,{data}">'


def table(rows: Sequence[Sequence[str]], head_rows: int = 1, name_columns: int = 1) -> str:
    def line(tag: str, cells: Sequence[str]) -> str:
        names = "".join(f'<{tag} class="name">{_text(cell)}</{tag}>' for cell in cells[:name_columns])
        return f"<tr>{names}{each(tag, cells[name_columns:])}</tr>\n"

    head, body = (
        "".join(line("th", r) for r in rows[:head_rows]),
        "".join(line("td", r) for r in rows[head_rows:]),
    )
    return f'<div class="table"><table><thead>{head}</thead><tbody>{body}</tbody></table></div>'


def _text(text: str) -> str:
    return escape(printable(text))
