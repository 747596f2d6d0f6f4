"""The layered graph whose paths are exactly an entry's legal walks of given sizes."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from tmadsl.airspace.walks import State
from tmadsl.rules.primitives import RouteLimits
from tmadsl.search.arrays import distinct_rows, least_by, matches
from tmadsl.search.control import checkpoint, reserve
from tmadsl.search.jit import Flags, Floats, Ints, ints
from tmadsl.search.routes.lengths import NOISE_NM, Lengths, Size, has_count, lengths_of
from tmadsl.search.routes.slots import SlotGraph


class Layer(NamedTuple):
    """The graph's nodes at one depth, and the links to them from the layer before."""

    slot: Ints
    nm: Floats  # from the start of the slot's edge to the runway; only nominal unless `measured`
    parent: Ints  # by link, sorted
    child: Ints


def slots_suffice(slots: SlotGraph, entry: int, sizes: Sequence[Size]) -> bool:
    """Whether every path through the slots of these sizes is a legal walk of one of them."""
    lengths = lengths_of(slots)[entry]
    whole = set(sizes) <= set(lengths.all_sizes) and all(map(lengths.is_within_limits, sizes))
    return whole and not lengths.has_closed_spans and not _has_own_rules(slots, entry)


def walk_layers(slots: SlotGraph, entry: int, sizes: Sequence[Size]) -> list[Layer]:
    """The sizes have one runway, which is the first layer. There are no layers if there is no such walk.

    Where a class has many lengths, limits on length hold only once the layers are `measured`.
    """
    needed, units = lengths_of(slots)[entry].needed(sizes), ints(1)
    layers = [Layer(np.array([sizes[0].runway], np.int32), np.zeros(1), ints(0), ints(0))]
    while True:
        checkpoint()
        parent, link = slots.upstream.links(layers[-1].slot)
        slot = slots.upstream.items[link]
        units = units[parent] + slots.units[slot]
        if not (fits := has_count(needed, slot, units)).any():
            break
        chosen, child = distinct_rows(slot[fits], units[fits])
        units = units[fits][chosen]
        layers.append(
            Layer(slot[fits][chosen], slots.edges.nominal_nm(len(layers), units), parent[fits], child)
        )
    if layers[1:] and _has_own_rules(slots, entry):
        return _obeying(layers, slots, _automaton(slots, entry))
    return layers if layers[1:] else []


def _has_own_rules(slots: SlotGraph, entry: int) -> bool:
    """Whether the entry has any limit beyond those that slots and lengths know."""
    limits = slots.limits[entry]
    known = ("closed", "heading", "shortest_nm", "longest_nm", "detour_nm", "shortest_to", "closed_to_go")
    common = RouteLimits(limits.runways, last_run_nm=slots.last_run_nm, leg_nm=slots.leg_nm)
    return limits != replace(common, **{name: getattr(limits, name) for name in known})


class _Automaton:
    """An entry's `Walks`, with states and edges as numbers. State 0 is before the first edge."""

    def __init__(self, slots: SlotGraph, entry: int) -> None:
        self._walks, self._edges = slots.space.walks[slots.graph.airspace.entries[entry].name], slots.edges
        self._states: list[State] = []
        self._numbers: dict[State, int] = {}
        self._moves = cache(self._moves_from)

    def _moves_from(self, number: int) -> dict[int, int]:
        onward = self._walks.after(self._states[number - 1]) if number else self._walks.first
        for state in onward:
            if state not in self._numbers:
                self._states.append(state)
                self._numbers[state] = len(self._states)
        return {self._edges.number[state.edge]: self._numbers[state] for state in onward}

    def after(self, states: Ints, edges: Ints) -> Ints:
        """-1 where the edge may not follow."""
        chosen, place = distinct_rows(states, edges)
        pairs = zip(states[chosen].tolist(), edges[chosen].tolist(), strict=True)
        return np.array([self._moves(state).get(edge, -1) for state, edge in pairs], np.int32)[place]


_automaton = lru_cache(maxsize=32)(_Automaton)


