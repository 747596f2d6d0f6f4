"""A scenario for the BlueSky simulator, with a required time of arrival (RTA) at every node.

The waypoints have no speeds, as a speed overrides the RTA.
Without `descent` a plan has no altitudes, and a steady slope is assumed.
"""

import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, count
from pathlib import Path
from urllib.parse import quote

from tmadsl.airspace.earth import positions
from tmadsl.files.atomic import write_text
from tmadsl.inputs.airports.bearings import bearing_and_nm
from tmadsl.ir import LatLon, Node, PeriodPlan, Plan, ScheduledFlight, Spec, Wind
from tmadsl.report.exports.schedule_csv import timestamp
from tmadsl.report.movements import movements, needs_movement_tables
from tmadsl.report.periods import date_of, declared_period, has_scenarios
from tmadsl.report.tree import distances_to_go

DESCENT_FT_PER_NM, CEILING_FT = 300, 35_000
TYPE_BY_WAKE = {"J": "A388", "H": "B772", "L": "C550"}
DEFAULT_TYPE = "A320"
PAUSE_S = 600  # from one scenario's last landing to the next one's first entry


def write(spec: Spec, plan: Plan, path: Path) -> None:
    """BlueSky has one sky, so a plan's scenarios are flown one after another."""
    airspace, numbers = spec.airspace, range(len(plan.periods))
    flown = {node for period in plan.periods for flight in period.flights for node in flight.route}
    nodes = sorted(flown | {runway.node for runway in airspace.runways})
    places = dict(zip(nodes, positions(airspace, nodes), strict=True))
    lines, taken, elapsed = ["# Arrivals planned by tmadsl."], {"ALL"}, 0
    stems = (airspace.label(node) if airspace.is_network else "{}X{}".format(*node) for node in nodes)
    waypoints = dict(zip(nodes, _unique((f"TMA{stem}" for stem in stems), taken), strict=True))
    for indices in [[index] for index in numbers] if has_scenarios(plan) else [list(numbers)]:
        periods = [plan.periods[index] for index in indices]
        flights = sorted((f for period in periods for f in period.flights), key=lambda f: f.times[0])
        first = flights[0].times[0] if flights else 0
        winds = {period.options.wind for period in periods if period.options and period.flights}
        sky = _Sky(
            spec, first - elapsed, places, waypoints, wind=next(iter(winds)) if len(winds) == 1 else None
        )
        lines += _heading(plan, periods, first, elapsed)
        if len(winds) > 1:
            lines.append("# The periods' winds differ, so the planned ground speeds are flown in still air.")
        lines += (line for period in periods for line in _movement_lines(spec, plan, period))
        lines += sky.set_up(first, again=elapsed > 0)
        types = {f.id: f.type for index in indices for f in declared_period(spec, index).flights}
        for flight, callsign in zip(flights, _unique((f.id for f in flights), taken), strict=True):
            lines += ["", f"# {quote(flight.id)} from {quote(flight.entry)} to {quote(flight.runway or '')}"]
            lines += [f"# It appears as it leaves the hold, after {flight.held_s} s."] * bool(flight.held_s)
            lines += sky.flight(flight, callsign, _aircraft_type(types.get(flight.id), flight.wake))
        elapsed += max((flight.times[-1] for flight in flights), default=first) - first + PAUSE_S
    write_text(path, "\n".join(lines) + "\n")


def _heading(plan: Plan, periods: Sequence[PeriodPlan], first: int, elapsed: int) -> list[str]:
    named = [period for period in periods if period.scenario is not None]
    start = timestamp(first, date_of(plan, named[0]) if named else plan.date)
    titles = (line for period in named for line in ("", f"# Scenario {quote(period.scenario or '')}"))
    return [*titles, f"# Simulation time {_elapsed(elapsed) if elapsed else 0} is {start}."]


def _movement_lines(spec: Spec, plan: Plan, period: PeriodPlan) -> Iterator[str]:
    """Departures have no routes to fly, so they are only listed."""
    if needs_movement_tables(period, spec.airspace):
        for runway, slots in movements(period, spec.airspace).items():
            for place, slot in enumerate(slots, 1):
                when = timestamp(slot.time, date_of(plan, period))
                yield f"# Runway {quote(runway)}, {place}: {slot.kind} {quote(slot.movement.id)} at {when}"


@dataclass(frozen=True)
class _Sky:
    spec: Spec
    start: int  # the plan's time at simulation time 0
    places: Mapping[Node, LatLon]
    waypoints: Mapping[Node, str]
    wind: Wind | None

    def set_up(self, time: int, again: bool) -> list[str]:
        centre = self._place(self.spec.airspace.runway.node)
        waypoints = (f"DEFWPT {self.waypoints[node]},{self._place(node)},FIX" for node in self.places)
        commands = ["DEL WIND"] if again else [f"PAN {centre}", *waypoints]
        if self.wind:
            commands.append(f"WIND {centre},{self.wind.from_deg:g},{self.wind.speed_kt:g}")
        return [f"{self._time(time)}>{command}" for command in commands]

    def flight(self, flight: ScheduledFlight, callsign: str, aircraft_type: str) -> list[str]:
        to_go = distances_to_go(flight.route, self.spec.airspace.spacing_nm)
        feet = [min(round(DESCENT_FT_PER_NM * distance), CEILING_FT) for distance in to_go]
        feet = [round(altitude) for altitude in flight.altitudes_ft] or feet
        heading, true_airspeed = self._first_leg(flight)
        state = f"{heading:.1f},{feet[0]},{_calibrated(true_airspeed, feet[0]):.0f}"
        legs = list(zip(map(self.waypoints.get, flight.route), feet, flight.times, strict=True))[1:]
        commands = [
            f"CRE {callsign},{aircraft_type},{self._place(flight.route[0])},{state}",
            *(f"ADDWPT {callsign},{name},{altitude}" for name, altitude, _ in legs),
            *(f"RTA {callsign},{name},{self._time(time)}" for name, _, time in legs),
            f"AT {callsign},{self.waypoints[flight.route[-1]]},DO,DEL {callsign}",
            f"LNAV {callsign},ON",
            f"VNAV {callsign},ON",
        ]
        return [f"{self._time(flight.times[0])}>{command}" for command in commands]

    def _first_leg(self, flight: ScheduledFlight) -> tuple[float, float]:
        """The heading and true airspeed that make good the first edge in its planned time."""
        track, nm = bearing_and_nm(self.places[flight.route[0]], self.places[flight.route[1]])
        ground_speed = 3600 * nm / max(flight.times[1] - flight.times[0], 1)
        wind = self.wind or Wind(0, 0)
        east, north = (
            ground_speed * part(math.radians(track)) + wind.speed_kt * part(math.radians(wind.from_deg))
            for part in (math.sin, math.cos)
        )
        return math.degrees(math.atan2(east, north)) % 360, math.hypot(east, north)

    def _place(self, node: Node) -> str:
        return "{:.6f},{:.6f}".format(*self.places[node])

    def _time(self, seconds: int) -> str:
        return _elapsed(seconds - self.start)


def _elapsed(seconds: int) -> str:
    minutes, rest = divmod(seconds, 60)
    return f"{minutes // 60:02}:{minutes % 60:02}:{rest:02}.00"


def _unique(names: Iterable[str], taken: set[str]) -> Iterator[str]:
    """Letters and digits only, as all else has a meaning to BlueSky. Adds them to `taken`."""
    for name in names:
        stem = re.sub("[^A-Z0-9]", "", name.upper().replace("/", "X"))[:12]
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
