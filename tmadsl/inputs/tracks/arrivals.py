"""From track files to an airport's arrivals, each from its last inward crossing of a ring."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import median

import numpy as np

from tmadsl.inputs.airports import data
from tmadsl.inputs.airports.lookup import Airport, airports_near
from tmadsl.inputs.airports.nearby import records_near
from tmadsl.inputs.airports.runways import Threshold
from tmadsl.inputs.tracks import notes
from tmadsl.inputs.tracks.columns import request_for
from tmadsl.inputs.tracks.finals import Final
from tmadsl.inputs.tracks.landings import Finder, Landing
from tmadsl.inputs.tracks.left_out import Airfield, LeftOut, Reason, Surroundings, never_landing
from tmadsl.inputs.tracks.plane import Floats, Plane
from tmadsl.inputs.tracks.points import Recording
from tmadsl.ir import Diagnostic, LatLon, SpecError
from tmadsl.ir.text import counted

_BEYOND_RING_NM = 60.0  # points are kept this far out, so that a gap may span the ring
_AIRFIELD_MARGIN_NM = 1.5  # beyond the farthest threshold
_SHORTEST_RIVAL_NM = 0.4  # a neighbour's shorter strip takes no traffic that could be mistaken for ours
_SAME_LANDING_S, _SAME_PATH_S, _SAME_PATH_NM = 45.0, 600.0, 1.0
_FULLER = 1.2  # times as long
_READING_SHARE = 0.7  # of the whole work

Progress = Callable[[float], None]


@dataclass(frozen=True)
class TrackedArrival:
    landing: Landing
    time: float  # at the ring, in Unix seconds
    position: LatLon  # likewise
    flown_nm: float
    longest_gap_s: float
    first_inside: int  # among the landing's points

    @property
    def landing_time(self) -> float:
        return float(self.landing.time[-1])

    @property
    def final_nm(self) -> float:
        """As far as it lies within the ring."""
        return min(self.landing.final_nm, self.flown_nm)


def median_final_nm(arrivals: Sequence[TrackedArrival]) -> float:
    return round(median(each.final_nm for each in arrivals), 1)


@dataclass(frozen=True)
class TrackedTraffic:
    airport: Airport
    plane: Plane
    rows: int
    landings: Sequence[Landing]  # in order of time
    left_out: Sequence[LeftOut]
    notes: Sequence[Diagnostic]  # on the files

    def arrival(self, landing: Landing, ring_nm: float) -> TrackedArrival | None:
        """None if the flight was first seen inside the ring."""
        x, y = landing.x - landing.x[-1], landing.y - landing.y[-1]
        outside = np.flatnonzero(np.hypot(x, y) >= ring_nm)
        if not len(outside):
            return None
        last = int(outside[-1])
        x, y, time = x[last:], y[last:], landing.time[last:]
        steps, seconds = np.hypot(x[1:] - x[:-1], y[1:] - y[:-1]), time[1:] - time[:-1]
        share = _share_to_ring(x, y, ring_nm)
        crossing = (float(z[last] + share * (z[last + 1] - z[last])) for z in (landing.x, landing.y))
        flown = float(steps.sum() - share * steps[0])
        when = float(time[0] + share * seconds[0])
        return TrackedArrival(
            landing, when, self.plane.position(*crossing), flown, float(seconds.max()), last + 1
        )

    def arrivals(self, ring_nm: float, runways: Sequence[Threshold]) -> list[TrackedArrival]:
        """On these runways, or on all if none is named."""
        tried = (
            self.arrival(each, ring_nm) for each in self.landings if not runways or each.threshold in runways
        )
        return sorted(filter(None, tried), key=lambda each: (each.time, each.landing.id))

    def all_left_out(self, arrivals: Sequence[TrackedArrival], runways: Sequence[Threshold]) -> list[LeftOut]:
        """Every flight that was heading here, but for those arrivals on those runways."""
        listed, left_out = {id(each.landing) for each in arrivals}, list(self.left_out)
        for landing in self.landings:
            if id(landing) not in listed:
                reason = (
                    Reason.INSIDE_RING if not runways or landing.threshold in runways else Reason.OTHER_RUNWAY
                )
                left_out.append(LeftOut(landing.id, float(landing.time[-1]), reason))
        return sorted(left_out, key=lambda each: each.time)


def estimates(arrivals: Sequence[TrackedArrival]) -> list[Diagnostic]:
    return notes.on_landings([each.landing for each in arrivals], [each.longest_gap_s for each in arrivals])


def read_traffic(
    files: Sequence[Path],
    airport: Airport,
    ring_nm: float,
    progress: Progress,
    columns: Mapping[str, str] | None = None,
) -> TrackedTraffic:
    """`columns` has the files' own headers for some of ours."""
    plane = Plane(airport.position)
    recording = Recording(plane, ring_nm + _BEYOND_RING_NM)
    recording.read(files, request_for(columns or {}), lambda done: progress(_READING_SHARE * done))
    if recording.rows == recording.unusable:
        raise SpecError.of("the tracks have no row with a time, a position and an aircraft")
    if not recording.kept:
        raise SpecError.of(
            f"none of the {counted(recording.rows, 'row')} of the tracks is a position near {airport.code}",
            hint="check the airport, and that latitude and longitude are in degrees and not swapped",
        )
    finder, done = _finder(airport, recording, ring_nm), 0
    for points in recording.batches():
        finder.add(points)
        done += len(points)
        progress(_READING_SHARE + (1 - _READING_SHARE) * done / recording.kept)
    said = []
    if recording.unusable:
        said.append(f"{counted(recording.unusable, 'row')} left out, with no time, position or aircraft")
    if finder.found_feet:
        said.append(
            f'the altitudes under "{recording.metric}" are taken as feet: as metres, the finals are too steep'
        )
    landings = _each_once(finder.landings)
    left_out = never_landing(finder.left_out, ((each.id, float(each.time[-1])) for each in landings))
    return TrackedTraffic(
        airport,
        plane,
        recording.rows,
        landings,
        left_out,
        [Diagnostic(each, severity="note") for each in said],
    )


