"""Closures that flights pass through, as a rule binds only the flights of a period in which it holds."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from tmadsl.ir import Airspace, Options, Plan, Rule, ScheduledDeparture, ScheduledFlight, Spec
from tmadsl.ir.text import clock, counted
from tmadsl.rules import lowered

CLOSURES = ("runway_closed", "area_closed")


def with_unheeded_closures(spec: Spec, plan: Plan) -> Plan:
    """Warns once of each such closure, in the first period that has it, or the last that is planned."""
    first_in: dict[Rule, int] = {}
    for index, period in enumerate(spec.periods):
        first_in |= {r: index for r in period.options.rules if r.name in CLOSURES and r not in first_in}
    periods = [replace(period, warnings=()) for period in plan.periods]  # those of a stored plan may be stale
    for rule, index in first_in.items():
        pairs = [] if spec.has_scenarios else zip(plan.periods, spec.periods, strict=False)
        free = [planned for planned, period in pairs if rule not in period.options.rules]
        flights = [*plan.carried, *(flight for planned in free for flight in planned.flights)]
        departures = [*plan.carried_departures, *(left for planned in free for left in planned.departures)]
        if found := sorted(_breaches(spec.airspace, rule, flights, departures)):
            (time, what), index = found[0], min(index, len(periods) - 1)
            more = f", as do {counted(len(found) - 1, 'other')}" if found[1:] else ""
            warning = (
                f"{what} at {clock(time)} in spite of `{rule}`{more}: a closure binds only "
                "flights of periods that have it; to bind all, write it in `rules` outside the periods, "
                "and in the spec of any previous plan"
            )
            periods[index] = replace(periods[index], warnings=(*periods[index].warnings, warning))
    return replace(plan, periods=tuple(periods))


def _breaches(
    airspace: Airspace,
    rule: Rule,
    flights: Sequence[ScheduledFlight],
    departures: Sequence[ScheduledDeparture],
) -> Iterator[tuple[int, str]]:
    closed = lowered(airspace, Options(rules=(rule,)))
    start, end = rule.values[-2:]
    for flight in flights:
        if flight.times[-1] < start or flight.times[0] >= end:
            continue
        if flight.route[-1] in closed.closed_nodes and flight.times[-1] < end:
            yield flight.times[-1], f"{flight.id} lands on a closed runway"
        inside = [
            max(enter, round(start))
            for edge, (enter, leave) in zip(pairwise(flight.route), pairwise(flight.times), strict=True)
            if edge in closed.closed_edges and enter < end and leave > start
        ]
        if inside:
            yield inside[0], f"{flight.id} is in a closed area"
    for left in departures:
        if airspace.runway_named(left.runway).node in closed.closed_nodes and start <= left.time < end:
            yield left.time, f"{left.id} takes off from a closed runway"
