"""The problem that is left when the window is as wide as one likes."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from tmadsl.geometry.routes import max_edges_of
from tmadsl.geometry.timing import Timing
from tmadsl.ir import EdgeProfile, Flight, Options, Problem, Profile, Window
from tmadsl.studies.history import History


def has_own_window(flight: Flight) -> bool:
    return flight.earliest is not None and flight.latest is not None


def unhindered(history: History, flights: tuple[Flight, ...], options: Options) -> Problem:
    """Feasible exactly if some window is, and quick to decide.

    A wide enough window lets each flight that it applies to fly alone, before or after all others.
    """
    problem = history.problem(flights, replace(options, window=Window()))
    return each_alone(problem, [flight for flight in flights if not has_own_window(flight)])


def each_alone(problem: Problem, flights: Sequence[Flight]) -> Problem:
    """Pins these flights to times when the sky is empty. They then ask only for a route that they can fly."""
    timing, gap = Timing(problem), _steps_alone(problem)
    landings = [timing.up(fixed.times[-1]) for fixed in problem.fixed]
    clear = max([*landings, *(timing.window(flight).stop for flight in problem.flights)], default=0)
    times = {flight.id: (clear + number * gap) * timing.step for number, flight in enumerate(flights, 1)}
    pinned = (_pinned(f, times[f.id]) if f.id in times else f for f in problem.flights)
    return replace(problem, flights=tuple(pinned))


def _pinned(flight: Flight, time: int) -> Flight:
    return replace(flight, time=time, earliest=time, latest=time)


def _steps_alone(problem: Problem) -> int:
    """They outlast any flight and the separation behind it, however those are rounded."""
    airspace, options, step = problem.airspace, problem.options, problem.options.time_step
    edge = max((_slowest_edge(f.profile, airspace.spacing_nm, options) for f in problem.flights), default=0)
    separation = max((gap for row in problem.separation.seconds for gap in row), default=0)
    return max_edges_of(airspace, options) * math.ceil(edge / step) + math.ceil(separation / step) + 1


def _slowest_edge(profile: Profile, spacing_nm: float, options: Options) -> float:
    if isinstance(profile, EdgeProfile):
        return max(seconds for row in (*profile.rows, profile.any_length) for seconds in row)
    segments = pairwise([(0.0, 0.0), *profile.points])
    airspeed = min(3600 * (far - near) / (later - sooner) for (near, sooner), (far, later) in segments)
    return 3600 * math.sqrt(2) * spacing_nm / (airspeed - (options.wind.speed_kt if options.wind else 0))
