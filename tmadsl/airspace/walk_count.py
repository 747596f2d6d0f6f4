"""Counts an entry's walks on a large grid, as a bound on its routes."""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from tmadsl.airspace.graph import Graph
from tmadsl.airspace.grid import DIRECTIONS, direction
from tmadsl.ir import Node


def count_plain_walks(grid: Graph, entry: Node, max_edges: int) -> int:
    """Under the grid's rules alone, in floating point and rounded up."""
    total = float(_walks_from(grid, max_edges)[int(entry[0]), int(entry[1])])
    return math.ceil(total * (1 + 1e-12 * (total > 2**52)))


@lru_cache(maxsize=2)
def _walks_from(grid: Graph, max_edges: int) -> NDArray[np.float64]:
    """By node. Counted from the runways outward, so that one pass serves all entries."""
    is_open, gentle = _as_arrays(grid)
    walks, landed = np.zeros(is_open.shape), np.zeros(is_open.shape[1:])  # by their first direction and node
    landed[tuple(np.array(grid.runways).T)] = 1
    for _ in range(max_edges):
        onward = np.tensordot(gentle, walks, 1) + landed
        for way, (dx, dy) in enumerate(DIRECTIONS):
            walks[way] = np.roll(onward[way], (-dx, -dy), axis=(0, 1)) * is_open[way]
    return np.asarray(np.sum(walks, axis=0))


def _as_arrays(grid: Graph) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    is_open = np.zeros((8, grid.airspace.columns, grid.airspace.rows), np.bool_)
    is_open[tuple(np.array([(direction(edge), *edge[0]) for edge in grid.edges]).T)] = True
    turn = abs((np.arange(8)[:, None] - np.arange(8) + 4) % 8 - 4)
    return is_open, 45 * turn <= min(grid.max_turn_deg, 135)
