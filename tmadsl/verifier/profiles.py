"""When a flight must pass each node of its route."""

import math
from functools import lru_cache
from itertools import accumulate, pairwise

from tmadsl.ir import (
    DistanceProfile,
    EdgeProfile,
    Flight,
    GeoFrame,
    Problem,
    Profile,
    Route,
    ScheduledFlight,
    Wind,
)
from tmadsl.verifier.moves import track
from tmadsl.verifier.rounding import nearest


def profile_flown(flight: Flight, scheduled: ScheduledFlight) -> Profile | None:
    """Its own, unless the plan names another. None if it may not fly that."""
    if scheduled.profile is None:
        return flight.profile
    return next((p for p in flight.profiles if p.name.casefold() == scheduled.profile.casefold()), None)


def times_since_entry(problem: Problem, profile: Profile, route: Route) -> list[int] | None:
    """None if the profile cannot fly the route."""
    exact = exact_times_since_entry(problem, profile, route)
    if exact is None:
        return None
    step, times = problem.options.time_step, [0]
    for seconds in exact[1:]:
        times.append(max(times[-1] + step, nearest(seconds, step)))
    return times


def exact_times_since_entry(problem: Problem, profile: Profile, route: Route) -> list[float] | None:
    """Without rounding."""
    airspace = problem.airspace
    seconds = _edge_times(profile, route, airspace.spacing_nm, problem.options.wind, airspace.frame)
    return None if seconds is None else list(accumulate(seconds, initial=0.0))


@lru_cache(maxsize=1024)
def _edge_times(
    profile: Profile, route: Route, spacing: float, wind: Wind | None, frame: GeoFrame | None
) -> list[float] | None:
    if isinstance(profile, EdgeProfile):
        return _by_edge_count(profile, len(route) - 1)
    return _by_distance(profile, route, spacing, wind, frame.bearing if frame else 0)


def _by_edge_count(profile: EdgeProfile, edges: int) -> list[float] | None:
    for row in profile.rows:
        if len(row) == edges:
            return list(row)
    values = profile.any_length
    return [values[max(0, len(values) - left)] for left in range(edges, 0, -1)] if values else None


def _by_distance(
    profile: DistanceProfile, route: Route, spacing: float, wind: Wind | None, bearing: float
) -> list[float]:
    lengths = [math.dist(a, b) * spacing for a, b in pairwise(route)]
    to_go = [_time_to_go(profile, math.fsum(lengths[k:])) for k in range(len(route))]
    return [
        length / _ground_speed(wind, length / (before - after), track(*edge) + bearing)
        for edge, length, (before, after) in zip(pairwise(route), lengths, pairwise(to_go), strict=True)
    ]


def _time_to_go(profile: DistanceProfile, distance: float) -> float:
    segments = list(pairwise([(0.0, 0.0), *profile.points]))
    (near, near_time), (far, far_time) = next((s for s in segments if distance <= s[1][0]), segments[-1])
    return near_time + (distance - near) / (far - near) * (far_time - near_time)


def _ground_speed(wind: Wind | None, airspeed: float, true_track: float) -> float:
    """In NM a second. The nose turns into the wind by as much as holds the track."""
    if wind is None:
        return airspeed
    speed = wind.speed_kt / 3600
    off_track = math.radians(wind.from_deg - true_track)
    correction = math.asin(speed * math.sin(off_track) / airspeed)
    return airspeed * math.cos(correction) - speed * math.cos(off_track)
