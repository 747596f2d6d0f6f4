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
    """Or a scenario: those have no start or end, and share one tree."""

    start: float | None  # both None for the one period of a spec that declares none
    end: float | None
    options: Options  # complete: the spec's, then the period's own, then the caller's
    flights: tuple[Flight, ...]
    location: Location | None = field(default=None, compare=False)
    scenario: str | None = None
    weight: float = 1.0  # a spec's scenarios' sum to 1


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

    @property
    def has_scenarios(self) -> bool:
        return self.periods[0].scenario is not None


@dataclass(frozen=True)
class Problem:
    """One period after its predecessors: what the search and the models solve. No option is `auto`.

    Scenarios are a sequence of problems that allow the same trees, and must all take the same one.
    """

    airspace: Airspace
    separation: Separation
    flights: tuple[Flight, ...]
    options: Options
    fixed: tuple[ScheduledFlight, ...] = ()  # empty when `carry_over` is off
    previous_tree: frozenset[Edge] | None = None
    landed: tuple[tuple[str, int], ...] = ()  # earlier periods' flights that rules name, with their landings
    weight: float = 1.0  # in the mean over scenarios
