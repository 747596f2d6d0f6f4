"""Settles which day the times of a rule mean."""

import datetime
from collections.abc import Sequence
from contextlib import suppress

from tmadsl.inputs.fleet.times import DAY
from tmadsl.inputs.log import Log
from tmadsl.ir import SpecError
from tmadsl.ir.text import clock
from tmadsl.language.resolve.intervals import DAY_SHIFTS, Calendar
from tmadsl.language.syntax.grammar import Phrase

_BEFORE_S, _AFTER_S = 3_600, 7_200  # how far around their planned entries flights are taken to be in the air
_USUAL_FLIGHT_S = 2_700  # from entry to landing, with a delay


class Hours:
    """When the traffic that a rule binds is planned to enter."""

    def __init__(
        self, date: datetime.date | None, times: Sequence[float], day: float = 0, daily: bool = False
    ) -> None:
        """`day` is the midnight from which a time that names no day counts, if that suits the traffic."""
        self._calendar, self._day, self._daily = Calendar(date, bool(times)), day, daily
        self._first, self._last, self._has_traffic = (
            min(times, default=0),
            max(times, default=DAY),
            bool(times),
        )

    def intervals(self, written: Phrase, log: Log) -> list[tuple[float, float]]:
        """One, unless it holds daily and the traffic comes near those of the days around."""
        start, end, names_no_day = self._calendar.interval(written, "interval")
        if not names_no_day:
            if self._has_traffic and not self._is_on_its_days(start, end):
                log.warning("this rule binds no flight", written.location, "all flights are on other days")
            return [(start, end)]
        days = [(start + self._day + shift, end + self._day + shift) for shift in DAY_SHIFTS]
        chosen = max(days, key=lambda hours: (self._meets(*hours), self._is_near(*hours)))
        if self._daily:
            return [
                each for each in days if each == chosen or self._meets(each[0] - DAY / 4, each[1] + DAY / 4)
            ]
        spanned = range(int(self._first // DAY) - 1, int(self._last // DAY) + 2) if self._has_traffic else ()
        others = (n * DAY for n in spanned if start + n * DAY != chosen[0])
        if any(self._meets(start + shift - _USUAL_FLIGHT_S, end + shift) for shift in others):
            once = f"{clock(chosen[0])} to {clock(chosen[1])}"
            hint = "write the rule again for each other day, with a date or like 05:20+1d"
            log.warning(
                f"this rule holds only once, from {once}, and flights meet these hours again",
                written.location,
                hint,
            )
        return [chosen]

    def concern(self, line: Phrase) -> bool:
        """False of a rule whose times have a date that is far from this traffic."""
        with suppress(SpecError):  # it is reported when the rule is read
            for written in line.all("interval"):
                start, end, names_no_day = self._calendar.interval(written, "interval")
                return names_no_day or self._is_on_its_days(start, end)
        return True

    def _is_on_its_days(self, start: float, end: float) -> bool:
        return self._meets(start - DAY / 2, end + DAY / 2)

    def _is_near(self, start: float, end: float) -> bool:
        return self._meets(start - _AFTER_S, end + _BEFORE_S)

    def _meets(self, start: float, end: float) -> bool:
        return start <= self._last and end > self._first
