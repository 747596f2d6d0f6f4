"""What holds on a square grid alone."""

import math

from tmadsl.ir import Airspace, Edge, Node
from tmadsl.rules.primitives import SLACK

# Clockwise from +y, so that direction d has the heading 45 d and odd directions are diagonal.
DIRECTIONS = ((0, 1), (1, 1), (1, 0), (1, -1), (0, -1), (-1, -1), (-1, 0), (-1, 1))
_DIRECTION_OF: dict[Node, int] = {step: index for index, step in enumerate(DIRECTIONS)}


def direction(edge: Edge) -> int:
    (x1, y1), (x2, y2) = edge
    return _DIRECTION_OF[x2 - x1, y2 - y1]


def nearest_direction(heading: float) -> int:
    return math.floor(heading / 45 + 0.5) % 8


def edges_spanning(nm: float, spacing_nm: float) -> tuple[int, int]:
    """The fewest straight edges, and the fewest diagonal ones, that are this long; at least one."""
    straight, diagonal = (math.ceil((nm - SLACK) / (spacing_nm * side)) for side in (1, math.sqrt(2)))
    return max(1, straight), max(1, diagonal)


def crossing(edge: Edge) -> tuple[Edge, ...]:
    """Both directions of the cell's other diagonal; nothing for a straight edge."""
    (x1, y1), (x2, y2) = edge
    return (((x1, y2), (x2, y1)), ((x2, y1), (x1, y2))) if x1 != x2 and y1 != y2 else ()


def nodes_and_edges(airspace: Airspace) -> tuple[list[Node], list[Edge]]:
    """Each node is linked to its eight neighbours, but a runway with a heading is entered only on it."""
    nodes: list[Node] = [(x, y) for x in range(airspace.columns) for y in range(airspace.rows)]
    landing = {r.node: nearest_direction(r.heading) for r in airspace.runways if r.heading is not None}
    inside = set(nodes)
    return nodes, [
        (tail, head)
        for tail in nodes
        for index, (dx, dy) in enumerate(DIRECTIONS)
        if (head := (tail[0] + dx, tail[1] + dy)) in inside and landing.get(head, index) == index
    ]
