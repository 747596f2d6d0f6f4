"""An aircraft landing problem. All its times are steps at the runway."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import count
from typing import NamedTuple, Self

from scipy import sparse

from tmadsl.solvers import Program

Pair = tuple[int, int]
Barred = Mapping[Pair, frozenset[int]]  # by streams u <= v: what a v's landing less a u's may not be


class Landing(NamedTuple):
    """Flights of one *stream* have the same entry, profile and wake."""

    stream: int
    entry: int
    runway: object  # equal for flights that are sure to land on the same
    open: int  # bit t is set if it may land at step t
    targets: range  # where it lands on time; several steps while its flight time is open
    early: float  # deviation cost per step
    late: float

    @property
    def first(self) -> int:
        return (self.open & -self.open).bit_length() - 1

    @property
    def last(self) -> int:
        return self.open.bit_length() - 1

    def cost(self, step: int) -> float:
        return max(self.early * (self.targets[0] - step), self.late * (step - self.targets[-1]), 0.0)


@dataclass(frozen=True, eq=False)
class OwnRows:
    """A user's rows, on one tree. The program's columns are the user's own variables."""

    program: Program
    terms: Mapping[
        int, tuple[int, sparse.csc_array]
    ]  # by flight: a first step, and a column for each from it


@dataclass(frozen=True)
class Question:
    flights: Mapping[int, Landing]
    barred: Barred
    orders: tuple[tuple[int, int, int], ...] = ()  # the second flight lands at least so many steps later
    own_rows: OwnRows | None = None

    def between(self, one: int, other: int) -> frozenset[int]:
        """Barred from a flight of one stream to one of the other."""
        if one <= other:
            return self.barred[one, other]
        return frozenset(-steps for steps in self.barred[other, one])

    def gap(self, leader: int, follower: int) -> int:
        """The fewest steps from a landing of one stream to a later one of the other."""
        barred = self.between(leader, follower)
        return next(steps for steps in count() if steps not in barred)

    def gaps(self) -> list[int]:
        streams = {flight.stream for flight in self.flights.values()}
        return [self.gap(leader, follower) for leader in streams for follower in streams]

    def of(self, flights: Collection[int]) -> Self:
        """An easier question, as fewer flights never hinder."""
        kept = {number: self.flights[number] for number in flights}
        orders = tuple(order for order in self.orders if order[0] in kept and order[1] in kept)
        own_rows = self.own_rows if self.own_rows and self.own_rows.terms.keys() <= kept.keys() else None
        return replace(self, flights=kept, orders=orders, own_rows=own_rows)

    def of_entries(self, entries: Collection[int]) -> Self:
        return self.of([number for number, flight in self.flights.items() if flight.entry in entries])


def bits(mask: int) -> Iterator[int]:
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest
