"""The problem that is left when the window is as wide as one likes.

Orders pass bounds on from flight to flight. A flight that is then bounded on both sides keeps those bounds.
Any other can fly in an empty sky, before or after all the rest, and asks only for a route that it can fly.
Flights whose orders form a circle go there together.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from tmadsl.airspace.routes import max_edges_of
from tmadsl.airspace.timing import Timing
from tmadsl.ir import EdgeProfile, Flight, Options, Period, Problem, Profile, Window
from tmadsl.rules import primitives_of
from tmadsl.rules.primitives import Order
from tmadsl.studies.history import History, longest_gap, time_in_the_air

Bounds = dict[str, float]  # on each flight's entry, in steps


def unhindered(history: History, period: Period) -> Problem:
    """Has a plan exactly if some window gives the period one, and on the same trees."""
    period = replace(period, options=replace(period.options, window=Window()))
    problem = history.problem(period)
    first, last = _entry_bounds(problem)
    step = period.options.time_step
    flights = tuple(
        _between(f, first[f.id], last[f.id], step) if math.isfinite(last[f.id] - first[f.id]) else f
        for f in period.flights
    )
    early = [name for name in first if first[name] == -math.inf and last[name] < math.inf]
    late = [name for name in last if last[name] == math.inf]
    return _in_an_empty_sky(history.problem(replace(period, flights=flights)), early, late)


def each_alone(problem: Problem) -> Problem:
    """Whatever their windows, all flights fly in an empty sky."""
    return _in_an_empty_sky(replace(problem, landed=()), [], [flight.id for flight in problem.flights])


def _entry_bounds(problem: Problem) -> tuple[Bounds, Bounds]:
    """They hold under every window."""
    timing, rules, longest = Timing(problem), primitives_of(problem), _longest_flight(problem)
    first = {f.id: -math.inf if f.earliest is None else timing.up(f.earliest) for f in problem.flights}
    last = {f.id: math.inf if f.latest is None else timing.down(f.latest) for f in problem.flights}
    for name, time in rules.lands_after.items():
        first[name] = max(first[name], timing.down(time) - longest)
    for name, time in rules.lands_before.items():
        last[name] = min(last[name], timing.up(time))
    before = None
    while before != (first, last):
        before = dict(first), dict(last)
        for order in (*rules.orders, *reversed(rules.orders)):
            lead = longest if order.at == "landing" else 0  # by which the second may yet enter sooner
            first[order.second] = max(first[order.second], first[order.first] - lead)
            last[order.first] = min(last[order.first], last[order.second] + lead)
    return first, last


def _in_an_empty_sky(problem: Problem, early: Sequence[str], late: Sequence[str]) -> Problem:
    orders, longest = primitives_of(problem).orders, _longest_flight(problem)
    flown = max([longest * problem.options.time_step, *map(time_in_the_air, problem.fixed)])
    slot = longest + longest_gap(problem, 2 * flown) + 1
    busy = list(_busy_steps(problem))
    starts = min(busy, default=0) - (len(early) + 1) * slot, max(busy, default=0) + slot
    windows: dict[str, tuple[int, int]] = {}
    for names, start in zip((early, late), starts, strict=True):
        for circle in _circles_in_order(names, orders):
            windows |= dict.fromkeys(circle, (start, start + (len(circle) - 1) * longest))
            start += len(circle) * slot
    step = problem.options.time_step
    moved = (_between(f, *windows[f.id], step) if f.id in windows else f for f in problem.flights)
    return replace(problem, flights=tuple(moved))


def _busy_steps(problem: Problem) -> Iterator[int]:
    """Before the least and after the greatest, nothing is in the way but flights that have entered."""
    timing, rules = Timing(problem), primitives_of(problem)
    closures = (*rules.closed_edges.values(), *rules.closed_nodes.values())
    times = {time for intervals in closures for interval in intervals for time in interval}
    times |= {*rules.lands_after.values(), *rules.lands_before.values()}
    times |= {fixed.times[end] for fixed in problem.fixed for end in (0, -1)}
    yield from (rounded(time) for time in times for rounded in (timing.down, timing.up))
    yield from (end for f in problem.flights for end in (timing.window(f).start, timing.window(f).stop))


def _circles_in_order(names: Sequence[str], orders: Iterable[Order]) -> list[tuple[str, ...]]:
    """Most are a single flight."""
    circle_of: dict[str, tuple[str, ...]] = {name: (name,) for name in names}
    links = [(o.first, o.second) for o in orders if o.first in circle_of and o.second in circle_of]
    while True:
        sorter = TopologicalSorter[tuple[str, ...]](dict.fromkeys(circle_of.values(), ()))
        for first, second in links:
            if circle_of[first] != circle_of[second]:
                sorter.add(circle_of[second], circle_of[first])
        try:
            return list(sorter.static_order())
        except CycleError as error:
            joined = tuple(name for circle in error.args[1][1:] for name in circle)
            circle_of |= dict.fromkeys(joined, joined)


def _between(flight: Flight, first: float, last: float, step: int) -> Flight:
    """Its planned time stays, as orders go by that."""
    return replace(flight, earliest=first * step, latest=last * step)


def _longest_flight(problem: Problem) -> int:
    """In steps, however the times are rounded."""
    airspace, options = problem.airspace, problem.options
    profiles = {flight.profile for flight in problem.flights}
    edge = max((_slowest_edge(profile, airspace.spacing_nm, options) for profile in profiles), default=0)
    return max_edges_of(airspace, options) * math.ceil(edge / options.time_step)


def _slowest_edge(profile: Profile, spacing_nm: float, options: Options) -> float:
    if isinstance(profile, EdgeProfile):
        return max(seconds for row in (*profile.rows, profile.any_length) for seconds in row)
    segments = pairwise([(0.0, 0.0), *profile.points])
    airspeed = min(3600 * (far - near) / (later - sooner) for (near, sooner), (far, later) in segments)
    return 3600 * math.sqrt(2) * spacing_nm / (airspeed - (options.wind.speed_kt if options.wind else 0))
