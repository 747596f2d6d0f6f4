"""Drops the positions that a receiver got wrong, and cuts the rest into tracks."""

from typing import Any

import numpy as np

from tmadsl.inputs.tracks.plane import Integers, Mask
from tmadsl.inputs.tracks.points import UNNAMED, Points

LONGEST_GAP_S = 600.0  # after a longer silence, an aircraft starts a new track
_FINEST_S = 4.0  # over shorter steps, the noise of positions would add to the distance
# After a shorter one too, if it comes back under another callsign, or far from the airport where it was.
_BRIEF_GAP_S, _AT_AIRPORT_NM, _FAR_OUT_NM = 90.0, 4.0, 25.0
_FASTEST_NM_PER_S = 800 / 3600
_LATE_REPORT_NM = 1.5  # a position may be some seconds older than its row
_LONGEST_JUMP_S = 90.0
_NOISE_NM = 0.15
HARDEST_TURN_NM_PER_S2 = 0.003  # 0.57 g
_PASSES = 4


def cleaned(points: Points) -> Points:
    points = points[~frozen(points)]
    points = points[~_jumped(points)]
    points = points[~_crowded(points)]
    for _ in range(_PASSES):
        if not (stray := _jumped(points) | _spikes(points)).any():
            break
        points = points[~stray]
    return points[~frozen(points)]


def track_starts(points: Points) -> Mask:
    return after_silence(points) | too_fast(points)


def reach_nm(seconds: Any) -> Any:
    """The farthest apart that two reports of one aircraft can lie."""
    return _FASTEST_NM_PER_S * seconds + _LATE_REPORT_NM


def _with_first(later: Mask, count: int, first: bool) -> Mask:
    return np.concatenate([[first], later])[:count]


def after_silence(points: Points) -> Mask:
    before, after, seconds = points.callsign[:-1], points.callsign[1:], np.diff(points.time)
    renamed = (before != after) & (before != UNNAMED) & (after != UNNAMED)
    away = np.hypot(points.x, points.y)
    replaced = (away[:-1] < _AT_AIRPORT_NM) & (away[1:] > _FAR_OUT_NM)
    is_another = (renamed | replaced) & (seconds > _BRIEF_GAP_S)
    changes = (np.diff(points.aircraft) != 0) | (seconds > LONGEST_GAP_S) | is_another
    return _with_first(changes, len(points), True)


def too_fast(points: Points) -> Mask:
    possible = reach_nm(np.diff(points.time))
    return _with_first(np.hypot(np.diff(points.x), np.diff(points.y)) > possible, len(points), False)


def frozen(points: Points) -> Mask:
    """A lost aircraft's last position is repeated, with fresh times."""
    same = (np.diff(points.x) == 0) & (np.diff(points.y) == 0) & (np.diff(points.aircraft) == 0)
    return _with_first(same, len(points), False)


def _crowded(points: Points) -> Mask:
    same = (np.diff(np.floor(points.time / _FINEST_S)) == 0) & (np.diff(points.aircraft) == 0)
    return _with_first(same, len(points), False)


def _jumped(points: Points) -> Mask:
    """Of the two stretches on either side of an impossible step, the shorter, if it is brief."""
    silence = after_silence(points)
    jumps = too_fast(points) & ~silence
    starts: Integers = np.flatnonzero(silence | jumps)
    sizes = np.diff(starts, append=len(points))
    brief = points.time[starts + sizes - 1] - points.time[starts] <= _LONGEST_JUMP_S
    after = np.flatnonzero(jumps[starts])
    shorter = np.zeros(len(starts), dtype=bool)
    shorter[np.where(sizes[after] <= sizes[after - 1], after, after - 1)] = True
    return np.repeat(brief & shorter, sizes)


def _spikes(points: Points) -> Mask:
    """Points farther from the line between their neighbours than any turn would take them."""
    excess = np.zeros(len(points) + 2)
    steps, starts = np.diff(points.time), track_starts(points)
    before, after = steps[:-1], steps[1:]
    inside = ~(starts[1:-1] | starts[2:])
    share = before / np.where(inside, before + after, np.inf)
    off = np.hypot(*(z[1:-1] - z[:-2] - share * (z[2:] - z[:-2]) for z in (points.x, points.y)))
    excess[2:-2] = inside * (off - _NOISE_NM - HARDEST_TURN_NM_PER_S2 * before * after / 2)
    return (excess[1:-1] > 0) & (excess[1:-1] >= np.maximum(excess[:-2], excess[2:]))
