"""The graph whose paths are exactly an entry's walks of given sizes that pass its `via` nodes."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tmadsl.search.control import checkpoint
from tmadsl.search.jit import Ints, ints
from tmadsl.search.routes.lengths import Size, lengths_of
from tmadsl.search.routes.network import Network


class Layer(NamedTuple):
    """The graph's nodes at one depth, and the links to them from the layer before."""

    slot: Ints
    diagonals: Ints  # from the start of the slot's edge to the runway
    parent: Ints  # by link, sorted
    child: Ints


def walk_graph(network: Network, entry: int, sizes: Sequence[Size]) -> list[Layer]:
    """The sizes have one runway, which is the first layer. There are no layers if there is no such walk."""
    needed = lengths_of(network)[entry].needed(sizes)
    limits = list(network.space.limits.values())[entry]
    vias = [np.array([*map(network.number, reversed(via)), -1]) for via in limits.via]
    layers = [Layer(np.array([sizes[0].runway], np.int32), ints(1), ints(0), ints(0))]
    passed = [_passing(via, ints(1), network.node[layers[0].slot]) for via in vias]
    while True:
        checkpoint()
        last = layers[-1]
        parent, column = np.nonzero(network.upstream[last.slot] >= 0)
        slot = network.upstream[last.slot[parent], column]
        diagonals = last.diagonals[parent] + network.diagonal[slot]
        passed = [
            _passing(via, own[parent], network.node[slot]) for via, own in zip(vias, passed, strict=True)
        ]
        fits = needed[slot] >> diagonals // 2 & 1 == 1
        for via, count in zip(vias, passed, strict=True):
            fits &= (network.entry[slot] < 0) | (count == len(via) - 1)
        if not fits.any():
            return _without_dead_ends(layers, network) if vias or not layers[1:] else layers
        chosen, child = distinct_rows(slot[fits], diagonals[fits], *(count[fits] for count in passed))
        layers.append(
            Layer(slot[fits][chosen], diagonals[fits][chosen], parent[fits].astype(np.int32), child)
        )
        passed = [count[fits][chosen] for count in passed]


def _passing(via: Ints, passed: Ints, node: Ints) -> Ints:
    while (at_next := via[passed] == node).any():
        passed = passed + at_next
    return passed


def _without_dead_ends(layers: list[Layer], network: Network) -> list[Layer]:
    kept: list[Layer] = []
    parents = ints(0)
    for layer in reversed(layers):
        alive = network.entry[layer.slot] >= 0
        alive[parents] = True
        number = np.cumsum(alive, dtype=np.int32) - 1
        if kept:
            kept[-1] = kept[-1]._replace(parent=number[parents])
        links = alive[layer.child]
        parents = layer.parent[links]
        if alive.any():
            kept.append(Layer(layer.slot[alive], layer.diagonals[alive], parents, number[layer.child[links]]))
    return kept[::-1]


def distinct_rows(*columns: np.ndarray) -> tuple[Ints, Ints]:
    """One row for each distinct row, in sorted order, and each row's place among those."""
    key = np.zeros(len(columns[0]), np.int64)
    for column in columns if len(key) else ():
        if key.max() >> 31:
            key = np.unique_inverse(key).inverse_indices
        if column.dtype.itemsize > 4:
            column = np.unique_inverse(column).inverse_indices
        key = key * (int(np.ptp(column)) + 1) + (column - column.min())
    _, chosen, place = np.unique(key, return_index=True, return_inverse=True)
    return chosen.astype(np.int32), place.astype(np.int32)
