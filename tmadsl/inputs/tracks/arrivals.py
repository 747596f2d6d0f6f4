"""From track files to an airport's arrivals, each from its last inward crossing of a ring."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import median

import numpy as np

from tmadsl.inputs.airports.lookup import Airport, airports_near, doubts
from tmadsl.inputs.airports.runways import Threshold
from tmadsl.inputs.tracks.cleaning import cleaned
from tmadsl.inputs.tracks.finals import Final
from tmadsl.inputs.tracks.landings import Finder, Landing
from tmadsl.inputs.tracks.plane import Floats, Plane
from tmadsl.inputs.tracks.points import Recording
from tmadsl.ir import Diagnostic, LatLon, SpecError
from tmadsl.ir.text import counted

_BEYOND_RING_NM = 60.0  # points are kept this far out, so that a gap may span the ring
_SHORTEST_RIVAL_NM = 0.4  # a neighbour's shorter strip takes no traffic that could be mistaken for ours
_CUT_SHORT_NM = 1.5
_NOTED_GAP_S = 120.0
_SAME_LANDING_S = 45.0
_READING_SHARE = 0.7  # of the whole work

Progress = Callable[[float], None]


@dataclass(frozen=True)
class Arrival:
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


def median_final_nm(arrivals: Sequence[Arrival]) -> float:
    return round(median(each.final_nm for each in arrivals), 1)


@dataclass(frozen=True)
class Traffic:
    airport: Airport
    plane: Plane
    rows: int
    landings: Sequence[Landing]  # in order of time
    notes: Sequence[Diagnostic]

    def arrival(self, landing: Landing, ring_nm: float) -> Arrival | None:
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
        return Arrival(landing, when, self.plane.position(*crossing), flown, float(seconds.max()), last + 1)

    def arrivals(
        self, ring_nm: float, runways: Sequence[Threshold]
    ) -> tuple[list[Arrival], list[Diagnostic]]:
        """On these runways, or on all if none is named; with notes on what is left out or estimated."""
        landings = [each for each in self.landings if not runways or each.threshold in runways]
        tried = [(each, self.arrival(each, ring_nm)) for each in landings]
        found = sorted((arrival for _, arrival in tried if arrival), key=lambda a: (a.time, a.landing.id))
        notes = [
            *self.notes,
            *doubts(dict.fromkeys(each.threshold for each in landings)),
            *_note(
                [landing.id for landing, arrival in tried if not arrival],
                f"left out, first seen inside the ring of {ring_nm:g} NM",
                "a smaller --ring takes in more",
            ),
            *estimates(found),
        ]
        return found, notes


def read_traffic(files: Sequence[Path], airport: Airport, ring_nm: float, progress: Progress) -> Traffic:
    plane = Plane(airport.position)
    recording = Recording(plane, ring_nm + _BEYOND_RING_NM)
    recording.read(files, lambda done: progress(_READING_SHARE * done))
    if recording.rows == recording.unusable:
        raise SpecError.of("the tracks have no row with a time, a position and an aircraft")
    if not recording.kept:
        raise SpecError.of(
            f"none of the {counted(recording.rows, 'row')} of the tracks is a position near {airport.code}",
            hint="check the airport, and that latitude and longitude are in degrees and not swapped",
        )
    finder = Finder(_finals(airport, plane), airport.elevation_ft, list(recording.names), ring_nm)
    landings: list[Landing] = []
    done = 0
    for points in recording.batches():
        landings += finder.landings(cleaned(points))
        done += len(points)
        progress(_READING_SHARE + (1 - _READING_SHARE) * done / recording.kept)
    notes = _note(
        finder.unaligned,
        "left out, ending at the airport but not lined up with a runway",
        "helicopters do that; or the last miles were not recorded, or the runway is newer than the data",
    )
    if recording.unusable:
        message = f"{counted(recording.unusable, 'row')} left out, with no time, position or aircraft"
        notes.insert(0, Diagnostic(message, severity="note"))
    return Traffic(airport, plane, recording.rows, _each_once(landings), notes)


def _each_once(landings: Sequence[Landing]) -> list[Landing]:
    """In order of time. Where two sources hold one flight, the fuller track counts."""
    kept: list[Landing] = []
    for landing in sorted(landings, key=lambda each: (each.id, float(each.time[-1]))):
        if kept and kept[-1].id == landing.id and landing.time[-1] - kept[-1].time[-1] < _SAME_LANDING_S:
            kept[-1] = max(kept[-1], landing, key=lambda each: len(each.time))
        else:
            kept.append(landing)
    return sorted(kept, key=lambda each: float(each.time[-1]))


def estimates(arrivals: Sequence[Arrival]) -> list[Diagnostic]:
    short = [each.landing.id for each in arrivals if each.landing.short_nm > _CUT_SHORT_NM]
    gaps = [each.landing.id for each in arrivals if each.longest_gap_s > _NOTED_GAP_S]
    return [
        *_note(short, f"last seen over {_CUT_SHORT_NM} NM out on final, so the landing time is an estimate"),
        *_note(
            gaps, f"unseen for over {_NOTED_GAP_S / 60:g} min, and taken to have flown straight meanwhile"
        ),
    ]


def some(ids: Sequence[str], most: int = 4) -> str:
    return ", ".join(ids[:most]) + (", ..." if ids[most:] else "")


def _note(ids: Sequence[str], what: str, hint: str = "") -> list[Diagnostic]:
    message = f"{counted(len(ids), 'flight')} {what}: {some(ids)}"
    return [Diagnostic(message, hint=hint, severity="note")] if ids else []


def _finals(airport: Airport, plane: Plane) -> list[Final]:
    neighbours = (other for other in airports_near(airport.position) if other.code != airport.code)
    theirs = (each for other in neighbours for each in other.thresholds)
    return [
        *(Final.on(plane, each, True) for each in airport.thresholds),
        *(
            Final.on(plane, each, False)
            for each in theirs
            if not each.doubt and each.length_nm > _SHORTEST_RIVAL_NM
        ),
    ]


def _share_to_ring(x: Floats, y: Floats, ring_nm: float) -> float:
    """How far along the first step, which starts outside the ring and ends inside, the ring lies."""
    x0, y0, dx, dy = float(x[0]), float(y[0]), float(x[1] - x[0]), float(y[1] - y[0])
    square, inward, excess = dx * dx + dy * dy, -(x0 * dx + y0 * dy), x0 * x0 + y0 * y0 - ring_nm**2
    return (inward - math.sqrt(max(inward**2 - square * excess, 0.0))) / square
