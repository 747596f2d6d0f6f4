"""The landings in cleaned tracks. Positions decide, as altitudes and ground flags are often wrong."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import median

import numpy as np

from tmadsl.tracks.cleaning import LONGEST_GAP_S, track_starts
from tmadsl.tracks.finals import NO_FINAL, Final, finals_flown
from tmadsl.tracks.plane import Floats, Integers
from tmadsl.tracks.points import UNNAMED, Points
from tmadsl.tracks.runways import Threshold

_LAST_POINTS = 8  # of an approach, which tell its speed and height
_GLIDE_FT_PER_NM = 320.0
_HIGHEST_ABOVE_GLIDE_FT = 2000.0  # barometric altitudes are off by up to half of this
_FASTEST_FINAL_KT = 270.0
_SLOWEST_LANDING_KT, _FASTEST_LANDING_KT = 60.0, 155.0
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
        landed = -1
        for end in ends.tolist():
            start = max(int(firsts[track[end]]), landed + 1)
            final = self.finals[_commonest(flown[max(start, end - 2) : end + 1])]
            if self._is_low_and_slow(points, slice(max(start, end - _LAST_POINTS), end + 1), final):
                landed = end
                if final.is_ours:
                    yield self._landing(points[start : end + 1], final)
        lasts = np.append(firsts[1:], len(points))[: len(firsts)] - 1
        came = (away[firsts] > self.ring_nm) & (away[lasts] < self._airfield_nm)
        came &= ~(points.feet[lasts] > (self.elevation_ft or 0.0) + _HIGHEST_ABOVE_GLIDE_FT)
        came[track[ends]] = False
        self.unaligned += [
            self._id(points[a : b + 1]) for a, b in zip(firsts[came], lasts[came], strict=True)
        ]

    def _last_approaches(self, points: Points, on_final: Integers, track: Integers, away: Floats) -> Integers:
        """The points on final after which the aircraft neither approaches again nor flies off."""
        clock = np.cumsum(np.minimum(np.abs(np.diff(points.time, prepend=0.0)), 2 * LONGEST_GAP_S))
        clock += 2 * LONGEST_GAP_S * track  # so that no search in time runs into the next track
        ends = on_final[np.diff(clock[on_final], append=np.inf) > LONGEST_GAP_S]
        outside = np.cumsum(away > self._airfield_nm)
        horizon = np.searchsorted(clock, clock[ends] + LONGEST_GAP_S, side="right") - 1
        return ends[outside[horizon] - outside[ends] <= _STRAY_POINTS]

    def _is_low_and_slow(self, points: Points, last: slice, final: Final) -> bool:
        x, y = points.x[last], points.y[last]
        if len(x) < 2 or _knots(points.time[last], x, y) > _FASTEST_FINAL_KT:
            return False
        heights = (points.feet[last] + _GLIDE_FT_PER_NM * final.past(x, y)).tolist()
        known = sorted(height for height in heights if not math.isnan(height))
        if not known or self.elevation_ft is None:
            return True
        return bool(known[len(known) // 4] < self.elevation_ft + _HIGHEST_ABOVE_GLIDE_FT)

    def _landing(self, path: Points, final: Final) -> Landing:
        """The last stretch is flown straight to the threshold, at the last speed seen."""
        last = path[-_LAST_POINTS:]
        past, knots = final.past(last.x, last.y), _knots(last.time, last.x, last.y)
        knots = min(max(knots, _SLOWEST_LANDING_KT), _FASTEST_LANDING_KT)
        time = (last.time - 3600 * past / knots)[
            -2:
        ].min()  # a position may be older than its row, never newer
        before = max(int(np.searchsorted(path.time, time)), 1)
        return Landing(
            self._id(path),
            self._last_name(path.type),
            final.threshold,
            np.append(path.time[:before], time),
            np.append(path.x[:before], np.float32(final.x)),
            np.append(path.y[:before], np.float32(final.y)),
            max(-float(past[-1]), 0.0),
        )

    def _id(self, path: Points) -> str:
        return self._last_name(path.callsign) or self.names[path.aircraft[-1]]

    def _last_name(self, places: Integers) -> str:
        named = places[places != UNNAMED]
        return self.names[_commonest(named[-_LAST_POINTS:])] if len(named) else ""


def _commonest(places: Integers) -> int:
    """The latest wins a tie."""
    return Counter(place for place in places[::-1].tolist() if place != NO_FINAL).most_common(1)[0][0]  # type: ignore[no-any-return]


def _knots(time: Floats, x: Floats, y: Floats) -> float:
    """The median over the last minute or so, which a late report does not sway."""
    first = min(int(np.searchsorted(time, time[-1] - 60)), len(time) - 2)
    steps = pairwise(zip(time[first:].tolist(), x[first:].tolist(), y[first:].tolist(), strict=True))
    return 3600 * median(math.dist(a[1:], b[1:]) / (b[0] - a[0]) for a, b in steps)
