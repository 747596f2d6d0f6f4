"""Lists one family's routes, where their timing depends on the very edges they take."""

import numpy as np

from tmadsl.search.control import checkpoint
from tmadsl.search.jit import Ints, ints
from tmadsl.search.routes.network import Network
from tmadsl.search.routes.route_graph import Sketch


def list_family(network: Network, entry: int, edges: int, diagonals: int, most: int) -> tuple[Ints, bool]:
    """The routes as [route, depth] slots, and whether they are all: past `most`, an even sample is kept."""
    routes, left, complete = ints(1, 1), np.array([diagonals]), True
    for flown in range(edges, 0, -1):
        checkpoint()
        row, column = np.nonzero(network.upstream[routes[:, -1]] >= 0)
        slot = network.upstream[routes[row, -1], column]
        fewest, greatest = (table[entry, flown, network.edge[slot]] for table in network.diagonals)
        fits = np.flatnonzero((fewest <= left[row]) & (left[row] <= greatest))
        fits = fits[(network.node[routes][row[fits]] != network.node[slot[fits], None]).all(axis=1)]
        if len(fits) > most:
            fits, complete = fits[np.arange(most) * len(fits) // most], False
        routes = np.column_stack((routes[row[fits]], slot[fits]))
        left = left[row[fits]] - network.diagonal[slot[fits]]
    return routes, complete


def sketch_of_routes(routes: Ints, to_go: Ints) -> tuple[Sketch, Ints]:
    """Joins the routes where they end alike; `to_go` is [route, depth, stream].

    Routes share a root if they agree on each stream's steps in all and on the last edge.
    The second result has one route for each root.
    """
    samples, stage = distinct_rows(*to_go[:, -1].T, *to_go[:, 1].T)
    root, layers, count = stage, [(samples, 0)], len(samples)
    parents = []
    for depth in range(1, routes.shape[1]):
        checkpoint()
        chosen, group = distinct_rows(stage, routes[:, depth], *to_go[:, depth].T)
        parents.append(stage[chosen])
        layers.append((chosen, depth))
        stage, count = group + count, count + len(chosen)
    sketch = Sketch(
        slot=np.concatenate([routes[chosen, depth] for chosen, depth in layers]),
        to_go=np.concatenate([to_go[chosen, depth] for chosen, depth in layers]),
        root=np.concatenate([root[chosen] for chosen, _ in layers]),
        parent=np.concatenate(parents),
        child=np.arange(len(samples), count, dtype=np.int32),
    )
    return sketch, samples


def distinct_rows(*columns: Ints) -> tuple[Ints, Ints]:
    """One row for each distinct row, in sorted order, and each row's place among those."""
    key = np.zeros(len(columns[0]), np.int64)
    for column in columns:
        if key.max() >> 31:
            key = np.unique_inverse(key).inverse_indices
        key = key * (int(np.ptp(column)) + 1) + (column - column.min())
    _, chosen, place = np.unique(key, return_index=True, return_inverse=True)
    return chosen.astype(np.int32), place.astype(np.int32)
