"""The spec and the flight list of a real airport on a grid."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import combinations, cycle
from pathlib import Path

from tmadsl import language
from tmadsl.inputs.airports.bearings import degrees_apart, moved
from tmadsl.inputs.airports.lookup import Airport
from tmadsl.inputs.airports.runways import Threshold
from tmadsl.inputs.coordinates import spelled_for_spec
from tmadsl.inputs.fleet.aircraft import LIGHT_OR_MEDIUM, icao_categories
from tmadsl.inputs.procedures.records import PublishedRunway
from tmadsl.inputs.tracks.arrivals import TrackedArrival, median_final_nm
from tmadsl.ir import LatLon, SpecError
from tmadsl.ir.limits import MAX_RUNWAYS
from tmadsl.ir.text import clock, printable
from tmadsl.projects.entries import corner_posts, stream_entries
from tmadsl.tracks.flight_list import csv_text, records

_OPPOSED_DEG = 150
_LEAST_WINDOW_MIN = 5
_ROOM_TO_JOIN_NM = 8.0  # between the ring and the final, for the streams to merge
_MOST_FLIGHTS_ON_ONE_TREE = 24
_SLOT_S = {"J": 180, "H": 135, "L": 135, LIGHT_OR_MEDIUM: 135}  # of the runway's time, by wake category
_MEDIUM_SLOT_S = 85
_MADE_UP = (
    (0, "A320"),
    (1, "B77W"),
    (3, "B738"),
    (6, "A321"),
    (9, "E190"),
    (12, "B789"),
    (14, "A20N"),
    (18, "B738"),
)

_TEMPLATE = """\
# Arrivals at {airport}. In this folder:
#
#   tmadsl check                       finds mistakes, or sums the spec up
#   tmadsl solve -o plan.json          the best routes, and a time for each flight
#   tmadsl solve --report plan.html    the same, with a page to look at
#   tmadsl explain                     why there is no plan, when there is none

include "std:icao"  # wake separations
include "std:jet"  # how long a descent takes
include "std:procedure"  # a straight final, room between turns and merges, and 3 NM between flights

airspace {{
spacing 3 NM

# From OurAirports; headings are true. Check them against the airport's charts.
{runways}

# {about_entries}
{entries}

# No terrain or restricted airspace is known here. Add it like this:
# obstacle Town circle {example} radius 3 NM
}}

{fleet}

options {{
window = {window} min  # a flight may enter this much before or after its planned time
{final}}}

{periods}
"""
_SAMPLE_FLEET = '# MADE UP: sample traffic. Put your own flights in that file.\nfleet from "flights.csv"'
RECORDED_FLEET = """\
# The recorded arrivals. Each is planned at the nearest entry, for the time when it crossed the ring.
fleet from "flights.csv" {
default wake = M  # for flights whose aircraft type is missing or unknown
}"""
_ONE_TREE = "# All flights share one tree. For a new tree every half hour:\n# periods every 30 min"
_MANY_TREES = (
    "# A new tree every half hour. One tree for all flights takes longer to find.\nperiods every 30 min"
)


def check_together(runways: Sequence[Threshold | PublishedRunway]) -> None:
    if len(runways) > MAX_RUNWAYS:
        raise SpecError.of(f"{len(runways)} runways are named, and the limit is {MAX_RUNWAYS}")
    for first, second in combinations(runways, 2):
        if degrees_apart(first.heading, second.heading) > _OPPOSED_DEG:
            message = f"runways {first.name} and {second.name} land against each other"
            raise SpecError.of(message, hint="start a project for each landing direction")


def with_sample_traffic(airport: Airport, runways: Sequence[Threshold], ring_nm: float) -> tuple[str, str]:
    entries = corner_posts(runways[0].position, runways[0].heading, ring_nm)
    flights: list[dict[str, str | float]] = [
        {"id": f"DEMO{number}", "entry": entry, "time": clock(8 * 3600 + 60 * minute), "type": aircraft}
        for number, (entry, (minute, aircraft)) in enumerate(zip(cycle(entries), _MADE_UP), 1)
    ]
    about = f"MADE UP: four corner posts, {ring_nm:g} NM out. Put the real entry fixes in their place."
    spec = _spec(airport, runways, entries, about, _SAMPLE_FLEET, _LEAST_WINDOW_MIN, _ONE_TREE)
    return spec, csv_text(flights)


def with_recorded_traffic(
    airport: Airport, runways: Sequence[Threshold], ring_nm: float, arrivals: Sequence[TrackedArrival]
) -> tuple[str, str]:
    entries = stream_entries(runways[0].position, [arrival.position for arrival in arrivals], ring_nm)
    about = f"Where the recorded traffic crosses the ring {ring_nm:g} NM from the threshold."
    periods = _ONE_TREE if len(arrivals) <= _MOST_FLIGHTS_ON_ONE_TREE else _MANY_TREES
    window, final = _window_minutes(arrivals), _final_line(median_final_nm(arrivals), ring_nm)
    spec = _spec(airport, runways, entries, about, RECORDED_FLEET, window, periods, final)
    return spec, csv_text(records(arrivals))


def _final_line(flown_nm: float, ring_nm: float) -> str:
    """A shorter final than was flown would pass for a saving."""
    longest = ring_nm - _ROOM_TO_JOIN_NM
    if flown_nm > longest:
        why = f"the finals that were flown have a median of {flown_nm:g} NM, for which the ring is too small"
        return f"final_approach = {longest:g} NM  # {why}\n"
    return f"final_approach = {flown_nm:g} NM  # the median of the finals that were flown\n"


def _window_minutes(arrivals: Sequence[TrackedArrival]) -> int:
    """Room for the longest wait in a queue at the runway, so that dense traffic has a plan too."""
    free: dict[Threshold, float] = defaultdict(float)
    longest = 0.0
    for arrival in arrivals:
        turn = max(free[arrival.landing.threshold], arrival.time)
        slot = _SLOT_S.get(icao_categories().get(arrival.landing.type, ""), _MEDIUM_SLOT_S)
        longest, free[arrival.landing.threshold] = max(longest, turn - arrival.time), turn + slot
    return _LEAST_WINDOW_MIN + math.floor(longest / 60)


def _spec(
    airport: Airport,
    runways: Sequence[Threshold],
    entries: Mapping[str, LatLon],
    about_entries: str,
    fleet: str,
    window: int,
    periods: str,
    final: str = "",
) -> str:
    """No text of the user's tracks goes into it."""
    text = _TEMPLATE.format(
        airport=printable(f"{airport.name} ({airport.code})"),
        runways="\n".join(map(_runway_line, runways)),
        about_entries=about_entries,
        entries="\n".join(
            f"entry {name} at {spelled_for_spec(position)}" for name, position in entries.items()
        ),
        example=spelled_for_spec(moved(runways[0].position, runways[0].heading + 90, 10)),
        fleet=fleet,
        window=window,
        final=final,
        periods=periods,
    )
    return language.format_text(text, Path("airport.tma"))


def _runway_line(runway: Threshold) -> str:
    heading = round(runway.heading, 1) or 360
    line = f"runway {runway.name} at {spelled_for_spec(runway.position)} heading {heading:g}"
    return line + (f"  # CHECK: {runway.doubt}" if runway.doubt else "")
