"""Shares the flights and the rules out among a spec's periods, or its scenarios."""

import datetime
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from tmadsl.inputs.fleet.times import DAY
from tmadsl.inputs.log import Log
from tmadsl.ir import Flight, Options, Period, Rule
from tmadsl.ir.text import clock, counted
from tmadsl.language.resolve.layers import Layers
from tmadsl.language.resolve.options import Settings, options_of
from tmadsl.language.resolve.periods import Timeline
from tmadsl.language.resolve.rule_times import Hours
from tmadsl.language.resolve.rules import RuleReader, rule_lines
from tmadsl.language.resolve.scenarios import Scenario
from tmadsl.language.syntax.grammar import Phrase

Part = tuple[Period, Settings]


class RuleBook(NamedTuple):
    """The rules that bind the whole spec, and the means to read more."""

    reader: RuleReader
    lines: Sequence[Phrase]
    date: datetime.date | None
    times: Sequence[float]

    def common(self) -> tuple[Rule, ...]:
        return self.reader.rules(self.lines, Hours(self.date, self.times))


def options_with(settings: Settings, rules: Sequence[Rule]) -> Options:
    return replace(options_of(settings), rules=tuple(dict.fromkeys(rules)))


def period_parts(
    timeline: Timeline, flights: Sequence[Flight], layers: Layers, book: RuleBook, log: Log
) -> list[Part]:
    common = book.common()
    if not timeline.spans:
        return [(Period(None, None, options_with(layers.of_spec, common), tuple(flights)), layers.of_spec)]
    held: dict[int | None, list[Flight]] = defaultdict(list)
    for flight in flights:
        held[timeline.index_at(flight.time)].append(flight)
    _note_unplanned(held[None], log)
    parts, options = list[Part](), dict[int, Options]()
    for index, span in enumerate(timeline.spans):
        settings = layers.of(span.block)
        if id(span.block) not in options:  # `periods every` makes many of one block
            own = [span.start, span.end] if span.block.keyword == "period" and book.times else book.times
            hours = Hours(book.date, own, 0 if own is book.times else span.start // DAY * DAY)
            rules = book.reader.rules(rule_lines([span.block]), hours)
            options[id(span.block)] = options_with(settings, common + rules)
        period = Period(span.start, span.end, options[id(span.block)], tuple(held[index]), span.location)
        parts.append((period, settings))
    return parts


def scenario_parts(
    scenarios: Sequence[tuple[Scenario, tuple[Flight, ...]]], layers: Layers, book: RuleBook, by_date: bool
) -> list[Part]:
    """By date, a rule's times of day hold on each date, and those with a date on that one."""
    parts, common = list[Part](), () if by_date else book.common()
    for (name, block, weight), flights in scenarios:
        if by_date:
            hours = Hours(datetime.date.fromisoformat(name), [flight.time for flight in flights], daily=True)
            common = book.reader.rules(filter(hours.concern, book.lines), hours)
        options = options_with(layers.of(block), common)
        parts.append((Period(None, None, options, flights, block.location, name, weight), layers.of(block)))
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


def _note_unplanned(outside: Sequence[Flight], log: Log) -> None:
    if outside:
        message = (
            f"{counted(len(outside), 'flight')} outside every period will not be planned; "
            f"the first is {outside[0].id} at {clock(outside[0].time)}"
        )
        log.note(message, outside[0].location, "a period holds its start, but not its end")
