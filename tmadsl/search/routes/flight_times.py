"""Bounds on the steps that a stream takes on some walks, found without listing any."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from tmadsl.airspace.descent import time_to_go
from tmadsl.ir import DistanceProfile, EdgeProfile, Profile, Wind
from tmadsl.search.arrays import distinct_rows, least_by
from tmadsl.search.jit import Floats, Ints
from tmadsl.search.routes.edge_times import in_wind, pace_of
from tmadsl.search.routes.extremes import extremes
from tmadsl.search.routes.lengths import Size
from tmadsl.search.routes.slots import SlotGraph
from tmadsl.search.traffic import Stream

FLOAT_NOISE = 1e-7  # in steps: bounds must hold however the same seconds are summed


class _Groups(NamedTuple):
    """Of the slots that share their depth, runway and shape, in order of depth and without the runways."""

    of_slot: Ints
    depth: Ints
    runway: Ints
    edge: Ints  # one of them
    nm_to_go: Floats  # [least or most, group], from the edge's end
    residue_to_go: Floats


class _Descent(NamedTuple):
    """What holds of a profile on all walks to one runway. Each list goes by depth."""

    delay: list[int]  # that rounding may add: an edge takes a step even if it should have taken less
    least_to_go: list[int]
    least_on_final: list[float]  # steps to go, not rounded
    most_on_final: list[float]
    most_whole_on_final: list[int]  # with each edge rounded up


class Bounds(NamedTuple):
    """A row of `Approaches`."""

    near: int
    least: list[int]
    most: list[int]


class Extent(NamedTuple):
    """The walks of some sizes, all to one runway, whose length is in a span."""

    sizes: tuple[Size, ...]
    shortest_nm: float
    longest_nm: float
    steps: int | None = None  # nearest to the time of each, if that is known


def bounds_of(
    stream: Stream, profile: Profile, radius: float, extent: Extent, slots: SlotGraph
) -> Bounds | None:
    """None if the profile cannot fly them. One by edge needs a single size, and wind a single class."""
    timing, size = stream.timing, min(extent.sizes)
    edges, depths = size.edges, slots.final_depths[size.runway].tolist()
    if isinstance(profile, EdgeProfile):
        if not (offsets := timing.offsets_by_edge_count(profile, edges)):
            return None
        to_go = [offsets[-1] - offset for offset in reversed(offsets)]
        known = [to_go[depth] for depth in (edges, *depths)]
        return Bounds(_steps_within(radius, to_go, size.runway, slots), known, known)
    wind = timing.problem.options.wind
    if wind is None:
        fastest, slowest = (
            time_to_go(profile, nm) / timing.step for nm in (extent.shortest_nm, extent.longest_nm)
        )
    else:
        seconds = _seconds_in_wind(slots, profile, wind)[stream.entry, size.runway, edges, size.units[0]]
        fastest, slowest = (seconds / timing.step).tolist()
    descent = _descent(slots, profile, wind, timing.step, size.runway)
    delay = descent.delay[max(extent.sizes).edges]
    nearest = (_rounded(fastest, -1), _rounded(slowest, 1)) if extent.steps is None else (extent.steps,) * 2
    least, most = [max(edges, nearest[0])], [nearest[1] + delay]
    for depth in depths:
        low, high = descent.least_on_final[depth], descent.most_on_final[depth]
        if delay:
            least.append(depth)
            most.append(descent.most_whole_on_final[depth])
        else:
            least.append(max(math.floor(low - FLOAT_NOISE), least[0] - _rounded(slowest - low, 1)))
            most.append(min(math.ceil(high + FLOAT_NOISE), most[0] - _rounded(fastest - high, -1)))
    to_go = list(range(edges + 1)) if delay else descent.least_to_go[: edges + 1]
    return Bounds(_steps_within(radius, to_go, size.runway, slots), least, most)


def _rounded(steps: float, doubt: int) -> int:
    return math.floor(steps + 0.5 + doubt * FLOAT_NOISE)


def _steps_within(radius: float, least_to_go: list[int], runway: int, slots: SlotGraph) -> int:
    """For this many steps before it lands, a flight is surely within the radius of the runway."""
    if radius <= 0:
        return -1
    most_flown = _most_flown(slots, runway)[: len(least_to_go)]
    return math.floor(np.interp(radius, most_flown, least_to_go) - FLOAT_NOISE)


@lru_cache(maxsize=32)
def _most_flown(slots: SlotGraph, runway: int) -> Floats:
    """By depth, in the units of the nodes: the longest edge of each depth so far, added up."""
    own = slots.runway == runway
    longest = -least_by(slots.depth[own], -slots.length[own], slots.max_depth + 1)
    return np.asarray(np.cumsum(longest.clip(min=0)) / slots.graph.airspace.spacing_nm)


@lru_cache(maxsize=4)
def _groups(slots: SlotGraph) -> _Groups:
    chosen, group = distinct_rows(slots.depth, slots.runway, slots.edges.shape[slots.edge])
    nm, residue = (
        np.array([least_by(group, least, len(chosen)), -least_by(group, -most, len(chosen))])[
            :, slots.runways :
        ]
        for least, most in (slots.nm_to_go, slots.residue_to_go)
    )
    chosen = chosen[slots.runways :]
    return _Groups(
        group - slots.runways, slots.depth[chosen], slots.runway[chosen], slots.edge[chosen], nm, residue
    )


@lru_cache(maxsize=256)
def _descent(
    slots: SlotGraph, profile: DistanceProfile, wind: Wind | None, step: int, runway: int
) -> _Descent:
    edges, groups, pace = slots.edges, _groups(slots), pace_of(profile)
    own = groups.runway == runway
    still_air = pace.bounds_on_edge(edges.nm[groups.edge[own]], *groups.nm_to_go[:, own])[0]
    steps = in_wind(edges, wind, groups.edge[own], still_air) / step
    quickest = np.append(0, least_by(groups.depth[own] - 1, steps, int(groups.depth[own].max())))
    least_to_go = np.maximum(np.floor(np.cumsum(quickest) - FLOAT_NOISE), np.arange(len(quickest)))
    delay = np.ceil(np.cumsum(np.append(0, (1 - quickest[1:]).clip(min=0))))
    final = slots.edge[slots.finals[runway]]
    nm = edges.nm[final]
    on_final = in_wind(edges, wind, final, pace.on_edge(nm, np.cumsum(nm, axis=1) - nm)) / step
    exact, whole = np.cumsum(on_final, axis=1), np.cumsum(np.ceil(on_final + FLOAT_NOISE), axis=1)
    return _Descent(
        list(map(int, delay)),
        list(map(int, least_to_go)),
        [0.0, *exact.min(axis=0).tolist()],
        [0.0, *exact.max(axis=0).tolist()],
        [0, *map(int, whole.max(axis=0))],
    )


@lru_cache(maxsize=256)
def _seconds_in_wind(slots: SlotGraph, profile: DistanceProfile, wind: Wind) -> Floats:
    """[entry, runway, edges, units, least or most]"""
    edges, groups, units = slots.edges, _groups(slots), np.arange(slots.most_units + 1)

    def seconds(depth: int) -> tuple[Ints, Floats]:
        own = np.flatnonzero(groups.depth == depth)
        to_go = edges.nominal_nm(depth - 1, units) + groups.residue_to_go[:, own, None]
        edge = groups.edge[own, None]
        still_air = pace_of(profile).bounds_on_edge(edges.nm[edge], *to_go.clip(min=0))
        table = np.ascontiguousarray(np.moveaxis(in_wind(edges, wind, edge, still_air), 0, 2))
        return groups.of_slot[slots.at_depth(depth)] - np.int32(own[0]), table

    return extremes(slots, seconds)
