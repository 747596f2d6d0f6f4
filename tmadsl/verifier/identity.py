"""Whether a plan speaks of the same airspace and names as a spec."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from tmadsl.ir import (
    Airspace,
    Entry,
    Fix,
    GeoFrame,
    PeriodPlan,
    Route,
    Runway,
    ScheduledDeparture,
    ScheduledFlight,
    Spec,
)


def airspace_differences(theirs: Airspace | None, ours: Airspace) -> Iterator[str]:
    """Obstacles, areas, headings of entries, a grid's fixes and a network's legs change no node's meaning."""
    if theirs is None:
        return
    if theirs.is_network != ours.is_network:
        yield (
            "it is a network, and the spec has a grid"
            if theirs.is_network
            else "it is a grid, and the spec has a network"
        )
        return
    if not _same_frame(theirs.frame, ours.frame):
        yield f"its runway is {_place(theirs)}, and the spec's is {_place(ours)}"
    if ours.is_network:
        yield from _node_differences(theirs, ours)
        return
    for (what, their), our in zip(_traits(theirs).items(), _traits(ours).values(), strict=True):
        if their.casefold() != our.casefold():
            yield f"its {what} {their}, against {our} in the spec"


def _node_differences(theirs: Airspace, ours: Airspace) -> Iterator[str]:
    """The first of each kind."""
    their, our = _places(theirs), _places(ours)
    for key in sorted(their.keys() - our.keys())[:1]:
        yield f"it has the {key[0]} {their[key].name}, which the spec lacks"
    for key in sorted(our.keys() - their.keys())[:1]:
        yield f"it lacks the spec's {key[0]} {our[key].name}"
    for key in [key for key in our if key in their and their[key].node != our[key].node][:1]:
        apart = math.dist(their[key].node, our[key].node)
        yield f"its {key[0]} {our[key].name} is {apart:.3g} NM from the spec's"


def _places(airspace: Airspace) -> dict[tuple[str, str], Entry | Fix | Runway]:
    kinds: dict[str, Sequence[Entry | Fix | Runway]]
    kinds = {"runway": airspace.runways, "entry": airspace.entries, "fix": airspace.fixes}
    return {(kind, place.name.casefold()): place for kind, places in kinds.items() for place in places}


def _traits(airspace: Airspace) -> dict[str, str]:
    runways = sorted(airspace.runways, key=lambda runway: runway.node)
    headings = ("none" if r.heading is None else f"{r.heading % 360 or 360:g}" for r in runways)
    entries = sorted(airspace.entries, key=lambda entry: entry.node)
    return {
        "grid is": f"{airspace.columns} x {airspace.rows}",
        "spacing is": f"{airspace.spacing_nm:.6g} NM",
        "runway is at": " and ".join(str(runway.node) for runway in runways),
        "runway's heading is": " and ".join(headings),
        "entries are": ", ".join(f"{entry.name} {entry.node}" for entry in entries),
    }


def _same_frame(a: GeoFrame | None, b: GeoFrame | None) -> bool:
    """To within a second of arc, as between two spellings of one position."""
    if a is None or b is None:
        return a is b
    turn = abs((a.bearing - b.bearing + 180) % 360 - 180)
    return math.dist(a.origin, b.origin) < 1 / 3600 and turn < 0.01


def _place(airspace: Airspace) -> str:
    if (frame := airspace.frame) is None:
        return "not in coordinates" if airspace.is_network else "on a plain grid"
    heading = "" if airspace.is_network else f" heading {frame.bearing:g}"
    return f"at {frame.origin[0]:.4f}, {frame.origin[1]:.4f}{heading}"


class Spelling:
    """Names ignore letter case, so a plan's are respelled as the spec declares them.

    A runway is known by its node in `theirs`, the plan's airspace, so the spec may have renamed it since.
    """

    def __init__(self, spec: Spec, theirs: Airspace | None = None) -> None:
        runways = (*spec.airspace.runways, *(theirs.runways if theirs else ()))
        self._runways = {r.name.casefold(): (spec.airspace.runway_at(r.node) or r).name for r in runways}
        self._entries = _Names(entry.name for entry in spec.airspace.entries)
        self._wakes = _Names(spec.separation.wakes)
        self._ids = _Names(flight.id for flight in spec.flights)
        self._departure_ids = _Names(departure.id for departure in spec.departures)

    def period(self, plan: PeriodPlan) -> PeriodPlan:
        closest, flights = plan.closest, tuple(map(self.flight, plan.flights))
        if closest:
            one, other = map(self._ids.declared, closest.flights)
            closest = replace(closest, flights=(one, other))
        routes, departures = self.routes(plan.routes), tuple(map(self.departure, plan.departures))
        return replace(plan, routes=routes, flights=flights, closest=closest, departures=departures)

    def routes(self, routes: Mapping[str, Route]) -> Mapping[str, Route]:
        respelled = {self._entries.declared(name): route for name, route in routes.items()}
        return respelled if len(respelled) == len(routes) else routes

    def flight(self, flight: ScheduledFlight) -> ScheduledFlight:
        entry, wake = self._entries.declared(flight.entry), self._wakes.declared(flight.wake)
        runway = flight.runway and self._runways.get(flight.runway.casefold(), flight.runway)
        return replace(flight, id=self._ids.declared(flight.id), entry=entry, wake=wake, runway=runway)

    def departure(self, departure: ScheduledDeparture) -> ScheduledDeparture:
        name, wake = self._departure_ids.declared(departure.id), self._wakes.declared(departure.wake)
        runway = self._runways.get(departure.runway.casefold(), departure.runway)
        return replace(departure, id=name, runway=runway, wake=wake)


class _Names:
    def __init__(self, names: Iterable[str]) -> None:
        self._exact = dict.fromkeys(names)
        self._folded = {name.casefold(): name for name in self._exact}

    def declared(self, name: str) -> str:
        return name if name in self._exact else self._folded.get(name.casefold(), name)
