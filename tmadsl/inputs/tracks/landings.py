"""The landings in tracks. Positions decide, as altitudes and ground flags are often wrong."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from tmadsl.inputs.airports.runways import Threshold
from tmadsl.inputs.tracks.cells import FEET_PER_METRE
from tmadsl.inputs.tracks.cleaning import LONGEST_GAP_S, cleaned, frozen, track_starts
from tmadsl.inputs.tracks.finals import LONGEST_FINAL_NM, NO_FINAL, Final, finals_flown
from tmadsl.inputs.tracks.left_out import LeftOut, Reason, Surroundings
from tmadsl.inputs.tracks.plane import Floats, Integers, Mask
from tmadsl.inputs.tracks.points import UNNAMED, Points
from tmadsl.inputs.tracks.strands import strands, tangles
from tmadsl.inputs.tracks.touchdowns import Touchdowns, touchdowns

_STRAY_POINTS = 2
_HOPELESS_SHARE = 0.5
_NEARER_NM = 2.0  # a flight that never came this much nearer was not heading for the airport
_NAMED_S = 1800.0  # before the end of a track, the commonest name counts
_STEEPEST_FT_PER_NM = 750.0  # 7 degrees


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
    aside_nm: float  # and how far beside the centre line
    final_nm: float  # flown straight along the centre line
    is_renamed: bool  # it had another callsign too
    is_untangled: bool


@dataclass
class Finder:
    finals: Sequence[Final]
    elevation_ft: float | None
    around: Surroundings
    names: list[str]
    is_metric: bool  # the altitudes were taken as metres
    landings: list[Landing] = field(default_factory=list)
    left_out: list[LeftOut] = field(default_factory=list)
    found_feet: bool = False  # under that header

    def __post_init__(self) -> None:
        self._first_strand = len(self.names)

    def add(self, points: Points) -> None:
        """Whole aircraft, in order of time."""
        points = cleaned(self._untangled(points[~frozen(points)]))
        starts, away = track_starts(points), np.hypot(points.x, points.y)
        track, firsts = np.cumsum(starts) - 1, np.flatnonzero(starts)
        clock = np.cumsum(np.minimum(np.abs(np.diff(points.time, prepend=0.0)), 2 * LONGEST_GAP_S))
        clock += 2 * LONGEST_GAP_S * track  # so that no search in time runs into the next track
        flown = finals_flown(points, starts, clock, self.finals)
        ends, stays = self._approaches(np.flatnonzero(flown != NO_FINAL), clock, away)
        found = touchdowns(points, ends, firsts[track[ends]], flown, self.finals, self.elevation_ft)
        if (
            self.is_metric
            and np.count_nonzero(found.descent_ft_per_nm[stays] > _STEEPEST_FT_PER_NM) > stays.sum() / 2
        ):
            points, self.found_feet = replace(points, feet=points.feet / FEET_PER_METRE), True
            found = touchdowns(points, ends, firsts[track[ends]], flown, self.finals, self.elevation_ft)
        # A flight starts with its track, or after the aircraft's last landing.
        bounds = np.unique(np.concatenate([firsts, ends[stays] + 1, [len(points)]]))
        since = bounds[np.searchsorted(bounds, ends, side="right") - 1]
        for index, (first, last) in enumerate(zip(since.tolist(), ends.tolist(), strict=True)):
            self._add_approach(points[first : last + 1], found, index, stays[index])
        lasts = bounds[1:] - 1
        came = np.maximum.reduceat(away, bounds[:-1]) > away[lasts] + _NEARER_NM
        for each in np.flatnonzero(came & ~np.isin(lasts, ends[stays])):
            flight = points[bounds[each] : bounds[each + 1]]
            if reason := self.around.reason(flight):
                self._leave_out(flight, reason)

    def _untangled(self, points: Points) -> Points:
        """Each strand of a tangle becomes an aircraft of its own, under the same name.

        A tangle without strands is left to the cleaning, unless most of it is wrong.
        """
        aircraft = points.aircraft.copy()
        for rows, wrong_share in tangles(points):
            tangle, aircraft[rows] = points[rows], UNNAMED
            parts = strands(tangle)
            for part in parts or [np.arange(len(tangle))] * bool(wrong_share < _HOPELESS_SHARE):
                aircraft[rows][part] = len(self.names)
                self.names.append(self.names[tangle.aircraft[0]])
            near = np.hypot(tangle.x, tangle.y) < self.around.airfield_nm + LONGEST_FINAL_NM
            if not parts and near.any() and not self.around.is_overflying(np.fmin.reduce(tangle.feet), 0):
                self._leave_out(tangle, Reason.JUMPING)
        if (aircraft == points.aircraft).all():
            return points
        order = np.argsort(aircraft, kind="stable")
        return replace(points, aircraft=aircraft)[order[aircraft[order] != UNNAMED]]

    def _approaches(self, on_final: Integers, clock: Floats, away: Floats) -> tuple[Integers, Mask]:
        """The points on final after which the aircraft does not approach again; and whether it stays."""
        ends = on_final[np.diff(clock[on_final], append=np.inf) > LONGEST_GAP_S]
        outside = np.cumsum(away > self.around.airfield_nm)
        horizon = np.searchsorted(clock, clock[ends] + LONGEST_GAP_S, side="right") - 1
        return ends, np.less_equal(outside[horizon] - outside[ends], _STRAY_POINTS)

    def _add_approach(self, flight: Points, found: Touchdowns, index: int, stays: bool) -> None:
        final, could_land = self.finals[found.final[index]], found.is_low_and_slow[index]
        if stays and could_land and final.is_ours:
            self.landings.append(self._landing(flight, found, index))
        elif stays and could_land:
            self._leave_out(flight, Reason.OTHER_AIRPORT)
        elif stays:
            self._leave_out(flight, Reason.HIGH_OR_FAST if final.is_ours else Reason.LOST)
        elif could_land and final.is_ours and np.hypot(flight.x, flight.y).max() > self.around.airfield_nm:
            self._leave_out(flight, Reason.FLEW_OFF)

    def _landing(self, flight: Points, found: Touchdowns, index: int) -> Landing:
        final, time = self.finals[found.final[index]], found.time[index]
        seen = max(int(flight.time.searchsorted(time)), 1)
        times, x, y = (np.empty(seen + 1, z.dtype) for z in (flight.time, flight.x, flight.y))
        times[:-1], x[:-1], y[:-1] = flight.time[:seen], flight.x[:seen], flight.y[:seen]
        times[-1], x[-1], y[-1] = time, final.x, final.y
        (name, is_renamed), kind = self._id(flight), self.names[_commonest(flight, flight.type)[0]]
        figures = float(found.short_nm[index]), float(found.aside_nm[index]), final.flown_nm(x, y)
        is_untangled = bool(flight.aircraft[0] >= self._first_strand)
        return Landing(name, kind, final.threshold, times, x, y, *figures, is_renamed, is_untangled)

    def _leave_out(self, flight: Points, reason: Reason) -> None:
        self.left_out.append(LeftOut(self._id(flight)[0], float(flight.time[-1]), reason))

    def _id(self, flight: Points) -> tuple[str, bool]:
        callsign, has_rivals = _commonest(flight, flight.callsign)
        return self.names[callsign or int(flight.aircraft[0])], has_rivals


def _commonest(flight: Points, names: Integers) -> tuple[int, bool]:
    """The name that it gave most often, up to the last time that it gave one; and whether it gave others."""
    if (names == names[0]).all():
        return int(names[0]), False
    times, names = flight.time[names != UNNAMED], names[names != UNNAMED]
    distinct, counts = np.unique(names[times > times[-1] - _NAMED_S], return_counts=True)
    return int(distinct[counts.argmax()]), len(distinct) > 1
