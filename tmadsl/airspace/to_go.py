"""The distances to go that a walk has ruled out so far, by being short or by passing through a band."""

import math
from collections.abc import Iterable

from tmadsl.airspace.walks import State, Walks
from tmadsl.ir import Node
from tmadsl.rules.primitives import SLACK, RouteLimits

# For a runway, the NM from here to it may not lie strictly between the two. Sorted, and apart.
Barred = tuple[tuple[Node, float, float], ...]


class ToGo:
    def __init__(self, walks: Walks, limits: RouteLimits) -> None:
        self._walks, self._closed, self._runways = walks, limits.closed_to_go, sorted(limits.runways)
        least = {r: max(limits.shortest_nm, limits.shortest_to.get(r, 0.0)) for r in self._runways}
        self.at_entry: Barred = tuple((r, -math.inf, nm - SLACK) for r, nm in least.items() if nm > SLACK)

    def after(self, barred: Barred, state: State) -> Barred:
        """At the end of the state's edge. What no way onward is short enough to meet is forgotten."""
        if not (barred or self._closed):
            return ()
        nm = self._walks.nm(state)
        found = [(runway, low - nm, high - nm) for runway, low, high in barred]
        found += [(r, *closed) for r in self._runways for closed in self._closed.get((state.edge, r), ())]
        return _joined(found, self._walks.nm_to_go(state) - nm) if found else ()

    def least(self, barred: Barred, state: State) -> float:
        """A bound on the NM from the end of the state's edge, given `after`; infinite if all is barred."""
        if self._walks.lands(state):
            is_barred = any(r == state.edge[1] and low < 0 < high for r, low, high in barred)
            return math.inf if is_barred else 0.0
        least = self._walks.nm_to_go(state) - self._walks.nm(state)
        lifted = {runway: high for runway, low, high in barred if low == -math.inf}
        return min(lifted.get(runway, least) for runway in self._runways)


def _joined(stretches: Iterable[tuple[Node, float, float]], least: float) -> Barred:
    joined: list[tuple[Node, float, float]] = []
    for runway, low, high in sorted(stretches):
        if high <= least:
            continue
        if joined and joined[-1][0] == runway and low < joined[-1][2]:
            joined[-1] = runway, joined[-1][1], max(joined[-1][2], round(high, 9))
        else:
            joined.append((runway, -math.inf if low < least else round(low, 9), round(high, 9)))
    return tuple(joined)
