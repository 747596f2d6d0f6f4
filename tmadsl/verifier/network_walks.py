"""The cheapest route on a network, by A* back from the runways, where the distance to go is known.

It looks for a walk, which may repeat a node. If the cheapest does, it looks again, and remembers the visits
to that node too: decremental state-space relaxation.
"""

import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import count
from typing import NamedTuple

from tmadsl.ir import Band, Node, Route
from tmadsl.verifier.altitudes import Slope, banded_obstacles, slope_of
from tmadsl.verifier.ground import Ground, solid_obstacles
from tmadsl.verifier.moves import EQUAL, angle_between, in_area, is_turn, track
from tmadsl.verifier.rules.registry import Way
from tmadsl.verifier.rules.routes import RouteRules, broken_rules, runways_for, values_of

STEPS_PER_LABEL = 5  # so many steps of the search on a grid take as long
EXACT_NM, COARSE_NM = 1e-9, 0.25  # within which two distances to go count as one


class EffortSpentError(Exception):
    pass


class _Leg(NamedTuple):
    tail: Node
    head: Node
    nm: float
    track: float
    bands: tuple[Band, ...]


class _Label(NamedTuple):
    """The end of a walk."""

    route: Route
    track: float | None  # of its first leg
    to_go: float
    owed: float  # NM that it must go on straight, before it may turn
    vias: tuple[int, ...]  # the fixes of each `via` that it has yet to pass
    seen: frozenset[Node]  # of the nodes that are watched


def least_on_network(way: Way, rules: RouteRules, most_edges: int | None, below: float, effort: int) -> float:
    """Infinite if no route is shorter than `below`."""
    search = _Search(way, rules, most_edges, below)
    try:
        return search.least(EXACT_NM, effort)
    except EffortSpentError:  # a rough search proves nothing, but any route that it finds is real
        if (found := search.least(COARSE_NM, effort)) == math.inf:
            raise
        return found


@lru_cache(maxsize=4)
def _open_legs(ground: Ground, descent: float | None, avoided: tuple[str, ...]) -> list[_Leg]:
    airspace = ground.airspace
    shapes = (*solid_obstacles(airspace, descent), *map(airspace.area, avoided))
    banded = banded_obstacles(airspace)
    return [
        _Leg(a, b, math.dist(a, b), track(a, b), tuple(band for o, band in banded if in_area(o, (a, b))))
        for a, b in (leg.edge for leg in airspace.legs)
        if a not in ground.runway_at and b not in ground.entry_at
        if not any(in_area(shape, (a, b)) for shape in shapes)
    ]


def _distances_from(start: Node, legs: list[_Leg], below: float) -> dict[Node, float]:
    leaving = defaultdict(list)
    for leg in legs:
        leaving[leg.tail].append(leg)
    reached: dict[Node, float] = {}
    queue = [(0.0, start)]
    while queue and queue[0][0] < below:
        nm, node = heapq.heappop(queue)
        if node not in reached:
            reached[node] = nm
            for leg in leaving[node]:
                heapq.heappush(queue, (nm + leg.nm, leg.head))
    return reached


