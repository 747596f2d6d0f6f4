"""Bounds on the steps that a stream takes on the walks of one size, found without listing any."""

import math
from functools import lru_cache

import numpy as np

from tmadsl.airspace.descent import time_to_go, wind_components
from tmadsl.ir import DistanceProfile, EdgeProfile, Wind
from tmadsl.search.control import checkpoint
from tmadsl.search.jit import Floats, Ints, kernel
from tmadsl.search.routes.lengths import Size
from tmadsl.search.routes.network import Network
from tmadsl.search.traffic import Stream

FLOAT_NOISE = 1e-7  # in steps: bounds must hold however the same seconds are summed


def bounds_of(stream: Stream, radius: float, size: Size, network: Network) -> tuple[int, ...]:
    """A row of `Question.streams`; nothing if the stream cannot fly that size.

    With a profile by distance, the size must have one count of diagonals.
    """
    profile, timing, edges, depths = (
        stream.profile,
        stream.timing,
        size.edges,
        network.final_depths[size.runway],
    )
    if isinstance(profile, EdgeProfile):
        if not (offsets := timing.offsets_by_edge_count(profile, edges)):
            return ()
        to_go = [offsets[-1] - offset for offset in reversed(offsets)]
        spans = [to_go[depth] for depth in (edges, *depths.tolist()) for _ in range(2)]
        return size.runway, _steps_within(radius, to_go, size.runway, network), *spans
    wind = timing.problem.options.wind
    least, most = (seconds / timing.step for seconds in _flight_seconds(network, stream, size))
    quickest, on_final, least_to_go = _edge_steps(network, profile, wind, timing.step, size.runway)
    # An edge takes a step at least, which delays what follows if it should have taken less.
    delay = math.ceil(edges * max(0.0, 1 - quickest[edges - 1]))
    flown = max(edges, _rounded(least, -1)), _rounded(most, 1) + delay
    spans = list(flown)
    for depth in depths.tolist():
        low, high = (float(extreme(on_final[:, :depth].sum(axis=1))) for extreme in (np.min, np.max))
        if delay:
            spans += depth, int(np.ceil(on_final[:, :depth] + FLOAT_NOISE).sum(axis=1).max())
        else:
            spans.append(max(math.floor(low - FLOAT_NOISE), flown[0] - _rounded(most - low, 1)))
            spans.append(min(math.ceil(high + FLOAT_NOISE), flown[1] - _rounded(least - high, -1)))
    to_go = list(range(edges + 1)) if delay else least_to_go[: edges + 1]
    return size.runway, _steps_within(radius, to_go, size.runway, network), *spans


def _rounded(steps: float, doubt: int) -> int:
    return math.floor(steps + 0.5 + doubt * FLOAT_NOISE)


def _steps_within(radius: float, least_to_go: list[int], runway: int, network: Network) -> int:
    """For this many steps before it lands, a flight is surely within the radius of the runway."""
    if radius <= 0:
        return -1
    may_be_diagonal = network.directions_at[runway, 1 : len(least_to_go), 1::2].any(axis=1)
    most_flown = np.cumsum([0, *np.where(may_be_diagonal, math.sqrt(2), 1)])
    return math.floor(np.interp(radius, most_flown, least_to_go) - FLOAT_NOISE)


@lru_cache(maxsize=256)
def _edge_steps(
    network: Network, profile: DistanceProfile, wind: Wind | None, step: int, runway: int
) -> tuple[list[float], Floats, list[int]]:
    """The quickest edge up to each depth, [direction, depth] on a straight final, and the least to go."""
    table, directions = (
        edge_seconds_table(network, profile, wind)[1:] / step,
        network.directions_at[runway, 1:],
    )
    counts = np.arange(table.shape[1])
    most_diagonals = np.cumsum(np.append(0, directions[:-1, 1::2].any(axis=1)))
    possible = (counts <= most_diagonals[:, None])[..., None] & directions[:, None]
    quickest = np.where(possible, table, table.max()).min(axis=(1, 2))
    to_go = np.maximum(np.floor(np.cumsum(quickest) - FLOAT_NOISE), counts[1:]).astype(int)
    on_final = np.array(
        [table[counts[:-1], counts[:-1] * (way % 2), way] for way in np.flatnonzero(directions[0])]
    )
    return np.minimum.accumulate(quickest).tolist(), on_final, [0, *map(int, to_go)]


