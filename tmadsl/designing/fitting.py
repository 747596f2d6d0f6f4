"""Finds a short tree that the traffic fits. A detour on the grid often exists only to make it fit."""

import math
import random
import time
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import islice, pairwise, product, takewhile

from tmadsl.designing.criteria import Criteria
from tmadsl.designing.freeing import freed
from tmadsl.designing.settling import Settled
from tmadsl.designing.tree import DesignTree
from tmadsl.ir import Budget

_MOST_RANDOM_TRIES = 60
_MOST_SECONDS = 30.0  # of further tries, once the shortest tree has no plan
_MORE_TRIES, _BETTERING_SECONDS = 15, 10.0  # after the first that has one
_GENTLER_DEG = ((60.0, 90.0), (45.0, 90.0), (45.0, 60.0))  # onto the final, and elsewhere
_LEAST_GAIN_NM = 0.1
_MERGES_DEG = (45.0, 70.0)
_LEAST_STRETCH_NM = 0.5


@dataclass(frozen=True)
class Concession:
    """To the traffic. Flights that merge steeply are close for less time, and a stretch shifts a stream."""

    merge_deg: float
    stretch_nm: Mapping[str, float] = field(default_factory=dict)  # by entry, over its shortest


class Fitting:
    def __init__(
        self, start: DesignTree, criteria: Criteria, fits: Callable[[DesignTree], bool], budget: Budget
    ) -> None:
        """`fits` plans the traffic on a tree, and keeps what it finds."""
        self._start, self._criteria, self._fits, self._budget = start, criteria, fits, budget
        self._tried: set[frozenset[tuple[int, int]]] = set()
        self._until = 0.0
        self.shortest = freed(start, criteria, budget)

    def try_gentler_turns(self) -> None:
        """Flights in trail come closer in a sharp turn, so under `min_distance` it costs landings."""
        for intercept_deg, turn_deg in _GENTLER_DEG:
            turn_deg = min(turn_deg, self._criteria.turn_deg)
            gentler = replace(self._criteria, intercept_deg=intercept_deg, turn_deg=turn_deg)
            if found := freed(self._start, gentler, self._budget):
                self._is_new_fit(found)

    def run(self) -> None:
        if not self.shortest or self._is_new_fit(self.shortest):
            return
        self._until = time.monotonic() + _MOST_SECONDS
        concessions = takewhile(lambda _: not self._is_over(), self._concessions())
        best = next(filter(None, (self._cheaper(each, math.inf) for each in concessions)), None)
        if best:
            self._until = min(self._until, time.monotonic() + _BETTERING_SECONDS)
            best = self._trimmed(*best)
            for concession in islice(concessions, _MORE_TRIES):
                if better := self._cheaper(concession, best[1] - _LEAST_GAIN_NM):
                    best = self._trimmed(*better)

    def _cheaper(self, concession: Concession, cost: float) -> tuple[Concession, float] | None:
        """With its own cost, if that is less and the traffic fits."""
        found = self._freed(concession)
        return (concession, found.cost) if found and found.cost < cost and self._is_new_fit(found) else None

    def _is_over(self) -> bool:
        return self._budget.spent or time.monotonic() > self._until

    def _concessions(self) -> Iterator[Concession]:
        """The small ones first."""
        on_grid, shortest = _lengths(self._start), _lengths(self.shortest.tree) if self.shortest else {}
        yield from map(Concession, _MERGES_DEG)
        saved = {entry: on_grid[entry] - nm for entry, nm in shortest.items()}
        least = max(0.0, min(saved.values()))
        for merge_deg in _MERGES_DEG:  # the grid's timing: all routes are shortened alike
            yield Concession(merge_deg, {entry: nm - least for entry, nm in saved.items()})
        draw = random.Random(0)
        for number in range(_MOST_RANDOM_TRIES):
            stretches = {entry: draw.uniform(0, 3 + number / 4) for entry in shortest if draw.random() < 0.5}
            yield Concession(draw.choice(_MERGES_DEG), stretches)

    def _trimmed(self, concession: Concession, cost: float) -> tuple[Concession, float]:
        """Takes back as much as the traffic allows, the dearest stretch first."""
        dearness = {e: self._criteria.entries[e].weight * nm for e, nm in concession.stretch_nm.items()}
        for share, entry in product(
            (0.0, 0.5, 0.5), sorted(dearness, key=dearness.__getitem__, reverse=True)
        ):
            if (nm := concession.stretch_nm[entry]) > _LEAST_STRETCH_NM and not self._is_over():
                less = replace(concession, stretch_nm={**concession.stretch_nm, entry: share * nm})
                concession, cost = self._cheaper(less, cost + 0.01) or (concession, cost)
        return concession, cost

    def _freed(self, concession: Concession) -> Settled | None:
        assert self.shortest
        entries, shortest = dict(self._criteria.entries), _lengths(self.shortest.tree)
        for name, nm in concession.stretch_nm.items():
            if nm > _LEAST_STRETCH_NM:
                entries[name] = replace(
                    entries[name], least_nm=min(shortest[name] + nm, entries[name].most_nm - 0.1)
                )
        return freed(
            self._start,
            replace(self._criteria, entries=entries, merge_deg=concession.merge_deg),
            self._budget,
        )

    def _is_new_fit(self, found: Settled) -> bool:
        shape = frozenset((round(10 * p.at.real), round(10 * p.at.imag)) for p in found.tree.points.values())
        is_new = shape not in self._tried
        self._tried.add(shape)
        return is_new and self._fits(found.tree)


def _lengths(tree: DesignTree) -> dict[str, float]:
    return {
        entry: sum(abs(tree[b].at - tree[a].at) for a, b in pairwise(route))
        for entry, route in tree.routes.items()
    }
