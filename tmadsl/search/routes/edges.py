"""The airspace's graph as arrays.

An edge is `base_nm` long, plus a whole number of *units*, plus a *residue*. So counts of edges and of units
make a class of lengths. Where edges have only two lengths, as on a grid, no residue is left: the units
count the diagonals, and a class is one length.
"""

from functools import lru_cache

import numpy as np

from tmadsl.airspace.crossings import Crossings
from tmadsl.airspace.graph import Graph
from tmadsl.search.arrays import Lists, distinct_rows, lists_of
from tmadsl.search.jit import Flags, Floats, Ints

SAME_NM = 1e-11
UNITS_IN_AN_EDGE = 6  # of the median length
MOST_UNITS = 60  # in any edge, so that adding one shifts a set of counts by less than a word


class EdgeTable:
    """Each array by edge ends with a value for -1, which stands for no edge."""

    def __init__(self, graph: Graph) -> None:
        self.graph, edges = graph, graph.edges
        self.node_number = {node: number for number, node in enumerate(graph.nodes)}
        self.number = {edge: number for number, edge in enumerate(edges)}
        self.places: Floats = np.array(graph.nodes, float) * graph.airspace.spacing_nm  # by node, in NM
        ends = [[self.node_number[node] for node in edge] for edge in edges]
        self.tail, self.head = np.array([*ends, [-1, -1]], np.int32).T.copy()
        self.nm: Floats = np.array([*map(graph.nm.__getitem__, edges), 0.0])
        self.short_nm = float(np.sort(self.nm)[(len(self.nm) + 3) // 4 % len(self.nm)])  # the lower quartile
        self.base_nm, self.unit_nm = _base_and_unit(self.nm[:-1])
        self.units: Ints = np.rint((self.nm - self.base_nm).clip(min=0) / self.unit_nm).astype(np.int32)
        residue = np.append(self.nm[:-1] - self.nominal_nm(1, self.units[:-1]), 0.0)
        self.is_exact = bool(np.abs(residue).max() < SAME_NM)
        self.residue: Floats = 0 * residue if self.is_exact else residue
        # Edges of one *shape* are equally long and parallel. A grid has eight.
        along = self.places[self.head[:-1]] - self.places[self.tail[:-1]]
        samples, shape = distinct_rows(*np.rint(along / SAME_NM).T)
        self.shape: Ints = np.append(shape, np.int32(0))
        self.course: Floats = np.array([graph.course[edges[edge]] for edge in samples.tolist()])  # by shape
        self.before = lists_of([[self.number[other] for other in graph.predecessors[edge]] for edge in edges])
        self.turns = self._turns()  # by item of `before`
        self.crossed = lru_cache(maxsize=2)(self._crossed)
        self.entry: Ints = np.full(len(self.tail), -1, np.int32)  # at which the edge starts, or -1
        for index, entry in enumerate(graph.airspace.entries):
            self.entry[self.tail == self.node_number.get(entry.node, -2)] = index

    def nominal_nm(self, edges: np.ndarray | int, units: np.ndarray | int) -> Floats:
        """The length without the residues."""
        return np.asarray(self.base_nm * edges + self.unit_nm * units)

    def _turns(self) -> Flags:
        first, second = self.before.items, np.repeat(np.arange(len(self.number)), self.before.sizes)
        chosen, place = distinct_rows(self.shape[first], self.shape[second])
        edges, pairs = self.graph.edges, zip(first[chosen].tolist(), second[chosen].tolist(), strict=True)
        return np.array([not self.graph.in_line(edges[a], edges[b]) for a, b in pairs], np.bool_)[place]

    def _crossed(self, crossing: Crossings) -> Lists:
        """By edge: those that cross it."""
        number = self.number
        return lists_of([[number[other] for other in crossing(edge) if other in number] for edge in number])


def _base_and_unit(nm: Floats) -> tuple[float, float]:
    if not len(nm):
        return 1.0, 1.0
    base, spread = float(nm.min()), float(np.ptp(nm))
    if (np.minimum(nm - base, base + spread - nm) < SAME_NM).all():
        return base, spread if spread >= SAME_NM else base
    return base, max(spread / MOST_UNITS, float(np.median(nm)) / UNITS_IN_AN_EDGE)


@lru_cache(maxsize=4)
def edge_table(graph: Graph) -> EdgeTable:
    return EdgeTable(graph)
