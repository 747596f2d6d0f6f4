"""The flights that arrive on the day after the date in their row."""

from itertools import groupby

from tmadsl.inputs.fleet.clocks import clocks_in
from tmadsl.inputs.fleet.dates import Readings
from tmadsl.inputs.fleet.midnight import next_day_rows
from tmadsl.inputs.fleet.table import Table
from tmadsl.inputs.fleet.times import DAY, Stamp
from tmadsl.inputs.tables.headers import header_key, words
from tmadsl.ir.text import counted

Stamps = list[Stamp | None]

OF_DEPARTURE = {"dep", "departure", "departs", "std", "etd", "atd", "eobt", "adot", "atot", "abflug"}
_ON_TIME_TABLES = {
    "crsdeptime",
    "deptime",
    "scheddeptime",
    "scheduleddeparture",
}  # US ones, dated by departure
_WESTWARD = 3 * 3600  # by local clocks, a flight may arrive this long before it leaves


def by_row_order(table: Table, stamps: Stamps, dates: list[Readings | None], declared: bool) -> set[int]:
    """A night's list may keep its evening's date. Only one date in a column that was found is read so."""
    if table.settings.dated_by or table.inline:
        return set()
    timed = [(row, s.seconds) for row, s in enumerate(stamps) if s and dates[row] and not s.counted]
    for _, same_date in groupby(timed, key=lambda each: dates[each[0]]):
        rows, clocks = zip(*same_date, strict=True)
        if max(clocks) < DAY and (later := [rows[index] for index in next_day_rows(clocks)]):
            moved = not declared and len(set(dates) - {None}) == 1
            message = "the list passes midnight under one date: " + (
                "this time is taken to be on the next day" if moved else "this time is kept on that date"
            )
            own = "departure" if table.departs else "arrival"
            hint = f"write the next day's times as 00:10+1d, or {{ dated_by = {own} }} if the dates are right"
            table.log.note(message, table.at(later[0], "time"), hint)
            return set(later) if moved else set()
    return set()


def by_departure(table: Table, stamps: Stamps, rows: list[int]) -> set[int]:
    """The rows that arrive on the day after their date, in a table that is dated by departure."""
    dated_by, date_words = table.settings.dated_by, words(table.heading("date"))
    if (
        table.departs
        or dated_by == "arrival"
        or (not dated_by and date_words & {"arr", "arrival", "landing", "entry"})
    ):
        return set()
    leaving = (i for i in table.spare() if words(table.header.cells[i]) & OF_DEPARTURE)
    timed = (i for i in leaving if not words(table.header.cells[i]) & {"delay", "del", "gate", "terminal"})
    found = next(((i, clocks) for i in timed if (clocks := clocks_in(table, i, len(table.rows)))), None)
    if found is None:
        if dated_by:
            hint = 'give it a header such as "departure" or "STD"'
            table.fail("date", "`dated_by = departure` needs a column with the times of departure", hint)
        return set()
    header, departures = table.header.cells[found[0]], found[1]
    early = [
        row
        for row in rows
        if (stamp := stamps[row])
        and (departures[row] or 0) - (stamp.seconds - (stamp.offset or 0)) > _WESTWARD
    ]
    certainly = dated_by or header_key(header) in _ON_TIME_TABLES or date_words & {*OF_DEPARTURE, "dof"}
    if early and not dated_by:
        message = f'{counted(len(early), "flight")} would arrive before the departure under "{header}"'
        if certainly:
            message += ", so the next day is taken"
            hint = "if the dates are those of the arrivals, write { dated_by = arrival } after the file name"
        else:
            message += ", so the date is taken to be that of the arrival"
            hint = "if it is the departure's, { dated_by = departure } puts such flights on the next day"
        table.log.note(message, table.at(early[0], "time"), hint)
    return set(early) if certainly else set()
