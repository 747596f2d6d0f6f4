"""The places where two flights meet, as arrays, and the test for a loss of separation there."""

import math
from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tmadsl.ir import Budget, Node, Route, SpecError
from tmadsl.studies.simulate.traffic import Day, SimulatedFlight
from tmadsl.studies.simulate.trial import Floats, Trial
from tmadsl.verifier.movements import RequiredGaps
from tmadsl.verifier.moves import crossing_pairs

MAX_MEETINGS = 1_000_000
SLACK_S = 1e-6
SIGMAS = 7  # a pair that needs a larger error to come close, less than once in 10¹¹ runs, is left out


class _Meeting(NamedTuple):
    """At a node; or on legs that they may not fly at once, and then the times are of the legs' middles."""

    node: Node  # on legs, the end of the first track's
    flown_one: float
    flown_other: float
    ahead: float  # the gap that is needed if the first track leads
    behind: float
    in_order: bool = False  # both come by one edge from the meeting before, and may not overtake
    half_one: float = 0.0  # half of the time on its leg, which grows with its pace
    half_other: float = 0.0


class Meetings:
    """Pair by pair: the nodes that they share, in the order in which they are flown, and then their legs."""

    def __init__(self, day: Day, trial: Trial, budget: Budget) -> None:
        self.pairs: list[
            tuple[SimulatedFlight, SimulatedFlight]
        ] = []  # the one that is planned ahead comes first
        nodes: dict[Node, int] = {}
        rows: list[tuple[float, ...]] = []
        finder = _Finder(day)
        for one, other in _pairs_in_reach(day, trial, budget):
            a, b = day.tracks[one], day.tracks[other]
            spread, found = _spread(trial, a.flown[-1], b.flown[-1]), list[tuple[_Meeting, float]]()
            for group in finder.groups(a, b):
                timed = [(m, b.entered + m.flown_other - a.entered - m.flown_one) for m in group]
                is_ahead = all(gap > m.ahead + spread for m, gap in timed)
                if not (is_ahead or all(gap < -m.behind - spread for m, gap in timed)):
                    found += timed
            for (node, *figures), gap in found:
                rows.append((len(self.pairs), nodes.setdefault(node, len(nodes)), one, other, gap, *figures))
            if found:
                self.pairs.append((a, b) if found[0][1] >= 0 else (b, a))
            if len(rows) > MAX_MEETINGS:
                raise SpecError.of(
                    f"a simulation is limited to {MAX_MEETINGS:,} meetings of two flights at a node",
                    hint="simulate fewer flights at a time, or smaller errors",
                )
        self.nodes = list(nodes)
        columns = np.array(rows, dtype=float).reshape(-1, 12).T
        self.pair, self.node, self._one, self._other = columns[:4].astype(np.intp)
        self._gap, self._flown_one, self._flown_other, self._ahead, self._behind = columns[4:9, :, None]
        self._in_order = columns[9, 1:, None].astype(bool)
        self._on_legs = np.flatnonzero(columns[10])
        self._half_one, self._half_other = columns[10:, self._on_legs, None]
        self._arrives = np.array([not track.departs for track in day.tracks])[:, None]

    def lost(self, entry_errors: Floats, pace_errors: Floats) -> NDArray[np.bool_]:
        """By meeting and run. A change of order on an edge counts at the edge's end."""
        entry_errors = entry_errors * self._arrives  # a departure has no error of its own
        gap = self._gap + entry_errors[self._other]
        gap -= entry_errors[self._one]
        gap += pace_errors[self._other] * self._flown_other
        gap -= pace_errors[self._one] * self._flown_one
        lost: NDArray[np.bool_] = (gap < self._ahead - SLACK_S) & (gap > SLACK_S - self._behind)
        lost[1:] |= self._in_order & (gap[1:] * gap[:-1] < -(SLACK_S**2))
        legs = self._on_legs
        needed = self._half_one * (1 + pace_errors[self._one[legs]])
        needed += self._half_other * (1 + pace_errors[self._other[legs]])
        lost[legs] = abs(gap[legs]) < needed - SLACK_S
        return lost


class _Finder:
    """Where two tracks meet. What depends on their routes alone is worked out once."""

    def __init__(self, day: Day) -> None:
        self._day, self._gaps = day, RequiredGaps(day.separation)
        self._shared_nodes, self._opposed_legs = cache(_shared_nodes), cache(_opposed_legs)

    def groups(self, a: SimulatedFlight, b: SimulatedFlight) -> Iterator[list[_Meeting]]:
        """Meetings that matter or not together: all at nodes, as the order may change, and each on legs."""
        options = self._day.options[max(a.period, b.period)]
        needed = self._gaps.between(a.kind, b.kind), self._gaps.between(b.kind, a.kind)
        yield [
            _Meeting(a.route[i], a.flown[i], b.flown[j], *needed, by_edge and not options.overtaking)
            for i, j, by_edge in self._shared_nodes(a.route, b.route)
        ]
        for i, j in self._opposed_legs(a.route, b.route, options.crossings) if self._day.on_network else ():
            halves = (a.flown[i] - a.flown[i - 1]) / 2, (b.flown[j] - b.flown[j - 1]) / 2
            middles = a.flown[i] - halves[0], b.flown[j] - halves[1]
            yield [_Meeting(a.route[i], *middles, sum(halves), sum(halves), False, *halves)]


def _opposed_legs(one: Route, other: Route, on_levels: bool) -> list[tuple[int, int]]:
    """The places of their ends on each route: one leg in both directions, or two that cross on one level."""
    ours, theirs = ({leg: end for end, leg in enumerate(pairwise(route), 1)} for route in (one, other))
    legs = [(leg, (leg[1], leg[0])) for leg in ours]
    for first, second in () if on_levels else crossing_pairs(ours.keys() | theirs.keys()):
        legs += (first, second), (second, first)
    return sorted((ours[our], theirs[their]) for our, their in legs if our in ours and their in theirs)


def _shared_nodes(one: Route, other: Route) -> list[tuple[int, int, bool]]:
    """Its place on each route, and whether both reach it by the same edge."""
    places = {node: j for j, node in enumerate(other)}
    shared = [(i, places[node]) for i, node in enumerate(one) if node in places]
    return [(i, j, i > 0 and j > 0 and one[i - 1] == other[j - 1]) for i, j in shared]


def _spread(trial: Trial, flown_one: float, flown_other: float) -> float:
    return SIGMAS * math.hypot(
        math.sqrt(2) * trial.entry_sd, trial.speed_sd * math.hypot(flown_one, flown_other)
    )


def _pairs_in_reach(day: Day, trial: Trial, budget: Budget) -> Iterator[tuple[int, int]]:
    """Those that are in the air at about the same time, and that the plan had to keep apart."""
    tracks = day.tracks
    longest = max((track.flown[-1] for track in tracks), default=0.0)
    reach = longest + RequiredGaps(day.separation).longest + _spread(trial, longest, longest)
    recent: list[int] = []
    for later in sorted(range(len(tracks)), key=lambda index: tracks[index].entered):
        if budget.spent:
            return
        recent = [index for index in recent if tracks[index].entered + reach >= tracks[later].entered]
        for earlier in recent:
            periods = tracks[earlier].period, tracks[later].period
            options = day.options.get(max(periods))
            has_errors = not (tracks[earlier].departs and tracks[later].departs)
            if has_errors and options and (periods[0] == periods[1] or options.carry_over):
                yield earlier, later
        recent.append(later)
