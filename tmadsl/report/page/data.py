"""Everything that the page shows, worked out here so that its scripts only draw."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

from tmadsl.ir import Flight, Node, PeriodPlan, Plan, ScheduledFlight, Spec, Window
from tmadsl.ir.text import clock, counted, duration, printable
from tmadsl.report import palette
from tmadsl.report.basemap import Basemap
from tmadsl.report.complete import timing_of
from tmadsl.report.gaps import Gap, carried_over, closest_gaps
from tmadsl.report.schedule import in_table_order, schedule_table
from tmadsl.report.summary import KeyFigure, key_figures, period_name
from tmadsl.report.tree import Routes, distances_to_go, merge_points, preceding_routes

Json = dict[str, Any]

MAP_CHARACTERS = 54  # about the longer side of the map on a laptop


def page_data(spec: Spec, plan: Plan) -> Json:
    basemap, declared = Basemap.around(spec.airspace, plan), {flight.id: flight for flight in spec.flights}
    return {
        "about": " · ".join(_about(spec, plan)),
        "colours": {"ink": palette.INK, "muted": palette.MUTED, "obstacle": palette.OBSTACLE},
        "map": _map(basemap),
        "periods": [
            _PeriodData(spec, plan, index, basemap, declared).json(before)
            for index, before in enumerate(preceding_routes(plan))
        ],
    }


def _about(spec: Spec, plan: Plan) -> Iterator[str]:
    airspace = spec.airspace
    if plan.date:
        yield plan.date.isoformat()
    yield counted(sum(len(period.flights) for period in plan.periods), "flight")
    if len(spec.periods) > len(plan.periods):
        yield f"{counted(len(spec.periods) - len(plan.periods), 'later period')} not planned"
    yield f"{airspace.columns} × {airspace.rows} grid at {airspace.spacing_nm:.4g} NM"
    if plan.method:
        yield printable(f"by {plan.method}" + (f" on {plan.solver}" if plan.solver else ""))


def _map(basemap: Basemap) -> Json:
    airspace = basemap.airspace
    columns = [((x, 0), (x, airspace.rows - 1)) for x in range(airspace.columns)]
    rows = [((0, y), (airspace.columns - 1, y)) for y in range(airspace.rows)]
    return {
        "ranges": basemap.ranges,
        "unitNm": basemap.unit_nm,
        "gridLines": [basemap.points(line) for line in columns + rows],
        "obstacles": [{"name": printable(o.name), "rings": basemap.outlines(o)} for o in airspace.obstacles],
        "runway": _mark(basemap, airspace.runway.name, airspace.runway.node),
        "entries": [
            _mark(basemap, e.name, e.node) | {"colour": basemap.colour(e.name)} for e in airspace.entries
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
    declared: Mapping[str, Flight]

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
        """The nodes that have names, from the runway outwards."""
        merges = {node: name for name, node in reversed(merge_points(self.period.routes).items())}
        entries = {route[0]: printable(entry) for entry, route in self.period.routes.items()}
        return {self.spec.airspace.runway.node: "the runway"} | merges | entries

    @cached_property
    def to_go(self) -> dict[Node, float]:
        routes, spacing = self.period.routes.values(), self.spec.airspace.spacing_nm
        return {n: round(nm, 3) for r in routes for n, nm in zip(r, distances_to_go(r, spacing), strict=True)}

    def json(self, before: Routes) -> Json:
        period, basemap = self.period, self.basemap
        own_gaps = closest_gaps(self.flights, len(period.flights), self.spec.separation)
        tightest = min(own_gaps, key=self._tightness, default=None)
        return {
            "name": period_name(self.plan, self.index),
            "status": period.status,
            "figures": key_figures(period) + ([self._tightest_figure(tightest)] if tightest else []),
            "sliderStep": math.gcd(30, *(time for flight in self.flights for time in flight.times)),
            "strokes": [asdict(stroke) for stroke in basemap.strokes(period.routes)],
            "before": [stroke.points for stroke in basemap.strokes(before)],
            "merges": [
                _mark(basemap, name, node) | {"toGo": self.to_go[node]}
                for name, node in merge_points(period.routes).items()
            ],
            "labels": [asdict(label) for label in basemap.labels(period.routes, before, MAP_CHARACTERS)],
            "flights": [self._flight(f, i >= len(period.flights)) for i, f in enumerate(self.flights)],
            "places": [self._place(node, name) for node, name in self.places.items() if node in self.to_go],
            "tightest": tightest and self._gap(tightest),
            "table": asdict(schedule_table(period)),
        }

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
            "carried": carried,
            "colour": palette.CARRIED if carried else self.basemap.colour(flight.entry),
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


def _durations(gap: Gap) -> tuple[str, str]:
    """The gap and the separation that it needs, in one unit."""
    if gap.actual % 60 or gap.required % 60:
        return f"{gap.actual} s", f"{round(gap.required, 1):g} s"
    return duration(gap.actual), duration(gap.required)