class _Search:
    def __init__(self, way: Way, rules: RouteRules, most_edges: int | None, below: float) -> None:
        self._way, self._rules, self._most_edges = way, rules, most_edges
        airspace, descent = way.airspace, max(values_of(rules, "descent"), default=None)
        self._below = min([below, *(nm + 2 * EQUAL for nm in values_of(rules, "at_most"))])
        self._final, self._min_leg, at_least = (
            max(values_of(rules, name), default=0) for name in ("final_approach", "min_leg", "at_least")
        )
        self._vias = [[airspace.fix(name).node for name in names] for names in values_of(rules, "via")]
        legs = _open_legs(way.ground, descent, tuple(values_of(rules, "avoids")))
        self._from_entry = _distances_from(way.entry.node, legs, self._below)
        self._into = defaultdict(list)
        for leg in legs:
            if leg.tail in self._from_entry:
                self._into[leg.head].append(leg)
        self._slopes: dict[Node, Slope] = {}
        self._shortest: dict[Node, float] = {}  # by runway: no route to it is shorter
        self._settled: dict[Node, float] = {}  # with more than this to go, the less the better
        limits = [ft for _, band in banded_obstacles(airspace) for ft in (band.floor_ft, band.ceiling_ft)]
        for node in (runway.node for runway in runways_for(airspace, rules)):
            self._shortest[node] = self._settled[node] = at_least
            if descent is not None:
                self._slopes[node] = slope = slope_of(airspace, descent, way.entry, node)
                self._shortest[node] = max(at_least, slope.descent_nm)
                below_top = (ft for ft in limits if ft < (math.inf if slope.top_ft is None else slope.top_ft))
                self._settled[node] = max([self._shortest[node], *map(slope.nm_at, below_top)])

    def least(self, grain: float, effort: int) -> float:
        self._effort, watched = effort, frozenset[Node]()
        while label := self._cheapest_walk(watched, grain):
            repeated = {node for node, visits in Counter(label.route).items() if visits > 1}
            if not repeated:
                return label.to_go
            watched |= repeated
        return math.inf

    def _cheapest_walk(self, watched: frozenset[Node], grain: float) -> _Label | None:
        vias, order, done = tuple(map(len, self._vias)), count(), set()
        ends = (_Label((node,), None, 0.0, self._final, vias, frozenset()) for node in self._shortest)
        queue = [(0.0, next(order), label) for label in ends]
        while queue:
            label = heapq.heappop(queue)[-1]
            route = label.route
            if route[0] == self._way.entry.node:
                if self._is_legal(label):
                    return label
                continue
            to_go = round(label.to_go / grain) if label.to_go <= self._settled[route[-1]] + EQUAL else None
            edges = self._most_edges and len(route)
            state = route[:2], route[-1], to_go, edges, round(label.owed / grain), label.vias, label.seen
            if state not in done:
                done.add(state)
                for longer in self._extended(label, watched):
                    least = longer.to_go + self._from_entry[longer.route[0]]
                    if max(least, self._shortest[route[-1]] - EQUAL) < self._below:
                        heapq.heappush(queue, (least, next(order), longer))
                        self._effort -= STEPS_PER_LABEL
                if self._effort < 0:
                    raise EffortSpentError
        return None

    def _extended(self, label: _Label, watched: frozenset[Node]) -> Iterator[_Label]:
        if self._most_edges and len(label.route) > self._most_edges:
            return
        slope = self._slopes.get(label.route[-1])
        for leg in self._into[label.route[0]]:
            angle = 180 if label.track is None else angle_between(leg.track, label.track)
            turns, to_go = is_turn(angle), label.to_go + leg.nm
            if (
                angle < self._way.min_turn_angle - EQUAL
                or (turns and label.owed > EQUAL)
                or leg.tail in label.seen
                or (slope and any(slope.reaches(band, to_go, label.to_go) for band in leg.bands))
            ):
                continue
            owed = max(0.0, (self._min_leg if turns else label.owed) - leg.nm)
            vias = tuple(_left(via, n, leg.tail) for via, n in zip(self._vias, label.vias, strict=True))
            seen = label.seen | {leg.tail} if leg.tail in watched else label.seen
            yield _Label((leg.tail, *label.route), leg.track, to_go, owed, vias, seen)

    def _is_legal(self, label: _Label) -> bool:
        """The checks have the last word."""
        if any(label.vias) or label.to_go < self._shortest[label.route[-1]] - EQUAL:
            return False
        return not any(broken_rules(replace(self._way, route=label.route), self._rules))


def _left(via: list[Node], before: int, node: Node) -> int:
    while before and via[before - 1] == node:
        before -= 1
    return before
