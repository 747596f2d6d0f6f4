"""Reads a table's times into UTC: their dates, day or month first, and their zones."""

import datetime
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from tmadsl.ir import Location
from tmadsl.language.fleet.bounds import Leads, Stamps, read_bounds
from tmadsl.language.fleet.columns import header_key, remark
from tmadsl.language.fleet.dates import DAY_FIRST, MONTH_FIRST, Readings, parse_date
from tmadsl.language.fleet.table import Table
from tmadsl.language.fleet.times import Moment, Stamp, in_utc, parse_stamp
from tmadsl.language.fleet.zones import header_zone, hints_at_zone, offset_in

TIME_COLUMNS = ("time", "earliest", "latest")
_DAY_FIRST_HEADERS = {"ectrlid", "timeover"}  # of EUROCONTROL's archive
_ZONE_HEADERS = {"timezone", "tz", "utcoffset"}
_DURATION_UNIT = re.compile(r"(?:in )?(?:s|secs?|seconds|mins?|minutes)\b", re.IGNORECASE)
_SAMPLED = 20  # cells that tell whether a column holds dates

Doubt = tuple[Readings, Location]  # a date that was read day first, with nothing to say that it is


@dataclass(frozen=True)
class Schedule:
    """Each list has an item for every row of the table."""

    table: Table
    stamps: list[Stamp | None]  # the planned times on their own clocks
    planned: list[Moment | None]
    earliest: Leads  # in seconds after the planned time
    latest: Leads
    written_dates: set[Readings]
    doubt: Doubt | None


def read_schedule(table: Table) -> Schedule:
    stamps = {column: table.values(column, _parser(table, column)) for column in TIME_COLUMNS}
    table.require(stamps["time"], ["time"], "time", "if it is no flight, delete it or start it with `# `")
    stamps["time"] = _dated(table, stamps["time"])
    if any(stamp and not stamp.date for stamp in stamps["time"]):
        _note_unused_dates(table)
    written = _written_dates(stamps)
    order, doubt = _date_order(table, written)
    misfits = any(date[order] is None for date in written)
    for column in (column for column in TIME_COLUMNS if column in table.columns):
        if (zone := _zone(table, column)) or misfits:
            stamps[column] = _settled(table, column, stamps[column], order, zone)
    planned = stamps["time"]
    return Schedule(
        table,
        planned,
        [in_utc(time.day(order), time.seconds, time.offset or 0) if time else None for time in planned],
        *read_bounds(table, stamps, order),
        set(written),
        doubt,
    )


def _parser(table: Table, column: str) -> Callable[[str], Stamp]:
    header = table.header.cells[table.columns[column]] if column in table.columns else ""

    def no_count(text: str) -> Stamp:
        if len(text) == 4 and text.isdigit():
            raise ValueError(f'under "{header}", "{text}" is a count and no time of day; write it as 05:03')
        return parse_stamp(text)

    return no_count if _DURATION_UNIT.match(remark(header)) else parse_stamp


def _dated(table: Table, stamps: list[Stamp | None]) -> list[Stamp | None]:
    if "date" not in table.columns:
        return stamps
    undated = [row for row, stamp in enumerate(stamps) if stamp and not stamp.date]
    dates = table.values("date", _date_cell, undated)
    if any(dates):
        known = [not stamp or stamp.date or date for stamp, date in zip(stamps, dates, strict=True)]
        table.require(known, ["date"], "date")
    return [
        Stamp(date, stamp.seconds, stamp.offset) if stamp and date else stamp
        for stamp, date in zip(stamps, dates, strict=True)
    ]


def _date_cell(text: str) -> Readings:
    """Spreadsheets and pandas add a midnight to a date."""
    return (parse_stamp(text).date if ":" in text else None) or parse_date(text)


def _note_unused_dates(table: Table) -> None:
    """Without its dates, a list of several days would be planned as one."""
    if "date" in table.settings.mapping:
        return
    for index in (index for index in range(len(table.header.cells)) if index not in table.columns.values()):
        header, texts = table.header.cells[index], {row.cells[index] for row in table.rows} - {""}
        sample = sorted(texts)[:_SAMPLED]
        if len(texts) > 1 and (header_key(header) == "day" or all(map(_is_date, sample))):
            message = f'the times have no dates, and column "{header}" is ignored'
            hint = f'if it holds their dates, write {{ date = "{header}" }} after the file name'
            table.log.note(message, table.header.at(index), hint)


def _is_date(text: str) -> bool:
    try:
        return bool(parse_date(re.sub(r"[ T]00:00[:0]*$", "", text)))
    except ValueError:
        return False


def _written_dates(stamps: Stamps) -> dict[Readings, tuple[int, str]]:
    """Each date, with the row and column where it first stands."""
    written: dict[Readings, tuple[int, str]] = {}
    for column, cells in stamps.items():
        for row, stamp in enumerate(cells):
            if stamp and stamp.date and stamp.date not in written:
                written[stamp.date] = row, column
    return written


def _date_order(table: Table, written: Mapping[Readings, tuple[int, str]]) -> tuple[int, Doubt | None]:
    """The setting, or else what some date or the file's source shows."""
    if table.settings.date_order is not None:
        return table.settings.date_order, None
    if telling := next((date for date in written if not all(date)), None):
        return (DAY_FIRST if telling.dmy else MONTH_FIRST), None
    doubtful = next((date for date in written if date.dmy != date.mdy), None)
    if doubtful is None or _DAY_FIRST_HEADERS & set(map(header_key, table.header.cells)):
        return DAY_FIRST, None
    row, column = written[doubtful]
    return DAY_FIRST, (doubtful, table.at(row, "date" if "date" in table.columns else column))


def _zone(table: Table, column: str) -> datetime.tzinfo | None:
    """The setting, or else the zone in a header such as `ETA (UTC+2)`."""
    if table.settings.timezone:
        return table.settings.timezone
    index = table.columns[column]
    if zone := header_zone(remark(table.header.cells[index])):
        return zone
    for other, header in enumerate(table.header.cells):
        if hints_at_zone(header) if other == index else header_key(header) in _ZONE_HEADERS:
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
        first = "day" if order == DAY_FIRST else "month"
        raise ValueError(f"this date cannot be read with the {first} first, as the fleet's dates are")
    if zone is None or stamp.offset is not None:
        return stamp
    if date is None and follows_time:
        return stamp
    return Stamp(stamp.date, stamp.seconds, offset_in(zone, date, stamp.seconds))
