"""Makes an entry's bundles, as far as the search asks for them."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from tmadsl.ir.limits import MAX_FAMILY_ROUTES, MAX_STAGES
from tmadsl.search.control import checkpoint
from tmadsl.search.jit import Flags, Ints, ints
from tmadsl.search.landing.meetings import Meeting, meetings_of
from tmadsl.search.routes.bundles import Bundle
from tmadsl.search.routes.closures import Closures, as_bytes
from tmadsl.search.routes.families import Family, steps_to_go
from tmadsl.search.routes.listing import list_family, sketch_of_routes
from tmadsl.search.routes.network import Network
from tmadsl.search.routes.route_graph import Sketch, StageStore, sketch_of_slots
from tmadsl.search.traffic import EntryTraffic, Traffic


class Catalogue:
    def __init__(self, traffic: Traffic, network: Network, families: list[list[Family]]) -> None:
        """`families` has at least one for each entry."""
        self.traffic, self.network, self._families = traffic, network, families
        self.closures = [Closures(traffic, entry, network) for entry in traffic.entries]
        streams = max(len(entry.profiles) for entry in traffic.entries)
        self.store = StageStore(streams, max(closures.bytes for closures in self.closures))
        spans = [np.array([family.flown for family in own]) for own in families]
        self._fastest: list[Ints] = [flown[:, :, 0].min(axis=0) for flown in spans]
        fastest = np.concatenate(self._fastest)
        slowest = np.concatenate([flown[:, :, 1].max(axis=0) for flown in spans])
        self.longest_flight = int(slowest.max(initial=0))
        soonest = zip(traffic.windows, fastest[traffic.stream].tolist(), strict=True)
        self.origins = [window.start + steps for window, steps in soonest]  # each flight's first landing time
        self.width = max(map(len, traffic.windows), default=0) + int((slowest - fastest).max(initial=0))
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
        return flights, steps + (bundle.flown - self._fastest[bundle.entry])[streams]

    def _open_at_runway(self) -> Flags:
        carry_over, runway = self.traffic.carry_over, self.network.grid.runway
        barred = [
            carry_over.barred_at(runway, flight.wake) >> origin - carry_over.zero & (1 << self.width) - 1
            for flight, origin in zip(self.traffic.flights, self.origins, strict=True)
        ]
        bits = np.unpackbits(as_bytes(barred, self.width // 8 + 1), axis=1, bitorder="little")
        return np.logical_not(bits[:, : self.width])

    def _open_times(self, entry: EntryTraffic, least: Ints, most: Ints) -> Flags:
        """For routes that take each stream from `least` to `most` steps."""
        streams, columns = list(entry.stream_of), np.arange(self.width)
        first, last = ((flown - self._fastest[entry.index])[streams, None] for flown in (least, most))
        widths = np.array([len(window) for window in entry.windows], np.int32)[:, None]
        at_runway = self._runway_open[entry.first_flight : entry.first_flight + len(streams)]
        return np.asarray(at_runway & (widths > 0) & (first <= columns) & (columns < last + widths))

    def _own_meetings(self, entry: EntryTraffic, to_go: Ints) -> frozenset[Meeting]:
        rows, _ = meetings_of(to_go, np.array(len(to_go)), self.traffic.problem.options.overtaking)
        return frozenset(
            (entry.first_stream + u, entry.first_stream + v, lead) for u, v, lead in rows.tolist()
        )

    def _meetings_at_entry(self, entry: EntryTraffic, family: Family) -> frozenset[Meeting]:
        """The leads that are certain while flight times are only bounded; with overtaking none is."""
        if self.traffic.problem.options.overtaking:
            return frozenset()
        spans = list(enumerate(family.flown.tolist(), entry.first_stream))
        leads = [(u, v, least - most) for u, (_, most) in spans for v, (least, _) in spans]
        return frozenset((u, v, lead) for u, v, certain in leads for lead in range(1, certain + 1))

    def _idle_bundle(self, entry: EntryTraffic, families: list[Family]) -> Bundle:
        """Without flights, all of an entry's routes are alike."""
        used = np.logical_or.reduce([self.network.slots_on(entry.index, family.edges) for family in families])
        to_go = ints(self.network.max_edges + 1, 0)
        whole = self._bundle(entry, families[0], frozenset())
        return self._narrowest(entry, whole, sketch_of_slots(self.network, used, to_go), to_go[None])[0]

    def _bundle(self, entry: EntryTraffic, family: Family, meetings: frozenset[Meeting]) -> Bundle:
        checkpoint()
        open_times = self._open_times(entry, *family.flown.T)
        slots = partial(self.network.slots_on, entry.index, family.edges)
        return Bundle(
            entry.index, family.shortest_nm, open_times, family.last_edge, meetings, slots, vagueness=0.5
        )

    def _family_bundle(self, entry: EntryTraffic, family: Family) -> Bundle:
        if family.diagonals is None:
            to_go = self._to_go(entry, ints(1, family.edges + 1))
            whole = self._bundle(entry, family, self._own_meetings(entry, to_go[0]))
            whole.split = partial(self._unlisted_parts, entry, whole, to_go)
        else:
            whole = self._bundle(entry, family, self._meetings_at_entry(entry, family))
            whole.listed, whole.split = True, partial(self._listed_parts, entry, whole, family)
        return whole

    def _to_go(self, entry: EntryTraffic, routes: Ints) -> Ints:
        timing = self.traffic.timing
        return np.stack(
            [steps_to_go(profile, routes, self.network, timing) for profile in entry.profiles], axis=2
        )

    def _unlisted_parts(self, entry: EntryTraffic, whole: Bundle, to_go: Ints) -> list[Bundle]:
        return self._narrowest(
            entry, whole, sketch_of_slots(self.network, whole.find_slots(), to_go[0]), to_go
        )

    def _listed_parts(self, entry: EntryTraffic, whole: Bundle, family: Family) -> list[Bundle]:
        most = MAX_FAMILY_ROUTES if self.store.size < MAX_STAGES else math.isqrt(MAX_FAMILY_ROUTES)
        routes, complete = list_family(self.network, entry.index, family.edges, family.diagonals or 0, most)
        rest = [] if complete else [replace(whole, abandoned=True, split=list, vagueness=0.0)]
        if not len(routes):
            return rest
        to_go = self._to_go(entry, routes)
        sketch, samples = sketch_of_routes(routes, to_go)
        return self._narrowest(entry, whole, sketch, to_go[samples]) + rest

    def _narrowest(self, entry: EntryTraffic, whole: Bundle, sketch: Sketch, samples: Ints) -> list[Bundle]:
        """A bundle for each living root. `samples` has the steps to go along one route from each."""
        closures = self.closures[entry.index]
        sketch, closed, alive = closures.close(sketch, samples[:, -1])
        first, bundles = self.store.add(sketch, closed), []
        living_slots, their_roots = sketch.slot[alive], sketch.root[alive]

        def slots_of(root: int) -> Flags:
            used = np.zeros(len(self.network.edge), np.bool_)
            used[living_slots[their_roots == root]] = True
            return used

        for root in np.flatnonzero(alive[: len(samples)]).tolist():
            checkpoint()
            to_go = samples[root]
            bundle = replace(
                whole,
                open_times=self._open_times(entry, to_go[-1], to_go[-1]),
                last_edge=np.column_stack((to_go[1], to_go[1])),
                meetings=self._own_meetings(entry, to_go[[1, -1]]) if whole.listed else whole.meetings,
                find_slots=partial(slots_of, root),
                split=None,
                root=first + root,
                flown=to_go[-1],
            )
            bundle.open_times[self.closed_cells(bundle, closures.bits(closed[root]))] = False
            bundles.append(bundle)
        return bundles
