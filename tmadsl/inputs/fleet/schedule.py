"""Reads a table's times into UTC: their dates, day or month first, and their zones."""

import datetime
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from tmadsl.inputs.fleet.bounds import Leads, Stamps, read_bounds
from tmadsl.inputs.fleet.clocks import parser_of
from tmadsl.inputs.fleet.date_order import Doubt, Written, date_order
from tmadsl.inputs.fleet.dates import Readings
from tmadsl.inputs.fleet.dating import dated, note_midnights, without_placeholders
from tmadsl.inputs.fleet.half_days import apply_half_days
from tmadsl.inputs.fleet.rivals import check_time_column
from tmadsl.inputs.fleet.table import Table
from tmadsl.inputs.fleet.times import Moment, Stamp, in_utc
from tmadsl.inputs.fleet.zones import header_zone, hints_at_zone, offset_in, parse_zone
from tmadsl.inputs.tables.headers import FILE_ZONE, header_key, remark, words

TIME_COLUMNS = ("time", "earliest", "latest")
_ZONE_HEADERS = {"timezone", "tz", "utcoffset", header_key(FILE_ZONE)}


@dataclass(frozen=True)
class FleetSchedule:
    """Each list has an item for every row of the table."""

    table: Table
    stamps: list[Stamp | None]  # the planned times on their own clocks
    planned: list[Moment | None]
    earliest: Leads  # in seconds after the planned time
    latest: Leads
    written_dates: set[Readings]
    doubt: Doubt | None


def read_schedule(table: Table) -> FleetSchedule:
    check_time_column(table)
    stamps = {c: without_placeholders(table, table.values(c, parser_of(table, c))) for c in TIME_COLUMNS}
    table.require(stamps["time"], ["time"], "time", "if it is no flight, delete it or start it with `# `")
    for column in TIME_COLUMNS:
        note_midnights(table, column, stamps[column])
    apply_half_days(table, stamps)
    stamps["time"] = dated(table, stamps["time"])
    written = _written_dates(stamps)
    order, doubt = date_order(table, written)
    misfits = any(date[order] is None for date in written)
    for column in (column for column in TIME_COLUMNS if column in table.columns):
        if (zone := _zone(table, column)) or misfits:
            stamps[column] = _settled(table, column, stamps[column], order, zone)
    planned = stamps["time"]
    return FleetSchedule(
        table,
        planned,
        [in_utc(time.day(order), time.seconds, time.offset or 0) if time else None for time in planned],
        *read_bounds(table, stamps, order),
        set(written),
        doubt,
    )


def _written_dates(stamps: Stamps) -> Written:
    written: dict[Readings, tuple[int, str]] = {}
    for column, cells in stamps.items():
        for row, stamp in enumerate(cells):
            if stamp and stamp.date and stamp.date not in written:
                written[stamp.date] = row, column
    return written


def _zone(table: Table, column: str) -> datetime.tzinfo | None:
    """The setting, or else the zone in a header such as `ETA (UTC+2)`, or else that of the whole file."""
    if table.settings.timezone:
        return table.settings.timezone
    index = table.columns[column]
    if zone := header_zone(remark(table.header.cells[index])):
        return zone
    if FILE_ZONE in table.header.cells and table.rows:
        if words(table.header.cells[index]) & {"utc", "gmt", "zulu"}:
            return None
        with suppress(ValueError):
            stated = table.header.cells.index(FILE_ZONE)
            zone = parse_zone(table.rows[0].cells[stated])
            table.use(stated)
            return zone
    for other, header in enumerate(table.header.cells):
        if hints_at_zone(header, remark(header)) if other == index else header_key(header) in _ZONE_HEADERS:
            message = f'"{header}" sets no time zone, so times that name none are taken as UTC'
            hint = 'set the zone after the file name: { timezone = "Europe/Stockholm" }'
            table.log.note(message, table.header.at(other), hint)
    return None


def _settled(
    table: Table, column: str, stamps: Sequence[Stamp | None], order: int, zone: datetime.tzinfo | None
) -> list[Stamp | None]:
    """Gives times the zone's offset, and reports the dates that do not fit the order."""
    settled: list[Stamp | None] = [None] * len(stamps)
    # A bound with no date keeps to its row's time, unless its own header names a fixed offset.
    own_offset = zone is not None and not table.settings.timezone and zone.utcoffset(None) is not None
    follows_time = column != "time" and not own_offset
    for row, stamp in enumerate(stamps):
        try:
            settled[row] = stamp and _in_zone(stamp, order, zone, follows_time)
        except ValueError as error:
            table.error(row, column, str(error))
    return settled


def _in_zone(stamp: Stamp, order: int, zone: datetime.tzinfo | None, follows_time: bool) -> Stamp:
    date = stamp.day(order)
    if stamp.date and date is None:
        first = ("day", "month", "year")[order]
        advice = "; if the year is first, set `date_order = ymd`" if stamp.date.ymd else ""
        raise ValueError(f"this date cannot be read with the {first} first, as the fleet's dates are{advice}")
    if zone is None or stamp.offset is not None:
        return stamp
    if date is None and follows_time:
        return stamp
    return replace(stamp, offset=offset_in(zone, date, stamp.seconds))
