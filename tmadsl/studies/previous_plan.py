"""What a previous plan leaves to a spec. The verifier works that out for itself, so that it can disagree."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from tmadsl.ir import Plan, Route, ScheduledDeparture, ScheduledFlight, Spec
from tmadsl.ir.units import DAY_S
from tmadsl.verifier import check_previous


@dataclass(frozen=True)
class Legacy:
    flights: tuple[ScheduledFlight, ...] = ()  # on the spec's clock, and with its spelling of names
    routes: Mapping[str, Route] = field(default_factory=dict)  # the last tree
    days_earlier: int = 0  # by how much the previous plan's clock starts before the spec's
    departures: tuple[ScheduledDeparture, ...] = ()


def legacy_of(previous: Plan, spec: Spec) -> Legacy:
    """Raises SpecError for a plan that is empty, damaged or from another airspace."""
    check_previous(spec, previous)
    alternatives = [period.scenario for period in previous.periods if period.scenario is not None][1:]
    flown = () if alternatives else previous.periods  # of several scenarios, only the tree was surely used
    flights = [*previous.carried, *(flight for period in flown for flight in period.flights)]
    departures = [*previous.carried_departures, *(left for period in flown for left in period.departures)]
    began = [*(flight.times[0] for flight in flights), *(left.time for left in departures)]
    days = _days_earlier(previous, began, spec)
    entry, wake = _speller(e.name for e in spec.airspace.entries), _speller(spec.separation.wakes)
    callsign = _speller(flight.id for flight in spec.flights)
    runway_at = {runway.node: runway.name for runway in spec.airspace.runways}
    moved = (
        replace(
            _moved(flight, -days * DAY_S),
            id=callsign(flight.id),
            entry=entry(flight.entry),
            wake=wake(flight.wake),
            runway=flight.runway and runway_at[flight.route[-1]],
        )
        for flight in flights
    )
    runway = _speller(runway_at.values())
    known = previous.airspace.runways if previous.airspace else ()
    renamed = {old.name: runway_at[old.node] for old in known if old.node in runway_at}
    left = (
        replace(
            each,
            runway=renamed.get(each.runway) or runway(each.runway),
            wake=wake(each.wake),
            planned=None if each.planned is None else each.planned - days * DAY_S,
            time=each.time - days * DAY_S,
        )
        for each in departures
    )
    tree = next((p.routes for p in reversed(previous.periods) if p.has_plan), previous.previous_routes)
    return Legacy(tuple(moved), {entry(name): route for name, route in tree.items()}, days, tuple(left))


def _days_earlier(previous: Plan, began: Sequence[int], spec: Spec) -> int:
    """Without both dates, the whole days that bring its last entry nearest to the spec's first."""
    if spec.date and previous.date:
        return (spec.date - previous.date).days
    planned = [flight.time for period in spec.periods for flight in period.flights]
    planned += [departure.time for period in spec.periods for departure in period.departures]
    if not (planned and began):
        return 0
    return max(0, round((max(began) - min(planned)) / DAY_S))


def _moved(flight: ScheduledFlight, seconds: int) -> ScheduledFlight:
    planned = None if flight.planned is None else flight.planned + seconds
    return replace(flight, times=tuple(time + seconds for time in flight.times), planned=planned)


def _speller(names: Iterable[str]) -> Callable[[str], str]:
    declared = dict.fromkeys(names)
    by_letters = {name.casefold(): name for name in declared}
    return lambda name: name if name in declared else by_letters.get(name.casefold(), name)
