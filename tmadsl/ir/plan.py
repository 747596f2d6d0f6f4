"""The answer: a tree and a schedule for each period or scenario."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Literal

from tmadsl.ir.airspace import Airspace, Edge, Route
from tmadsl.ir.options import Options
from tmadsl.ir.text import clock, counted, printable

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


@dataclass(frozen=True, slots=True)
class ScheduledFlight:
    id: str
    entry: str
    wake: str
    route: Route
    times: tuple[int, ...]  # one per node of the route
    planned: int | None = None  # rounded to the time step; a plan from elsewhere may lack it
    runway: str | None = None  # the name of the one at the route's end; likewise
    profile: str | None = None  # the name of the one that it flies, if it had a choice
    held_s: int = 0  # at its entry, before `times` start
    altitudes_ft: tuple[float, ...] = ()  # with `descent`: one per node
    level_nm: float | None = None  # with `descent`: flown before it starts down
    burn: float | None = field(default=None, compare=False)  # the spec's, so that a plan alone tells of fuel

    def __repr__(self) -> str:
        when = f" {clock(self.times[0])} to {clock(self.times[-1])}" if self.times else ""
        return printable(f"<ScheduledFlight {self.id}: {self.entry}{when}>")


@dataclass(frozen=True, slots=True)
class ScheduledDeparture:
    id: str
    runway: str
    wake: str
    planned: int | None  # rounded to the time step
    time: int


@dataclass(frozen=True)
class Closest:
    """The least distance between two flights in the air."""

    nm: float
    flights: tuple[str, str]
    time: float


@dataclass(frozen=True)
class PeriodPlan:
    """One period's result. Without a plan (`infeasible`, `unknown`) it has no routes and no flights.

    With routes per flight, only the flights have routes.
    """

    status: Status
    routes: Mapping[str, Route] = field(default_factory=dict)
    flights: tuple[ScheduledFlight, ...] = ()
    objective: float | None = None
    bound: float | None = None
    tree_length: float | None = None
    flown_distance: float | None = None
    deviation_cost: float | None = None
    tree_changes: int | None = None  # against the preceding tree, if there is one
    start: float | None = None
    end: float | None = None
    options: Options | None = None  # as used: `max_edges` and every `auto` are filled in
    notes: tuple[str, ...] = ()  # on how it was found, such as what presolve kept
    closest: Closest | None = None
    least_margin_s: float | None = None  # over the separation at a shared node, without rounding
    scenario: str | None = None
    weight: float | None = None  # of a scenario; a plan's sum to 1
    own_best: float | None = None  # a scenario's proved optimum on a tree of its own
    departures: tuple[ScheduledDeparture, ...] = ()
    extra_nm: float | None = None  # flown and held, beyond the straight line to the nearest runway
    extra_fuel_kg: float | None = None  # None also if a flight has no burn
    extra_co2_kg: float | None = None
    warnings: tuple[str, ...] = ()  # of what is legal, but likely not meant

    @property
    def has_plan(self) -> bool:
        per_flight = self.options is not None and self.options.per_flight
        return bool(self.routes or self.flights) or (per_flight and self.status in ("optimal", "feasible"))

    @property
    def tree(self) -> frozenset[Edge]:
        return frozenset(edge for route in self.routes.values() for edge in pairwise(route))

    def __repr__(self) -> str:
        name = f" {self.scenario}" if self.scenario else ""
        objective = "" if self.objective is None else f", objective {self.objective:.2f}"
        flights = counted(len(self.flights), "flight")
        return printable(f"<PeriodPlan{name}: {self.status}, {flights}{objective}>")


@dataclass(frozen=True)
class Plan:
    status: Status
    periods: tuple[PeriodPlan, ...]
    airspace: Airspace | None = None
    date: datetime.date | None = None
    carried: tuple[ScheduledFlight, ...] = ()  # the previous plan's flights, so that plans chain
    previous_routes: Mapping[str, Route] = field(default_factory=dict)  # the previous plan's last tree
    method: str | None = None
    solver: str | None = None
    timings: Mapping[str, float] = field(default_factory=dict, compare=False)
    objective: float | None = None  # with scenarios: the weighted mean of theirs
    bound: float | None = None  # on that mean
    carried_departures: tuple[ScheduledDeparture, ...] = ()
    spec_format: int = field(default=1, compare=False)  # the file format that its spec calls for
