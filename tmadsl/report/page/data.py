"""Everything that the page shows, worked out here so that its scripts only draw."""

from collections.abc import Iterator
from dataclasses import asdict

from tmadsl.ir import Plan, Spec
from tmadsl.ir.text import counted, printable
from tmadsl.report import palette
from tmadsl.report.basemap import Basemap
from tmadsl.report.page.airspace import Json, map_data
from tmadsl.report.page.period import PeriodData
from tmadsl.report.periods import has_scenarios, noun
from tmadsl.report.remarks import warnings
from tmadsl.report.scenarios import COMPARISON_KEY, comparison, shared_figures
from tmadsl.report.tree import preceding_routes


def page_data(spec: Spec, plan: Plan) -> Json:
    basemap, named = (
        Basemap.around(spec.airspace, plan),
        ("INK", "MUTED", "LEG", "OBSTACLE", "AREA", "AREA_EDGE", "ALERT"),
    )
    return {
        "about": " · ".join(_about(spec, plan)),
        "colours": {name: getattr(palette, name) for name in named},
        "map": map_data(basemap),
        "noun": noun(plan),
        "scenarios": _scenarios(spec, plan) if has_scenarios(plan) else None,
        "periods": [
            PeriodData(spec, plan, index, basemap).json(before)
            for index, before in enumerate(preceding_routes(plan))
        ],
    }


def _scenarios(spec: Spec, plan: Plan) -> Json:
    return {
        "heading": "One tree for all scenarios" if plan.periods[0].routes else "Scenarios",
        "summary": " · ".join(f"{label} {value}" for label, value, _ in shared_figures(plan)),
        "table": asdict(comparison(plan)),
        "key": " ".join(COMPARISON_KEY),
        "warnings": warnings(spec.airspace, plan),
    }


def _about(spec: Spec, plan: Plan) -> Iterator[str]:
    airspace = spec.airspace
    if plan.date:
        yield plan.date.isoformat()
    flights = counted(sum(len(period.flights) for period in plan.periods), "flight")
    yield flights + (f" in {counted(len(plan.periods), 'scenario')}" if has_scenarios(plan) else "")
    if len(spec.periods) > len(plan.periods):
        yield f"{counted(len(spec.periods) - len(plan.periods), 'later period')} not planned"
    if airspace.is_network:
        yield f"{counted(len(airspace.fixes), 'fix', 'fixes')} and {counted(len(airspace.legs), 'leg')}"
    else:
        yield f"{airspace.columns} × {airspace.rows} grid at {airspace.spacing_nm:.4g} NM"
    if plan.method:
        yield printable(f"by {plan.method}" + (f" on {plan.solver}" if plan.solver else ""))
