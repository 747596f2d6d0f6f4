"""An entry's walks: its routes, but free to repeat a node and of any length."""

import math
from collections.abc import Iterator
from itertools import groupby, pairwise
from typing import Any, NamedTuple

from tmadsl.ir import Node
from tmadsl.verifier.moves import angle_between, grid_track, ground_of, in_area, on_grid, track
from tmadsl.verifier.rules.registry import EQUAL, Way
from tmadsl.verifier.rules.routes import RouteRules

STEPS = {track((0, 0), (dx, dy)): (dx, dy) for dx in (-1, 0, 1) for dy in (-1, 0, 1) if dx or dy}


class State(NamedTuple):
    node: Node
    track: int | None  # of the edge that led here
    run: int  # edges in that direction, counted as far as a rule cares
    has_turned: bool  # told only where min_leg cares
    passed: tuple[int, ...]  # fixes, of each `via`


class Walks:
    """Only a guide: it must allow every legal route, and the more it rules out the quicker the search."""

    def __init__(self, way: Way, rules: RouteRules, prices: tuple[float, float]) -> None:
        self.way, self.rules, self.prices = way, rules, prices  # of a straight and of a diagonal edge
        airspace, entry = way.airspace, way.entry
        self._ground = ground_of(airspace)
        self._leg, self._final = self._edges_for("min_leg"), self._edges_for("final_approach")
        self._areas = [airspace.area(name) for name in self._values("avoids")]
        self._vias = [
            [node for node, _ in groupby(airspace.fix(name).node for name in fixes)]
            for fixes in self._values("via")
        ]
        self._runways = {r.node for r in airspace.runways if set(self._values("to")) <= {r.name}}
        self._turns: dict[int | None, list[int]] = {
            before: [after for after in STEPS if angle_between(before, after) >= way.min_turn_angle - 1e-9]
            for before in STEPS
        }
        self._turns[None] = list(STEPS) if entry.heading is None else self._turns[grid_track(entry.heading)]
        self._to_go: dict[tuple[Node, tuple[int, ...]], float] = {}
        self.start = State(entry.node, None, 0, False, tuple(int(via[0] == entry.node) for via in self._vias))

    def totals(self, most_edges: int) -> Iterator[tuple[int, int]]:
        """The counts of straight and diagonal edges that a route's length and its two ends allow."""
        spacing, (x, y) = self.way.airspace.spacing_nm, self.start.node
        shortest = (max(self._values("at_least"), default=0) - EQUAL) / spacing
        longest = (min(self._values("at_most"), default=math.inf) + EQUAL) / spacing
        parities = {(x + y - a - b) % 2 for a, b in self._runways}  # only a straight edge changes it
        for straight in (n for n in range(most_edges + 1) if n % 2 in parities):
            for diagonal in range(most_edges + 1 - straight):
                if shortest <= straight + diagonal * math.sqrt(2) <= longest:
                    yield straight, diagonal

    def has_landed(self, state: State) -> bool:
        return state.node in self._runways

    def moves(self, state: State) -> Iterator[tuple[bool, State]]:
        """Each with whether it is diagonal."""
        here, before, run, has_turned, passed = state
        if here in self._runways:
            return
        held = before is not None and has_turned and run < self._leg[before]
        for heading in self._turns[before]:
            if held and heading != before:
                continue
            dx, dy = STEPS[heading]
            there = here[0] + dx, here[1] + dy
            if self._is_open(here, there) and (further := self._passing(passed, there)) is not None:
                edges = min(
                    run + 1 if heading == before else 1, max(self._leg[heading], self._final[heading])
                )
                turned = self._leg[heading] > 1 and (has_turned or before not in (None, heading))
                after = State(there, heading, edges, turned, further)
                if there not in self._ground.runway_at or self._may_land(after, heading):
                    yield bool(dx and dy), after

    def at_least_to_go(self, state: State) -> float:
        """The price of flying straight through the remaining fixes to a runway."""
        key = state.node, state.passed
        if key not in self._to_go:
            chains = [[state.node, *via[n:]] for via, n in zip(self._vias, state.passed, strict=True)]
            self._to_go[key] = max(
                min(sum(self._direct(*leg) for leg in pairwise([*chain, end])) for end in self._runways)
                for chain in chains or [[state.node]]
            )
        return self._to_go[key]

    def _direct(self, a: Node, b: Node) -> float:
        less, more = sorted((abs(a[0] - b[0]), abs(a[1] - b[1])))
        return (more - less) * self.prices[0] + less * self.prices[1]

    def _is_open(self, here: Node, there: Node) -> bool:
        ground = self._ground
        return (
            on_grid(self.way.airspace, there)
            and there not in ground.obstacle_at
            and there not in ground.entry_at
            and (here, there) not in ground.obstacle_on
            and not (self._areas and any(in_area(area, (here, there)) for area in self._areas))
        )

    def _passing(self, passed: tuple[int, ...], node: Node) -> tuple[int, ...] | None:
        """None at a fix that is out of turn: a route cannot come back to it."""
        if not passed:
            return passed
        progress = list(zip(self._vias, passed, strict=True))
        if any(node in via[:n] or node in via[n + 1 :] for via, n in progress):
            return None
        return tuple(n + (node in via) for via, n in progress)

    def _may_land(self, state: State, heading: int) -> bool:
        return (
            state.node in self._runways
            and self._ground.landing_track.get(state.node, heading) == heading
            and state.run >= self._final[heading]
            and state.passed == tuple(map(len, self._vias))
        )

    def _edges_for(self, rule: str) -> dict[int, int]:
        """How many edges in each direction are as long as the rule asks."""
        edges = (max(self._values(rule), default=0) - EQUAL) / self.way.airspace.spacing_nm
        return {heading: max(1, math.ceil(edges / math.hypot(*step))) for heading, step in STEPS.items()}

    def _values(self, rule: str) -> list[Any]:
        return [values[0] for name, values in self.rules if name == rule]
