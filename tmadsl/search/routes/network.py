"""The grid as arrays, unrolled by depth.

An edge's *depth* on a route counts from the runway, the last edge being 1. A *slot* is an edge at a depth.
Slot 0 is the runway itself, and slots are numbered in order of depth.
"""

import math
from functools import lru_cache
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from tmadsl.geometry.grid import Grid, direction
from tmadsl.ir import Route, SpecError
from tmadsl.ir.limits import MAX_SEARCH_TABLE
from tmadsl.search.control import checkpoint
from tmadsl.search.jit import Flags, Floats, Ints

UNREACHED = 1000  # as a count of diagonals


class Network:
    def __init__(self, grid: Grid, max_edges: int) -> None:
        self.grid, self.max_edges = grid, max_edges
        airspace = grid.airspace
        ends = np.array(grid.edges, np.int32).reshape(-1, 2, 2)
        tails, heads = (ends[:, end, 0] * airspace.rows + ends[:, end, 1] for end in range(2))
        entries = [x * airspace.rows + y for x, y in (entry.node for entry in airspace.entries)]
        directions = np.array([direction(edge) for edge in grid.edges], np.int32)
        before = _edges_before(
            tails, heads, directions, min(grid.max_turn, 3), airspace.columns * airspace.rows
        )
        # [entry, edges flown, edge]: the fewest and the most diagonals on a walk that ends with the edge
        self.diagonals = _count_diagonals(tails, directions, before, entries, max_edges)
        landing = np.flatnonzero(heads == grid.runway[0] * airspace.rows + grid.runway[1])
        self.edge, self.depth, self.upstream = self._unroll(landing.astype(np.int32), before)
        self.last_slots = np.flatnonzero(self.depth == 1)

        def by_slot(by_edge: Ints, at_runway: int) -> Ints:
            return np.append(by_edge, at_runway).astype(np.int32)[self.edge]

        self.direction = by_slot(directions, 0)
        self.diagonal = self.direction % 2
        self.length: Floats = np.where(self.depth > 0, self.length_nm(1, self.diagonal), 0.0)
        self.node = by_slot(tails, grid.runway[0] * airspace.rows + grid.runway[1])  # where the edge starts
        corner = ends[:, :, 0].min(axis=1) * airspace.rows + ends[:, :, 1].min(axis=1)
        self.nodes = airspace.columns * airspace.rows
        self.cell = by_slot(np.where(directions % 2, self.nodes + corner, -1), -1)  # numbered after the nodes
        self.entry: Ints = np.full(len(self.edge), -1, np.int32)  # the entry at which the edge starts
        for index, node in enumerate(entries):
            self.entry[self.node == node] = index
        self.planar = _planar_sets(grid)

    def _unroll(self, landing: Ints, before: Ints) -> tuple[Ints, Ints, Ints]:
        """Each slot's edge, its depth, and the slots that may lead into it, padded with -1."""
        reached = np.logical_or.accumulate((self.diagonals[0] < UNREACHED).any(axis=0))
        layers, upstream = [np.array([-1])], []
        feeders, slots = np.pad(landing, (0, 8 - len(landing)), constant_values=-1)[None], 1
        for depth in range(1, self.max_edges + 2):
            checkpoint()
            layer = np.unique(feeders[reached[self.max_edges - depth + 1][feeders]])
            slot_of = np.full(len(before) + 1, -1)
            slot_of[layer] = slots + np.arange(len(layer))
            upstream.append(-np.sort(-slot_of[feeders], axis=1))
            layers.append(layer)
            feeders, slots = before[layer], slots + len(layer)
            _refuse_if_too_large(slots * (32 + 2 ** len(self.grid.airspace.entries)))
        depths = np.repeat(np.arange(len(layers)), [len(layer) for layer in layers])
        return (
            np.concatenate(layers).astype(np.int32),
            depths.astype(np.int32),
            np.vstack(upstream).astype(np.int32),
        )

    def length_nm(self, edges: int, diagonals: Ints | int) -> Floats:
        return np.asarray(self.grid.airspace.spacing_nm * (edges + (math.sqrt(2) - 1) * diagonals))

    def slots_on(self, entry: int, edges: int) -> Flags:
        """The slots of the entry's walks with exactly this many edges."""
        flown = np.clip(edges - self.depth + 1, 0, self.max_edges)
        used: Flags = self.diagonals[0][entry, flown, self.edge] < UNREACHED
        used[0] = True
        return used

    def diagonal_counts(self, entry: int, edges: int) -> range:
        """Those that the entry's walks with this many edges may have; they are all even or all odd."""
        fewest, most = (table[entry, edges, self.edge[self.last_slots]] for table in self.diagonals)
        return range(fewest.min(initial=UNREACHED), most.max(initial=-UNREACHED) + 1, 2)

    def route(self, slots: Ints) -> Route:
        """From its slots in order of depth."""
        return tuple(divmod(node, self.grid.airspace.rows) for node in self.node[slots[::-1]].tolist())


