"""Settles how a column's times are written, where bare numbers leave that open."""

import datetime
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import pairwise
from statistics import median

from tmadsl.inputs.fleet.table import Table
from tmadsl.inputs.fleet.time_format import TimeFormat
from tmadsl.inputs.fleet.times import Stamp, in_utc, parse_stamp
from tmadsl.inputs.tables.headers import remark, words
from tmadsl.inputs.tables.rows import is_missing

Parser = Callable[[str], Stamp]

_DURATION_UNIT = re.compile(r"(?:in )?(?:s|secs?|seconds|mins?|minutes)\b", re.IGNORECASE)
_ISO = re.compile(r"(?:\d{4}-\d\d-\d\d[ T])?\d\d:\d\d:\d\d.*|\S+ s")
_WHOLE = re.compile(r"(\d+)(?:[.,]0+)?", re.ASCII)
_TIMETABLE_WORDS = {"hhmm", "crs", "arr", "arrival", "eta", "eto", "sta", "sched", "scheduled"}
_TIMETABLE_WORDS |= {
    "dep",
    "departure",
    "etd",
    "std",
    "takeoff",
    "ttot",
    "etot",
    "atot",
    "sobt",
    "eobt",
    "tobt",
}
_UNIX_WORDS = {"unix", "epoch", "posix", "timestamp", "firstseen", "lastseen", "seen"}
_PACKED = {  # by their number of digits
    9: ("%y%m%d%H%M", "%d%m%y%H%M", "%m%d%y%H%M"),
    10: ("%y%m%d%H%M", "%Y%m%d%H", "%d%m%y%H%M", "%m%d%y%H%M"),
    12: ("%y%m%d%H%M%S",),
}
_UNIX_YEARS = range(2000, 2032)  # outside these, a Unix time is more likely something else
_LEAST_GAP = 100  # seconds between flights; packed times minutes apart differ by less


def parser_of(table: Table, column: str) -> Parser:
    if column not in table.columns:
        return parse_stamp
    if form := table.settings.time_format:
        return _by_format(table, column, form)
    header = table.heading(column)
    if header.lower().endswith("_s") and all(len(text) < 9 for text in table.sample(table.columns[column])):
        return _with_fallback(TimeFormat("seconds").stamp, parse_stamp)
    if _DURATION_UNIT.match(remark(header)):
        return lambda text: _no_count(text, header)
    if all(map(_WHOLE.fullmatch, table.sample(table.columns[column]))):
        found = (
            _WHOLE.fullmatch(text) for text in dict.fromkeys(table.texts(column)) if not is_missing(text)
        )
        numbers = [match[1] for match in found if match]
        if numbers and _are_clocks(table, column, numbers):
            return _with_fallback(TimeFormat("%H%M").stamp, parse_stamp)
        if numbers and not table.inline:
            _check_packed(table, column, numbers)
    return parse_stamp


def _by_format(table: Table, column: str, form: TimeFormat) -> Parser:
    """A format may span the columns `date` and `time`, and a bound may lack the date that it asks for."""
    if column != "time":
        return _with_fallback(form.stamp, parse_stamp)
    first = table.sample(table.columns[column])[:1]
    if form.dated and "date" in table.columns and first and not _fits(form, first):
        table.join("time", [table.columns.pop("date"), table.columns["time"]], " ".join)
    if table.typed:
        return lambda text: parse_stamp(text) if _ISO.fullmatch(text) else form.stamp(text)
    _check_decimals(table, form)
    return form.stamp


def _check_decimals(table: Table, form: TimeFormat) -> None:
    """8.5 has lost a closing zero only if no other cell has kept one."""
    texts = table.texts("time")
    if any(re.search(r"[.,]\d0$", text) for text in texts):
        for row, text in enumerate(texts):
            if re.search(r"[.,][1-5]$", text) and form.with_decimals(text) == f"{text}0":
                message = f'"{text}" may be {text}0 or {text[:-1]}0{text[-1]}'
                table.error(row, "time", message, "write it with both digits")


def _with_fallback(first: Parser, second: Parser) -> Parser:
    def parse(text: str) -> Stamp:
        with suppress(ValueError):
            return first(text)
        return second(text)

    return parse


def _no_count(text: str, header: str) -> Stamp:
    if len(text) < 9 and text.isdigit():
        advice = "write it as 05:03, or set `time_format = seconds` or `minutes`"
        raise ValueError(f'under "{header}", "{text}" is a count and no time of day; {advice}')
    return parse_stamp(text)


def _are_clocks(table: Table, column: str, numbers: Sequence[str]) -> bool:
    """805 is 08:05 beside 1003, or under a timetable's header. A count would have minutes past 59."""
    if not all(len(text) <= 4 and int(text) % 100 < 60 and int(text) <= 2400 for text in numbers):
        return False
    short = next((text for text in numbers if len(text) < 4), None)
    if not (any(len(text) == 4 for text in numbers) or words(table.heading(column)) & _TIMETABLE_WORDS):
        return False
    if short:
        padded = short.zfill(4)
        message = f'"{short}" is read as {padded[:2]}:{padded[2:]}, a time that has lost its leading zero'
        hint = 'time_format = "%H%M" confirms it; a count takes `time_format = seconds` or `minutes`'
        table.log.note(message, table.header.at(table.columns[column]), hint)
    return True


def _check_packed(table: Table, column: str, numbers: Sequence[str]) -> None:
    """2110071203 is a Unix time in 2036, and also 2021-10-07 12:03."""
    first = numbers[0]
    forms = (TimeFormat(pattern) for pattern in _PACKED.get(len(first), ()))
    packed = next((form for form in forms if _fits(form, numbers)), None)
    try:
        usual = _spelled(parse_stamp(first))
    except ValueError:
        return
    if packed is None:
        return
    plain = "unix" if len(first) < 12 else '"%Y%m%d%H%M"'
    message = (
        f'"{first}" is {usual} with `time_format = {plain}`, '
        f'and {_spelled(packed.stamp(first))} with `time_format = "{packed.pattern}"`'
    )
    if len(first) < 12 and usual.year in _UNIX_YEARS and _suits_unix(table.heading(column), numbers):
        table.log.note(message, table.header.at(table.columns[column]), "the first is taken")
    else:
        table.fail(column, message, "write the right one in the block after the file name")


def _suits_unix(header: str, numbers: Sequence[str]) -> bool:
    gaps = [later - earlier for earlier, later in pairwise(sorted(map(int, numbers)))]
    return bool(words(header) & _UNIX_WORDS) or (bool(gaps) and median(gaps) >= _LEAST_GAP)


def _fits(form: TimeFormat, texts: Sequence[str]) -> bool:
    try:
        return all(map(form.stamp, texts))
    except ValueError:
        return False


def _spelled(stamp: Stamp) -> datetime.datetime:
    date, seconds = in_utc(stamp.day(0), stamp.seconds, 0)
    return datetime.datetime.combine(date or datetime.date.min, datetime.time()) + datetime.timedelta(
        0, seconds
    )


def clocks_in(table: Table, index: int, rows: int) -> list[float | None] | None:
    """The times of day in the first rows of any column; None if it does not hold times."""
    read = _with_fallback(parse_stamp, TimeFormat("%H%M").stamp)
    clocks: list[float | None] = []
    for row in table.rows[:rows]:
        try:
            stamp = read(row.cells[index])
            clocks.append(stamp.seconds - (stamp.offset or 0))
        except ValueError:
            clocks.append(None)
    return clocks if 2 * clocks.count(None) < len(clocks) else None
