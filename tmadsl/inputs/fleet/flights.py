"""Joins a table's columns into flights or departures."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from tmadsl.inputs.fleet.burn import read_burns
from tmadsl.inputs.fleet.collector import collector_paused
from tmadsl.inputs.fleet.costs import read_costs
from tmadsl.inputs.fleet.entries import read_entries
from tmadsl.inputs.fleet.ids import unique_ids
from tmadsl.inputs.fleet.profiles import Choice, Choices, read_profiles
from tmadsl.inputs.fleet.runways import note_ignored_runways, read_runways
from tmadsl.inputs.fleet.scenarios import Scenarios, read_scenarios
from tmadsl.inputs.fleet.traffic import TimedFleet, Traffic
from tmadsl.inputs.fleet.wakes import note_default_wakes, read_types, read_wakes
from tmadsl.inputs.log import Log
from tmadsl.ir import Airspace, EdgeProfile, Flight, Location, Separation
from tmadsl.ir.fleet import Departure

UNKNOWN_PROFILE = EdgeProfile("")


class _Listed(NamedTuple):
    fleet: TimedFleet
    ids: list[str]
    scenarios: list[str | None]


@collector_paused()
def flights_of(
    traffic: Traffic,
    airspace: Airspace | None,
    separation: Separation | None,
    profiles: Mapping[str, Choice],
    default_profile: Callable[[float], Choices],
    log: Log,
    scenarios: Scenarios = (),
) -> tuple[Flight, ...]:
    """The arrivals in the order of their rows. None stands for a declaration that failed."""
    flights: list[Flight] = []
    on_grid = airspace is not None and not airspace.is_network and not log.failed
    for listed in _listed(traffic.arrivals, traffic, scenarios, log):
        table, times = listed.fleet.schedule.table, listed.fleet.times
        types, unknown = read_types(table), [None] * len(times)
        entries = read_entries(table, airspace) if airspace else unknown
        wakes = read_wakes(table, types, separation) if separation else unknown
        flown = read_profiles(table, times, types, profiles, default_profile, on_grid)
        burns = read_burns(table, types, wakes, separation.wakes if separation else ())
        if airspace:
            note_ignored_runways(table, airspace)
        rows = zip(
            listed.ids, entries, times, wakes, flown, burns, _shared_fields(listed, types), strict=True
        )
        # What a row lacks has been reported. Stand-ins let the rest of it be checked in the same run.
        for name, entry, time, wake, choices, burn, rest in rows:
            if time is not None:
                own, optional = choices[0] if choices else UNKNOWN_PROFILE, (*rest, choices[1:], burn)
                flights.append(Flight(name, entry or "", time, wake or "", own, *optional))
    note_default_wakes([fleet.schedule.table for fleet in traffic.arrivals])
    return tuple(flights)


@collector_paused()
def departures_of(
    traffic: Traffic,
    airspace: Airspace | None,
    separation: Separation | None,
    log: Log,
    scenarios: Scenarios = (),
) -> tuple[Departure, ...]:
    departures: list[Departure] = []
    for listed in _listed(traffic.departures, traffic, scenarios, log):
        table, times = listed.fleet.schedule.table, listed.fleet.times
        types, unknown = read_types(table), [None] * len(times)
        runways = read_runways(table, airspace) if airspace else unknown
        wakes = read_wakes(table, types, separation) if separation else unknown
        rows = zip(listed.ids, runways, times, wakes, _shared_fields(listed, types), strict=True)
        departures += (
            Departure(name, runway or "", time, wake or "", *rest)
            for name, runway, time, wake, rest in rows
            if time is not None
        )
    note_default_wakes([fleet.schedule.table for fleet in traffic.departures])
    return tuple(departures)


def _listed(
    fleets: Sequence[TimedFleet], traffic: Traffic, scenarios: Scenarios, log: Log
) -> Iterator[_Listed]:
    flown = [read_scenarios(fleet, traffic.date, scenarios) for fleet in fleets]
    return map(_Listed, fleets, unique_ids(fleets, flown, log), flown)


_Shared = tuple[str | None, float | None, float | None, float, float, Location, str | None]


def _shared_fields(listed: _Listed, types: Sequence[str | None]) -> Iterator[_Shared]:
    """From `type` to `scenario`, a flight and a departure have the same fields."""
    schedule, times = listed.fleet
    return zip(
        types,
        _after(times, schedule.earliest),
        _after(times, schedule.latest),
        read_costs(schedule.table, "early_cost"),
        read_costs(schedule.table, "late_cost"),
        (row.location for row in schedule.table.rows),
        listed.scenarios,
        strict=True,
    )


def _after(times: Sequence[float | None], leads: Sequence[float | None]) -> list[float | None]:
    return [
        None if time is None or lead is None else time + lead for time, lead in zip(times, leads, strict=True)
    ]
