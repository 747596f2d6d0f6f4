"""Keeps the time step from falsifying flight times.

A flight passes each node at least one step after the node before, so a quicker edge may be stretched.
"""

import math
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import accumulate, chain
from typing import NamedTuple

from tmadsl.airspace.descent import edge_seconds, seconds_in_wind, time_to_go, wind_components
from tmadsl.airspace.grid import DIRECTIONS
from tmadsl.airspace.routes import max_edges_of, route_space
from tmadsl.airspace.timing import ROUNDING_SLACK
from tmadsl.inputs.log import Log
from tmadsl.ir import Airspace, DistanceProfile, Options, Route, SpecError, Wind
from tmadsl.ir.text import duration
from tmadsl.language.network.leg_times import quickest_leg_s
from tmadsl.language.resolve.parts import Part
from tmadsl.language.resolve.profiles import profiles_flown
from tmadsl.rules.primitives import SLACK

DEFAULT_STEPS = (60, 30, 20, 15, 10, 5, 1)
MOST_ROUTES_TRIED, MOST_EDGES_TRIED = 20_000, 20


class _Edge(NamedTuple):
    seconds: float
    profile: str

    def fits(self, step: int) -> bool:
        return step <= self.seconds + SLACK

    @property
    def step(self) -> int:
        return next(filter(self.fits, DEFAULT_STEPS), DEFAULT_STEPS[-1])

    def __str__(self) -> str:
        return f'profile "{self.profile}" flies an edge in {math.floor(self.seconds * 10) / 10:g} s'


def with_true_step(parts: Sequence[Part], airspace: Airspace, log: Log) -> tuple[list[Part], int]:
    """The parts that set no step get one default, which is returned too."""
    known: dict[tuple[Options, int], _Edge] = {}
    quickest = []
    for period, _ in parts:
        flown = profiles_flown(period.flights)
        profiles = {id(profile): profile for profile in flown if isinstance(profile, DistanceProfile)}
        for key, profile in profiles.items():
            if (period.options, key) not in known:
                known[period.options, key] = _limiting_edge(profile, airspace, period.options)
        quickest.append(min((known[period.options, key] for key in profiles), default=_Edge(math.inf, "")))
    unset = [edge for edge, (_, settings) in zip(quickest, parts, strict=True) if "time_step" not in settings]
    edge = min(unset, default=_Edge(math.inf, ""))
    if edge.step != Options.time_step:
        log.note(f"`time_step` is {duration(edge.step)} here and not 1 min, because {edge}", None)
    stepped = [
        (
            period
            if "time_step" in own
            else replace(period, options=replace(period.options, time_step=edge.step)),
            own,
        )
        for period, own in parts
    ]
    remedy = "lengthen the shortest legs" if airspace.is_network else "raise `spacing`"
    _warn_of_stretching(zip(quickest, stepped, strict=True), remedy, log)
    return stepped, edge.step


def _warn_of_stretching(parts: Iterable[tuple[_Edge, Part]], remedy: str, log: Log) -> None:
    warned = set()
    for edge, (period, settings) in sorted(parts, key=lambda pair: pair[0]):
        step, setting = period.options.time_step, settings.get("time_step")
        if not edge.fits(step) and step not in warned:
            warned.add(step)
            message = f"the time step of {duration(step)} stretches flight times, because {edge}"
            hint = f"set `time_step = {duration(edge.step)}`" if edge.fits(edge.step) else remedy
            log.warning(
                setting.message(message) if setting else message, setting.location if setting else None, hint
            )


def _limiting_edge(profile: DistanceProfile, airspace: Airspace, options: Options) -> _Edge:
    """A few edges that are a little quicker than the step do no harm, as rounding absorbs that."""
    edge = (_quickest_leg if airspace.is_network else _quickest_flown)(profile, airspace, options)
    step = options.time_step
    if not edge.fits(step) and edge.seconds > step / 2 and not _may_stretch(profile, airspace, options):
        return _Edge(step, profile.name)
    return edge


def _may_stretch(profile: DistanceProfile, airspace: Airspace, options: Options) -> bool:
    """Whether some route has two nodes whose times round to one step, or the routes are too many to tell."""

    def is_stretched(route: Route) -> bool:
        times = accumulate(edge_seconds(profile, route, airspace, options.wind) or (), initial=0.0)
        return len({math.floor(t / options.time_step + 0.5 + ROUNDING_SLACK) for t in times}) < len(route)

    with suppress(SpecError):
        space = route_space(airspace, options)
        if space.max_edges <= MOST_EDGES_TRIED:
            routes = chain.from_iterable(space.routes(entry.name) for entry in airspace.entries)
            return any(n == MOST_ROUTES_TRIED or is_stretched(route) for n, route in enumerate(routes))
    return True


def _quickest_leg(profile: DistanceProfile, airspace: Airspace, options: Options) -> _Edge:
    return _Edge(quickest_leg_s(profile, airspace, options.wind), profile.name)


def _quickest_flown(profile: DistanceProfile, airspace: Airspace, options: Options) -> _Edge:
    """A profile's fast outer part counts only if a route reaches it. Routes are sought only for that."""
    direct = max(min(math.dist(e.node, r.node) for r in airspace.runways) for e in airspace.entries)
    near, far = (
        _quickest(profile, airspace, options.wind, nm) for nm in (direct * airspace.spacing_nm, math.inf)
    )
    if (near.step, near.fits(options.time_step)) == (far.step, far.fits(options.time_step)):
        return near
    with suppress(SpecError):  # routes past a limit are refused where they are needed
        longest_nm = max_edges_of(airspace, options) * airspace.spacing_nm * math.sqrt(2)
        return _quickest(profile, airspace, options.wind, longest_nm)
    return far


def _quickest(profile: DistanceProfile, airspace: Airspace, wind: Wind | None, reach_nm: float) -> _Edge:
    """The time on an edge is least where one of its ends is at a corner of the profile, or at the reach."""
    times, corners = [], [min(nm, reach_nm) for nm, _ in profile.points]
    for direction, step in enumerate(DIRECTIONS):
        edge_nm = airspace.spacing_nm * math.hypot(*step)
        ends = {max(0.0, min(nm - back, reach_nm - edge_nm)) for nm in (0, *corners) for back in (0, edge_nm)}
        still_air = min(time_to_go(profile, nm + edge_nm) - time_to_go(profile, nm) for nm in ends)
        times.append(seconds_in_wind(edge_nm, still_air, *wind_components(airspace, wind, 45 * direction)))
    return _Edge(min(times), profile.name)
