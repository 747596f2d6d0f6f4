"""A scenario for the BlueSky simulator, with a required time of arrival (RTA) at every node.

The waypoints have no speeds, as a speed overrides the RTA.
Plans have no altitudes, so a steady slope is assumed.
"""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import chain, count
from pathlib import Path
from urllib.parse import quote

from pyproj import Geod

from tmadsl.files.atomic import write_text
from tmadsl.geometry.earth import METRES_PER_NM, positions
from tmadsl.ir import LatLon, Node, Plan, ScheduledFlight, Spec, Wind
from tmadsl.report.exports.schedule_csv import timestamp
from tmadsl.report.tree import distances_to_go

FEET_PER_NM, CEILING_FT = 300, 35_000
TYPE_BY_WAKE = {"J": "A388", "H": "B772", "L": "C550"}
DEFAULT_TYPE = "A320"


def write(spec: Spec, plan: Plan, path: Path) -> None:
    flights = sorted((f for period in plan.periods for f in period.flights), key=lambda f: f.times[0])
    nodes = sorted({spec.airspace.runway.node, *(node for flight in flights for node in flight.route)})
    winds = {period.options.wind for period in plan.periods if period.options and period.flights}
    scenario = _Scenario(
        spec,
        start=flights[0].times[0] if flights else 0,
        places=dict(zip(nodes, positions(spec.airspace, nodes), strict=True)),
        wind=next(iter(winds)) if len(winds) == 1 else None,
    )
    lines = [f"# Arrivals planned by tmadsl. Simulation time 0 is {timestamp(scenario.start, plan.date)}."]
    if len(winds) > 1:
        lines.append("# The periods' winds differ, so the planned ground speeds are flown in still air.")
    lines += scenario.set_up()
    types = {flight.id: flight.type for flight in spec.flights}
    for flight, callsign in zip(flights, _callsigns(flights, set(map(_waypoint, nodes))), strict=True):
        lines += ["", f"# {quote(flight.id)} from {quote(flight.entry)}"]
        lines += scenario.flight(flight, callsign, _aircraft_type(types.get(flight.id), flight.wake))
    write_text(path, "\n".join(lines) + "\n")


@dataclass(frozen=True)
class _Scenario:
    spec: Spec
    start: int
    places: Mapping[Node, LatLon]
    wind: Wind | None

    def set_up(self) -> list[str]:
        runway = self._place(self.spec.airspace.runway.node)
        commands = [f"PAN {runway}", *(f"DEFWPT {_waypoint(n)},{self._place(n)},FIX" for n in self.places)]
        if self.wind:
            commands.append(f"WIND {runway},{self.wind.from_deg:g},{self.wind.speed_kt:g}")
        return [f"{self._time(self.start)}>{command}" for command in commands]

    def flight(self, flight: ScheduledFlight, callsign: str, aircraft_type: str) -> list[str]:
        to_go = distances_to_go(flight.route, self.spec.airspace.spacing_nm)
        feet = [min(round(FEET_PER_NM * distance), CEILING_FT) for distance in to_go]
        heading, true_airspeed = self._first_leg(flight)
        state = f"{heading:.1f},{feet[0]},{_calibrated(true_airspeed, feet[0]):.0f}"
        legs = list(zip(map(_waypoint, flight.route), feet, flight.times, strict=True))[1:]
        commands = [
            f"CRE {callsign},{aircraft_type},{self._place(flight.route[0])},{state}",
            *(f"ADDWPT {callsign},{name},{altitude}" for name, altitude, _ in legs),
            *(f"RTA {callsign},{name},{self._time(time)}" for name, _, time in legs),
            f"AT {callsign},{_waypoint(flight.route[-1])},DO,DEL {callsign}",
            f"LNAV {callsign},ON",
            f"VNAV {callsign},ON",
        ]
        return [f"{self._time(flight.times[0])}>{command}" for command in commands]

    def _first_leg(self, flight: ScheduledFlight) -> tuple[float, float]:
        """The heading and true airspeed that make good the first edge in its planned time."""
        (lat1, lon1), (lat2, lon2) = self.places[flight.route[0]], self.places[flight.route[1]]
        track, _, metres = Geod(ellps="WGS84").inv(lon1, lat1, lon2, lat2)
        ground_speed = 3600 * metres / METRES_PER_NM / max(flight.times[1] - flight.times[0], 1)
        wind = self.wind or Wind(0, 0)
        east, north = (
            ground_speed * part(math.radians(track)) + wind.speed_kt * part(math.radians(wind.from_deg))
            for part in (math.sin, math.cos)
        )
        return math.degrees(math.atan2(east, north)) % 360, math.hypot(east, north)

    def _place(self, node: Node) -> str:
        return "{:.6f},{:.6f}".format(*self.places[node])

    def _time(self, seconds: int) -> str:
        minutes, rest = divmod(seconds - self.start, 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{rest:02}.00"


def _waypoint(node: Node) -> str:
    return f"TMA{node[0]}X{node[1]}"


def _callsigns(flights: list[ScheduledFlight], waypoints: set[str]) -> Iterator[str]:
    """Letters and digits only, as all else has a meaning to BlueSky; so has ALL."""
    taken = {"ALL", *waypoints}
    for flight in flights:
        stem = re.sub("[^A-Z0-9]", "", flight.id.upper().replace("/", "X"))[:12]
        stem = stem if stem[:1].isalpha() else f"F{stem}"
        callsign = next(c for c in chain([stem], (f"{stem}X{n}" for n in count(2))) if c not in taken)
        taken.add(callsign)
        yield callsign


def _aircraft_type(declared: str | None, wake: str) -> str:
    if declared and re.fullmatch("[A-Z][A-Z0-9]{1,3}", declared.upper()):
        return declared.upper()
    return TYPE_BY_WAKE.get(wake.upper(), DEFAULT_TYPE)


def _calibrated(true_airspeed: float, feet: float) -> float:
    """In the standard atmosphere, leaving out compressibility: the RTA corrects the few knots."""
    return true_airspeed * math.pow(1 - 6.8756e-6 * feet, 4.2559 / 2)
