"""Which classes of length an entry's walks can have, and which slots the walks of given classes use.

A slot has a set of the counts of units between the start of its edge and its runway, as a row of bits.
"""

from collections.abc import Iterable
from functools import lru_cache
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from tmadsl.ir import Node
from tmadsl.rules.primitives import SLACK
from tmadsl.search.arrays import Lists, matches
from tmadsl.search.jit import Flags, Floats, Ints, Words, kernel
from tmadsl.search.routes.extremes import extreme_lengths
from tmadsl.search.routes.slots import SlotGraph

WORD = 64
NOISE_NM = 1e-9


class Size(NamedTuple):
    """The walks to one runway with this many edges, and one of these counts of units."""

    runway: int
    edges: int
    units: tuple[int, ...]


class Lengths:
    """For one entry."""

    def __init__(self, slots: SlotGraph, entry: int) -> None:
        self._slots, self._entry, self._limits = slots, entry, slots.limits[entry]
        self._first = np.flatnonzero(slots.entry == entry)
        # By runway: the limits on length, with their slack.
        self.least_nm = [self._least_to(node) - SLACK for node in slots.graph.runways]
        self.most_nm = self._limits.longest_nm + SLACK
        self._closed_keys, self._closed_spans = self._closed_to_go()
        self.has_closed_spans = len(self._closed_keys) > 0
        self._possible: Words = np.zeros((len(slots.edge), slots.most_units // WORD + 1), np.uint64)
        self._possible[: slots.runways, 0] = 1
        _spread_outward(slots.upstream, slots.units, self._open_counts(), self._possible)
        self.all_sizes = self._sizes()
        self.is_cut = bool(slots.is_cut[entry])  # by the horizon
        within = (size._replace(units=self._within_limits(size)) for size in self.all_sizes)
        self.sizes = [size for size in within if size.units]
        self.slots = lru_cache(maxsize=64)(self._slots_of)

    def span_nm(self, size: Size) -> tuple[float, float]:
        """No legal walk of this size is shorter, or longer."""
        least, most = self._extremes(size)
        return max(min(least), self.least_nm[size.runway]), min(max(most), self.most_nm)

    def shortest_walk_nm(self, size: Size) -> float:
        return min(self._extremes(size)[0])

    def is_within_limits(self, size: Size) -> bool:
        """Whether the length of every walk of this size is."""
        least, most = self._extremes(size)
        return min(least) >= self.least_nm[size.runway] and max(most) <= self.most_nm

    def is_closed(self, slots: Ints, nm_to_go: Floats) -> Flags:
        """To a walk with so far to go from the end of the slot's edge."""
        place, span = self._spans_at(slots)
        low, high = self._closed_spans[span].T
        return (
            np.bincount(place[(low < nm_to_go[place]) & (nm_to_go[place] < high)], minlength=len(slots)) > 0
        )

    def needed(self, sizes: Iterable[Size]) -> Words:
        """By slot: the counts of units that such a walk through it can have."""
        slots, needed, words = self._slots, np.zeros_like(self._possible), self._possible.shape[1]
        wanted = np.zeros((slots.runways, slots.max_depth + 1, words), np.uint64)
        for size in sizes:
            bits = sum(1 << count for count in size.units).to_bytes(8 * words, "little")
            wanted[size.runway, size.edges] |= np.frombuffer(bits, "<u8")
        needed[self._first] = wanted[slots.runway[self._first], slots.depth[self._first]]
        _spread_inward(slots.upstream, slots.units, self._possible, needed)
        return needed

    def _slots_of(self, sizes: tuple[Size, ...]) -> Ints:
        return np.flatnonzero(np.bitwise_or.reduce(self.needed(sizes).T) != 0).astype(np.int32)

    def _least_to(self, runway: Node) -> float:
        limits, space = self._limits, self._slots.space
        if runway not in limits.runways:
            return np.inf
        least = max(limits.shortest_nm, limits.shortest_to.get(runway, 0.0))
        if limits.via:  # which slots know nothing of
            route = space.shortest_route(space.graph.airspace.entries[self._entry].name)
            least = max(least, sum(space.graph.nm[edge] for edge in pairwise(route)) if route else np.inf)
        return least

    def _closed_to_go(self) -> tuple[Ints, Floats]:
        """The spans of distance to go that are closed, sorted by a key for their edge and runway."""
        number, runways = self._slots.edges.number, self._slots.graph.runways
        rows = sorted(
            (number[edge] * len(runways) + runways.index(runway), *span)
            for (edge, runway), spans in self._limits.closed_to_go.items()
            for span in (spans if edge in number else ())
        )
        table = np.array(rows, float).reshape(-1, 3)
        return table[:, 0].astype(np.int32), table[:, 1:]

    def _spans_at(self, some: Ints) -> tuple[Ints, Ints]:
        slots = self._slots
        return matches(self._closed_keys, slots.edge[some] * slots.runways + slots.runway[some])

    def _open_counts(self) -> Words:
        """By slot. A count is closed if all the lengths that it can stand for are."""
        slots, edges, words = self._slots, self._slots.edges, self._possible.shape[1]
        is_open = slots.open_edges[self._entry][slots.edge] | (slots.depth == 0)
        counts = np.repeat(is_open * ~np.uint64(0), words).reshape(-1, words)
        if self.has_closed_spans:
            slot, span = self._spans_at(np.arange(len(is_open), dtype=np.int32))
            rest = edges.nominal_nm(slots.depth[slot] - 1, -slots.units[slot]) + slots.residue_to_go[:, slot]
            low, high = (self._closed_spans[span].T - rest + [[NOISE_NM], [-NOISE_NM]]) / edges.unit_nm
            first_in_word = WORD * np.arange(words)
            below, upto = (
                _lowest_bits(end[:, None] - first_in_word) for end in (np.floor(low) + 1, np.ceil(high))
            )
            np.bitwise_and.at(counts, slot, below | ~upto)
        return counts

    def _sizes(self) -> list[Size]:
        bits = np.unpackbits(
            self._possible[self._first].astype("<u8").view(np.uint8), axis=1, bitorder="little"
        )
        row, units = np.nonzero(bits)
        ends = (column[self._first[row]].tolist() for column in (self._slots.runway, self._slots.depth))
        found = sorted(set(zip(*ends, units.tolist(), strict=True)))
        return [
            Size(key[0], key[1], tuple(row[2] for row in rows))
            for key, rows in groupby(found, lambda row: row[:2])
        ]

    def _extremes(self, size: Size) -> tuple[list[float], list[float]]:
        """By count of units: the least length, and the most."""
        if self._slots.edges.is_exact:
            return (self._slots.edges.nominal_nm(size.edges, np.array(size.units)).tolist(),) * 2
        least, most = extreme_lengths(self._slots)[self._entry, size.runway, size.edges, list(size.units)].T
        return least.tolist(), most.tolist()

    def _within_limits(self, size: Size) -> tuple[int, ...]:
        least, most = np.array(self._extremes(size))
        fits = (most >= self.least_nm[size.runway]) & (least <= self.most_nm)
        near = least <= self._slots.horizon[self._entry]
        self.is_cut |= bool((fits & ~near).any())
        return tuple(np.array(size.units)[fits & near].tolist())


def _lowest_bits(count: Floats) -> Words:
    shift = count.clip(0, WORD - 1).astype(np.uint64)
    return np.where(count >= WORD, ~np.uint64(0), (np.uint64(1) << shift) - np.uint64(1))


def has_count(counts: Words, slot: Ints, units: Ints) -> Flags:
    return np.asarray(counts[slot, units // WORD] >> (units % WORD).astype(np.uint64) & 1 == 1)


@lru_cache(maxsize=4)
def lengths_of(slots: SlotGraph) -> list[Lengths]:
    """By entry."""
    return [Lengths(slots, entry) for entry in range(len(slots.limits))]


# What a shift carries into the next word takes two steps, as a shift by a whole word is undefined.


@kernel
def _spread_outward(upstream: Lists, units: Ints, is_open: Words, possible: Words) -> None:
    for slot in range(len(possible)):
        for word in range(possible.shape[1]):
            possible[slot, word] &= is_open[slot, word]
            counts = possible[slot, word]
            for link in range(upstream.starts[slot], upstream.starts[slot + 1] if counts else 0):
                feeder = upstream.items[link]
                possible[feeder, word] |= counts << np.uint64(units[feeder])
                if word + 1 < possible.shape[1]:
                    possible[feeder, word + 1] |= counts >> 1 >> np.uint64(WORD - 1 - units[feeder])


@kernel
def _spread_inward(upstream: Lists, units: Ints, possible: Words, needed: Words) -> None:
    for slot in range(len(needed) - 1, -1, -1):
        for word in range(needed.shape[1]):
            counts = needed[slot, word]
            for link in range(
                upstream.starts[slot], upstream.starts[slot + 1] if possible[slot, word] else 0
            ):
                feeder = upstream.items[link]
                counts |= needed[feeder, word] >> np.uint64(units[feeder])
                if word + 1 < needed.shape[1]:
                    counts |= needed[feeder, word + 1] << 1 << np.uint64(WORD - 1 - units[feeder])
            needed[slot, word] = counts & possible[slot, word]
