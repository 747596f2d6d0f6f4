"""When a flight must pass each node of its route."""

import math
from itertools import pairwise

from tmadsl.ir import DistanceProfile, EdgeProfile, Problem, Profile, Route
from tmadsl.verifier.moves import track
from tmadsl.verifier.rounding import nearest


def times_since_entry(problem: Problem, profile: Profile, route: Route) -> list[int] | None:
    """None if the profile cannot fly the route."""
    if isinstance(profile, EdgeProfile):
        edge_times = _by_edge_count(profile, len(route) - 1)
    else:
        edge_times = _by_distance(problem, profile, route)
    if edge_times is None:
        return None
    step, exact, times = problem.options.time_step, 0.0, [0]
    for seconds in edge_times:
        exact += seconds
        times.append(max(times[-1] + step, nearest(exact, step)))
    return times


def _by_edge_count(profile: EdgeProfile, edges: int) -> list[float] | None:
    for row in profile.rows:
        if len(row) == edges:
            return list(row)
    values = profile.any_length
    return [values[max(0, len(values) - left)] for left in range(edges, 0, -1)] if values else None


def _by_distance(problem: Problem, profile: DistanceProfile, route: Route) -> list[float]:
    lengths = [math.dist(a, b) * problem.airspace.spacing_nm for a, b in pairwise(route)]
    to_go = [_time_to_go(profile, math.fsum(lengths[k:])) for k in range(len(route))]
    return [
        length / _ground_speed(problem, length / (before - after), track(*edge))
        for edge, length, (before, after) in zip(pairwise(route), lengths, pairwise(to_go), strict=True)
    ]


def _time_to_go(profile: DistanceProfile, distance: float) -> float:
    segments = list(pairwise([(0.0, 0.0), *profile.points]))
    (near, near_time), (far, far_time) = next((s for s in segments if distance <= s[1][0]), segments[-1])
    return near_time + (distance - near) / (far - near) * (far_time - near_time)


def _ground_speed(problem: Problem, airspeed: float, grid_track: int) -> float:
    """In NM a second. The nose turns into the wind by as much as holds the track."""
    wind, frame = problem.options.wind, problem.airspace.frame
    if wind is None:
        return airspeed
    speed = wind.speed_kt / 3600
    off_track = math.radians(wind.from_deg - grid_track - (frame.bearing if frame else 0))
    correction = math.asin(speed * math.sin(off_track) / airspeed)
    return airspeed * math.cos(correction) - speed * math.cos(off_track)
