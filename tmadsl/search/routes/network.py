"""The grid as arrays, unrolled by depth.

An edge's *depth* on a route counts from the runway, the last edge being 1. A *slot* is an edge at a depth on
the way to one runway, with how far the route must still run straight before it. The first slots are the
runways themselves, and slots are numbered in order of depth.
"""

import math
from functools import cached_property, lru_cache
from itertools import combinations
from typing import NamedTuple

import numpy as np

from tmadsl.airspace.graph import Graph
from tmadsl.airspace.grid import direction
from tmadsl.airspace.routes import RouteSpace
from tmadsl.ir import Node, Route, SpecError
from tmadsl.ir.limits import MAX_SEARCH_SLOTS
from tmadsl.rules.primitives import SLACK
from tmadsl.search.control import checkpoint, reserve
from tmadsl.search.jit import Flags, Floats, Ints, ints

ON_FINAL = 128  # added to the edges owed to the last run, which an entry does not excuse
STATES = 256
FINAL_NODES = 4  # that every question knows to be shared
BYTES_PER_SLOT = 150


class _Layer(NamedTuple):
    """The slots of one depth."""

    edge: Ints
    runway: Ints
    owed: Ints  # edges that must lead into it in a straight line
    diagonals: Ints  # the fewest from it to the runway


