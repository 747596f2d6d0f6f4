"""Settles which day the times of a rule mean."""

import datetime
from collections.abc import Sequence
from contextlib import suppress

from tmadsl.ir import SpecError
from tmadsl.ir.text import clock
from tmadsl.language.fleet.times import DAY
from tmadsl.language.log import Log
from tmadsl.language.resolve.intervals import DAY_SHIFTS, Calendar
from tmadsl.language.syntax.grammar import Phrase

_BEFORE_S, _AFTER_S = 3_600, 7_200  # how far around their planned entries flights are taken to be in the air


class Hours:
    """When the traffic that a rule binds is planned to enter."""

    def __init__(self, date: datetime.date | None, times: Sequence[float], day: float = 0) -> None:
        """`day` is the midnight from which a time that names no day counts, if that suits the traffic."""
        self._calendar, self._day = Calendar(date, bool(times)), day
        self._first, self._last = min(times, default=0), max(times, default=DAY)

    def interval(self, written: Phrase, log: Log) -> tuple[float, float]:
        start, end, names_no_day = self._calendar.interval(written, "interval")
        if not names_no_day:
            return start, end
        shifts = [self._day + shift for shift in DAY_SHIFTS]
        shift = max(
            shifts,
            key=lambda s: (
                self._meets(start + s, end + s),
                self._meets(start + s - _AFTER_S, end + s + _BEFORE_S),
            ),
        )
        if any(self._meets(start + other, end + other) for other in shifts if other != shift):
            once = f"{clock(start + shift)} to {clock(end + shift)}"
            hint = "write the rule again for each other day, with a date or like 05:20+1d"
            log.warning(
                f"this rule holds only once, from {once}, and flights meet these hours again",
                written.location,
                hint,
            )
        return start + shift, end + shift

    def concern(self, line: Phrase) -> bool:
        """False of a rule whose times have a date that is far from this traffic."""
        with suppress(SpecError):  # it is reported when the rule is read
            for written in line.all("interval"):
                start, end, names_no_day = self._calendar.interval(written, "interval")
                return names_no_day or self._meets(start - DAY / 2, end + DAY / 2)
        return True

    def _meets(self, start: float, end: float) -> bool:
        return start <= self._last and end > self._first
