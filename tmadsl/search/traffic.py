"""A period's flights, grouped as the search sees them."""

from dataclasses import dataclass

import numpy as np

from tmadsl.geometry.carry_over import CarryOver
from tmadsl.geometry.timing import Timing
from tmadsl.ir import Flight, Problem, Profile
from tmadsl.search.jit import Ints


@dataclass(frozen=True)
class EntryTraffic:
    """One entry's flights. Those with one profile form a *stream*: they fly any route in the same times."""

    index: int
    flights: tuple[Flight, ...]
    windows: tuple[range, ...]
    profiles: tuple[Profile, ...]  # one per stream
    stream_of: tuple[int, ...]  # by flight: its place in `profiles`
    first_flight: int  # in the period's numbering, which runs entry by entry
    first_stream: int


class Traffic:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.timing = Timing(problem)
        self.carry_over = CarryOver(self.timing)
        self.entries: list[EntryTraffic] = []
        self.flights: list[Flight] = []
        self.streams = 0
        for entry in problem.airspace.entries:
            self._add_entry(tuple(flight for flight in problem.flights if flight.entry == entry.name))
        self.windows = [window for entry in self.entries for window in entry.windows]
        self.stream: Ints = np.array(
            [e.first_stream + s for e in self.entries for s in e.stream_of], np.int32
        )
        self.stream_entry: Ints = np.array([e.index for e in self.entries for _ in e.profiles], np.int32)

    def _add_entry(self, flights: tuple[Flight, ...]) -> None:
        numbers: dict[Profile, int] = {}
        stream_of = tuple(numbers.setdefault(flight.profile, len(numbers)) for flight in flights)
        windows = tuple(map(self.timing.window, flights))
        self.entries.append(
            EntryTraffic(
                len(self.entries),
                flights,
                windows,
                tuple(numbers),
                stream_of,
                len(self.flights),
                self.streams,
            )
        )
        self.flights += flights
        self.streams += len(numbers)

    def by_id(self, steps: Ints, zeros: list[int]) -> dict[str, int]:
        """One time for each flight, counted from its zero, as steps from midnight."""
        return {f.id: zero + step for f, step, zero in zip(self.flights, steps.tolist(), zeros, strict=True)}
