"""Puts times on the graph of one family's walks, rounded as `Timing.offsets` rounds them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tmadsl.airspace.timing import ROUNDING_SLACK
from tmadsl.ir import EdgeProfile
from tmadsl.search.arrays import distinct_rows, even_sample, matches
from tmadsl.search.control import checkpoint, reserve
from tmadsl.search.jit import Floats, Ints, ints
from tmadsl.search.routes.edge_times import in_wind, pace_of
from tmadsl.search.routes.lengths import NOISE_NM
from tmadsl.search.routes.route_graph import RouteGraph, routes_of_layers
from tmadsl.search.routes.slots import SlotGraph
from tmadsl.search.routes.walk_layers import Layer
from tmadsl.search.traffic import Stream

SAME_TIME = 1e-10  # in steps


class _Timed(NamedTuple):
    """The ways to be at the start of one layer's edges, and the links to them from those one edge nearer."""

    node: Ints  # in the layer
    steps: Ints  # [way, stream]: since the entry
    parent: Ints  # by link, sorted
    child: Ints


def steps_by_depth(streams: Sequence[Stream], edges: int) -> Ints:
    """[depth, stream]: the steps to go, for profiles by edge."""
    offsets = ints(edges + 1, len(streams))
    for column, stream in enumerate(streams):
        assert isinstance(stream.profile, EdgeProfile)
        offsets[:, column] = stream.timing.offsets_by_edge_count(stream.profile, edges) or ()
    return np.asarray(offsets[-1] - offsets[::-1])


def timed_routes(
    layers: list[Layer], streams: Sequence[Stream], graph: SlotGraph, most: int
) -> tuple[RouteGraph, Ints, bool]:
    """With each root's steps in all, and whether it has all walks: past `most` ways, a sample is kept."""
    if (to_go := _steps_of_any_way(layers, streams, graph)) is not None:
        return routes_of_layers(layers, to_go), to_go[-1][:1], True
    ways, complete = _ways(layers, streams, graph, most)
    routes, flown, all_joined = _joined(layers, ways, most)
    return routes, flown, complete and all_joined


def _steps_of_any_way(layers: list[Layer], streams: Sequence[Stream], graph: SlotGraph) -> list[Ints] | None:
    """For each layer [node, stream], if the steps to go do not depend on the way from the entry."""
    edges, sizes = len(layers) - 1, [len(layer.slot) for layer in layers]
    depth = np.repeat(np.arange(edges + 1, dtype=np.int32), sizes)
    nm = np.concatenate([layer.nm for layer in layers])
    is_first = graph.entry[np.concatenate([layer.slot for layer in layers])] >= 0
    to_go = ints(len(depth), len(streams))
    for column, stream in enumerate(streams):
        if isinstance(stream.profile, EdgeProfile):
            to_go[:, column] = steps_by_depth([stream], edges)[depth, 0]
        elif stream.timing.problem.options.wind is None and np.ptp(nm[is_first]) < NOISE_NM / 10:
            seconds = pace_of(stream.profile).seconds(nm)
            since_entry = _nearest((seconds[-1] - seconds) / stream.timing.step)
            to_go[:, column] = since_entry[0] - since_entry
        else:
            return None
    split = np.split(to_go, np.cumsum(sizes)[:-1])
    onward = zip(split, split[1:], layers[1:], strict=False)
    return (
        split if all((far[layer.child] > near[layer.parent]).all() for near, far, layer in onward) else None
    )


def _nearest(steps: Floats) -> Ints:
    return np.floor(steps + 0.5 + ROUNDING_SLACK).astype(np.int32)


