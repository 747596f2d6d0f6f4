"""Settles whether a table's dates have the day, the month or the year first."""

import re
from collections.abc import Collection, Mapping

from tmadsl.inputs.fleet.dates import DAY_FIRST, MONTH_FIRST, YEAR_FIRST, Readings
from tmadsl.inputs.fleet.table import Table
from tmadsl.inputs.tables.headers import header_key
from tmadsl.ir import Location

Written = Mapping[Readings, tuple[int, str]]  # each date, with the row and column where it first stands
Doubt = tuple[Readings, Location]  # a date that was read day first, with nothing to say that it is

_BY_SOURCE = {
    **dict.fromkeys(["ectrlid", "timeover"], DAY_FIRST),  # EUROCONTROL's archive
    **dict.fromkeys(["fldate", "crsarrtime"], MONTH_FIRST),  # US on-time tables
}
_IN_HEADER = {
    YEAR_FIRST: re.compile(r"(?<![a-z])(?:(?:yy|aa|jj|åå){1,2}\W?mm\W?(?:dd|jj|tt)|ymd|dof$)"),
    DAY_FIRST: re.compile(r"(?<![a-z])(?:(?:dd|jj|tt)\W?mm|d\Wm\Wy|dmy|day first)"),
    MONTH_FIRST: re.compile(r"(?<![a-z])(?:mm\W?dd|m\Wd\Wy|mdy|month first)"),
}
_YEAR_APART = 300  # days


def date_order(table: Table, written: Written) -> tuple[int, Doubt | None]:
    """The setting, or else what the header, some date or the file's source shows."""
    if table.settings.date_order is not None:
        return table.settings.date_order, None
    headers = [table.heading(column).lower().replace("_", "-") for column in ("date", "time")]
    stated = next((order for h in headers for order, says in _IN_HEADER.items() if says.search(h)), None)
    if stated is not None and all(date[stated] for date in written):
        return stated, None
    keys = map(header_key, table.header.cells)
    order = next((_BY_SOURCE[key] for key in keys if key in _BY_SOURCE), None)
    if telling := next((date for date in written if bool(date.dmy) != bool(date.mdy)), None):
        order = DAY_FIRST if telling.dmy else MONTH_FIRST
    doubtful = next((date for date in written if date.dmy != date.mdy), None)
    if _year_may_be_first(table, written, order or DAY_FIRST) or order is not None or doubtful is None:
        return order or DAY_FIRST, None
    return DAY_FIRST, (doubtful, _place(table, written, doubtful))


def _year_may_be_first(table: Table, written: Written, order: int) -> bool:
    """21/10/07 and 21/10/08 are two days in a row, or one day in two years. True after an error."""
    odd = next((date for date in written if date.ymd != date[order]), None)
    if odd is None or not all(date.ymd and date[order] for date in written):
        return False
    first, other = ("day", "dmy") if order == DAY_FIRST else ("month", "mdy")
    message = f"this date is {odd[order]} with the {first} first, and {odd.ymd} with the year first"
    hint = f"set `date_order = ymd` or `{other}` in a block after the file name"
    if _span(written, order) > max(_YEAR_APART, _span(written, YEAR_FIRST)):
        table.log.error(message, _place(table, written, odd), hint)
        return True
    if len(written) == 1 and str(odd.ymd) > str(odd[order]):
        table.log.note(f"{message}; the former is taken", _place(table, written, odd), hint)
    return False


def _span(dates: Collection[Readings], order: int) -> int:
    days = [day.toordinal() for date in dates if (day := date[order])]
    return max(days) - min(days)


def _place(table: Table, written: Written, date: Readings) -> Location:
    row, column = written[date]
    return table.at(row, "date" if "date" in table.columns else column)