def _obeying(layers: list[Layer], slots: SlotGraph, automaton: _Automaton) -> list[Layer]:
    """The product with the automaton, built from the entry inward."""
    found: list[Layer] = []
    node, state, child = ints(0), ints(0), ints(0)  # by link from the layer further out
    for layer in reversed(layers):
        checkpoint()
        starts = np.flatnonzero(slots.entry[layer.slot] >= 0).astype(np.int32)
        node, state = np.concatenate((node, starts)), np.concatenate((state, 0 * starts))
        state = 0 * state if layer is layers[0] else automaton.after(state, slots.edge[layer.slot[node]])
        legal = np.flatnonzero(state >= 0)
        chosen, place = distinct_rows(node[legal], state[legal])
        if found:
            links = np.flatnonzero(legal < len(child))
            links = links[np.argsort(place[links], kind="stable")]
            found[-1] = found[-1]._replace(parent=place[links], child=child[legal[links]])
        node, state = node[legal[chosen]], state[legal[chosen]]
        found.append(Layer(layer.slot[node], layer.nm[node], ints(0), ints(0)))
        by_child = np.argsort(layer.child, kind="stable")
        child, link = matches(layer.child[by_child], node)
        node, state = layer.parent[by_child[link]], state[child]
    return _trimmed(found[::-1], slots)


def measured(
    layers: list[Layer],
    slots: SlotGraph,
    lengths: Lengths,
    span_nm: tuple[float, float],
    timed: bool,
    most: int,
) -> tuple[list[Layer], float]:
    """The legal walks whose length is in the span, with nodes told apart by their true NM to go.

    Unless `timed`, only as far as the limits need. Past `most` nodes in a layer, only those of the shortest
    walks are kept. The second value is the length from which walks may then be missing.
    """
    shortest, longest = span_nm[0] - NOISE_NM / 2, span_nm[1] + NOISE_NM / 2
    found, node, cut = [layers[0]], ints(1), np.inf
    for layer, (least, greatest) in zip(layers[1:], _nm_from_entry(layers, slots)[1:], strict=True):
        parent, link = matches(layer.parent, node)
        reserve(100 * len(link))
        node = layer.child[link]
        slot, nearer = layer.slot[node], found[-1].nm[parent]  # NaN once it no longer matters
        nm = nearer + slots.length[slot]
        low, high = nm + least[node], nm + greatest[node]
        fits = np.flatnonzero(~((low > longest) | (high < shortest) | lengths.is_closed(slot, nearer)))
        if len(fits) > most:
            ranks = np.fmax(low[fits], shortest)
            order = np.argsort(ranks, kind="stable")
            fits, cut = np.sort(fits[order[:most]]), min(cut, float(ranks[order[most]]))
        if not (timed or lengths.has_closed_spans):
            nm[(low >= shortest) & (high <= longest)] = np.nan
        chosen, child = distinct_rows(node[fits], np.nan_to_num(np.rint(nm[fits] / NOISE_NM), nan=-1))
        node = node[fits[chosen]]
        found.append(Layer(layer.slot[node], nm[fits[chosen]], parent[fits], child))
    return _trimmed(found, slots), cut


def _nm_from_entry(layers: list[Layer], slots: SlotGraph) -> list[tuple[Floats, Floats]]:
    """For each layer: the least and the most, up to the start of each node's edge."""
    found: list[tuple[Floats, Floats]] = []
    for layer, outer in zip(layers[::-1], [None, *layers[:0:-1]], strict=True):
        least = greatest = np.zeros(len(layer.slot))
        if outer is not None:
            own, is_start = slots.length[outer.slot], slots.entry[layer.slot] >= 0
            least = np.where(
                is_start, 0, least_by(outer.parent, (found[-1][0] + own)[outer.child], len(least))
            )
            greatest = np.where(
                is_start, 0, -least_by(outer.parent, -(found[-1][1] + own)[outer.child], len(least))
            )
        found.append((least, greatest))
    return found[::-1]


def _trimmed(layers: list[Layer], slots: SlotGraph) -> list[Layer]:
    """Without the nodes that lie on no path from the runway to the entry."""
    alive: list[Flags] = [np.ones(len(layers[0].slot), np.bool_)]
    for layer in layers[1:]:
        alive.append(np.bincount(layer.child[alive[-1][layer.parent]], minlength=len(layer.slot)) > 0)
    kept: list[Layer] = []
    parents = ints(0)
    for depth, layer in reversed(list(enumerate(layers))):
        alive[depth] &= (slots.entry[layer.slot] >= 0) | (np.bincount(parents, minlength=len(layer.slot)) > 0)
        number = np.cumsum(alive[depth], dtype=np.int32) - 1
        if kept:
            kept[-1] = kept[-1]._replace(parent=number[parents])
        links = alive[depth][layer.child] & alive[depth - 1][layer.parent]
        parents = layer.parent[links]
        if alive[depth].any():
            kept.append(
                Layer(layer.slot[alive[depth]], layer.nm[alive[depth]], parents, number[layer.child[links]])
            )
    return kept[::-1]
