"""Parts the tracks that share an address: of two aircraft, or of one in two feeds whose clocks differ."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import combinations
from typing import NamedTuple

import numpy as np

from tmadsl.inputs.tracks.cleaning import HARDEST_TURN_NM_PER_S2, after_silence, reach_nm, too_fast
from tmadsl.inputs.tracks.plane import Integers
from tmadsl.inputs.tracks.points import UNNAMED, Points

_LEAST_POINTS = 8  # of a strand; fewer are stray positions
_LEAST_SHARE = 0.8  # of the points must lie on strands
_AIRFIELD_NM = 3.0  # on the ground, positions go to and fro anyway
_NOISE_NM = 0.25
_LOOK_AHEAD = 12  # points
_VELOCITY_S = 8.0  # over a shorter time, noise would decide it


class _Point(NamedTuple):
    time: float
    place: complex
    callsign: int


@dataclass
class _Strand:
    velocity: complex
    points: list[_Point] = field(default_factory=list)
    rows: list[int] = field(default_factory=list)
    callsign: int = UNNAMED
    foreseen: int = 0  # points that lay straight ahead

    def miss(self, point: _Point) -> float:
        """By how far flying straight on misses the point; infinite if no turn would reach it."""
        last = self.points[-1]
        seconds, step = point.time - last.time, point.place - last.place
        miss = abs(step - self.velocity * seconds)
        allowed = _NOISE_NM + HARDEST_TURN_NM_PER_S2 * seconds * (seconds + _VELOCITY_S) / 2
        fits = miss < allowed and abs(step) < reach_nm(seconds) and self.answers_to(point.callsign)
        return miss if fits else math.inf

    def answers_to(self, callsign: int) -> bool:
        return callsign == self.callsign or UNNAMED in (callsign, self.callsign)

    @property
    def is_track(self) -> bool:
        """Given time for turns, scattered points can be strung together too."""
        return len(self.rows) >= _LEAST_POINTS and self.foreseen > len(self.rows) / 2

    def add(self, row: int, point: _Point) -> None:
        self.foreseen += not self.points or self.miss(point) < 2 * _NOISE_NM
        for earlier in reversed(self.points[-_LOOK_AHEAD:]):
            if (seconds := point.time - earlier.time) >= _VELOCITY_S:
                self.velocity = (point.place - earlier.place) / seconds
                break
        self.points.append(point)
        self.rows.append(row)
        self.callsign = point.callsign or self.callsign


def tangles(points: Points) -> Iterator[tuple[slice, float]]:
    """The stretches between silences whose positions jump to and fro too often for stray ones.

    Each comes with the share of its steps that do.
    """
    dx, dy, silence = np.diff(points.x), np.diff(points.y), after_silence(points)
    wrong = too_fast(points)
    backwards = dx[:-1] * dx[1:] + dy[:-1] * dy[1:] < -(_NOISE_NM**2)
    wrong[2:] |= backwards & (np.hypot(points.x[2:], points.y[2:]) > _AIRFIELD_NM)
    bounds = np.append(np.flatnonzero(silence), len(points))
    counts = np.bincount((np.cumsum(silence) - 1)[wrong & ~silence])
    for each in np.flatnonzero(counts >= _LEAST_POINTS):
        start, end = bounds[each : each + 2].tolist()
        yield slice(start, end), counts[each] / (end - start)


def strands(tangle: Points) -> list[Integers]:
    """The rows of each track in it. There are none unless several tracks explain it."""
    columns = tangle.time, tangle.x + 1j * tangle.y, tangle.callsign
    points = list(map(_Point, *(column.tolist() for column in columns)))
    found: list[_Strand] = []
    recent: list[_Strand] = []
    for row, point in enumerate(points):
        best = min(recent, key=lambda strand: strand.miss(point), default=None)
        if best is None or best.miss(point) == math.inf:
            if (velocity := _straightest(points[row : row + _LOOK_AHEAD])) is None:
                continue
            found.append(best := _Strand(velocity))
            recent = sorted(recent, key=lambda strand: strand.rows[-1])[-_LOOK_AHEAD:] + found[-1:]
        best.add(row, point)
    long = _joined([strand for strand in found if strand.is_track])
    explained = len(long) > 1 and sum(len(each.rows) for each in long) >= _LEAST_SHARE * len(points)
    return [np.array(each.rows) for each in long] if explained else []


def _straightest(points: list[_Point]) -> complex | None:
    """The velocity at the first point, from the two later ones that best go on from it."""
    first, least, found = points[0], _NOISE_NM * 2, None
    for second, third in combinations(points[1:], 2):
        if first.time < second.time < third.time:
            seconds, step = third.time - first.time, third.place - first.place
            miss = abs(first.place + step * (second.time - first.time) / seconds - second.place)
            if miss < least and abs(step) < reach_nm(seconds) - reach_nm(0):
                least, found = miss, step / seconds
    return found


def _joined(pieces: list[_Strand]) -> list[_Strand]:
    """A piece that starts where an earlier one has ended continues it."""
    whole: list[_Strand] = []
    for piece in pieces:
        start = piece.points[0]
        ended = [each for each in whole if each.points[-1].time < start.time]
        nearest = min(ended, key=lambda each: abs(start.place - each.points[-1].place), default=None)
        if nearest and abs(start.place - nearest.points[-1].place) < reach_nm(
            start.time - nearest.points[-1].time
        ):
            nearest.points += piece.points
            nearest.rows += piece.rows
        else:
            whole.append(piece)
    return whole
