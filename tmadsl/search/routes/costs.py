"""The least that each landing time adds to the objective, for a flight on any route of a bundle."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from tmadsl.search.jit import Floats, Ints
from tmadsl.search.routes.bundles import Bundle
from tmadsl.search.routes.catalogue import Catalogue
from tmadsl.search.traffic import EntryTraffic

CACHED_CELLS = 1 << 23


class LandingCosts:
    """Tables are as `open_times`. With `detours`, a flight also pays for NM over the bundle's shortest."""

    def __init__(self, catalogue: Catalogue) -> None:
        self._catalogue, self._traffic = catalogue, catalogue.traffic
        cells = max(1, len(self._traffic.flights) * catalogue.width // len(self._traffic.entries))
        self.of_bundle = lru_cache(maxsize=max(64, CACHED_CELLS // cells))(self._of_bundle)

    def of(self, bundles: Sequence[Bundle], detours: bool) -> Floats:
        return np.concatenate([self.of_bundle(bundle, detours) for bundle in bundles])

    def _of_bundle(self, bundle: Bundle, detours: bool) -> Floats:
        entry = self._traffic.entries[bundle.entry]
        if not len(bundle.open_times):
            return np.zeros(bundle.open_times.shape)
        if bundle.families[1:]:
            rates = self._traffic.rates[entry.flights, None] * detours
            tables = [
                self.of_bundle(part, detours) + rates * (part.shortest_nm - bundle.shortest_nm)
                for part in bundle.parts
            ]
            return np.asarray(np.minimum.reduce(tables))
        if self._traffic.chooses_profiles:
            table = self._of_flights(entry, bundle.families[0].flown)
            # Times between two profiles' are open in a question, so they need a cost.
            return np.where(
                bundle.open_times, table.clip(max=table[np.isfinite(table)].max(initial=0)), np.inf
            )
        return self._of_flights(
            entry, np.stack((bundle.approaches.flown, bundle.approaches.most_flown), 1)[:, None]
        )

    def _of_flights(self, entry: EntryTraffic, flown: Ints) -> Floats:
        """`flown` is [stream, profile, least or most]."""
        traffic, stream = self._traffic, self._traffic.stream[entry.flights]
        flown, starts = flown[stream - entry.streams.start], traffic.start_costs[entry.flights]
        table, rows = np.full((len(stream), self._catalogue.width), np.inf), np.arange(len(stream))[:, None]
        columns = np.arange(traffic.width) - self._catalogue.fastest[stream, None]
        for least, most in flown.transpose(1, 2, 0):
            costs = starts + self._for_profile(entry, least - flown[:, 0, 1], most - flown[:, 0, 0])[:, None]
            for more in range(int((most - least).max()) + 1):
                cells = rows, columns + np.minimum(least + more, most)[:, None]
                table[cells] = np.minimum(table[cells], costs)
        return table

    def _for_profile(self, entry: EntryTraffic, least: Ints, most: Ints) -> Floats:
        """By flight, where the profile takes from `least` to `most` steps more than its own."""
        traffic, steps = self._traffic, (least.clip(min=0) + most.clip(max=0)).tolist()
        rows = zip(traffic.homes[entry.flights], traffic.flights[entry.flights], steps, strict=True)
        return np.array(
            [home.deviation_weight * home.timing.lateness_cost(flight, late) for home, flight, late in rows]
        )
