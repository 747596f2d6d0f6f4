"""Puts the rows of all fleets on one clock."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from tmadsl.ir import Label, Location
from tmadsl.ir.limits import MAX_FLIGHTS
from tmadsl.ir.text import clock, counted
from tmadsl.language.fleet.collector import collector_paused
from tmadsl.language.fleet.midnight import may_pass_midnight, next_day_rows
from tmadsl.language.fleet.reading import read_table
from tmadsl.language.fleet.schedule import Schedule, read_schedule
from tmadsl.language.fleet.sources import FileFleet, InlineFleet
from tmadsl.language.fleet.times import DAY
from tmadsl.language.log import Log

SHORTEST_MONTH = 28


class TimedFleet(NamedTuple):
    schedule: Schedule
    times: list[float | None]  # planned, for each row: seconds from midnight of the traffic's date


@dataclass(frozen=True)
class Traffic:
    fleets: Sequence[TimedFleet]
    date: datetime.date | None  # of the earliest flight that has one, in UTC

    @property
    def times(self) -> list[float]:
        return [time for fleet in self.fleets for time in fleet.times if time is not None]


class _Slot(NamedTuple):
    """A row whose time has no date."""

    fleet: TimedFleet
    row: int
    time: float

    @property
    def location(self) -> Location:
        return self.fleet.schedule.table.at(self.row, "time")


@collector_paused()
def read_traffic(sources: Sequence[InlineFleet | FileFleet], log: Log) -> Traffic:
    schedules = _schedules(sources, log)
    dates = {time.date for schedule in schedules for time in schedule.planned if time and time.date}
    date = min(dates, default=None)
    fleets = [TimedFleet(s, [time and time.since(date) for time in s.planned]) for s in schedules]
    _report_doubtful_dates(schedules, log)
    _note_zones(schedules, log)
    _note_distant_dates(schedules, dates, log)
    undated = [
        _Slot(fleet, row, time.seconds)
        for fleet in fleets
        for row, time in enumerate(fleet.schedule.planned)
        if time and not time.date
    ]
    if undated and len(dates) > 1:
        message = f"this time has no date, and other flights have {len(dates)} different ones"
        log.error(message, undated[0].location, "give every time a date")
    elif undated and all(0 <= slot.time < DAY for slot in undated):
        _pass_midnight(undated, log)
    return Traffic(fleets, date)


def _schedules(sources: Sequence[InlineFleet | FileFleet], log: Log) -> list[Schedule]:
    schedules, count = [], 0
    for source in sources:
        if table := read_table(source, log):
            count += len(table.rows)
            if count > MAX_FLIGHTS:
                log.error(f"the fleets exceed the limit of {MAX_FLIGHTS:,} flights", source.location)
                break
            schedules.append(read_schedule(table))
    return schedules


def _report_doubtful_dates(schedules: Sequence[Schedule], log: Log) -> None:
    """Day or month first changes no plan if all flights have the same doubtful date."""
    written = {date for schedule in schedules for date in schedule.written_dates}
    hint = "write the date as 2019-03-01, or set `date_order = dmy` or `mdy` in a block after the file name"
    for doubt in (schedule.doubt for schedule in schedules if schedule.doubt):
        (dmy, mdy), location = doubt
        if len(written) > 1:
            message = f"this date is {dmy} with the day first, and {mdy} with the month first"
            log.error(message, location, hint)
        else:
            log.note(f"this date is read with the day first, as {dmy}", location, hint)


def _note_distant_dates(schedules: Sequence[Schedule], dates: set[datetime.date], log: Log) -> None:
    """A slip, or a date with its year first in two digits, leaves a gap of a month or more."""
    gap = next(((a, b) for a, b in pairwise(sorted(dates)) if (b - a).days >= SHORTEST_MONTH), None)
    if gap:
        places = (
            schedule.table.at(row, "time")
            for schedule in schedules
            for row, time in enumerate(schedule.planned)
            if time and time.date == gap[1]
        )
        hint = "if a date is misread, write it as 2019-03-01"
        log.note(f"this flight is on {gap[1]}, and those before it end on {gap[0]}", next(places), hint)


def _note_zones(schedules: Sequence[Schedule], log: Log) -> None:
    shifted = next((s.table.at(s.shifted, "time") for s in schedules if s.shifted is not None), None)
    zoneless = next((s.table.at(s.zoneless, "time") for s in schedules if s.zoneless is not None), None)
    if shifted and zoneless:
        labels = (Label("while this one is in another zone", shifted),)
        log.note("this time names no zone, and is taken as UTC", zoneless, "", labels)
    elif shifted:
        log.note("times are converted to UTC, in which periods and plans are given", shifted)


def _pass_midnight(slots: Sequence[_Slot], log: Log) -> None:
    times = [slot.time for slot in slots]
    if moved := [slots[index] for index in next_day_rows(times)]:
        for slot in moved:
            slot.fleet.times[slot.row] = slot.time + DAY
        message = (
            f"the list passes midnight: {counted(len(moved), 'flight')} up to "
            f"{clock(max(slot.time for slot in moved))} taken to be on the next day"
        )
        log.note(message, moved[0].location, "if it is one day, sort the rows by time or give them dates")
    elif may_pass_midnight(times):
        hint = "if the list passes midnight, give the times dates, or write the next day's as 00:10+1d"
        first = slots[times.index(min(times))]
        log.note("times without dates are all taken to be on one day", first.location, hint)
