"""Puts each label of a map on the side of its point where it covers least."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

Point = tuple[float, float]
Box = tuple[float, float, float, float]  # left, bottom, right, top
Side = tuple[int, int]

SIDES: tuple[Side, ...] = ((0, 1), (1, 0), (-1, 0), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1))
LINE_HEIGHT, GAP = 1.7, 1.0  # in character widths


@dataclass(frozen=True)
class Label:
    text: str
    point: Point
    kind: Literal["entry", "runway", "merge", "fix", "obstacle", "area"]
    extent: Point = (0.0, 0.0)  # half the width and height of what it names
    side: Side = (0, 0)

    @property
    def names_a_zone(self) -> bool:
        return self.kind in ("obstacle", "area")


def placed(
    labels: Sequence[Label],
    edges: Sequence[tuple[Point, Point]],
    ranges: tuple[Point, Point],
    characters: float,
) -> list[Label]:
    """Earlier labels choose first."""
    (left, right), (bottom, top) = ranges
    unit = max(right - left, top - bottom) / characters
    taken = [_around(point, 0.3 * unit) for edge in edges for point in _along(*edge, 0.6 * unit)]
    taken += [_around(label.point, 0.8 * unit) for label in labels if not label.names_a_zone]

    areas = [(label.text, _area(label)) for label in labels if label.names_a_zone]

    def covered(label: Label) -> float:
        box = _box(label, unit)
        others = [area for text, area in areas if label.names_a_zone and text != label.text]
        outside = _overlap(box, box) - _overlap(box, (left, bottom, right, top))
        return round((outside + sum(_overlap(box, other) for other in taken + others)) / unit**2, 2)

    found = []
    for label in labels:
        fits_inside = 2 * label.extent[0] > unit * len(label.text) and label.extent[1] > unit
        sides = ((0, 0), *SIDES) if fits_inside else SIDES
        found.append(min((_moved(label, side) for side in sides), key=covered))
        taken.append(_box(found[-1], unit))
    return found


def _moved(label: Label, side: Side) -> Label:
    (x, y), (half_width, half_height) = label.point, label.extent
    return replace(label, point=(x + side[0] * half_width, y + side[1] * half_height), side=side)


def _along(start: Point, end: Point, apart: float) -> list[Point]:
    count = math.ceil(math.dist(start, end) / apart)
    shares = (step / count for step in range(count))
    return [(start[0] + (end[0] - start[0]) * s, start[1] + (end[1] - start[1]) * s) for s in shares]


def _around(point: Point, radius: float) -> Box:
    return point[0] - radius, point[1] - radius, point[0] + radius, point[1] + radius


def _area(label: Label) -> Box:
    (x, y), (half_width, half_height) = label.point, label.extent
    return x - half_width, y - half_height, x + half_width, y + half_height


def _box(label: Label, unit: float) -> Box:
    half_width, half_height = unit * len(label.text) / 2, unit * LINE_HEIGHT / 2
    x = label.point[0] + label.side[0] * (half_width + GAP * unit)
    y = label.point[1] + label.side[1] * (half_height + GAP * unit)
    return x - half_width, y - half_height, x + half_width, y + half_height


def _overlap(a: Box, b: Box) -> float:
    width = min(a[2], b[2]) - max(a[0], b[0])
    return width * max(min(a[3], b[3]) - max(a[1], b[1]), 0) if width > 0 else 0