def _finder(airport: Airport, recording: Recording, ring_nm: float) -> Finder:
    plane = recording.plane
    finals = [Final.on(plane, each, True) for each in airport.thresholds]
    airfield_nm = _AIRFIELD_MARGIN_NM + max(math.hypot(final.x, final.y) for final in finals)
    neighbours = (other for other in airports_near(airport.position) if other.code != airport.code)
    finals += [
        Final.on(plane, each, False)
        for other in neighbours
        for each in other.thresholds
        if not each.is_estimated and each.length_nm > _SHORTEST_RIVAL_NM
    ]
    others = [
        Airfield(*plane.point(data.position(record)), data.number(record["elevation_ft"]) or 0.0)
        for record in records_near(airport.position, ring_nm)
        if record["code"] != airport.code and record["type"] in data.SIZES[:2]
    ]
    around = Surroundings(airfield_nm, airport.elevation_ft or 0.0, ring_nm, others, recording.end)
    return Finder(finals, airport.elevation_ft, around, list(recording.names), bool(recording.metric))


def _each_once(landings: Sequence[Landing]) -> list[Landing]:
    """In order of time. Where two sources hold one flight, the earlier counts, or a much fuller one."""
    kept: list[Landing] = []
    for landing in sorted(landings, key=lambda each: (each.id, float(each.time[-1]))):
        if not (kept and _is_same_flight(kept[-1], landing)):
            kept.append(landing)
        elif _seen_s(landing) > _FULLER * _seen_s(kept[-1]):
            kept[-1] = landing
    return sorted(kept, key=lambda each: float(each.time[-1]))


def _is_same_flight(first: Landing, second: Landing) -> bool:
    """One source's clock may be late, but both then show the same path."""
    late = second.time[-1] - first.time[-1]
    if first.id != second.id or late > _SAME_PATH_S:
        return False
    if late < _SAME_LANDING_S:
        return True
    shared = first.time >= second.time[0] - late
    x, y = (np.interp(first.time[shared] + late, second.time, z) for z in (second.x, second.y))
    return bool(np.median(np.hypot(x - first.x[shared], y - first.y[shared])) < _SAME_PATH_NM)


def _seen_s(landing: Landing) -> float:
    return float(np.minimum(np.diff(landing.time), 60).sum())


def _share_to_ring(x: Floats, y: Floats, ring_nm: float) -> float:
    """How far along the first step, which starts outside the ring and ends inside, the ring lies."""
    x0, y0, dx, dy = float(x[0]), float(y[0]), float(x[1] - x[0]), float(y[1] - y[0])
    square, inward, excess = dx * dx + dy * dy, -(x0 * dx + y0 * dy), x0 * x0 + y0 * y0 - ring_nm**2
    return (inward - math.sqrt(max(inward**2 - square * excess, 0.0))) / square
