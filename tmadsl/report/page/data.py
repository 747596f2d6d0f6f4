"""Everything that the page shows, worked out here so that its scripts only draw."""

import math
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

from tmadsl.ir import Flight, Node, PeriodPlan, Plan, Runway, ScheduledFlight, Spec, Window
from tmadsl.ir.text import clock, counted, duration, printable
from tmadsl.report import palette
from tmadsl.report.basemap import Basemap
from tmadsl.report.complete import timing_of
from tmadsl.report.gaps import Gap, carried_over, closest_gaps
from tmadsl.report.periods import declared_period, has_scenarios, noun, period_name
from tmadsl.report.remarks import warnings
from tmadsl.report.scenarios import COMPARISON_KEY, comparison, shared_figures
from tmadsl.report.schedule import in_table_order, schedule_table
from tmadsl.report.summary import KeyFigure, key_figures, landing_figures
from tmadsl.report.tree import Routes, distances_to_go, merge_points, preceding_routes

Json = dict[str, Any]

MAP_CHARACTERS = 54  # about the longer side of the map on a laptop


def page_data(spec: Spec, plan: Plan) -> Json:
    basemap, named = (
        Basemap.around(spec.airspace, plan),
        ("INK", "MUTED", "OBSTACLE", "AREA", "AREA_EDGE", "ALERT"),
    )
    return {
        "about": " · ".join(_about(spec, plan)),
        "colours": {name: getattr(palette, name) for name in named},
        "map": _map(basemap),
        "noun": noun(plan),
        "scenarios": _scenarios(spec, plan) if has_scenarios(plan) else None,
        "periods": [
            _PeriodData(spec, plan, index, basemap).json(before)
            for index, before in enumerate(preceding_routes(plan))
        ],
    }


