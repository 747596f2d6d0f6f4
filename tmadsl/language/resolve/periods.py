"""Lays a spec's periods on the fleet's clock."""

import datetime
import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from tmadsl.inputs.fleet import Traffic
from tmadsl.inputs.fleet.times import DAY
from tmadsl.inputs.log import Log
from tmadsl.ir import Label, Location, SpecError
from tmadsl.ir.limits import MAX_PERIODS
from tmadsl.ir.text import clock
from tmadsl.language.resolve.intervals import DAY_SHIFTS, Calendar
from tmadsl.language.resolve.names import report_repeat
from tmadsl.language.resolve.quantities import WHOLE_DURATION
from tmadsl.language.syntax.document import Declaration
from tmadsl.language.syntax.grammar import Phrase


@dataclass(frozen=True)
class Span:
    """A period before it has its flights."""

    start: float
    end: float
    block: Declaration

    @property
    def location(self) -> Location:
        return self.block.location

    def __str__(self) -> str:
        return f"{clock(self.start)} to {clock(self.end)}"


class Timeline:
    def __init__(self, spans: Sequence[Span], sound: bool) -> None:
        self.sound = sound  # whether every period could be laid
        self.spans = sorted(spans, key=lambda span: span.start)
        self._starts = [span.start for span in self.spans]

    def index_at(self, time: float) -> int | None:
        index = bisect_right(self._starts, time) - 1
        return index if index >= 0 and time < self.spans[index].end else None


def resolve_timeline(
    listed: list[Declaration], regular: list[Declaration], traffic: Traffic, log: Log
) -> Timeline:
    times, spans = sorted(traffic.times), list[Span]()
    days = _Days(traffic.date, times)
    if len(listed) > MAX_PERIODS:
        log.error(_too_many(len(listed)), listed[MAX_PERIODS].location, "use fewer and longer periods")
    for declaration in listed[:MAX_PERIODS]:
        with log.catching():
            if declaration.head:
                spans.append(Span(*days.bounds(declaration.head), declaration))
    sound = len(spans) == len(listed)
    for declaration in regular:
        with log.catching(declaration.location):
            if declaration.head and _stands_alone(declaration, regular[0], listed, log):
                spans += _regular_spans(declaration.head, times, declaration)
    alone = not regular or (len(regular) == 1 and not listed and bool(spans or not times))
    timeline = Timeline(spans, sound and alone)
    _check_overlaps(timeline.spans, log)
    return timeline


def _stands_alone(declaration: Declaration, first: Declaration, listed: list[Declaration], log: Log) -> bool:
    if declaration is not first:
        report_repeat("`periods`", declaration.location, first.location, log)
    elif other := next((period for period in listed if period.head), None):
        message, labels = "`periods every` cannot be mixed with `period`", [Label("a period", other.location)]
        log.error(message, declaration.location, "it covers the whole fleet, so keep one kind", labels)
    else:
        return True
    return False


def _regular_spans(head: Phrase, times: list[float], block: Declaration) -> list[Span]:
    length = WHOLE_DURATION.of(head["amount"], "a period's length")
    indices = range(math.floor(times[0] / length), math.floor(times[-1] / length) + 1) if times else range(0)
    if len(indices) > MAX_PERIODS:
        hint = f"the flights run from {clock(times[0])} to {clock(times[-1])}; use longer periods"
        raise SpecError.of(_too_many(len(indices)), hint=hint)
    return [Span(index * length, (index + 1) * length, block) for index in indices]


def _too_many(count: int) -> str:
    return f"this makes {count:,} periods, and the limit is {MAX_PERIODS:,}"


class _Days:
    """Settles which day the times of each period mean, in the order in which they are written."""

    def __init__(self, date: datetime.date | None, times: list[float]) -> None:
        self._calendar, self._times = Calendar(date, bool(times)), times
        self._preceding_end = 0.0

    def bounds(self, head: Phrase) -> tuple[float, float]:
        start, end, names_no_day = self._calendar.interval(head, "period")
        shift = self._day_shift(start, end) if names_no_day else 0
        self._preceding_end = end + shift
        return start + shift, end + shift

    def _day_shift(self, start: float, end: float) -> int:
        """A period lies on the fleet's first day, unless midnight parts it from its flights."""
        for shift in DAY_SHIFTS:
            if bisect_left(self._times, start + shift) < bisect_left(self._times, end + shift):
                return shift
        follows_past_midnight = 0 <= start + DAY - self._preceding_end < DAY / 4
        return DAY if follows_past_midnight else 0


def _check_overlaps(spans: list[Span], log: Log) -> None:
    for earlier, later in pairwise(spans):
        if later.start < earlier.end:
            hint, labels = "a flight can be in only one period", [Label("the other period", earlier.location)]
            log.error(f"the period {later} overlaps {earlier}", later.location, hint, labels)
