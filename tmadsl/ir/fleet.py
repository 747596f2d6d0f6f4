"""Flights, how fast they descend and how far apart they stay. Nothing here is rounded to a time step."""

from dataclasses import dataclass, field

from tmadsl.ir.diagnostics import Location
from tmadsl.ir.text import clock


@dataclass(frozen=True)
class Separation:
    wakes: tuple[str, ...]
    seconds: tuple[tuple[float, ...], ...]  # [leader][follower], in the order of `wakes`
    # On one runway, for the same wakes. A spec with departures has all three.
    departure_after_arrival: "Separation | None" = None
    arrival_after_departure: "Separation | None" = None
    departure_after_departure: "Separation | None" = None

    def between(self, leader: str, follower: str) -> float:
        return self.seconds[self.wakes.index(leader)][self.wakes.index(follower)]


@dataclass(frozen=True)
class EdgeProfile:
    """Seconds on each edge, from the entry to the runway."""

    name: str
    rows: tuple[tuple[float, ...], ...] = ()  # a row serves the routes with as many edges as it has values
    any_length: tuple[float, ...] = ()  # other routes: the first value fills, the rest end the route
    location: Location | None = field(default=None, compare=False)


@dataclass(frozen=True)
class DistanceProfile:
    """Time to go against distance to go, in still air: linear from (0, 0), between points and beyond."""

    name: str
    points: tuple[tuple[float, float], ...]  # (NM, seconds), both above zero and increasing
    location: Location | None = field(default=None, compare=False)


Profile = EdgeProfile | DistanceProfile


@dataclass(frozen=True, slots=True, repr=False)
class Flight:
    id: str  # unique in a spec, or else in each of its scenarios
    entry: str
    time: float  # planned, at the entry: seconds from midnight of the spec's date
    wake: str
    profile: Profile
    type: str | None = None
    earliest: float | None = None  # each replaces its side of the window
    latest: float | None = None
    early_cost: float = 1.0  # per minute, never negative
    late_cost: float = 1.0
    location: Location | None = field(default=None, compare=False)
    scenario: str | None = None  # None: it flies in all
    other_profiles: tuple[Profile, ...] = ()  # that it may fly in place of its own
    burn: float | None = None  # kg of fuel for one more NM

    @property
    def profiles(self) -> tuple[Profile, ...]:
        return (self.profile, *self.other_profiles)

    def __repr__(self) -> str:
        return f"<Flight {self.id}: {self.entry} {clock(self.time)} {self.wake}>"


@dataclass(frozen=True, slots=True, repr=False)
class Departure:
    """Uses its runway for an instant. Its fields read as a flight's."""

    id: str  # unique among departures
    runway: str
    time: float
    wake: str
    type: str | None = None
    earliest: float | None = None
    latest: float | None = None
    early_cost: float = 1.0
    late_cost: float = 1.0
    location: Location | None = field(default=None, compare=False)
    scenario: str | None = None

    def __repr__(self) -> str:
        return f"<Departure {self.id}: {self.runway} {clock(self.time)} {self.wake}>"


@dataclass(frozen=True)
class TimeRead:
    written: str
    seconds: float  # from midnight of the spec's date


@dataclass(frozen=True)
class FleetReading:
    """How one file was understood."""

    file: str
    flights: int
    columns: tuple[tuple[str, str], ...]  # each column of a fleet, and the file's header for it
    unused: tuple[str, ...]  # the other headers
    left_out: tuple[tuple[str, int], ...]  # each reason, and its number of rows
    first: TimeRead | None = None
    last: TimeRead | None = None
