"""The rules that keep two flights apart. One of the two may be carried over."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from tmadsl.ir import Node
from tmadsl.ir.text import clock, duration
from tmadsl.verifier.case import Case
from tmadsl.verifier.movements import Flown
from tmadsl.verifier.moves import EQUAL
from tmadsl.verifier.rounding import up
from tmadsl.verifier.rules.registry import Faults, period_rule

Event = tuple[int, Flown]


@period_rule
def spaced(case: Case, entry: str, seconds: float) -> Faults:
    entering = ((flight.times[0], flight) for flight in case.near(seconds) if flight.entry == entry)
    for (early, first), (late, second) in _within(entering, seconds - EQUAL):
        gap = f"{second} enters {entry} at {clock(late)}, {duration(late - early)} after {first}"
        yield f"{gap}, and the least is {duration(seconds)}", (first.id, second.id)


@period_rule
def staggered(case: Case, runways: tuple[str, ...], seconds: float) -> Faults:
    names = {case.airspace.runway_named(name).node: name for name in runways}
    landing = ((flight.times[-1], flight) for flight in case.near(seconds) if flight.route[-1] in names)
    for (early, first), (late, second) in _within(landing, seconds - EQUAL):
        if first.route[-1] != second.route[-1]:
            lands = f"{second} lands on {names[second.route[-1]]} at {clock(late)}"
            after = f"{duration(late - early)} after {first} on {names[first.route[-1]]}"
            yield f"{lands}, {after}, and the least is {duration(seconds)}", (first.id, second.id)


@period_rule
def min_distance(case: Case, nm: float) -> Faults:
    from tmadsl.verifier.approaches import closer_than  # numpy takes time to load

    for apart, time, first, second in closer_than(case, nm - EQUAL):
        near = f"{first} and {second} are {apart:g} NM apart at {clock(time)}"
        yield f"{near}, and the least is {nm:g} NM", (first.id, second.id)


@period_rule
def entry_error(case: Case, seconds: float) -> Faults:
    yield from _short_of_margin(case, kept=0, error=seconds, share=0)


@period_rule
def speed_error(case: Case, share: float) -> Faults:
    error = case.options.entry_error
    yield from _short_of_margin(case, kept=error, error=error, share=share)


def _short_of_margin(case: Case, kept: float, error: float, share: float) -> Faults:
    """Each pair once. A gap that is short even with the `kept` entry error is another rule's to report."""
    step, told = case.options.time_step, set()
    longest_flight = max((flight.times[-1] - flight.times[0] for flight in case.own), default=0)
    both_flights = longest_flight + max(longest_flight, case.past.longest)
    reach = case.gaps.longest + step + 2 * error + share * both_flights
    passing: dict[Node, list[Event]] = defaultdict(list)
    for flight in case.movements_near(reach):
        for node, time in zip(flight.route, flight.times, strict=True):
            passing[node].append((time, flight))
    for node, events in passing.items():
        for (early, first), (late, second) in _within(events, reach):
            plain = max(step, up(case.gaps.between(first.kind, second.kind), step))
            arriving = 2 - first.departs - second.departs
            needed = plain + arriving * error + share * (early - first.times[0] + late - second.times[0])
            pair = frozenset((first, second))
            if plain + arriving * kept - EQUAL <= late - early < needed - EQUAL and pair not in told:
                told.add(pair)
                where = f"at {case.airspace.label(node)} at {clock(late)}"
                gap = f"{second} is {duration(late - early)} behind {first} {where}"
                yield f"{gap}, but with the errors it needs {duration(needed)}", (first.id, second.id)


def _within(events: Iterable[Event], seconds: float) -> Iterator[tuple[Event, Event]]:
    """The pairs, in order of time, that are less than this far apart and not both carried over."""
    recent: list[Event] = []
    for second in sorted(events, key=lambda event: event[0]):
        recent = [first for first in recent if second[0] - first[0] < seconds]
        yield from ((first, second) for first in recent if not (first[1].origin and second[1].origin))
        recent.append(second)
