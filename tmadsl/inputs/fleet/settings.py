"""The block after `fleet from`: which header holds which column, and how to read the file."""

import datetime
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from tmadsl.inputs.fleet.columns import COLUMNS, header_key
from tmadsl.inputs.fleet.dates import DAY_FIRST, MONTH_FIRST, YEAR_FIRST
from tmadsl.inputs.fleet.sources import Cell
from tmadsl.inputs.fleet.time_format import TimeFormat, parse_time_format
from tmadsl.inputs.fleet.zones import parse_zone
from tmadsl.inputs.log import Log, suggestion
from tmadsl.ir import Label

SETTINGS = {
    "date_order": "`dmy`, `mdy` or `ymd`: how to read a date such as 01/03/19.",
    "dated_by": "`departure` or `arrival`: whose day the `date` column gives, for a flight past midnight.",
    "default_entry": "The entry of flights whose `origin` is missing or unknown.",
    "default_wake": "The wake category of flights with no `wake` and no known `type`.",
    "encoding": 'The code page of a text file that is not Unicode, such as "cp1250".',
    "sheet": "The workbook's sheet that holds the flights.",
    "time_format": 'How every time is written, such as "%d/%m/%y %H%M"; or `unix`, `seconds` or `minutes`.',
    "timezone": 'The zone of times that name none, such as "Europe/Stockholm" or "+02:00"; UTC by default.',
}
IGNORED = ("-", "none")  # in place of a header: the file's column of that name is not the fleet's


@dataclass(frozen=True)
class Settings:
    mapping: Mapping[str, Cell] = field(default_factory=dict)  # a header for a column
    date_order: int | None = None
    dated_by: str | None = None
    default_entry: Cell | None = None
    default_wake: Cell | None = None
    encoding: str | None = None
    sheet: Cell | None = None
    time_format: TimeFormat | None = None
    timezone: datetime.tzinfo | None = None

    @property
    def headers(self) -> dict[str, str]:
        return {column: cell.text for column, cell in self.mapping.items()}


def read_settings(lines: Sequence[tuple[Cell, Cell]], log: Log) -> Settings | None:
    keys: dict[str, Cell] = {}
    values: dict[str, Any] = {}
    for key, value in lines:
        name = key.text.lower()
        if name not in COLUMNS and name not in SETTINGS:
            hint = (
                suggestion(name, [*COLUMNS, *SETTINGS]) or "write the fleet's column, then the file's header"
            )
            log.error(f'unknown fleet column or setting "{key.text}"', key.location, hint)
        elif keys.setdefault(name, key) is not key:
            log.error(f'"{name}" is set twice', key.location, "", (Label("first here", keys[name].location),))
        else:
            try:
                values[name] = _PARSERS[name](value.text) if name in _PARSERS else value
            except ValueError as error:
                log.error(str(error), value.location)
    if len(values) < len(lines):
        return None
    return Settings({name: values.pop(name) for name in COLUMNS if name in values}, **values)


def _date_order(text: str) -> int:
    orders = {"dmy": DAY_FIRST, "dayfirst": DAY_FIRST, "mdy": MONTH_FIRST, "monthfirst": MONTH_FIRST}
    orders |= {"ymd": YEAR_FIRST, "yearfirst": YEAR_FIRST}
    if header_key(text) not in orders:
        raise ValueError(f'date_order is `dmy` (day first), `mdy` (month first) or `ymd`, not "{text}"')
    return orders[header_key(text)]


def _dated_by(text: str) -> str:
    if text.lower() not in ("departure", "arrival"):
        raise ValueError(f'dated_by is `departure` or `arrival`, not "{text}"')
    return text.lower()


def _encoding(text: str) -> str:
    try:
        b"text".decode(text, errors="replace")
    except (LookupError, ValueError):
        raise ValueError(f'unknown encoding "{text}"; examples are "utf-8", "cp1252" and "cp850"') from None
    return text


_PARSERS: dict[str, Callable[[str], object]] = {
    "date_order": _date_order,
    "dated_by": _dated_by,
    "encoding": _encoding,
    "time_format": parse_time_format,
    "timezone": parse_zone,
}
