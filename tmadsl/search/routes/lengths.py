"""Which lengths an entry's walks can have, and which slots the walks of given lengths use.

A length is a count of edges and one of diagonals. The counts of diagonals between a slot and its runway are
all even or all odd, so a set of them is kept as the bits of their halves.
"""

from collections.abc import Iterable
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from tmadsl.airspace.plane import length_nm
from tmadsl.rules.primitives import SLACK
from tmadsl.search.jit import Flags, Ints, Longs, kernel
from tmadsl.search.routes.network import Network


class Size(NamedTuple):
    """The walks to one runway with this many edges, and one of these counts of diagonals."""

    runway: int
    edges: int
    diagonals: tuple[int, ...]


class Lengths:
    def __init__(self, network: Network, entry: int) -> None:
        self._network, self._first = network, np.flatnonzero(network.entry == entry)
        self._possible: Longs = np.zeros(len(network.edge), np.int64)
        self._possible[: network.runways] = 1
        is_open = network.open_edges[entry][network.edge]
        _spread_outward(network.upstream, network.diagonal, network.odd, is_open, self._possible)
        self.all_sizes = self._sizes()
        self.sizes = self._within_limits(network.graph.airspace.entries[entry].name)
        self.slots = lru_cache(maxsize=64)(self._slots)

    def _sizes(self) -> list[Size]:
        network, found = self._network, dict[tuple[int, int], set[int]]()
        for slot in self._first.tolist():
            halves, odd = int(self._possible[slot]), int(network.odd[slot])
            counts = found.setdefault((int(network.runway[slot]), int(network.depth[slot])), set())
            counts.update(2 * half + odd for half in range(halves.bit_length()) if halves >> half & 1)
        return [Size(*key, tuple(sorted(counts))) for key, counts in sorted(found.items()) if counts]

    def _within_limits(self, entry: str) -> list[Size]:
        network, limits = self._network, self._network.space.limits[entry]
        least = limits.shortest_nm
        if limits.via:  # which slots know nothing of
            shortest = network.space.shortest_route(entry)
            least = length_nm(pairwise(shortest), network.graph.airspace.spacing_nm) if shortest else np.inf
        sizes = [
            size._replace(
                diagonals=tuple(
                    count
                    for count in size.diagonals
                    if least - SLACK <= network.length_nm(size.edges, count) <= limits.longest_nm + SLACK
                )
            )
            for size in self.all_sizes
            if network.graph.runways[size.runway] in limits.runways
        ]
        return [size for size in sizes if size.diagonals]

    def needed(self, sizes: Iterable[Size]) -> Longs:
        """By slot: the diagonals that such a walk through it can have from there to the runway."""
        network, needed = self._network, np.zeros_like(self._possible)
        wanted = np.zeros((network.runways, network.max_edges + 1), np.int64)
        for size in sizes:
            wanted[size.runway, size.edges] |= sum(1 << count // 2 for count in size.diagonals)
        needed[self._first] = wanted[network.runway[self._first], network.depth[self._first]]
        _spread_inward(network.upstream, network.diagonal, network.odd, self._possible, needed)
        return needed

    def _slots(self, sizes: tuple[Size, ...]) -> Ints:
        return np.flatnonzero(self.needed(sizes)).astype(np.int32)


@lru_cache(maxsize=4)
def lengths_of(network: Network) -> list[Lengths]:
    """By entry."""
    return [Lengths(network, entry) for entry in range(len(network.open_edges))]


@kernel
def _spread_outward(upstream: Ints, diagonal: Ints, odd: Ints, is_open: Flags, possible: Longs) -> None:
    for slot in range(len(possible)):
        for column in range(upstream.shape[1]):
            feeder = upstream[slot, column]
            if feeder >= 0 and is_open[feeder]:
                possible[feeder] |= possible[slot] << (odd[slot] & diagonal[feeder])


@kernel
def _spread_inward(upstream: Ints, diagonal: Ints, odd: Ints, possible: Longs, needed: Longs) -> None:
    for slot in range(len(needed) - 1, -1, -1):
        for column in range(upstream.shape[1]):
            feeder = upstream[slot, column]
            if feeder >= 0:
                needed[slot] |= needed[feeder] >> (odd[slot] & diagonal[feeder])
        needed[slot] &= possible[slot]
