"""A comparison as a figure, or as a page that holds the figure and runs no script."""

import base64
from collections.abc import Iterable, Sequence
from functools import partial
from html import escape
from pathlib import Path

from tmadsl.files.atomic import write_text
from tmadsl.ir.text import printable
from tmadsl.report.figures.canvas import rendered, save
from tmadsl.report.palette import FAINT, INK
from tmadsl.tracks.compare import wording
from tmadsl.tracks.compare.comparison import Comparison
from tmadsl.tracks.compare.figure import comparison_figure

_STYLE = f"""
body {{ font: 15px/1.5 system-ui, sans-serif; color: {INK}; max-width: 56em; margin: auto; padding: 1em }}
img {{ display: block; width: 100%; max-height: 92vh; object-fit: contain }}
div {{ overflow-x: auto }}
table {{ border-collapse: collapse; font-variant-numeric: tabular-nums }}
th, td {{ padding: .15em .7em; text-align: right }}
th:first-child, td:first-child {{ text-align: left }}
tbody tr:first-child, tbody tr:last-child {{ border-top: 1px solid {FAINT} }}
"""


def write(comparison: Comparison, path: Path) -> None:
    if path.suffix.lower() == ".html":
        write_text(path, _page(comparison))
    else:
        save(partial(comparison_figure, comparison), path)


def _page(comparison: Comparison) -> str:
    picture = base64.b64encode(rendered(partial(comparison_figure, comparison), "svg")).decode()
    rows, title = wording.table(comparison), f"The plan and the tracks at {comparison.traffic.airport.code}"
    return f"""<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
      content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
{_each("title", [title])}
<style>{_STYLE}</style>
</head>
<body>
{_each("h1", [title])}
<img alt="The planned routes over the recorded tracks" src="data:image/svg+xml;base64,{picture}">
{_each("p", [wording.TITLE])}
<div><table><thead>{_rows("th", rows[:2])}</thead><tbody>{_rows("td", rows[2:])}</tbody></table></div>
{_each("p", wording.findings(comparison))}
{_each("h2", [wording.CAUTION.rstrip(":")])}
<ul>{_each("li", wording.caveats(comparison))}</ul>
</body>
</html>
"""


def _rows(tag: str, rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"<tr>{_each(tag, row)}</tr>" for row in rows)


def _each(tag: str, texts: Iterable[str]) -> str:
    return "".join(f"<{tag}>{escape(printable(text))}</{tag}>" for text in texts)
