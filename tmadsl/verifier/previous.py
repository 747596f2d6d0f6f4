"""What a previous plan hands on. Planning works that out on its own."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from tmadsl.ir import PeriodPlan, Plan, Route, ScheduledDeparture, ScheduledFlight, Spec, SpecError
from tmadsl.ir.limits import MAX_DURATION_S
from tmadsl.ir.text import counted
from tmadsl.verifier.ground import ground_of
from tmadsl.verifier.identity import Spelling, airspace_differences
from tmadsl.verifier.movements import has_departure_tables
from tmadsl.verifier.routes import entry_faults

DAY = 86_400


@dataclass(frozen=True)
class Handover:
    flights: tuple[ScheduledFlight, ...] = ()  # on the spec's clock
    routes: Mapping[str, Route] = field(default_factory=dict)  # the last tree
    days_earlier: int = 0  # by how much the previous plan's clock starts before the spec's
    departures: tuple[ScheduledDeparture, ...] = ()


def check_previous(spec: Spec, previous: Plan) -> None:
    """Raises SpecError for a plan that the spec cannot follow."""
    handover(spec, previous)


def handover(spec: Spec, previous: Plan) -> Handover:
    """Raises SpecError for a plan that is empty, damaged or from another airspace."""
    if difference := next(airspace_differences(previous.airspace, spec.airspace), None):
        raise SpecError.of(f"the previous plan is for another airspace: {difference}")
    # Routes per flight leave no tree, whatever came before them.
    tree = [previous.previous_routes, *(p.routes for p in previous.periods if p.has_plan)][-1]
    planned = any(period.has_plan or period.departures for period in previous.periods)
    if not (tree or planned or previous.carried or previous.carried_departures):
        raise SpecError.of("the previous plan has no routes", hint="none of its periods got a plan")
    periods, spelling = _flown(spec, previous), Spelling(spec, previous.airspace)
    flights = (*previous.carried, *(flight for period in periods for flight in period.flights))
    departures = (*previous.carried_departures, *(each for period in periods for each in period.departures))
    days = _days_earlier(
        spec, previous, [*(t for f in flights for t in f.times[:1]), *(d.time for d in departures)]
    )
    handed = Handover(
        tuple(_earlier(spelling.flight(flight), days * DAY) for flight in flights),
        spelling.routes(tree),
        days,
        tuple(_earlier_departure(spelling.departure(each), days * DAY) for each in departures),
    )
    if fault := next(handover_faults(spec, handed), None):
        raise SpecError.of(f"the previous plan {fault}")
    return handed


def _flown(spec: Spec, previous: Plan) -> Sequence[PeriodPlan]:
    """Scenarios are alternatives, so of several only the tree is known to have been used."""
    scenarios = sum(period.scenario is not None for period in previous.periods)
    if scenarios < 2:
        return previous.periods
    if any(period.options.carry_over for period in spec.periods):
        raise SpecError.of(
            f"the previous plan has {scenarios} scenarios, so it is not known which flights to carry over",
            hint="set carry_over = false to follow only its tree",
        )
    return ()


def handover_faults(spec: Spec, handed: Handover) -> Iterator[str]:
    """Only what would make it meaningless here: it was planned under options of its own."""
    for fault in _misfits(spec, handed):
        yield f"is damaged or for another airspace: {fault}"
    wakes_matter = any(period.options.carry_over for period in spec.periods)
    for flight in handed.flights:
        if len(flight.times) != len(flight.route):
            times, nodes = counted(len(flight.times), "time"), counted(len(flight.route), "node")
            yield f"is damaged: flight {flight.id} has {times} for {nodes}"
        elif any(later <= earlier for earlier, later in pairwise(flight.times)):
            yield f"is damaged: the times of flight {flight.id} do not increase"
        elif any(later - earlier > MAX_DURATION_S for earlier, later in pairwise(flight.times)):
            yield f"is damaged: flight {flight.id} spends days on one edge"
    if not wakes_matter:
        return
    for noun, movements in (("flight", handed.flights), ("departure", handed.departures)):
        for each in movements:
            if each.wake not in spec.separation.wakes:
                yield (
                    f'gives {noun} {each.id} the wake "{each.wake}", '
                    f"but the spec's separations are for {', '.join(spec.separation.wakes)}"
                )
    if handed.departures and not has_departure_tables(spec.separation):
        yield 'has departures, but the spec has no separations for them, such as those of "std:departures"'


def _misfits(spec: Spec, handed: Handover) -> Iterator[str]:
    entries = {entry.name: entry for entry in spec.airspace.entries}
    if handed.routes:
        yield from entry_faults(spec.airspace, handed.routes)
    for flight in handed.flights:
        if flight.entry not in entries:
            yield f'flight {flight.id} enters at "{flight.entry}", which is no entry of the spec'
    for name, route in dict.fromkeys((*handed.routes.items(), *((f.entry, f.route) for f in handed.flights))):
        if name in entries:
            faults = ground_of(spec.airspace).path_faults(entries[name], route, any_legs=True)
            yield from (f"the route of {name} {fault}" for fault in faults)
    for each in handed.departures:
        if all(runway.name != each.runway for runway in spec.airspace.runways):
            yield f'departure {each.id} takes off from "{each.runway}", which is no runway of the spec'


def _days_earlier(spec: Spec, previous: Plan, ends: Sequence[int]) -> int:
    """Without both dates, a plan that ends over half a day after the spec starts is from an earlier day."""
    if spec.date and previous.date:
        return (spec.date - previous.date).days
    starts = [flight.time for period in spec.periods for flight in period.flights]
    starts += (departure.time for period in spec.periods for departure in period.departures)
    return max(0, round((max(ends) - min(starts)) / DAY)) if ends and starts else 0


def _earlier(flight: ScheduledFlight, seconds: int) -> ScheduledFlight:
    planned = None if flight.planned is None else flight.planned - seconds
    return replace(flight, times=tuple(time - seconds for time in flight.times), planned=planned)


def _earlier_departure(departure: ScheduledDeparture, seconds: int) -> ScheduledDeparture:
    planned = None if departure.planned is None else departure.planned - seconds
    return replace(departure, time=departure.time - seconds, planned=planned)
