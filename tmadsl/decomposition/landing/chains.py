"""Counts alike flights together, which spares the solver their symmetry."""

from collections import defaultdict
from dataclasses import dataclass, field

from tmadsl.decomposition.landing.question import Landing, Question


@dataclass
class Chain:
    """Flights that may as well land in this order: exchanging two breaks no rule and costs no less."""

    numbers: list[int] = field(default_factory=list)
    flights: list[Landing] = field(default_factory=list)
    open: int = 0

    @property
    def stream(self) -> int:
        return self.flights[0].stream

    def takes(self, flight: Landing, costed: bool) -> bool:
        """Whether its times lie no earlier than the last one's, and are the same where both could land."""
        last = self.flights[-1]
        on_time_later = (
            last.targets.start <= flight.targets.start and last.targets.stop <= flight.targets.stop
        )
        same_in_common = not ((self.open ^ flight.open) & (2 << last.last) - 1) >> flight.first
        return last.last <= flight.last and same_in_common and (on_time_later or not costed)

    def add(self, number: int, flight: Landing) -> None:
        self.numbers.append(number)
        self.flights.append(flight)
        self.open |= flight.open


def chains_of(question: Question, costed: bool) -> list[Chain]:
    streams = sorted({flight.stream for flight in question.flights.values()})
    conflicts = {one: tuple(question.between(one, other) for other in streams) for one in streams}
    named = {number for order in question.orders for number in order[:2]}
    named |= question.own_rows.terms.keys() if question.own_rows else set()
    kinds: dict[object, list[Chain]] = defaultdict(list)
    by_time = sorted(question.flights.items(), key=lambda f: (f[1].first, f[1].last, f[1].targets.start))
    for number, flight in by_time:
        costs = (flight.early, flight.late) if costed else None
        alike = kinds[number if number in named else (conflicts[flight.stream], costs)]
        chain = next((chain for chain in alike if chain.takes(flight, costed)), None)
        if chain is None:
            alike.append(chain := Chain())
        chain.add(number, flight)
    return [chain for alike in kinds.values() for chain in alike]
