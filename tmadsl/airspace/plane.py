"""Lengths and angles on the flat map."""

import math
from collections.abc import Iterable

from tmadsl.ir import Edge
from tmadsl.rules.primitives import SLACK

LEAST_TURN_DEG = 3.0  # a smaller change of direction does not end a straight run


def length_nm(edges: Iterable[Edge], spacing_nm: float) -> float:
    return spacing_nm * math.fsum(math.dist(*edge) for edge in edges)


def course(edge: Edge) -> float:
    """In degrees clockwise from +y."""
    (x1, y1), (x2, y2) = edge
    return math.degrees(math.atan2(x2 - x1, y2 - y1)) % 360


def angle_between(first: float, second: float) -> float:
    """Of two courses: 0 to 180 degrees."""
    return abs((second - first + 180) % 360 - 180)


def turn(first: Edge, second: Edge) -> float:
    return angle_between(course(first), course(second))


def is_turn(first: Edge, second: Edge) -> bool:
    return turn(first, second) >= LEAST_TURN_DEG - SLACK
