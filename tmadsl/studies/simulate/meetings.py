"""The nodes that two flights share, as arrays, and the test for a loss of separation there."""

import math
from collections.abc import Iterator
from functools import cache

import numpy as np
from numpy.typing import NDArray

from tmadsl.ir import Budget, Node, Route, SpecError
from tmadsl.studies.simulate.traffic import Day, Track
from tmadsl.studies.simulate.trial import Floats, Trial

MAX_MEETINGS = 1_000_000
SLACK_S = 1e-6
SIGMAS = 7  # a pair that needs a larger error to come close, less than once in 10¹¹ runs, is left out


class Meetings:
    """One for each pair and node that they share: pair by pair, and in the order in which they are flown."""

    def __init__(self, day: Day, trial: Trial, budget: Budget) -> None:
        self.pairs: list[tuple[Track, Track]] = []  # the one that is planned ahead comes first
        nodes: dict[Node, int] = {}
        rows: list[tuple[float, ...]] = []
        shared_nodes = cache(_shared_nodes)
        for one, other in _pairs_in_reach(day, trial, budget):
            a, b = day.tracks[one], day.tracks[other]
            shared = shared_nodes(a.route, b.route)
            gaps = [b.entered + b.flown[j] - a.entered - a.flown[i] for i, j, _ in shared]
            needed = day.separation.between(a.wake, b.wake), day.separation.between(b.wake, a.wake)
            spread = _spread(trial, a.flown[-1], b.flown[-1])
            if not gaps or min(gaps) > needed[0] + spread or max(gaps) < -needed[1] - spread:
                continue
            in_order = not day.options[max(a.period, b.period)].overtaking
            for (i, j, by_edge), gap in zip(shared, gaps, strict=True):
                place = len(self.pairs), nodes.setdefault(a.route[i], len(nodes))
                rows.append((*place, one, other, by_edge and in_order, a.flown[i], b.flown[j], gap, *needed))
            self.pairs.append((a, b) if gaps[0] >= 0 else (b, a))
            if len(rows) > MAX_MEETINGS:
                raise SpecError.of(
                    f"a simulation is limited to {MAX_MEETINGS:,} meetings of two flights at a node",
                    hint="simulate fewer flights at a time, or smaller errors",
                )
        self.nodes = list(nodes)
        columns = np.array(rows, dtype=float).reshape(-1, 10).T
        self.pair, self.node, self._one, self._other = columns[:4].astype(np.intp)
        self._after_edge = columns[4, 1:, None].astype(bool)
        self._flown_one, self._flown_other, self._gap, self._ahead, self._behind = columns[5:, :, None]

    def lost(self, entry_errors: Floats, pace_errors: Floats) -> NDArray[np.bool_]:
        """By meeting and run. A change of order on an edge counts at the edge's end."""
        gap = self._gap + entry_errors[self._other]
        gap -= entry_errors[self._one]
        gap += pace_errors[self._other] * self._flown_other
        gap -= pace_errors[self._one] * self._flown_one
        lost: NDArray[np.bool_] = (gap < self._ahead - SLACK_S) & (gap > SLACK_S - self._behind)
        lost[1:] |= self._after_edge & (gap[1:] * gap[:-1] < -(SLACK_S**2))
        return lost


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
    reach = longest + max(map(max, day.separation.seconds), default=0) + _spread(trial, longest, longest)
    recent: list[int] = []
    for later in sorted(range(len(tracks)), key=lambda index: tracks[index].entered):
        if budget.spent:
            return
        recent = [index for index in recent if tracks[index].entered + reach >= tracks[later].entered]
        for earlier in recent:
            periods = tracks[earlier].period, tracks[later].period
            options = day.options.get(max(periods))
            if options and (periods[0] == periods[1] or options.carry_over):
                yield earlier, later
        recent.append(later)