def _refuse_if_too_large(table: int) -> None:
    if table > MAX_SEARCH_TABLE:
        raise SpecError.of(
            f"the search would need a table of over {MAX_SEARCH_TABLE:,} values",
            hint="lower max_edges, widen the grid's spacing or use fewer entries",
        )


def _edges_before(tails: Ints, heads: Ints, directions: Ints, max_turn: int, nodes: int) -> Ints:
    arriving = np.full((nodes, 8), -1, np.int32)
    arriving[heads, directions] = np.arange(len(heads))
    before = arriving[tails[:, None], (directions[:, None] + np.arange(-max_turn, max_turn + 1)) % 8]
    return np.pad(before, ((0, 0), (0, 8 - before.shape[1])), constant_values=-1)


def _count_diagonals(
    tails: Ints, directions: Ints, before: Ints, entries: list[int], max_edges: int
) -> tuple[NDArray[np.int16], NDArray[np.int16]]:
    """The last column stands for the padding, -1, and is never reached."""
    shape = (len(entries), max_edges + 1, len(tails) + 1)
    fewest, most = np.full(shape, UNREACHED, np.int16), np.full(shape, -UNREACHED, np.int16)
    diagonal, feeders = directions % 2, before[:, (before >= 0).any(axis=0)].T
    for entry, node in enumerate(entries):
        leaving = np.flatnonzero(tails == node)
        fewest[entry, 1, leaving] = most[entry, 1, leaving] = diagonal[leaving]
    for flown in range(2, max_edges + 1):
        checkpoint()
        fewest[:, flown, :-1] = fewest[:, flown - 1][:, feeders].min(axis=1, initial=UNREACHED) + diagonal
        most[:, flown, :-1] = most[:, flown - 1][:, feeders].max(axis=1, initial=-UNREACHED) + diagonal
    return fewest, most


def _planar_sets(grid: Grid) -> Flags:
    """By set of entries, as bits: whether they can share an edge that the others do not.

    Their routes and the others' are two figures that never cross, so along the rim they cannot alternate.
    """
    airspace = grid.airspace
    right, top = airspace.columns - 1, airspace.rows - 1
    rim = sorted(
        (math.atan2(y - top / 2, x - right / 2), index)
        for index, (x, y) in enumerate(entry.node for entry in airspace.entries)
        if x in (0, right) or y in (0, top)
    )
    sets = np.arange(2 ** len(airspace.entries))
    planar = np.ones(len(sets), np.bool_)
    for four in combinations(rim, 4):
        a, b, c, d = (sets >> index & 1 for _, index in four)
        planar &= (a == b) | (b == c) | (c == d)
    return planar


@lru_cache(maxsize=4)
def network_of(grid: Grid, max_edges: int) -> Network:
    return Network(grid, max_edges)
