"""Puts the rows of all fleets on one clock."""

import datetime
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from tmadsl.inputs.fleet.collector import collector_paused
from tmadsl.inputs.fleet.midnight import may_pass_midnight, next_day_in_both
from tmadsl.inputs.fleet.reading import read_table
from tmadsl.inputs.fleet.schedule import FleetSchedule, read_schedule
from tmadsl.inputs.fleet.sources import Source
from tmadsl.inputs.fleet.times import DAY
from tmadsl.inputs.log import Log
from tmadsl.ir import Label, Location
from tmadsl.ir.limits import MAX_FLIGHTS
from tmadsl.ir.text import clock, counted

SHORTEST_MONTH = 28


class TimedFleet(NamedTuple):
    schedule: FleetSchedule
    times: list[float | None]  # planned, for each row: seconds from midnight of the traffic's date


@dataclass(frozen=True)
class Traffic:
    fleets: Sequence[TimedFleet]  # of arrivals and of departures
    date: datetime.date | None  # of the earliest flight that has one, in UTC

    @property
    def times(self) -> list[float]:
        return [time for fleet in self.fleets for time in fleet.times if time is not None]

    @property
    def arrivals(self) -> list[TimedFleet]:
        return [fleet for fleet in self.fleets if not fleet.schedule.table.departs]

    @property
    def departures(self) -> list[TimedFleet]:
        return [fleet for fleet in self.fleets if fleet.schedule.table.departs]

    @property
    def has_landings(self) -> bool:
        return any(fleet.schedule.table.by_landing for fleet in self.fleets)


class _Slot(NamedTuple):
    """A row whose time has no date."""

    fleet: TimedFleet
    row: int
    clock: float  # as written
    offset: float
    counted: bool

    @property
    def location(self) -> Location:
        return self.fleet.schedule.table.at(self.row, "time")


@collector_paused()
def read_traffic(sources: Sequence[Source], log: Log, scenarios: bool = False) -> Traffic:
    """`scenarios` tells whether the spec declares any, which a `scenario` column may then name."""
    schedules = _schedules(sources, scenarios, log)
    dates = {time.date for schedule in schedules for time in schedule.planned if time and time.date}
    date = min(dates, default=None)
    fleets = [TimedFleet(s, [time and time.since(date) for time in s.planned]) for s in schedules]
    _report_doubtful_dates(schedules, log)
    _note_zones(schedules, log)
    _note_distant_dates(schedules, dates, log)
    undated = [
        _Slot(fleet, row, stamp.seconds, stamp.offset or 0, stamp.counted)
        for fleet in fleets
        for row, stamp in enumerate(fleet.schedule.stamps)
        if stamp and not stamp.date
    ]
    if undated and len(dates) > 1:
        message = f"this time has no date, and other flights have {len(dates)} different ones"
        log.error(message, undated[0].location, "give every time a date")
    elif undated:
        _place_undated(undated, log)
    return Traffic(fleets, date)


def _schedules(sources: Sequence[Source], scenarios: bool, log: Log) -> list[FleetSchedule]:
    schedules, count = [], 0
    for source in sources:
        if table := read_table(source, scenarios, log):
            count += len(table.rows)
            if count > MAX_FLIGHTS:
                log.error(f"the fleets exceed the limit of {MAX_FLIGHTS:,} flights", source.location)
                break
            schedules.append(read_schedule(table))
    return schedules


def _report_doubtful_dates(schedules: Sequence[FleetSchedule], log: Log) -> None:
    """Day or month first changes no plan if all flights have the same doubtful date."""
    written = {date for schedule in schedules for date in schedule.written_dates}
    hint = "write the date as 2019-03-01, or set `date_order = dmy` or `mdy` in a block after the file name"
    for doubt in (schedule.doubt for schedule in schedules if schedule.doubt):
        (dmy, mdy, _), location = doubt
        if len(written) > 1:
            message = f"this date is {dmy} with the day first, and {mdy} with the month first"
            log.error(message, location, hint)
        else:
            log.note(f"this date is read with the day first, as {dmy}", location, hint)


def _note_distant_dates(schedules: Sequence[FleetSchedule], dates: set[datetime.date], log: Log) -> None:
    """A slip leaves a gap of a month or more."""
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


def _note_zones(schedules: Sequence[FleetSchedule], log: Log) -> None:
    def first(fits: Callable[[float | None], bool]) -> Location | None:
        rows = ((s, row) for s in schedules for row, t in enumerate(s.stamps) if t and fits(t.offset))
        return next((schedule.table.at(row, "time") for schedule, row in rows), None)

    shifted, zoneless = first(bool), first(lambda offset: offset is None)
    if shifted and zoneless:
        labels = (Label("while this one is in another zone", shifted),)
        log.note("this time names no zone, and is taken as UTC", zoneless, "", labels)
    elif shifted:
        log.note("times are converted to UTC, in which periods and plans are given", shifted)


def _place_undated(slots: Sequence[_Slot], log: Log) -> None:
    """A list's day is that of the clock it was written on. Its first flight keeps its day in UTC."""
    if all(0 <= slot.clock < DAY and not slot.counted for slot in slots):
        if len({slot.offset for slot in slots}) > 1:
            slots = [slot._replace(clock=(slot.clock - slot.offset) % DAY, offset=0) for slot in slots]
        moved = _after_midnight(slots, log)
    else:
        moved = set()
    clocks = [slot.clock + DAY * (index in moved) for index, slot in enumerate(slots)]
    times = [local - slot.offset for local, slot in zip(clocks, slots, strict=True)]
    days = min(clocks) // DAY - min(times) // DAY
    for slot, time in zip(slots, times, strict=True):
        slot.fleet.times[slot.row] = time + DAY * days


def _after_midnight(slots: Sequence[_Slot], log: Log) -> set[int]:
    clocks = [slot.clock for slot in slots]
    kinds = [slot.fleet.schedule.table.departs for slot in slots]
    lists = ([time for time, each in zip(clocks, kinds, strict=True) if each == kind] for kind in set(kinds))
    if moved := next_day_in_both(clocks, kinds):
        message = (
            f"the list passes midnight: {counted(len(moved), 'flight')} up to "
            f"{clock(max(clocks[index] for index in moved))} taken to be on the next day"
        )
        hint = "if it is one day, sort the rows by time or give them dates"
        log.note(message, slots[moved[0]].location, hint)
    elif any(map(may_pass_midnight, lists)):
        hint = "if the list passes midnight, give the times dates, or write the next day's as 00:10+1d"
        first = slots[clocks.index(min(clocks))]
        log.note("times without dates are all taken to be on one day", first.location, hint)
    return set(moved)
