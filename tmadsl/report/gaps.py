"""How close flights come to each other, against the separation that they need."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product

from tmadsl.ir import Node, Plan, ScheduledFlight, Separation
from tmadsl.report.periods import has_scenarios


@dataclass(frozen=True)
class Gap:
    """Two flights at one node, by their places in the list of flights."""

    node: Node
    leader: int
    follower: int
    time: int  # the leader's
    actual: int
    required: float

    @property
    def margin(self) -> float:
        return self.actual - self.required


def carried_over(plan: Plan, index: int, separation: Separation) -> list[ScheduledFlight]:
    """The earlier flights that are still in the air, or only just down, when this period's arrive."""
    period = plan.periods[index]
    if not period.flights or (period.options and not period.options.carry_over):
        return []
    since = min(flight.times[0] for flight in period.flights) - max(map(max, separation.seconds))
    preceding = () if has_scenarios(plan) else plan.periods[:index]
    earlier = (plan.carried, *(before.flights for before in preceding))
    return [flight for flights in earlier for flight in flights if flight.times[-1] >= since]


def closest_gaps(flights: Sequence[ScheduledFlight], own: int, separation: Separation) -> Iterator[Gap]:
    """At each node, from each flight to the follower with least to spare, which need not be the next one.

    A pair counts only if it has one of the first `own` flights.
    """
    wakes = separation.wakes
    required = {(a.casefold(), b.casefold()): separation.between(a, b) for a, b in product(wakes, wakes)}
    longest = max(required.values())
    for node, passing in _passages(flights).items():
        for place, (time, leader) in enumerate(passing):
            best = None
            for later, follower in passing[place + 1 :]:
                if best and later - time - longest >= best.margin:
                    break
                needed = required.get((flights[leader].wake.casefold(), flights[follower].wake.casefold()))
                if (
                    needed
                    and min(leader, follower) < own
                    and (not best or later - time - needed < best.margin)
                ):
                    best = Gap(node, leader, follower, time, later - time, needed)
            if best:
                yield best


def _passages(flights: Sequence[ScheduledFlight]) -> dict[Node, list[tuple[int, int]]]:
    passages = defaultdict(list)
    for index, flight in enumerate(flights):
        for node, time in zip(flight.route, flight.times, strict=True):
            passages[node].append((time, index))
    return {node: sorted(passing) for node, passing in passages.items()}
