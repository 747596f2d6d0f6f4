"""Where things lie on a picture, to scale and north up. The page and the figures share it."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import Literal, Self

from tmadsl.ir import Airspace, Node, Obstacle, Plan, Runway
from tmadsl.ir.text import printable
from tmadsl.report.labels import Label, Point, placed
from tmadsl.report.palette import INK, MUTED, entry_colour
from tmadsl.report.tree import Routes, branches, merge_points

MARGIN = 0.09  # of the longer side, for labels
MAX_LABEL_CHARACTERS = 24
STRIP_LENGTH, STRIP_WIDTH = 0.05, 0.017  # of the longer side: a runway to scale would vanish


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
    routes: Routes = field(default_factory=dict)  # the tree that gives the entries their colours

    @classmethod
    def around(cls, airspace: Airspace, plan: Plan) -> Self:
        """One view for all the plan's trees."""
        trees = (plan.previous_routes, *(period.routes for period in plan.periods))
        nodes = {node for tree in trees for route in tree.values() for node in route}
        if nodes:
            nodes |= {runway.node for runway in airspace.runways} | {fix.node for fix in airspace.fixes}
        return cls(airspace, frozenset(nodes), plan.periods[0].routes if plan.periods else {})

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
            name = _short(self.airspace.runway.name)
            return f"NM east of runway {name}", f"NM north of runway {name}"
        return f"x, in steps of {self.airspace.spacing_nm:.4g} NM", "y"

    @cached_property
    def grid(self) -> list[Point]:
        return self.points((x, y) for x in range(self.airspace.columns) for y in range(self.airspace.rows))

    @cached_property
    def grid_lines(self) -> list[list[Point]]:
        columns, rows = self.airspace.columns, self.airspace.rows
        lines = [((x, 0), (x, rows - 1)) for x in range(columns)]
        lines += [((0, y), (columns - 1, y)) for y in range(rows)]
        return [self.points(line) for line in lines]

    @cached_property
    def ranges(self) -> tuple[Point, Point]:
        """Least and greatest x, then y."""
        xs, ys = zip(*self.points(self.in_view) or self.grid, strict=True)
        step = self.airspace.spacing_nm / self.unit_nm
        margin = max(MARGIN * max(max(xs) - min(xs), max(ys) - min(ys)), 0.7 * step)
        return (min(xs) - margin, max(xs) + margin), (min(ys) - margin, max(ys) + margin)

    @property
    def by_runway(self) -> bool:
        """Colour tells the runway where there is a choice of one, and else the entry."""
        return bool(self.airspace.later_runways and self.routes)

    def colour(self, entry: str, routes: Routes | None = None) -> str:
        if self.by_runway:
            route = (routes or self.routes).get(entry)
            return self.runway_colour(route[-1]) if route else MUTED
        names = [declared.name for declared in self.airspace.entries]
        return entry_colour(names.index(entry)) if entry in names else MUTED

    def entry_mark_colour(self, entry: str) -> str:
        """The same in every period, though its runway may change."""
        return MUTED if self.by_runway else self.colour(entry)

    def runway_colour(self, node: Node) -> str:
        nodes = [runway.node for runway in self.airspace.runways]
        return entry_colour(nodes.index(node)) if self.by_runway and node in nodes else INK

    @property
    def line_key(self) -> list[tuple[str, str]]:
        """The colours of routes that no label on the map explains."""
        if self.by_runway:
            return [(f"to {_short(r.name)}", self.runway_colour(r.node)) for r in self.airspace.runways]
        return [("shared route", INK)] * (len(self.airspace.entries) > 1)

    def strip(self, runway: Runway) -> list[Point]:
        """A closed outline from the threshold that points in the landing direction, or else a square."""
        width = STRIP_WIDTH / STRIP_LENGTH / 2
        outline = [(0.0, width), (0.8, width), (1.0, 0.0), (0.8, -width), (0.0, -width)]
        if runway.heading is None:
            outline = [(-0.25, 0.25), (0.25, 0.25), (0.25, -0.25), (-0.25, -0.25)]
        return [self._off(runway, *corner) for corner in (*outline, outline[0])]

    def _off(self, runway: Runway, ahead: float, right: float) -> Point:
        """In lengths of a strip."""
        longer = max(high - low for low, high in self.ranges) * self.unit_nm / self.airspace.spacing_nm
        (x, y), angle = runway.node, math.radians(runway.heading or 0)
        east, north = (STRIP_LENGTH * longer * part(angle) for part in (math.sin, math.cos))
        return self.point((x + ahead * east + right * north, y + ahead * north - right * east))

    def cell(self, node: Point) -> list[Point]:
        """The square of which the node is the centre."""
        corners = ((-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5), (-0.5, -0.5))
        return self.points((node[0] + dx, node[1] + dy) for dx, dy in corners)

    def outlines(self, obstacle: Obstacle) -> list[list[Point]]:
        """Closed rings; that of a hole runs clockwise."""
        rings = [self.points((*ring, ring[0])) for ring in obstacle.outlines if ring]
        return rings or [self.cell(node) for node in sorted(obstacle.nodes)]

    def strokes(self, routes: Routes) -> list[Stroke]:
        """A branch has its entry's colour until it merges, or its runway's all the way."""
        strokes = []
        for branch in branches(routes):
            shared = len(branch.entries) > 1 and not self.by_runway
            colour = INK if shared else self.colour(branch.entries[0], routes)
            strokes.append(Stroke(self.points(branch.nodes), colour, branch.entries))
        return strokes

    def labels(self, routes: Routes, before: Routes, characters: float) -> list[Label]:
        """Clear of both trees and of each other, on a map whose longer side holds that many characters."""
        airspace = self.airspace
        wanted = [
            *(Label(_short(e.name), self.point(e.node), "entry") for e in airspace.entries),
            *(self._runway_label(runway, routes) for runway in airspace.runways),
            *(Label(name, self.point(n), "merge") for name, n in merge_points(routes, airspace).items()),
            *(Label(_short(fix.name), self.point(fix.node), "fix") for fix in airspace.fixes),
            *self._zone_labels(airspace.obstacles, "obstacle"),
            *self._zone_labels(airspace.areas, "area"),
        ]
        lines = [stroke.points for stroke in self.strokes(routes) + self.strokes(before)]
        lines += map(self.strip, airspace.runways)
        return placed(wanted, [edge for line in lines for edge in pairwise(line)], self.ranges, characters)

    def _runway_label(self, runway: Runway, routes: Routes) -> Label:
        unused = routes and all(route[-1] != runway.node for route in routes.values())
        point = self._off(runway, 0 if runway.heading is None else 0.8, 0)
        return Label(_short(runway.name) + (" (unused)" if unused else ""), point, "runway")

    def _zone_labels(self, zones: Iterable[Obstacle], kind: Literal["obstacle", "area"]) -> Iterator[Label]:
        (left, right), (bottom, top) = self.ranges
        for zone in zones:
            corners = (point for ring in self.outlines(zone) for point in ring)
            if seen := [(x, y) for x, y in corners if left < x < right and bottom < y < top]:
                xs, ys = zip(*seen, strict=True)
                centre = (min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2
                yield Label(_short(zone.name), centre, kind, (max(xs) - centre[0], max(ys) - centre[1]))


def _short(name: str) -> str:
    text = printable(name)
    return text if len(text) <= MAX_LABEL_CHARACTERS else text[: MAX_LABEL_CHARACTERS - 1] + "…"
