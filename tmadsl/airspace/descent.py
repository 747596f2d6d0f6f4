"""Exact times on edges, before any rounding."""

import math
from bisect import bisect_left
from itertools import pairwise

from tmadsl.airspace.plane import course, length_nm
from tmadsl.ir import Airspace, DistanceProfile, Edge, EdgeProfile, Profile, Route, Wind


def seconds_by_edge_count(profile: EdgeProfile, edges: int) -> tuple[float, ...] | None:
    for row in profile.rows:
        if len(row) == edges:
            return row
    if not profile.any_length:
        return None
    return (profile.any_length[:1] * edges + profile.any_length[1:])[-edges:]


def time_to_go(profile: DistanceProfile, distance_nm: float) -> float:
    points = ((0.0, 0.0), *profile.points)
    upper = min(max(bisect_left(points, (distance_nm, 0.0)), 1), len(points) - 1)
    (near_nm, near_s), (far_nm, far_s) = points[upper - 1], points[upper]
    return near_s + (far_s - near_s) * (distance_nm - near_nm) / (far_nm - near_nm)


def wind_components(airspace: Airspace, wind: Wind | None, course_deg: float) -> tuple[float, float]:
    """Headwind and crosswind on this course on the map, in knots."""
    if wind is None:
        return 0.0, 0.0
    track = course_deg + (airspace.frame.bearing if airspace.frame else 0.0)
    angle = math.radians(wind.from_deg - track)
    return wind.speed_kt * math.cos(angle), wind.speed_kt * math.sin(angle)


def seconds_in_wind(edge_nm: float, still_air_s: float, headwind_kt: float, crosswind_kt: float) -> float:
    """The wind triangle. The language refuses a wind as fast as the slowest airspeed."""
    airspeed = 3600 * edge_nm / still_air_s
    return 3600 * edge_nm / (math.sqrt(airspeed**2 - crosswind_kt**2) - headwind_kt)


def edge_seconds(
    profile: Profile, route: Route, airspace: Airspace, wind: Wind | None
) -> tuple[float, ...] | None:
    """The time on each edge of a route; None if the profile has none for its length."""
    if isinstance(profile, EdgeProfile):
        return seconds_by_edge_count(profile, len(route) - 1)
    seconds, to_go_nm = [], 0.0
    for edge in reversed(list(pairwise(route))):
        seconds.append(seconds_on_edge(profile, edge, to_go_nm, airspace, wind))
        to_go_nm += length_nm([edge], airspace.spacing_nm)
    return tuple(reversed(seconds))


def seconds_on_edge(
    profile: DistanceProfile, edge: Edge, to_go_nm: float, airspace: Airspace, wind: Wind | None
) -> float:
    """With this much left from its end."""
    edge_nm = length_nm([edge], airspace.spacing_nm)
    still_air = time_to_go(profile, to_go_nm + edge_nm) - time_to_go(profile, to_go_nm)
    return seconds_in_wind(edge_nm, still_air, *wind_components(airspace, wind, course(edge)))