@lru_cache(maxsize=256)
def edge_seconds_table(network: Network, profile: DistanceProfile, wind: Wind | None) -> Floats:
    """[depth, diagonals nearer the runway, direction]"""
    counts, diagonal = np.arange(network.max_edges + 1, dtype=np.int32), np.arange(8, dtype=np.int32) % 2
    nearer = (counts[:, None] - 1).clip(min=0)
    to_go = network.length_nm(nearer, np.minimum(counts, nearer))[..., None]
    length = network.length_nm(1, diagonal)
    airspeed = 3600 * length / (still_air_to_go(profile, to_go + length) - still_air_to_go(profile, to_go))
    head, cross = np.array([wind_components(network.graph.airspace, wind, 45 * way) for way in range(8)]).T
    return np.asarray(3600 * length / (np.sqrt(airspeed**2 - cross**2) - head))


def still_air_to_go(profile: DistanceProfile, nm: Floats) -> Floats:
    beyond = max(float(nm.max()), profile.points[-1][0]) + 1
    distances, seconds = zip((0, 0), *profile.points, (beyond, time_to_go(profile, beyond)), strict=True)
    return np.asarray(np.interp(nm, distances, seconds))


def _flight_seconds(network: Network, stream: Stream, size: Size) -> tuple[float, float]:
    """The least and the most."""
    profile, wind, (diagonals,) = stream.profile, stream.timing.problem.options.wind, size.diagonals
    assert isinstance(profile, DistanceProfile)
    if wind is None:
        return (time_to_go(profile, float(network.length_nm(size.edges, diagonals))),) * 2
    least, negated = _seconds_in_wind(network, profile, wind)[
        stream.entry, size.runway, size.edges, diagonals // 2
    ]
    return float(least), -float(negated)


@lru_cache(maxsize=256)
def _seconds_in_wind(network: Network, profile: DistanceProfile, wind: Wind) -> Floats:
    """[entry, runway, edges, half the diagonals]: the least, and the least of the negated seconds."""
    table, halves = edge_seconds_table(network, profile, wind), network.max_edges // 2 + 2
    found = np.full((len(network.open_edges), network.runways, network.max_edges + 1, halves, 2), np.inf)
    starts = np.searchsorted(network.depth, np.arange(network.depth[-1] + 2)).tolist()
    to_go = np.full((network.runways, halves, 2), np.inf)
    to_go[:, 0] = 0.0
    for depth in range(1, len(starts) - 1):
        checkpoint()
        nearer, layer = slice(*starts[depth - 1 : depth + 1]), slice(*starts[depth : depth + 2])
        further = np.full((layer.stop - layer.start, halves, 2), np.inf)
        feeders = network.upstream[nearer] - layer.start
        _add_layer(feeders, network.odd[nearer], network.direction[layer], table[depth], to_go, further)
        for slot in (layer.start + np.flatnonzero(network.entry[layer] >= 0)).tolist():
            totals = found[network.entry[slot], network.runway[slot], depth]
            np.minimum(totals, further[slot - layer.start], out=totals)
        to_go = further
    return found


@kernel
def _add_layer(
    feeders: Ints, odd: Ints, direction: Ints, seconds: Floats, nearer: Floats, further: Floats
) -> None:
    for slot in range(len(feeders)):
        for column in range(feeders.shape[1]):
            feeder = feeders[slot, column]
            for half in range(nearer.shape[1] - 1 if feeder >= 0 else 0):
                if nearer[slot, half, 0] < np.inf:
                    own, then = (
                        seconds[2 * half + odd[slot], direction[feeder]],
                        half + (odd[slot] & direction[feeder]),
                    )
                    further[feeder, then, 0] = min(further[feeder, then, 0], nearer[slot, half, 0] + own)
                    further[feeder, then, 1] = min(further[feeder, then, 1], nearer[slot, half, 1] - own)
