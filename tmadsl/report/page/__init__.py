"""The HTML report: one file that holds its data and its code, and asks the network for nothing."""

import json
from html import escape
from importlib.resources import files
from pathlib import Path
from string import Template

from tmadsl import verifier
from tmadsl.files.atomic import write_text
from tmadsl.ir import Plan, Spec
from tmadsl.ir.text import printable
from tmadsl.report.page.data import page_data

_SCRIPTS = (
    *("common", "plot", "pointing", "tools", "axes", "labels"),
    *("map", "traffic", "distances", "shifts", "landings", "side", "tables", "panels", "main"),
)


def write(spec: Spec, plan: Plan, path: Path) -> None:
    if not any(period.closest or period.least_margin_s is not None for period in plan.periods):
        plan = verifier.measured(spec, plan)  # a plan file need not state these
    title = printable(Path(spec.file).stem or "Arrivals")
    data = page_data(spec, plan) | {"title": title}
    page = Template(_asset("page.html")).substitute(
        title=escape(title),
        style=_asset("page.css"),
        # With no "<" in it, no name can end the element that holds the data.
        data=json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
        script="\n".join(_asset(f"{name}.js") for name in _SCRIPTS),
    )
    write_text(path, page)


def _asset(name: str) -> str:
    return (files(__name__) / name).read_text(encoding="utf-8")
