"""The airspace's graph, unrolled by depth.

An edge's *depth* on a route counts from the runway, the last edge being 1. A *slot* is an edge at a depth on
the way to one runway, with how far the route must still run straight before it. Routes that share an edge
share its slot, so slots know only the limits that hold for every entry. The first slots are the runways
themselves, and slots are numbered in order of depth.
"""

import math
from functools import cached_property, lru_cache
from itertools import combinations
from typing import NamedTuple

import numpy as np

from tmadsl.airspace.routes import RouteSpace
from tmadsl.ir import Airspace, Route, SpecError
from tmadsl.ir.limits import MAX_SEARCH_SLOTS
from tmadsl.rules.primitives import SLACK
from tmadsl.search.arrays import Lists, distinct_rows, least_by
from tmadsl.search.control import checkpoint, reserve
from tmadsl.search.jit import Flags, Floats, Ints, ints
from tmadsl.search.routes.edges import edge_table

FINAL_NODES = 4  # that every question knows to be shared
BYTES_PER_SLOT = 200
SAME_RUN = 1e-9  # in NM


class _Layer(NamedTuple):
    """The slots of one depth. The last five columns are of the ways from the edge's start to the runway."""

    edge: Ints
    runway: Ints
    owed: Floats  # NM that must lead into it in a straight line
    on_last_run: Flags  # they are owed to the last run, which an entry does not excuse
    least_nm: Floats
    most_nm: Floats
    least_residue: Floats
    most_residue: Floats
    most_units: Floats


class _Links(NamedTuple):
    """Edges that may lead into the slots of a layer, sorted by those."""

    slot: Ints  # its place in the layer
    edge: Ints
    owed: Floats  # with the edge itself
    on_last_run: Flags


