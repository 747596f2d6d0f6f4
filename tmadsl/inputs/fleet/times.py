"""The spellings of a time."""

import datetime
import re
import unicodedata
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from tmadsl.inputs.fleet.dates import YEAR_FIRST, YEARS, Readings, certain, parse_date
from tmadsl.inputs.fleet.zones import utc_offset

DAY = 86_400

# What long files hold. It only saves time: _CLOCK reads these alike.
_COMMON = re.compile(r"([\d./-]{10})[T ]((?:[01]\d|2[0-3]):[0-5]\d)(?::([0-5]\d))?(Z|\+00:00)?", re.ASCII)
_MINUTES = {f"{minute // 60:02}:{minute % 60:02}": 60.0 * minute for minute in range(DAY // 60)}
_CLOCK = re.compile(
    r"(?:(?P<date>.*?\d\.?)(?:T|,? +(?:AT +)?|_))??T?"
    r"(?P<hour>\d{1,3})[:H](?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))?"
    r"(?: *(?P<half>[AP])\.?M\.?)?"
    r"(?: *(?P<zone>[A-Z]{1,4}|[+-][\d:]{2,}|(?:UTC|GMT)[+-][\d:]+)(?: UTC)?)?"
    r"(?: *(?P<days>[+-]\d{1,3}(?=D)|[+-]\d)D?)?",  # timetables write the next day as +1
    re.ASCII,
)
# Clocks without colons, each rewritten with them: 0503Z, 20180516T050300, 05.03.00, 16.5.2018 5.03.
_WITHOUT_COLONS = tuple(
    re.compile(pattern, re.ASCII)
    for pattern in (
        r"()(\d\d)(\d\d)()( ?Z| ?UTC|)",
        r"((?:19|20)\d{6}|.*\d(?=[T ]))[T ]?(\d\d)(\d\d)(\d\d(?:\.\d+)?|)( ?Z| ?UTC|[+-][\d:]+|)",
        r"()(\d\d?)\.(\d\d)\.(\d\d)()",
        r"(.*\d) +(\d\d?)\.(\d\d)(?:\.(\d\d))?()",
    )
)
_UNIX = re.compile(r"(\d{9,10}|\d{13}|\d{16}|\d{19})(?:[.,](\d*))?", re.ASCII)
_SERIAL = re.compile(r"(0|\d{5})[.,]\d+")  # days, as a spreadsheet counts them
_COUNT = re.compile(r"(-?\d{1,8}(?:\.\d+)?) S", re.ASCII)
_SPAN = re.compile(  # PT24H05M00S, and pandas' 1 days 00:05:00
    r"(?:P(?=.*T\d)|(?=\d+ DAY))(?:(\d{1,3})(?:D| DAYS?,?))?[T ]"
    r"(?:(\d{1,3})[H:])?(?:(\d\d?)[M:])?(?:(\d\d?(?:\.\d+)?)S?)?",
    re.ASCII,
)
# Programs that have no type for a time of day give it one of these dates.
_NO_DATE = re.compile(
    r"(?:1899[-/]12[-/]3[01]|3[01][-/.]12[-/.]1899|12/3[01]/1899|000[01]-01-01|(?:0?0/0?1|0?1/0?0)/1900)[T ]+"
)
_EPOCH = datetime.date(1970, 1, 1)
_LONGEST = 80  # characters; this keeps the patterns from labouring over a long cell


@dataclass(slots=True)
class Stamp:
    """A time as it was written."""

    date: Readings | None
    seconds: float  # from midnight; `25:10` and `01:10+1d` pass a day
    offset: float | None  # seconds ahead of UTC
    counted: bool = False  # written as seconds, which leave no doubt about the day

    def day(self, order: int) -> datetime.date | None:
        return self.date[order] if self.date else None


class Moment(NamedTuple):
    """A time in UTC."""

    date: datetime.date | None
    seconds: float

    def since(self, date: datetime.date | None) -> float:
        """Seconds from that date's midnight."""
        return self.seconds + (DAY * (self.date - date).days if self.date and date else 0)


def parse_time(text: str) -> Moment:
    """A time on its own, with no other rows to tell how its date is meant."""
    stamp = parse_stamp(text)
    dates = {date for date in (stamp.date or ())[:YEAR_FIRST] if date}
    if stamp.date and not dates:
        raise ValueError(f'"{text}" is not a date; write it as 2018-05-16')
    if len(dates) > 1:
        raise ValueError(f'"{text}" can be read day first or month first; write the date as 2018-05-16')
    return in_utc(dates.pop() if dates else None, stamp.seconds, stamp.offset or 0)


def in_utc(date: datetime.date | None, seconds: float, offset: float) -> Moment:
    if date is None:
        return Moment(None, (seconds - offset) % DAY if 0 <= seconds < DAY else seconds - offset)
    days, rest = divmod(seconds - offset, DAY)
    return Moment(date + datetime.timedelta(days) if days else date, rest)


def parse_stamp(text: str) -> Stamp:
    if (common := _COMMON.fullmatch(text)) and not _NO_DATE.match(text):
        date, hour_and_minute, second, utc = common.groups()
        return Stamp(parse_date(date), _MINUTES[hour_and_minute] + int(second or 0), 0 if utc else None)
    return _any_stamp(text)


def _any_stamp(text: str) -> Stamp:
    plain = unicodedata.normalize("NFKC", text[: _LONGEST + 1]).upper().replace("−", "-").lstrip("'")
    if unix := _UNIX.fullmatch(plain):
        return _from_unix(unix[1], unix[2] or "")
    if count := _COUNT.fullmatch(plain):
        return Stamp(None, float(count[1]), None, counted=True)
    if span := _SPAN.fullmatch(plain):
        days, hours, minutes, seconds = (float(part or 0) for part in span.groups())
        return Stamp(None, days * DAY + hours * 3600 + minutes * 60 + seconds, None)
    return _clock_stamp(text, plain)


def _clock_stamp(text: str, plain: str) -> Stamp:
    if blank := _NO_DATE.match(plain):
        plain = plain[blank.end() :]
    found = _CLOCK.fullmatch(plain) or _CLOCK.fullmatch(_with_colons(plain))
    if found is None or len(text) > _LONGEST:
        raise ValueError(f'cannot read the time "{text}"; {_advice(plain)}')
    date, zone, days = found.group("date", "zone", "days")
    offset = utc_offset(zone) if zone else None
    if zone and offset is None:
        raise ValueError(f'unknown time zone in "{text}"; write its offset, as in 05:03+02:00')
    if date and days:
        raise ValueError(f'"{text}" has both a date and days to add; write a time zone as +01:00')
    seconds = _seconds(found)
    if seconds is None:
        raise ValueError(f'"{text}" is not a time of day')
    return Stamp(parse_date(date) if date else None, seconds + DAY * int(days or 0), offset)


def _seconds(found: re.Match[str]) -> float | None:
    hour, minute = int(found["hour"]), int(found["minute"])
    second = float((found["second"] or "0").replace(",", "."))
    if found["half"]:
        if hour > 12:
            return None
        hour = hour % 12 + (12 if found["half"] == "P" else 0)
    seconds = hour * 3600 + minute * 60 + second
    # Converters round 59.6 s up to 60 without a carry.
    # A timetable may count on through the next day; anything later is a slip.
    late = seconds > DAY if found["date"] else seconds >= 2 * DAY
    return None if minute >= 60 or second > 60 or late else seconds


def _with_colons(text: str) -> str:
    found = next((match for pattern in _WITHOUT_COLONS if (match := pattern.fullmatch(text))), None)
    if found is None or (not found[1] and int(found[2]) > 24):
        return ""
    date, hour, minute, second, zone = found.groups()
    return f"{date} {hour}:{minute}:{second or '00'}{zone}".strip()


def _from_unix(whole: str, fraction: str) -> Stamp:
    """Digits past the tenth are milliseconds or finer."""
    days, seconds = divmod(int(whole[:10]), DAY)
    date = _EPOCH + datetime.timedelta(days)
    if date.year not in YEARS:
        raise ValueError(f'"{whole}" is not a Unix time')
    return Stamp(certain(date), seconds + float(f"0.{whole[10:]}{fraction}"), 0)


def _advice(text: str) -> str:
    if re.fullmatch(r"\d[.,]\d+E\+?\d+", text):
        return "a spreadsheet has rounded it, so export it again with all its digits"
    if text.startswith("="):
        return "this formula has no stored value, so open the workbook in a spreadsheet program and save it"
    with suppress(ValueError):
        parse_date(text)
        return "a date needs a time of day"
    if re.fullmatch(r"[\d.,]+", text):
        in_sheet = ", or format the spreadsheet's cells as times" if _SERIAL.fullmatch(text) else ""
        return f"a bare number is ambiguous, so write it as 05:03{in_sheet or ', or set `time_format`'}"
    return "write it as 05:03, 05:03:30 or 2018-05-16T05:03:30Z"
