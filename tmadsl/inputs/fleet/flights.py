"""Joins a fleet's columns into flights."""

from collections.abc import Callable, Mapping, Sequence

from tmadsl.inputs.fleet.collector import collector_paused
from tmadsl.inputs.fleet.costs import read_costs
from tmadsl.inputs.fleet.entries import read_entries
from tmadsl.inputs.fleet.ids import unique_ids
from tmadsl.inputs.fleet.profiles import Choice, read_profiles
from tmadsl.inputs.fleet.scenarios import Scenarios, read_scenarios
from tmadsl.inputs.fleet.traffic import Traffic
from tmadsl.inputs.fleet.wakes import read_types, read_wakes
from tmadsl.inputs.log import Log
from tmadsl.ir import Airspace, EdgeProfile, Flight, Separation

UNKNOWN_PROFILE = EdgeProfile("")


@collector_paused()
def flights_of(
    traffic: Traffic,
    airspace: Airspace | None,
    separation: Separation | None,
    profiles: Mapping[str, Choice],
    default_profile: Callable[[float], Choice],
    log: Log,
    scenarios: Scenarios = (),
) -> tuple[Flight, ...]:
    """The flights in the order of their rows. None stands for a declaration that failed."""
    flights: list[Flight] = []
    flown = [read_scenarios(fleet, traffic.date, scenarios) for fleet in traffic.fleets]
    for fleet, ids, own in zip(traffic.fleets, unique_ids(traffic.fleets, flown, log), flown, strict=True):
        table, times = fleet.schedule.table, fleet.times
        unknown = [None] * len(times)
        types = read_types(table)
        columns = zip(  # in the order of a flight's fields
            ids,
            read_entries(table, airspace) if airspace else unknown,
            times,
            read_wakes(table, types, separation) if separation else unknown,
            read_profiles(table, times, types, profiles, default_profile),
            types,
            _after(times, fleet.schedule.earliest),
            _after(times, fleet.schedule.latest),
            read_costs(table, "early_cost"),
            read_costs(table, "late_cost"),
            (row.location for row in table.rows),
            own,
            strict=True,
        )
        # What a row lacks has been reported. Stand-ins let the rest of it be checked in the same run.
        flights += (
            Flight(name, entry or "", time, wake or "", profile or UNKNOWN_PROFILE, *rest)
            for name, entry, time, wake, profile, *rest in columns
            if time is not None
        )
    return tuple(flights)


def _after(times: Sequence[float | None], leads: Sequence[float | None]) -> list[float | None]:
    return [
        None if time is None or lead is None else time + lead for time, lead in zip(times, leads, strict=True)
    ]
