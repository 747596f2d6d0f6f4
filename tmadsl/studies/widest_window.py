"""The problem that is left when the window is as wide as one likes.

Orders pass bounds on from flight to flight. A flight that is then bounded on both sides keeps those bounds.
Any other can fly in an empty sky, before or after all the rest, and asks only for a route that it can fly.
Flights whose orders form a circle go there together.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from heapq import nlargest
from itertools import pairwise

from tmadsl.airspace.routes import route_space
from tmadsl.airspace.timing import Timing
from tmadsl.ir import EdgeProfile, Flight, OpenWindow, Options, Period, Problem, Profile, Window
from tmadsl.rules import primitives_of
from tmadsl.rules.primitives import Order
from tmadsl.studies.history import History, longest_gap, time_in_the_air

Bounds = dict[str, float]  # on when each flight leaves its entry, in steps


def unhindered(history: History, period: Period) -> Problem:
    """Has a plan exactly if some window gives the period one, and on the same trees."""
    window = period.options.window
    period = replace(period, options=replace(period.options, window=Window()))
    timing = Timing(history.problem(period))
    if isinstance(window, OpenWindow):
        opened = (_opening(f, timing.planned(f) * timing.step + window.earliest) for f in period.flights)
        period = replace(period, flights=tuple(opened))
    problem = history.problem(period)
    first, last = _entry_bounds(problem)
    flights = tuple(
        _within(f, first[f.id], last[f.id], timing) if math.isfinite(last[f.id] - first[f.id]) else f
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
    last = {
        f.id: math.inf if f.latest is None else timing.down(f.latest) + _longest_hold(timing)
        for f in problem.flights
    }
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
    times |= {left.time for left in problem.fixed_departures}
    yield from (rounded(time) for time in times for rounded in (timing.down, timing.up))
    for window in (*map(timing.window, problem.flights), *map(timing.window, problem.departures)):
        yield from (window.start, window.stop + _longest_hold(timing))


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


def _opening(flight: Flight, time: float) -> Flight:
    return replace(flight, earliest=time) if flight.earliest is None else flight


def _longest_hold(timing: Timing) -> int:
    return timing.holds[-1] if timing.holds else 0


def _within(flight: Flight, first: float, last: float, timing: Timing) -> Flight:
    """With the window that lets it leave its entry at any step between these that its own bounds allow."""
    first = max(
        first - _longest_hold(timing), -math.inf if flight.earliest is None else timing.up(flight.earliest)
    )
    last = min(last, math.inf if flight.latest is None else timing.down(flight.latest))
    return _between(flight, first, last, timing.step)


def _between(flight: Flight, first: float, last: float, step: int) -> Flight:
    """Its planned time stays, as orders go by that."""
    return replace(flight, earliest=first * step, latest=last * step)


def _longest_flight(problem: Problem) -> int:
    """In steps, however the times are rounded."""
    options, space = problem.options, route_space(problem.airspace, problem.options)
    profiles = {profile for flight in problem.flights for profile in flight.profiles}
    return sum(
        math.ceil(
            max((_slowest(profile, nm, options) for profile in profiles), default=0) / options.time_step
        )
        for nm in nlargest(space.max_edges, space.graph.nm.values())
    )


def _slowest(profile: Profile, edge_nm: float, options: Options) -> float:
    if isinstance(profile, EdgeProfile):
        return max(seconds for row in (*profile.rows, profile.any_length) for seconds in row)
    segments = pairwise([(0.0, 0.0), *profile.points])
    airspeed = min(3600 * (far - near) / (later - sooner) for (near, sooner), (far, later) in segments)
    return 3600 * edge_nm / (airspeed - (options.wind.speed_kt if options.wind else 0))
