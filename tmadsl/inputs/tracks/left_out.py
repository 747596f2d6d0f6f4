"""The flights that were seen heading for the airport, but not seen to land there, and why."""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

import numpy as np

from tmadsl.inputs.airports.bearings import degrees_apart
from tmadsl.inputs.airports.lookup import NEWER_DATA
from tmadsl.inputs.tracks.points import Points
from tmadsl.inputs.tracks.touchdowns import HIGHEST_ABOVE_GLIDE_FT

_OVERFLYING_FT, _OVERFLYING_FT_PER_NM = 15_000.0, 300.0  # higher than an arrival, also one that holds
_CLIMB_FT, _LAST_S = 500.0, 120.0
_AT_AIRPORT_NM = 5.0
_TOWARDS_DEG = 30.0
_SAME_FLIGHT_S = 2700.0
_LATE_FEED_S = 600.0


class Reason(Enum):
    """In words, and with a hint. Of several reasons for one flight, the first counts."""

    OTHER_RUNWAY = "landing on another runway", ""
    INSIDE_RING = "first seen inside the ring of {ring:g} NM", "a smaller --ring takes in more"
    JUMPING = "with positions that jump to and fro", "if the tracks join several feeds, try each alone"
    OTHER_AIRPORT = "ending at another airport", ""
    HIGH_OR_FAST = (
        "lined up with a runway but too high or too fast to land",
        "if they did land, check the altitude's unit: --column altitude=HEADER is feet, altitude_m metres",
    )
    UNALIGNED = (
        "ending at the airport but not lined up with a runway",
        f"helicopters do that; or the last miles were not recorded, or the runway is new ({NEWER_DATA})",
    )
    FLEW_OFF = "flying off after an approach", ""
    STILL_FLYING = "still inbound when the tracks end", ""
    LOST = "lost from view while inbound, before a final", "some may have been bound for another airport"


class LeftOut(NamedTuple):
    id: str
    time: float  # when it was last seen, or landed
    reason: Reason


class Airfield(NamedTuple):
    x: float
    y: float
    elevation_ft: float


@dataclass(frozen=True)
class Surroundings:
    """On the plane around the airport."""

    airfield_nm: float
    elevation_ft: float
    ring_nm: float
    others: Sequence[Airfield]
    end: float  # of the tracks

    def reason(self, track: Points) -> Reason | None:
        """For a track that came nearer and ends on no final. None if it only passes by."""
        last = track[int(np.searchsorted(track.time[:-2], track.time[-1] - _LAST_S)) :]
        x, y, feet = float(last.x[-1]), float(last.y[-1]), last.feet[~np.isnan(last.feet)]
        away = math.hypot(x, y)
        # Wrong altitudes are mostly too high. Comparisons with an unknown one fail.
        before, now = (half.min() for half in np.array_split(feet, 2)) if len(feet) > 1 else [math.nan] * 2
        for other in self.others:
            is_there = math.hypot(x - other.x, y - other.y) < min(away, _AT_AIRPORT_NM)
            if is_there and not now > other.elevation_ft + HIGHEST_ABOVE_GLIDE_FT:
                return Reason.OTHER_AIRPORT
        if away < self.airfield_nm and not now > self.elevation_ft + HIGHEST_ABOVE_GLIDE_FT:
            return Reason.UNALIGNED
        if self.is_overflying(now, away) or now > before + _CLIMB_FT:
            return None
        course, inbound = np.degrees(np.arctan2([x - last.x[0], -x], [y - last.y[0], -y]))
        if away > self.ring_nm and not (now < before and degrees_apart(course, inbound) < _TOWARDS_DEG):
            return None
        return Reason.STILL_FLYING if last.time[-1] > self.end - _LAST_S else Reason.LOST

    def is_overflying(self, feet: float, away_nm: float) -> bool:
        return bool(feet > self.elevation_ft + _OVERFLYING_FT + _OVERFLYING_FT_PER_NM * away_nm)


def never_landing(left_out: Iterable[LeftOut], landings: Iterable[tuple[str, float]]) -> list[LeftOut]:
    """Each flight once, and none that was seen to land after all. The landings are in order of time."""
    landed: dict[str, list[float]] = defaultdict(list)
    counted: dict[str, list[float]] = defaultdict(list)
    for name, time in landings:
        landed[name].append(time)
    kept, order = [], list(Reason)
    for each in sorted(left_out, key=lambda each: (order.index(each.reason), each.time)):
        times = landed[each.id]
        after = bisect_left(times, each.time - _LATE_FEED_S)
        lands = after < len(times) and times[after] < each.time + _SAME_FLIGHT_S
        if not lands and all(abs(each.time - time) > _SAME_FLIGHT_S for time in counted[each.id]):
            counted[each.id].append(each.time)
            kept.append(each)
    return sorted(kept, key=lambda each: each.time)
