"""Writes a project's files, from whichever data are given."""

import os
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from tmadsl.files import atomic
from tmadsl.ir import Diagnostic, SpecError
from tmadsl.ir.resources import shipped
from tmadsl.ir.text import counted, printable

if TYPE_CHECKING:
    from tmadsl.inputs.airports.lookup import Airport
    from tmadsl.inputs.airports.runways import Threshold
    from tmadsl.inputs.tracks.arrivals import TrackedArrival, TrackedTraffic

FILES = ("airport.tma", "flights.csv")
RINGS_NM = 20, 100  # the least and the most
_MOST_FLIGHTS_AT_ONCE = 45


@dataclass(frozen=True)
class Request:
    airport: str
    runways: Sequence[str]
    ring_nm: float
    procedures: Path | None
    read_tracks: "Callable[[Airport], TrackedTraffic] | None"
    runway_data: Path | None
    tell: Callable[[Sequence[Diagnostic]], None]

    def note(self, *messages: str) -> None:
        self.tell([Diagnostic(printable(message), severity="note") for message in messages])


@dataclass(frozen=True)
class Project:
    spec: str
    flights: str
    summary: str = ""
    published_legs: int | None = None  # and the next, only from procedures
    unpublished_legs: int | None = None


def start(folder: Path, request: Request | None) -> Project:
    """With no request, it is a made-up airport. No file is ever overwritten."""
    files = [folder / name for name in FILES]
    if taken := [path for path in files if os.path.lexists(path)]:
        raise SpecError.of(f'"{taken[0]}" already exists', hint="name a new or empty folder")
    if request is None:
        spec, flights = ((shipped("specs") / "starter" / name).read_text(encoding="utf-8") for name in FILES)
        project = Project(spec, flights)
    else:
        project = _published(request, request.procedures) if request.procedures else _on_grid(request)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise SpecError.of(f'cannot make the folder "{folder}": {error.strerror}') from error
    atomic.write_text(files[0], project.spec)
    try:
        atomic.write_text(files[1], project.flights)
    except BaseException:
        files[0].unlink()  # or the next try would be refused
        raise
    return project


def _on_grid(request: Request) -> Project:
    from tmadsl.inputs.airports.lookup import doubts, find_airport
    from tmadsl.projects import on_grid

    airport = find_airport(request.airport, request.runway_data)
    runways = airport.named(request.runways)
    on_grid.check_together(runways)
    if request.read_tracks:
        runways, arrivals, summary = _recorded(request, request.read_tracks(airport), runways)
        spec, flights = on_grid.with_recorded_traffic(airport, runways, request.ring_nm, arrivals)
        return Project(spec, flights, f"{airport.name}: {summary}.")
    if not runways:
        runways = [airport.longest]
        others = ", ".join(each.name for each in airport.thresholds)
        request.note(f"took runway {runways[0].name}, the longest; --runway chooses among {others}")
    request.tell(doubts(runways))
    spec, flights = on_grid.with_sample_traffic(airport, runways, request.ring_nm)
    return Project(
        spec, flights, f"{airport.name}: the runway is real; the entries and the flights are made up."
    )


def _published(request: Request, path: Path) -> Project:
    from tmadsl.inputs.procedures.files import read_procedures
    from tmadsl.inputs.procedures.records import listed
    from tmadsl.projects import on_grid
    from tmadsl.projects.published import text
    from tmadsl.projects.published.network import network_of
    from tmadsl.projects.published.peak_hour import peak_hour
    from tmadsl.tracks.flight_list import csv_text, records

    airport = read_procedures(path, request.airport)
    runways, arrivals, traffic = airport.named(request.runways), None, ""
    on_grid.check_together(runways)
    if request.read_tracks:
        from tmadsl.inputs.airports.lookup import find_airport

        known = find_airport(airport.code, request.runway_data)
        landed = known.named(each.name for each in runways)
        landed, arrivals, traffic = _recorded(request, request.read_tracks(known), landed)
        runways = airport.named(each.name for each in landed)
    elif not runways:
        runways, others = [airport.likeliest], listed(sorted(each.name for each in airport.runways))
        request.note(f"took runway {runways[0].name}; --runway chooses among {others}")
    network = network_of(airport, runways, request.ring_nm)
    request.note(*network.notes)
    if arrivals is None:
        flights = peak_hour(list(network.entries), len(runways))
        fleet = (
            '# MADE UP: a busy hour, at random. Put your own flights in that file.\nfleet from "flights.csv"'
        )
        spec, traffic = (
            text.spec_text(airport, network, fleet),
            f"{len(flights)} flights in an hour, all made up",
        )
    else:
        flights = records(arrivals)
        periods = "\nperiods every 1 h\n" if len(flights) > _MOST_FLIGHTS_AT_ONCE else ""
        spec = text.spec_text(airport, network, on_grid.RECORDED_FLEET, periods)
    summary = f"{printable(text.title(airport))}: {text.summary(network)}\nTraffic: {traffic}."
    unpublished = sum(map(bool, network.legs.values()))
    return Project(spec, csv_text(flights), summary, len(network.legs) - unpublished, unpublished)


def _recorded(
    request: Request, traffic: "TrackedTraffic", runways: "list[Threshold]"
) -> "tuple[list[Threshold], list[TrackedArrival], str]":
    from tmadsl.tracks.selection import arrivals_on, by_runway

    if not runways and (used := [each.landing.threshold for each in traffic.arrivals(request.ring_nm, ())]):
        runways = [Counter(used).most_common(1)[0][0]]
        counts = by_runway([each.name for each in used])
        request.note(f"took runway {runways[0].name}, the busiest ({counts}); --runway chooses another")
    arrivals = arrivals_on(traffic, request.ring_nm, runways, request.tell)
    if untyped := sum(not each.landing.type for each in arrivals):
        request.note(
            f"the tracks give no type for {counted(untyped, 'flight')}, so the spec has `default wake = M`"
        )
    landed = by_runway([each.landing.threshold.name for each in arrivals])
    return runways, arrivals, f"{counted(len(arrivals), 'recorded arrival')}, {landed}"
