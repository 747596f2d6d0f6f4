"""The flights of a verified plan, on their profiles' unrounded times."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache

from tmadsl.ir import Options, Plan, Problem, Profile, Route, ScheduledFlight, Separation, Spec
from tmadsl.verifier.identity import Spelling
from tmadsl.verifier.profiles import exact_times_since_entry

CARRIED = -1  # the period of the previous plan's flights


@dataclass(frozen=True, slots=True)
class Track:
    id: str
    wake: str
    period: int  # its place in the spec's periods
    route: Route
    entered: float
    flown: tuple[float, ...]  # seconds from the entry to each node


@dataclass(frozen=True)
class Day:
    """What flies in the same run: all the periods, or one scenario."""

    number: int
    weight: float
    separation: Separation
    options: Mapping[int, Options]  # by period, in order
    tracks: tuple[Track, ...]  # in the spec's order, so that a flight meets the same errors in every plan


def days_of(spec: Spec, plan: Plan) -> list[Day]:
    planned = [index for index, period in enumerate(plan.periods) if period.routes]
    carried = tuple(_carried(Spelling(spec).flight(flight)) for flight in plan.carried)
    days = []
    for number, periods in enumerate([[index] for index in planned] if spec.has_scenarios else [planned]):
        tracks = tuple(track for index in periods for track in _tracks(spec, plan, index))
        options = {index: spec.periods[index].options for index in periods}
        weight = spec.periods[periods[0]].weight if spec.has_scenarios else 1.0
        before = carried if any(each.carry_over for each in options.values()) else ()
        days.append(Day(number, weight, spec.separation, options, tracks + before))
    return days


def _tracks(spec: Spec, plan: Plan, index: int) -> Iterator[Track]:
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
        yield Track(flight.id, flight.wake, index, its.route, its.times[0], flown(flight.profile, its.route))


def _carried(flight: ScheduledFlight) -> Track:
    """A plan does not hold its profile, so it flies the times that are written."""
    entered = flight.times[0]
    return Track(
        flight.id, flight.wake, CARRIED, flight.route, entered, tuple(t - entered for t in flight.times)
    )
