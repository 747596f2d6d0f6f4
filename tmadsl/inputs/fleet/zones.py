"""Time zones."""

import datetime
import re
from contextlib import suppress
from functools import lru_cache

# Only abbreviations with one meaning in aviation; CST, IST and BST have several.
_HOURS = {
    **dict.fromkeys(["Z", "UT", "UTC", "GMT", "ZULU", "WET"], 0),
    **{"WEST": 1, "CET": 1, "CEST": 2, "EET": 2, "EEST": 3, "JST": 9, "AEST": 10, "AEDT": 11},
    **{"NZST": 12, "NZDT": 13, "EST": -5, "EDT": -4, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7},
}
_OFFSET = re.compile(r"(?:UTC|GMT)?\s*([+-])(0?\d|1[0-4])(?::?(00|30|45))?")
_LOCAL = re.compile(r"(?i:lo[ck]al|[\W_]LT\W*$)|[(\[]([A-Z]{1,3}T|MSK|[A-Z][a-z]+/[A-Z][\w/-]+)[)\]]")

_CITY_TIME = re.compile(r"(.+?)(?: local)? time", re.IGNORECASE)
_SOME_TIME = re.compile(r"\w time\b|zeit\b|\b(?:heure|hora|ora) \w|\w tid\b", re.IGNORECASE)
_NO_PLACE = re.compile(
    r"\b(?:utc|gmt|zulu|universal|entry|arrival|landing|planned|estimated|scheduled|actual|date|and|unix)\b",
    re.IGNORECASE,
)
_REGIONS = ("Africa", "America", "Asia", "Atlantic", "Australia", "Europe", "Indian", "Pacific")


@lru_cache(maxsize=64)
def utc_offset(text: str) -> int | None:
    """Seconds ahead of UTC, for `Z`, `CET` or `+02:00`."""
    if offset := _OFFSET.fullmatch(text.upper()):
        return (-1 if offset[1] == "-" else 1) * (int(offset[2]) * 3600 + int(offset[3] or 0) * 60)
    hours = _HOURS.get(text.upper())
    return None if hours is None else hours * 3600


def parse_zone(text: str) -> datetime.tzinfo:
    offset = utc_offset(text)
    if offset is not None:
        return datetime.timezone(datetime.timedelta(seconds=offset))
    import zoneinfo

    names = {name.lower(): name for name in zoneinfo.available_timezones()}
    if text.lower() not in names:
        raise ValueError(f'unknown time zone "{text}"; write it as "Europe/Stockholm" or "+02:00"')
    return zoneinfo.ZoneInfo(names[text.lower()])


def header_zone(remark: str) -> datetime.tzinfo | None:
    """Abbreviations count only in capitals, as `(est)` means estimated."""
    ambiguous = _HOURS.get(remark.upper()) and not remark.isupper()
    if "/" in remark or (utc_offset(remark) is not None and not ambiguous):
        with suppress(ValueError):
            return parse_zone(remark)
    named = _CITY_TIME.fullmatch(remark)
    return _city_zone(named[1]) if named else None


def _city_zone(city: str) -> datetime.tzinfo | None:
    import zoneinfo

    if not re.fullmatch(r"[A-Za-z ]{4,30}", city):
        return None
    ending = "/" + city.lower().replace(" ", "_")
    names = [
        n for n in zoneinfo.available_timezones() if n.startswith(_REGIONS) and n.lower().endswith(ending)
    ]
    return zoneinfo.ZoneInfo(names[0]) if len(names) == 1 else None


def hints_at_zone(header: str, remark: str) -> bool:
    if (_SOME_TIME.search(remark) and not _NO_PLACE.search(remark)) or _city_zone(remark):
        return True
    last = re.findall(r"[^\W_]+", header)[-1:]
    return bool(_LOCAL.search(header)) or any(_HOURS.get(word.upper()) for word in last)


def offset_in(zone: datetime.tzinfo, date: datetime.date | None, seconds: float) -> float:
    """Seconds ahead of UTC at a local time."""
    if (fixed := zone.utcoffset(None)) is not None:
        return fixed.total_seconds()
    if date is None:
        raise ValueError(f'a time in {zone} needs a date; add dates, or set an offset: timezone = "+02:00"')
    local = datetime.datetime.combine(date, datetime.time()) + datetime.timedelta(seconds=seconds)
    before, after = zone.utcoffset(local), zone.utcoffset(local.replace(fold=1))
    if before is None or before != after:
        raise ValueError(f"the clocks change in {zone} at {local}; write this time with its offset")
    return before.total_seconds()
