"""Shares the flights and the rules out among a spec's periods, or its scenarios."""

import datetime
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from tmadsl.inputs.fleet.times import DAY
from tmadsl.inputs.log import Log
from tmadsl.ir import Departure, Flight, Options, Period, Rule
from tmadsl.ir.text import clock, counted
from tmadsl.language.resolve.layers import Layers
from tmadsl.language.resolve.options import Settings, options_of
from tmadsl.language.resolve.periods import Timeline
from tmadsl.language.resolve.rule_times import Hours
from tmadsl.language.resolve.rules import RuleReader, rule_lines
from tmadsl.language.resolve.scenarios import DeclaredScenario, Movement
from tmadsl.language.syntax.grammar import Phrase

Part = tuple[Period, Settings]


class RuleBook(NamedTuple):
    """The rules that bind the whole spec, and the means to read more."""

    reader: RuleReader
    lines: Sequence[Phrase]
    date: datetime.date | None
    times: Sequence[float]
    fitting: Callable[[Sequence[Phrase]], list[Phrase]] = list  # of a period's lines, those to read

    def common(self) -> tuple[Rule, ...]:
        return self.reader.rules(self.lines, Hours(self.date, self.times))


def options_with(settings: Settings, rules: Sequence[Rule]) -> Options:
    return replace(options_of(settings), rules=tuple(dict.fromkeys(rules)))


def period_parts(
    timeline: Timeline,
    flights: Sequence[Flight],
    departures: Sequence[Departure],
    layers: Layers,
    book: RuleBook,
    log: Log,
) -> list[Part]:
    common = book.common()
    if not timeline.spans:
        whole = Period(None, None, options_with(layers.of_spec, common), tuple(flights))
        return [(replace(whole, departures=tuple(departures)), layers.of_spec)]
    held, leaving = (
        _by_period(flights, "flight", timeline, log),
        _by_period(departures, "departure", timeline, log),
    )
    parts, options = list[Part](), dict[int, Options]()
    for index, span in enumerate(timeline.spans):
        settings = layers.of(span.block)
        if id(span.block) not in options:  # `periods every` makes many of one block
            own = [span.start, span.end] if span.block.keyword == "period" and book.times else book.times
            hours = Hours(book.date, own, 0 if own is book.times else span.start // DAY * DAY)
            rules = book.reader.rules(book.fitting(rule_lines([span.block])), hours)
            options[id(span.block)] = options_with(settings, common + rules)
        period = Period(span.start, span.end, options[id(span.block)], tuple(held[index]), span.location)
        parts.append((replace(period, departures=tuple(leaving[index])), settings))
    return parts


def scenario_parts(
    scenarios: Sequence[tuple[DeclaredScenario, tuple[Flight, ...]]],
    departures: Sequence[Departure],
    layers: Layers,
    book: RuleBook,
    by_date: bool,
) -> list[Part]:
    """By date, a rule's times of day hold on each date, and those with a date on that one."""
    parts, common = list[Part](), () if by_date else book.common()
    rows: dict[str | None, list[int]] = defaultdict(list)
    for row, departure in enumerate(departures):
        rows[departure.scenario].append(row)
    for (name, block, weight), flights in scenarios:
        leaving = tuple(departures[row] for row in sorted(rows[None] + rows[name]))
        if by_date:
            times = [flight.time for flight in flights] + [departure.time for departure in leaving]
            hours = Hours(datetime.date.fromisoformat(name), times, daily=True)
            common = book.reader.rules(filter(hours.concern, book.lines), hours)
        options = options_with(layers.of(block), common)
        period = Period(None, None, options, flights, block.location, name, weight, departures=leaving)
        parts.append((period, layers.of(block)))
    return parts


def warn_of_idle_rules(periods: Sequence[Period], reader: RuleReader, log: Log) -> None:
    """A rule on flights binds in a period that has one of them, if the others are there or came before."""
    idle, met = dict(reader.flights_named), set[str]()
    for period in periods if idle else ():
        own = {flight.id for flight in period.flights}
        met = own if period.scenario else met | own
        for rule in period.options.rules:
            if rule in idle and idle[rule] & own and idle[rule] <= met:
                del idle[rule]
    for rule in idle:
        hint = "its flights share no scenario, or one is outside the periods that the rule holds in"
        log.warning("this rule binds no flight", rule.location, hint)


def _by_period(
    movements: Sequence[Movement], noun: str, timeline: Timeline, log: Log
) -> dict[int | None, list[Movement]]:
    held: dict[int | None, list[Movement]] = defaultdict(list)
    for movement in movements:
        held[timeline.index_at(movement.time)].append(movement)
    if outside := held[None]:
        message = (
            f"{counted(len(outside), noun)} outside every period will not be planned; "
            f"the first is {outside[0].id} at {clock(outside[0].time)}"
        )
        log.note(message, outside[0].location, "a period holds its start, but not its end")
    return held
