"""The least and the most that an entry's walks of each class of length add up to, such as NM or seconds."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from tmadsl.search.arrays import Lists
from tmadsl.search.control import reserve
from tmadsl.search.jit import Floats, Ints, kernel
from tmadsl.search.routes.slots import SlotGraph

LEAST, MOST = range(2)
# For a depth: each slot's row, and what its edge adds by [row, units to go from its end, least or most].
Amounts = Callable[[int], tuple[Ints, Floats]]


def extremes(slots: SlotGraph, amounts: Amounts) -> Floats:
    """[entry, runway, edges, units, least or most]"""
    counts, none = slots.most_units + 1, [np.inf, -np.inf]
    reserve(16 * counts * len(slots.limits) * slots.runways * slots.max_depth)
    found = np.full((len(slots.limits), slots.runways, slots.max_depth + 1, counts, 2), none)
    to_go = np.zeros((slots.runways, 1, 2))
    for depth in range(1, slots.depth[-1] + 1):
        nearer, layer = slots.at_depth(depth - 1), slots.at_depth(depth)
        shape = layer.stop - layer.start, min(to_go.shape[1] + int(slots.units[layer].max()), counts)
        reserve(32 * shape[0] * counts)
        further = np.full((*shape, 2), none)
        _add_layer(slots.upstream, slots.units, nearer.start, *amounts(depth), to_go, further)
        for place in np.flatnonzero(slots.entry[layer] >= 0).tolist():
            totals = found[slots.entry[layer][place], slots.runway[layer][place], depth, : shape[1]]
            totals[:, LEAST] = np.minimum(totals[:, LEAST], further[place, :, LEAST])
            totals[:, MOST] = np.maximum(totals[:, MOST], further[place, :, MOST])
        to_go = further
    return found


@lru_cache(maxsize=4)
def extreme_lengths(slots: SlotGraph) -> Floats:
    def lengths(depth: int) -> tuple[Ints, Floats]:
        nm = slots.length[slots.at_depth(depth)]
        return np.arange(len(nm), dtype=np.int32), np.tile(nm[:, None, None], (slots.most_units + 1, 2))

    return extremes(slots, lengths)


@kernel
def _add_layer(
    upstream: Lists, units: Ints, first: int, row: Ints, amount: Floats, nearer: Floats, further: Floats
) -> None:
    """`nearer`, which starts at slot `first`, and `further` are layers: [slot, units, least or most]."""
    for slot in range(len(nearer)):
        for count in range(nearer.shape[1]):
            least, most = nearer[slot, count, LEAST], nearer[slot, count, MOST]
            if least < np.inf:
                for link in range(upstream.starts[first + slot], upstream.starts[first + slot + 1]):
                    place, then = (
                        upstream.items[link] - first - len(nearer),
                        count + units[upstream.items[link]],
                    )
                    totals, own = further[place, then], amount[row[place], count]
                    totals[LEAST] = min(totals[LEAST], least + own[LEAST])
                    totals[MOST] = max(totals[MOST], most + own[MOST])
