"""What `check` says of a spec that has no errors."""

from collections import Counter
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from tmadsl.cli.tables import aligned
from tmadsl.geometry.grid import grid_of
from tmadsl.geometry.routes import count_routes, fewest_edges, max_edges_of
from tmadsl.ir import Diagnostic, Entry, Period, Spec
from tmadsl.ir.text import clock, counted

_LISTED_PERIODS = 48
_count_routes = cache(count_routes)


class _Routes(NamedTuple):
    max_edges: int
    counts: dict[str, int]
    exact: bool

    def spelled(self, count: int) -> str:
        return f"{count:,}" if self.exact or not count else f"at most {count:,}"

    @property
    def total(self) -> str:
        return self.spelled(sum(self.counts.values()))

    def to_json(self) -> dict[str, object]:
        return {"routes": self.counts, "routes_exact": self.exact, "max_edges": self.max_edges}


class Summary:
    """Routes are those of the first period, where periods differ."""

    def __init__(self, spec: Spec) -> None:
        self._spec, self._airspace = spec, spec.airspace
        self._periods = [(period, self._routes_in(period)) for period in spec.periods]
        self._routes = self._periods[0][1]
        self._flights = Counter(flight.entry for flight in spec.flights)

    def _routes_in(self, period: Period) -> _Routes:
        max_edges = max_edges_of(self._airspace, period.options)
        grid = grid_of(self._airspace, period.options.min_turn_angle)
        return _Routes(max_edges, *_count_routes(grid, max_edges))

    def _shortest(self, entry: Entry, period: Period) -> int | None:
        return fewest_edges(grid_of(self._airspace, period.options.min_turn_angle), entry.node)

    def to_json(self) -> dict[str, object]:
        airspace = self._airspace
        return {
            "status": "ok",
            **self._routes.to_json(),
            "flights": len(self._spec.flights),
            "grid": {"columns": airspace.columns, "rows": airspace.rows, "spacing_nm": airspace.spacing_nm},
            "runway": {"name": airspace.runway.name, "node": airspace.runway.node},
            "entries": {
                entry.name: {
                    "node": entry.node,
                    "flights": self._flights[entry.name],
                    "snap_nm": entry.snap_nm,
                }
                for entry in airspace.entries
            },
            "periods": [
                {"start": period.start, "end": period.end, "flights": len(period.flights), **routes.to_json()}
                for period, routes in self._periods
            ],
            "notes": [str(note) for note in (*self._spec.notes, *self.dead_ends())],
        }

    def lines(self) -> list[str]:
        return [*aligned(list(self._facts()), left=(0, 1)), "", *self._entry_lines(), *self._period_lines()]

    def _facts(self) -> Iterator[tuple[str, str]]:
        airspace, routes = self._airspace, self._routes
        yield "Grid", f"{airspace.columns} x {airspace.rows} nodes, {airspace.spacing_nm:g} NM apart"
        heading = airspace.frame.bearing if airspace.frame else airspace.runway.heading
        landing = "" if heading is None else f", heading {heading:g}"
        yield "Runway", f"{airspace.runway.name} at {airspace.runway.node}{landing}"
        if airspace.obstacles:
            names = list(dict.fromkeys(obstacle.name for obstacle in airspace.obstacles))
            yield "Obstacles", ", ".join(names[:8]) + (f" and {len(names) - 8:,} more" if names[8:] else "")
        yield "Flights", self._traffic()
        yield "Routes", f"{routes.total}, of up to {counted(routes.max_edges, 'edge')}"

    def _traffic(self) -> str:
        flights = self._spec.flights
        if not flights:
            return "0"
        wakes = ", ".join(f"{count:,} {wake}" for wake, count in Counter(f.wake for f in flights).items())
        times = [flight.time for flight in flights]
        day = f" from {self._spec.date}" if self._spec.date else ""
        return f"{len(flights):,} ({wakes}), {clock(min(times))} to {clock(max(times))}{day}"

    def _entry_lines(self) -> list[str]:
        columns = 6 if self._airspace.frame else 5
        rows = [("Entry", "Node", "Flights", "Fewest edges", "Routes", "Snapped by")] + [
            (
                entry.name,
                str(entry.node),
                f"{self._flights[entry.name]:,}",
                str(self._shortest(entry, self._spec.periods[0]) or "-"),
                self._routes.spelled(self._routes.counts[entry.name]),
                f"{entry.snap_nm:.1f} NM",
            )
            for entry in self._airspace.entries
        ]
        return aligned([row[:columns] for row in rows], left=(0, 1))

    def _period_lines(self) -> list[str]:
        rows = [
            (f"{clock(period.start)} to {clock(period.end)}", f"{len(period.flights):,}", routes.total)
            for period, routes in self._periods[:_LISTED_PERIODS]
            if period.start is not None and period.end is not None
        ]
        if not rows:
            return []
        left_out = len(self._periods) - len(rows)
        more = [f"and {counted(left_out, 'more period')}"] if left_out else []
        return ["", *aligned([("Period", "Flights", "Routes"), *rows]), *more]

    def dead_ends(self) -> list[Diagnostic]:
        """A note on each entry that has no route in some period."""
        notes = (
            self._dead_end(entry, period, routes.max_edges)
            for period, routes in self._periods
            for entry in self._airspace.entries
            if not routes.counts[entry.name]
        )
        return list(dict.fromkeys(notes))

    def _dead_end(self, entry: Entry, period: Period, max_edges: int) -> Diagnostic:
        shortest = self._shortest(entry, period)
        hint = (
            f"its shortest has {shortest} edges, and max_edges is {max_edges}"
            if shortest
            else "obstacles, other entries, the runway's heading or min_turn_angle close every way"
        )
        message = f'entry "{entry.name}" has no route to the runway, so no plan exists'
        return Diagnostic(message, entry.location, hint, severity="note")
