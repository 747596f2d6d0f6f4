"""An entry's routes, in *families* that take about the same time to fly.

With profiles by edge, a family is the routes of one edge count, and their timing is exactly the same.
With profiles by distance it is those of one length; they are listed only if the search comes to need them.
"""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from tmadsl.geometry.descent import seconds_in_wind, time_to_go, wind_components
from tmadsl.geometry.timing import ROUNDING_SLACK, Timing
from tmadsl.ir import DistanceProfile, EdgeProfile, Profile, Wind
from tmadsl.search.control import checkpoint
from tmadsl.search.jit import Floats, Ints
from tmadsl.search.routes.network import Network
from tmadsl.search.traffic import EntryTraffic

FLOAT_NOISE = 1e-7  # in steps: bounds must hold however the same seconds are summed


class Family(NamedTuple):
    shortest_nm: float
    edges: int
    diagonals: int | None  # None where it does not matter
    flown: Ints  # [stream]: the least and the most steps from entry to runway
    last_edge: Ints  # [stream]: likewise on the last edge


def families_of(entry: EntryTraffic, network: Network, timing: Timing) -> list[Family]:
    """Shortest first, without those that one of the entry's profiles cannot fly."""
    return sorted(_families(entry, network, timing), key=lambda family: family.shortest_nm)


def _families(entry: EntryTraffic, network: Network, timing: Timing) -> Iterator[Family]:
    by_edge = [profile for profile in entry.profiles if isinstance(profile, EdgeProfile)]
    for edges in range(1, network.max_edges + 1):
        checkpoint()
        counts = network.diagonal_counts(entry.index, edges)
        if not counts or not all(timing.offsets_by_edge_count(profile, edges) for profile in by_edge):
            continue
        by_distance = len(by_edge) < len(entry.profiles)
        for diagonals in counts if by_distance else counts[:1]:
            spans = [_spans(profile, entry, edges, diagonals, network, timing) for profile in entry.profiles]
            if all(spans):
                flown, last_edge = np.array(spans, np.int32).reshape(-1, 2, 2).transpose(1, 0, 2).copy()
                length = float(network.length_nm(edges, diagonals))
                yield Family(length, edges, diagonals if by_distance else None, flown, last_edge)


def _spans(
    profile: Profile, entry: EntryTraffic, edges: int, diagonals: int, network: Network, timing: Timing
) -> tuple[int, ...]:
    """The least and most steps on the whole route, then on its last edge; nothing if there is no route."""
    if isinstance(profile, EdgeProfile):
        *_, before, total = timing.offsets_by_edge_count(profile, edges) or ()
        return total, total, total - before, total - before
    wind = timing.problem.options.wind
    least, most = _flight_seconds(network, profile, wind)[:, entry.index, edges, diagonals] / timing.step
    if least > most:
        return ()
    on_edge = edge_seconds_table(network, profile, wind) / timing.step
    last = on_edge[1, 0, network.direction[network.last_slots]]
    # An edge takes a step at least, which delays what follows if it should have taken less.
    delay = math.ceil(edges * max(0.0, 1 - on_edge[1 : edges + 1].min()))
    return (
        max(edges, math.floor(least + 0.5 - FLOAT_NOISE)),
        math.floor(most + 0.5 + FLOAT_NOISE) + delay,
        1 if delay else max(1, math.floor(last.min() - FLOAT_NOISE)),
        math.ceil(last.max() + FLOAT_NOISE),
    )


@lru_cache(maxsize=256)
def edge_seconds_table(network: Network, profile: DistanceProfile, wind: Wind | None) -> Floats:
    """[depth, diagonals nearer the runway, direction]"""
    airspace, size = network.grid.airspace, network.max_edges + 1
    winds = [wind_components(airspace, wind, direction) for direction in range(8)]
    table = np.zeros((size, size, 8))
    for depth in range(1, size):
        for diagonals in range(depth):
            to_go = float(network.length_nm(depth - 1, diagonals))
            for diagonal in range(2):
                length = float(network.length_nm(1, diagonal))
                still_air = time_to_go(profile, to_go + length) - time_to_go(profile, to_go)
                seconds = [
                    seconds_in_wind(length, still_air, *components) for components in winds[diagonal::2]
                ]
                table[depth, diagonals:, diagonal::2] = seconds
    return table


@lru_cache(maxsize=256)
def _flight_seconds(network: Network, profile: DistanceProfile, wind: Wind | None) -> Floats:
    """[least or most, entry, edges, diagonals]: over all walks, so without listing any."""
    size, table = network.max_edges + 1, edge_seconds_table(network, profile, wind)
    found = np.full((2, len(network.grid.airspace.entries), size, size), np.inf)
    sign = np.array([1.0, -1.0])[:, None]  # the most is the least of the negated times
    slots, to_go = np.array([0]), np.full((1, 2, size), np.inf)
    to_go[..., 0] = 0.0
    for depth in range(1, size):
        checkpoint()
        row, column = np.nonzero(network.upstream[slots] >= 0)
        slots, feeder = np.unique(network.upstream[slots[row], column], return_inverse=True)
        at_head = np.full((len(slots), 2, size), np.inf)
        np.minimum.at(at_head, feeder, to_go[row])
        to_go = at_head + sign * table[depth].T[network.direction[slots], None, :]
        diagonal = network.diagonal[slots] == 1
        to_go[diagonal] = np.roll(to_go[diagonal], 1, axis=2)
        for index in np.flatnonzero(network.entry[slots] >= 0):
            totals = found[:, network.entry[slots[index]], depth]
            np.minimum(totals, to_go[index], out=totals)
    return np.asarray(found * sign[..., None, None])


def steps_to_go(profile: Profile, routes: Ints, network: Network, timing: Timing) -> Ints:
    """[route, depth], for routes given as [route, depth] slots; rounded as Timing.offsets rounds."""
    checkpoint()
    edges = routes.shape[1] - 1
    if isinstance(profile, EdgeProfile):
        offsets = np.tile(timing.offsets_by_edge_count(profile, edges) or (), (len(routes), 1))
    else:
        table = edge_seconds_table(network, profile, timing.problem.options.wind)
        nearer = np.cumsum(network.diagonal[routes], axis=1)[:, :-1]
        seconds = table[np.arange(1, edges + 1), nearer, network.direction[routes[:, 1:]]]
        nearest = np.floor(np.cumsum(seconds[:, ::-1], axis=1) / timing.step + 0.5 + ROUNDING_SLACK)
        passed = np.arange(edges + 1)
        offsets = np.maximum.accumulate(np.pad(nearest, ((0, 0), (1, 0))) - passed, axis=1) + passed
    return np.asarray(offsets[:, -1:] - offsets[:, ::-1], np.int32)
