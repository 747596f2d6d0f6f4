"""One period's plan, with the problem that it answers and the flights that came before it."""

from bisect import bisect_left, insort
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import pairwise

from tmadsl.ir import Airspace, Entry, PeriodPlan, Problem, Route, ScheduledFlight, Separation
from tmadsl.verifier.moves import are_neighbours, path_faults
from tmadsl.verifier.profiles import exact_times_since_entry


@dataclass(eq=False, slots=True)
class Flown:
    """A flight that can be placed in space and time. Other rules report those that cannot."""

    id: str
    entry: str
    wake: str
    route: Route
    times: Sequence[int]
    exact: Sequence[float] | None = None  # unrounded seconds since the entry, where the profile is known
    origin: str = ""  # of one that is carried over

    def __str__(self) -> str:
        return f"{self.id} of {self.origin}" if self.origin else self.id


def placeable(flights: Iterable[ScheduledFlight], separation: Separation) -> Iterator[Flown]:
    for flight in flights:
        in_time = len(flight.times) == len(flight.route) and all(s < t for s, t in pairwise(flight.times))
        if in_time and flight.wake in separation.wakes and _is_connected(flight.route):
            yield Flown(flight.id, flight.entry, flight.wake, flight.route, flight.times)


@lru_cache(maxsize=256)
def _is_connected(route: Route) -> bool:
    return len(route) > 1 and all(are_neighbours(a, b) for a, b in pairwise(route))


@dataclass
class Past:
    """The flights of the previous plan and of earlier periods."""

    by_landing: list[Flown] = field(default_factory=list)
    landed: dict[str, int] = field(default_factory=dict)  # of the spec's own earlier periods, by id
    longest: int = 0  # seconds from an entry to a landing

    def add(self, flights: Iterable[Flown], origin: str) -> None:
        for f in flights:
            insort(
                self.by_landing, Flown(f.id, f.entry, f.wake, f.route, f.times, f.exact, origin), key=_landing
            )
            self.longest = max(self.longest, f.times[-1] - f.times[0])

    def between(self, start: float, end: float) -> list[Flown]:
        """Those in the air at some time from `start` to `end`."""
        first, last = (bisect_left(self.by_landing, t, key=_landing) for t in (start, end + self.longest + 1))
        return [flight for flight in self.by_landing[first:last] if flight.times[0] <= end]


def _landing(flight: Flown) -> int:
    return flight.times[-1]


class Case:
    def __init__(self, problem: Problem, plan: PeriodPlan, past: Past) -> None:
        self.problem, self.plan, self.past = problem, plan, past
        self.airspace: Airspace = problem.airspace
        self.options = problem.options
        self.longest_separation = max((gap for row in problem.separation.seconds for gap in row), default=0)

    @cached_property
    def paths(self) -> dict[Entry, Route]:
        """The routes that do lead from their entry to a runway."""
        routes = {entry: self.plan.routes.get(entry.name, ()) for entry in self.airspace.entries}
        return {e: route for e, route in routes.items() if not any(path_faults(self.airspace, e, route))}

    @cached_property
    def by_id(self) -> dict[str, Flown]:
        """The period's own flights."""
        declared = {flight.id: flight for flight in self.problem.flights}
        flown = {f.id: f for f in placeable(self.plan.flights, self.problem.separation) if f.id in declared}
        for name, flight in flown.items():
            flight.exact = exact_times_since_entry(self.problem, declared[name].profile, flight.route)
        return flown

    @property
    def own(self) -> Iterable[Flown]:
        return self.by_id.values()

    def near(self, seconds: float) -> list[Flown]:
        """The period's flights, after the carried-over ones that are in the air within this time of them."""
        if not (self.by_id and self.options.carry_over):
            return list(self.own)
        start, end = min(flight.times[0] for flight in self.own), max(map(_landing, self.own))
        return [*self.past.between(start - seconds, end + seconds), *self.own]

    def landing(self, name: str) -> int | None:
        return _landing(self.by_id[name]) if name in self.by_id else self.past.landed.get(name)
