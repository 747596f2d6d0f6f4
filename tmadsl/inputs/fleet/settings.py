"""The block after `fleet from`: which header holds which column, and how to read the file."""

import datetime
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from tmadsl.inputs.fleet.columns import vocabulary_of
from tmadsl.inputs.fleet.dates import DAY_FIRST, MONTH_FIRST, YEAR_FIRST
from tmadsl.inputs.fleet.time_format import TimeFormat, parse_time_format
from tmadsl.inputs.fleet.zones import parse_zone
from tmadsl.inputs.log import Log, suggestion
from tmadsl.inputs.tables.headers import header_key
from tmadsl.inputs.tables.request import TableRequest
from tmadsl.inputs.tables.rows import Cell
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


@dataclass(frozen=True)
class FleetSettings:
    mapping: Mapping[str, Cell] = field(default_factory=dict)  # a header for a column
    date_order: int | None = None
    dated_by: str | None = None
    default_entry: Cell | None = None
    default_wake: Cell | None = None
    encoding: str | None = None
    sheet: Cell | None = None
    time_format: TimeFormat | None = None
    timezone: datetime.tzinfo | None = None
    departs: bool = False  # the block is that of `departures from`

    @property
    def request(self) -> TableRequest:
        return TableRequest(vocabulary_of(self.departs), self.mapping, self.encoding, self.sheet)

    @property
    def headers(self) -> dict[str, str]:
        return {column: cell.text for column, cell in self.mapping.items()}


def read_settings(lines: Sequence[tuple[Cell, Cell]], departs: bool, log: Log) -> FleetSettings | None:
    columns = vocabulary_of(departs).columns
    known = [*columns, *(name for name in SETTINGS if not departs or name != "default_entry")]
    keys: dict[str, Cell] = {}
    values: dict[str, Any] = {}
    for key, value in lines:
        name = key.text.lower()
        if name not in known:
            hint = suggestion(name, known) or "write the column, then the file's header"
            whose = "departures" if departs else "fleet"
            log.error(f'unknown {whose} column or setting "{key.text}"', key.location, hint)
        elif departs and (name, value.text.lower()) == ("dated_by", "arrival"):
            log.error("departures need the dates on which they leave", value.location)
        elif keys.setdefault(name, key) is not key:
            log.error(f'"{name}" is set twice', key.location, "", (Label("first here", keys[name].location),))
        else:
            try:
                values[name] = _PARSERS[name](value.text) if name in _PARSERS else value
            except ValueError as error:
                log.error(str(error), value.location)
    if len(values) < len(lines):
        return None
    return FleetSettings(
        {name: values.pop(name) for name in columns if name in values}, **values, departs=departs
    )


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
