"""The graph that routes are drawn on."""

import math
from collections import deque
from collections.abc import Iterable
from functools import cached_property, lru_cache

from tmadsl.ir import Airspace, Edge, Node

# Clockwise from +y, so that direction d has the heading 45 d and odd directions are diagonal.
DIRECTIONS: tuple[Node, ...] = ((0, 1), (1, 1), (1, 0), (1, -1), (0, -1), (-1, -1), (-1, 0), (-1, 1))
_DIRECTION_OF = {step: index for index, step in enumerate(DIRECTIONS)}


def direction(edge: Edge) -> int:
    (x1, y1), (x2, y2) = edge
    return _DIRECTION_OF[x2 - x1, y2 - y1]


def crossing(edge: Edge) -> tuple[Edge, ...]:
    """Both directions of the cell's other diagonal; nothing for a straight edge."""
    (x1, y1), (x2, y2) = edge
    return (((x1, y2), (x2, y1)), ((x2, y1), (x1, y2))) if x1 != x2 and y1 != y2 else ()


def length_nm(edges: Iterable[Edge], spacing_nm: float) -> float:
    diagonal = [direction(edge) % 2 for edge in edges]
    return spacing_nm * (diagonal.count(0) + diagonal.count(1) * math.sqrt(2))


class Grid:
    """No edge enters an entry, leaves the runway, touches an obstacle or lands against the heading."""

    def __init__(self, airspace: Airspace, min_turn_angle: float) -> None:
        self.airspace = airspace
        self.runway = airspace.runway.node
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
        heading = self.airspace.runway.heading
        landing = range(8) if heading is None else [math.floor(heading / 45 + 0.5) % 8]
        for tail in self.nodes:
            for index, (dx, dy) in enumerate(DIRECTIONS):
                head = (tail[0] + dx, tail[1] + dy)
                usable = tail != self.runway and head in heads and (tail, head) not in closed
                if usable and (head != self.runway or index in landing):
                    yield tail, head

    def may_follow(self, first: Edge, second: Edge) -> bool:
        """Whether the turn is gentle enough. Turning straight back never is: it repeats a node."""
        turn = (direction(second) - direction(first)) % 8
        return min(turn, 8 - turn) <= min(self.max_turn, 3)

    @cached_property
    def successors(self) -> dict[Edge, list[Edge]]:
        return {a: [b for b in self.edges_out[a[1]] if self.may_follow(a, b)] for a in self.edges}

    @cached_property
    def predecessors(self) -> dict[Edge, list[Edge]]:
        return {b: [a for a in self.edges_in[b[0]] if self.may_follow(a, b)] for b in self.edges}

    @cached_property
    def edges_to_go(self) -> dict[Edge, int]:
        """The fewest edges to the runway from each edge that leads there, itself included.

        A lower bound, as the walks that it counts may repeat a node.
        """
        return _spread(self.edges_in.get(self.runway, []), self.predecessors)

    def edges_flown(self, entry: Node) -> dict[Edge, int]:
        """The fewest edges from an entry to the end of each edge; likewise a lower bound."""
        return _spread(self.edges_out.get(entry, []), self.successors)


def _spread(start: list[Edge], neighbours: dict[Edge, list[Edge]]) -> dict[Edge, int]:
    count = dict.fromkeys(start, 1)
    queue = deque(start)
    while queue:
        edge = queue.popleft()
        for neighbour in neighbours[edge]:
            if neighbour not in count:
                count[neighbour] = count[edge] + 1
                queue.append(neighbour)
    return count


@lru_cache(maxsize=8)
def grid_of(airspace: Airspace, min_turn_angle: float) -> Grid:
    """One grid serves all periods and all runs of a sweep."""
    return Grid(airspace, min_turn_angle)
