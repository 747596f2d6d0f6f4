"""Finds each planned flight in the tracks."""

import datetime
import math
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from tmadsl.airspace.earth import positions
from tmadsl.airspace.plane import course
from tmadsl.inputs.airports.bearings import bearing_and_nm, degrees_apart
from tmadsl.inputs.airports.lookup import Airport, airports_near, find_airport
from tmadsl.inputs.airports.runways import Threshold
from tmadsl.inputs.tracks.arrivals import TrackedArrival, TrackedTraffic
from tmadsl.inputs.tracks.landings import Landing
from tmadsl.ir import Airspace, LatLon, Node, PeriodPlan, Plan, Runway, ScheduledFlight, SpecError
from tmadsl.ir.units import DAY_S
from tmadsl.report.cells import safe_cell

MATCHING_S = 3600  # the most by which a flight's planned and real landings may differ
_SAME_AIRPORT_NM = 3.0
_RUNWAY_NM = 1.6  # the length of one that the data lack


@dataclass(frozen=True)
class Pair:
    period: int
    planned: ScheduledFlight
    flown: TrackedArrival


@dataclass(frozen=True)
class Matching:
    pairs: list[Pair]
    not_found: list[str]  # planned flights
    not_planned: int  # other landings at the airport meanwhile


def threshold_of(airspace: Airspace, runway: Runway) -> Threshold:
    if airspace.frame is None:
        raise SpecError.of(
            "this airspace is a plain grid, so tracks have no place in it",
            runway.location,
            hint="give the runway and the entries coordinates",
        )
    into = (course(leg.edge) for leg in airspace.legs if leg.edge[1] == runway.node)
    on_map = next(into, 0.0) if runway.heading is None else runway.heading
    heading = (airspace.frame.bearing + on_map + runway.turned_deg) % 360
    return Threshold(runway.name, runway.position or airspace.frame.origin, heading, _RUNWAY_NM)


def airport_of(airspace: Airspace, runway_data: Path | None = None) -> Airport:
    """The real one, whose other runways must be told from the spec's; else just the spec's runways."""
    own = tuple(threshold_of(airspace, runway) for runway in airspace.runways)

    def distance(airport: Airport) -> float:
        return min(bearing_and_nm(own[0].position, each.position)[1] for each in airport.thresholds)

    nearest = min(airports_near(own[0].position), key=distance, default=None)
    if nearest is None or distance(nearest) > _SAME_AIRPORT_NM:
        return Airport(f"runway {own[0].name}", "", own[0].position, None, own)
    if runway_data:
        nearest = find_airport(nearest.code, runway_data)
    unknown = (ours for ours in own if not any(is_same(ours, known) for known in nearest.thresholds))
    return replace(nearest, thresholds=(*nearest.thresholds, *unknown))


def is_same(first: Threshold, second: Threshold) -> bool:
    """A displaced threshold and its runway's end are; two parallels are not."""
    bearing, nm = bearing_and_nm(first.position, second.position)
    aside = abs(nm * math.sin(math.radians(bearing - first.heading)))
    return nm < 1 and aside < 0.08 and bool(degrees_apart(first.heading, second.heading) < 30)


def rings(airspace: Airspace) -> dict[str, float]:
    """A flight's real path counts from its entry's distance, as the entry was written."""
    origin = threshold_of(airspace, airspace.runway).position
    return {
        e.name: bearing_and_nm(origin, e.position or place(airspace, e.node))[1] for e in airspace.entries
    }


def place(airspace: Airspace, node: Node) -> LatLon:
    return positions(airspace, [node])[0]


def match(airspace: Airspace, plan: Plan, traffic: TrackedTraffic) -> Matching:
    """By callsign, then by time. A flight of several scenarios counts once."""
    by_id: dict[str, list[Landing]] = defaultdict(list)
    for landing in traffic.landings:
        by_id[_callsign(safe_cell(landing.id))].append(landing)
    ring, pairs, not_found, seen = rings(airspace), [], [], set()
    for index, period in enumerate(plan.periods):
        for flight in period.flights:
            midnight = _midnight(plan, period)
            if (key := (flight.id, midnight, flight.planned)) in seen:
                continue
            seen.add(key)
            landings = by_id[_callsign(flight.id)]
            near = _near(flight, midnight, landings)
            arrival = next(filter(None, (traffic.arrival(each, ring[flight.entry]) for each in near)), None)
            if arrival:
                landings[:] = [each for each in landings if each is not arrival.landing]
                pairs.append(Pair(index, flight, arrival))
            else:
                not_found.append(flight.id)
    times = [pair.flown.landing_time for pair in pairs] or [0.0]
    first, last = min(times), max(times)
    meanwhile = sum(first <= landing.time[-1] <= last for landing in traffic.landings)
    return Matching(pairs, not_found, int(meanwhile) - len(pairs))


def _callsign(flight_id: str) -> str:
    return re.sub(r"(/\d+)+$|\s", "", flight_id).upper()


def _midnight(plan: Plan, period: PeriodPlan) -> float | None:
    """Unknown for a fleet without dates. Scenarios by date each count from their own."""
    try:
        date = datetime.date.fromisoformat(period.scenario) if period.scenario else plan.date
    except ValueError:
        date = plan.date
    return datetime.datetime.combine(date, datetime.time(), datetime.UTC).timestamp() if date else None


def _near(flight: ScheduledFlight, midnight: float | None, landings: list[Landing]) -> Iterator[Landing]:
    def apart(landing: Landing) -> float:
        seconds = float(landing.time[-1]) - flight.times[-1]
        return abs((seconds + DAY_S / 2) % DAY_S - DAY_S / 2 if midnight is None else seconds - midnight)

    return iter(sorted((each for each in landings if apart(each) <= MATCHING_S), key=apart))
