"""Reads a table's times into UTC: their dates, day or month first, and their zones."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from tmadsl.ir import Location
from tmadsl.language.fleet.columns import header_key, remark
from tmadsl.language.fleet.dates import Readings, parse_date
from tmadsl.language.fleet.table import Table
from tmadsl.language.fleet.times import DAY, Moment, Stamp, in_utc, parse_stamp
from tmadsl.language.fleet.zones import offset_in, utc_offset

TIME_COLUMNS = ("time", "earliest", "latest")
_DAY_FIRST_HEADERS = {"ectrlid", "timeover"}  # of EUROCONTROL's archive

Stamps = Mapping[str, Sequence[Stamp | None]]
Doubt = tuple[Readings, Location]  # a date that was read day first, with nothing to say that it is


@dataclass(frozen=True)
class Schedule:
    """Each list has an item for every row of the table."""

    table: Table
    planned: list[Moment | None]
    earliest: list[float | None]  # in seconds after the planned time
    latest: list[float | None]
    written_dates: set[Readings]
    doubt: Doubt | None
    shifted: int | None  # a row whose time was moved to UTC
    zoneless: int | None  # a row whose time names no zone


def read_schedule(table: Table) -> Schedule:
    stamps = {column: table.values(column, parse_stamp) for column in TIME_COLUMNS}
    table.require(
        stamps["time"], ["time"], "time", "if this row is no flight, delete it or start it with `# `"
    )
    stamps["time"] = _dated(table, stamps["time"])
    written = _written_dates(stamps)
    order, doubt = _date_order(table, written)
    local = {column: _settled(table, column, stamps[column], order) for column in TIME_COLUMNS}
    planned = local["time"]
    schedule = Schedule(
        table,
        [in_utc(time.date, time.seconds, time.offset or 0) if time else None for time in planned],
        _bounds(table, "earliest", local["earliest"], planned),
        _bounds(table, "latest", local["latest"], planned),
        set(written),
        doubt,
        next((row for row, time in enumerate(planned) if time and time.offset), None),
        next((row for row, time in enumerate(planned) if time and time.offset is None), None),
    )
    for row, (earliest, latest) in enumerate(zip(schedule.earliest, schedule.latest, strict=True)):
        if earliest is not None and latest is not None and earliest > latest:
            table.error(row, "latest", f"`latest` is before `earliest` for {table.flight(row)}")
    return schedule


@dataclass(slots=True)
class _Local:
    date: datetime.date | None
    seconds: float
    offset: float | None


def _dated(table: Table, stamps: list[Stamp | None]) -> list[Stamp | None]:
    if "date" not in table.columns:
        return stamps
    undated = [row for row, stamp in enumerate(stamps) if stamp and not stamp.date]
    dates = table.values("date", _date_cell, undated)
    if any(dates):
        known = [not stamp or stamp.date or date for stamp, date in zip(stamps, dates, strict=True)]
        table.require(known, ["date"], "date")
    return [
        replace(stamp, date=date) if stamp and date else stamp
        for stamp, date in zip(stamps, dates, strict=True)
    ]


def _date_cell(text: str) -> Readings:
    """Spreadsheets and pandas add a midnight to a date."""
    return (parse_stamp(text).date if ":" in text else None) or parse_date(text)


def _written_dates(stamps: Stamps) -> dict[Readings, tuple[int, str]]:
    """Each date, with the row and column where it first stands."""
    written: dict[Readings, tuple[int, str]] = {}
    for column, cells in stamps.items():
        for row, stamp in enumerate(cells):
            if stamp and stamp.date and stamp.date not in written:
                written[stamp.date] = row, column
    return written


def _date_order(table: Table, written: Mapping[Readings, tuple[int, str]]) -> tuple[str, Doubt | None]:
    """The setting, or else what some date or the file's source shows."""
    if table.settings.date_order:
        return table.settings.date_order, None
    if telling := next((date for date in written if not all(date)), None):
        return ("dmy" if telling.dmy else "mdy"), None
    doubtful = next((date for date in written if date.dmy != date.mdy), None)
    if doubtful is None or _DAY_FIRST_HEADERS & set(map(header_key, table.header.cells)):
        return "dmy", None
    row, column = written[doubtful]
    return "dmy", (doubtful, table.at(row, "date" if "date" in table.columns else column))


def _settled(table: Table, column: str, stamps: Sequence[Stamp | None], order: str) -> list[_Local | None]:
    settled: list[_Local | None] = [None] * len(stamps)
    if column not in table.columns:
        return settled
    zone = _zone(table, column)
    for row, stamp in enumerate(stamps):
        try:
            settled[row] = _local(stamp, order, zone, needs_zone=column == "time") if stamp else None
        except ValueError as error:
            table.error(row, column, str(error))
    return settled


def _zone(table: Table, column: str) -> datetime.tzinfo | None:
    """The setting, or else the zone in a header such as `ETA (UTC+2)`."""
    if table.settings.timezone:
        return table.settings.timezone
    header = table.header.cells[table.columns[column]]
    if "local" in header.lower() or remark(header).upper() == "LT":
        hint = 'set the zone after the file name: { timezone = "Europe/Stockholm" }'
        table.log.note(
            "local times with no zone are taken as UTC", table.header.at(table.columns[column]), hint
        )
    offset = utc_offset(remark(header))
    return None if offset is None else datetime.timezone(datetime.timedelta(seconds=offset))


def _local(stamp: Stamp, order: str, zone: datetime.tzinfo | None, needs_zone: bool) -> _Local:
    date = stamp.date and (stamp.date.dmy if order == "dmy" else stamp.date.mdy)
    if stamp.date and date is None:
        first = "day" if order == "dmy" else "month"
        raise ValueError(f"this date cannot be read with the {first} first, as the fleet's dates are")
    if stamp.offset is None and zone and (date or needs_zone):
        return _Local(date, stamp.seconds, offset_in(zone, date, stamp.seconds))
    return _Local(date, stamp.seconds, stamp.offset)


def _bounds(
    table: Table, column: str, bounds: Sequence[_Local | None], planned: Sequence[_Local | None]
) -> list[float | None]:
    """A bound takes the zone and the day of its planned time, unless that puts it on the wrong side."""
    leads: list[float | None] = [None] * len(bounds)
    for row, (bound, time) in enumerate(zip(bounds, planned, strict=True)):
        if bound is None or time is None:
            continue
        lead = (
            bound.seconds - time.seconds - (0 if bound.offset is None else bound.offset - (time.offset or 0))
        )
        if bound.date and time.date:
            leads[row] = lead + DAY * (bound.date - time.date).days
        elif bound.date:
            table.error(
                row, column, f"`{column}` has a date, and `time` has none", "give both a date, or neither"
            )
        else:
            leads[row] = _across_midnight(
                lead + (time.seconds // DAY * DAY if 0 <= bound.seconds < DAY else 0), column
            )
    return leads


def _across_midnight(lead: float, column: str) -> float:
    """For a flight at 00:02, `earliest` 23:58 is on the day before."""
    if column == "earliest":
        return lead - DAY if lead > DAY / 2 else lead
    return lead + DAY if lead < -DAY / 2 else lead
