"""Makes an entry's bundles, as far as the search asks for them."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np

from tmadsl.ir import Route
from tmadsl.ir.limits import MAX_FAMILY_TIMINGS, MAX_STAGES
from tmadsl.search.control import checkpoint
from tmadsl.search.jit import Flags, Ints, ints
from tmadsl.search.landing.meetings import meetings_of
from tmadsl.search.landing.question import Approaches
from tmadsl.search.routes.bundles import Bundle, Metric, joined
from tmadsl.search.routes.closures import Closures, as_bytes
from tmadsl.search.routes.families import Family, goes_by_depth
from tmadsl.search.routes.lengths import NOISE_NM, Size, lengths_of
from tmadsl.search.routes.route_graph import (
    RouteGraph,
    StageStore,
    routes_of_layers,
    routes_of_slots,
    shortest_ways,
)
from tmadsl.search.routes.slots import SlotGraph
from tmadsl.search.routes.timed_graph import steps_by_depth, timed_routes
from tmadsl.search.routes.walk_layers import measured, slots_suffice, walk_layers
from tmadsl.search.traffic import EntryTraffic, Traffic

FIRST_LISTING = (
    2_000  # lengths to go that are told apart at one depth of a family, before any more are needed
)


class Catalogue:
    def __init__(self, traffic: Traffic, graph: SlotGraph, families: list[list[Family]]) -> None:
        """`families` has at least one for each entry."""
        self.traffic, self.graph, self.families = traffic, graph, families
        # Where flights choose profiles, stages know no times, and each tree is scheduled for itself.
        self.by_depth = [
            goes_by_depth(entry, traffic) and not traffic.chooses_profiles for entry in traffic.entries
        ]
        self.closures = [Closures(traffic, entry, graph) for entry in traffic.entries]
        streams = max(len(traffic.streams[entry.streams]) for entry in traffic.entries)
        self.store = StageStore(streams, max(closures.bytes for closures in self.closures))
        # By stream, as is the next.
        self.fastest = np.concatenate([np.min([f.approaches.flown for f in own], axis=0) for own in families])
        slowest = np.concatenate([np.max([f.approaches.most_flown for f in own], axis=0) for own in families])
        self.longest_flight = int(slowest.max(initial=0))
        self.pairs = traffic.pairs(self.longest_flight)
        soonest = zip(traffic.windows, self.fastest[traffic.stream].tolist(), strict=True)
        self.origins = [window.start + steps for window, steps in soonest]  # each flight's first landing time
        self._starts = np.array(list(map(_two_runs, traffic.starts)), np.int32).reshape(-1, 2, 2)
        self.width = int(traffic.width + (slowest - self.fastest).max(initial=0))
        self._runway_open = [self._open_at(runway) for runway in range(graph.runways)]

    def family_bundles(self, entry: EntryTraffic) -> list[Bundle]:
        families = self.families[entry.index]
        if self.traffic.flights[entry.flights]:
            return [self._family_bundle(entry, family) for family in families]
        # Without flights, all of an entry's routes to a runway are alike.
        by_runway = [tuple(f for f in families if f.runway == r) for r in range(self.graph.runways)]
        wholes = [replace(self._bundle(entry, own[0]), families=own) for own in by_runway if own]
        for whole in wholes:
            whole.split = partial(self._parts, entry, whole, FIRST_LISTING)
        return wholes

    def closed(self, family: Bundle) -> list[Bundle]:
        """Its narrowest bundle, or none if no route is open; itself if it has many, or meets no closure."""
        entry = family.entry
        has_one = self.by_depth[entry] and slots_suffice(self.graph, entry, family.sizes)
        return family.parts if self.closures[entry].bytes and has_one else [family]

    def slots_of(self, bundle: Bundle) -> Ints:
        """Those that one of its routes may use."""
        sizes = bundle.sizes
        return lengths_of(self.graph)[bundle.entry].slots(sizes) if bundle.slots is None else bundle.slots

    def around(self, bundle: Bundle, route: Route) -> Bundle:
        """Its part for the route's family."""
        edges, runway = self.graph.edges, self.graph.graph.runways.index(route[-1])
        own = [edges.number[edge] for edge in pairwise(route)]
        return bundle.around(
            Size(runway, len(own), (int(edges.units[own].sum()),)), float(edges.nm[own].sum())
        )

    def closed_cells(self, bundle: Bundle, bits: Ints) -> tuple[Ints, Ints]:
        """Where bits of closed entry times stand in a question's `open_times`, on a narrowest bundle."""
        flights, steps = self.closures[bundle.entry].flight_and_step(bits)
        own = self.traffic.entries[bundle.entry].streams
        return flights, steps + (bundle.approaches.flown - self.fastest[own])[
            self.traffic.stream[flights] - own.start
        ]

    def _open_at(self, runway: int) -> Flags:
        traffic, node, barred = self.traffic, self.graph.graph.runways[runway], []
        for flight, home, window, origin in zip(
            traffic.flights, traffic.homes, traffic.windows, self.origins, strict=True
        ):
            bits = (
                home.closed.barred_at(node, flight.wake, origin - window.start) >> origin - home.closed.zero
            )
            first, last = (
                int(min(max(step - origin, -1), self.width)) for step in home.closed.landing_steps(flight)
            )
            barred.append((bits | (1 << max(first, 0)) - 1 | -1 << last + 1) & (1 << self.width) - 1)
        unpacked = np.unpackbits(as_bytes(barred, self.width // 8 + 1), axis=1, bitorder="little")
        return np.logical_not(unpacked[:, : self.width])

    def _open_times(self, entry: EntryTraffic, runway: int, approaches: Approaches) -> Flags:
        stream, columns = self.traffic.stream[entry.flights], np.arange(self.width)
        soonest, latest = (
            (flown[stream - entry.streams.start] - self.fastest[stream])[:, None, None]
            for flown in (approaches.flown, approaches.most_flown)
        )
        first, end = self._starts[entry.flights, :, :1], self._starts[entry.flights, :, 1:]
        reached = (first < end) & (first + soonest <= columns) & (columns < end + latest)
        return np.asarray(self._runway_open[runway][entry.flights] & reached.any(axis=1))

    def _bundle(self, entry: EntryTraffic, family: Family) -> Bundle:
        checkpoint()
        open_times = self._open_times(entry, family.runway, family.approaches)
        return Bundle(entry.index, (family,), open_times, family.approaches, ints(0, 4), vagueness=0.5)

    def _family_bundle(self, entry: EntryTraffic, family: Family) -> Bundle:
        whole = self._bundle(entry, family)
        if self.by_depth[entry.index]:
            to_go = steps_by_depth(self.traffic.streams[entry.streams], family.sizes[0].edges)
            whole.meetings = self._own_meetings(entry, to_go)
        whole.split = partial(self._parts, entry, whole, FIRST_LISTING)
        return whole

    def _own_meetings(self, entry: EntryTraffic, to_go: Ints) -> Ints:
        (u, v), owner = self.pairs, self.traffic.stream_entry
        own = (owner[u] == entry.index) & (owner[v] == entry.index) & (u != v)
        if not own.any():
            return ints(0, 4)
        of_all = ints(len(to_go), len(owner))
        of_all[:, entry.streams] = to_go
        few = own.sum() <= 1000  # then each lead is listed, so that joined bundles keep the smaller
        return meetings_of(self.traffic, of_all, (u[own], v[own]), np.array(len(to_go)), each_lead=few)[0]

    def _parts(self, entry: EntryTraffic, whole: Bundle, listing: int) -> list[Bundle]:
        """The narrowest bundles of a family; past `listing` lengths to go, of its shortest routes only."""
        graph, sizes = self.graph, whole.sizes
        streams = [] if self.traffic.chooses_profiles else self.traffic.streams[entry.streams]
        by_depth = self.by_depth[entry.index] or not streams
        to_go = steps_by_depth(streams if by_depth else [], max(size.edges for size in sizes))
        if by_depth and slots_suffice(graph, entry.index, sizes):
            return self._narrowest(
                entry, whole, routes_of_slots(graph, self.slots_of(whole), to_go), to_go[-1:]
            )
        most = MAX_FAMILY_TIMINGS if self.store.size < MAX_STAGES else math.isqrt(MAX_FAMILY_TIMINGS)
        layers, cut = walk_layers(graph, entry.index, sizes), math.inf
        if layers and not graph.edges.is_exact:
            span = whole.shortest_nm, max(family.longest_nm for family in whole.families)
            lengths = lengths_of(graph)[entry.index]
            layers, cut = measured(layers, graph, lengths, span, not by_depth, min(listing, most))
        parts, all_timed = [], True
        if layers and by_depth:
            routes = routes_of_layers(layers, [to_go[graph.depth[layer.slot]] for layer in layers])
            parts = self._narrowest(entry, whole, routes, to_go[-1:])
        elif layers:
            routes, flown, all_timed = timed_routes(layers, streams, graph, most)
            parts = self._narrowest(entry, whole, routes, flown)
        parts = [replace(joined(parts), families=whole.families)] if parts[4:] else parts
        if not all_timed:
            return [*parts, replace(whole, abandoned=True, split=list, vagueness=0.0)]
        if cut == math.inf:
            return parts
        longer = (family for family in whole.families if family.longest_nm + NOISE_NM >= cut)
        families = [f._replace(shortest_nm=max(f.shortest_nm, cut), has_the_shortest=False) for f in longer]
        rest = replace(whole, families=tuple(families), abandoned=listing >= most, split=list, vagueness=0.25)
        if not rest.abandoned:
            rest.split = partial(self._parts, entry, rest, 4 * listing)
        return [*parts, rest]

    def _narrowest(self, entry: EntryTraffic, whole: Bundle, routes: RouteGraph, flown: Ints) -> list[Bundle]:
        """A bundle for each living root. `flown` is [root, stream]."""
        closures, bundles = self.closures[entry.index], []
        routes, closed, alive = closures.close(routes, flown)
        family, depths = whole.families[0], self.graph.depth[routes.slot]
        is_measured = whole.metric != Metric.SLOTS and family.longest_nm - family.shortest_nm >= NOISE_NM
        shortest, detours = (
            shortest_ways(routes, self.graph) if is_measured else (None, np.zeros(len(routes.child)))
        )
        first, runway = self.store.add(routes, closed, detours), family.runway
        for root in np.flatnonzero(alive[: len(flown)]).tolist():
            checkpoint()
            own, approaches = alive & (routes.root == root), whole.approaches
            on_final = [routes.to_go[own & (depths == depth)] for depth in self.graph.final_depths[runway]]
            if not all(map(len, on_final)):
                continue
            if flown.shape[1]:
                if ((flown[root] < approaches.flown) | (flown[root] > approaches.most_flown)).any():
                    continue  # on the border to the next family, which has it too
                least, most = (
                    np.column_stack([flown[root], *(end(to_go, axis=0) for to_go in on_final)])
                    for end in (np.min, np.max)
                )
                approaches = approaches._replace(least=least, most=most)
            open_times, slots = self._open_times(entry, runway, approaches), np.unique(routes.slot[own])
            bundle = replace(
                whole,
                open_times=open_times,
                approaches=approaches,
                split=None,
                root=first + root,
                slots=slots,
            )
            if shortest is not None and not whole.families[1:]:
                bundle.families = (family._replace(shortest_nm=float(shortest[root])),)
            flights, times = self.closed_cells(bundle, closures.bits(closed[root]))
            open_times[flights - entry.flights.start, times] = False
            bundles.append(bundle)
        return bundles


def _two_runs(starts: Sequence[int]) -> list[tuple[int, int]]:
    """From the first: a flight's starts before and after those for which it would hold too briefly."""
    unbroken = bisect_left(range(len(starts)), 1, key=lambda place: starts[place] - starts[0] - place)
    later = starts[unbroken:]
    return [(0, unbroken), (later[0] - starts[0], later[-1] + 1 - starts[0]) if later else (0, 0)]
