"""The spellings of a date."""

import datetime
import re
from functools import lru_cache
from typing import NamedTuple

YEARS = range(1900, 2200)
DAY_FIRST, MONTH_FIRST, YEAR_FIRST = 0, 1, 2  # the orders, as indices into Readings

_YEAR_FIRST = re.compile(r"(\d{4})([-/.]?)(\d\d?)\2(\d\d?)\.?")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)\.?")
_SHORT_NAMED = re.compile(r"(\d\d)[-/ ]?[a-z]{3,9}[-/ ]?(\d\d)", re.IGNORECASE)


class Readings(NamedTuple):
    """A date read day first, month first and year first; None where that gives no date."""

    dmy: datetime.date | None
    mdy: datetime.date | None
    ymd: datetime.date | None


@lru_cache(maxsize=4096)
def parse_date(text: str) -> Readings:
    if (found := _YEAR_FIRST.fullmatch(text)) and (found[2] or len(text) == len("YYYYMMDD")):
        readings = certain(_date(int(found[1]), int(found[3]), int(found[4])))
    elif found := _YEAR_LAST.fullmatch(text):
        first, second, year = int(found[1]), int(found[3]), _full_year(found[4])
        day_first, short = _date(year, second, first), len(found[1]) == len(found[4]) == 2
        # Nobody writes the month first between dots.
        month_first = day_first if found[2] == "." else _date(year, first, second)
        year_first = _date(_full_year(found[1]), second, int(found[4])) if short else None
        readings = Readings(day_first, month_first, year_first)
    else:
        readings = certain(date := _named_month(text))
        if date and (found := _SHORT_NAMED.fullmatch(text)):
            readings = readings._replace(ymd=_date(_full_year(found[1]), date.month, int(found[2])))
    if not any(readings):
        serial = ", or format the spreadsheet's cells as dates" if re.fullmatch(r"[34]\d{4}", text) else ""
        raise ValueError(f'"{text}" is not a date; write it as 2018-05-16{serial}')
    return readings


def certain(date: datetime.date | None) -> Readings:
    return Readings(date, date, date)


def _full_year(digits: str) -> int:
    return int(digits) + (0 if len(digits) == 4 else 2000 if int(digits) < 70 else 1900)


def _date(year: int, month: int, day: int) -> datetime.date | None:
    try:
        return datetime.date(year, month, day) if year in YEARS else None
    except ValueError:
        return None


def _named_month(text: str) -> datetime.date | None:
    """dateutil fills what is missing from a default, so two defaults show whether anything is."""
    if len(text) > 40 or not re.search("[a-z]{3}", text.lower()) or len(re.findall(r"\d+", text)) != 2:
        return None
    from dateutil import parser

    try:
        first, second = (
            parser.parse(text, default=datetime.datetime(2000 + n, n, n), dayfirst=True, ignoretz=True)
            for n in (1, 3)
        )
    except (ValueError, OverflowError):
        return None
    return _date(first.year, first.month, first.day) if first == second else None
