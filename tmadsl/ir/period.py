"""A stretch of a spec's traffic that is planned at once."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from tmadsl.ir.diagnostics import Location
from tmadsl.ir.fleet import Departure, Flight
from tmadsl.ir.options import Options
from tmadsl.ir.text import clock, counted


@dataclass(frozen=True, repr=False)
class Period:
    """Or a scenario: those have no start or end, and share one tree."""

    start: float | None  # both None for the one period of a spec that declares none
    end: float | None
    options: Options  # complete: the spec's, then the period's own, then the caller's
    flights: tuple[Flight, ...]
    location: Location | None = field(default=None, compare=False)
    scenario: str | None = None
    weight: float = 1.0  # a spec's scenarios' sum to 1
    option_places: Mapping[str, Location] = field(default_factory=dict, compare=False)  # where each was set
    departures: tuple[Departure, ...] = ()

    def __repr__(self) -> str:
        span = "" if self.start is None or self.end is None else f" {clock(self.start)} to {clock(self.end)}"
        name = f"Period{span}" if self.scenario is None else f"Scenario {self.scenario}"
        return f"<{name}: {counted(len(self.flights), 'flight')}>"
