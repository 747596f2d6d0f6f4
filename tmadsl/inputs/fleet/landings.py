"""Moves the times of landings back to the entries."""

import datetime
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache

from tmadsl.airspace.descent import edge_seconds
from tmadsl.airspace.routes import route_space
from tmadsl.inputs.fleet.entries import read_entries
from tmadsl.inputs.fleet.profiles import Choice, Choices, read_profiles
from tmadsl.inputs.fleet.times import DAY
from tmadsl.inputs.fleet.traffic import TimedFleet, Traffic
from tmadsl.inputs.fleet.wakes import read_types
from tmadsl.inputs.log import Log
from tmadsl.ir import Airspace, Options, Profile


def at_entries(
    traffic: Traffic,
    airspace: Airspace,
    profiles: Mapping[str, Choice],
    default_profile: Callable[[float], Choices],
    options: Options,
    log: Log,
) -> Traffic:
    """The traffic with each landing less its flight's time on the shortest route of its entry."""
    shortest = cache(route_space(airspace, options).shortest_route)

    @cache
    def seconds(entry: str, profile: Profile) -> float:
        if (route := shortest(entry)) is None:
            raise ValueError(f'entry "{entry}" has no route to a runway')
        if (edges := edge_seconds(profile, route, airspace, options.wind)) is None:
            raise ValueError(f'profile "{profile.name}" has no times for {len(route) - 1} edges')
        return sum(edges)

    def entering(fleet: TimedFleet) -> TimedFleet:
        table, times = fleet.schedule.table, list(fleet.times)
        flown = read_profiles(table, times, read_types(table), profiles, default_profile)
        for row, (time, entry, choices) in enumerate(
            zip(times, read_entries(table, airspace), flown, strict=True)
        ):
            if time is not None and entry and choices and choices[0].name:
                try:
                    times[row] = round(time - seconds(entry, choices[0]), 6)
                except (ValueError, ZeroDivisionError) as error:
                    message = f"cannot tell when {table.flight(row)} enters: {error}"
                    table.error(row, "time", message, "a landing is taken back along the shortest route")
        # `earliest` and `latest` are times at the entry as they stand.
        earliest, latest = (
            [
                None if lead is None else lead + (old or 0) - (new or 0)
                for lead, old, new in zip(leads, fleet.times, times, strict=True)
            ]
            for leads in (fleet.schedule.earliest, fleet.schedule.latest)
        )
        return TimedFleet(replace(fleet.schedule, earliest=earliest, latest=latest), times)

    moved = Traffic([entering(f) if f.schedule.table.by_landing else f for f in traffic.fleets], traffic.date)
    return _from_first_midnight(moved)


def _from_first_midnight(traffic: Traffic) -> Traffic:
    """A flight that lands just after midnight enters on the day before."""
    days = int(min([0, *traffic.times]) // DAY)
    fleets = [
        TimedFleet(fleet.schedule, [None if time is None else time - days * DAY for time in fleet.times])
        for fleet in traffic.fleets
    ]
    return Traffic(fleets, traffic.date and traffic.date + datetime.timedelta(days))
