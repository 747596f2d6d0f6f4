"""Counts an entry's walks on a large grid, as a bound on its routes."""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from tmadsl.geometry.grid import DIRECTIONS, Grid, direction
from tmadsl.ir import Node


def count_plain_walks(grid: Grid, entry: Node, max_edges: int) -> int:
    """Under the grid's rules alone, in floating point and rounded up."""
    is_open, gentle = _as_arrays(grid)
    walks, total = np.zeros(is_open.shape), 0.0  # by the direction of their last edge, and where they end
    leaving = np.zeros(is_open.shape)
    leaving[:, entry[0], entry[1]] = 1
    for _ in range(max_edges):
        for way, step in enumerate(DIRECTIONS):
            walks[way] = np.roll(leaving[way] * is_open[way], step, axis=(0, 1))
        total += sum(walks[:, x, y].sum() for x, y in grid.runways)
        leaving = np.tensordot(gentle, walks, 1)
    return math.ceil(total * (1 + 1e-12 * (total > 2**52)))


@lru_cache(maxsize=2)
def _as_arrays(grid: Grid) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    is_open = np.zeros((8, grid.airspace.columns, grid.airspace.rows), np.bool_)
    is_open[tuple(np.array([(direction(edge), *edge[0]) for edge in grid.edges]).T)] = True
    turn = abs((np.arange(8)[:, None] - np.arange(8) + 4) % 8 - 4)
    return is_open, turn <= min(grid.max_turn, 3)
