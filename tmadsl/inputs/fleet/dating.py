"""Joins a table's times to its dates."""

import datetime
from dataclasses import replace

from tmadsl.inputs.fleet.date_column import date_cell, find_date_column
from tmadsl.inputs.fleet.dates import Readings, certain
from tmadsl.inputs.fleet.midnight import NEAR
from tmadsl.inputs.fleet.overnight import Stamps, by_departure, by_row_order
from tmadsl.inputs.fleet.table import Table
from tmadsl.inputs.fleet.times import DAY, Stamp
from tmadsl.inputs.fleet.weekdays import check_one_day

_NEVER_FLOWN = (datetime.date(1900, 1, 1), datetime.date(1904, 1, 1))
_PLACEHOLDERS = (*_NEVER_FLOWN, datetime.date(1970, 1, 1), datetime.date(2000, 1, 1))


def without_placeholders(table: Table, stamps: Stamps) -> Stamps:
    """Programs that have no type for a time of day give it a date, such as 1900-01-01."""
    dates = {stamp.date for stamp in stamps if stamp}
    for zero in _PLACEHOLDERS if "date" in table.columns else _NEVER_FLOWN:
        days = {zero: 0, zero + datetime.timedelta(1): 1}
        added = {date: n for date in dates if date for known, n in days.items() if known in date}
        if any(zero in date for date in added) and len(added) == len(dates - {None}):
            return [s and (_undated(s, added[s.date]) if s.date else s) for s in stamps]
    known = [stamp for stamp in stamps if stamp]
    if table.typed and "date" in table.columns and known:  # a workbook holds 1900-01-01 as day one
        late = all(not s.date and not s.counted and DAY <= s.seconds < 2 * DAY for s in known)
        return [stamp and _undated(stamp, -1) for stamp in stamps] if late else stamps
    return stamps


def dated(table: Table, stamps: Stamps) -> Stamps:
    _check_bare_dates(table, stamps)
    declared = "date" in table.columns
    if any(stamp and not stamp.date for stamp in stamps):
        find_date_column(table)
    if "date" not in table.columns:
        check_one_day(table, stamps)
        day = table.day and certain(table.day)
        return [s and (replace(s, date=day) if s.counted else s) for s in stamps] if day else stamps
    stamps = _overruled(table, stamps)
    undated = [row for row, stamp in enumerate(stamps) if stamp and not stamp.date]
    dates = table.values("date", date_cell, undated)
    if not any(dates):
        return stamps
    known = [not stamp or stamp.date or date for stamp, date in zip(stamps, dates, strict=True)]
    table.require(known, ["date"], "date")
    overnight = by_departure(table, stamps, undated) or by_row_order(table, stamps, dates, declared)
    return [
        Stamp(date, stamp.seconds + DAY * (row in overnight), stamp.offset) if stamp and date else stamp
        for row, (stamp, date) in enumerate(zip(stamps, dates, strict=True))
    ]


def _check_bare_dates(table: Table, stamps: Stamps) -> None:
    """A workbook's date cell comes as that day's midnight."""
    known = [stamp for stamp in stamps if stamp]
    if not table.typed or table.settings.time_format or not known:
        return
    if all(map(_is_bare, known)):
        message = f'"{table.heading("time")}" holds dates with no time of day, or only midnights'
        hint = 'name the times, { time = "their header" }, or confirm 00:00 with { time_format = "%F %T" }'
        report = table.log.error if len(known) > 1 else table.log.note
        report(message, table.header.at(table.columns["time"]), hint)


def note_midnights(table: Table, column: str, stamps: Stamps) -> None:
    """A date that lacks its time comes as midnight from a workbook, and from programs that export one."""
    rows = [row for row, stamp in enumerate(stamps) if stamp and _is_bare(stamp)]
    if not rows or table.inline or table.settings.time_format:
        return
    others = [stamp.seconds for stamp in stamps if stamp and not _is_bare(stamp)]
    lonely = bool(others) and all(NEAR < clock < DAY - NEAR for clock in others)
    if lonely or (table.typed and (others or column != "time")):
        more = f", as in {len(rows) - 1:,} more rows" if len(rows) > 1 else ""
        message = f"`{column}` of {table.flight(rows[0])} is taken as midnight{more}"
        report = table.log.warning if lonely else table.log.note
        report(message, table.at(rows[0], column), "if the cell holds only a date, add the time of day")


def _is_bare(stamp: Stamp) -> bool:
    return bool(stamp.date) and not stamp.seconds and stamp.offset is None


def _undated(stamp: Stamp, days: int = 0) -> Stamp:
    return Stamp(None, stamp.seconds + days * DAY, stamp.offset)


def _overruled(table: Table, stamps: Stamps) -> Stamps:
    """Times that all have one date beside a column of several were given the day of their export."""
    own = {stamp.date for stamp in stamps if stamp}
    if len(own) != 1 or (date := own.pop()) is None:
        return stamps
    try:
        listed = {date_cell(text) for text in set(table.texts("date")) - {""}}
    except ValueError:
        return stamps
    far = any(_days_apart(date, other) > 1 for other in listed)
    if far and "date" in table.settings.mapping:
        return [stamp and _undated(stamp) for stamp in stamps]
    header, location = table.heading("date"), table.header.at(table.columns["date"])
    message = f'the times are all dated {date.dmy or date.mdy}, and "{header}" holds other dates'
    hint = f'after the file name, {{ date = "{header}" }} takes those, and {{ date = none }} the times\' own'
    if far and len(listed) > 1:
        table.log.error(message, location, hint)
    elif far or len(listed) > 1:
        table.log.note(f"{message}, which are not used", location, hint if far else "")
    return stamps


def _days_apart(first: Readings, second: Readings) -> int:
    return min(abs((a - b).days) for a in first if a for b in second if b)
