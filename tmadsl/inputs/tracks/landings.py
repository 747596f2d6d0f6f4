"""The landings in cleaned tracks. Positions decide, as altitudes and ground flags are often wrong."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from tmadsl.inputs.airports.runways import Threshold
from tmadsl.inputs.tracks.cleaning import LONGEST_GAP_S, track_starts
from tmadsl.inputs.tracks.finals import NO_FINAL, Final, finals_flown
from tmadsl.inputs.tracks.plane import Floats, Integers
from tmadsl.inputs.tracks.points import UNNAMED, Points
from tmadsl.inputs.tracks.touchdowns import HIGHEST_ABOVE_GLIDE_FT, touchdowns

_AIRFIELD_MARGIN_NM = 1.5  # beyond the farthest threshold
_STRAY_POINTS = 2


@dataclass(frozen=True)
class Landing:
    """A flight's path from where it was first seen, ending at the threshold."""

    id: str
    type: str
    threshold: Threshold
    time: Floats
    x: Floats
    y: Floats
    short_nm: float  # how far before the threshold the track ends
    final_nm: float  # flown straight along the centre line


@dataclass
class Finder:
    finals: Sequence[Final]
    elevation_ft: float | None
    names: Sequence[str]
    ring_nm: float
    unaligned: list[str] = field(default_factory=list)  # flights that came to the airfield by no runway

    def __post_init__(self) -> None:
        self._airfield_nm = _AIRFIELD_MARGIN_NM + max(math.hypot(f.x, f.y) for f in self.finals if f.is_ours)

    def landings(self, points: Points) -> Iterator[Landing]:
        starts = track_starts(points)
        flown = finals_flown(points, np.flatnonzero(~starts), self.finals)
        track, firsts = np.cumsum(starts) - 1, np.flatnonzero(starts)
        away = np.hypot(points.x, points.y)
        ends = self._last_approaches(points, np.flatnonzero(flown != NO_FINAL), track, away)
        self._note_unaligned(points, firsts, away, track[ends])
        found = touchdowns(points, ends, firsts[track[ends]], flown, self.finals, self.elevation_ft)
        callsigns, types = (
            _latest(names, found.last, firsts[track[found.last]]) for names in (points.callsign, points.type)
        )
        ids = np.where(callsigns == UNNAMED, points.aircraft[found.last], callsigns)
        since = np.maximum(firsts[track[found.last]], np.append(0, found.last + 1)[:-1])
        columns = since, found.last, found.final, found.time, found.short_nm, ids, types
        for first, last, place, time, short_nm, name, kind in zip(
            *(c.tolist() for c in columns), strict=True
        ):
            if (final := self.finals[place]).is_ours:
                while last > first and points.time[last] >= time:
                    last -= 1
                times, x, y = (np.empty(last + 2 - first, z.dtype) for z in (points.time, points.x, points.y))
                seen = slice(first, last + 1)
                times[:-1], x[:-1], y[:-1] = points.time[seen], points.x[seen], points.y[seen]
                times[-1], x[-1], y[-1] = time, final.x, final.y
                path = times, x, y, short_nm, final.flown_nm(x, y)
                yield Landing(self.names[name], self.names[kind], final.threshold, *path)

    def _last_approaches(self, points: Points, on_final: Integers, track: Integers, away: Floats) -> Integers:
        """The points on final after which the aircraft neither approaches again nor flies off."""
        clock = np.cumsum(np.minimum(np.abs(np.diff(points.time, prepend=0.0)), 2 * LONGEST_GAP_S))
        clock += 2 * LONGEST_GAP_S * track  # so that no search in time runs into the next track
        ends = on_final[np.diff(clock[on_final], append=np.inf) > LONGEST_GAP_S]
        outside = np.cumsum(away > self._airfield_nm)
        horizon = np.searchsorted(clock, clock[ends] + LONGEST_GAP_S, side="right") - 1
        return np.compress(outside[horizon] - outside[ends] <= _STRAY_POINTS, ends)

    def _note_unaligned(self, points: Points, firsts: Integers, away: Floats, approached: Integers) -> None:
        lasts = np.append(firsts[1:], len(points))[: len(firsts)] - 1
        came = (away[firsts] > self.ring_nm) & (away[lasts] < self._airfield_nm)
        came &= ~(points.feet[lasts] > (self.elevation_ft or 0.0) + HIGHEST_ABOVE_GLIDE_FT)
        came[approached] = False
        callsigns = _latest(points.callsign, lasts[came], firsts[came])
        ids = np.where(callsigns == UNNAMED, points.aircraft[lasts[came]], callsigns)
        self.unaligned += [self.names[name] for name in ids]


def _latest(names: Integers, lasts: Integers, firsts: Integers) -> Integers:
    """The name last given on each stretch of points, if any was."""
    named = np.maximum.accumulate(np.where(names != UNNAMED, np.arange(len(names)), -1))[lasts]
    return np.where(named >= firsts, names[named], UNNAMED)
