"""Directions, turns, lengths and crossings on the plane."""

import math
from collections.abc import Iterable, Iterator
from itertools import pairwise

from tmadsl.ir import Airspace, Edge, Node, Obstacle, Route

EQUAL = 1e-6  # the slack in every comparison
LEAST_TURN = 3  # degrees


def track(a: Node, b: Node) -> float:
    """In degrees clockwise from +y."""
    return round(math.degrees(math.atan2(b[0] - a[0], b[1] - a[1])), 9) % 360


def as_flown(airspace: Airspace, heading: float) -> float:
    """A grid has only eight directions."""
    return heading % 360 if airspace.is_network else 45 * math.floor(heading / 45 + 0.5) % 360


def angle_between(first_track: float, second_track: float) -> float:
    """180 for straight on."""
    return abs((first_track - second_track) % 360 - 180)


def corner(a: Node, b: Node, c: Node) -> float:
    return angle_between(track(a, b), track(b, c))


def is_turn(angle: float) -> bool:
    return 180 - angle >= LEAST_TURN - EQUAL


def length_nm(airspace: Airspace, route: Route) -> float:
    return airspace.spacing_nm * math.fsum(math.dist(a, b) for a, b in pairwise(route))


def nm_to_go(airspace: Airspace, route: Route) -> list[float]:
    """From each node."""
    lengths = [math.dist(a, b) for a, b in pairwise(route)]
    return [airspace.spacing_nm * math.fsum(lengths[k:]) for k in range(len(route))]


def runs(route: Route) -> list[Route]:
    """The stretches from one turn to the next."""
    turns = (k for k in range(1, len(route) - 1) if is_turn(corner(*route[k - 1 : k + 2])))
    return [route[first : last + 1] for first, last in pairwise((0, *turns, len(route) - 1))]


def in_area(area: Obstacle, edge: Edge) -> bool:
    return edge in area.edges or not area.nodes.isdisjoint(edge)


def crossing_pairs(edges: Iterable[Edge]) -> Iterator[tuple[Edge, Edge]]:
    """Those that touch and share no node. A sweep from west to east compares only edges side by side."""
    boxes = sorted(
        (min(a[0], b[0]), max(a[0], b[0]) + EQUAL, min(a[1], b[1]), max(a[1], b[1]) + EQUAL, (a, b))
        for a, b in edges
    )
    for number, (_, east, south, north, one) in enumerate(boxes):
        for later in range(number + 1, len(boxes)):
            west, _, bottom, top, other = boxes[later]
            if west > east:
                break
            apart = bottom > north or south > top or one[0] in other or one[1] in other
            if not apart and _touch(one, other):
                yield one, other


def _touch(one: Edge, other: Edge) -> bool:
    a, b, c, d = (complex(*node) for node in (*one, *other))
    ends = (_seen_along(a, b, c), _seen_along(a, b, d), _seen_along(c, d, a), _seen_along(c, d, b))
    if any(abs(end) <= EQUAL for end in ends):
        return True
    sides = [0 if abs(end.imag) <= EQUAL else end.imag for end in ends]
    return sides[0] * sides[1] < 0 and sides[2] * sides[3] < 0


def _seen_along(a: complex, b: complex, point: complex) -> complex:
    """How far the point lies past the nearer end of the edge, and how far to its left."""
    length = abs(b - a)
    seen = (point - a) * length / (b - a)
    return seen - min(max(seen.real, 0), length)
