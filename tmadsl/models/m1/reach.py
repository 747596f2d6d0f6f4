"""Where a flight can be at each position of its route, found without listing a route."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from tmadsl.airspace.graph import Graph
from tmadsl.ir import Edge, Node


class Reach:
    """The walks from one entry to a runway along the given edges, with gentle turns only."""

    def __init__(self, grid: Graph, entry: Node, edges: Sequence[Edge], max_edges: int) -> None:
        self._edges = edges
        index = {edge: number for number, edge in enumerate(edges)}
        turns = [(index[a], index[b]) for a in edges for b in grid.successors[a] if b in index]
        before, after = np.array(turns, dtype=int).reshape(-1, 2).T
        # Row n has the edges that can be flown with n others before them, and with n others after them.
        self._ahead, self._behind = np.zeros((2, max_edges, len(edges)), dtype=bool)
        self._ahead[0] = [tail == entry for tail, _ in edges]
        self._behind[0] = [head in grid.runways for _, head in edges]
        for n in range(1, max_edges):
            self._ahead[n, after[self._ahead[n - 1, before]]] = True
            self._behind[n, before[self._behind[n - 1, after]]] = True

    def count(self, length: int) -> int:
        return int(self._possible(length).sum())

    def legs(self, length: int) -> list[tuple[int, Edge]]:
        """Each (k, edge) such that some walk of `length` edges leaves its k-th node by that edge."""
        return [(k + 1, self._edges[edge]) for k, edge in np.argwhere(self._possible(length)).tolist()]

    def _possible(self, length: int) -> NDArray[np.bool_]:
        return self._ahead[:length] & self._behind[:length][::-1]