class SlotGraph:
    def __init__(self, space: RouteSpace, horizon: tuple[float, ...]) -> None:
        """`horizon` goes by entry: routes of more NM may be left out. `is_cut` tells whether any might be."""
        self.space, self.graph, self.edges = space, space.graph, edge_table(space.graph)
        self.horizon, self.runways = horizon, len(self.graph.runways)
        self.limits = [space.limits[entry.name] for entry in self.graph.airspace.entries]
        self.leg_nm = min(limits.leg_nm for limits in self.limits)
        self.last_run_nm = min(limits.last_run_nm for limits in self.limits)
        self.is_cut: Flags = np.zeros(len(self.limits), np.bool_)
        self.open_edges: Flags = np.array([self._open_to(entry) for entry in range(len(self.limits))])

        layers, self.upstream = self._unroll()  # by slot: those that may lead into it
        slots = _Layer(*map(np.concatenate, zip(*layers, strict=True)))
        self.edge, self.runway, self.most_units = slots.edge, slots.runway, int(slots.most_units.max())
        self.depth: Ints = np.repeat(np.arange(len(layers), dtype=np.int32), [len(a.edge) for a in layers])
        self.max_depth = max(int(self.depth[-1]), 1)
        self.length, self.units = self.edges.nm[self.edge], self.edges.units[self.edge]
        # [least or most, slot]: from the end of its edge to the runway
        self.nm_to_go: Floats = np.array([slots.least_nm, slots.most_nm]) - self.length
        self.residue_to_go: Floats = (
            np.array([slots.least_residue, slots.most_residue]) - self.edges.residue[self.edge]
        )
        self.entry: Ints = self.edges.entry[self.edge]  # at which the edge starts, or -1
        self.node: Ints = self.edges.tail[self.edge]  # where the edge starts
        self.node[: self.runways] = [self.edges.node_number.get(node, 0) for node in self.graph.runways]
        self.finals = [self._finals(runway) for runway in range(self.runways)]
        # [runway]: the depths at which all its routes are together, the last repeated to fill the row
        shared = [finals.shape[1] for finals in self.finals]
        self.final_depths = np.minimum.outer(shared, np.arange(max(shared)) + 1)

    def route(self, slots: Ints) -> Route:
        """From its slots in order of depth."""
        return tuple(self.graph.nodes[node] for node in self.node[slots[::-1]].tolist())

    def at_depth(self, depth: int) -> slice:
        return slice(*np.searchsorted(self.depth, np.array([depth, depth + 1], np.int32)).tolist())

    @cached_property
    def planar(self) -> Flags:
        return _planar_sets(self.graph.airspace)

    def _open_to(self, entry: int) -> Flags:
        edges, name = self.edges, self.graph.airspace.entries[entry].name
        is_open = edges.entry < 0
        is_open[[edges.number[state.edge] for state in self.space.walks[name].first]] = True
        is_open[[-1, *(edges.number.get(edge, -1) for edge in self.limits[entry].closed)]] = False
        return is_open

    def _least_flown(self) -> Floats:
        """[edge, entry, edges or NM]: from the entry to the end of the edge, by Bellman and Ford."""
        edges, before = self.edges, self.edges.before
        own = np.stack((np.ones(len(edges.nm)), edges.nm), axis=1)
        own = np.where(self.open_edges.T[..., None], own[:, None], np.inf).astype(np.float32)
        changed = edges.entry >= 0
        flown = np.where(changed[:, None, None], own, np.float32(np.inf))
        after = np.repeat(np.arange(len(before.sizes)), before.sizes)
        while len(links := np.flatnonzero(changed[before.items])):
            checkpoint()
            firsts = np.flatnonzero(np.diff(after[links], prepend=-1))
            reached = after[links[firsts]]
            least = np.minimum.reduceat(flown[before.items[links]], firsts) + own[reached]
            changed[:] = False
            changed[reached] = (least < flown[reached]).any(axis=(1, 2))
            flown[reached] = np.minimum(flown[reached], least)
        return np.asarray(flown * (1 - 1e-4), float)  # lower bounds, in spite of the rounding

    def _unroll(self) -> tuple[list[_Layer], Lists]:
        edges, runways, flown = self.edges, np.arange(self.runways, dtype=np.int32), self._least_flown()
        none = np.zeros(self.runways)
        layers = [_Layer(ints(self.runways) - 1, runways, none, none > 0, none, none, none, none, none)]
        nodes = np.array([edges.node_number.get(node, -2) for node in self.graph.runways])
        runway, edge = (found.astype(np.int32) for found in np.nonzero(edges.head == nodes[:, None]))
        links = _Links(runway, edge, np.full(len(edge), self.last_run_nm), edge >= 0)
        sizes, feeders, slots = [], [], self.runways
        while len(layers[-1].edge):
            checkpoint()
            layer, fed, feeder = self._next_layer(layers[-1], len(layers), links, flown)
            sizes.append(np.bincount(fed, minlength=len(layers[-1].edge)))
            feeders.append(slots + feeder[np.lexsort((-feeder, fed))])
            layers.append(layer)
            _refuse_if_too_large(slots := slots + len(layer.edge), self.graph.airspace)
            slot, link = edges.before.links(layer.edge)
            allowed = ~edges.turns[link] | (layer.owed[slot] == 0)
            slot, link = slot[allowed], link[allowed]
            owed = np.where(edges.turns[link], self.leg_nm, layer.owed[slot])
            links = _Links(slot, edges.before.items[link], owed, layer.on_last_run[slot])
        starts = np.cumsum(np.concatenate([[0], *sizes]), dtype=np.int32)
        return layers, Lists(starts, np.concatenate(feeders).astype(np.int32))

    def _next_layer(
        self, last: _Layer, depth: int, links: _Links, flown: Floats
    ) -> tuple[_Layer, Ints, Ints]:
        """The slots that some entry can reach within its limits, and the links to them from the last."""
        edges, owed = self.edges, links.owed - self.edges.nm[links.edge]
        links = links._replace(
            owed=np.where(owed > SLACK, owed, 0), on_last_run=links.on_last_run & (owed > SLACK)
        )
        usable = ~(links.on_last_run & (edges.entry[links.edge] >= 0))
        links = _Links._make(column[usable] for column in links)
        runway = last.runway[links.slot]
        runs = (
            (links.on_last_run.astype(np.int32), np.rint(links.owed / SAME_RUN)) if links.owed.any() else ()
        )
        chosen, place = distinct_rows(runway, links.edge, *runs)
        edge, runway = links.edge[chosen], runway[chosen]

        def least(values: Floats) -> Floats:
            return least_by(place, values[links.slot], len(chosen))

        nearer = least(last.least_nm)
        kept = self._within_reach(flown[edge], runway, depth - 1, nearer)
        layer = _Layer(
            edge,
            runway,
            links.owed[chosen],
            links.on_last_run[chosen],
            edges.nm[edge] + nearer,
            edges.nm[edge] - least(-last.most_nm),
            edges.residue[edge] + least(last.least_residue),
            edges.residue[edge] - least(-last.most_residue),
            edges.units[edge] - least(-last.most_units),
        )
        number = np.cumsum(kept, dtype=np.int32) - 1
        return (
            _Layer._make(column[kept] for column in layer),
            links.slot[kept[place]],
            number[place[kept[place]]],
        )

    def _within_reach(self, flown: Floats, runway: Ints, edges_to_go: int, nm_to_go: Floats) -> Flags:
        longest = [
            [own.longest_nm if r in own.runways else -1 for own in self.limits] for r in self.graph.runways
        ]
        nm = flown[..., 1] + nm_to_go[:, None]
        fits = (flown[..., 0] + edges_to_go <= self.space.max_edges) & (
            nm <= np.array(longest)[runway] + SLACK
        )
        near = nm <= self.horizon
        self.is_cut |= (fits & ~near).any(axis=0)
        return np.asarray((fits & near).any(axis=1))

    def _finals(self, runway: int) -> Ints:
        """[way, depth - 1]: the slots of each way into the runway, as far out as no route can leave any."""
        starts, feeders = self.upstream
        ways = feeders[starts[runway] : starts[runway + 1], None]
        while ways.shape[1] < FINAL_NODES and (self.entry[ways] < 0).all():
            way, link = self.upstream.links(ways[:, -1])
            if not len(way) or len(set(way.tolist())) < len(way):
                break
            ways = np.column_stack((ways[way], feeders[link]))
        return ways


