"""Which steps and turns an airspace allows, and the shortest route that they leave."""

import math
from collections import deque
from collections.abc import Iterator
from functools import cached_property, lru_cache

from tmadsl.ir import Airspace, Edge, Node, Route


def are_neighbours(a: Node, b: Node) -> bool:
    return max(abs(a[0] - b[0]), abs(a[1] - b[1])) == 1


def on_grid(airspace: Airspace, node: Node) -> bool:
    return 0 <= node[0] < airspace.columns and 0 <= node[1] < airspace.rows


def track(a: Node, b: Node) -> int:
    """In degrees clockwise from +y."""
    return round(math.degrees(math.atan2(b[0] - a[0], b[1] - a[1]))) % 360


def corner(a: Node, b: Node, c: Node) -> int:
    """The angle at b, which is 180 for straight on."""
    return abs((track(a, b) - track(b, c)) % 360 - 180)


def midpoint(edge: Edge) -> Node:
    """Doubled, to stay whole. An edge shares it only with its reverse and its cell's other diagonal."""
    (x1, y1), (x2, y2) = edge
    return x1 + x2, y1 + y2


class Moves:
    def __init__(self, airspace: Airspace, min_turn_angle: float) -> None:
        self.airspace, self.min_turn_angle = airspace, min_turn_angle
        self.runway = airspace.runway.node
        self.entry_at = {entry.node: entry.name for entry in airspace.entries}
        self.obstacle_at = {node: each.name for each in airspace.obstacles for node in each.nodes}
        self.obstacle_on = {edge: each.name for each in airspace.obstacles for edge in each.edges}
        heading = airspace.runway.heading
        self.landing_track = None if heading is None else 45 * math.floor(heading / 45 + 0.5) % 360
        self._shortest: dict[tuple[Node, int], int | None] = {}

    def may_turn(self, a: Node, b: Node, c: Node) -> bool:
        return corner(a, b, c) >= self.min_turn_angle - 1e-9

    def may_land(self, a: Node) -> bool:
        return self.landing_track in (None, track(a, self.runway))

    def shortest(self, entry: Node, at_most: int) -> int | None:
        """The edges of the entry's shortest route; None if that takes more than `at_most`."""
        if (entry, at_most) not in self._shortest:
            counts = (edges for edges in range(1, at_most + 1) if self._can_finish((entry,), edges))
            self._shortest[entry, at_most] = next(counts, None)
        return self._shortest[entry, at_most]

    def _can_finish(self, path: Route, edges_left: int) -> bool:
        here = path[-1]
        return here == self.runway or any(
            self._walk_lengths.get((here, there), math.inf) <= edges_left
            and there not in path
            and (len(path) == 1 or self.may_turn(path[-2], here, there))
            and self._can_finish((*path, there), edges_left - 1)
            for there in self._around(here)
        )

    @cached_property
    def _walk_lengths(self) -> dict[Edge, int]:
        """The fewest edges to the runway that start with each edge, if nodes could repeat."""
        lengths = {edge: 1 for edge in self._edges_into(self.runway) if self.may_land(edge[0])}
        queue = deque(lengths)
        while queue:
            b, c = queue.popleft()
            for a, _ in self._edges_into(b):
                if (a, b) not in lengths and self.may_turn(a, b, c):
                    lengths[a, b] = lengths[b, c] + 1
                    queue.append((a, b))
        return lengths

    def _edges_into(self, node: Node) -> list[Edge]:
        if node in self.entry_at:
            return []
        return [
            (a, node) for a in self._around(node) if a != self.runway and (a, node) not in self.obstacle_on
        ]

    def _around(self, node: Node) -> Iterator[Node]:
        block = ((node[0] + dx, node[1] + dy) for dx in (-1, 0, 1) for dy in (-1, 0, 1))
        return (n for n in block if n != node and on_grid(self.airspace, n) and n not in self.obstacle_at)


moves_of = lru_cache(maxsize=8)(Moves)
