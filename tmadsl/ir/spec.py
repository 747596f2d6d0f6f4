"""A whole spec, and the problem that one of its periods poses."""

import datetime
from dataclasses import InitVar, dataclass, field

from tmadsl.ir.airspace import Airspace, Edge
from tmadsl.ir.diagnostics import Diagnostic
from tmadsl.ir.fleet import Departure, FleetReading, Flight, Separation
from tmadsl.ir.options import Options
from tmadsl.ir.period import Period
from tmadsl.ir.plan import ScheduledDeparture, ScheduledFlight
from tmadsl.ir.recut import Cut, recut
from tmadsl.ir.text import counted


@dataclass(frozen=True, repr=False)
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
    readings: tuple[FleetReading, ...] = field(default=(), compare=False)  # one for each fleet in a file
    origin: object = field(default=None, compare=False)  # what the language needs to read it again
    departures: tuple[Departure, ...] = ()  # also those outside every period
    _cut: InitVar[Cut | None] = None  # `dataclasses.replace` hands on that of the spec it copies

    def __post_init__(self, _cut: Cut | None) -> None:
        """Plans are made from the periods, so those must follow new flights and options."""
        cut = Cut(self.flights, self.departures, self.options, self.periods)
        if _cut and _cut.periods is self.periods:
            cut = cut._replace(periods=recut(_cut, cut, self.airspace, self.separation))
            object.__setattr__(self, "periods", cut.periods)
        object.__setattr__(self, "_cut", cut)

    def __repr__(self) -> str:
        parts = [
            counted(len(self.airspace.entries), "entry", "entries"),
            counted(len(self.airspace.runways), "runway"),
            counted(len(self.flights), "flight"),
            counted(len(self.periods), "scenario" if self.has_scenarios else "period"),
        ]
        return f"<Spec{f' {self.file!r}' if self.file else ''}: {', '.join(parts)}>"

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
    scenario: str | None = None  # its name, if it is one
    departures: tuple[Departure, ...] = ()
    fixed_departures: tuple[ScheduledDeparture, ...] = ()  # carried over, as `fixed` are
