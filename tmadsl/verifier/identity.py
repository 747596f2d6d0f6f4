"""Whether a plan speaks of the same airspace and names as a spec."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from tmadsl.ir import Airspace, GeoFrame, PeriodPlan, Route, ScheduledFlight, Spec


def airspace_differences(theirs: Airspace | None, ours: Airspace) -> Iterator[str]:
    """Obstacles, fixes, areas and entry headings may come and go without changing what a node means."""
    if theirs is None:
        return
    if not _same_frame(theirs.frame, ours.frame):
        yield f"its runway is {_place(theirs.frame)}, and the spec's is {_place(ours.frame)}"
    for (what, their), our in zip(_traits(theirs).items(), _traits(ours).values(), strict=True):
        if their.casefold() != our.casefold():
            yield f"its {what} {their}, against {our} in the spec"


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


def _place(frame: GeoFrame | None) -> str:
    if frame is None:
        return "on a plain grid"
    return f"at {frame.origin[0]:.4f}, {frame.origin[1]:.4f} heading {frame.bearing:g}"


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

    def period(self, plan: PeriodPlan) -> PeriodPlan:
        closest, flights = plan.closest, tuple(map(self.flight, plan.flights))
        if closest:
            one, other = map(self._ids.declared, closest.flights)
            closest = replace(closest, flights=(one, other))
        return replace(plan, routes=self.routes(plan.routes), flights=flights, closest=closest)

    def routes(self, routes: Mapping[str, Route]) -> Mapping[str, Route]:
        respelled = {self._entries.declared(name): route for name, route in routes.items()}
        return respelled if len(respelled) == len(routes) else routes

    def flight(self, flight: ScheduledFlight) -> ScheduledFlight:
        entry, wake = self._entries.declared(flight.entry), self._wakes.declared(flight.wake)
        runway = flight.runway and self._runways.get(flight.runway.casefold(), flight.runway)
        return replace(flight, id=self._ids.declared(flight.id), entry=entry, wake=wake, runway=runway)


class _Names:
    def __init__(self, names: Iterable[str]) -> None:
        self._exact = dict.fromkeys(names)
        self._folded = {name.casefold(): name for name in self._exact}

    def declared(self, name: str) -> str:
        return name if name in self._exact else self._folded.get(name.casefold(), name)
