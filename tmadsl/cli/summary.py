"""What `check` says of a spec that has no errors."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import islice, pairwise
from typing import NamedTuple

from tmadsl.airspace.plane import length_nm
from tmadsl.airspace.routes import RouteSpace, route_space
from tmadsl.cli.airspace_summary import fix_lines, misfits, place_facts, places_json, rule_lines, rule_texts
from tmadsl.cli.fleet_summary import fleet_json, fleet_lines
from tmadsl.ir import Departure, Diagnostic, Entry, Flight, Options, Period, Spec
from tmadsl.ir.text import clock, counted, duration
from tmadsl.ir.units import slope_ft_per_nm
from tmadsl.report.plain_table import aligned
from tmadsl.rules import rules_of

_LISTED_PERIODS = 48
_LARGE_GRID_NODES = 2_500
_COUNTLESS = 10**12
_MOST_COUNTED = 10_000  # of an entry on a network, where routes are counted one by one


class _Routes(NamedTuple):
    max_edges: int
    counts: dict[str, int]
    exact: bool
    fewest_edges: dict[str, int | None]
    on_network: bool  # counts that are not exact are then lower bounds

    def spelled(self, count: int) -> str:
        if self.on_network:
            return f"{count:,}" if self.exact or count < _MOST_COUNTED else f"at least {count:,}"
        if count >= _COUNTLESS:
            return f"at most 10^{len(str(count - 1))}"
        return f"{count:,}" if self.exact or not count else f"at most {count:,}"

    def allow(self, entry: str) -> bool:
        return self.counts[entry] > 0 and 0 < (self.fewest_edges[entry] or 0) <= self.max_edges

    @property
    def total(self) -> str:
        return self.spelled(sum(self.counts.values()))

    def to_json(self) -> dict[str, object]:
        return {"routes": self.counts, "routes_exact": self.exact, "max_edges": self.max_edges}


class Summary:
    """Routes are those of the first period, where periods differ."""

    def __init__(self, spec: Spec) -> None:
        self._spec, self._airspace = spec, spec.airspace
        routes_under = cache(self._routes_under)
        self._periods = [(period, routes_under(period.options)) for period in spec.periods]
        self._routes = self._periods[0][1]
        self._flights = Counter(flight.entry for flight in spec.flights)

    def _routes_under(self, options: Options) -> _Routes:
        space = route_space(self._airspace, options)
        fewest = {entry.name: space.fewest_edges(entry.name) for entry in self._airspace.entries}
        if not self._airspace.is_network:
            return _Routes(space.max_edges, *_counts(space), fewest, on_network=False)
        routes = space.choices if options.per_flight else space.routes  # the first refuses too many
        counts = {e: sum(1 for _ in islice(routes(e), _MOST_COUNTED)) if fewest[e] else 0 for e in fewest}
        return _Routes(space.max_edges, counts, max(counts.values()) < _MOST_COUNTED, fewest, on_network=True)

    def to_json(self) -> dict[str, object]:
        return {
            "status": "ok",
            **self._routes.to_json(),
            "flights": len(self._spec.flights),
            "departures": len(self._spec.departures),
            **places_json(self._airspace),
            "entries": {
                entry.name: {
                    "node": entry.node,
                    "flights": self._flights[entry.name],
                    "snap_nm": entry.snap_nm,
                    "altitude_ft": entry.altitude_ft,
                }
                for entry in self._airspace.entries
            },
            "time_step": self._spec.periods[0].options.time_step,
            "rules": rule_texts(self._spec),
            "periods": [{**_period_json(period), **routes.to_json()} for period, routes in self._periods],
            "fleets": fleet_json(self._spec),
            "notes": [str(note) for note in (*self._spec.notes, *misfits(self._airspace), *self.dead_ends())],
        }

    def lines(self) -> list[str]:
        facts = aligned(list(self._facts()), left=(0, 1))
        tables = [*self._entry_lines(), *fix_lines(self._airspace), *self._period_lines()]
        return [*facts, "", *tables, *rule_lines(self._spec), *fleet_lines(self._spec)]

    def _facts(self) -> Iterator[tuple[str, str]]:
        yield from place_facts(self._airspace)
        yield "Flights", self._traffic(self._spec.flights)
        if self._spec.departures:
            yield "Departures", self._traffic(self._spec.departures)
        options, noun = self._spec.periods[0].options, "leg" if self._airspace.is_network else "edge"
        limited = options.max_edges or not self._airspace.is_network
        yield (
            "Routes",
            self._routes.total + (f", of up to {counted(self._routes.max_edges, noun)}" if limited else ""),
        )
        if choices := list(_choices(self._spec.periods[0])):
            yield "Choices", "; ".join(choices)
        if options.minimize == "fuel":
            yield "Minimize", "fuel"

    def _traffic(self, flights: Sequence[Flight | Departure]) -> str:
        if not flights:
            return "0"
        wakes = ", ".join(f"{count:,} {wake}" for wake, count in Counter(f.wake for f in flights).items())
        times = [flight.time for flight in flights]
        day = f" from {self._spec.date}" if self._spec.date and not self._spec.has_scenarios else ""
        return f"{len(flights):,} ({wakes}), {clock(min(times))} to {clock(max(times))}{day}"

    def _entry_lines(self) -> list[str]:
        rows = [dict(self._entry_cells(entry)) for entry in self._airspace.entries]
        table = [tuple(rows[0]), *(tuple(row.values()) for row in rows)]
        return aligned(table, left=(0,) if self._airspace.is_network else (0, 1))

    def _entry_cells(self, entry: Entry) -> Iterator[tuple[str, str]]:
        airspace, routes = self._airspace, self._routes
        yield "Entry", entry.name
        if not airspace.is_network:
            yield "Node", str(entry.node)
        yield "Flights", f"{self._flights[entry.name]:,}"
        if airspace.is_network:
            route = route_space(airspace, self._spec.periods[0].options).shortest_route(entry.name)
            yield "Shortest", f"{length_nm(pairwise(route), 1):.1f} NM" if route else "-"
        else:
            yield "Fewest edges", str(routes.fewest_edges[entry.name] or "-")
        yield "Routes", routes.spelled(routes.counts[entry.name])
        if airspace.frame and not airspace.is_network:
            yield "Snapped by", f"{entry.snap_nm:.1f} NM"
        if any(each.altitude_ft is not None for each in airspace.entries):
            yield "Altitude", "-" if entry.altitude_ft is None else f"{entry.altitude_ft:,.0f} ft"

    def _period_lines(self) -> list[str]:
        shown, noun = self._periods[:_LISTED_PERIODS], "scenario" if self._spec.has_scenarios else "period"
        rows = [
            (p.scenario, f"{len(p.flights):,}", f"{p.weight:.1%}")
            if p.scenario
            else (f"{clock(p.start or 0)} to {clock(p.end or 0)}", f"{len(p.flights):,}", routes.total)
            for p, routes in shown
            if p.scenario or p.start is not None
        ]
        header = (noun.title(), "Flights", "Weight" if self._spec.has_scenarios else "Routes")
        more = [f"and {counted(left, f'more {noun}')}"] if (left := len(self._periods) - len(shown)) else []
        return ["", *aligned([header, *rows]), *more] if rows else []

    def dead_ends(self) -> list[Diagnostic]:
        """A note on each entry that has no route in some period."""
        notes = (
            self._dead_end(entry, period.options, routes)
            for period, routes in self._periods
            for entry in self._airspace.entries
            if not routes.allow(entry.name)
            if not period.options.per_flight or any(flight.entry == entry.name for flight in period.flights)
        )
        return list(dict.fromkeys(notes))

    def _dead_end(self, entry: Entry, options: Options, routes: _Routes) -> Diagnostic:
        shortest = routes.fewest_edges[entry.name]
        rules = "rules, " if any(r.name != "descent" for r in rules_of(self._airspace, options)) else ""
        others = "" if self._airspace.is_network else ", other entries, the runway's heading"
        hint = f"{rules}obstacles{others} or min_turn_angle close every way"
        if shortest:
            hint = f"its shortest has {shortest} edges, and max_edges is {routes.max_edges}"
        elif options.descent and entry.altitude_ft is not None:
            height_ft = entry.altitude_ft - max(runway.elevation_ft for runway in self._airspace.runways)
            nm = height_ft / slope_ft_per_nm(options.descent)
            hint = f"it needs {nm:.1f} NM to descend from {entry.altitude_ft:,.0f} ft; or else {hint}"
        message = f'entry "{entry.name}" has no route to the runway, so no plan exists'
        return Diagnostic(message, entry.location, hint, severity="note")


def _choices(period: Period) -> Iterator[str]:
    """What a flight may choose, beyond its time."""
    if period.options.per_flight:
        yield "each flight's own route"
    if count := sum(bool(flight.other_profiles) for flight in period.flights):
        yield f"a profile for {counted(count, 'flight')}"
    if hold := period.options.hold:
        yield f"holding for {duration(hold.shortest)} to {duration(hold.longest)}"


def _counts(space: RouteSpace) -> tuple[dict[str, int], bool]:
    """On a large grid a rough bound is quick, and a closer one is of no use where that is huge."""
    if len(space.graph.nodes) > _LARGE_GRID_NODES:
        from tmadsl.airspace.walk_count import count_plain_walks

        entries = space.graph.airspace.entries
        bounds = {
            entry.name: count_plain_walks(space.graph, entry.node, space.max_edges) for entry in entries
        }
        if sum(bounds.values()) >= _COUNTLESS:
            return bounds, False
    return space.counts


def _period_json(period: Period) -> dict[str, object]:
    scenario = {"scenario": period.scenario, "weight": period.weight} if period.scenario else {}
    departures = {"departures": len(period.departures)} if period.departures else {}
    return {
        "start": period.start,
        "end": period.end,
        **scenario,
        "flights": len(period.flights),
        **departures,
    }
