"""Arrivals and departures in one form: a departure passes just its runway."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from tmadsl.ir import Problem, Route, ScheduledDeparture, ScheduledFlight, Separation

Kind = tuple[bool, str]  # whether it departs, and its wake


@dataclass(eq=False, slots=True)
class Flown:
    id: str
    entry: str
    wake: str
    route: Route
    times: Sequence[int]
    exact: Sequence[float] | None = None  # unrounded seconds since the entry, where the profile is known
    origin: str = ""  # of one that is carried over
    departs: bool = False

    @property
    def kind(self) -> Kind:
        return self.departs, self.wake

    @property
    def name(self) -> str:
        return f"departure {self.id}" if self.departs else self.id

    def __str__(self) -> str:
        return f"{self.name} of {self.origin}" if self.origin else self.name


def arrivals(problem: Problem, flights: Iterable[ScheduledFlight]) -> Iterator[Flown]:
    """Those that have a separation, and a time at each node. Other rules report the rest."""
    for flight in flights:
        if len(flight.times) == len(flight.route) and flight.wake in problem.separation.wakes:
            yield Flown(flight.id, flight.entry, flight.wake, flight.route, flight.times)


def take_offs(problem: Problem, departures: Iterable[ScheduledDeparture]) -> Iterator[Flown]:
    """Those that have a runway and a separation."""
    nodes = {runway.name: runway.node for runway in problem.airspace.runways}
    for each in departures if has_departure_tables(problem.separation) else ():
        if each.runway in nodes and each.wake in problem.separation.wakes:
            yield Flown(each.id, "", each.wake, (nodes[each.runway],), (each.time,), departs=True)


def has_departure_tables(separation: Separation) -> bool:
    return all(_tables(separation).values())


def _tables(separation: Separation) -> dict[tuple[bool, bool], Separation | None]:
    """By whether the leader and the follower depart."""
    return {
        (False, False): separation,
        (False, True): separation.departure_after_arrival,
        (True, False): separation.arrival_after_departure,
        (True, True): separation.departure_after_departure,
    }


class RequiredGaps:
    """The separations as written."""

    def __init__(self, separation: Separation) -> None:
        self._tables = {kinds: table for kinds, table in _tables(separation).items() if table}
        rows = (row for table in self._tables.values() for row in table.seconds)
        self.longest = max((gap for row in rows for gap in row), default=0)

    def between(self, leader: Kind, follower: Kind) -> float:
        return self._tables[leader[0], follower[0]].between(leader[1], follower[1])
