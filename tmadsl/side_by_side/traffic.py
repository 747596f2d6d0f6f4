"""Refuses two sides whose flights differ: no difference between them would be a saving."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from tmadsl.ir import Departure, Flight, Options, Plan, Spec, SpecError
from tmadsl.ir.text import clock, counted
from tmadsl.side_by_side.side import Key, key_of


class Movement(NamedTuple):
    title: str
    time: float
    rounding_s: float  # by which the time may be off
    burn: float | None
    weight: float


Traffic = dict[tuple[str, Key], Movement]


def check_same_traffic(a: Spec | Plan, b: Spec | Plan) -> None:
    if found := list(_differences(_traffic(a), _traffic(b))):
        more = f", and {counted(len(found) - 3, 'more difference')}" if found[3:] else ""
        raise SpecError.of(
            f"A and B do not have the same flights: {'; '.join(found[:3])}{more}",
            hint="give both the same fleet and departures, and periods that cover the same of them",
        )
    if a.date and b.date and a.date != b.date:
        raise SpecError.of(f"A and B do not have the same flights: A's are of {a.date}, and B's of {b.date}")


def _differences(a: Traffic, b: Traffic) -> Iterator[str]:
    yield from (f"{a[key].title} is only in A" for key in a if key not in b)
    yield from (f"{b[key].title} is only in B" for key in b if key not in a)
    for one, other in ((a[key], b[key]) for key in a if key in b):
        if abs(one.time - other.time) > one.rounding_s + other.rounding_s + 1e-6:
            yield f"{one.title} is planned for {clock(one.time)} in A, and {clock(other.time)} in B"
        elif one.burn and other.burn and not math.isclose(one.burn, other.burn):
            yield f"{one.title} burns {one.burn:g} kg per NM in A, and {other.burn:g} in B"
        elif not math.isclose(one.weight, other.weight, abs_tol=1e-6):
            yield f"{one.title} has the weight {one.weight:.3g} in A, and {other.weight:.3g} in B"


def _traffic(source: Spec | Plan) -> Traffic:
    traffic: Traffic = {}
    for period in source.periods:
        rounding = (period.options or Options()).time_step / 2 if isinstance(source, Plan) else 0.0
        for kind, movements in (("flight", period.flights), ("departure", period.departures)):
            for each in movements:
                title = f"{kind} {each.id}" + (f" of scenario {period.scenario}" if period.scenario else "")
                time = each.time if isinstance(each, Flight | Departure) else each.planned or 0
                movement = Movement(title, time, rounding, getattr(each, "burn", None), period.weight or 1.0)
                traffic[kind, key_of(period.scenario, each.id)] = movement
    return traffic
