"""Where things lie on a picture, to scale and north up. The page and the figures share it."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Self

from tmadsl.ir import Airspace, Node, Obstacle, Plan
from tmadsl.ir.text import printable
from tmadsl.report.labels import Label, Point, placed
from tmadsl.report.palette import INK, MUTED, entry_colour
from tmadsl.report.tree import Routes, branches, merge_points

MARGIN = 0.09  # of the longer side, for labels
MAX_LABEL_CHARACTERS = 24


@dataclass(frozen=True)
class Stroke:
    points: list[Point]
    colour: str
    entries: tuple[str, ...]


@dataclass(frozen=True)
class Basemap:
    """A plain grid keeps its own coordinates; a real airport has NM east and north of the runway."""

    airspace: Airspace
    in_view: frozenset[Node] = frozenset()  # the nodes that must show; without any, the whole grid

    @classmethod
    def around(cls, airspace: Airspace, plan: Plan) -> Self:
        """One view for all the plan's trees."""
        trees = (plan.previous_routes, *(period.routes for period in plan.periods))
        return cls(airspace, frozenset(node for tree in trees for route in tree.values() for node in route))

    def points(self, nodes: Iterable[Point]) -> list[Point]:
        frame, (runway_x, runway_y) = self.airspace.frame, self.airspace.runway.node
        if frame is None:
            return list(nodes)
        angle, spacing = math.radians(frame.bearing), self.airspace.spacing_nm
        cos, sin = spacing * math.cos(angle), spacing * math.sin(angle)
        offsets = ((x - runway_x, y - runway_y) for x, y in nodes)
        return [(round(dx * cos + dy * sin, 3), round(dy * cos - dx * sin, 3)) for dx, dy in offsets]

    def point(self, node: Point) -> Point:
        return self.points([node])[0]

    @property
    def unit_nm(self) -> float:
        return 1.0 if self.airspace.frame else self.airspace.spacing_nm

    @property
    def axis_titles(self) -> tuple[str, str]:
        if self.airspace.frame:
            return "NM east of the runway", "NM north of the runway"
        return f"x, in steps of {self.airspace.spacing_nm:.4g} NM", "y"

    @cached_property
    def grid(self) -> list[Point]:
        return self.points((x, y) for x in range(self.airspace.columns) for y in range(self.airspace.rows))

    @cached_property
    def ranges(self) -> tuple[Point, Point]:
        """Least and greatest x, then y."""
        xs, ys = zip(*self.points(self.in_view) or self.grid, strict=True)
        step = self.airspace.spacing_nm / self.unit_nm
        margin = max(MARGIN * max(max(xs) - min(xs), max(ys) - min(ys)), 0.7 * step)
        return (min(xs) - margin, max(xs) + margin), (min(ys) - margin, max(ys) + margin)

    def colour(self, entry: str) -> str:
        names = [declared.name for declared in self.airspace.entries]
        return entry_colour(names.index(entry)) if entry in names else MUTED

    def cell(self, node: Point) -> list[Point]:
        """The square of which the node is the centre."""
        corners = ((-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5), (-0.5, -0.5))
        return self.points((node[0] + dx, node[1] + dy) for dx, dy in corners)

    def outlines(self, obstacle: Obstacle) -> list[list[Point]]:
        """Closed rings; that of a hole runs clockwise."""
        rings = [self.points((*ring, ring[0])) for ring in obstacle.outlines if ring]
        return rings or [self.cell(node) for node in sorted(obstacle.nodes)]

    def strokes(self, routes: Routes) -> list[Stroke]:
        """A branch has its entry's colour until it merges."""
        return [
            Stroke(self.points(b.nodes), self.colour(b.entries[0]) if len(b.entries) == 1 else INK, b.entries)
            for b in branches(routes)
        ]

    def labels(self, routes: Routes, before: Routes, characters: float) -> list[Label]:
        """Clear of both trees and of each other, on a map whose longer side holds that many characters."""
        airspace = self.airspace
        wanted = [
            *(Label(_short(e.name), self.point(e.node), "entry") for e in airspace.entries),
            Label(_short(airspace.runway.name), self.point(airspace.runway.node), "runway"),
            *(Label(name, self.point(node), "merge") for name, node in merge_points(routes).items()),
            *self._obstacle_labels(),
        ]
        edges = [
            edge for stroke in self.strokes(routes) + self.strokes(before) for edge in pairwise(stroke.points)
        ]
        return placed(wanted, edges, self.ranges, characters)

    def _obstacle_labels(self) -> Iterator[Label]:
        (left, right), (bottom, top) = self.ranges
        for obstacle in self.airspace.obstacles:
            corners = (point for ring in self.outlines(obstacle) for point in ring)
            if seen := [(x, y) for x, y in corners if left < x < right and bottom < y < top]:
                xs, ys = zip(*seen, strict=True)
                centre = (min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2
                yield Label(
                    _short(obstacle.name), centre, "obstacle", (max(xs) - centre[0], max(ys) - centre[1])
                )


def _short(name: str) -> str:
    text = printable(name)
    return text if len(text) <= MAX_LABEL_CHARACTERS else text[: MAX_LABEL_CHARACTERS - 1] + "…"
