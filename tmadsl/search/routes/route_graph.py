"""Routes that are never listed: they are the paths through a graph of *stages*.

A stage is a slot together with each stream's steps to go from the start of its edge.
Paths run from a root, at the runway, out to an entry.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from tmadsl.search.arrays import Lists
from tmadsl.search.control import reserve
from tmadsl.search.jit import Bytes, Floats, Ints, ints
from tmadsl.search.routes.slots import SlotGraph
from tmadsl.search.routes.walk_layers import Layer


class RouteGraph(NamedTuple):
    """One family's stages, in order of depth with the roots first."""

    slot: Ints
    to_go: Ints  # [stage, stream]
    root: Ints  # the root that the stage hangs from
    parent: Ints  # by link, sorted
    child: Ints


class Stages(NamedTuple):
    """All stages so far, as the kernel reads them."""

    slot: Ints
    to_go: Ints
    closed: Bytes  # bits of the entry times that are closed on every route through the stage
    children: Lists
    detours: Floats  # by item of `children`: the NM by which taking it lengthens the shortest way on


def routes_of_slots(graph: SlotGraph, slots: Ints, to_go_by_depth: Ints) -> RouteGraph:
    """For routes whose timing depends on depth alone, so that a stage is just a slot."""
    stage_of = np.full(len(graph.edge), -1, np.int32)
    stage_of[slots] = np.arange(len(slots))
    parent, link = graph.upstream.links(slots)
    child, to_go = stage_of[graph.upstream.items[link]], to_go_by_depth[graph.depth[slots]]
    return RouteGraph(slots, to_go, ints(len(slots)), parent[child >= 0], child[child >= 0])


def routes_of_layers(layers: list[Layer], to_go: list[Ints]) -> RouteGraph:
    """With all stages under root 0."""
    starts = np.cumsum([0, 0, *(len(layer.slot) for layer in layers)], dtype=np.int32)
    return RouteGraph(
        np.concatenate([layer.slot for layer in layers]),
        np.concatenate(to_go),
        ints(starts[-1]),
        np.concatenate([layer.parent + start for layer, start in zip(layers, starts, strict=False)]),
        np.concatenate([layer.child + start for layer, start in zip(layers, starts[1:], strict=False)]),
    )


def shortest_ways(routes: RouteGraph, graph: SlotGraph) -> tuple[Floats, Floats]:
    """By stage, the least NM from the entry to the end of its edge; and by link, its detour."""
    length, depth = graph.length[routes.slot], graph.depth[routes.slot]
    before = np.where(graph.entry[routes.slot] >= 0, 0.0, np.inf)
    starts = np.searchsorted(depth[routes.parent], np.arange(depth[-1] + 1))
    for links in (slice(start, end) for end, start in pairwise(starts[::-1].tolist())):
        np.minimum.at(before, routes.parent[links], before[routes.child[links]] + length[routes.child[links]])
    return before + length, before[routes.child] + length[routes.child] - before[routes.parent]


def untimed_stages(graph: SlotGraph) -> Stages:
    """Each slot as the stage of that number, for all entries."""
    slots = len(graph.edge)
    no_times, none_closed = ints(slots, 0), np.zeros((slots, 0), np.uint8)
    return Stages(np.arange(slots, dtype=np.int32), no_times, none_closed, graph.upstream, np.zeros(0))


class StageStore:
    def __init__(self, streams: int, closed_bytes: int) -> None:
        self.stages = Stages(
            ints(0),
            ints(0, streams),
            np.zeros((0, closed_bytes), np.uint8),
            Lists(ints(0), ints(0)),
            np.zeros(0),
        )
        self.size = 0
        self._links = 0

    def add(self, routes: RouteGraph, closed: Bytes, detours: Floats) -> int:
        """Returns the number of the routes's first stage."""
        first, count = self.size, len(routes.slot)
        starts = self._links + np.searchsorted(routes.parent, np.arange(count + 1))
        old = self.stages
        self.stages = Stages(
            _appended(old.slot, first, routes.slot),
            _appended(old.to_go, first, routes.to_go),
            _appended(old.closed, first, closed),
            Lists(
                _appended(old.children.starts, first, starts),
                _appended(old.children.items, self._links, routes.child + first),
            ),
            _appended(old.detours, self._links, detours),
        )
        self.size, self._links = first + count, self._links + len(routes.child)
        return first


def _appended(array: np.ndarray, used: int, rows: np.ndarray) -> np.ndarray:
    if used + len(rows) > len(array):
        reserve(2 * (used + len(rows)) * array[:1].nbytes)
        larger = np.zeros((2 * (used + len(rows)), *array.shape[1:]), array.dtype)
        larger[:used] = array[:used]
        array = larger
    array[(slice(used, used + len(rows)), *map(slice, rows.shape[1:]))] = rows
    return array