def _ways(
    layers: list[Layer], streams: Sequence[Stream], graph: SlotGraph, most: int
) -> tuple[list[_Timed], bool]:
    """From the entry inward. Ways that reach a node at the same exact times are one."""
    edges, complete = len(layers) - 1, True
    node, exact, steps, found = ints(0), np.zeros((0, len(streams))), ints(0, len(streams)), []
    for depth in range(edges, 0, -1):
        checkpoint()
        layer = layers[depth]
        if len(starts := np.flatnonzero(graph.entry[layer.slot] >= 0).astype(np.int32)):
            at_entry = ints(len(starts), len(streams))
            node, exact, steps = (
                np.append(node, starts),
                np.vstack((exact, at_entry)),
                np.vstack((steps, at_entry)),
            )
        on_edge = np.column_stack([_steps_on(layer, depth, edges, stream, graph) for stream in streams])
        exact = exact + on_edge[node]
        at_head = np.maximum(steps + 1, _nearest(exact))
        by_child = np.argsort(layer.child, kind="stable").astype(np.int32)
        way, link = matches(layer.child[by_child], node)
        if len(way) > most:
            sample = even_sample(len(way), most)
            way, link, complete = way[sample], link[sample], False
        reserve(50 * len(way) * len(streams))
        onward = layer.parent[by_child[link]]
        chosen, parent = distinct_rows(onward, *at_head[way].T, *np.rint(exact[way] / SAME_TIME).T)
        order = np.argsort(parent, kind="stable")
        found.append(_Timed(node, steps, parent[order], way[order]))
        node, exact, steps = onward[chosen], exact[way[chosen]], at_head[way[chosen]]
    return [_Timed(node, steps, ints(0), ints(0)), *reversed(found)], complete


def _steps_on(layer: Layer, depth: int, edges: int, stream: Stream, graph: SlotGraph) -> Floats:
    if isinstance(stream.profile, EdgeProfile):
        return np.full(len(layer.slot), float(np.diff(steps_by_depth([stream], edges)[:, 0])[depth - 1]))
    length, wind = graph.length[layer.slot], stream.timing.problem.options.wind
    still_air = pace_of(stream.profile).on_edge(length, layer.nm - length)
    return in_wind(graph.edges, wind, graph.edge[layer.slot], still_air) / stream.timing.step


def _joined(layers: list[Layer], ways: list[_Timed], most: int) -> tuple[RouteGraph, Ints, bool]:
    """From the runway outward. A stage is the set of ways that look alike from there to the runway."""
    samples, stage = distinct_rows(*ways[0].steps.T)
    way: Ints = np.arange(len(stage), dtype=np.int32)
    flown, complete = ways[0].steps[samples], True
    root: Ints = np.arange(len(flown), dtype=np.int32)
    stages, to_go = [Layer(layers[0].slot[0 * root], layers[0].nm[0 * root], ints(0), ints(0))], [0 * flown]
    roots: list[Ints] = [root]
    for layer, timed in zip(layers[1:], ways[1:], strict=True):
        checkpoint()
        place, link = matches(timed.parent, way)
        if len(place) > 4 * most:
            some = even_sample(len(place), 4 * most)
            place, link, complete = place[some], link[some], False
        parent, way = stage[place], timed.child[link]
        once, _ = distinct_rows(parent, way)
        parent, way = parent[once], way[once]
        first, group = distinct_rows(parent, timed.node[way], *timed.steps[way].T)
        kept, child = distinct_rows(root[parent[first]], *_fingerprints(group, way, len(first)))
        sample, is_kept = way[first[kept]], np.zeros(len(first), np.bool_)
        root, is_kept[kept] = root[parent[first[kept]]], True
        stages.append(
            Layer(layer.slot[timed.node[sample]], layer.nm[timed.node[sample]], parent[first], child)
        )
        to_go.append(flown[root] - timed.steps[sample])
        roots.append(root)
        stage, way = child[group[is_kept[group]]], way[is_kept[group]]
    return routes_of_layers(stages, to_go)._replace(root=np.concatenate(roots)), flown, complete


def _fingerprints(group: Ints, member: Ints, groups: int) -> np.ndarray:
    """128 bits for each group, equal where the sets of members are."""
    random = np.random.default_rng(0).integers(
        1 << 64, size=(2, int(member.max(initial=0)) + 1), dtype=np.uint64
    )
    sums = np.zeros((2, groups), np.uint64)
    for total, bits in zip(sums, random, strict=True):
        np.add.at(total, group, bits[member])
    return sums
