"""Reads `TIME to TIME`, of a period or of a rule, onto the fleet's clock."""

import datetime
from typing import NamedTuple

from tmadsl.inputs.fleet import Moment, parse_time
from tmadsl.inputs.fleet.times import DAY
from tmadsl.ir import SpecError
from tmadsl.ir.text import clock
from tmadsl.language.syntax.grammar import Phrase

DAY_SHIFTS = (0, DAY, -DAY)  # where times that name no day may lie, the likeliest first


class Interval(NamedTuple):
    start: float
    end: float
    names_no_day: bool


class Calendar:
    def __init__(self, date: datetime.date | None, has_flights: bool) -> None:
        self._date, self._has_flights = date, has_flights

    def interval(self, written: Phrase, noun: str) -> Interval:
        first, last = map(self._moment, written.all("TIME"))
        start = first.since(self._date)
        end = _next_after(start, last.seconds) if _is_clock_time(last) else last.since(self._date)
        if end <= start:
            hint = "" if last.date else f"if it ends on the next day, write {clock(end + DAY)}"
            raise SpecError.of(f"this {noun} must end after it starts", written.parts[-1].location, hint)
        return Interval(start, end, _is_clock_time(first) and not last.date)

    def _moment(self, written: Phrase) -> Moment:
        try:
            moment = parse_time(written.text)
        except ValueError as error:
            raise SpecError.of(str(error), written.location) from None
        if moment.date and self._has_flights and self._date is None:
            message = "this time has a date, but the flights' times have none"
            raise SpecError.of(message, written.location, "give the fleet dates too, or write only the time")
        self._date = self._date or moment.date
        return moment


def _is_clock_time(moment: Moment) -> bool:
    return moment.date is None and 0 <= moment.seconds < DAY


def _next_after(start: float, clock_time: float) -> float:
    """An end just before the start is a slip. One long before it, or at 00:00, is on the next day."""
    end = start // DAY * DAY + clock_time
    return end + DAY if end <= start - DAY / 2 or clock_time == 0 else end
