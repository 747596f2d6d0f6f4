"""The problem that is left when the window is as wide as one likes."""

import math
from dataclasses import replace
from itertools import pairwise

from tmadsl.geometry.routes import max_edges_of
from tmadsl.ir import EdgeProfile, Flight, Options, Problem, Profile, Window
from tmadsl.planning.history import History


def has_own_window(flight: Flight) -> bool:
    return flight.earliest is not None and flight.latest is not None


def unhindered(history: History, flights: tuple[Flight, ...], options: Options) -> Problem:
    """Feasible exactly if some window is, and quick to decide.

    A wide enough window lets each flight that it applies to fly alone, before or after all others. All that
    such a flight then asks is a route that its profile can fly, so it is pinned to a time of its own.
    """
    step, gap = options.time_step, _time_alone(history, flights, options)
    times = (history.last_landing, *(time for f in flights for time in (f.time, f.latest)))
    clear = math.ceil(max((time for time in times if time is not None), default=0) / step) * step
    pinned = tuple(
        flight if has_own_window(flight) else _pinned(flight, clear + number * gap)
        for number, flight in enumerate(flights, 1)
    )
    return history.problem(pinned, replace(options, window=Window()))


def _pinned(flight: Flight, time: int) -> Flight:
    return replace(flight, time=time, earliest=None, latest=None)


def _time_alone(history: History, flights: tuple[Flight, ...], options: Options) -> int:
    """Whole steps that outlast any flight and the separation behind it, however they are rounded."""
    airspace, step = history.spec.airspace, options.time_step
    edge = max((_slowest_edge(f.profile, airspace.spacing_nm, options) for f in flights), default=0)
    separation = max((gap for row in history.spec.separation.seconds for gap in row), default=0)
    return step * (
        max_edges_of(airspace, options) * math.ceil(edge / step) + math.ceil(separation / step) + 1
    )


def _slowest_edge(profile: Profile, spacing_nm: float, options: Options) -> float:
    if isinstance(profile, EdgeProfile):
        return max(seconds for row in (*profile.rows, profile.any_length) for seconds in row)
    segments = pairwise([(0.0, 0.0), *profile.points])
    airspeed = min(3600 * (far - near) / (later - sooner) for (near, sooner), (far, later) in segments)
    return 3600 * math.sqrt(2) * spacing_nm / (airspeed - (options.wind.speed_kt if options.wind else 0))