def _refuse_if_too_large(slots: int, airspace: Airspace) -> None:
    if slots > MAX_SEARCH_SLOTS:
        coarser = "offer fewer legs" if airspace.is_network else "widen the grid's spacing"
        raise SpecError.of(
            f"the search would need a table of over {MAX_SEARCH_SLOTS:,} edges at their depths",
            hint=f"lower max_edges or max_detour, or {coarser}",
        )
    reserve(slots * BYTES_PER_SLOT)


def _planar_sets(airspace: Airspace) -> Flags:
    """By set of entries, as bits: whether they can share an edge that the others do not, if no routes cross.

    If one runway joins the others, their routes and these are two figures that never cross. So along a
    grid's rim they cannot alternate.
    """
    right, top = airspace.columns - 1, airspace.rows - 1
    rim = sorted(
        (math.atan2(y - top / 2, x - right / 2), index)
        for index, (x, y) in enumerate(entry.node for entry in airspace.entries)
        if (x in (0, right) or y in (0, top)) and not (airspace.later_runways or airspace.is_network)
    )
    sets = np.arange(2 ** len(airspace.entries))
    planar = np.ones(len(sets), np.bool_)
    for four in combinations(rim, 4):
        a, b, c, d = (sets >> index & 1 for _, index in four)
        planar &= (a == b) | (b == c) | (c == d)
    return planar


@lru_cache(maxsize=4)
def slot_graph(space: RouteSpace, horizon: tuple[float, ...] = ()) -> SlotGraph:
    return SlotGraph(space, horizon or (math.inf,) * len(space.limits))
