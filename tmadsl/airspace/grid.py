"""The graph that routes are drawn on."""

import math
from collections.abc import Iterable
from functools import cached_property, lru_cache

from tmadsl.ir import Airspace, Edge, Node
from tmadsl.rules.primitives import SLACK

# Clockwise from +y, so that direction d has the heading 45 d and odd directions are diagonal.
DIRECTIONS: tuple[Node, ...] = ((0, 1), (1, 1), (1, 0), (1, -1), (0, -1), (-1, -1), (-1, 0), (-1, 1))
_DIRECTION_OF = {step: index for index, step in enumerate(DIRECTIONS)}


def direction(edge: Edge) -> int:
    (x1, y1), (x2, y2) = edge
    return _DIRECTION_OF[x2 - x1, y2 - y1]


def nearest_direction(heading: float) -> int:
    return math.floor(heading / 45 + 0.5) % 8


def turn_between(first: int, second: int) -> int:
    """Of two directions, in steps of 45 degrees."""
    return min((second - first) % 8, (first - second) % 8)


def edges_spanning(nm: float, spacing_nm: float) -> tuple[int, int]:
    """The fewest straight edges, and the fewest diagonal ones, that are this long; at least one."""
    straight, diagonal = (math.ceil((nm - SLACK) / (spacing_nm * side)) for side in (1, math.sqrt(2)))
    return max(1, straight), max(1, diagonal)


def crossing(edge: Edge) -> tuple[Edge, ...]:
    """Both directions of the cell's other diagonal; nothing for a straight edge."""
    (x1, y1), (x2, y2) = edge
    return (((x1, y2), (x2, y1)), ((x2, y1), (x1, y2))) if x1 != x2 and y1 != y2 else ()


def length_nm(edges: Iterable[Edge], spacing_nm: float) -> float:
    diagonal = [direction(edge) % 2 for edge in edges]
    return spacing_nm * (diagonal.count(0) + diagonal.count(1) * math.sqrt(2))


class Grid:
    """No edge enters an entry, leaves a runway, touches an obstacle or lands against the heading."""

    def __init__(self, airspace: Airspace, min_turn_angle: float) -> None:
        self.airspace = airspace
        self.runways = tuple(runway.node for runway in airspace.runways)
        self.max_turn = math.floor((180 - min_turn_angle) / 45 + 1e-9)  # in steps of 45 degrees
        closed = {node for obstacle in airspace.obstacles for node in obstacle.nodes}
        every_node = ((x, y) for x in range(airspace.columns) for y in range(airspace.rows))
        self.nodes = tuple(node for node in every_node if node not in closed)
        self.edges = tuple(self._open_edges())
        self.edges_out: dict[Node, list[Edge]] = {node: [] for node in self.nodes}
        self.edges_in: dict[Node, list[Edge]] = {node: [] for node in self.nodes}
        for edge in self.edges:
            self.edges_out[edge[0]].append(edge)
            self.edges_in[edge[1]].append(edge)

    def _open_edges(self) -> Iterable[Edge]:
        heads = set(self.nodes) - {entry.node for entry in self.airspace.entries}
        closed = {edge for obstacle in self.airspace.obstacles for edge in obstacle.edges}
        landing = {
            r.node: nearest_direction(r.heading) for r in self.airspace.runways if r.heading is not None
        }
        for tail in (node for node in self.nodes if node not in self.runways):
            for index, (dx, dy) in enumerate(DIRECTIONS):
                head = (tail[0] + dx, tail[1] + dy)
                if head in heads and (tail, head) not in closed and landing.get(head, index) == index:
                    yield tail, head

    def may_follow(self, first: Edge, second: Edge) -> bool:
        """Whether the turn is gentle enough. Turning straight back never is: it repeats a node."""
        return turn_between(direction(first), direction(second)) <= min(self.max_turn, 3)

    @cached_property
    def successors(self) -> dict[Edge, list[Edge]]:
        return self._neighbours(self.edges_out, end=1)

    @cached_property
    def predecessors(self) -> dict[Edge, list[Edge]]:
        return self._neighbours(self.edges_in, end=0)

    def _neighbours(self, edges_at: dict[Node, list[Edge]], end: int) -> dict[Edge, list[Edge]]:
        gentle = [[turn_between(a, b) <= min(self.max_turn, 3) for b in range(8)] for a in range(8)]
        directed = {node: [(edge, direction(edge)) for edge in edges] for node, edges in edges_at.items()}
        return {
            edge: [other for other, way in directed[edge[end]] if allowed[way]]
            for edge in self.edges
            for allowed in [gentle[direction(edge)]]
        }


@lru_cache(maxsize=8)
def graph_of(airspace: Airspace, min_turn_angle: float) -> Grid:
    """One grid serves all periods and all runs of a sweep."""
    return Grid(airspace, min_turn_angle)
