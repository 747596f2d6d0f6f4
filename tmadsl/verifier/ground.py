"""The airspace as a graph, and what stands on its nodes and edges."""

from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise

from tmadsl.ir import Airspace, Entry, Node, Obstacle, Route
from tmadsl.verifier.moves import as_flown


class Ground:
    def __init__(self, airspace: Airspace) -> None:
        self.airspace = airspace
        self.entry_at = {entry.node: entry.name for entry in airspace.entries}
        self.runway_at = {runway.node: runway.name for runway in airspace.runways}
        self._legs = {leg.edge for leg in airspace.legs}
        self.landing_track = {
            runway.node: as_flown(airspace, runway.heading)
            for runway in airspace.runways
            if runway.heading is not None and not airspace.is_network
        }

    def has_node(self, node: Node) -> bool:
        if self._legs:
            return node in self.airspace.node_names
        x, y = node
        return 0 <= x < self.airspace.columns and 0 <= y < self.airspace.rows and x % 1 == y % 1 == 0

    def could_link(self, a: Node, b: Node) -> bool:
        """Also on another network with these nodes, such as a previous plan's."""
        if self._legs:
            return a != b and self.has_node(a) and self.has_node(b)
        return a != b and abs(a[0] - b[0]) in (0, 1) and abs(a[1] - b[1]) in (0, 1)

    def links(self, a: Node, b: Node) -> bool:
        return (a, b) in self._legs if self._legs else self.could_link(a, b)

    def could_fly(self, route: Route) -> bool:
        return len(route) > 1 and all(self.could_link(a, b) for a, b in pairwise(route))

    def path_faults(self, entry: Entry, route: Route, any_legs: bool = False) -> Iterator[str]:
        """What keeps the nodes from being a path from the entry to a runway."""
        label = self.airspace.label
        if not route:
            yield "is empty"
            return
        if route[0] != entry.node:
            yield f"starts at {label(route[0])}, but the entry is at {label(entry.node)}"
        if route[-1] not in self.runway_at:
            subject = "the runways are" if len(self.runway_at) > 1 else "the runway is"
            yield f"ends at {label(route[-1])}, but {subject} at {' and '.join(map(label, self.runway_at))}"
        kind, unlinked = ("network", "has no leg") if self._legs else ("grid", "jumps")
        yield from (f"leaves the {kind} at {label(node)}" for node in route if not self.has_node(node))
        links = self.could_link if any_legs else self.links
        for a, b in pairwise(route):
            if a != b and not links(a, b):
                yield f"{unlinked} from {label(a)} to {label(b)}"
        yield from (f"repeats the node {label(node)}" for node, n in Counter(route).items() if n > 1)


class _Same:
    """Hashing an airspace takes as long as reading all its legs, so a cache knows it by its identity."""

    def __init__(self, airspace: Airspace) -> None:
        self.airspace = airspace

    def __hash__(self) -> int:
        return id(self.airspace)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and other.airspace is self.airspace


def ground_of(airspace: Airspace) -> Ground:
    return _ground_of(_Same(airspace))


@lru_cache(maxsize=8)
def _ground_of(same: _Same) -> Ground:
    return Ground(same.airspace)


def solid_obstacles(airspace: Airspace, descent: float | None) -> list[Obstacle]:
    """Those that no route passes over or under."""
    return [each for each in airspace.obstacles if each.band is None or descent is None]
