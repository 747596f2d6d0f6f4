"""One period's plan, with the problem that it answers and the movements that came before it."""

from bisect import bisect_left, insort
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from itertools import pairwise

from tmadsl.ir import Airspace, Entry, PeriodPlan, Problem, Route, ScheduledFlight
from tmadsl.verifier.ground import ground_of
from tmadsl.verifier.movements import Flown, RequiredGaps, arrivals, take_offs
from tmadsl.verifier.profiles import exact_times_since_entry, profile_flown


def placeable(problem: Problem, flights: Iterable[ScheduledFlight]) -> Iterator[Flown]:
    """Those that have a place at every time. Other rules report the rest."""
    could_fly = cache(ground_of(problem.airspace).could_fly)
    for flight in arrivals(problem, flights):
        if all(s < t for s, t in pairwise(flight.times)) and could_fly(flight.route):
            yield flight


@dataclass
class Past:
    """The movements of the previous plan and of earlier periods."""

    by_end: list[Flown] = field(default_factory=list)
    landed: dict[str, int] = field(default_factory=dict)  # of the spec's own earlier periods, by id
    longest: int = 0  # seconds from an entry to a landing

    def add(self, movements: Iterable[Flown], origin: str) -> None:
        for each in movements:
            insort(self.by_end, replace(each, origin=origin), key=_end)
            self.longest = max(self.longest, each.times[-1] - each.times[0])

    def between(self, start: float, end: float) -> list[Flown]:
        """Those under way at some time from `start` to `end`."""
        first, last = (bisect_left(self.by_end, t, key=_end) for t in (start, end + self.longest + 1))
        return [each for each in self.by_end[first:last] if each.times[0] <= end]


def _end(movement: Flown) -> int:
    return movement.times[-1]


class Case:
    def __init__(self, problem: Problem, plan: PeriodPlan, past: Past) -> None:
        self.problem, self.plan, self.past = problem, plan, past
        self.airspace: Airspace = problem.airspace
        self.options = problem.options
        self.gaps = RequiredGaps(problem.separation)

    @cached_property
    def routes(self) -> dict[tuple[Entry, Route], tuple[str, ...]]:
        """Each route once, with the ids of the flights that chose it for themselves."""
        entries = {entry.name: entry for entry in self.airspace.entries}
        found: dict[tuple[Entry, Route], tuple[str, ...]] = {
            (entry, self.plan.routes[name]): () for name, entry in entries.items() if name in self.plan.routes
        }
        for flight in self.plan.flights if self.options.per_flight else ():
            if flight.entry in entries:
                key = entries[flight.entry], flight.route
                found[key] = (*found.get(key, ()), flight.id)
        return found

    @cached_property
    def paths(self) -> dict[tuple[Entry, Route], tuple[str, ...]]:
        """The routes that do lead from their entry to a runway."""
        faults = ground_of(self.airspace).path_faults
        return {way: flights for way, flights in self.routes.items() if not any(faults(*way))}

    @cached_property
    def by_id(self) -> dict[str, Flown]:
        """The period's own flights."""
        declared = {flight.id: flight for flight in self.problem.flights}
        scheduled = {flight.id: flight for flight in self.plan.flights if flight.id in declared}
        flown = {flight.id: flight for flight in placeable(self.problem, scheduled.values())}
        for name, flight in flown.items():
            if profile := profile_flown(declared[name], scheduled[name]):
                flight.exact = exact_times_since_entry(self.problem, profile, flight.route)
        return flown

    @property
    def own(self) -> Iterable[Flown]:
        return self.by_id.values()

    @cached_property
    def own_movements(self) -> list[Flown]:
        """With the departures."""
        return [*self.own, *take_offs(self.problem, self.plan.departures)]

    def movements_near(self, seconds: float) -> list[Flown]:
        """The period's own, after the carried-over ones that are under way within this time of them."""
        own = self.own_movements
        if not (own and self.options.carry_over):
            return own
        start, end = min(each.times[0] for each in own), max(map(_end, own))
        return [*self.past.between(start - seconds, end + seconds), *own]

    def near(self, seconds: float) -> list[Flown]:
        """Likewise, without the departures."""
        return [each for each in self.movements_near(seconds) if not each.departs]

    def landing(self, name: str) -> int | None:
        return _end(self.by_id[name]) if name in self.by_id else self.past.landed.get(name)


def route_of(entry: Entry, flights: tuple[str, ...]) -> str:
    """How a message speaks of one of `Case.routes`."""
    if not flights:
        return f"the route of {entry.name}"
    return f"the route of flight {flights[0]}" + (f" and {len(flights) - 1} more" if flights[1:] else "")
