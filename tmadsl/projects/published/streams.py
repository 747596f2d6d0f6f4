"""The STARs from about the ring inwards, and their entries."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from tmadsl.inputs.procedures.records import Procedure, PublishedWaypoint
from tmadsl.projects.published.chart import Point, ProcedureChart, direction
from tmadsl.projects.published.point_merge import sequencing_leg

ABOUT = 0.25  # of the ring's radius: a fix this near the ring is an entry


@dataclass
class Stream:
    star: Procedure
    points: list[Point]
    limits: dict[Point, PublishedWaypoint] = field(default_factory=dict)

    @property
    def end(self) -> Point:
        return self.points[-1]

    @property
    def last_course(self) -> complex:
        """As it leaves its last fix. With one fix and no heading, it is taken to be inbound."""
        if self.star.vector is not None:
            return direction(self.star.vector)
        return self.points[-1].at - self.points[-2].at if self.points[1:] else -self.points[-1].at


def stream_of(star: Procedure, chart: ProcedureChart, ring_nm: float) -> Stream:
    """It starts at the fix nearest to where it first crosses the ring, or on the ring if none is near."""
    places = [chart.place(waypoint.position) for waypoint in star.waypoints]
    inside = next((index for index, at in enumerate(places) if abs(at) <= ring_nm), len(places))
    first = min(
        range(len(places))[max(inside - 1, 0) : inside + 1], key=lambda i: abs(abs(places[i]) - ring_nm)
    )
    made = []
    if (arc := sequencing_leg(places)) and arc.start < inside:
        first = min(first, arc.start)
    elif inside and not is_about(places[first], ring_nm):
        first, onward = inside, places[inside] if places[inside:] else 0j
        name = f"{star.waypoints[inside - 1].name}_{ring_nm:.0f}"
        made = [chart.made_up(name, _crossing(places[inside - 1], onward, ring_nm))]
    kept = star.waypoints[first:]
    points = [chart.published(waypoint.name, waypoint.position) for waypoint in kept]
    return Stream(star, list(dict.fromkeys([*made, *points])), dict(zip(points, kept, strict=True)))


def is_about(at: complex, ring_nm: float) -> bool:
    return abs(abs(at) - ring_nm) <= ABOUT * ring_nm


def links(streams: Sequence[Stream]) -> list[Stream]:
    """Those that lead from the end of one STAR to the end of another, as between holding stacks."""
    ends = {stream.end for stream in streams}
    own = {stream.end for stream in streams if stream.points[0] not in ends}
    return [each for each in streams if each.points[1:] and {each.points[0], each.end} <= own]


def settle_entries(streams: Sequence[Stream], ring_nm: float) -> list[Point]:
    """No leg may lead into an entry.

    A stream that passes another's start begins there too, if that is about on the ring. Farther in, it is
    the other that has no entry of its own.
    """
    while True:
        starts = {stream.points[0] for stream in streams if is_about(stream.points[0].at, ring_nm)}
        passing = [stream for stream in streams if starts.intersection(stream.points[1:])]
        if not passing:
            passed = {point for stream in streams for point in stream.points[1:]}
            return list(dict.fromkeys(each.points[0] for each in streams if each.points[0] not in passed))
        points = passing[0].points
        del points[: next(index for index, point in enumerate(points) if index and point in starts)]


def altitude_at(entry: Point, streams: Sequence[Stream]) -> float | None:
    """The lowest that is published there: a window's floor, or else its ceiling."""
    limits = [stream.limits[entry] for stream in streams if entry in stream.limits]
    return min(filter(None, (each.floor_ft or each.ceiling_ft for each in limits)), default=None)


def _crossing(outer: complex, inner: complex, ring_nm: float) -> complex:
    way = (inner - outer) / abs(inner - outer)
    centre = -outer / way
    return outer + way * (centre.real - math.sqrt(max(ring_nm**2 - centre.imag**2, 0.0)))
