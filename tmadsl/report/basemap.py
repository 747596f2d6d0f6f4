"""Where things lie on a picture, to scale and north up. The page and the figures share it."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby, pairwise
from typing import Literal, Self

from tmadsl.ir import Airspace, Band, Edge, Node, Obstacle, Plan, Route, Runway
from tmadsl.ir.text import counted
from tmadsl.report.labels import Label, Point, placed, shortened
from tmadsl.report.palette import INK, MUTED, entry_colour
from tmadsl.report.routes import named_routes, unpublished_legs
from tmadsl.report.tree import Routes, merge_points

MARGIN = 0.09  # of the longer side, for labels
STRIP_LENGTH, STRIP_WIDTH = 0.05, 0.017  # of the longer side: a runway to scale would vanish
CHART_FIXES, CHART_LEGS = 120, 300  # a network with more is a lattice, whose unused parts are only a backdrop


@dataclass(frozen=True)
class Stroke:
    """A stretch that the same routes share."""

    points: list[Point]
    colour: str
    entries: tuple[str, ...]
    published: bool = True


@dataclass(frozen=True)
class Basemap:
    """A plain grid keeps its own coordinates; a real airport has NM east and north of the runway."""

    airspace: Airspace
    in_view: frozenset[Node] = frozenset()  # the nodes that must show; without any, all
    routes: Routes = field(default_factory=dict)  # those that give the entries their colours
    view: tuple[Point, Point] | None = None  # `ranges`, where they are given

    @classmethod
    def around(cls, airspace: Airspace, plan: Plan) -> Self:
        """One view for all the plan's routes."""
        each = [named_routes(period) for period in plan.periods]
        nodes = {node for routes in (plan.previous_routes, *each) for r in routes.values() for node in r}
        if nodes:
            nodes |= airspace.node_names.keys()
        return cls(airspace, frozenset(nodes), next(filter(None, each), {}))

    @property
    def is_dense(self) -> bool:
        airspace = self.airspace
        return airspace.is_network and (len(airspace.fixes) > CHART_FIXES or len(airspace.legs) > CHART_LEGS)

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
            name = shortened(self.airspace.runway.name)
            return f"NM east of runway {name}", f"NM north of runway {name}"
        if self.airspace.is_network:
            return "NM east", "NM north"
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
        if self.view:
            return self.view
        xs, ys = zip(
            *self.points(self.in_view) or self.grid or self.points(self.airspace.node_names), strict=True
        )
        step = self.airspace.spacing_nm / self.unit_nm
        margin = max(MARGIN * max(max(xs) - min(xs), max(ys) - min(ys)), 0.7 * step)
        return (min(xs) - margin, max(xs) + margin), (min(ys) - margin, max(ys) + margin)

    @property
    def by_runway(self) -> bool:
        """Colour tells the runway where there is a choice of one, and else the entry."""
        return bool(self.airspace.later_runways and self.routes)

    def colour(self, entry: str) -> str:
        if self.by_runway:
            return self.route_colour(self.routes[entry]) if entry in self.routes else MUTED
        names = [declared.name for declared in self.airspace.entries]
        return entry_colour(names.index(entry)) if entry in names else MUTED

    def route_colour(self, route: Route) -> str:
        if self.by_runway:
            return self.runway_colour(route[-1])
        return self.colour(self.airspace.node_names.get(route[0], ""))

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
            key = [(f"to {shortened(r.name)}", self.runway_colour(r.node)) for r in self.airspace.runways]
            return key + [("to several", INK)] * any(s.colour == INK for s in self.strokes(self.routes))
        return [("shared route", INK)] * (len(self.airspace.entries) > 1)

    @property
    def leg_key(self) -> dict[str, str]:
        """How many legs are published, and how many are not."""
        counts = Counter("published" if leg.published else "unpublished" for leg in self.airspace.legs)
        if "unpublished" not in counts:
            return {kind: counted(count, "leg") for kind, count in counts.items()}
        return {kind: counted(counts[kind], f"{kind} leg") for kind in sorted(counts)}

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

    def legs(self, published: bool) -> list[list[Point]]:
        """A network's. Two that join the same nodes are one line."""
        edges = (min(leg.edge, leg.edge[::-1]) for leg in self.airspace.legs if leg.published == published)
        return [self.points(edge) for edge in dict.fromkeys(edges)]

    def strokes(self, routes: Routes) -> list[Stroke]:
        """Each edge once, in the colour of its routes if they have but one."""
        users: dict[Edge, tuple[Route, ...]] = defaultdict(tuple)
        for route in routes.values():
            for edge in pairwise(route):
                users[edge] += (route,)
        strokes, unpublished, names = [], unpublished_legs(self.airspace), self.airspace.node_names
        for route in routes.values():
            for (sharing, published), run in groupby(
                pairwise(route), lambda e: (users[e], e not in unpublished)
            ):
                if sharing[0] == route:
                    tails, heads = zip(*run, strict=True)
                    colour, *others = set(map(self.route_colour, sharing))
                    entries = tuple(dict.fromkeys(names.get(each[0], "") for each in sharing))
                    shared = others or (len(entries) > 1 and not self.by_runway)
                    points = self.points((tails[0], *heads))
                    strokes.append(Stroke(points, INK if shared else colour, entries, published))
        return strokes

    def labels(self, routes: Routes, before: Routes, characters: float, *more: Label) -> list[Label]:
        """Clear of the routes and of each other, on a map whose longer side holds that many characters."""
        lines = [stroke.points for stroke in self.strokes(routes) + self.strokes(before)]
        lines += map(self.strip, self.airspace.runways)
        lines += [] if self.is_dense else self.legs(True) + self.legs(False)
        named = {label.point for label in more}
        wanted = [*more, *(n for n in self.names(routes, not self.is_dense) if n.point not in named)]
        return placed(wanted, [edge for line in lines for edge in pairwise(line)], self.ranges, characters)

    def names(self, routes: Routes, with_unused: bool = True) -> list[Label]:
        """Not yet placed, and the most needed first."""
        airspace, passed = self.airspace, {node for route in routes.values() for node in route}
        names = [Label(shortened(entry.name), self.point(entry.node), "entry") for entry in airspace.entries]
        names += (self._runway_label(runway, passed) for runway in airspace.runways)
        zones = [
            *self._zone_labels(airspace.obstacles, "obstacle"),
            *self._zone_labels(airspace.areas, "area"),
        ]
        if not airspace.is_network:
            names += (
                Label(name, self.point(n), "merge") for name, n in merge_points(routes, airspace).items()
            )
            return (
                names + [Label(shortened(f.name), self.point(f.node), "fix") for f in airspace.fixes] + zones
            )
        joins = set(merge_points(routes).values())
        fixes = sorted(airspace.fixes, key=lambda fix: (fix.node not in passed, fix.node not in joins))
        shown = (fix for fix in fixes if with_unused or fix.node in passed)
        return names + zones + [Label(shortened(fix.name), self.point(fix.node), "waypoint") for fix in shown]

    def _runway_label(self, runway: Runway, passed: set[Node]) -> Label:
        unused = " (unused)" if passed and runway.node not in passed else ""
        point = self._off(runway, 0 if runway.heading is None else 0.8, 0)
        return Label(shortened(runway.name) + unused, point, "runway")

    def _zone_labels(self, zones: Iterable[Obstacle], kind: Literal["obstacle", "area"]) -> Iterator[Label]:
        (left, right), (bottom, top) = self.ranges
        for zone in zones:
            corners = (point for ring in self.outlines(zone) for point in ring)
            if seen := [(x, y) for x, y in corners if left < x < right and bottom < y < top]:
                xs, ys = zip(*seen, strict=True)
                centre = (min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2
                yield Label(zone_name(zone, "\n"), centre, kind, (max(xs) - centre[0], max(ys) - centre[1]))


def zone_name(zone: Obstacle, between: str = " ") -> str:
    """With its band, which tells why a route may cross it."""
    name, band = shortened(zone.name), zone.band or Band()
    if band.ceiling_ft == math.inf:
        return f"{name},{between}above {band.floor_ft:,.0f} ft" if band.floor_ft > 0 else name
    span = f"{band.floor_ft:,.0f} to" if band.floor_ft > 0 else "below"
    return f"{name},{between}{span} {band.ceiling_ft:,.0f} ft"
