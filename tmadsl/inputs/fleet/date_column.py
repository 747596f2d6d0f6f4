"""Finds the dates of times that have none. Without them, a list of several days would be planned as one."""

import re

from tmadsl.inputs.fleet.dates import Readings, parse_date
from tmadsl.inputs.fleet.overnight import OF_DEPARTURE
from tmadsl.inputs.fleet.table import Table
from tmadsl.inputs.fleet.times import parse_stamp
from tmadsl.inputs.tables.headers import FILE_DATE, header_key, words

_DATE_HEADER = re.compile(
    r"dat[eoau]|fecha|dzie|päiv|tarih|дата|日付|日期|^(?:.*day|dof|dt|.*dt|jour|tag|dag)$"
)
_OF_RECORD = re.compile(
    r"creat|updat|modif|book|buil|export|deliver|report|issu|regis|valid|expir|birth|load"
)
_OF_ARRIVAL = {"arr", "arrival", "landing", "entry", "eta", "sta"}
_PARTS = (
    {"year", "yr", "yyyy", "yy", "jahr", "année", "annee", "año", "år"},
    {"month", "mon", "mo", "mm", "monat", "mois", "mes", "månad"},
    {"dayofmonth", "dom", "day", "dd", "dy", "tag", "jour", "día", "dia", "dag"},
)
_MONTH = 31
_OF_FLIGHT = re.compile("^(?:flight|fl|arrival|arr|departure|dep)")


def date_cell(text: str) -> Readings:
    """Spreadsheets and pandas add a midnight to a date."""
    if re.fullmatch(r"\d{6}", text):
        return parse_date(f"{text[:2]}/{text[2:4]}/{text[4:]}")
    return (parse_stamp(text).date if ":" in text else None) or parse_date(text.removesuffix(".0"))


def find_date_column(table: Table) -> None:
    if "date" in table.columns or "date" in table.settings.mapping or table.inline:
        return
    dated = [index for index in table.spare() if _holds_dates(table, index)]
    stated = [index for index in dated if table.header.cells[index] == FILE_DATE]
    named = [index for index in dated if _names_date(table.header.cells[index]) and index not in stated]
    if table.departs:  # a flight may land on another day than it leaves
        named = [index for index in named if not words(table.header.cells[index]) & _OF_ARRIVAL]
    if named:
        own = OF_DEPARTURE if table.departs else _OF_ARRIVAL
        _take(table, [index for index in named if words(table.header.cells[index]) & own] or named)
    elif not _join_parts(table):
        for index in (index for index in dated if _varies(table, index)):
            _report_ignored(table, index, stop=_are_close(table, index))
        if stated:
            _take(table, stated)


def _report_ignored(table: Table, index: int, stop: bool) -> None:
    header = table.header.cells[index]
    hint = f'if it holds their dates, write {{ date = "{header}" }} after the file name'
    if stop:
        message = f'the times have no dates, and column "{header}" holds several'
        table.log.error(message, table.header.at(index), f"{hint}; if not, {{ date = none }}")
    else:
        table.log.note(
            f'the times have no dates, and column "{header}" is ignored', table.header.at(index), hint
        )


def _are_close(table: Table, index: int) -> bool:
    """The days of a flight list are, and those on which its aircraft were built are not."""
    readings = [date_cell(text) for text in table.sample(index)]
    orders = ([date for date in dates if date] for dates in zip(*readings, strict=True))
    close = any(len(days) == len(readings) and (max(days) - min(days)).days <= _MONTH for days in orders)
    return close and not _OF_RECORD.search(header_key(table.header.cells[index]))


def _names_date(header: str) -> bool:
    return bool(_DATE_HEADER.search(header_key(header))) and not _OF_RECORD.search(header_key(header))


def _holds_dates(table: Table, index: int) -> bool:
    """Six digits are a date, and a date may have a time of day, only under a header that says so."""
    sample, named = table.sample(index), _names_date(table.header.cells[index])
    try:
        for text in sample:
            date_cell(text)
            if not named and (re.fullmatch(r"\d{6}", text) or (":" in text and parse_stamp(text).seconds)):
                return False
    except ValueError:
        return False
    return bool(sample)


def _take(table: Table, indices: list[int]) -> None:
    first, *others = indices
    table.columns["date"], header = first, table.header.cells[first]
    if other := next(
        (i for i in others if any(row.cells[i] != row.cells[first] for row in table.rows)), None
    ):
        rival = table.header.cells[other]
        hint = f'choose one after the file name: {{ date = "{header}" }} or {{ date = "{rival}" }}'
        table.fail("date", f'both "{header}" and "{rival}" could be `date`', hint)
    elif _varies(table, first):
        hint = "if they are not the flights' dates, write { date = none } after the file name"
        table.log.note(f'the dates are read from "{header}"', table.header.at(first), hint)


def _join_parts(table: Table) -> bool:
    """Whether the file has its dates in parts. Some short headers mean a day only beside a month."""
    keys = {_OF_FLIGHT.sub("", header_key(table.header.cells[i])): i for i in reversed(table.spare())}
    year, month, day = (next((keys[key] for key in keys if key in part), None) for part in _PARTS)
    day = keys.get("dayofmonth", day)
    if day is None or not all(re.fullmatch(r"\d\d?(\.0)?", text) for text in table.sample(day)):
        return False
    if year is not None and month is not None:
        table.join("date", [year, month, day], _joined)
        return True
    if _varies(table, day) and (
        month is not None or header_key(table.header.cells[day]) not in ("dd", "dy", "dom", "tag")
    ):
        message = f'"{table.header.cells[day]}" holds several days, but the file has no whole dates'
        hint = "add a `year` and a `month` column, or write { date = none } to plan all as one day"
        table.log.error(message, table.header.at(day), hint)
        return True
    return False


def _joined(cells: list[str]) -> str:
    year, month, day = (cell.removesuffix(".0") for cell in cells)
    year = f"20{year}" if len(year) == 2 else year
    return f"{year}-{month}-{day}" if month.isdigit() else f"{day} {month} {year}".strip()


def _varies(table: Table, index: int) -> bool:
    return len({row.cells[index] for row in table.rows} - {""}) > 1
