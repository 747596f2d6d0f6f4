"""The HTML report: one file that holds its data, its code and plotly.js, and asks the network for nothing."""

import json
from html import escape
from importlib.resources import files
from pathlib import Path
from string import Template

from plotly.offline import get_plotlyjs

from tmadsl import verifier
from tmadsl.files.atomic import write_text
from tmadsl.ir import Plan, Spec
from tmadsl.ir.text import printable
from tmadsl.report.page.data import page_data

_SCRIPTS = ("common.js", "map.js", "traffic.js", "charts.js", "landings.js", "panels.js", "main.js")


def write(spec: Spec, plan: Plan, path: Path) -> None:
    if not any(period.closest or period.least_margin_s is not None for period in plan.periods):
        plan = verifier.measured(spec, plan)  # a plan file need not state these
    page = Template(_asset("page.html")).substitute(
        title=escape(printable(Path(spec.file).stem or "Arrivals")),
        style=_asset("page.css"),
        # With no "<" in it, no name can end the element that holds the data.
        data=json.dumps(page_data(spec, plan), separators=(",", ":")).replace("<", "\\u003c"),
        plotly=get_plotlyjs(),
        script="\n".join(map(_asset, _SCRIPTS)),
    )
    write_text(path, page)


def _asset(name: str) -> str:
    return (files(__name__) / name).read_text(encoding="utf-8")
