"""Puts each label of a map where it covers least: beside its point, or else at the end of a short line."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from tmadsl.ir.text import printable

Point = tuple[float, float]
Box = tuple[float, float, float, float]  # left, bottom, right, top
Side = tuple[int, int]
Kind = Literal["entry", "runway", "merge", "fix", "waypoint", "bubble", "obstacle", "area"]

SIDES: tuple[Side, ...] = ((0, 1), (1, 0), (-1, 0), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1))
LINE_HEIGHT, GAP, MARK = 1.7, 0.9, 0.6  # in character widths; a mark's is its radius
REACHES = (0.0, 2.0, 4.0, 7.0)  # likewise: the lengths of the line
SMALL = 0.8  # a waypoint's letters, against the others'
MAX_CHARACTERS = 24
_HIDING = 30  # how much worse it is to cover a name or a mark than a line


@dataclass(frozen=True)
class Label:
    text: str
    point: Point
    kind: Kind  # a waypoint's name is left out where there is no room for it
    extent: Point = (0.0, 0.0)  # half the width and height of what it names
    side: Side = (0, 0)
    leader: Point | None = None  # where its line starts, if it has one

    @property
    def names_a_zone(self) -> bool:
        return self.kind in ("obstacle", "area")

    @property
    def size(self) -> tuple[int, int]:
        """In characters and lines."""
        lines = self.text.split("\n")
        return max(map(len, lines)), len(lines)

    def moved(self, to: Callable[[Point], Point]) -> "Label":
        return replace(self, point=to(self.point), leader=self.leader and to(self.leader))


def shortened(name: str, most: int = MAX_CHARACTERS) -> str:
    text = printable(name)
    return text if len(text) <= most else text[: most - 1] + "…"


def placed(
    labels: Sequence[Label],
    edges: Sequence[tuple[Point, Point]],
    ranges: tuple[Point, Point],
    characters: float,
) -> list[Label]:
    """Earlier labels choose first."""
    (left, right), (bottom, top) = ranges
    unit = max(right - left, top - bottom) / characters
    lines = [_around(point, 0.3 * unit) for edge in edges for point in _along(*edge, 0.6 * unit)]
    marks = [_around(each.point, max(MARK * unit, *each.extent)) for each in labels if not each.names_a_zone]
    found: list[Label] = []
    points = [each.point for each in labels if not each.names_a_zone]
    for label in labels:
        spots = _spots(label, unit)
        boxes = np.array([_box(spot, unit) for spot in spots])
        zones = [_area(z) for z in labels if label.names_a_zone and z.names_a_zone and z.text != label.text]
        zones += (_around(point, 1.8 * unit) for point in points if point != label.point)  # or it names that
        hidden = _covered(boxes, marks) / unit**2
        outside = np.prod(boxes[:, 2:] - boxes[:, :2], axis=1) - _covered(boxes, [(left, bottom, right, top)])
        costs = _HIDING * hidden + (3 * outside + _covered(boxes, lines + zones)) / unit**2
        costs += [math.dist(spot.leader, spot.point) / unit if spot.leader else 0 for spot in spots]
        if label.kind == "waypoint":
            costs[hidden > 0.01] = math.inf
        if np.isfinite(costs[best := int(np.argmin(costs.round(2)))]):
            found.append(spot := spots[best])
            marks.append(_box(spot, unit))
            if spot.leader:
                marks += (_around(point, 0.15 * unit) for point in _along(spot.leader, spot.point, unit))
    return found


def _spots(label: Label, unit: float) -> list[Label]:
    columns, rows = label.size
    fits_inside = 2 * label.extent[0] > unit * columns and label.extent[1] > unit * rows
    spots = [label] if fits_inside and label.names_a_zone else []
    (x, y), (half_width, half_height) = label.point, label.extent
    for reach in REACHES[:1] if label.names_a_zone else REACHES:
        for dx, dy in SIDES:
            far = reach * unit / math.hypot(dx, dy)
            point = (x + dx * (half_width + far), y + dy * (half_height + far))
            tied = reach > 0 or label.kind == "bubble"
            spots.append(replace(label, point=point, side=(dx, dy), leader=label.point if tied else None))
    return spots


def _along(start: Point, end: Point, apart: float) -> list[Point]:
    count = math.ceil(math.dist(start, end) / apart)
    shares = (step / count for step in range(count))
    return [(start[0] + (end[0] - start[0]) * s, start[1] + (end[1] - start[1]) * s) for s in shares]


def _around(point: Point, radius: float) -> Box:
    return point[0] - radius, point[1] - radius, point[0] + radius, point[1] + radius


def _area(label: Label) -> Box:
    (x, y), (half_width, half_height) = label.point, label.extent
    return x - half_width, y - half_height, x + half_width, y + half_height


def gap(label: Label) -> float:
    """In character widths, along each axis on which the label lies off its point."""
    if label.names_a_zone or label.leader:
        return GAP / 3
    return GAP * (0.7 if all(label.side) else 1)


def _box(label: Label, unit: float) -> Box:
    columns, rows = label.size
    letter = unit * {"waypoint": SMALL, "entry": 1.1, "runway": 1.1}.get(label.kind, 1)
    half_width, half_height = letter * (columns + 0.4) / 2, letter * rows * LINE_HEIGHT / 2
    x = label.point[0] + label.side[0] * (half_width + gap(label) * unit)
    y = label.point[1] + label.side[1] * (half_height + gap(label) * unit)
    return x - half_width, y - half_height, x + half_width, y + half_height


def _covered(boxes: NDArray[np.float64], others: Sequence[Box]) -> NDArray[np.float64]:
    """For each box, the sum of its overlaps with the others."""
    a, b = boxes[:, None], np.array(others).reshape(1, -1, 4)
    sides = np.minimum(a[..., 2:], b[..., 2:]) - np.maximum(a[..., :2], b[..., :2])
    return np.asarray(sides.clip(min=0).prod(axis=2).sum(axis=1))
