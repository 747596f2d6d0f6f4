"""The fixes and legs of a network in the making, on the flat map of its spec."""

import cmath
import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum
from heapq import heappop, heappush
from itertools import count, pairwise

from tmadsl.airspace.projection import Projection
from tmadsl.inputs.airports.bearings import moved
from tmadsl.ir import GeoFrame, LatLon, SpecError
from tmadsl.ir.limits import MAX_PROCEDURE_FIXES

SAME_PLACE_NM = 0.02
PASSING_NM = 0.12  # a little more than `check` warns of
SHARPEST_DEG = 100.0  # of a made-up turn
_IN_LINE_DEG = 8.0


@dataclass(frozen=True, eq=False)
class Point:
    """A fix or a runway."""

    name: str
    position: LatLon
    at: complex  # NM east and north
    is_published: bool


Leg = tuple[Point, Point]


class Added(Enum):
    """Why there is an unpublished leg: what one and several are called, and their heading in the spec."""

    VECTOR = "vector", "vectors", "vectors from the end of a STAR"
    DOWNWIND = "downwind leg", "downwind legs", "downwind legs"
    BASE_TURN = "base turn", "base turns", "base turns off a downwind"
    TO_MERGE_POINT = "turn to the merge point", "turns to the merge point", "turns off a sequencing leg"
    DIRECT = "direct", "directs", "directs, where a STAR goes a long way round"
    FINAL = "leg of the final", "legs of the final", "the final, where no procedure gives it"


def turn(first: complex, second: complex) -> float:
    """Between two directions, in degrees."""
    return abs(math.degrees(cmath.phase(second * first.conjugate())))


def direction(heading: float) -> complex:
    return cmath.rect(1, math.radians(90 - heading))


class ProcedureChart:
    def __init__(self, origin: LatLon) -> None:
        self._origin, self._projection = origin, Projection(GeoFrame(origin, 0.0), 1.0)
        self._points: dict[str, Point] = {}  # by name, whatever its case
        self._known: dict[tuple[str, LatLon], Point] = {}
        self.legs: dict[Leg, Added | None] = {}
        self.entries: list[Point] = []
        self.runways: list[Point] = []
        self.renamed: list[tuple[str, Point]] = []

    def place(self, position: LatLon) -> complex:
        return complex(*self._projection.points([position])[0])

    def published(self, name: str, position: LatLon) -> Point:
        """No two points may have one name, or one place."""
        if (name, position) not in self._known:
            at = self.place(position)
            point = self._known[name, position] = self._near(at) or self._add(name, position, at, True)
            if point.name != name:
                self.renamed.append((name, point))
        return self._known[name, position]

    def made_up(self, name: str, at: complex) -> Point:
        """Legs lead into it and out of it, so it gives way to an entry or a runway."""
        while self._near(at) in (*self.entries, *self.runways):
            at += 2 * PASSING_NM
        position = moved(self._origin, 90 - math.degrees(cmath.phase(at)), abs(at))
        return self._near(at) or self._add(name, position, at, False)

    def join(self, points: Iterable[Point], why: Added | None = None) -> None:
        """A leg that is published anywhere is published. None leads into an entry."""
        for leg in pairwise(points):
            if leg[0] is not leg[1] and leg[1] not in self.entries and (leg not in self.legs or not why):
                self.legs[leg] = why

    def split(self, leg: Leg, *between: Point) -> None:
        self.join([leg[0], *between, leg[1]], self.legs.pop(leg))

    def to_go(self, runways: Iterable[Point]) -> dict[Point, tuple[float, Point]]:
        """From each point that has a way to land: the shortest distance, and the runway."""
        tails = defaultdict(list)
        for tail, head in self.legs:
            tails[head].append(tail)
        found: dict[Point, tuple[float, Point]] = {}
        tie = count()
        queue = [(0.0, next(tie), runway, runway) for runway in runways]
        while queue:
            nm, _, point, runway = heappop(queue)
            if point not in found:
                found[point] = nm, runway
                for tail in tails[point]:
                    heappush(queue, (nm + abs(tail.at - point.at), next(tie), tail, runway))
        return found

    def keep_routes(self) -> None:
        """Drops the legs that lead from no entry or to no runway, and made-up fixes where nothing happens."""
        landing, reached = self.to_go(self.runways), set(self.entries)
        while new := {head for tail, head in self.legs if tail in reached and head not in reached}:
            reached |= new
        self.legs = {leg: why for leg, why in self.legs.items() if leg[0] in reached and leg[1] in landing}
        for point in (point for point in self._points.values() if not point.is_published):
            match sorted((leg for leg in self.legs if point in leg), key=lambda leg: leg[0] is point):
                case [(tail, _) as first, (_, head) as second] if point not in (tail, head):
                    is_straight = turn(point.at - tail.at, head.at - point.at) < 1
                    if is_straight and self.legs[first] == self.legs[second]:
                        del self.legs[first]
                        self.join([tail, head], self.legs.pop(second))

    def thread(self) -> None:
        """Flights are kept apart at fixes, so two procedures on one track get each other's."""
        ends = {*self.entries, *self.runways}
        ways = defaultdict(list)
        for tail, head in self.legs:
            for point in (tail, head):
                ways[point].append(head.at - tail.at)
        # A base turn that crosses a parallel final does not join it.
        for leg in [leg for leg, why in self.legs.items() if why is not Added.BASE_TURN]:
            along = leg[1].at - leg[0].at
            passed = {}
            for point, directions in ways.items():
                offset = (point.at - leg[0].at) / along * abs(along)
                is_on = abs(offset.imag) < PASSING_NM and PASSING_NM < offset.real < abs(along) - PASSING_NM
                if is_on and point not in ends and any(turn(along, way) < _IN_LINE_DEG for way in directions):
                    passed[point] = offset.real
            if passed:
                self.split(leg, *sorted(passed, key=passed.__getitem__))

    def _near(self, at: complex) -> Point | None:
        return next((point for point in self._points.values() if abs(point.at - at) < SAME_PLACE_NM), None)

    def _add(self, name: str, position: LatLon, at: complex, is_published: bool) -> Point:
        if len(self._points) >= MAX_PROCEDURE_FIXES:
            message = f"these procedures need more than the limit of {MAX_PROCEDURE_FIXES:,} fixes"
            raise SpecError.of(message, hint="try a smaller --ring, or fewer runways")
        names = (name if number == 1 else f"{name}_{number}" for number in count(1))
        free = next(each for each in names if each.casefold() not in self._points)
        point = self._points[free.casefold()] = Point(free, position, at, is_published)
        return point