class Network:
    def __init__(self, space: RouteSpace) -> None:
        self.space, self.graph, self.max_edges = space, space.graph, space.max_edges
        airspace = self.graph.airspace
        self.nodes, self.runways = airspace.columns * airspace.rows, len(self.graph.runways)
        ends = np.array(self.graph.edges, np.int32).reshape(-1, 2, 2)
        # Each array by edge ends with a value for -1, which stands for no edge.
        self._tails, heads = (np.append(ends[:, end] @ [airspace.rows, 1], -1) for end in range(2))
        self._directions = np.array([*map(direction, self.graph.edges), 0], np.int32)
        self._before = _edges_before(
            self._tails, heads, self._directions, min(self.graph.max_turn, 3), self.nodes
        )
        self._entry_of = np.full(len(heads), -1, np.int32)
        for index, entry in enumerate(airspace.entries):
            self._entry_of[self._tails == self.number(entry.node)] = index
        self.open_edges = np.array([self._open_to(index) for index in range(len(airspace.entries))])
        self._flown = self._least_flown()

        layers, self.upstream = self._unroll(heads)  # [slot]: the slots that may lead into it, then -1
        self.edge, self.runway, _, fewest = (np.concatenate(column) for column in zip(*layers, strict=True))
        self.depth: Ints = np.repeat(np.arange(len(layers), dtype=np.int32), [len(a.edge) for a in layers])
        self.odd: Ints = fewest % 2  # all ways from a slot to its runway agree on this
        self.direction: Ints = self._directions[self.edge]
        self.diagonal: Ints = self.direction % 2
        self.length: Floats = np.where(self.depth > 0, self.length_nm(1, self.diagonal), 0.0)
        self.entry: Ints = self._entry_of[self.edge]  # at which the edge starts, or -1
        self.node: Ints = self._tails[self.edge].astype(np.int32)  # where the edge starts
        self.node[: self.runways] = list(map(self.number, self.graph.runways))
        corner = np.append(ends.min(axis=1) @ [airspace.rows, 1], 0)[self.edge]
        self.cell: Ints = np.where(self.diagonal, self.nodes + corner, -1).astype(np.int32)  # after the nodes
        # [runway]: the depths at which all its routes are together, the last repeated to fill the row
        last_run = next(iter(space.walks.values())).last_run
        finals = [
            min((last_run[way % 2] for way in np.flatnonzero(ways)), default=1)
            for ways in self.directions_at[:, 1]
        ]
        self.final_depths = np.minimum.outer(finals, np.arange(min(max(finals), FINAL_NODES)) + 1)
        self.planar = _planar_sets(self.graph)

    def number(self, node: Node) -> int:
        return node[0] * self.graph.airspace.rows + node[1]

    def length_nm(self, edges: Ints | int, diagonals: Ints | int) -> Floats:
        return np.asarray(self.graph.airspace.spacing_nm * (edges + (math.sqrt(2) - 1) * diagonals))

    def route(self, slots: Ints) -> Route:
        """From its slots in order of depth."""
        return tuple(divmod(node, self.graph.airspace.rows) for node in self.node[slots[::-1]].tolist())

    @cached_property
    def directions_at(self) -> Flags:
        """[runway, depth, direction]: whether any slot is so."""
        found = np.zeros((self.runways, self.max_edges + 1, 8), np.bool_)
        found[self.runway, self.depth, self.direction] = True
        return found

    def _open_to(self, entry: int) -> Flags:
        name, edges = self.graph.airspace.entries[entry].name, self.graph.edges
        closed, first = self.space.limits[name].closed, {state.edge for state in self.space.walks[name].first}
        is_open = self._entry_of < 0
        for index in np.flatnonzero(self._entry_of == entry).tolist():
            is_open[index] = edges[index] in first
        if closed:
            is_open[:-1] &= [edge not in closed for edge in edges]
        is_open[-1] = False
        return np.asarray(is_open)

    def _least_flown(self) -> Floats:
        """[edge, entry, edges or NM]: from the entry to the end of the edge."""
        own = np.stack((np.ones(len(self._tails)), self.length_nm(1, self._directions % 2)), axis=1)
        own = np.where(self.open_edges.T[..., None], own[:, None], np.inf).astype(np.float32)
        flown = np.where((self._entry_of >= 0)[:, None, None], own, np.float32(np.inf))
        changed = self._entry_of >= 0
        while len(edges := np.flatnonzero(changed[self._before].any(axis=1))):
            checkpoint()
            least = np.minimum(flown[edges], flown[self._before[edges]].min(axis=1) + own[edges])
            changed[:] = False
            changed[edges], flown[edges] = (least < flown[edges]).any(axis=(1, 2)), least
        return np.asarray(flown * (1 - 1e-5), float)  # lower bounds, in spite of the rounding

    def _unroll(self, heads: Ints) -> tuple[list[_Layer], Ints]:
        runways = np.arange(self.runways, dtype=np.int32)
        layers, upstream = [_Layer(ints(self.runways) - 1, runways, 0 * runways, 0 * runways)], []
        landing = [np.flatnonzero(heads == self.number(node)) for node in self.graph.runways]
        width = max(self._before.shape[1], *map(len, landing))
        feeders = np.array([np.pad(edges, (0, width - len(edges)), constant_values=-1) for edges in landing])
        walks = next(iter(self.space.walks.values()))  # the limits on runs are the same for all entries
        leg, last_run = (np.array(edges).clip(max=ON_FINAL) - 1 for edges in (walks.leg, walks.last_run))
        owed, slots = last_run[self._directions[feeders] % 2] + ON_FINAL, self.runways
        while len(layers[-1].edge):
            checkpoint()
            layer, places = self._next_layer(
                layers[-1], len(layers), feeders, np.where(owed == ON_FINAL, 0, owed)
            )
            places = -np.sort(-np.where(places >= 0, places + slots, -1), axis=1)
            upstream.append(np.pad(places, ((0, 0), (0, width - places.shape[1])), constant_values=-1))
            layers.append(layer)
            _refuse_if_too_large(slots := slots + len(layer.edge))
            feeders, free = self._before[layer.edge], (layer.owed == 0)[:, None]
            in_line = self._directions[feeders] == self._directions[layer.edge, None]
            feeders = np.where(in_line | free, feeders, -1)
            owed = np.where(
                in_line, (layer.owed - 1).clip(min=0)[:, None], leg[self._directions[feeders] % 2]
            )
        return layers, np.vstack(upstream).astype(np.int32)

    def _next_layer(self, last: _Layer, depth: int, feeders: Ints, owed: Ints) -> tuple[_Layer, Ints]:
        """The slots that some entry can reach within its limits, and each feeder's place among them."""
        row, column = np.nonzero((feeders >= 0) & ((owed < ON_FINAL) | (self._entry_of[feeders] < 0)))
        keys = (last.runway[row] * np.int64(len(self._tails)) + feeders[row, column]) * STATES + owed[
            row, column
        ]
        keys, place = np.unique(keys, return_inverse=True)
        runway, edge = np.divmod(keys // STATES, len(self._tails))
        nearer = np.full(len(keys), depth)
        np.minimum.at(nearer, place, last.diagonals[row].astype(nearer.dtype))
        limits = list(self.space.limits.values())
        longest = [[own.longest_nm if r in own.runways else -1 for own in limits] for r in self.graph.runways]
        fits = self._flown[edge, :, 0] + depth - 1 <= self.max_edges
        fits &= (
            self._flown[edge, :, 1] + self.length_nm(depth - 1, nearer)[:, None]
            <= np.array(longest)[runway] + SLACK
        )
        kept = fits.any(axis=1)
        places = np.full(feeders.shape, -1, np.int32)
        places[row, column] = np.where(kept, np.cumsum(kept) - 1, -1)[place]
        columns = edge, runway, keys % STATES, nearer + self._directions[edge] % 2
        return _Layer(*(values[kept].astype(np.int32) for values in columns)), places


def _refuse_if_too_large(slots: int) -> None:
    if slots > MAX_SEARCH_SLOTS:
        raise SpecError.of(
            f"the search would need a table of over {MAX_SEARCH_SLOTS:,} edges at their depths",
            hint="lower max_edges or max_detour, or widen the grid's spacing",
        )
    reserve(slots * BYTES_PER_SLOT)


def _edges_before(tails: Ints, heads: Ints, directions: Ints, max_turn: int, nodes: int) -> Ints:
    arriving = np.full((nodes + 1, 8), -1, np.int32)
    arriving[heads[:-1], directions[:-1]] = np.arange(len(heads) - 1)
    return np.asarray(
        arriving[tails[:, None], (directions[:, None] + np.arange(-max_turn, max_turn + 1)) % 8]
    )


def _planar_sets(grid: Graph) -> Flags:
    """By set of entries, as bits: whether they can share an edge that the others do not.

    If one runway joins the others, their routes and these are two figures that never cross. So along the rim
    they cannot alternate.
    """
    airspace = grid.airspace
    right, top = airspace.columns - 1, airspace.rows - 1
    rim = sorted(
        (math.atan2(y - top / 2, x - right / 2), index)
        for index, (x, y) in enumerate(entry.node for entry in airspace.entries)
        if (x in (0, right) or y in (0, top)) and not grid.runways[1:]
    )
    sets = np.arange(2 ** len(airspace.entries))
    planar = np.ones(len(sets), np.bool_)
    for four in combinations(rim, 4):
        a, b, c, d = (sets >> index & 1 for _, index in four)
        planar &= (a == b) | (b == c) | (c == d)
    return planar


@lru_cache(maxsize=4)
def network_of(space: RouteSpace) -> Network:
    return Network(space)