def _scenarios(spec: Spec, plan: Plan) -> Json:
    return {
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
    yield f"{airspace.columns} × {airspace.rows} grid at {airspace.spacing_nm:.4g} NM"
    if plan.method:
        yield printable(f"by {plan.method}" + (f" on {plan.solver}" if plan.solver else ""))


def _map(basemap: Basemap) -> Json:
    airspace = basemap.airspace
    return {
        "ranges": basemap.ranges,
        "unitNm": basemap.unit_nm,
        "gridLines": basemap.grid_lines,
        "lineKey": basemap.line_key,
        "byRunway": basemap.by_runway,
        "obstacles": [{"name": printable(o.name), "rings": basemap.outlines(o)} for o in airspace.obstacles],
        "areas": [{"name": printable(a.name), "rings": basemap.outlines(a)} for a in airspace.areas],
        "fixes": [_mark(basemap, fix.name, fix.node) for fix in airspace.fixes],
        "runways": [
            _mark(basemap, r.name, r.node)
            | {"colour": basemap.runway_colour(r.node), "strip": basemap.strip(r)}
            for r in airspace.runways
        ],
        "entries": [
            _mark(basemap, e.name, e.node) | {"colour": basemap.entry_mark_colour(e.name)}
            for e in airspace.entries
        ],
    }


def _mark(basemap: Basemap, name: str, node: Node) -> Json:
    return {"name": printable(name), "node": node, "point": basemap.point(node)}


@dataclass(frozen=True)
class _PeriodData:
    spec: Spec
    plan: Plan
    index: int
    basemap: Basemap

    @cached_property
    def declared(self) -> dict[str, Flight]:
        return {flight.id: flight for flight in declared_period(self.spec, self.index).flights}

    @cached_property
    def merges(self) -> dict[str, Node]:
        return merge_points(self.period.routes, self.spec.airspace)

    @property
    def period(self) -> PeriodPlan:
        return self.plan.periods[self.index]

    @cached_property
    def flights(self) -> list[ScheduledFlight]:
        """In the order of the table's rows, and then those carried over."""
        return in_table_order(self.period) + carried_over(self.plan, self.index, self.spec.separation)

    @cached_property
    def gaps(self) -> list[Gap]:
        return list(closest_gaps(self.flights, len(self.flights), self.spec.separation))

    @cached_property
    def places(self) -> dict[Node, str]:
        """The nodes that have names, from the runways outwards."""
        merges = {node: name for name, node in reversed(self.merges.items())}
        entries = {route[0]: printable(entry) for entry, route in self.period.routes.items()}
        runways = {runway.node: f"runway {printable(runway.name)}" for runway in self.spec.airspace.runways}
        return runways | merges | entries

    @cached_property
    def to_go(self) -> dict[Node, float]:
        routes, spacing = self.period.routes.values(), self.spec.airspace.spacing_nm
        return {n: round(nm, 3) for r in routes for n, nm in zip(r, distances_to_go(r, spacing), strict=True)}

    def json(self, before: Routes) -> Json:
        period, basemap, airspace = self.period, self.basemap, self.spec.airspace
        own_gaps = closest_gaps(self.flights, len(period.flights), self.spec.separation)
        tightest = min(own_gaps, key=self._tightness, default=None)
        return {
            "name": period_name(self.plan, self.index),
            "status": period.status,
            "figures": [
                *key_figures(period),
                *([self._tightest_figure(tightest)] if tightest else []),
            ],
            "warnings": warnings(airspace, self.plan, self.index),
            "notes": list(map(printable, period.notes)),
            "closest": self._closest(),
            "landings": list(landing_figures(period, airspace.runways)),
            "lanes": [self._lane(runway) for runway in airspace.runways],
            "sliderStep": math.gcd(30, *(time for flight in self.flights for time in flight.times)),
            "strokes": [asdict(stroke) for stroke in basemap.strokes(period.routes)],
            "before": [stroke.points for stroke in basemap.strokes(before)],
            "merges": [
                _mark(basemap, name, node) | {"toGo": self.to_go[node]} for name, node in self.merges.items()
            ],
            "labels": [asdict(label) for label in basemap.labels(period.routes, before, MAP_CHARACTERS)],
            "flights": [self._flight(f, i >= len(period.flights)) for i, f in enumerate(self.flights)],
            "places": [self._place(node, name) for node, name in self.places.items() if node in self.to_go],
            "tightest": tightest and self._gap(tightest),
            "table": asdict(schedule_table(period, airspace, self.declared)),
        }

    def _closest(self) -> Json | None:
        if not (pair := self.period.closest):
            return None
        airborne = [f for f in self.flights if f.times[0] <= pair.time <= f.times[-1]]
        places = [_position(f, pair.time) for f in airborne if f.id in pair.flights]
        return {"time": pair.time, "points": self.basemap.points(places)}

    def _lane(self, runway: Runway) -> Json:
        landing = [index for index, flight in enumerate(self.flights) if flight.route[-1] == runway.node]
        return self._place(runway.node, printable(runway.name)) | {"flights": landing}

    def _tightness(self, gap: Gap) -> tuple[float, int, float, int]:
        return gap.margin, gap.actual, self.to_go.get(gap.node, math.inf), gap.time

    def _tightest_figure(self, gap: Gap) -> KeyFigure:
        actual, required = _durations(gap)
        return KeyFigure("Tightest separation", actual, f"{self._pair(gap)}; needs {required}")

    def _pair(self, gap: Gap) -> str:
        leader, follower = (printable(self.flights[index].id) for index in (gap.leader, gap.follower))
        return f"{follower} behind {leader} at {self.places.get(gap.node, gap.node)}"

    def _place(self, node: Node, name: str) -> Json:
        return {"name": name, "gaps": [self._gap(gap) for gap in self.gaps if gap.node == node]}

    def _gap(self, gap: Gap) -> Json:
        actual, required = _durations(gap)
        text = f"{self._pair(gap)}, {clock(gap.time + gap.actual)}: {actual}, needs {required}"
        return asdict(gap) | {"toGo": self.to_go.get(gap.node), "text": text}

    def _flight(self, flight: ScheduledFlight, carried: bool) -> Json:
        return {
            "id": printable(flight.id),
            "entry": printable(flight.entry),
            "wake": printable(flight.wake),
            "runway": printable(flight.runway or ""),
            "carried": carried,
            "colour": palette.CARRIED if carried else self.basemap.route_colour(flight.route),
            "points": self.basemap.points(flight.route),
            "toGo": [round(nm, 3) for nm in distances_to_go(flight.route, self.spec.airspace.spacing_nm)],
            "times": flight.times,
            "planned": flight.planned,
            "window": None if carried else self._window(flight),
        }

    def _window(self, flight: ScheduledFlight) -> tuple[int, int] | None:
        options = self.period.options
        if flight.id not in self.declared or not options or not isinstance(options.window, Window):
            return None
        steps = timing_of(self.spec, options).window(self.declared[flight.id])
        return (steps[0] * options.time_step, steps[-1] * options.time_step) if steps else None


def _position(flight: ScheduledFlight, time: float) -> tuple[float, float]:
    after = min(bisect_right(flight.times, time), len(flight.times) - 1)
    (x1, y1), (x2, y2) = flight.route[after - 1 : after + 1]
    share = (time - flight.times[after - 1]) / (flight.times[after] - flight.times[after - 1])
    return x1 + share * (x2 - x1), y1 + share * (y2 - y1)


def _durations(gap: Gap) -> tuple[str, str]:
    """The gap and the separation that it needs, in one unit."""
    if gap.actual % 60 or gap.required % 60:
        return f"{gap.actual} s", f"{round(gap.required, 1):g} s"
    return duration(gap.actual), duration(gap.required)
