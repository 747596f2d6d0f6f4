"""What `check` says of a spec that has no errors."""

from collections import Counter
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from tmadsl.airspace.routes import RouteSpace, route_space
from tmadsl.cli.airspace_summary import misfits, place_facts, places_json, rule_lines, rule_texts
from tmadsl.cli.fleet_summary import fleet_json, fleet_lines
from tmadsl.cli.tables import aligned
from tmadsl.ir import Diagnostic, Entry, Options, Period, Spec
from tmadsl.ir.text import clock, counted
from tmadsl.rules import rules_of

_LISTED_PERIODS = 48
_LARGE_GRID_NODES = 2_500
_COUNTLESS = 10**12


class _Routes(NamedTuple):
    max_edges: int
    counts: dict[str, int]
    exact: bool
    fewest_edges: dict[str, int | None]

    def spelled(self, count: int) -> str:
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
        return _Routes(space.max_edges, *_counts(space), fewest)

    def to_json(self) -> dict[str, object]:
        return {
            "status": "ok",
            **self._routes.to_json(),
            "flights": len(self._spec.flights),
            **places_json(self._airspace),
            "entries": {
                entry.name: {
                    "node": entry.node,
                    "flights": self._flights[entry.name],
                    "snap_nm": entry.snap_nm,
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
        tables = [*self._entry_lines(), *self._period_lines()]
        return [*facts, "", *tables, *rule_lines(self._spec), *fleet_lines(self._spec)]

    def _facts(self) -> Iterator[tuple[str, str]]:
        yield from place_facts(self._airspace)
        yield "Flights", self._traffic()
        yield "Routes", f"{self._routes.total}, of up to {counted(self._routes.max_edges, 'edge')}"

    def _traffic(self) -> str:
        flights = self._spec.flights
        if not flights:
            return "0"
        wakes = ", ".join(f"{count:,} {wake}" for wake, count in Counter(f.wake for f in flights).items())
        times = [flight.time for flight in flights]
        day = f" from {self._spec.date}" if self._spec.date and not self._spec.has_scenarios else ""
        return f"{len(flights):,} ({wakes}), {clock(min(times))} to {clock(max(times))}{day}"

    def _entry_lines(self) -> list[str]:
        columns = 6 if self._airspace.frame else 5
        rows = [("Entry", "Node", "Flights", "Fewest edges", "Routes", "Snapped by")] + [
            (
                entry.name,
                str(entry.node),
                f"{self._flights[entry.name]:,}",
                str(self._routes.fewest_edges[entry.name] or "-"),
                self._routes.spelled(self._routes.counts[entry.name]),
                f"{entry.snap_nm:.1f} NM",
            )
            for entry in self._airspace.entries
        ]
        return aligned([row[:columns] for row in rows], left=(0, 1))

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
        )
        return list(dict.fromkeys(notes))

    def _dead_end(self, entry: Entry, options: Options, routes: _Routes) -> Diagnostic:
        shortest = routes.fewest_edges[entry.name]
        rules = "rules, " if rules_of(self._airspace, options) else ""
        hint = (
            f"its shortest has {shortest} edges, and max_edges is {routes.max_edges}"
            if shortest
            else f"{rules}obstacles, other entries, the runway's heading or min_turn_angle close every way"
        )
        message = f'entry "{entry.name}" has no route to the runway, so no plan exists'
        return Diagnostic(message, entry.location, hint, severity="note")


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
    return {"start": period.start, "end": period.end, **scenario, "flights": len(period.flights)}
