"""What the page shows of one period or scenario."""

import math
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from functools import cached_property

from tmadsl.ir import (
    Flight,
    Node,
    PeriodPlan,
    Plan,
    Route,
    Runway,
    ScheduledFlight,
    Spec,
    Window,
)
from tmadsl.ir.text import clock, duration, printable
from tmadsl.report.basemap import Basemap
from tmadsl.report.complete import timing_of
from tmadsl.report.gaps import Gap, carried_over, closest_gaps
from tmadsl.report.labels import shortened
from tmadsl.report.movements import Movement, movement_tables, movements
from tmadsl.report.page.airspace import Json, mark
from tmadsl.report.page.flights import departure_data, flight_data
from tmadsl.report.periods import declared_period, period_name
from tmadsl.report.remarks import apart, period_notes, warnings
from tmadsl.report.routes import named_routes, route_nm, route_table
from tmadsl.report.schedule import in_table_order, schedule_table
from tmadsl.report.side_view import SideView, side_views
from tmadsl.report.summary import KeyFigure, key_figures, landing_figures
from tmadsl.report.tree import Routes, distances_to_go, merge_points


@dataclass(frozen=True)
class PeriodData:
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
    def routes(self) -> dict[Route, str]:
        return {route: name for name, route in named_routes(self.period).items()}

    @cached_property
    def places(self) -> dict[Node, str]:
        """The nodes at which flights queue, from the runways outwards."""
        airspace = self.spec.airspace
        joins = merge_points(named_routes(self.period), airspace)
        merges = {node: printable(name) for name, node in reversed(joins.items())}
        entries = {entry.node: printable(entry.name) for entry in airspace.entries}
        runways = {runway.node: f"runway {printable(runway.name)}" for runway in airspace.runways}
        passed = {node for route in self.routes for node in route}
        return {node: name for node, name in (runways | merges | entries).items() if node in passed}

    @cached_property
    def to_go(self) -> dict[Node, float]:
        """On the tree. Without one, that depends on the flight."""
        routes, spacing = self.period.routes.values(), self.spec.airspace.spacing_nm
        return {n: round(nm, 3) for r in routes for n, nm in zip(r, distances_to_go(r, spacing), strict=True)}

    def json(self, before: Routes) -> Json:
        period, airspace = self.period, self.spec.airspace
        own_gaps = closest_gaps(self.flights, len(period.flights), self.spec.separation)
        tightest = min(own_gaps, key=self._tightness, default=None)
        figures = [figure for figure in key_figures(period, airspace) if figure.label != "Landings"]
        times = [time for flight in self.flights for time in (*flight.times, flight.held_s)]
        carried = self.flights[len(period.flights) :]
        return self._map(before) | {
            "name": period_name(self.plan, self.index),
            "status": period.status,
            "hasPlan": period.has_plan,
            "figures": figures + ([self._tightest_figure(tightest)] if tightest else []),
            "warnings": warnings(airspace, self.plan, self.index),
            "notes": period_notes(period),
            "landings": list(landing_figures(period, airspace.runways)),
            "lanes": [self._lane(runway) for runway in airspace.runways],
            "sliderStep": math.gcd(30, *times, *(departure.time for departure in period.departures)),
            "flights": [self._flight(f, i >= len(period.flights)) for i, f in enumerate(self.flights)],
            "places": [self._place(node, name) for node, name in self.places.items()],
            "tightest": tightest and self._gap(tightest),
            "sideViews": [self._side_view(view) for view in side_views(airspace, [period])],
            "table": asdict(schedule_table(period, airspace, carried)),
            "movements": list(self._movements()),
            "routes": asdict(route_table(period, airspace)) if airspace.is_network and self.routes else None,
        }

    def _map(self, before: Routes) -> Json:
        basemap, airspace, routes = self.basemap, self.spec.airspace, named_routes(self.period)
        passed = {node for route in self.routes for node in route} if airspace.is_network else set()
        return {
            "strokes": [asdict(stroke) for stroke in basemap.strokes(routes)],
            "before": [stroke.points for stroke in basemap.strokes(before)],
            "merges": [mark(basemap, name, n) | {"toGo": self.to_go[n]} for name, n in self.merges.items()],
            "waypoints": [mark(basemap, fix.name, fix.node) for fix in airspace.fixes if fix.node in passed],
            "labels": [asdict(label) for label in basemap.names(routes, with_unused=False)],
            "closest": self._closest(),
        }

    def _side_view(self, view: SideView) -> Json:
        names = self.spec.airspace.node_names
        slopes = [
            {
                "route": self.routes[slope.route],
                "entry": shortened(names[slope.route[0]]),
                "points": slope.points,
                "colour": self.basemap.route_colour(slope.route),
                "text": f"{printable(self.routes[slope.route])}: {slope.points[0][0]:.1f} NM, "
                f"down from {slope.points[1][1]:,.0f} ft at {slope.points[1][0]:.1f} NM to go",
            }
            for slope in view.slopes
        ]
        name = shortened(", ".join(self.routes[slope.route] for slope in view.slopes), 60)
        return {"name": name, "slopes": slopes, "blocks": list(map(asdict, view.blocks)), "top": view.top_ft}

    def _movements(self) -> Iterator[Json]:
        period, airspace = self.period, self.spec.airspace
        indices: dict[Movement, int] = {flight: index for index, flight in enumerate(self.flights)}
        tables, slots = movement_tables(period, airspace).items(), movements(period, airspace).values()
        for (heading, table), own in zip(tables, slots, strict=True):
            flights = [indices.get(slot.movement) for slot in own]
            yield {"heading": heading, "table": asdict(table), "flights": flights}

    def _closest(self) -> Json | None:
        if not (pair := self.period.closest):
            return None
        airborne = [f for f in self.flights if f.times[0] <= pair.time <= f.times[-1]]
        places = [_position(f, pair.time) for f in airborne if f.id in pair.flights]
        text = f"{' and '.join(shortened(name, 16) for name in pair.flights)}: {apart(pair.nm)}"
        return {"time": pair.time, "points": self.basemap.points(places), "text": text}

    def _lane(self, runway: Runway) -> Json:
        landing = [index for index, flight in enumerate(self.flights) if flight.route[-1] == runway.node]
        leaving = [departure_data(each) for each in self.period.departures if each.runway == runway.name]
        return self._place(runway.node, printable(runway.name)) | {"flights": landing, "departures": leaving}

    def _tightness(self, gap: Gap) -> tuple[float, int, float, int]:
        return gap.margin, gap.actual, self._leader_to_go(gap), gap.time

    def _leader_to_go(self, gap: Gap) -> float:
        route = self.flights[gap.leader].route
        return round(route_nm(route[route.index(gap.node) :], self.spec.airspace), 3)

    def _tightest_figure(self, gap: Gap) -> KeyFigure:
        actual, required = _durations(gap)
        return KeyFigure("Tightest separation", actual, f"{self._pair(gap)}; needs {required}")

    def _pair(self, gap: Gap) -> str:
        leader, follower = (printable(self.flights[index].id) for index in (gap.leader, gap.follower))
        place = self.places.get(gap.node) or printable(self.spec.airspace.label(gap.node))
        return f"{follower} behind {leader} at {place}"

    def _place(self, node: Node, name: str) -> Json:
        return {"name": name, "gaps": [self._gap(gap) for gap in self.gaps if gap.node == node]}

    def _gap(self, gap: Gap) -> Json:
        actual, required = _durations(gap)
        text = f"{self._pair(gap)}, {clock(gap.time + gap.actual)}: {actual}, needs {required}"
        return asdict(gap) | {"toGo": self._leader_to_go(gap), "text": text}

    def _flight(self, flight: ScheduledFlight, carried: bool) -> Json:
        data = flight_data(flight, self.basemap, self.routes.get(flight.route), carried)
        return data | {"window": None if carried else self._window(flight)}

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
