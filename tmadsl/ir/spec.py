"""A whole spec, and the problem that one of its periods poses."""

import datetime
from dataclasses import dataclass, field

from tmadsl.ir.airspace import Airspace, Edge
from tmadsl.ir.diagnostics import Diagnostic, Location
from tmadsl.ir.fleet import Flight, Separation
from tmadsl.ir.options import Options
from tmadsl.ir.plan import ScheduledFlight


@dataclass(frozen=True)
class Period:
    start: float | None  # both None for the one period of a spec that declares none
    end: float | None
    options: Options  # complete: the spec's, then the period's own, then the caller's
    flights: tuple[Flight, ...]
    location: Location | None = field(default=None, compare=False)


@dataclass(frozen=True)
class Spec:
    airspace: Airspace
    separation: Separation
    flights: tuple[Flight, ...]  # also those outside every period
    options: Options
    periods: tuple[Period, ...]  # at least one, in order, never overlapping
    date: datetime.date | None = None
    file: str = field(default="", compare=False)
    notes: tuple[Diagnostic, ...] = field(default=(), compare=False)
    sources: tuple[str, ...] = field(default=(), compare=False)  # every file that was read


@dataclass(frozen=True)
class Problem:
    """One period after its predecessors: what the search and the models solve. No option is `auto`."""

    airspace: Airspace
    separation: Separation
    flights: tuple[Flight, ...]
    options: Options
    fixed: tuple[ScheduledFlight, ...] = ()  # empty when `carry_over` is off
    previous_tree: frozenset[Edge] | None = None
