"""Makes each entry's bundles, as far as the search asks for them."""

import math
from functools import partial

import numpy as np

from tmadsl.ir.limits import MAX_FAMILY_ROUTES, MAX_STAGES
from tmadsl.search.bundles import Bundle
from tmadsl.search.closures import Closures
from tmadsl.search.families import Family, families_of, steps_to_go
from tmadsl.search.jit import Flags, Ints, ints
from tmadsl.search.listing import list_family, sketch_of_routes
from tmadsl.search.meetings import Meeting, meetings_between
from tmadsl.search.network import Network
from tmadsl.search.route_graph import Sketch, StageStore, sketch_of_slots
from tmadsl.search.traffic import EntryTraffic, Traffic


class Catalogue:
    def __init__(self, traffic: Traffic, network: Network) -> None:
        self.traffic, self.network = traffic, network
        self._families = [families_of(entry, network, traffic.timing) for entry in traffic.entries]
        self.closures = [Closures(traffic, entry, network) for entry in traffic.entries]
        streams = max(len(entry.profiles) for entry in traffic.entries)
        self.store = StageStore(streams, max(closures.bytes for closures in self.closures))
        self.sampled: set[Bundle] = set()  # families too large to list, whose parts are only a sample
        spans = [np.array([family.flown for family in families]) for families in self._families if families]
        self.has_routes = all(self._families)
        if self.has_routes:
            self.fastest: list[Ints] = [flown[:, :, 0].min(axis=0) for flown in spans]
            slowest = np.concatenate([flown[:, :, 1].max(axis=0) for flown in spans])
            fastest = np.concatenate(self.fastest)
            self.longest_flight = int(slowest.max(initial=0))
            self.origins = [
                w.start + int(fastest[s]) for w, s in zip(traffic.windows, traffic.stream, strict=True)
            ]
            self._width = max(map(len, traffic.windows), default=0) + int((slowest - fastest).max(initial=0))
            self._runway_open = self._open_at_runway()

    def family_bundles(self, entry: EntryTraffic) -> list[Bundle]:
        families = self._families[entry.index]
        if not entry.flights:
            return [self._idle_bundle(entry, families)]
        return [self._family_bundle(entry, family) for family in families]

    def closed_cells(self, bundle: Bundle, bits: Ints) -> tuple[Ints, Ints]:
        """Where bits of closed entry times stand in a narrowest bundle's `open_times`."""
        flights, steps = self.closures[bundle.entry].flight_and_step(bits)
        streams = np.array(self.traffic.entries[bundle.entry].stream_of, np.int32)[flights]
        return flights, steps + (np.asarray(bundle.flown) - self.fastest[bundle.entry])[streams]

    def _open_at_runway(self) -> Flags:
        open_times = np.ones((len(self.origins), self._width), np.bool_)
        for row, (flight, origin) in enumerate(zip(self.traffic.flights, self.origins, strict=True)):
            for steps in self.traffic.carry_over.barred_steps(self.network.grid.runway, flight.wake):
                open_times[row, max(steps.start - origin, 0) : max(steps.stop - origin, 0)] = False
        return open_times

    def _open_times(self, entry: EntryTraffic, least: Ints, most: Ints) -> Flags:
        streams, columns = list(entry.stream_of), np.arange(self._width)
        first, last = ((flown - self.fastest[entry.index])[streams, None] for flown in (least, most))
        widths = np.array([len(window) for window in entry.windows], np.int32)[:, None]
        at_runway = self._runway_open[entry.first_flight : entry.first_flight + len(streams)]
        return np.asarray(at_runway & (widths > 0) & (first <= columns) & (columns < last + widths))

    def _own_meetings(self, entry: EntryTraffic, to_go: Ints) -> frozenset[Meeting]:
        first, overtaking = entry.first_stream, self.traffic.problem.options.overtaking
        return frozenset(meetings_between(first, to_go, first, to_go, overtaking))

    def _idle_bundle(self, entry: EntryTraffic, families: list[Family]) -> Bundle:
        """Without flights, all of an entry's routes are alike."""
        used = np.logical_or.reduce([self.network.slots_on(entry.index, family.edges) for family in families])
        sketch = sketch_of_slots(self.network, used, ints(self.network.max_edges + 1, 0))
        return self._narrowest(entry, families[0], sketch, ints(1, self.network.max_edges + 1, 0))[0]

    def _family_bundle(self, entry: EntryTraffic, family: Family) -> Bundle:
        to_go = self._to_go_by_depth(entry, family) if family.diagonals is None else None
        bundle = Bundle(
            entry.index,
            family.shortest_nm,
            self._open_times(entry, *family.flown.T),
            family.last_edge,
            frozenset() if to_go is None else self._own_meetings(entry, to_go),
            find_slots=partial(self.network.slots_on, entry.index, family.edges),
            split=lambda: (
                self._listed(entry, family, bundle) if to_go is None else self._unlisted(entry, family, to_go)
            ),
            vagueness=0.5,
            one_length=to_go is None,
        )
        return bundle

    def _to_go_by_depth(self, entry: EntryTraffic, family: Family) -> Ints:
        return self._to_go(entry, ints(1, family.edges + 1))[0]

    def _to_go(self, entry: EntryTraffic, routes: Ints) -> Ints:
        return np.stack(
            [steps_to_go(p, routes, self.network, self.traffic.timing) for p in entry.profiles], axis=2
        )

    def _unlisted(self, entry: EntryTraffic, family: Family, to_go: Ints) -> list[Bundle]:
        sketch = sketch_of_slots(self.network, self.network.slots_on(entry.index, family.edges), to_go)
        return self._narrowest(entry, family, sketch, to_go[None])

    def _listed(self, entry: EntryTraffic, family: Family, whole: Bundle) -> list[Bundle]:
        most = MAX_FAMILY_ROUTES if self.store.size < MAX_STAGES else math.isqrt(MAX_FAMILY_ROUTES)
        routes, complete = list_family(self.network, entry.index, family.edges, family.diagonals or 0, most)
        if not complete:
            self.sampled.add(whole)
        if not len(routes):
            return []
        to_go = self._to_go(entry, routes)
        sketch, samples = sketch_of_routes(routes, to_go)
        return self._narrowest(entry, family, sketch, to_go[samples])

    def _narrowest(self, entry: EntryTraffic, family: Family, sketch: Sketch, samples: Ints) -> list[Bundle]:
        """A bundle for each living root. `samples` has the steps to go along one route from each."""
        closures, listed = self.closures[entry.index], family.diagonals is not None
        sketch, closed, alive = closures.close(sketch, samples[:, -1])
        first, bundles = self.store.add(sketch, closed), []
        for root in np.flatnonzero(alive[: len(samples)]).tolist():
            to_go, used = samples[root], np.zeros(len(self.network.edge), np.bool_)
            used[sketch.slot[alive & (sketch.root == root)]] = True
            bundle = Bundle(
                entry.index,
                family.shortest_nm,
                self._open_times(entry, to_go[-1], to_go[-1]),
                np.column_stack((to_go[1], to_go[1])),
                self._own_meetings(entry, to_go[[1, -1]] if listed else to_go),
                find_slots=used.copy,
                split=None,
                one_length=listed,
                root=first + root,
                flown=to_go[-1],
                to_go=None if listed else to_go,
            )
            bundle.open_times[self.closed_cells(bundle, closures.bits(closed[root]))] = False
            bundles.append(bundle)
        return bundles
