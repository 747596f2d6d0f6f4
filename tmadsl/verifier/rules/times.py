"""The rules on when a period's own flights and departures may be where, and in which order."""

from itertools import groupby, pairwise

from tmadsl.ir.text import clock
from tmadsl.verifier.case import Case
from tmadsl.verifier.moves import in_area
from tmadsl.verifier.rules.registry import Faults, period_rule


@period_rule
def area_closed(case: Case, area: str, start: float, end: float) -> Faults:
    shape = case.airspace.area(area)
    for flight in case.own:
        if flight.times[0] < end and flight.times[-1] > start:
            legs = zip(pairwise(flight.route), pairwise(flight.times), strict=True)
            if inside := [(s, t) for edge, (s, t) in legs if s < end and t > start and in_area(shape, edge)]:
                when = f"from {clock(inside[0][0])} to {clock(inside[0][1])}"
                yield f"{flight.id} is on an edge in {area} {when}, {_closed(start, end)}", (flight.id,)


@period_rule
def runway_closed(case: Case, runway: str, start: float, end: float) -> Faults:
    node = case.airspace.runway_named(runway).node
    for each in case.own_movements:
        if each.route[-1] == node and start <= each.times[-1] < end:
            use = f"{each} {'takes off from' if each.departs else 'lands on'} {runway}"
            yield f"{use} at {clock(each.times[-1])}, {_closed(start, end)}", (each.id,)


@period_rule
def flight_to(case: Case, flight: str, runway: str) -> Faults:
    reached = case.airspace.runway_at(case.by_id[flight].route[-1]) if flight in case.by_id else None
    if reached and reached.name != runway:
        yield f"{flight} lands on {reached.name}, and must land on {runway}", (flight,)


@period_rule
def lands_before(case: Case, first: str, second: str) -> Faults:
    if first in case.by_id or second in case.by_id:
        one, other = case.landing(first), case.landing(second)
        if one is not None and other is not None and one >= other:
            fault = f"{first} lands at {clock(one)}, which is not before {second} at {clock(other)}"
            yield fault, (first, second)


@period_rule
def keeps_order(case: Case, entry: str) -> Faults:
    """Each flight that jumps the queue is named once, with the last to enter of those due before it."""
    flights = [f for f in case.problem.flights if f.entry == entry and f.id in case.by_id]
    last: tuple[int, str] | None = None
    for _, together in groupby(sorted(flights, key=lambda f: f.time), key=lambda f: f.time):
        entering = [(case.by_id[flight.id].times[0], flight.id) for flight in together]
        for time, name in entering:
            if last and time < last[0]:
                order = f"{name} enters {entry} at {clock(time)}, before {last[1]} at {clock(last[0])}"
                yield f"{order}, which was planned earlier", (last[1], name)
        last = max([*entering, last] if last else entering)


def _closed(start: float, end: float) -> str:
    return f"but it is closed from {clock(start)} to {clock(end)}"
