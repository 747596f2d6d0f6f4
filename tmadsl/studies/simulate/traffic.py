"""The flights and departures of a verified plan, on their profiles' unrounded times."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache

from tmadsl.ir import (
    Options,
    Plan,
    Problem,
    Profile,
    Route,
    ScheduledDeparture,
    ScheduledFlight,
    Separation,
    Spec,
)
from tmadsl.verifier.identity import Spelling
from tmadsl.verifier.movements import Kind
from tmadsl.verifier.profiles import exact_times_since_entry, profile_flown

CARRIED = -1  # the period of the previous plan's flights


@dataclass(frozen=True, slots=True)
class SimulatedFlight:
    """A departure's route is just its runway."""

    id: str
    wake: str
    period: int  # its place in the spec's periods
    route: Route
    entered: float  # after any holding
    flown: tuple[float, ...]  # seconds from the entry to each node
    departs: bool = False

    @property
    def kind(self) -> Kind:
        return self.departs, self.wake


@dataclass(frozen=True)
class Day:
    """What flies in the same run: all the periods, or one scenario."""

    number: int
    weight: float
    separation: Separation
    options: Mapping[int, Options]  # by period, in order
    tracks: tuple[
        SimulatedFlight, ...
    ]  # in the spec's order, so that a flight meets the same errors in every plan
    on_network: bool


def days_of(spec: Spec, plan: Plan) -> list[Day]:
    planned = [index for index, period in enumerate(plan.periods) if period.has_plan]
    spelling = Spelling(spec, plan.airspace)
    carried = [_carried(spelling.flight(flight)) for flight in plan.carried]

    def take_offs(departures: Iterable[ScheduledDeparture], period: int) -> Iterator[SimulatedFlight]:
        for each in map(spelling.departure, departures):
            runway = spec.airspace.runway_named(each.runway)
            yield SimulatedFlight(each.id, each.wake, period, (runway.node,), each.time, (0.0,), departs=True)

    days = []
    for number, periods in enumerate([[index] for index in planned] if spec.has_scenarios else [planned]):
        tracks = [track for index in periods for track in _tracks(spec, plan, index)]
        options = {index: spec.periods[index].options for index in periods}
        if any(each.carry_over for each in options.values()):
            tracks += (*carried, *take_offs(plan.carried_departures, CARRIED))
        tracks += (track for index in periods for track in take_offs(plan.periods[index].departures, index))
        weight = spec.periods[periods[0]].weight if spec.has_scenarios else 1.0
        days.append(Day(number, weight, spec.separation, options, tuple(tracks), spec.airspace.is_network))
    return days


def _tracks(spec: Spec, plan: Plan, index: int) -> Iterator[SimulatedFlight]:
    period = spec.periods[index]
    problem = Problem(spec.airspace, spec.separation, period.flights, period.options)
    scheduled = {flight.id.casefold(): flight for flight in plan.periods[index].flights}

    @cache
    def flown(profile: Profile, route: Route) -> tuple[float, ...]:
        times = exact_times_since_entry(problem, profile, route)
        assert times is not None  # the plan is verified
        return tuple(times)

    for flight in period.flights:
        its = scheduled[flight.id.casefold()]
        profile = profile_flown(flight, its)
        assert profile is not None
        yield SimulatedFlight(
            flight.id, flight.wake, index, its.route, its.times[0], flown(profile, its.route)
        )


def _carried(flight: ScheduledFlight) -> SimulatedFlight:
    """A plan does not hold its profile, so it flies the times that are written."""
    entered = flight.times[0]
    return SimulatedFlight(
        flight.id, flight.wake, CARRIED, flight.route, entered, tuple(t - entered for t in flight.times)
    )
