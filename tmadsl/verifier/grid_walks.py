"""Walks to a runway on a grid: routes, but free to repeat a node. A set of nodes has a bit for each."""

import math
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import groupby, product
from typing import Any, NamedTuple

from tmadsl.ir import Edge, Entry, Node, Obstacle, Runway
from tmadsl.verifier.altitudes import Slope, banded_obstacles
from tmadsl.verifier.ground import Ground, solid_obstacles
from tmadsl.verifier.moves import EQUAL, angle_between, as_flown, track
from tmadsl.verifier.rules.routes import RouteRules, values_of

STEPS = {track((0, 0), (dx, dy)): (dx, dy) for dx in (-1, 0, 1) for dy in (-1, 0, 1) if dx or dy}
Counts = tuple[int, int]  # of straight and of diagonal edges


class WalkState(NamedTuple):
    """All that a walk's future depends on, beside its node."""

    track: float | None  # of the edge that led here; at the entry, its heading
    held: int  # edges until it may turn again; -1 at the entry
    passed: tuple[int, ...]  # fixes, of each `via`
    left: Counts


class GridWalks:
    """Only a guide: it must allow every legal route, and the more it rules out the quicker the search."""

    def __init__(
        self,
        ground: Ground,
        min_turn_angle: float,
        rules: RouteRules,
        runways: tuple[Runway, ...],
        slope: Slope | None,
    ) -> None:
        self._ground, self._rules, self._runways, self._slope = ground, rules, runways, slope
        self._airspace = airspace = ground.airspace
        self._width = airspace.columns + 1  # a spare column keeps a shifted set from wrapping around
        self._final = (max(self._values("final_approach"), default=0) - EQUAL) / airspace.spacing_nm
        leg = (max(self._values("min_leg"), default=0) - EQUAL) / airspace.spacing_nm
        self._leg = {heading: max(1, math.ceil(leg / math.hypot(*step))) for heading, step in STEPS.items()}
        self._turns: dict[float | None, list[float]] = {None: list(STEPS)}
        for before in STEPS:
            gentle = (after for after in STEPS if angle_between(before, after) >= min_turn_angle - EQUAL)
            self._turns[before] = sorted(gentle, key=before.__ne__)
        fixes = ((airspace.fix(name).node for name in names) for names in self._values("via"))
        self._vias = [[node for node, _ in groupby(nodes)] for nodes in fixes]
        solid = solid_obstacles(airspace, max(self._values("descent"), default=None))
        shapes = (*solid, *map(airspace.area, self._values("avoids")))
        grid = self.bits(product(range(airspace.columns), range(airspace.rows)))
        self._heads = grid & ~self.bits(entry.node for entry in airspace.entries)
        tails, closed = grid & ~self.bits(runway.node for runway in airspace.runways), self._touching(shapes)
        self._tails = {heading: tails & ~closed[heading] for heading in STEPS}
        self._bands = [(band, self._touching([o])) for o, band in banded_obstacles(airspace)] if slope else []
        self._open_tails = cache(self._tails_clear_of_bands)
        self._progress = cache(self._progress_from)
        self._finishing: dict[WalkState, int] = {}

    def bits(self, nodes: Iterable[Node]) -> int:
        return sum(1 << int(y * self._width + x) for x, y in set(nodes) if self._ground.has_node((x, y)))

    def start(self, entry: Entry, total: Counts) -> WalkState:
        heading = None if entry.heading is None else as_flown(self._airspace, entry.heading)
        return WalkState(heading, -1, tuple(int(via[0] == entry.node) for via in self._vias), total)

    def may_total(self, entry: Entry, total: Counts) -> bool:
        """Whether so many edges can span the distance to a runway, and have a legal length."""
        nm = self._nm(total)
        spans = ([abs(a - b) for a, b in zip(entry.node, r.node, strict=True)] for r in self._runways)
        return (
            any(max(span) <= sum(total) and sum(span) <= total[0] + 2 * total[1] for span in spans)
            and (self._slope is None or nm >= self._slope.descent_nm - EQUAL)
            and all(nm >= least - EQUAL for least in self._values("at_least"))
            and all(nm <= most + EQUAL for most in self._values("at_most"))
        )

    def onward(self, node: Node, state: WalkState) -> Iterator[tuple[Node, WalkState]]:
        """The moves after which the walk can still land with exactly the edges that it has left."""
        here = self.bits([node])
        for heading, after, tails in self._moves(state):
            if here & tails:
                yield (node[0] + STEPS[heading][0], node[1] + STEPS[heading][1]), after

    def _moves(self, state: WalkState) -> Iterator[tuple[float, WalkState, int]]:
        """Each with the nodes from which it leads to a landing."""
        before, held, passed, (straight, diagonal) = state
        may_start_run = held <= 0 and straight + diagonal * math.sqrt(2) >= self._final
        for heading in self._turns[before]:
            dx, dy = STEPS[heading]
            left = (straight, diagonal - 1) if dx and dy else (straight - 1, diagonal)
            goes_on = heading == before and held >= 0
            if min(left) >= 0 and (goes_on or may_start_run):
                hold = 0 if held < 0 else max(0, held - 1) if goes_on else self._leg[heading] - 1
                for further, heads in self._progress(passed).items():
                    after, shift = WalkState(heading, hold, further, left), dy * self._width + dx
                    ends = self._can_finish(after) & heads
                    tails = ends >> shift if shift > 0 else ends << -shift
                    yield heading, after, tails & self._open_tails(heading, state.left, left)

    def _touching(self, shapes: Iterable[Obstacle]) -> dict[float, int]:
        """By heading, the tails of the edges that touch these."""
        inside, edges = 0, set[Edge]()
        for shape in shapes:
            inside |= self.bits(shape.nodes)
            edges |= shape.edges
        tails = {}
        for heading, (dx, dy) in STEPS.items():
            shift = dy * self._width + dx
            before = inside >> shift if shift > 0 else inside << -shift
            tails[heading] = inside | before | self.bits(a for a, b in edges if b == (a[0] + dx, a[1] + dy))
        return tails

    def _tails_clear_of_bands(self, heading: float, before: Counts, after: Counts) -> int:
        tails = self._tails[heading]
        for band, touching in self._bands:
            if self._slope and self._slope.reaches(band, self._nm(before), self._nm(after)):
                tails &= ~touching[heading]
        return tails

    def _nm(self, edges: Counts) -> float:
        return self._airspace.spacing_nm * (edges[0] + edges[1] * math.sqrt(2))

    def _can_finish(self, state: WalkState) -> int:
        if state not in self._finishing:
            nodes = 0
            if any(state.left):
                for _, _, tails in self._moves(state):
                    nodes |= tails
            elif state.passed == tuple(map(len, self._vias)):
                wanted = self._ground.landing_track
                nodes = self.bits(r.node for r in self._runways if wanted.get(r.node) in (None, state.track))
            self._finishing[state] = nodes
        return self._finishing[state]

    def _progress_from(self, passed: tuple[int, ...]) -> dict[tuple[int, ...], int]:
        """The nodes that may come next, by the progress that they make. A fix out of turn is none of them."""
        vias = list(zip(self._vias, passed, strict=True))
        due = {node for via, n in vias for node in via[n : n + 1]}
        heads = {passed: self._heads & ~self.bits(node for via in self._vias for node in via)}
        for node in due - {node for via, n in vias for node in (*via[:n], *via[n + 1 :])}:
            heads[tuple(n + (node in via) for via, n in vias)] = self._heads & self.bits([node])
        return heads

    def _values(self, rule: str) -> list[Any]:
        return values_of(self._rules, rule)
