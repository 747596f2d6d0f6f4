"""HTML for notebooks, in which users' text stays text."""

from collections.abc import Iterable
from html import escape

from tmadsl.ir.text import printable


def preformatted(lines: Iterable[str]) -> str:
    return _unformulated("<pre>" + "\n".join(map(_text, lines)) + "</pre>")


def labelled(rows: Iterable[tuple[str, str]]) -> str:
    cells = (
        f'<tr><th>{_text(label)}</th><td style="text-align:left">{_text(value)}</td></tr>'
        for label, value in rows
    )
    return _unformulated(f"<table>{''.join(cells)}</table>")


def _unformulated(html: str) -> str:
    return f'<div class="tex2jax_ignore mathjax_ignore">{html}</div>'


def _text(text: str) -> str:
    # MathJax pairs no dollar signs across elements, whatever classes a front end heeds.
    return escape(printable(text)).replace("$", "<span>$</span>")
